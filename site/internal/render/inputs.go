package render

import (
	"fmt"
	"slices"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/publish/output"
	"sbomsite/site/internal/render/urls"
)

// This file sums up everything that a task's files show. When a page comes to
// show something new, it must be added here; TestCachedBuildEqualsCold looks for
// what is missing. The binary, the config and the theme count for every task.

func (r *renderer) documentInputs(d *catalog.Document) digest.Sum {
	if len(d.Statements) > 0 {
		return output.Always
	}
	entry := r.Of(d)
	sum := r.documentSum(d).Text("document", entry.Copy, fmt.Sprint(entry.Bzip2), d.Part).Text(d.Wrappers...).Mix(digest.Sum(entry.Time.Unix()))
	for _, p := range r.Of(d).Problems {
		sum = sum.Text(p.Code, p.Message)
	}
	for _, release := range d.Releases {
		sum = sum.Mix(release.Sum)
	}
	for i := range d.Self() {
		if f := r.Facts(d.Node(i)); f != nil {
			sum = sum.Mix(f.Main().Sum)
		}
	}
	for i := range d.Links {
		sum = r.link(sum, &d.Links[i])
	}
	for _, link := range d.Inbound {
		sum = r.link(sum, link)
	}
	if report := r.Reports[d]; report != nil {
		sum = sum.Text(report.Class.Level, report.Class.Stage, report.Class.Depth)
		for _, grade := range report.Grades {
			for _, f := range grade.Findings {
				sum = sum.Text(f.ID).Text(f.Refs...).Mix(digest.Sum(f.Count)).Mix(digest.Sum(f.Of))
			}
		}
	}
	return sum
}

func (r *renderer) link(sum digest.Sum, link *catalog.Link) digest.Sum {
	if link.FromNode >= 0 && r.Facts(link.FromNode) != nil {
		sum = sum.Mix(r.Facts(link.FromNode).Main().Sum)
	}
	return sum.Mix(r.documentSum(link.Source)).Mix(r.documentSum(link.Target)).Text(link.From, link.To, link.By, link.Status, link.Reason)
}

func (r *renderer) packageInputs(p *catalog.Package) digest.Sum {
	sum := digest.Of("package", p.Key)
	sum = sum.Flag(p.Private)
	for _, v := range p.Versions {
		sum = sum.Text(v.Spellings...)
		for _, a := range v.Artifacts {
			sum = sum.Mix(a.Sum)
			for _, f := range a.Facts {
				sum = sum.Mix(r.NodeSum(f.First))
			}
			for _, derived := range a.Derived {
				sum = sum.Mix(derived.Sum)
			}
		}
		for _, n := range v.Nodes {
			sum = sum.Mix(r.documentSum(r.DocumentOf(n)))
		}
		for _, ancestor := range v.Lineage() {
			sum = sum.Mix(ancestor.Sum).Mix(ancestor.Heir.Sum).Mix(r.NodeSum(ancestor.Facts[0].First)).Text(ancestor.Relation)
		}
		for _, release := range r.ReleasesOf(v) {
			sum = sum.Mix(release.Sum)
		}
		for _, verdict := range r.VEX.Of(v) {
			sum = r.verdict(sum, verdict)
		}
		sum = r.uses(sum, v.Uses)
	}
	return sum
}

func (r *renderer) uses(sum digest.Sum, uses []catalog.Use) digest.Sum {
	for _, use := range uses {
		sum = sum.Mix(use.Release.Sum).Mix(r.Contents(use.Release).Sum)
	}
	return sum.Mix(digest.Sum(len(uses)))
}

func (r *renderer) verdict(sum digest.Sum, v *vex.Verdict) digest.Sum {
	for _, older := range v.History {
		sum = sum.Mix(older.Sum())
	}
	for _, a := range v.Artifacts {
		sum = sum.Mix(a.Sum).Mix(r.NodeSum(a.Facts[0].First)).Mix(digest.Sum(len(a.Version.Artifacts)))
	}
	return sum.Mix(v.Sum()).Mix(r.documentSum(v.Document))
}

func (r *renderer) releaseInputs(release *catalog.Release, contents *catalog.Contents, standings []vex.Standing) digest.Sum {
	if r.Config.Publish.CompleteSBOMs {
		// An assembled SBOM also shows which links failed, in every document reached.
		return output.Always
	}
	sum := r.uses(digest.Of("release").Mix(release.Sum).Mix(contents.Sum), r.Holders(release))
	for _, d := range slices.Concat(release.Documents, release.History) {
		sum = sum.Mix(r.documentSum(d)).Mix(digest.Sum(len(r.Of(d).Problems))).Flag(d.Superseded)
	}
	for _, old := range r.Moved.Releases[release] {
		sum = sum.Text(old.Stem).Flag(old.Changes)
	}
	if urls.HasChanges(release) {
		sum = sum.Mix(release.Previous.Sum).Mix(r.Contents(release.Previous).Sum)
	}
	for _, standing := range standings {
		sum = r.verdict(sum, standing.Verdict)
	}
	return sum
}

func familyInputs(f *catalog.Family) digest.Sum {
	sum := digest.Of("family")
	for _, release := range f.Releases {
		if sum = sum.Mix(release.Sum).Mix(digest.Sum(release.Created)).Mix(digest.Sum(len(release.Documents))); release.Previous != nil {
			sum = sum.Mix(release.Previous.Sum)
		}
	}
	return sum
}

// documentSum stands for what a link to a document shows.
func (r *renderer) documentSum(d *catalog.Document) digest.Sum {
	if d == nil {
		return 0
	}
	return r.documentSums[d.Number]
}

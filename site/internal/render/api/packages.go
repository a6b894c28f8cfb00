package api

import (
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

func sorted(texts []string) []string {
	slices.Sort(texts)
	return slices.Compact(texts)
}

// NewPackage describes a package. Given several, it names the first and has the versions of all.
func NewPackage(s *input.Site, packages ...*catalog.Package) Package {
	p := packages[0]
	out := Package{Purl: p.Purl, Name: p.Name, Ecosystem: p.Ecosystem, Page: s.URLs.Package(p).Page}
	for _, p := range packages {
		for _, v := range p.Versions {
			out.Versions = append(out.Versions, newVersion(s, v))
		}
	}
	return out
}

func newVersion(s *input.Site, v *catalog.Version) Version {
	out := Version{
		Version:         v.Version,
		Anchor:          urls.Anchor(v.Version),
		Upstream:        []Ancestor{},
		Vulnerabilities: []Statement{},
	}
	out.Products, out.OlderProducts = newUses(s, v)
	if v.Label != v.Version {
		out.Label = v.Label
	}
	for _, a := range v.Artifacts {
		merged, whole := a.Brief()
		if whole != nil {
			out.MorePurls = s.URLs.Package(whole.Version.Package).API
		}
		out.Purls, out.CPEs = append(out.Purls, merged.Purls...), append(out.CPEs, merged.CPEs...)
		for _, hash := range merged.Hashes {
			out.Hashes = append(out.Hashes, Hash{hash.Algorithm, hash.Value, a.Arch})
		}
		for _, f := range a.Facts {
			if field, evidence := f.Licensing(); evidence {
				out.LicenseEvidence = append(out.LicenseEvidence, f.Members(field)...)
			} else if field != "" {
				out.Licenses = append(out.Licenses, f.Members(field)...)
			}
			if f.Supplier != "" {
				out.Suppliers = append(out.Suppliers, f.Supplier)
			}
		}
	}
	out.Purls = list(sorted(out.Purls))
	out.CPEs = sorted(out.CPEs)
	out.Licenses = sorted(out.Licenses)
	out.Suppliers = sorted(out.Suppliers)
	// Evidence counts when nothing is declared.
	out.LicenseEvidence = sorted(out.LicenseEvidence)
	if !slices.ContainsFunc(out.Licenses, sbom.Stated) && len(out.LicenseEvidence) > 0 {
		out.Licenses = out.LicenseEvidence
	}
	out.Built = built(s, v)
	out.Documents, out.OlderDocuments = listedIn(s, v)
	for _, ancestor := range v.Lineage() {
		out.Upstream = append(out.Upstream,
			Ancestor{newRef(s, ancestor.Artifact, ancestor.Facts[0]), ancestor.Relation, ancestor.Depth})
	}
	for _, verdict := range s.VEX.Of(v) {
		out.Vulnerabilities = append(out.Vulnerabilities, Statement{ID: verdict.Of.ID, Claim: newClaim(verdict.Claim),
			Product: product(verdict.Product), Limits: newLimits(verdict), API: urls.VulnerabilityAPI(verdict.Of.ID)})
	}
	return out
}

// listedIn returns the ids of the documents that list a version, and counts those that are left out.
func listedIn(s *input.Site, v *catalog.Version) (ids []string, older int) {
	ids = make([]string, 0, len(v.Nodes))
	var last *catalog.Document
	for _, n := range v.Nodes {
		switch d := s.DocumentOf(n); {
		case d == last:
		case len(d.Releases) == 0 || slices.ContainsFunc(d.Releases, s.Detailed):
			ids, last = append(ids, d.ID), d
		default:
			older, last = older+1, d
		}
	}
	return ids, older
}

// detailed deletes the items in older releases. Each product's newest at each scope stays, so that
// a program that knows nothing of olderProducts never reads that a product has not held a version.
func detailed(s *input.Site, all []catalog.Item) []catalog.Item {
	var family *catalog.Family
	var kept [catalog.Scopes]bool
	return slices.DeleteFunc(all, func(item catalog.Item) bool {
		if item.Release().Family != family {
			family, kept = item.Release().Family, [catalog.Scopes]bool{}
		}
		older := kept[item.Scope()] && !s.Detailed(item.Release())
		kept[item.Scope()] = true
		return older
	})
}

// newUses returns where a version is used, and counts the uses that are left out.
func newUses(s *input.Site, v *catalog.Version) (uses []Use, older int) {
	all := v.HeldBy()
	items := detailed(s, all)
	uses = make([]Use, len(items))
	for i, item := range items {
		r := item.Release()
		uses[i] = Use{
			Name:     r.Family.Name,
			Version:  r.Version,
			CPEs:     list(r.CPEs),
			Kind:     r.Kind(),
			Scope:    item.Scope().String(),
			Optional: item.Optional(),
			Mismatch: item.Mismatch(),
			Page:     urls.ReleasePage(r),
		}
		uses[i].Path, uses[i].Cut = newPath(Step{Name: r.Family.Name, Version: r.Version, Arch: r.Arch}, item)
	}
	return uses, len(all) - len(items)
}

// built lists the other packages that were made from a version, once for each version.
func built(s *input.Site, v *catalog.Version) (refs []Ref) {
	var last *catalog.Version
	for _, a := range v.Artifacts {
		for _, d := range a.Derived {
			if !d.Image && d.Version != v && d.Version != last {
				p := d.Version.Package
				refs = append(refs, Ref{
					Purl:    p.Purl,
					Name:    p.Name,
					Version: d.Version.Version,
					API:     s.URLs.Package(p).API,
				})
			}
			last = d.Version
		}
	}
	return lists.Distinct(refs)
}

// newRef names an artifact by the first purl that one entry gives it.
func newRef(site *input.Site, a *catalog.Artifact, f *catalog.Facts) Ref {
	ref := Ref{Name: a.Version.Package.Name, Version: a.Version.Version, API: site.URLs.Package(a.Version.Package).API}
	if len(f.Names) > 0 {
		ref.Purl = f.Names[0].Text
	}
	return ref
}

func newPath(start Step, item catalog.Item) ([]Step, bool) {
	var buffer [8]catalog.PathStep
	path, cut := item.Path(buffer[:])
	steps := append(make([]Step, 0, len(path)+1), start)
	for _, step := range path {
		steps = append(steps,
			Step{step.Version.Package.Name, step.Version.Label, step.Arch, step.Relation, step.Mismatch})
	}
	return steps, cut
}

package api

import (
	"cmp"

	"sbomsite/site/internal/assess/scanner"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

func releaseSummary(s *input.Site, r *catalog.Release) ReleaseSummary {
	out := ReleaseSummary{Name: r.Family.Name, Version: r.Version, Arch: r.Arch, Kind: r.Kind(), CPEs: list(r.CPEs),
		Page: urls.ReleasePage(r), API: urls.ReleaseAPI(r.Slug)}
	for _, d := range r.Documents {
		out.Documents = append(out.Documents, d.ID)
	}
	for _, d := range r.History {
		out.History = append(out.History, d.ID)
	}
	if r.Previous != nil {
		out.Changes = urls.ChangesAPI(r.Slug)
	}
	out.SupportedUntil, out.EndOfLife = string(s.Support.Of(r).Until), string(s.Support.Of(r).EndOfLife)
	if s.Scanners[r.Number] != nil {
		out.OpenVEX = urls.OpenVEX(r.Slug)
	}
	return out
}

// NewProductList lists every release.
func NewProductList(s *input.Site) ProductList {
	out := ProductList{Products: []ReleaseSummary{}, Components: []ReleaseSummary{}}
	for _, r := range s.Releases {
		if r.Listed {
			out.Products = append(out.Products, releaseSummary(s, r))
		} else {
			out.Components = append(out.Components, releaseSummary(s, r))
		}
	}
	for _, f := range s.Families {
		for _, l := range s.LatestOf(f, f.Slug) {
			out.Latest = append(out.Latest, newLatest(l))
		}
	}
	return out
}

func newLatest(l input.Latest) Latest {
	out := Latest{
		Name: l.Family.Name, Version: l.Version, Arch: l.ForArch, Release: urls.ReleaseAPI(l.Release.Slug),
		Page: l.Page(), OpenVEX: l.OpenVEX(), Badge: urls.Badge(l.Slug), Feed: urls.FamilyFeed(l.Slug),
	}
	for _, a := range l.SBOMs {
		out.SBOMs = append(out.SBOMs, LatestSBOM{a.Format, a.ID, a.Path, a.Path + ".sha256"})
	}
	return out
}

// NewRelease describes a release.
func NewRelease(s *input.Site, r *input.Release) Release {
	out := Release{
		ReleaseSummary:  releaseSummary(s, r.Release),
		Packages:        make([]Component, len(r.Components)),
		Vulnerabilities: newStandings(s, r.Standings),
		Statuses:        vex.LeastSafe(r.Standings),
		Gaps:            newGaps(r.Contents.Gaps),
	}
	for _, o := range cmp.Or(s.Scanners[r.Number], &scanner.Export{}).Omitted {
		out.Omitted = append(out.Omitted, Omission{o.Of.ID, o.Status, o.Subject, o.Reason})
	}
	for i, item := range r.Components {
		ref := newRef(s, item.Artifact, item.Facts())
		out.Packages[i] = Component{ref, item.Scope().String(), item.Optional(), item.Mismatch(), s.Export.ID(item)}
	}
	return out
}

func newGaps(gaps []catalog.Gap) (out []Gap) {
	for _, g := range gaps {
		gap := Gap{Name: g.Name, Version: g.Version, Reason: g.Reason, Document: g.Document.ID}
		if g.Facts != nil {
			gap.Arch = g.Facts.Main().Arch
		}
		out = append(out, gap)
	}
	return out
}

// NewChanges describes a diff between two sides, given their gaps.
func NewChanges(d *diff.Diff, before, after []catalog.Gap) Changes {
	held := func(versions []diff.Side) []Held {
		out := make([]Held, len(versions))
		for i, h := range versions {
			out[i] = Held{
				Purl:    h.Purl(true),
				Name:    h.Name,
				Version: h.Spelt,
				Arch:    h.ImageArch(),
				Scope:   h.Scope.String(),
			}
		}
		return out
	}
	out := Changes{Added: held(d.Added), Removed: held(d.Removed), Changed: make([]Change, len(d.Changed))}
	out.FromGaps, out.ToGaps = newGaps(before), newGaps(after)
	for i, c := range d.Changed {
		row := &out.Changed[i]
		*row = Change{Purl: c.To.Purl(false), Name: c.To.Name, Arch: c.To.ImageArch(), Direction: c.Direction,
			Scope: c.To.Scope.String(), HashChanged: c.Hash}
		row.From, row.To = c.Labels()
		if c.License {
			row.FromLicense, row.ToLicense = c.From.License(), c.To.License()
		}
		if c.Rescoped() {
			row.FromScope = c.From.Scope.String()
		}
	}
	return out
}

package api

import (
	"time"

	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/layout"
	"sbomsite/site/internal/vex"
	"sbomsite/site/internal/work"
)

func releaseSummary(r *catalog.Release) ReleaseSummary {
	out := ReleaseSummary{Name: r.Family.Name, Version: r.Version, Arch: r.Arch, Kind: r.Kind(), CPEs: list(r.CPEs),
		Page: layout.ReleaseFile(r, layout.Page), API: layout.ReleaseAPI(r.Stem)}
	for _, d := range r.Documents {
		out.Documents = append(out.Documents, d.ID)
	}
	for _, d := range r.History {
		out.History = append(out.History, d.ID)
	}
	if layout.HasChanges(r) {
		out.Changes = layout.ChangesAPI(r.Stem)
	}
	return out
}

// NewProductList lists every release.
func NewProductList(c *catalog.Catalog) ProductList {
	out := ProductList{Products: []ReleaseSummary{}, Components: []ReleaseSummary{}}
	for _, r := range c.Releases {
		if r.Listed {
			out.Products = append(out.Products, releaseSummary(r))
		} else {
			out.Components = append(out.Components, releaseSummary(r))
		}
	}
	return out
}

// Release describes a release.
func (b *Builder) Release(r *catalog.Release, components []catalog.Item, standings []vex.Standing) Release {
	b.reset()
	out := Release{ReleaseSummary: releaseSummary(r), Packages: b.components.Take(len(components)), Vulnerabilities: newStandings(standings)}
	for _, item := range components {
		ref := refAt(b.packageAPI[item.Version.Number], item.Artifact, item.Facts())
		out.Packages = append(out.Packages, Component{ref, item.Scope().String(), item.Optional(), item.Mismatch()})
	}
	return out
}

// NewChanges describes a diff.
func NewChanges(d *catalog.Diff) Changes {
	held := func(versions []catalog.Held) []Held {
		out := make([]Held, len(versions))
		for i, h := range versions {
			out[i] = Held{Purl: h.Purl(true), Name: h.Name, Version: h.Spelt, Arch: h.ImageArch(), Scope: h.Scope.String()}
		}
		return out
	}
	out := Changes{Added: held(d.Added), Removed: held(d.Removed), Changed: make([]Change, len(d.Changed))}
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

func vulnerabilitySummary(v *vex.Vulnerability) VulnerabilitySummary {
	return VulnerabilitySummary{ID: v.ID, Aliases: list(v.Aliases), Page: layout.VulnerabilityPage(v), API: layout.VulnerabilityAPI(v)}
}

// NewVulnerabilityList lists the vulnerabilities that have a statement.
func NewVulnerabilityList(r *vex.Result) VulnerabilityList {
	out := VulnerabilityList{make([]VulnerabilitySummary, len(r.Vulnerabilities))}
	for i, v := range r.Vulnerabilities {
		out.Vulnerabilities[i] = vulnerabilitySummary(v)
	}
	return out
}

// NewVulnerability describes a vulnerability.
func NewVulnerability(v *vex.Vulnerability, standings []vex.Standing) Vulnerability {
	out := Vulnerability{vulnerabilitySummary(v), v.Description, newStandings(standings), make([]Unmatched, len(v.Unmatched))}
	for i, u := range v.Unmatched {
		out.Unmatched[i] = Unmatched{u.Name(), newClaim(u.Claim)}
		// A large advisory repeats its long texts for thousands of subjects.
		out.Unmatched[i].Detail, out.Unmatched[i].Remedy = "", ""
	}
	return out
}

func newClaim(c vex.Claim) Claim {
	return Claim{Status: c.Status, Justification: c.Justification, Detail: c.Detail, Remedy: c.Remedy,
		Time: timestamp(time.Unix(0, c.Time)), Document: c.Document.ID}
}

func holder(h *vex.Holder) *Product {
	if h == nil {
		return nil
	}
	name, version := h.Name()
	return &Product{name, version}
}

func newStandings(standings []vex.Standing) []Standing {
	all := make([]Standing, len(standings))
	var steps work.Slab[Step]
	for i, s := range standings {
		out := &all[i]
		out.ID, out.Claim, out.Product = s.Of.ID, newClaim(s.Claim), holder(s.Holder)
		if s.Release != nil {
			out.Product = &Product{s.Release.Family.Name, s.Release.Version}
		}
		if len(s.Artifacts) > 0 {
			ref := newRef(s.Artifacts[0], s.Artifacts[0].Facts[0])
			out.Package = &ref
		}
		if s.Held {
			ref := newRef(s.Item.Artifact, s.Item.Facts())
			out.Package, out.Scope = &ref, s.Item.Scope().String()
			out.Path, _ = newPath(&steps, Step{Name: out.Product.Name, Version: out.Product.Version}, s.Item)
		}
		for _, older := range s.History {
			out.History = append(out.History, newClaim(older))
		}
	}
	return all
}

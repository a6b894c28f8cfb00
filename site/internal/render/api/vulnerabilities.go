package api

import (
	"time"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

func vulnerabilitySummary(v *vex.Vulnerability) VulnerabilitySummary {
	return VulnerabilitySummary{
		ID:      v.ID,
		Aliases: list(v.Aliases),
		Page:    urls.VulnerabilityPage(v.ID),
		API:     urls.VulnerabilityAPI(v.ID),
	}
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
func NewVulnerability(site *input.Site, v *vex.Vulnerability) Vulnerability {
	out := Vulnerability{
		VulnerabilitySummary: vulnerabilitySummary(v),
		Description:          v.Description,
		Severity:             v.Severity,
		Ratings:              v.Ratings,
		CWEs:                 v.CWEs,
		Discovered:           v.Discovered,
		Published:            v.Published,
		Updated:              v.Updated,
		References:           v.References,
		Statements:           newStandings(site, v.Standings),
		Unmatched:            make([]Unmatched, len(v.Unmatched)),
	}
	for i, u := range v.Unmatched {
		out.Unmatched[i] = Unmatched{u.Subject, u.Reason, newClaim(u.Claim)}
		// A large advisory repeats its long texts for thousands of subjects.
		out.Unmatched[i].Detail, out.Unmatched[i].Remedy = "", ""
	}
	return out
}

func newClaim(c vex.Claim) Claim {
	return Claim{Status: c.Status, Justification: c.Justification, Detail: c.Detail, Remedy: c.Remedy,
		Time: timestamp(time.Unix(0, c.Time)), Document: c.Document.ID}
}

func newLimits(v *vex.Verdict) Limits {
	return Limits{Arches: v.Arches, Component: v.Absent, Conflict: v.Conflict, Doubt: v.Doubt}
}

func product(h *vex.Product) *Product {
	if h == nil {
		return nil
	}
	name, version := h.Name()
	return &Product{name, version}
}

func newStandings(site *input.Site, standings []vex.Standing) []Standing {
	all := make([]Standing, len(standings))
	for i, s := range standings {
		out := &all[i]
		out.ID = s.Of.ID
		out.Claim = newClaim(s.Claim)
		out.Product = product(s.Product)
		out.Limits = newLimits(s.Verdict)
		if s.Release != nil {
			out.Product = &Product{s.Release.Family.Name, s.Release.Version}
		}
		if len(s.Artifacts) > 0 {
			ref := newRef(site, s.Artifacts[0], s.Artifacts[0].Facts[0])
			out.Package = &ref
		}
		if s.InRelease {
			ref := newRef(site, s.Item.Artifact, s.Item.Facts())
			out.Package, out.Scope = &ref, s.Item.Scope().String()
			out.Path, _ = newPath(Step{Name: out.Product.Name, Version: out.Product.Version}, s.Item)
		}
		for _, older := range s.History {
			out.History = append(out.History, newClaim(older))
		}
	}
	return all
}

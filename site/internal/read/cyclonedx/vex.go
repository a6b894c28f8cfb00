package cyclonedx

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
	"sbomsite/site/internal/sbom"
)

var states = map[string]string{
	"exploitable":            sbom.Affected,
	"in_triage":              sbom.UnderInvestigation,
	"not_affected":           sbom.NotAffected,
	"false_positive":         sbom.NotAffected,
	"resolved":               sbom.Fixed,
	"resolved_with_pedigree": sbom.Fixed,
}

func (r *reader) vulnerabilities(root tree.Value) {
	for v := range root.Items("vulnerabilities", "vulnerability") {
		state := strings.ToLower(v.Get("analysis").Str("state"))
		if status, known := states[state]; known && v.Str("id") != "" {
			r.statements(v, status)
			continue
		} else if state != "" {
			r.Reportf("bad-value", "the analysis of %.60q has no id or the unknown state %.40q, and is not a statement", v.Str("id"), state)
		}
		finding := sbom.Finding{Vulnerability: v.Str("id")}
		for rating := range v.Items("ratings", "rating") {
			finding.Severity = cmp.Or(finding.Severity, rating.Str("severity"))
		}
		for target := range v.Items("affects", "target") {
			finding.Refs = draft.Add(finding.Refs, target.Str("ref"))
		}
		r.Findings = append(r.Findings, finding)
	}
}

// statements adds the analysis of one vulnerability. Versions that an affected
// entry marks unaffected or unknown get a statement of their own.
func (r *reader) statements(v tree.Value, status string) {
	analysis := v.Get("analysis")
	base := sbom.Statement{
		Vulnerability: v.Str("id"), Description: v.Str("description"), Status: status,
		Justification: analysis.Str("justification"), Detail: analysis.Str("detail"),
		Time: r.Nanos(cmp.Or(analysis.Str("lastUpdated"), analysis.Str("firstIssued"), r.CreatedText, v.Str("updated"), v.Str("published"))),
	}
	response := tree.Texts(analysis.List("response"))
	if v.Markup() {
		response = tree.Texts(analysis.Items("responses", "response"))
	}
	base.Remedy = cmp.Or(v.Str("recommendation"), v.Str("workaround"), strings.ReplaceAll(strings.Join(response, ", "), "_", " "))
	for alias := range v.Items("references", "reference") {
		base.Aliases = draft.Add(base.Aliases, alias.Str("id"))
	}
	subjects := map[string][]sbom.Subject{}
	for target := range v.Items("affects", "target") {
		identity, versioned := r.identity(target.Str("ref")), false
		for version := range target.Items("versions", "version") {
			narrowed, own := identity, status
			narrowed.Version, narrowed.Range, versioned = version.Str("version"), version.Str("range"), true
			if said := version.Str("status"); said == "unknown" {
				own = sbom.UnderInvestigation
			} else if said == "unaffected" && status != sbom.Fixed {
				own = sbom.NotAffected
			}
			subjects[own] = append(subjects[own], sbom.Subject{Component: narrowed})
		}
		if !versioned {
			subjects[status] = append(subjects[status], sbom.Subject{Component: identity})
		}
	}
	if len(subjects) == 0 {
		r.Statements = append(r.Statements, base)
	}
	for _, own := range []string{sbom.Affected, sbom.UnderInvestigation, sbom.Fixed, sbom.NotAffected} {
		if base.Status, base.Subjects = own, subjects[own]; len(base.Subjects) > 0 {
			r.Statements = append(r.Statements, base)
		}
	}
}

func (r *reader) identity(ref string) sbom.Identity {
	if id, ok := r.local(ref); ok && id != draft.Self {
		element := r.Element(id)
		if element.Ref == "" {
			element.Ref = ref
		}
		return sbom.Identity{Name: strings.TrimSpace(element.Name + " " + element.Version), Ref: element.Ref, Local: true}
	}
	if link, ok := bomLink(ref); ok {
		return sbom.Identity{Name: ref, Namespace: link.Namespace, Revision: link.Revision, Ref: link.To}
	}
	identity := draft.Identify(ref)
	identity.Local = true
	return identity
}

// standAlone rewrites the subjects of a document that has no inventory. Its
// metadata.component is then a product to look for in other documents.
func (r *reader) standAlone() {
	var product *sbom.Identity
	if r.primary >= 0 {
		e := r.Element(r.primary)
		product = &sbom.Identity{Name: r.Name, TagID: e.TagID, Version: e.Version}
		if len(e.Purls) > 0 {
			product.Purl, product.Version = e.Purls[0], ""
		} else if len(e.CPEs) > 0 {
			product.CPE = e.CPEs[0]
		}
	}
	for _, statement := range r.Statements {
		for i := range statement.Subjects {
			switch subject := &statement.Subjects[i]; {
			case !subject.Component.Local:
			case product != nil && subject.Component.Ref != "":
				version, within := subject.Component.Version, subject.Component.Range
				if subject.Component = *product; version != "" || within != "" {
					subject.Component.Version, subject.Component.Range = version, within
				}
			default:
				subject.Component.Local, subject.Product = false, product
			}
		}
	}
}

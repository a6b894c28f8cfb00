// Package openvex reads OpenVEX, from the first drafts to 0.2.
package openvex

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
	"sbomsite/site/internal/sbom"
)

// Is reports whether root is an OpenVEX document.
func Is(root tree.Value) bool {
	return root.Get("@context").IsText() && strings.Contains(root.Str("@context"), "openvex")
}

// Read fills d from an OpenVEX document.
func Read(d *draft.Draft, root tree.Value) {
	d.Format, d.VEX, d.Namespace = sbom.OpenVEX, true, root.Str("@id")
	_, d.SpecVersion, _ = strings.Cut(root.Str("@context"), "/ns/v")
	d.Authors = draft.Add(nil, root.Str("author"))
	d.SetCreated(cmp.Or(root.Str("last_updated"), root.Str("timestamp")))
	for v := range root.List("statements") {
		vulnerability := v.Get("vulnerability")
		s := sbom.Statement{
			Vulnerability: cmp.Or(vulnerability.Named("name"), vulnerability.Str("@id")),
			Aliases:       tree.Texts(vulnerability.List("aliases")),
			Description:   cmp.Or(vulnerability.Str("description"), v.Str("vuln_description")),
			Status:        strings.ToLower(v.Str("status")), Justification: v.Str("justification"),
			Detail: cmp.Or(v.Str("impact_statement"), v.Str("status_notes")), Remedy: v.Str("action_statement"),
			Time: d.Nanos(cmp.Or(v.Str("last_updated"), v.Str("timestamp"), root.Str("timestamp"))),
		}
		if s.Vulnerability == "" || !slices.Contains([]string{sbom.Affected, sbom.NotAffected, sbom.Fixed, sbom.UnderInvestigation}, s.Status) {
			d.Reportf("bad-value", "a statement on %.60q has no vulnerability or the unknown status %.40q, and is left out", s.Vulnerability, s.Status)
			continue
		}
		for p := range v.List("products") {
			product, before := identity(p), len(s.Subjects)
			// Before 0.2 the subcomponents stood beside the products.
			for _, holder := range []tree.Value{p, v} {
				for component := range holder.List("subcomponents") {
					s.Subjects = append(s.Subjects, sbom.Subject{Component: identity(component), Product: &product})
				}
			}
			if len(s.Subjects) == before {
				s.Subjects = append(s.Subjects, sbom.Subject{Component: product})
			}
		}
		d.Statements = append(d.Statements, s)
	}
}

func identity(v tree.Value) sbom.Identity {
	ids := v.Get("identifiers")
	own, cpe := draft.Identify(v.Named("@id")), cmp.Or(ids.Str("cpe23"), ids.Str("cpe22"))
	own.Purl, own.CPE = cmp.Or(ids.Str("purl"), own.Purl), cmp.Or(cpe, own.CPE)
	own.Name = cmp.Or(own.Name, own.Purl, own.CPE)
	return own
}

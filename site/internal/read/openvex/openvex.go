// Package openvex reads OpenVEX, from the first drafts to 0.2.
package openvex

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// Is reports whether root is an OpenVEX document.
func Is(root tree.Value) bool {
	return root.Get("@context").IsText() && strings.Contains(root.Str("@context"), "openvex")
}

// Read fills d from an OpenVEX document.
func Read(d *draft.Draft, root tree.Value) {
	d.Format, d.VEX, d.Namespace = sbom.OpenVEX, true, root.Str("@id")
	_, d.SpecVersion, _ = strings.Cut(root.Str("@context"), "/ns/v")
	// The first drafts have the version as a string.
	d.Revision = root.Scalar("version")
	d.Authors = draft.Add(nil, root.Str("author"))
	d.SetCreated(cmp.Or(root.Str("last_updated"), root.Str("timestamp")))
	for v := range root.List("statements") {
		s := sbom.Statement{
			Advisory: d.AddAdvisory(advisory(v)), Subjects: subjects(v),
			Status: strings.ToLower(v.Str("status")), Justification: v.Str("justification"),
			Detail: cmp.Or(v.Str("impact_statement"), v.Str("status_notes")), Remedy: v.Str("action_statement"),
			Time: d.Nanos(cmp.Or(v.Str("last_updated"), v.Str("timestamp"), root.Str("timestamp"))),
		}
		if !slices.Contains(sbom.Statuses, s.Status) {
			d.Reportf("bad-value", "a statement on %.60q has the unknown status %.40q", d.Advisories[s.Advisory].ID,
				s.Status)
			s.Status, s.Void = sbom.UnderInvestigation, "its status is none that OpenVEX has"
		}
		d.Statements = append(d.Statements, s)
	}
}

func advisory(statement tree.Value) sbom.Advisory {
	v := statement.Get("vulnerability")
	a := sbom.Advisory{ID: cmp.Or(v.Named("name"), v.Str("@id")), Aliases: tree.Texts(v.List("aliases")),
		Description: cmp.Or(v.Str("description"), statement.Str("vuln_description"))}
	if strings.HasPrefix(v.Str("@id"), "http") {
		a.References = []string{v.Str("@id")}
	}
	return a
}

// subjects returns each subcomponent in each product. Before 0.2 the subcomponents stood
// beside the products. A statement without products is about its attestation's subjects.
func subjects(statement tree.Value) (all []sbom.Subject) {
	add := func(product sbom.Identity, own tree.Value) {
		before := len(all)
		for _, holder := range []tree.Value{own, statement} {
			for component := range holder.List("subcomponents") {
				all = append(all, sbom.About(product, identity(component)))
			}
		}
		if len(all) == before {
			all = append(all, sbom.About(product))
		}
	}
	for product := range statement.List("products") {
		add(identity(product), product)
	}
	if len(all) == 0 {
		add(sbom.Identity{Link: sbom.Link{Kind: sbom.Attested}}, tree.Value{})
	}
	return all
}

func identity(v tree.Value) sbom.Identity {
	id, others := draft.Identify(v.Named("@id")), v.Get("identifiers")
	if second := others.Str("purl"); id.Purl == "" {
		id.Purl = second
	} else if second != id.Purl {
		id.OtherPurl = second
	}
	id.CPE = cmp.Or(others.Str("cpe23"), others.Str("cpe22"), id.CPE)
	for hash := range v.Get("hashes").Children() {
		id.AddHash(hash.Key(), hash.Text())
	}
	return id
}

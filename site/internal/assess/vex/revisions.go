package vex

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// replacements maps each document to the higher revision that replaces it whole.
func replacements(documents []*catalog.Document) map[*catalog.Document]*catalog.Document {
	type series struct{ format, publisher, id, subject string }
	seriesOf := func(d *catalog.Document) series {
		s := series{d.Format, strings.ToLower(strings.TrimRight(d.Publisher, "/")), sbom.Serial(d.Namespace), ""}
		// Some tools give every document one serial number.
		if subject := d.Subject(); subject != nil {
			s.subject = subject.Name + "\n" + subject.Version
		}
		return s
	}
	revises := func(a, b *catalog.Document) bool { return Revises(a.Input.Document, b.Input.Document) }
	latest := map[series]*catalog.Document{}
	for _, d := range documents {
		if key := seriesOf(d); d.Namespace != "" && (latest[key] == nil || revises(d, latest[key])) {
			latest[key] = d
		}
	}
	replaced := map[*catalog.Document]*catalog.Document{}
	for _, d := range documents {
		if last := latest[seriesOf(d)]; last != nil && revises(last, d) {
			replaced[d] = last
		}
	}
	return replaced
}

// Revises reports whether a is a later revision than b. Red Hat updates its CSAF
// documents without a new version, so there the date counts too.
func Revises(a, b *sbom.Document) bool {
	if a.Revision == "" || b.Revision == "" {
		return false
	}
	order := purl.Compare("semver", a.Revision, b.Revision)
	if a.Format == sbom.CSAF {
		order = cmp.Or(order, cmp.Compare(a.Created, b.Created))
	}
	return order > 0
}

package pages

import (
	"cmp"
	"html/template"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/render/urls"
)

// LicenseView is a licence's page.
type LicenseView struct {
	Page
	Facts template.HTML
	// Text is the licence's text, where an SBOM gives it.
	Text     string
	Packages Section
}

// maxLicenseText bounds the text on the page; the NOTICE files have all of it.
const maxLicenseText = 100_000

// License writes a licence's page.
func (r *Renderer) License(out Writer, l *catalog.License) error {
	name := cmp.Or(l.Name, l.ID)
	s := r.open(out, urls.LicensePage(l), name, "The packages under the licence "+name+".", "Licences", "licenses/index.html")
	f := &s.facts
	f.add("Identifier", s.code(l.ID))
	others := slices.DeleteFunc(slices.Clone(l.Spellings), func(text string) bool { return text == l.ID })
	f.add("Also written", s.list(len(others), 20, func(i int) { s.text(others[i]) }))
	if l.Listed {
		f.add("Name", s.text(license.FullName(l.ID)))
		f.add("Text", s.external("https://spdx.org/licenses/"+l.ID+".html", "SPDX License List"))
	} else if l.Text == "" {
		f.add("Text", s.quiet("not on the SPDX License List, and no SBOM gives its text"))
	}
	return s.close("license", LicenseView{Page: s.Page, Facts: f.html(), Text: visible(clip(l.Text, maxLicenseText)),
		Packages: s.table(table{id: "packages", title: "Packages", note: "Their licence names this one, alone or among others.",
			columns: "Package|Version|Ecosystem|Held by", rows: len(l.Versions), inline: 500, row: func(i int) {
				v := l.Versions[i]
				s.cell().pkg(v).cell().text(short(v.Label)).cell().text(v.Package.Ecosystem).cell().heldBy(v)
			}})})
}

func (r *Renderer) licenseList(out Writer) error {
	s := r.open(out, "licenses/index.html", "Licences", "Every licence that a package here is under.")
	list := s.table(table{id: "licenses", title: "Licences", empty: "No SBOM states a licence.", columns: "Licence|Kind|Package versions",
		rows: len(r.Licenses), inline: pageRows, row: func(i int) {
			l, kind := r.Licenses[i], "name only"
			if l.Listed {
				kind = "SPDX License List"
			} else if l.Text != "" {
				kind = "text in the SBOM"
			}
			s.cell().link(urls.LicensePage(l), clip(cmp.Or(l.Name, l.ID), 200)).cell().quiet(kind).cell().raw(plural(len(l.Versions), "version"))
		}})
	return s.close("list", ListView{Page: s.Page, Sections: []Section{list}})
}

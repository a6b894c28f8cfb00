package pages

import (
	"html/template"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// LicenseView is a licence's page.
type LicenseView struct {
	Page
	About LicenseFacts
	// Text is the licence's text, where an SBOM gives it.
	Text     markup.Text
	Packages Section
}

// LicenseFacts identifies a licence.
type LicenseFacts struct {
	ID        Value
	Spellings *List
	// Name and ListURL are set for a licence on the SPDX list.
	Name, ListURL string
	HasText       bool
}

// Facts is what the partial "license-facts" makes of About.
func (v LicenseView) Facts() (template.HTML, error) { return v.theme.Partial("license-facts", v.About) }

// maxLicenseText bounds the text on the page; the NOTICE files have all of it.
const maxLicenseText = 100_000

// License returns a licence's page.
func (r *Renderer) License(l *catalog.License) []File {
	p := r.open(r.URLs.License(l), "license", licenseName(l)).below(r.listAt(urls.LicenseList))
	others := slices.DeleteFunc(slices.Clone(l.Spellings), func(text string) bool { return text == l.ID })
	view := LicenseView{
		Page:     p.head,
		About:    LicenseFacts{ID: code(l.ID), Spellings: listOf(others, 20, plain), HasText: l.Text != ""},
		Text:     markup.ShowUpTo(l.Text, maxLicenseText),
		Packages: licensedTable.section(p, "packages", l.Versions),
	}
	if l.Listed {
		view.About.Name, view.About.ListURL = license.FullName(l.ID), "https://spdx.org/licenses/"+l.ID+".html"
	}
	return p.close("license", view)
}

var licensedTable = newTable("licensed", 500, columns[*catalog.Version]{
	"package":   cell.pkg,
	"version":   func(c cell, v *catalog.Version) { c.Text(short(v.Label)) },
	"ecosystem": func(c cell, v *catalog.Version) { c.Text(v.Package.Ecosystem) },
	"held_by":   cell.heldBy,
})

// LicenseList returns the list of all licences.
func (r *Renderer) LicenseList() []File {
	p := r.open(urls.LicenseList, "licenses")
	return p.list("", licenseTable.section(p, "licenses", r.Licenses))
}

var licenseTable = newTable("licenses", pageRows, columns[*catalog.License]{
	"license": func(c cell, l *catalog.License) { c.Link(c.site.URLs.License(l), markup.Clip(licenseName(l), 200)) },
	"kind": func(c cell, l *catalog.License) {
		switch {
		case l.Listed:
			c.Quiet(c.site.word("listed_license"))
		case l.Text != "":
			c.Quiet(c.site.word("own_license"))
		default:
			c.Quiet(c.site.word("named_license"))
		}
	},
	"package_versions": func(c cell, l *catalog.License) { c.count("versions", len(l.Versions)) },
})

package pages

import (
	"html/template"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// LicenseView is a licence's page.
type LicenseView struct {
	Page
	About LicenseFacts
	// Text is the one that an SBOM gives, or else the standard one.
	Text               markup.Text
	Products, Packages Section
}

// LicenseFacts identifies a licence.
type LicenseFacts struct {
	ID        Value
	Spellings *List
	// Name and ListURL are set for a licence on the SPDX list.
	Name, ListURL string
	HasText       bool
	Kind          markup.Text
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
		Products: shipperTable.section(p, "products", input.Shippers(l.Versions)),
		Packages: licensedTable.section(p, "packages", l.Versions),
	}
	if l.Listed {
		view.About.Name, view.About.ListURL = license.FullName(l.ID), license.Address(l.ID)
		view.Text = markup.ShowUpTo(license.StandardText(l.ID), maxLicenseText)
		view.About.Kind = markup.Show(r.labels.Tables[l.Kind().String()].Title)
	}
	return p.close("license", view)
}

var licensedTable = newTable("licensed", 500, columns[*catalog.Version]{
	"package":   cell.pkg,
	"version":   func(c cell, v *catalog.Version) { c.version(v, "") },
	"ecosystem": func(c cell, v *catalog.Version) { c.Text(v.Package.Ecosystem) },
	"held_by":   cell.heldBy,
})

var shipperTable = newTable("shippers", 50, familyColumns)

// usage is a licence, and the products that ship something under it.
type usage struct {
	*catalog.License
	products []*catalog.Family
}

// LicenseList returns all licences by kind, the most used first.
func (r *Renderer) LicenseList() []File {
	p := r.open(urls.LicenseList, "licenses")
	var (
		kinds [license.Kinds][]usage
		index []Share
	)
	for _, l := range r.Licenses {
		kinds[l.Kind()] = append(kinds[l.Kind()], usage{l, input.Shippers(l.Versions)})
	}
	view := ListView{Page: p.head}
	for kind, rows := range kinds {
		slices.SortStableFunc(rows, func(a, b usage) int { return len(b.Versions) - len(a.Versions) })
		section := licenseTables[kind].section(p, strings.ReplaceAll(licenseTables[kind].key, "_", "-"), rows)
		view.Sections = append(view.Sections, section)
		if len(rows) > 0 {
			index = append(index, Share{Link: Link{section.Title, "#" + section.ID}, Count: len(rows)})
		}
	}
	view.facts = p.partial("licenses-facts", index)
	return p.close("list", view)
}

var licenseTables = func() (tables [license.Kinds]*table[usage]) {
	for kind := range license.Kinds {
		tables[kind] = newTable(kind.String(), 200, licenseColumns)
	}
	return tables
}()

var licenseColumns = columns[usage]{
	"name": func(c cell, u usage) {
		c.Link(c.site.URLs.License(u.License), markup.Clip(licenseName(u.License), 200))
		if !u.Listed && u.Text != "" {
			c.detail(c.site.word("own_license"))
		}
	},
	"package_versions": func(c cell, u usage) { c.count("versions", len(u.Versions)) },
	"shipped_in": func(c cell, u usage) {
		const named = 3
		if len(u.products) > named {
			c.Link(c.site.URLs.License(u.License)+"#products", c.site.count("products", len(u.products)))
			return
		}
		for i, f := range u.products {
			if i > 0 {
				c.Raw(", ")
			}
			c.Link(urls.FamilyPage(f.Slug), f.Name)
		}
	},
}

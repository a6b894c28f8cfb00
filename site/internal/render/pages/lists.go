package pages

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/urls"
)

// This file has the lists that make every other page reachable.

// families returns the products, the standalone components and the rest.
func (r *Renderer) families() (products, standalone, included []*catalog.Family) {
	for _, f := range r.Families {
		switch {
		case slices.ContainsFunc(f.Releases, func(r *catalog.Release) bool { return r.Product }):
			products = append(products, f)
		case f.Latest() != nil:
			standalone = append(standalone, f)
		default:
			included = append(included, f)
		}
	}
	return products, standalone, included
}

// ProductList returns the list of all products and components.
func (r *Renderer) ProductList() []File {
	p := r.open(urls.ProductList, "products")
	products, standalone, included := r.families()
	return p.list("",
		productTable.section(p, "products", products),
		standaloneTable.section(p, "standalone", standalone),
		includedTable.section(p, "components", included),
	)
}

var (
	productTable    = newTable("products", 500, familyColumns)
	standaloneTable = newTable("standalone", 500, familyColumns)
	includedTable   = newTable("included", 500, familyColumns)
)

func newest(f *catalog.Family) *catalog.Release { return cmp.Or(f.Latest(), f.Releases[0]) }

var familyColumns = columns[*catalog.Family]{
	"name": func(c cell, f *catalog.Family) {
		c.Link(urls.FamilyPage(f.Slug), f.Name)
		c.detail(cmp.Or(f.Qualifier, f.Ecosystem))
	},
	"latest":   func(c cell, f *catalog.Family) { c.releaseLink(newest(f), c.site.releaseLabel(newest(f))) },
	"created":  func(c cell, f *catalog.Family) { c.Text(day(newest(f).Created)) },
	"releases": func(c cell, f *catalog.Family) { c.count("releases", len(f.Releases)) },
}

// DocumentList returns the list of all documents.
func (r *Renderer) DocumentList() []File {
	p := r.open(urls.DocumentList, "sboms")
	statements := slices.DeleteFunc(slices.Clone(r.Documents), func(d *catalog.Document) bool { return !d.VEX })
	return p.list("", sbomTable.section(p, "sboms", r.SBOMs()), vexTable.section(p, "vex", statements))
}

var (
	sbomTable = newTable("sboms", 500, documentColumns)
	vexTable  = newTable("vex", 500, documentColumns)
)

// PackageLists returns the list of ecosystems, and that of each one's packages.
func (r *Renderer) PackageLists() (files []File) {
	all, groups, most := r.open(urls.PackageList, "packages"), r.Ecosystems(), 0
	for _, packages := range groups {
		most = max(most, len(packages))
	}
	var rows []Share
	for _, packages := range groups {
		at, name := r.URLs.Ecosystem(packages[0]), packages[0].Ecosystem
		p := r.open(at, "ecosystem", name).below(r.listAt(urls.PackageList))
		files = append(files, p.list("", packageTable.section(p, "packages", packages))...)
		rows = append(rows, Share{all.link(at, name), len(packages), barOf(len(packages), most)})
	}
	ecosystems := all.section("ecosystems", "ecosystems", len(rows), all.partial("ecosystems", rows))
	return append(files, all.list("", ecosystems)...)
}

var packageTable = newTable("packages", pageRows, columns[*catalog.Package]{
	"package": func(c cell, p *catalog.Package) {
		c.Link(c.site.URLs.Package(p).Page, p.Name)
		if !strings.Contains(p.Name, "/") {
			c.detail(p.Namespace)
		}
	},
	"latest_version": func(c cell, p *catalog.Package) { c.Text(short(p.Versions[0].Label)) },
	"versions":       func(c cell, p *catalog.Package) { c.count("versions", len(p.Versions)) },
})

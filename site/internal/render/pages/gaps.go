package pages

import "sbomsite/site/internal/link/catalog"

// This file says where a release may hold more than its SBOMs list.

var gapTable = newTable("gaps", 50, columns[catalog.Gap]{
	"package": func(c cell, g catalog.Gap) {
		if g.Facts == nil {
			c.Text(g.Name)
		} else {
			c.artifact(g.Facts.Main())
		}
	},
	"why_not":  func(c cell, g catalog.Gap) { c.Text(c.site.word(g.Reason)) },
	"document": func(c cell, g catalog.Gap) { c.document(g.Document) },
})

// lacks writes that a product's latest release does not list a package.
func (c cell) lacks(f *catalog.Family) {
	if r := c.site.LatestWithGaps(f); r != nil {
		c.releaseLink(r, c.site.word("not_listed"))
	} else {
		c.Quiet(c.site.word("not_in_it"))
	}
}

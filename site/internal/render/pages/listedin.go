package pages

import (
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/markup"
)

// This file says which documents list a version.

// listing holds a version's entry in each of some documents, of consecutive releases, newest first.
type listing []catalog.Node

// foldFrom is how many documents of consecutive releases become one row.
const foldFrom = 4

func (p *page) listedIn(id string, v *catalog.Version) Section {
	nodes := slices.CompactFunc(slices.Clone(v.Nodes), func(a, b catalog.Node) bool {
		return p.DocumentOf(a) == p.DocumentOf(b)
	})
	slices.SortStableFunc(nodes, func(a, b catalog.Node) int { return p.placeOf(a) - p.placeOf(b) })
	var rows []listing
	for rest := nodes; len(rest) > 0; {
		n := 1
		for n < len(rest) && p.continues(rest[n-1], rest[n]) {
			n++
		}
		if n < foldFrom {
			n = 1
		}
		rows, rest = append(rows, rest[:n]), rest[n:]
	}
	section := listedInTable.section(p, id, rows)
	section.Count = markup.Text(markup.Number(len(nodes)))
	return section
}

// placeOf returns the number of the one release that an entry's document is about. Other documents come last.
func (r *Renderer) placeOf(n catalog.Node) int {
	if d := r.DocumentOf(n); len(d.Releases) == 1 {
		return int(d.Releases[0].Number)
	}
	return len(r.Releases)
}

// continues reports whether an entry is in the same release as another, or in the next older one.
func (r *Renderer) continues(newer, older catalog.Node) bool {
	a, b := r.placeOf(newer), r.placeOf(older)
	return b < len(r.Releases) && b-a <= 1 && r.Releases[a].Family == r.Releases[b].Family
}

func (c cell) namesOf(n catalog.Node) *documentNames {
	return &c.site.documents[c.site.DocumentOf(n).Number]
}

var listedInTable = newTable("listed_in", 60, columns[listing]{
	"sbom": func(c cell, l listing) {
		if len(l) > 1 {
			c.document(c.site.DocumentOf(l[len(l)-1]))
			c.Raw(" – ")
		}
		c.document(c.site.DocumentOf(l[0]))
		if len(l) > 1 {
			c.detail(c.site.count("sboms", len(l)))
		}
	},
	"format": func(c cell, l listing) {
		formats := make([]string, len(l))
		for i, n := range l {
			formats[i] = c.namesOf(n).format
		}
		c.Text(strings.Join(lists.Distinct(formats), ", "))
	},
	"created": func(c cell, l listing) {
		oldest, newest := c.namesOf(l[len(l)-1]).date, c.namesOf(l[0]).date
		if oldest != newest {
			c.Text(oldest).Raw(" – ")
		}
		c.Text(newest)
	},
	"completeness": func(c cell, l listing) {
		claim := c.site.Element(l[0]).Completeness
		if !slices.ContainsFunc(l, func(n catalog.Node) bool { return c.site.Element(n).Completeness != claim }) {
			c.completeness(claim)
		}
	},
})

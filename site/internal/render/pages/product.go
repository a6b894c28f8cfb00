package pages

import (
	"slices"
	"strconv"

	"sbomsite/site/internal/assess/support"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// ProductFacts is the form that compares two releases.
type ProductFacts struct {
	Action string
	// Releases holds the newest. The URL of each is its JSON's path from the site's root.
	Releases []Link
}

// maxChoices bounds the form. The compare page offers every release.
const maxChoices = 100

// milestone is a release, and the size of the largest in its family.
type milestone struct {
	*catalog.Release
	*input.Summary
	largest int
}

// Family returns the timeline of a product's releases.
func (r *Renderer) Family(family *catalog.Family) []File {
	p := r.open(urls.FamilyPage(family.Slug), "product", family.Name).below(r.listAt(urls.ProductList))
	largest := 0
	for _, release := range family.Releases {
		largest = max(largest, r.Summary(release).Shipped)
	}
	rows, form := make([]milestone, len(family.Releases)), ProductFacts{Action: p.head.Root + urls.Compare}
	for i, release := range family.Releases {
		rows[i] = milestone{release, r.Summary(release), largest}
		if i < maxChoices {
			form.Releases = append(form.Releases,
				Link{markup.Show(r.releaseLabel(release)), urls.ReleaseAPI(release.Slug)})
		}
	}
	slices.SortStableFunc(rows, func(a, b milestone) int {
		return int(min(r.Support.Of(a.Release).State, support.Ended)) - int(min(r.Support.Of(b.Release).State,
			support.Ended))
	})
	view := ListView{Page: p.head, Lead: markup.ShowUpTo(family.Qualifier, maxTitle)}
	view.Sections = []Section{releaseTable.section(p, "releases", rows), p.follow(family)}
	if len(rows) > 1 {
		view.facts = p.partial("product-facts", form)
	}
	return p.close("list", view)
}

var releaseTable = newTable("releases", pageRows, columns[milestone]{
	"release": func(c cell, m milestone) { c.Link(urls.ReleasePage(m.Release), c.site.releaseLabel(m.Release)) },
	"kind":    func(c cell, m milestone) { c.Text(c.site.word(m.Kind())) },
	"created": func(c cell, m milestone) { c.Text(day(m.Created)) },
	"sboms":   func(c cell, m milestone) { c.count("sboms", len(m.Documents)) },
	"support": func(c cell, m milestone) { c.period(m.Release) },
	"size": func(c cell, m milestone) {
		c.count("packages", m.Shipped)
		c.Raw(`<svg class="bar" aria-hidden="true"><rect height="100%" width="`)
		c.Text(strconv.Itoa(int(barOf(m.Shipped, m.largest)))).Raw(`%"/></svg>`)
	},
	"changes": func(c cell, m milestone) {
		if m.Previous != nil {
			c.Link(urls.ChangesPage(m.Release), c.site.labels.Changes(m.Changes))
			c.detail(c.site.word("since", c.site.releaseLabel(m.Previous)))
		}
	},
	"vulnerabilities": func(c cell, m milestone) {
		switch {
		case m.Open > 0:
			c.Tag(sbom.Affected, c.site.count("open", m.Open))
		case m.Stated > 0:
			c.Quiet(c.site.count("closed", m.Stated))
		default:
			c.Filler(c.site.word("no_statement"))
		}
	},
})

// CompareView is the page that compares any two releases in the browser.
type CompareView struct {
	Page
	// Groups holds an empty section for each kind of change, which the script fills.
	Groups []CompareGroup
}

// CompareGroup is a kind of change.
type CompareGroup struct {
	ID      string
	Title   markup.Text
	Columns []Heading
}

// Compare returns the compare page.
func (r *Renderer) Compare() []File {
	p := r.open(urls.Compare, "compare").below(r.listAt(urls.ProductList))
	view := CompareView{Page: p.head}
	for _, id := range append([]string{"added", "removed"}, diff.GroupIDs()...) {
		group := CompareGroup{ID: id, Title: markup.Show(r.labels.Tables[id].Title)}
		for _, name := range r.labels.Tables[id].Columns {
			group.Columns = append(group.Columns, Heading{name, markup.Show(r.labels.Columns[name])})
		}
		view.Groups = append(view.Groups, group)
	}
	return p.close("compare", view)
}

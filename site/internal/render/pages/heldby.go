package pages

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

// This file answers "which products have this package, and is their latest release clear?"

// holding is how one product holds a package.
type holding struct {
	family *catalog.Family
	// latest holds the package's items in the latest release: none if that does not have it.
	latest []catalog.Item
	spans  []span
}

// span is consecutive releases that hold one version in one way.
type span struct {
	// Item is that of the newest.
	catalog.Item
	oldest *catalog.Release
	// through holds the items that were folded, from the newest's, which is at start, to the oldest's.
	// Those of other architectures are among them.
	through []catalog.Item
	start   int
}

// fold returns the spans of some items, newest first. Alike says what else must agree.
func (r *Renderer) fold(items []catalog.Item, alike func(a, b catalog.Item) bool) (spans []span) {
	// open holds the spans that reach the release that the items have come to, or the one after it.
	var open []int
	for at, item := range items {
		release := item.Release()
		open = slices.DeleteFunc(open, func(i int) bool {
			return spans[i].oldest.Family != release.Family || r.Age(spans[i].oldest) < r.Age(release)-1
		})
		continued := slices.IndexFunc(open, func(i int) bool {
			s := spans[i]
			return s.Version == item.Version && s.Scope() == item.Scope() && s.Optional() == item.Optional() &&
				!s.oldest.Moving() && !release.Moving() &&
				r.Support.Of(s.Release()).State == r.Support.Of(release).State &&
				alike(s.Item, item)
		})
		if continued >= 0 {
			s := &spans[open[continued]]
			s.oldest, s.through = release, items[s.start:at+1]
		} else {
			open, spans = append(open, len(spans)), append(spans, span{Item: item, oldest: release, start: at})
		}
	}
	return spans
}

// holdings returns a row for each product: those whose latest release ships the package first.
func (r *Renderer) holdings(pkg *catalog.Package) (rows []*holding) {
	var items []catalog.Item
	for _, v := range pkg.Versions {
		items = v.AppendOffered(items)
	}
	slices.SortStableFunc(items, func(a, b catalog.Item) int { return int(a.Release().Number - b.Release().Number) })
	for own := range lists.Runs(items, func(it catalog.Item) *catalog.Family { return it.Release().Family }) {
		row := &holding{family: own[0].Release().Family, spans: r.fold(own, r.sameStatuses)}
		for _, item := range own {
			if r.IsLatest(item.Release()) {
				row.latest = append(row.latest, item)
			}
		}
		// A cell shows only the first few, and must not hide what is open.
		slices.SortStableFunc(row.latest, func(a, b catalog.Item) int { return r.urgency(a) - r.urgency(b) })
		if len(row.spans) > maxLines {
			slices.SortStableFunc(row.spans, func(a, b span) int { return r.urgency(a.Item) - r.urgency(b.Item) })
		}
		supportedFirst(r, row.spans, span.Release)
		rows = append(rows, row)
	}
	slices.SortStableFunc(rows, func(a, b *holding) int {
		return cmp.Or(r.lapsed(a)-r.lapsed(b), a.strength()-b.strength(), input.ProductsFirst(a.family, b.family))
	})
	return rows
}

// lapsed is 1 if no release that holds the package is still supported.
func (r *Renderer) lapsed(h *holding) int {
	return lists.Rank(r.Support.Of(h.spans[0].Release()).Over())
}

// urgency orders items: those with an open vulnerability first.
func (r *Renderer) urgency(item catalog.Item) int {
	open := func(s vex.Standing) bool { return !sbom.Safe(s.Status) }
	return lists.Rank(!slices.ContainsFunc(r.Standings(item.Version, item.Release()), open))
}

func sameArch(a, b catalog.Item) bool { return a.Release().Arch == b.Release().Arch }

// sameStatuses reports whether the same is stated of a version in two releases.
func (r *Renderer) sameStatuses(a, b catalog.Item) bool {
	same := func(x, y vex.Standing) bool {
		return x.Of == y.Of && x.Status == y.Status && slices.Equal(x.Arches, y.Arches)
	}
	return sameArch(a, b) &&
		slices.EqualFunc(r.Standings(a.Version, a.Release()), r.Standings(b.Version, b.Release()), same)
}

// strength is the strongest scope in the latest release, and more than any if that lacks the package.
func (h *holding) strength() int {
	strongest := catalog.Scopes
	for _, item := range h.latest {
		strongest = min(strongest, item.Scope())
	}
	return int(strongest)
}

// maxLines bounds the versions and the spans in a row.
const maxLines = 6

// eachLatest writes a line for each item in the latest release, so that the cells of a row line up.
func (c cell) eachLatest(h *holding, write func(cell, catalog.Item)) {
	if len(h.latest) == 1 {
		write(c, h.latest[0])
	} else {
		writeList(c, h.latest, maxLines, write)
	}
}

var heldByTable = newTable("held_by", 100, columns[*holding]{
	"product": func(c cell, h *holding) {
		c.Link(urls.FamilyPage(h.family.Slug), h.family.Name)
		c.detail(h.family.Qualifier)
	},
	"latest_release": func(c cell, h *holding) {
		latest := h.family.Latest()
		c.releaseLink(latest, c.site.releaseLabel(latest))
		c.unsupported(latest)
	},
	"version_in_it": func(c cell, h *holding) {
		if len(h.latest) == 0 {
			c.lacks(h.family)
		}
		c.eachLatest(h, func(c cell, item catalog.Item) {
			c.ownVersion(item)
			if r := item.Release(); r != h.family.Latest() {
				c.detail(c.site.word("in_release", c.site.releaseLabel(r)))
			}
		})
	},
	"scope": func(c cell, h *holding) {
		differs := func(it catalog.Item) bool {
			return it.Scope() != h.latest[0].Scope() || it.Optional() != h.latest[0].Optional()
		}
		if slices.ContainsFunc(h.latest, differs) {
			c.eachLatest(h, cell.itemScope)
		} else if len(h.latest) > 0 {
			c.itemScope(h.latest[0])
		}
	},
	"status": func(c cell, h *holding) {
		stated := func(item catalog.Item) bool { return len(c.site.Standings(item.Version, item.Release())) > 0 }
		if slices.ContainsFunc(h.latest, stated) {
			c.eachLatest(h, cell.itemStatus)
		} else if len(h.latest) > 0 {
			c.Filler(c.site.word("no_statement"))
		}
	},
	"all_releases": func(c cell, h *holding) {
		// A product's only release has been said in full.
		if len(h.family.Releases) == 1 {
			return
		}
		writeList(c, h.spans, maxLines, func(c cell, s span) {
			c.spanReleases(s)
			c.unsupported(s.Release())
			c.Raw(": ")
			c.ownVersion(s.Item)
			if s.Scope() != catalog.Shipped {
				c.Space()
				c.scope(s.Scope())
			}
			if standings := c.site.Standings(s.Version, s.Release()); !c.site.IsLatest(s.Release()) &&
				len(standings) > 0 {
				c.Space()
				c.tally(standings)
			}
		})
	},
})

// ownVersion links to a version from its package's own page.
func (c cell) ownVersion(item catalog.Item) {
	c.Raw(`<a href="#`).Text(urls.Anchor(item.Version.Version)).Raw(`">`).Text(c.site.versionName(item.Version.Label)).
		Raw("</a>")
	if digest := digestOf(item.Version); digest != "" {
		c.detail(join(item.Arch, digest))
	}
}

// spanReleases writes a span as "1.0 – 1.4".
func (c cell) spanReleases(s span) {
	if s.oldest != s.Release() {
		c.Text(c.site.releaseLabel(s.oldest)).Raw(" – ")
	}
	c.Text(c.site.releaseLabel(s.Release()))
}

// maxNamed is how many open vulnerabilities of a version are named, and not only counted.
const maxNamed = 2

// itemStatus writes what is stated of a version in a release.
func (c cell) itemStatus(item catalog.Item) {
	standings := c.site.Standings(item.Version, item.Release())
	if len(standings) == 0 {
		c.Filler(c.site.word("no_statement"))
	}
	c.tally(standings)
	mayHide := func(s vex.Standing) bool {
		return s.Uncovered != nil && s.Uncovered.Hidden && s.Uncovered.Name == item.Version.Package.Name
	}
	c.flag(slices.ContainsFunc(standings, mayHide), "warn", "other_copy")
	var open []*vex.Vulnerability
	for _, s := range standings {
		if !sbom.Safe(s.Status) {
			open = append(open, s.Of)
		}
	}
	open = lists.Distinct(open)
	if len(open) <= maxNamed {
		for _, v := range open {
			c.vulnerability(v)
			c.Space()
		}
	}
}

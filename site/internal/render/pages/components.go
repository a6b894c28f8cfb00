package pages

import (
	"slices"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
)

// component is one version in a release's tables.
type component struct {
	// Item is the one of items with the shortest path.
	catalog.Item
	// items holds the version's items at its strongest scope.
	items     []catalog.Item
	standings []vex.Standing
}

// componentsByScope returns a release's components, in the order of packages.
func componentsByScope(release *input.Release) (scopes [catalog.Scopes][]*component) {
	standings := map[*catalog.Version][]vex.Standing{}
	for _, s := range release.Standings {
		standings[s.Version()] = append(standings[s.Version()], s)
	}
	all := make([]component, 0, len(release.Components))
	for items := range lists.Runs(release.Components, func(it catalog.Item) *catalog.Version { return it.Version }) {
		nearest := slices.MinFunc(items, catalog.Item.Nearer)
		weaker := func(it catalog.Item) bool { return it.Scope() != nearest.Scope() }
		if slices.ContainsFunc(items, weaker) {
			items = slices.DeleteFunc(slices.Clone(items), weaker)
		}
		all = append(all, component{nearest, items, standings[nearest.Version]})
		scopes[nearest.Scope()] = append(scopes[nearest.Scope()], &all[len(all)-1])
	}
	return scopes
}

// directFirst puts what the release names itself before what those bring along.
func directFirst(rows []*component) []*component {
	var direct, others []*component
	for _, row := range rows {
		if row.Parent() == nil {
			direct = append(direct, row)
		} else {
			others = append(others, row)
		}
	}
	return append(direct, others...)
}

var componentTables = [catalog.Scopes]*table[*component]{
	catalog.Shipped:  newTable("shipped", 500, componentColumns),
	catalog.External: newTable("external", 500, componentColumns),
	catalog.Upstream: newTable("upstream", 500, componentColumns),
	catalog.Build:    newTable("build", 500, componentColumns),
}

var componentColumns = columns[*component]{
	"package": func(c cell, row *component) {
		c.pkg(row.Version)
		if len(row.standings) > 0 {
			c.Space()
			writeTally(c, row.standings, standingStatus)
		}
		if slices.ContainsFunc(row.standings, func(s vex.Standing) bool { return len(s.Arches) > 0 }) {
			c.detail(c.site.word("by_architecture"))
		}
	},
	"version": func(c cell, row *component) {
		c.Text(short(row.Version.Label))
		c.detail(arches(row.items, func(it catalog.Item) string { return it.Arch }))
	},
	"ecosystem": func(c cell, row *component) { c.Text(row.Version.Package.Ecosystem) },
	"license":   func(c cell, row *component) { c.license(row.Node()) },
	"through": func(c cell, row *component) {
		if parent := row.Parent(); parent != nil {
			c.pkg(parent.Main().Version)
		}
		c.flag(row.Optional(), "", "optional")
		c.flag(row.Mismatch(), "warn", "checksum_mismatch")
	},
	"supplier": func(c cell, row *component) { c.field(markup.Clip(row.Facts().Supplier, 80)) },
	"purl": func(c cell, row *component) {
		if names := row.Facts().Names; len(names) > 0 && names[0].Text != "" {
			c.Code(names[0].Text)
		}
	},
}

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
	// direct is set when the release itself is stated to depend on it.
	direct bool
	// children is its place in the tree, and below the number of shipped components under it.
	children []*component
	below    int
	placed   bool
}

// componentsOf returns a release's components, in the order of packages.
func (r *Renderer) componentsOf(release *input.Release) []*component {
	direct := map[*catalog.Version]bool{}
	for _, root := range release.Roots {
		// An image "depends on" all that it holds.
		if f := r.Facts(root); f != nil && f.Image() {
			continue
		}
		for f := range r.DependsOn(root) {
			direct[f.Main().Version] = true
		}
	}
	all := make([]component, 0, len(release.Components))
	for items := range lists.Runs(release.Components, func(it catalog.Item) *catalog.Version { return it.Version }) {
		nearest := slices.MinFunc(items, catalog.Item.Nearer)
		weaker := func(it catalog.Item) bool { return it.Scope() != nearest.Scope() }
		if slices.ContainsFunc(items, weaker) {
			items = slices.DeleteFunc(slices.Clone(items), weaker)
		}
		row := component{Item: nearest, items: items, direct: direct[nearest.Version]}
		if len(release.Standings) > 0 {
			row.standings = r.Standings(nearest.Version, release.Release)
		}
		all = append(all, row)
	}
	return pointers(all)
}

// byScope sorts components into their tables. What the release names itself comes before what
// those bring along.
func byScope(components []*component) (scopes [catalog.Scopes][]*component) {
	var later [2][]*component
	for _, row := range components {
		switch {
		case row.direct:
			scopes[row.Scope()] = append(scopes[row.Scope()], row)
		case row.Parent() == nil:
			later[0] = append(later[0], row)
		default:
			later[1] = append(later[1], row)
		}
	}
	for _, row := range slices.Concat(later[:]...) {
		scopes[row.Scope()] = append(scopes[row.Scope()], row)
	}
	return scopes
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
		c.flag(row.direct, "direct", "direct")
		if len(row.standings) > 0 {
			c.Space()
			c.tally(row.standings)
		}
	},
	"version": func(c cell, row *component) {
		c.version(row.Version, arches(row.items, func(it catalog.Item) string { return it.Arch }))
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

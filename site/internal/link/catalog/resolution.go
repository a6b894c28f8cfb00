package catalog

import (
	"encoding/binary"
	"slices"
	"sync"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// A library's SBOM says what its dependencies were when the library was built. An
// application's package manager has chosen them anew, so across a link:
//
//   - If the application's SBOM has an entry for the library's dependencies, the library's
//     own SBOM adds only what the library contains. See settled.
//   - If it has none, the library's dependencies count, except those that the application
//     ships at another version. See overrules.
//
// An image holds what it "depends on", whatever its user has resolved.

// resolution is what a document says on the versions of dependencies.
type resolution struct {
	// sealed is set for an image or an operating system.
	sealed bool
	// dependencies and shipped are sorted by number.
	dependencies, shipped []*Version

	// below holds the dependencies of this document and of all that it links to.
	below     []*Version
	belowOnce sync.Once
}

// noteResolution notes the document's dependencies, and flags the libraries whose
// dependencies it has settled.
func (g *graph) noteResolution() {
	d := g.d
	if d.VEX {
		return
	}
	for _, root := range d.Roots {
		if f := g.facts(root); f != nil && (f.Image() || f.Purpose == "operating-system") {
			d.resolution.sealed = true
			return
		}
	}
	var dependencies []*Version
	for _, e := range d.edges {
		// Only a package that has another version can be overruled.
		if f := g.facts(e.to); e.class == depends && f != nil && len(f.Main().Version.Package.Versions) > 1 {
			dependencies = append(dependencies, f.Main().Version)
		}
	}
	d.resolution.dependencies = sortedVersions(dependencies)
	ecosystem := g.ecosystem()
	for e, p := range d.Packages() {
		// An entry that is declared incomplete settles nothing.
		whole := p.Resolved && p.Completeness != sbom.Partial && p.Completeness != sbom.Unknown
		if f := g.facts(int32(e)); whole && f != nil && ecosystem != "" && isLibrary(f, ecosystem) {
			g.c.nodes[d.Node(int32(e))].flags |= isResolved
		}
	}
}

// ecosystem returns the purl type whose package manager built the document's subject, or
// "". For an application without a purl it is the type that all its packages have.
func (g *graph) ecosystem() (kind string) {
	root := g.facts(g.d.Roots[0])
	switch {
	case root == nil || len(root.Names) == 0 && len(root.CPEs) > 0:
		return ""
	case len(root.Names) > 0:
		kind = root.Names[0].Type
	default:
		for e := range g.d.Self() {
			names := g.facts(e).Names
			if len(names) > 0 && kind != "" && kind != names[0].Type {
				return ""
			} else if len(names) > 0 {
				kind = names[0].Type
			}
		}
	}
	if !purl.Resolves(kind) {
		return ""
	}
	return kind
}

// isLibrary reports whether a package is a library of an ecosystem. A program or a web
// archive brings its dependencies along.
func isLibrary(f *Facts, ecosystem string) bool {
	if len(f.Names) == 0 || f.Names[0].Type != ecosystem || f.Purpose == "application" {
		return false
	}
	return slices.Contains([]string{"", "jar", "pom", "bundle", "aar", "module", "test-jar"}, f.Names[0].Get("type"))
}

// settled reports whether an edge from a resolved library leads to something that the
// application's package manager has decided on: a package of the same ecosystem, unless
// the library is stated to contain it.
func (c *Catalog) settled(library *Facts, e edge, to Node) bool {
	f := c.Facts(to)
	if library == nil || f == nil || f.Main().Version.Package.Ecosystem != library.Main().Version.Package.Ecosystem {
		return false
	}
	unplaced := e.label == labelListed || e.label == labelRequired
	return unplaced || e.class == depends || e.class == build || e.class == needs
}

// noteShipped notes the versions with which a document can overrule those that it links to.
func (c *Catalog) noteShipped(d *Document) {
	if len(d.Links) == 0 {
		return
	}
	var shipped []*Version
	for e := range d.Self() {
		if v := c.Facts(d.Node(e)).Main().Version; c.is(d.Node(e), isShipped) && purl.Exact(v.Version) {
			shipped = append(shipped, v)
		}
	}
	d.resolution.shipped = sortedVersions(shipped)
}

// overrules reports whether d ships v's package, but not at v.
func (d *Document) overrules(v *Version) bool {
	shipped := d.resolution.shipped
	at, found := slices.BinarySearchFunc(shipped, v, func(a, b *Version) int { return int(a.Number - b.Number) })
	next := at < len(shipped) && shipped[at].Package == v.Package
	previous := at > 0 && shipped[at-1].Package == v.Package
	return !found && (next || previous)
}

// dependenciesBelow returns all that a document which links to d could overrule.
func (d *Document) dependenciesBelow() []*Version {
	d.resolution.belowOnce.Do(func() {
		var all []*Version
		seen := map[*Document]bool{d: true}
		for queue := []*Document{d}; len(queue) > 0; queue = queue[1:] {
			if queue[0].resolution.sealed {
				continue
			}
			all = append(all, queue[0].resolution.dependencies...)
			for _, link := range queue[0].Links {
				if link.ToNode >= 0 && !seen[link.Target] {
					seen[link.Target], queue = true, append(queue, link.Target)
				}
			}
		}
		d.resolution.below = slices.Clone(sortedVersions(all))
	})
	return d.resolution.below
}

// view is a document as the applications that lead to it see it. A nil view has nothing
// overruled.
type view struct {
	blocked map[*Version]bool
	// seen holds the visits that were made in this view.
	seen map[Node]states
}

func (v *view) blocks(version *Version) bool { return v != nil && v.blocked[version] }

// maxViews bounds how many ways one walk sees one document. Past it nothing is
// overruled, so too much counts as shipped, and the walk says so.
const maxViews = 64

// enter returns the view for crossing from one document into another.
func (w *walker) enter(outer *view, linker, target *Document) *view {
	if linker == nil || target == nil || outer == nil && len(linker.resolution.shipped) == 0 {
		return nil
	}
	var (
		blocked map[*Version]bool
		numbers []byte
	)
	for _, v := range target.dependenciesBelow() {
		if outer.blocks(v) || linker.overrules(v) {
			if blocked == nil {
				blocked = map[*Version]bool{}
			}
			blocked[v], numbers = true, binary.AppendUvarint(numbers, uint64(v.Number))
		}
	}
	if blocked == nil {
		return nil
	}
	if w.views[target] == nil {
		w.views[target] = map[string]*view{}
	}
	views, key := w.views[target], string(numbers)
	if views[key] == nil && len(views) == maxViews {
		w.overcounted = target
		return nil
	}
	if views[key] == nil {
		views[key] = &view{blocked, map[Node]states{}}
	}
	return views[key]
}

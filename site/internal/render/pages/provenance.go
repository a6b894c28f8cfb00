package pages

import (
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
)

// role is a column of the provenance picture.
type role uint8

const (
	upstream role = iota
	midstream
	source
	binary
	image
	product
	roles
)

var roleNames = [roles]string{"upstream", "midstream", "source", "binary", "image", "product"}

func roleOf(a *catalog.Artifact) role {
	switch {
	case a.Image:
		return image
	case a.Source:
		return source
	case len(a.Derived) == 0:
		return binary
	case len(a.From) > 0:
		return midstream
	}
	return upstream
}

// roleName says in a word what an artifact is.
func (r *Renderer) roleName(a *catalog.Artifact) string {
	if roleOf(a) == binary && a.Arch == "" {
		return r.word("package")
	}
	return r.word(roleNames[roleOf(a)])
}

// perColumn is how many boxes a column has. When there are more things, the last
// box counts the rest.
const perColumn = 4

// provenance is the graph that a picture shows.
type provenance struct {
	columns [roles]stack
	edges   [roles * perColumn][roles * perColumn]bool
	// current is the box of the page's own subject, and more the anchor of the
	// tables that list what a column's last box counts.
	current spot
	more    [roles]string
	// branches holds, by parent and role, the box from which such an item hangs.
	branches map[*catalog.Facts][roles]spot
}

// newProvenance starts a picture. More is the anchor of the table that lists what does not fit.
func newProvenance(more string) *provenance {
	g := &provenance{}
	for r := range roles {
		g.more[r] = more
	}
	return g
}

// stack is the things of one role.
type stack struct {
	// shown holds the first few things, and others the numbers of the rest.
	shown  []thing
	others []int32
	// arches holds the architecture of each shown image, if all its artifacts here have the same.
	arches [perColumn]string
}

// thing is a release or a version.
type thing struct {
	release *catalog.Release
	version *catalog.Version
}

// spot is a box: its column times perColumn, plus its row.
type spot uint8

func (s spot) role() role { return role(s / perColumn) }

func (g *provenance) place(r role, t thing, arch string) spot {
	c := &g.columns[r]
	row := slices.Index(c.shown, t)
	switch {
	case row >= 0 && c.arches[row] != arch:
		c.arches[row] = ""
	case row >= 0:
	case len(c.shown) < perColumn:
		row, c.shown = len(c.shown), append(c.shown, t)
		c.arches[row] = arch
	default:
		row, c.others = perColumn-1, append(c.others, t.number())
	}
	return spot(r)*perColumn + spot(row)
}

func (t thing) number() int32 {
	if t.release != nil {
		return t.release.Number
	}
	return t.version.Number
}

func (g *provenance) artifact(a *catalog.Artifact) spot {
	return g.place(roleOf(a), thing{version: a.Version}, a.Arch)
}

// release places an image or a source package in its own column.
func (g *provenance) release(c *catalog.Catalog, r *catalog.Release) spot {
	if f := c.Facts(r.Roots[0]); f != nil && !r.Product && (f.Main().Source || f.Main().Image) {
		return g.artifact(f.Main())
	}
	return g.place(product, thing{release: r}, "")
}

func (g *provenance) join(a, b spot) {
	if a.role() != b.role() || a.role() == image && a != b {
		g.edges[min(a, b)][max(a, b)] = true
	}
}

// follow draws the path from a release's box to an item, and returns the box that
// the item hangs from. Of a chain of dependencies it draws only the last.
func (g *provenance) follow(from spot, item catalog.Item) (before spot) {
	var buffer [8]catalog.PathStep
	steps, _ := item.Path(buffer[:])
	for i, step := range steps {
		if i+1 < len(steps) && !step.Image && roleOf(steps[i+1].Artifact) == roleOf(step.Artifact) {
			continue
		}
		before, from = from, g.artifact(step.Artifact)
		g.join(before, from)
	}
	return before
}

// branch is follow for the many items of one release, which share few parents.
func (g *provenance) branch(item catalog.Item) {
	if item.Image && item.Scope() == catalog.Upstream {
		// In the column of images, a parent image would look shipped.
		if parent := item.Parent(); parent == nil {
			g.join(g.current, g.place(upstream, thing{version: item.Version}, item.Arch))
		} else if parent.Main().Image {
			g.join(g.artifact(parent.Main()), g.place(upstream, thing{version: item.Version}, item.Arch))
		}
		return
	}
	if g.branches == nil {
		g.branches = map[*catalog.Facts][roles]spot{}
	}
	parent, own := item.Parent(), roleOf(item.Artifact)
	// The boxes are kept plus one, so that zero means none yet.
	if known := g.branches[parent]; known[own] == 0 {
		known[own] = g.follow(g.current, item) + 1
		g.branches[parent] = known
	} else {
		g.join(known[own]-1, g.artifact(item.Artifact))
	}
}

// width returns the number of columns.
func (g *provenance) width() (n int) {
	for _, c := range g.columns {
		n += lists.Rank(len(c.shown) > 0)
	}
	return n
}

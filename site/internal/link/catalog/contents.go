package catalog

import (
	"cmp"
	"iter"
	"slices"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// Contents is everything that a release reaches.
type Contents struct {
	c *Catalog
	// release is nil for a walk from other roots.
	release *Release
	steps   []step
	// items holds the best step to each artifact, in the order of packages.
	items []item
	// Overcounted is a library's document that so many applications resolve differently
	// that all its dependencies count as shipped, or nil.
	Overcounted *Document
	// Gaps holds the parts in which there may be more.
	Gaps []Gap
}

type item struct{ artifact, step int32 }

// Len returns the number of items.
func (c *Contents) Len() int { return len(c.items) }

// Item returns an item. Those of one version, and of one package, are adjacent.
func (c *Contents) Item(i int) Item {
	it := c.items[i]
	s := &c.steps[it.step]
	return Item{c.c.artifacts[it.artifact], c, c.c.Facts(s.node), it.step, s.state, s.flags}
}

// Find returns the item of an artifact, if the release holds it.
func (c *Contents) Find(a *Artifact) (Item, bool) {
	at, found := slices.BinarySearchFunc(c.items, a.id, func(it item, id int32) int { return int(it.artifact - id) })
	if !found {
		return Item{}, false
	}
	return c.Item(at), true
}

// Components returns the items without the release itself, and without the
// second names of artifacts that have several.
func (c *Contents) Components() []Item {
	items := make([]Item, 0, len(c.items))
	for i := range c.items {
		if it := c.Item(i); !it.Root() && c.c.nodes[it.Node()].artifact == c.items[i].artifact {
			items = append(items, it)
		}
	}
	return items
}

// Entries yields the entry through which an item was reached, and those of the
// same artifact in the documents that it links to. Those often know more.
func (c *Contents) Entries(it Item) iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for at := it.step; int(at) < len(c.steps) &&
			(at == it.step || c.steps[at].flags&same != 0 && c.steps[at].parent >= it.step); at++ {
			if n := c.steps[at].node; c.c.Facts(n) != nil && !yield(n) {
				return
			}
		}
	}
}

// Contents returns what a release holds. That of an offered release is kept, and
// any other is walked anew.
func (c *Catalog) Contents(r *Release) *Contents {
	if r.contents != nil {
		return r.contents
	}
	contents := c.Walk(r.Roots)
	contents.release = r
	return contents
}

// Walk returns what some nodes hold.
func (c *Catalog) Walk(roots []Node) *Contents {
	w := c.walker()
	defer c.walkers.Put(w)
	return w.contents(roots)
}

// WalkAround is Walk on the paths that pass through none of some nodes.
func (c *Catalog) WalkAround(roots []Node, avoid func(Node) bool) *Contents {
	w := c.walker()
	w.avoid = avoid
	contents := w.contents(roots)
	w.avoid = nil
	c.walkers.Put(w)
	return contents
}

// Of yields the items of a package, in any version.
func (c *Contents) Of(p *Package) iter.Seq[Item] {
	return func(yield func(Item) bool) {
		first := p.Versions[0].Artifacts[0].id
		at, _ := slices.BinarySearchFunc(c.items, first, func(it item, id int32) int { return int(it.artifact - id) })
		for _, it := range c.items[at:] {
			a := c.c.artifacts[it.artifact]
			if own, _ := c.Find(a); a.Version.Package != p || !yield(own) {
				return
			}
		}
	}
}

// Artifacts yields the artifact of each item.
func (c *Contents) Artifacts() iter.Seq[*Artifact] {
	return func(yield func(*Artifact) bool) {
		for _, it := range c.items {
			if !yield(c.c.artifacts[it.artifact]) {
				return
			}
		}
	}
}

func (w *walker) contents(roots []Node) *Contents {
	c := w.c
	contents := &Contents{c: c, steps: w.walk(roots)}
	contents.Overcounted, contents.Gaps = w.overcounted, c.gapsOn(contents.steps)
	ids := make([]int32, 0, len(contents.steps))
	offer := func(artifact, step int32) {
		if best := w.best[artifact]; best == 0 {
			ids, w.best[artifact] = append(ids, artifact), step+1
		} else if contents.compare(step, best-1) < 0 {
			w.best[artifact] = step + 1
		}
	}
	for i, s := range contents.steps {
		if n := c.nodes[s.node]; n.flags&hasAliases != 0 {
			for _, a := range n.facts.Artifacts {
				offer(a.id, int32(i))
			}
		} else if n.facts != nil {
			offer(n.artifact, int32(i))
		}
	}
	slices.Sort(ids)
	contents.items = make([]item, len(ids))
	for i, id := range ids {
		contents.items[i], w.best[id] = item{id, w.best[id] - 1}, 0
	}
	return contents
}

// compare orders two ways to one artifact: by scope, then one that a document
// lists before an implied one, then a required one, then a clean one, then the shorter.
func (c *Contents) compare(i, j int32) int {
	a, b := c.steps[i], c.steps[j]
	return cmp.Or(int(a.state.scope())-int(b.state.scope()),
		lists.Rank(c.c.nodes[a.node].doc < 0)-lists.Rank(c.c.nodes[b.node].doc < 0),
		int(a.flags&optional)-int(b.flags&optional), int(a.flags&mismatched)-int(b.flags&mismatched), int(i-j))
}

// prepareWalks copies to the nodes what every walk asks of their facts.
func (c *Catalog) prepareWalks() {
	for _, f := range c.AllFacts {
		origins := slices.ContainsFunc(f.Names, func(name *Name) bool { return name.origins != nil })
		f.flags = uint16(lists.Rank(len(f.targets) > 0)*hasTargets | lists.Rank(origins)*hasOrigins |
			lists.Rank(len(f.Artifacts) > 1)*hasAliases | lists.Rank(f.Mark == sbom.Optional)*isOptional)
	}
	for i, n := range c.nodes {
		if n.facts != nil {
			c.nodes[i].artifact, c.nodes[i].flags = n.facts.main.id, n.flags|n.facts.flags
		}
	}
}

// ListedContents returns what all the listed releases hold together.
func (c *Catalog) ListedContents() *Contents {
	var roots []Node
	for _, r := range c.Releases {
		if r.Listed {
			roots = append(roots, r.Roots...)
		}
	}
	return c.Walk(roots)
}

// Owners returns the package that each of a document's Files belongs to: the one that
// holds it, or else what the document describes. It is nil if there is neither.
func (c *Catalog) Owners(d *Document) map[int32]*Facts {
	parents, owners := map[int32]int32{}, map[int32]*Facts{}
	for _, e := range d.Edges {
		if e.To > d.Self() && e.Kind.Includes() && e.From < d.Self() {
			parents[e.To] = e.From
		}
	}
	for e := range d.Files() {
		parent, held := parents[e]
		if !held && len(d.Roots) > 0 {
			parent = d.Roots[0]
		}
		owners[e] = c.Facts(d.Node(parent))
	}
	return owners
}

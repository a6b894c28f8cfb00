package catalog

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// Contents is everything that a release reaches.
type Contents struct {
	c     *Catalog
	steps []step
	// items holds the best step to each artifact, in the order of packages.
	items []item
	// Sum stands for the whole walk: every entry met, and the way to it.
	Sum digest.Sum
	// Overcounted is a library's document that so many applications resolve differently
	// that all its dependencies count as shipped, or nil.
	Overcounted *Document
}

type item struct{ artifact, step int32 }

// Item is an artifact in a release, reached at its strongest scope by one
// shortest path.
type Item struct {
	*Artifact
	contents *Contents
	facts    *Facts
	step     int32
	state    state
	flags    uint8
}

// Use is a listed release that holds a version.
type Use struct {
	Release *Release
	item    int32
}

// Item returns how the release holds the version.
func (u Use) Item() Item { return u.Release.contents.Item(int(u.item)) }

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
func (c *Contents) Components() []Item { return c.AppendComponents(make([]Item, 0, len(c.items))) }

// AppendComponents appends the Components to items.
func (c *Contents) AppendComponents(items []Item) []Item {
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
		for at := it.step; int(at) < len(c.steps) && (at == it.step || c.steps[at].flags&same != 0 && c.steps[at].parent >= it.step); at++ {
			if n := c.steps[at].node; c.c.Facts(n) != nil && !yield(n) {
				return
			}
		}
	}
}

// Node returns the entry through which the item was reached.
func (it Item) Node() Node { return it.contents.steps[it.step].node }

// Facts returns what that entry says.
func (it Item) Facts() *Facts { return it.facts }

// Scope returns how the release holds the item.
func (it Item) Scope() Scope { return it.state.scope() }

// Optional reports whether the item may ship, and need not.
func (it Item) Optional() bool { return it.flags&optional != 0 && it.state == shipped }

// Mismatch reports whether the path has a link whose checksums disagree.
func (it Item) Mismatch() bool { return it.flags&mismatched != 0 }

// Root reports whether the item is the release itself.
func (it Item) Root() bool { return it.flags&atRoot != 0 }

// Parent returns the package before the item on its path, or nil if the release
// itself names the item. Items with one parent share the rest of their path.
func (it Item) Parent() *Facts {
	c, steps := it.contents.c, it.contents.steps
	at := it.step
	for steps[at].flags&same != 0 {
		at = steps[at].parent
	}
	for at = steps[at].parent; at >= 0 && steps[at].flags&atRoot == 0; at = steps[at].parent {
		if f := c.Facts(steps[at].node); f != nil {
			return f
		}
	}
	return nil
}

// Nearer orders two items of one release: the better way first.
func (it Item) Nearer(other Item) int { return it.contents.compare(it.step, other.step) }

// Holders returns the uses of a release by the listed releases other than itself.
func (c *Catalog) Holders(r *Release) []Use {
	root := c.Facts(r.Roots[0])
	if root == nil || root.Main().Version.Version == "" {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(root.Main().Version.Uses), func(u Use) bool {
		_, held := u.Release.contents.Find(root.Main())
		return !held || u.Item().Root()
	})
}

// PathStep is one package on the way from a release to an item.
type PathStep struct {
	*Artifact
	// Relation is the document's own name for the edge that leads here.
	Relation string
	// Mismatch is set on the step at which checksums first disagree.
	Mismatch bool
}

// maxPath bounds a path as shown. Without it a chain of n dependencies would
// fill n pages with n steps each.
const maxPath = 24

// Path appends to buffer the packages between the release and the item, which
// is the last. Files and hops between documents are passed over. Of a path that
// is too long it gives the end, and cut is set.
func (it Item) Path(buffer []PathStep) (path []PathStep, cut bool) {
	c, steps := it.contents.c, it.contents.steps
	path = buffer[:0]
	// open is set while the last package found still lacks its incoming edge.
	open := false
	for at := it.step; steps[at].flags&atRoot == 0; at = steps[at].parent {
		s := steps[at]
		if f := c.Facts(s.node); f != nil && !open {
			if cut = len(path) == maxPath; cut {
				break
			}
			path, open = append(path, PathStep{Artifact: f.Main()}), true
		}
		last := &path[len(path)-1]
		last.Mismatch = last.Mismatch || s.flags&mismatched != 0 && steps[s.parent].flags&mismatched == 0
		if open && s.flags&same == 0 {
			last.Relation, open = c.labels[s.label], false
		}
	}
	if len(path) > 0 {
		path[0].Artifact = it.Artifact
	}
	slices.Reverse(path)
	return path, cut
}

// Contents returns what a release holds. That of a listed release is kept, and
// any other is walked anew.
func (c *Catalog) Contents(r *Release) *Contents {
	if r.contents != nil {
		return r.contents
	}
	return c.Walk(r.Roots)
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
	contents.Overcounted = w.overcounted
	ids := make([]int32, 0, len(contents.steps))
	offer := func(artifact, step int32) {
		if best := w.best[artifact]; best == 0 {
			ids, w.best[artifact] = append(ids, artifact), step+1
		} else if contents.compare(step, best-1) < 0 {
			w.best[artifact] = step + 1
		}
	}
	for i, s := range contents.steps {
		contents.Sum = contents.Sum.Mix(c.sum(s))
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
		contents.Sum = contents.Sum.Mix(c.artifactSums[id])
	}
	return contents
}

// sum stands for a step and its entry, whatever else is in the catalog.
func (c *Catalog) sum(s step) digest.Sum {
	return c.labelSums[s.label].Mix(digest.Sum(s.parent)<<16 | digest.Sum(s.state)<<8 | digest.Sum(s.flags)).Mix(c.NodeSum(s.node))
}

// NodeSum stands for all that a node's document says of it.
func (c *Catalog) NodeSum(n Node) digest.Sum {
	if d := c.DocumentOf(n); d != nil {
		return d.Sum.Mix(digest.Sum(n - d.base))
	}
	return c.Facts(n).Main().Sum
}

// compare orders two ways to one artifact: by scope, then one that a document
// lists before an implied one, then a required one, then a clean one, then the shorter.
func (c *Contents) compare(i, j int32) int {
	a, b := c.steps[i], c.steps[j]
	return cmp.Or(int(a.state.scope())-int(b.state.scope()), rank(c.c.nodes[a.node].doc < 0)-rank(c.c.nodes[b.node].doc < 0),
		int(a.flags&optional)-int(b.flags&optional), int(a.flags&mismatched)-int(b.flags&mismatched), int(i-j))
}

// prepareWalks copies to the nodes what every walk asks of their facts.
func (c *Catalog) prepareWalks() {
	for _, a := range c.artifacts {
		c.artifactSums = append(c.artifactSums, a.Sum)
	}
	for _, f := range c.AllFacts {
		origins := slices.ContainsFunc(f.Names, func(name *Name) bool { return name.origins != nil })
		f.flags = uint16(rank(len(f.targets) > 0)*hasTargets | rank(origins)*hasOrigins |
			rank(len(f.Artifacts) > 1)*hasAliases | rank(f.Use == sbom.Optional)*isOptional)
	}
	for i, n := range c.nodes {
		if n.facts != nil {
			c.nodes[i].artifact, c.nodes[i].flags = n.facts.main.id, n.flags|n.facts.flags
		}
	}
}

// findUses walks down from each listed release, and tells the versions.
func (c *Catalog) findUses() {
	c.prepareWalks()
	listed := slices.DeleteFunc(slices.Clone(c.Releases), func(r *Release) bool { return !r.Listed })
	parallel.All(listed, func(r *Release) { r.contents = c.Walk(r.Roots) })
	// Products come before standalone components in every list of uses.
	slices.SortStableFunc(listed, func(a, b *Release) int { return rank(b.Product) - rank(a.Product) })
	for _, r := range listed {
		r.reportOvercount()
		for i, it := range r.contents.items {
			v := c.artifacts[it.artifact].Version
			if last := len(v.Uses) - 1; last < 0 || v.Uses[last].Release != r {
				v.Uses = append(v.Uses, Use{r, int32(i)})
			} else if r.contents.compare(it.step, r.contents.items[v.Uses[last].item].step) < 0 {
				v.Uses[last].item = int32(i)
			}
		}
	}
}

func (r *Release) reportOvercount() {
	if library := r.contents.Overcounted; library != nil {
		message := fmt.Sprintf("more than %d applications in %.80q resolve the dependencies of %.80q differently, "+
			"so all of those count as shipped", maxViews, r.Title(), library.Title())
		r.Documents[0].Problems = append(r.Documents[0].Problems, sbom.Problem{Code: "overcounted", Message: message})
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
		if !held && len(d.roots) > 0 {
			parent = d.roots[0]
		}
		owners[e] = c.Facts(d.Node(parent))
	}
	return owners
}

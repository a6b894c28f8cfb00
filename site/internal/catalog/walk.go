package catalog

import (
	"slices"

	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/sbom"
)

// Scope is how a release holds a package. A lower scope is a stronger one.
type Scope uint8

// The scopes.
const (
	Shipped Scope = iota
	Upstream
	Build
)

func (s Scope) String() string { return [...]string{"shipped", "upstream", "build"}[s] }

// state is a scope, with what the path so far allows next.
type state uint8

const (
	shipped state = iota
	// inArchive is upstream, but what it includes is shipped.
	inArchive
	upstream
	building
	// buildOrigin is building after a heritage edge, so nothing is generated.
	buildOrigin
	// The bare states are for another document's mention of an artifact: its
	// heritage and links count, but not what that document says it holds.
	bareUpstream
	bareBuild
	nowhere
)

// moves says where an edge of each class leads from each state.
var moves = [nowhere][build + 1]state{
	//             includes, depends, generates, heritage, archive, build
	shipped:      {shipped, shipped, shipped, upstream, inArchive, building},
	inArchive:    {shipped, shipped, nowhere, upstream, upstream, buildOrigin},
	upstream:     {upstream, upstream, nowhere, upstream, upstream, buildOrigin},
	building:     {building, building, building, buildOrigin, buildOrigin, building},
	buildOrigin:  {buildOrigin, buildOrigin, nowhere, buildOrigin, buildOrigin, buildOrigin},
	bareUpstream: {nowhere, nowhere, nowhere, bareUpstream, bareUpstream, nowhere},
	bareBuild:    {nowhere, nowhere, nowhere, bareBuild, bareBuild, nowhere},
}

// covers holds, for each state, the states in which a visit has done all that
// one in this state would do.
var covers = [nowhere]uint8{
	shipped:      1 << shipped,
	inArchive:    1<<shipped | 1<<inArchive,
	upstream:     1<<shipped | 1<<inArchive | 1<<upstream,
	building:     1<<shipped | 1<<building,
	buildOrigin:  1<<shipped | 1<<inArchive | 1<<upstream | 1<<building | 1<<buildOrigin,
	bareUpstream: 1 << bareUpstream,
	bareBuild:    1<<bareUpstream | 1<<bareBuild,
}

func (s state) scope() Scope {
	return [...]Scope{Shipped, Upstream, Upstream, Build, Build, Upstream, Build}[s]
}

// step is a visit to a node.
type step struct {
	node Node
	// parent is the step before, or -1 at a root.
	parent int32
	label  uint16
	state  state
	flags  uint8
}

// The flags of a step.
const (
	// same marks a hop: the node is its parent's artifact in another document.
	same = 1 << iota
	// mismatched marks a step on a path that has passed a checksum mismatch.
	mismatched
	// atRoot marks the release itself.
	atRoot
)

// context is the chain of documents through which the walk entered this one.
type context struct {
	linker *Document
	outer  *context
	// blocked holds the dependencies that a linking document has overruled, and
	// seen the visits made with just those blocked.
	blocked map[*Version]bool
	seen    map[Node]uint8
}

// maxViews bounds how many ways one walk sees one library's dependencies.
const maxViews = 16

// walker holds the memory that walks reuse.
type walker struct {
	c        *Catalog
	seen     []uint8
	best     []int32
	steps    []step
	contexts []*context
	views    map[*Document]map[digest.Sum]map[Node]uint8
	// trace, if set, is told of every edge that the walk takes or meets again.
	trace func(from, to Node, class class, label uint16)
}

func (c *Catalog) walker() *walker {
	if w, ok := c.walkers.Get().(*walker); ok {
		return w
	}
	return &walker{c: c, seen: make([]uint8, len(c.nodes)), best: make([]int32, len(c.artifacts))}
}

// walk goes breadth first from roots, so the first path to a node in a state is
// a shortest one. A node is visited at most once in each state.
func (w *walker) walk(roots []Node) []step {
	w.steps, w.contexts, w.views = w.steps[:0], w.contexts[:0], nil
	for _, root := range roots {
		w.visit(step{node: root, parent: -1, flags: atRoot}, nil)
	}
	for i := 0; i < len(w.steps); i++ {
		w.expand(int32(i))
	}
	for _, s := range w.steps {
		w.seen[s.node] = 0
	}
	return slices.Clone(w.steps)
}

// visit records a step, and at once those to the same artifact elsewhere.
func (w *walker) visit(s step, within *context) {
	if w.seen[s.node]&covers[s.state] != 0 {
		return
	}
	if within == nil || within.blocked == nil {
		w.seen[s.node] |= 1 << s.state
	} else if within.seen[s.node]&covers[s.state] == 0 {
		within.seen[s.node] |= 1 << s.state
	} else {
		return
	}
	at, n := int32(len(w.steps)), w.c.nodes[s.node]
	w.steps, w.contexts = append(w.steps, s), append(w.contexts, within)
	for _, h := range w.c.hops(s.node) {
		w.hop(at, h)
	}
	if bare := s.state >= bareUpstream; n.flags&hasTargets != 0 && (bare || n.flags&isPrimary == 0) {
		for _, h := range n.facts.targets {
			if bare || w.c.nodes[h.to].doc != n.doc {
				w.hop(at, h)
			}
		}
	}
}

func (w *walker) hop(from int32, h hop) {
	parent := w.steps[from]
	next := step{node: h.to, parent: from, state: parent.state, flags: parent.flags | same}
	if h.mismatch {
		next.flags |= mismatched
	}
	switch parent.state {
	case bareUpstream:
		next.state = upstream
	case bareBuild:
		next.state = buildOrigin
	}
	if w.trace != nil {
		w.trace(parent.node, h.to, sameArtifact, 0)
	}
	if w.seen[h.to]&covers[next.state] != 0 {
		return
	}
	if next.state != shipped && next.state != building {
		w.visit(next, nil)
	} else if within, ok := w.enter(w.contexts[from], w.c.DocumentOf(parent.node), w.c.DocumentOf(h.to)); ok {
		w.visit(next, within)
	}
}

// sameArtifact is the class under which a hop is traced.
const sameArtifact = build + 1

// enter returns the context for crossing from one document into another. A
// dependency is blocked when a linking document ships another version of it.
func (w *walker) enter(outer *context, linker, target *Document) (*context, bool) {
	within := &context{linker: linker, outer: outer}
	var view digest.Sum
	for _, v := range target.dependencies {
		for c := within; c != nil; c = c.outer {
			if c.linker.overrules(v) {
				if within.blocked == nil {
					within.blocked = map[*Version]bool{}
				}
				within.blocked[v], view = true, view.Mix(digest.Sum(v.Number))
				break
			}
		}
	}
	if within.blocked == nil {
		return within, true
	}
	if w.views == nil {
		w.views = map[*Document]map[digest.Sum]map[Node]uint8{}
	}
	if w.views[target] == nil {
		w.views[target] = map[digest.Sum]map[Node]uint8{}
	}
	if w.views[target][view] == nil && len(w.views[target]) < maxViews {
		w.views[target][view] = map[Node]uint8{}
	}
	within.seen = w.views[target][view]
	return within, within.seen != nil
}

// overrules reports whether d ships v's package, but not at v.
func (d *Document) overrules(v *Version) bool {
	at, found := slices.BinarySearchFunc(d.shipped, v, func(a, b *Version) int { return int(a.Number - b.Number) })
	return !found && (at < len(d.shipped) && d.shipped[at].Package == v.Package || at > 0 && d.shipped[at-1].Package == v.Package)
}

func (w *walker) expand(at int32) {
	s, within, f := w.steps[at], w.contexts[at], w.c.Facts(w.steps[at].node)
	take := func(to Node, class class, next state, label uint16, flags uint8, within *context) {
		if w.trace != nil {
			w.trace(s.node, to, class, label)
		}
		w.visit(step{node: to, parent: at, label: label, state: next, flags: s.flags&mismatched | flags}, within)
	}
	if d := w.c.DocumentOf(s.node); d != nil {
		for _, e := range d.out(int32(s.node - d.base)) {
			to, next := d.Node(e.to), moves[s.state][e.class]
			if next == nowhere || e.class == depends && within != nil && within.blocked != nil && w.c.Facts(to) != nil && within.blocked[w.c.Facts(to).Main().Version] {
				continue
			}
			take(to, e.class, next, e.label, 0, within)
		}
	}
	if w.c.nodes[s.node].flags&hasOrigins == 0 {
		return
	}
	next := bareUpstream
	if s.state.scope() == Build {
		next = bareBuild
	}
	for _, name := range f.Names {
		if name.origins == nil {
			continue
		}
		for _, o := range *name.origins {
			if f != o.heir && !f.same(o.heir) {
				continue
			}
			take(o.to, heritage, next, o.label, uint8(rank(sbom.Conflict(f.Hashes, o.heir.Hashes)))*mismatched, nil)
		}
	}
}

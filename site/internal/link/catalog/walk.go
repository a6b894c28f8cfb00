package catalog

import (
	"slices"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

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
	// optional marks an entry that is marked so, and the hops from it.
	optional
	// resolved marks the hop to a library whose dependencies the linking document has settled.
	resolved
	// partly marks a package of which a file is shipped. That says nothing of what else it holds.
	partly
)

// sameArtifact is the class under which a hop is traced.
const sameArtifact = needs + 1

// walker holds the memory that walks reuse.
type walker struct {
	c     *Catalog
	seen  []states
	best  []int32
	steps []step
	// within holds the view of each step.
	within []*view
	views  map[*Document]map[string]*view
	// resolved holds the visits to resolved libraries and to packages that are partly held. They
	// leave edges out, and so stand for no other visit.
	resolved map[resolvedVisit]states
	// entered holds the documents that the walk has been in.
	entered map[*Document]bool
	// overcounted is a document that had more than maxViews.
	overcounted *Document
	// avoid, if set, says which nodes the walk may not enter.
	avoid func(Node) bool
	// trace, if set, is told of every edge that the walk takes or meets again.
	trace func(from, to Node, class class, label uint16)
}

type resolvedVisit struct {
	node   Node
	within *view
	partly bool
}

func (c *Catalog) walker() *walker {
	if w, ok := c.walkers.Get().(*walker); ok {
		return w
	}
	return &walker{c: c, seen: make([]states, len(c.nodes)), best: make([]int32, len(c.artifacts))}
}

// walk goes breadth first from roots, so the first path to a node in a state is
// a shortest one. A node is visited at most once in each state and view.
func (w *walker) walk(roots []Node) []step {
	w.steps, w.within, w.overcounted = w.steps[:0], w.within[:0], nil
	w.views, w.resolved, w.entered = map[*Document]map[string]*view{}, map[resolvedVisit]states{}, map[*Document]bool{}
	for _, root := range roots {
		w.entered[w.c.DocumentOf(root)] = true
	}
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

// first notes a visit, and reports whether it can do anything that earlier ones have not.
func (w *walker) first(s step, within *view) bool {
	done, now := covers[s.state], states(1)<<s.state
	switch {
	case w.seen[s.node]&done != 0:
		return false
	case s.flags&(resolved|partly) != 0:
		key := resolvedVisit{s.node, within, s.flags&partly != 0}
		before := w.resolved[key]
		w.resolved[key] |= now
		return before&done == 0
	case within != nil:
		before := within.seen[s.node]
		within.seen[s.node] |= now
		return before&done == 0
	}
	w.seen[s.node] |= now
	return true
}

// visit records a step, and at once those to the same artifact elsewhere.
func (w *walker) visit(s step, within *view) {
	if w.avoid != nil && w.avoid(s.node) || !w.first(s, within) {
		return
	}
	at, n := int32(len(w.steps)), w.c.nodes[s.node]
	w.steps, w.within = append(w.steps, s), append(w.within, within)
	if s.flags&partly != 0 {
		return
	}
	for _, h := range w.c.hops(s.node) {
		if w.believes(h.claim) {
			w.hop(at, h)
		}
	}
	if bare := s.state >= bareUpstream; n.flags&hasTargets != 0 && (bare || n.flags&isPrimary == 0) {
		for _, h := range n.facts.targets {
			if bare || w.c.nodes[h.to].doc != n.doc {
				w.hop(at, h)
			}
		}
	}
}

// believes reports whether a document of relationships alone counts in this walk. One
// that others refer to speaks only for them: two Yocto images can share a package, and
// each has its own document on what that package needs.
func (w *walker) believes(claim *Document) bool {
	return claim == nil || len(claim.Inbound) == 0 ||
		slices.ContainsFunc(claim.Inbound, func(link *Link) bool { return w.entered[link.Source] })
}

func (w *walker) hop(from int32, h hop) {
	parent := w.steps[from]
	next := step{node: h.to, parent: from, state: parent.state, flags: parent.flags | same}
	if h.mismatch {
		next.flags |= mismatched
	}
	if w.c.is(parent.node, isResolved) && !w.c.is(parent.node, isPrimary) && parent.state < bareUpstream {
		next.flags |= resolved
	}
	if h.byFile && parent.state.scope() <= External {
		next.flags |= partly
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
	var within *view
	if next.state == shipped || next.state == building {
		target := w.c.DocumentOf(h.to)
		within, w.entered[target] = w.enter(w.within[from], w.c.DocumentOf(parent.node), target), true
	}
	w.visit(next, within)
}

// take follows an edge from a step.
func (w *walker) take(from int32, class class, next step, within *view) {
	if w.trace != nil {
		w.trace(w.steps[from].node, next.node, class, next.label)
	}
	next.parent, next.flags = from, next.flags|w.steps[from].flags&mismatched
	if w.c.is(next.node, isOptional) {
		next.flags |= optional
	}
	w.visit(next, within)
}

func (w *walker) expand(at int32) {
	s, within := w.steps[at], w.within[at]
	if d := w.c.DocumentOf(s.node); d != nil && s.flags&partly == 0 {
		for _, e := range d.out(int32(s.node - d.base)) {
			to, next := d.Node(e.to), moves[s.state][e.class]
			if next != nowhere && !w.leftOut(s, within, e, to) {
				w.take(at, e.class, step{node: to, label: e.label, state: next}, within)
			}
		}
	}
	if w.c.is(s.node, hasOrigins) && s.state != outside {
		w.expandOrigins(at)
	}
}

// leftOut reports whether an application has decided against an edge of a library.
func (w *walker) leftOut(s step, within *view, e edge, to Node) bool {
	if s.flags&resolved != 0 && w.c.settled(w.c.Facts(s.node), e, to) {
		return true
	}
	return within != nil && e.class == depends && w.c.Facts(to) != nil && within.blocks(w.c.Facts(to).Main().Version)
}

// expandOrigins follows the heritage that any document states for a step's artifact.
func (w *walker) expandOrigins(at int32) {
	s, next := w.steps[at], bareUpstream
	if s.state.scope() == Build {
		next = bareBuild
	}
	f := w.c.Facts(s.node)
	for _, name := range f.Names {
		if name.origins == nil {
			continue
		}
		for _, o := range *name.origins {
			if f == o.heir || f.same(o.heir) {
				flags := uint8(lists.Rank(sbom.Conflict(f.Hashes, o.heir.Hashes))) * mismatched
				w.take(at, heritage, step{node: o.to, label: o.label, state: next, flags: flags}, nil)
			}
		}
	}
}

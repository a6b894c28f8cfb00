package catalog

import "slices"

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

// Release returns the release that holds the item.
func (it Item) Release() *Release { return it.contents.release }

// Document returns the document of the entry through which the item was reached, or nil for
// an implied one.
func (it Item) Document() *Document { return it.contents.c.DocumentOf(it.Node()) }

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

// PathStep is one package on the way from a release to an item.
type PathStep struct {
	*Artifact
	// Relation is the document's own name for the edge that leads here.
	Relation string
	// Origin is set when the step is on the way to where something came from.
	Origin bool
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
			cut = len(path) == maxPath
			if cut {
				break
			}
			path = append(path, PathStep{Artifact: f.Main(), Origin: s.state != shipped && s.state != building})
			open = true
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

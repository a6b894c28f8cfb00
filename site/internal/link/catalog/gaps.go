package catalog

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// Gap is a shipped part whose contents the SBOMs do not give in full. A package that a
// release does not list may be in it.
type Gap struct {
	// Facts is nil when all that is known of the part is the reference to it.
	Facts         *Facts
	Name, Version string
	Reason        string
	// Document is the one that lists the part.
	Document *Document
}

// The reasons for a gap.
const (
	// FailedLink is for a part that is left to a document that cannot be followed.
	FailedLink = "failed-link"
	// DeclaredIncomplete is for one whose SBOM says that it holds more than is listed.
	DeclaredIncomplete = "declared-incomplete"
	// NoSBOM is for an image of whose contents no document says anything.
	NoSBOM = "no-sbom"
)

// markGaps finds the nodes at which a walk comes to a gap.
func (c *Catalog) markGaps() {
	parallel.All(c.SBOMs(), func(d *Document) {
		failed := map[int32]bool{}
		for _, link := range d.Links {
			if link.Declared != nil && link.ToNode < 0 && link.Status != Resolved {
				failed[link.Declared.Element] = true
			}
		}
		d.gaps = map[Node]string{}
		for e := range int32(len(d.Elements)) {
			if reason := c.gapAt(d.Node(e), failed[e]); reason != "" {
				d.gaps[d.Node(e)] = reason
				c.nodes[d.Node(e)].flags |= isGap
			}
		}
	})
}

func (c *Catalog) gapAt(n Node, linkFailed bool) (reason string) {
	switch f, claim := c.Facts(n), c.Element(n).Completeness; {
	case claim == sbom.Partial:
		return DeclaredIncomplete
	// A primary's link may only say where its own SBOM is published.
	case linkFailed && claim != sbom.Known && (!c.IsPrimary(n) || !c.hasContents(n)) && !c.leadsOn(n):
		return FailedLink
	case f != nil && f.Image() && !c.hasContents(n) && !c.leadsOn(n):
		return NoSBOM
	}
	return ""
}

// leadsOn reports whether another document takes over from a node.
func (c *Catalog) leadsOn(n Node) bool {
	elsewhere := func(h hop) bool { return c.nodes[h.to].doc != c.nodes[n].doc }
	f := c.Facts(n)
	return len(c.hops(n)) > 0 || f != nil && !c.IsPrimary(n) && slices.ContainsFunc(f.targets, elsewhere)
}

// hasContents reports whether a node's document says anything of what is in it. That one image depends
// on another does not.
func (c *Catalog) hasContents(n Node) bool {
	d, f := c.DocumentOf(n), c.Facts(n)
	if d == nil {
		return false
	}
	inside := func(e edge) bool {
		held := c.Facts(d.Node(e.to))
		beside := e.class == depends && f != nil && f.Image() && held != nil && held.Image() && !samePackage(f, held)
		return e.class <= generates && !beside
	}
	if c.IsPrimary(n) {
		for range d.Files() {
			return true
		}
	}
	return slices.ContainsFunc(d.out(int32(n-d.base)), inside)
}

func samePackage(a, b *Facts) bool { return a.Main().Version.Package == b.Main().Version.Package }

// gapsOn returns the gaps that a walk has come to, one for each part, by name.
func (c *Catalog) gapsOn(steps []step) (gaps []Gap) {
	var listed, described map[*Artifact]bool
	for _, s := range steps {
		if !c.is(s.node, isGap) || s.state != shipped || s.flags&partly != 0 || c.listedByIndex(s, steps) {
			continue
		}
		if listed == nil {
			listed, described = c.given(steps)
		}
		// What one document leaves open, another may give. A part's own SBOM has the last word.
		switch gap := c.newGap(s.node); {
		case gap.Facts == nil, gap.Reason == DeclaredIncomplete && c.IsPrimary(s.node):
			gaps = append(gaps, gap)
		case !described[gap.Facts.Main()] && (gap.Reason != NoSBOM || !listed[gap.Facts.Main()]):
			gaps = append(gaps, gap)
		}
	}
	slices.SortStableFunc(gaps, compareGaps)
	return slices.CompactFunc(gaps, func(a, b Gap) bool { return compareGaps(a, b) == 0 })
}

// given returns the shipped artifacts of which some document lists contents, and those of which
// their own SBOM does.
func (c *Catalog) given(steps []step) (listed, described map[*Artifact]bool) {
	listed, described = map[*Artifact]bool{}, map[*Artifact]bool{}
	for _, s := range steps {
		f := c.Facts(s.node)
		if f == nil || s.state != shipped || c.is(s.node, isGap) || !c.hasContents(s.node) {
			continue
		}
		listed[f.Main()] = true
		if !c.IsPrimary(s.node) {
			continue
		}
		described[f.Main()] = true
		for ; s.flags&same != 0; s = steps[s.parent] {
			if linking := c.Facts(steps[s.parent].node); linking != nil {
				described[linking.Main()] = true
			}
		}
	}
	return listed, described
}

// listedByIndex reports whether a step is to one architecture of an image, whose index lists the
// packages of all of them.
func (c *Catalog) listedByIndex(s step, steps []step) bool {
	if s.parent < 0 || c.DocumentOf(s.node).gaps[s.node] != NoSBOM {
		return false
	}
	index := steps[s.parent].node
	d, f := c.DocumentOf(index), c.Facts(index)
	if d == nil || f == nil || !samePackage(f, c.Facts(s.node)) {
		return false
	}
	return slices.ContainsFunc(d.out(int32(index-d.base)), func(e edge) bool {
		held := c.Facts(d.Node(e.to))
		return e.class <= generates && held != nil && !held.Image()
	})
}

func (c *Catalog) newGap(n Node) Gap {
	d := c.DocumentOf(n)
	gap := Gap{Facts: c.Facts(n), Name: cmp.Or(c.Element(n).Ref, d.Title()), Reason: d.gaps[n], Document: d}
	if gap.Facts != nil {
		v := gap.Facts.Main().Version
		gap.Name, gap.Version = v.Package.Name, v.Label
	}
	return gap
}

func compareGaps(a, b Gap) int {
	artifact := func(g Gap) int32 {
		if g.Facts == nil {
			return -1
		}
		return g.Facts.Main().id
	}
	return cmp.Or(cmp.Compare(a.Name, b.Name), cmp.Compare(artifact(a), artifact(b)))
}

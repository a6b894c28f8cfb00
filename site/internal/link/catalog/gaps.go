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
	switch f := c.Facts(n); {
	case c.Element(n).Completeness == sbom.Partial && !c.leadsOn(n):
		return DeclaredIncomplete
	case linkFailed && !c.hasContents(n):
		return FailedLink
	case f != nil && f.Image() && !c.hasContents(n):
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

// hasContents reports whether a node's document says what it holds, or leads to one that may.
func (c *Catalog) hasContents(n Node) bool {
	d := c.DocumentOf(n)
	holds := func(e edge) bool { return e.class <= generates }
	return c.leadsOn(n) || d != nil && slices.ContainsFunc(d.out(int32(n-d.base)), holds)
}

// gapsOn returns the gaps that a walk has come to, one for each part, by name.
func (c *Catalog) gapsOn(steps []step) (gaps []Gap) {
	for _, s := range steps {
		if c.is(s.node, isGap) && s.state == shipped && s.flags&partly == 0 && !c.listedByIndex(s, steps) {
			gaps = append(gaps, c.newGap(s.node))
		}
	}
	if len(gaps) == 0 {
		return nil
	}
	// What one document leaves open, another may give.
	given := map[*Artifact]bool{}
	for _, s := range steps {
		if f := c.Facts(s.node); f != nil && s.state == shipped && !c.leadsOn(s.node) && c.hasContents(s.node) {
			given[f.Main()] = true
		}
	}
	gaps = slices.DeleteFunc(gaps, func(g Gap) bool {
		return g.Reason != DeclaredIncomplete && g.Facts != nil && given[g.Facts.Main()]
	})
	slices.SortStableFunc(gaps, compareGaps)
	return slices.CompactFunc(gaps, func(a, b Gap) bool { return compareGaps(a, b) == 0 })
}

// listedByIndex reports whether a step is to one architecture of an image, whose index lists the
// packages of all of them.
func (c *Catalog) listedByIndex(s step, steps []step) bool {
	if s.parent < 0 || c.DocumentOf(s.node).gaps[s.node] != NoSBOM {
		return false
	}
	index := steps[s.parent].node
	d, f := c.DocumentOf(index), c.Facts(index)
	if d == nil || f == nil || f.Main().Version.Package != c.Facts(s.node).Main().Version.Package {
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

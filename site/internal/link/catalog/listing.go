package catalog

import (
	"slices"

	"sbomsite/site/internal/model/sbom"
)

// holding is the graph of which release is a part or an input of which.
type holding struct {
	c *Catalog
	// holds and heldBy are by the number of a release.
	holds, heldBy [][]*Release
}

// list decides which releases are listed: declared products, and all that are no part
// or input of another. Of documents that only include each other, all are. A primary that
// has only its CPE to make it a product is none if it is such a part.
func (c *Catalog) list() {
	h := holding{c, make([][]*Release, len(c.Releases)), make([][]*Release, len(c.Releases))}
	for _, d := range c.Documents {
		if !d.Superseded {
			h.addLinks(d)
		}
	}
	count := len(c.Releases)
	reached, entered, listed := make([]bool, count), make([]bool, count), make([]bool, count)
	var finished []*Release
	for _, r := range c.Releases {
		visit(r, h.holds, entered, func(r *Release) { finished = append(finished, r) })
	}
	// The last to finish that is not yet reached is held by nothing but its own
	// cycle, if it is in one.
	for _, r := range slices.Backward(finished) {
		if !reached[r.Number] {
			visit(r, h.heldBy, listed, func(r *Release) { r.Listed = true })
			visit(r, h.holds, reached, func(*Release) {})
		}
	}
	for _, r := range c.Releases {
		r.Listed = r.Listed || r.declared
		r.Product = r.Product && r.Listed
	}
}

func (h *holding) addLinks(d *Document) {
	inputs := inputsOf(d)
	for _, link := range d.Links {
		if link.ToNode < 0 {
			continue
		}
		from, target := int32(link.FromNode-d.base), link.Target
		whole := h.c.Facts(link.ToNode) != nil || link.ToNode == target.Node(target.Self())
		switch {
		case whole && h.c.is(link.FromNode, isShipped):
			h.add(d.Releases, target.Releases, link.ToNode)
		case link.Declared != nil && target.PackageCount == 0:
			// A document of relationships alone, such as Yocto's on run-time dependencies.
			h.add(d.Releases, target.Releases, -1)
		case link.Declared != nil && inputs[from] && !h.isImage(target):
			for _, input := range h.c.wholes(link, whole) {
				h.add(d.Releases, otherFamilies(target.Releases, d.Releases), input)
			}
		}
		// The document may say that its own subject is a part of the remote element.
		if !h.c.is(link.FromNode, isStandIn) || !h.c.is(link.ToNode, isShipped) {
			continue
		}
		for _, e := range d.out(from) {
			if e.class <= generates && h.c.Facts(d.Node(e.to)) != nil {
				h.add(target.Releases, d.Releases, d.Node(e.to))
			}
		}
	}
}

// wholes returns the target of a link if that is whole, and else the packages that have the file.
func (c *Catalog) wholes(link Link, whole bool) (nodes []Node) {
	if whole {
		return []Node{link.ToNode}
	}
	for _, h := range c.hops(link.FromNode) {
		if h.byFile && c.DocumentOf(h.to) == link.Target {
			nodes = append(nodes, h.to)
		}
	}
	return nodes
}

// inputsOf returns the elements that a document names as a source or a tool.
func inputsOf(d *Document) map[int32]bool {
	if len(d.References) == 0 {
		return nil
	}
	inputs := map[int32]bool{}
	for _, e := range d.Edges {
		if e.Kind == sbom.GeneratedFrom || e.Kind == sbom.BuiltWith {
			inputs[e.To] = true
		}
	}
	return inputs
}

// isImage reports whether a document is about an image, which as another's parent or
// builder stays what it was.
func (h *holding) isImage(d *Document) bool {
	return slices.ContainsFunc(d.Roots, func(e int32) bool {
		f := h.c.Facts(d.Node(e))
		return f != nil && f.Image()
	})
}

// otherFamilies drops the releases that are earlier ones of the same products.
func otherFamilies(releases, of []*Release) []*Release {
	return slices.DeleteFunc(slices.Clone(releases), func(r *Release) bool {
		return slices.ContainsFunc(of, func(own *Release) bool { return own.Family == r.Family })
	})
}

// add notes that some releases hold those of others that have a root. One that is no
// package, or -1, stands for them all.
func (h *holding) add(parents, children []*Release, root Node) {
	for _, child := range children {
		if root >= 0 && h.c.Facts(root) != nil && !slices.Contains(child.Roots, root) {
			continue
		}
		for _, parent := range parents {
			if parent != child {
				h.holds[parent.Number] = append(h.holds[parent.Number], child)
				h.heldBy[child.Number] = append(h.heldBy[child.Number], parent)
			}
		}
	}
}

// visit goes depth first from r, and calls done as it leaves each release.
func visit(r *Release, edges [][]*Release, seen []bool, done func(*Release)) {
	if seen[r.Number] {
		return
	}
	seen[r.Number] = true
	for _, next := range edges[r.Number] {
		visit(next, edges, seen, done)
	}
	done(r)
}

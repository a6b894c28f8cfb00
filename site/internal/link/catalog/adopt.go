package catalog

import "sbomsite/site/internal/model/sbom"

// reach clears the orphan mark of all that start leads to.
func (g *graph) reach(start int32) {
	g.orphan[start] = false
	for stack := []int32{start}; len(stack) > 0; {
		last := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, e := range g.d.out(last) {
			if g.orphan[e.to] {
				g.orphan[e.to], stack = false, append(stack, e.to)
			}
		}
	}
}

// adopt gives the primaries whatever they cannot otherwise reach: first what
// nothing else holds, then one member of each cycle that remains.
func (g *graph) adopt() {
	standIn := func(e int32) bool { return g.c.nodes[g.d.Node(e)].flags&isStandIn != 0 }
	for i := range g.orphan {
		g.orphan[i] = true
	}
	for _, root := range g.d.Roots {
		g.reach(root)
	}
	held := make([]bool, len(g.orphan))
	for _, e := range g.d.Edges {
		if e.Kind != sbom.Unrelated && g.orphan[e.From] && e.From != g.d.Self() && !standIn(e.From) {
			held[e.To] = true
		}
	}
	// A file matters only if it leads to something, here or in another document.
	refers := map[int32]bool{}
	for _, reference := range g.d.References {
		refers[reference.Element] = true
	}
	before, owners := len(g.list), g.owners()
	for _, inCycle := range []bool{false, true} {
		var adopted []int32
		for e := range int32(len(g.orphan)) {
			isFile := e > g.d.Self() && !standIn(e)
			wanted := e < g.d.Self() || isFile && (len(g.d.out(e)) > 0 || refers[e])
			if !g.orphan[e] || !wanted || held[e] != inCycle {
				continue
			}
			adopted = append(adopted, e)
			if inCycle {
				g.reach(e)
			}
		}
		for _, e := range adopted {
			g.reach(e)
			for _, owner := range owners {
				g.give(owner, e, labelListed)
			}
		}
	}
	if len(g.list) > before {
		g.pack()
	}
}

// give adds an edge that no relationship states, of the kind that the child's mark says.
func (g *graph) give(owner, child int32, label uint16) {
	g.labels = append(g.labels[:len(g.d.EdgeTypes)], label)
	kind := g.d.Elements[child].Mark.Kind(sbom.Contains)
	g.classifyOne(sbom.Edge{From: owner, To: child, Kind: kind, Type: uint16(len(g.d.EdgeTypes))})
}

// markShipped flags what the document itself ships.
func (g *graph) markShipped() {
	g.shipped = make([]bool, len(g.d.Elements))
	for _, root := range g.d.Roots {
		g.ship(root)
	}
}

// ship flags an element, and all that it includes.
func (g *graph) ship(start int32) {
	g.c.nodes[g.d.Node(start)].flags |= isShipped
	g.shipped[start] = true
	for stack := []int32{start}; len(stack) > 0; {
		last := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, e := range g.d.out(last) {
			if e.class <= generates {
				g.c.nodes[g.d.Node(e.to)].flags |= isShipped
			}
			if (e.class <= generates || e.class == archive) && !g.shipped[e.to] {
				g.shipped[e.to], stack = true, append(stack, e.to)
			}
		}
	}
}

// shipRequired gives the primaries the components that ship though no path says so:
// those marked required, and unmarked ones that only a service or an external
// component depends on.
func (g *graph) shipRequired() {
	before := len(g.list)
	offer := func(e int32, label uint16) {
		if g.c.is(g.d.Node(e), isShipped) {
			return
		}
		for _, owner := range g.owners() {
			g.give(owner, e, label)
		}
		g.ship(e)
	}
	for e, p := range g.d.Packages() {
		if p.Mark == sbom.Required {
			offer(int32(e), labelRequired)
		}
	}
	for _, e := range g.d.Edges {
		if e.Kind == sbom.DependsOn && g.d.Elements[e.From].Mark == sbom.External {
			offer(e.To, labelListed)
		}
	}
	if len(g.list) > before {
		g.pack()
	}
}

package catalog

// This file takes files, and stand-ins for the elements of other documents, out of a walk's edges.
// They are no parts of a complete SBOM, and several packages may share one.

// passThrough returns the edges of each part that lead to another. If app contains a file that was
// generated from zlib, app is generated from zlib.
func (f *flattener) passThrough(traced []tracedEdge) map[*Part][]tracedEdge {
	inner := map[Node][]tracedEdge{}
	for _, e := range traced {
		if !f.isPart(e.from) {
			inner[e.from] = append(inner[e.from], e)
		}
	}
	type passage struct {
		from    *Part
		through Node
		class   class
	}
	out, passed := map[*Part][]tracedEdge{}, map[passage]bool{}
	for _, first := range traced {
		from := f.owner[first.from]
		if !f.isPart(first.from) {
			continue
		}
		for queue := []tracedEdge{first}; len(queue) > 0; queue = queue[1:] {
			switch e := queue[0]; {
			case f.isPart(e.to):
				out[from] = append(out[from], e)
			case !passed[passage{from, e.to, e.class}]:
				passed[passage{from, e.to, e.class}] = true
				for _, next := range inner[e.to] {
					queue = append(queue, e.then(next))
				}
			}
		}
	}
	return out
}

func (f *flattener) isPart(n Node) bool { return f.c.Facts(n) != nil || f.roots[n] }

// then returns the one edge that says what two in a row do.
func (e tracedEdge) then(next tracedEdge) tracedEdge {
	bundled := e.class == archive && next.class <= depends
	holdsSo := e.class <= generates && next.class > e.class
	if next.class != sameArtifact && (e.class == sameArtifact || next.class == build || bundled || holdsSo) {
		e.class, e.label = next.class, next.label
	}
	e.to = next.to
	return e
}

package catalog

import (
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
)

// This file finds the package behind a link to a file. What is built from a file of zlib is built
// from zlib, though its document names only the file.

// containers holds, for each file of a document, the elements that are stated to have it.
type containers map[int32][]int32

// containing holds the relationships that say whose a file is. A static link or a copy does not.
var containing = []string{"contains", "contained_by", "components", "payload"}

func containersOf(d *Document) containers {
	found := containers{}
	for _, e := range d.Edges {
		ofFile := e.To > d.Self() && e.Kind == sbom.Contains
		if ofFile && slices.Contains(containing, strings.ToLower(d.EdgeTypes[e.Type])) {
			found[e.To] = append(found[e.To], e.From)
		}
	}
	return found
}

// packagesOfFile returns the packages that have a file, also within another file. The document's
// subject has everything, so it only counts if no other package does.
func (r *resolver) packagesOfFile(d *Document, n Node) []Node {
	file := int32(n - d.base)
	if file <= d.Self() || r.c.is(n, isStandIn) {
		return nil
	}
	if r.containers[d] == nil {
		r.containers[d] = containersOf(d)
	}
	var packages, subjects []Node
	seen := map[int32]bool{file: true}
	for queue := []int32{file}; len(queue) > 0; queue = queue[1:] {
		for _, e := range r.containers[d][queue[0]] {
			switch {
			case seen[e]:
			case e >= d.Self():
				queue = append(queue, e)
			case slices.Contains(d.Roots, e):
				subjects = append(subjects, d.Node(e))
			default:
				packages = append(packages, d.Node(e))
			}
			seen[e] = true
		}
	}
	if len(packages) > 0 {
		return packages
	}
	return subjects
}

package cyclonedx

import (
	"iter"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// claims is what a document says of one component's two kinds of children. Compositions make a claim
// about each apart: "assemblies" are nested components, and "dependencies" the entries of the graph.
type claims struct {
	assemblies, dependencies sbom.Completeness
	nests, depends           bool
}

var aggregates = map[string]sbom.Completeness{"complete": sbom.Known, "unknown": sbom.Unknown}

func (r *reader) compositions(root tree.Value) {
	all := make([]claims, r.Len())
	for composition := range root.Items("compositions", "composition") {
		aggregate := strings.ToLower(composition.Str("aggregate"))
		claim := aggregates[aggregate]
		if strings.HasPrefix(aggregate, "incomplete") {
			claim = sbom.Partial
		}
		// A composition that names nothing speaks of the whole document.
		if claim == sbom.Partial && !composition.Has("assemblies") && !composition.Has("dependencies") &&
			!composition.Has("vulnerabilities") {
			all[r.top()].dependencies = claim
		}
		for _, id := range r.named(root, composition.Items("assemblies", "assembly"), len(all)) {
			all[id].assemblies = weaker(all[id].assemblies, claim)
		}
		for _, id := range r.named(root, composition.Items("dependencies", "dependency"), len(all)) {
			all[id].dependencies = weaker(all[id].dependencies, claim)
		}
	}
	for _, edge := range r.Pending() {
		if !edge.Kind.Includes() && edge.Kind != sbom.Needs {
			continue
		}
		if name := r.EdgeTypes[edge.Type]; name == "components" || name == "services" {
			all[edge.From].nests = true
		} else {
			all[edge.From].depends = true
		}
	}
	for id, c := range all {
		e := r.Element(draft.ID(id))
		e.Completeness = c.together(r.leaves[draft.ID(id)])
	}
}

// named returns the elements, of the first so many, that a composition lists. It may also list a
// vulnerability, which is no fault.
func (r *reader) named(root tree.Value, refs iter.Seq[tree.Value], limit int) (ids []draft.ID) {
	for v := range refs {
		ref := v.Named("ref")
		if _, known := r.Lookup(ref); !known && r.isVulnerability(root, ref) {
			continue
		}
		if id, ok := r.element(ref, ""); ok && int(id) < limit {
			ids = append(ids, id)
		}
	}
	return ids
}

func (r *reader) isVulnerability(root tree.Value, ref string) bool {
	if r.vulnerabilityRefs == nil {
		r.vulnerabilityRefs = map[string]bool{}
		for v := range root.Items("vulnerabilities", "vulnerability") {
			r.vulnerabilityRefs[v.Str("bom-ref")] = true
		}
	}
	return ref != "" && r.vulnerabilityRefs[ref]
}

// weaker joins two claims about the same thing.
func weaker(a, b sbom.Completeness) sbom.Completeness {
	for _, claim := range []sbom.Completeness{sbom.Partial, sbom.Unknown, sbom.Known} {
		if a == claim || b == claim {
			return claim
		}
	}
	return sbom.Undeclared
}

// together returns what the two claims say of all a component's children. Leaf is set if the graph has
// an empty entry for it, which says that it depends on nothing.
func (c claims) together(leaf bool) sbom.Completeness {
	if leaf && !c.depends && c.dependencies == sbom.Undeclared {
		c.dependencies = sbom.Known
	}
	joined, hasChildren := weaker(c.assemblies, c.dependencies), c.nests || c.depends
	oneIsKnown := c.assemblies == sbom.Known || c.dependencies == sbom.Known
	switch {
	case joined == sbom.Unknown && oneIsKnown && hasChildren:
		return sbom.Partial
	case joined != sbom.Known:
		return joined
	case c.nests && c.assemblies == sbom.Undeclared:
		return sbom.Undeclared
	case c.dependencies == sbom.Undeclared && (c.depends || !c.nests):
		// That its assembly is complete says nothing of what it depends on.
		return sbom.Undeclared
	case hasChildren:
		return sbom.Known
	}
	return sbom.NoDependencies
}

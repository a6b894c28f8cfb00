package catalog

import (
	"slices"

	"sbomsite/site/internal/model/sbom"
)

// Flat is a release's linked contents as one graph with one part per artifact.
type Flat struct {
	// Parts starts with the release itself. A part's Parent comes before it.
	Parts []*Part
	// Documents are those that the walk went through.
	Documents []*Document
}

// Part is an artifact in a Flat.
type Part struct {
	// Facts holds what each document says of it. It is empty for the root of a
	// document that has no primary.
	Facts []*Facts
	Nodes []Node
	Scope Scope
	// Index is the part's place in Parts.
	Index int
	// Parent and Via are the edge by which the part has its scope.
	Parent *Part
	Via    sbom.Kind
	Edges  []PartEdge
	// Incomplete is set when the part is known to hold more than its edges say, and
	// Unknown when a source says that it does not know.
	Incomplete, Unknown bool
	// Optional is set when every way to the part says that it need not ship.
	Optional bool

	state state
}

// PartEdge leads to another part. Generates marks one from a source package to
// a binary, whose Kind is Contains.
type PartEdge struct {
	To        *Part
	Kind      sbom.Kind
	Generates bool
	// Relation is the document's own name for the edge.
	Relation string
}

type tracedEdge struct {
	from, to Node
	class    class
	label    uint16
}

// Flatten merges everything that a release reaches. Merging must not make any
// part's scope stronger, so an edge that would is weakened to the part's scope.
func (c *Catalog) Flatten(r *Release) *Flat {
	var traced []tracedEdge
	w := c.walker()
	w.trace = func(from, to Node, class class, label uint16) {
		traced = append(traced, tracedEdge{from, to, class, label})
	}
	steps := w.walk(r.Roots)

	f := flattener{
		c:          c,
		flat:       &Flat{},
		owner:      map[Node]*Part{},
		roots:      map[Node]bool{},
		byArtifact: map[*Artifact]*Part{},
		joined:     map[[2]*Part]bool{},
	}
	f.parts(steps)
	kinds := f.kinds()
	// Parts are ordered by a walk over the merged edges, strongest scope first.
	// A later round can still find shipped parts: those bundled in a source archive.
	out := f.passThrough(traced)
	root := f.owner[r.Roots[0]]
	f.flat.Parts = []*Part{root}
	for _, scope := range []Scope{Shipped, External, Upstream, Build} {
		for i := 0; i < len(f.flat.Parts); i++ {
			for _, e := range out[f.flat.Parts[i]] {
				if to := f.owner[e.to]; to.Scope <= scope {
					f.join(f.flat.Parts[i], to, e, kinds[e.label])
				}
			}
		}
	}
	f.markIncomplete()
	return f.flat
}

type flattener struct {
	c    *Catalog
	flat *Flat
	// owner maps each node to its part. A file belongs to the package before it.
	owner map[Node]*Part
	// roots holds the nodes that are the release itself, which may be no package.
	roots      map[Node]bool
	byArtifact map[*Artifact]*Part
	joined     map[[2]*Part]bool
}

func (f *flattener) parts(steps []step) {
	var root *Part
	seen := map[*Document]bool{}
	for _, s := range steps {
		facts, part := f.c.Facts(s.node), f.owner[s.node]
		if d := f.c.DocumentOf(s.node); d != nil && !seen[d] {
			seen[d], f.flat.Documents = true, append(f.flat.Documents, d)
		}
		switch {
		case part != nil:
		case s.flags&atRoot != 0:
			if root == nil {
				root = &Part{}
			}
			part, f.roots[s.node] = root, true
		case facts == nil:
			part = f.owner[steps[s.parent].node]
		case f.byArtifact[facts.Main()] != nil:
			part = f.byArtifact[facts.Main()]
		case s.flags&same != 0 && interchangeable(f.c.Facts(steps[s.parent].node), facts):
			part = f.owner[steps[s.parent].node]
		default:
			part = &Part{state: nowhere, Scope: Build, Optional: true}
		}
		f.owner[s.node] = part
		if facts == nil {
			continue
		}
		if f.byArtifact[facts.Main()] == nil {
			f.byArtifact[facts.Main()] = part
		}
		if !slices.Contains(part.Facts, facts) {
			part.Facts, part.Nodes = append(part.Facts, facts), append(part.Nodes, s.node)
		}
		if s.state == shipped && s.flags&optional == 0 {
			part.Optional = false
		}
		part.state, part.Scope = min(part.state, s.state), min(part.Scope, s.state.scope())
	}
}

// interchangeable reports whether one part can stand for two linked entries. It cannot
// for an image's tag and its digest, as the digest would be lost.
func interchangeable(a, b *Facts) bool {
	return a != nil && a.same(b) && a.Names[0].Digest() == b.Names[0].Digest()
}

// kinds finds what each relationship name means.
func (f *flattener) kinds() map[uint16]sbom.Kind {
	byName := map[string]sbom.Kind{}
	for _, d := range f.flat.Documents {
		for _, e := range d.Edges {
			if byName[d.EdgeTypes[e.Type]] == sbom.Unrelated || e.Kind < byName[d.EdgeTypes[e.Type]] {
				byName[d.EdgeTypes[e.Type]] = e.Kind
			}
		}
	}
	kinds := map[uint16]sbom.Kind{}
	for i, label := range f.c.labels {
		kinds[uint16(i)] = byName[label]
	}
	return kinds
}

// weakened holds the class of edge that gives a part no more than its scope.
var weakened = [Scopes]class{External: needs, Upstream: heritage, Build: build}

func (f *flattener) join(from, to *Part, e tracedEdge, declared sbom.Kind) {
	if from == to || f.joined[[2]*Part{from, to}] {
		return
	}
	// A reader would take this edge to mean that the source generates the binary.
	builds := len(to.Facts) > 0 && len(from.Facts) > 0 && to.Facts[0].Builds(from.Facts[0])
	if e.class == heritage && to.Scope < from.Scope && builds {
		return
	}
	class := e.class
	if class == sameArtifact {
		class = includes
	}
	own := [...]state{Shipped: shipped, External: outside, Upstream: upstream, Build: building}[from.Scope]
	if from.state == inArchive {
		own = inArchive
	}
	given := moves[own][class]
	if given == nowhere || class == generates && given.scope() != to.Scope {
		if to.Scope != Build {
			return
		}
		given = shipped
	}
	if given.scope() < to.Scope {
		class = weakened[to.Scope]
	}
	kind := [...]sbom.Kind{includes: sbom.Contains, depends: sbom.DependsOn, generates: sbom.Contains,
		heritage: sbom.GeneratedFrom, archive: sbom.GeneratedFrom, build: sbom.BuiltWith, needs: sbom.Needs}[class]
	specialPart := class == includes && (declared == sbom.Packages || declared == sbom.HasVariant)
	if specialPart || class == heritage && declared == sbom.DescendsFrom {
		kind = declared
	}
	f.joined[[2]*Part{from, to}] = true
	from.Edges = append(from.Edges, PartEdge{to, kind, class == generates, f.c.labels[e.label]})
	if to.Parent == nil && to != f.flat.Parts[0] && given.scope() <= to.Scope {
		to.Parent, to.Via, to.Index = from, kind, len(f.flat.Parts)
		f.flat.Parts = append(f.flat.Parts, to)
	}
}

// markIncomplete flags the parts that a source declares incomplete, those whose declared
// links lead nowhere, and the components of a product, or variants of an index, that have
// no SBOM.
func (f *flattener) markIncomplete() {
	for n, part := range f.owner {
		if e := f.c.Element(n); e != nil {
			part.Incomplete = part.Incomplete || e.Completeness == sbom.Partial
			part.Unknown = part.Unknown || e.Completeness == sbom.Unknown
		}
	}
	for _, d := range f.flat.Documents {
		for _, link := range d.Links {
			if link.Declared == nil || link.ToNode >= 0 || link.Status == Resolved {
				continue
			}
			if part := f.owner[d.Node(link.Declared.Element)]; link.Declared.Element >= 0 && part != nil {
				part.Incomplete = true
			} else if part := f.owner[d.Node(d.Roots[0])]; link.Declared.Element < 0 && part != nil {
				part.Incomplete = true
			}
		}
	}
	for _, part := range f.flat.Parts[1:] {
		listedWhole := part.Via == sbom.Packages || part.Via == sbom.HasVariant
		hasContents := listedWhole || part.Facts[0].Source() || part.Facts[0].Image()
		if part.Scope == Shipped && hasContents && len(part.Edges) == 0 {
			part.Incomplete = true
		}
	}
}

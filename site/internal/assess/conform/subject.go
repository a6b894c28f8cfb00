package conform

import (
	"iter"
	"maps"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// subject is a document as the rules see it.
type subject struct {
	*catalog.Document
	*Grader
	parts []part
	// files holds the files that a package depends on. One with dependencies of its own is a lock file.
	files []part
	// reached holds the elements that a primary leads to, once a rule has asked.
	reached []bool
}

// part is a package as the rules see it.
type part struct {
	*sbom.Element
	doc   *subject
	node  catalog.Node
	facts *catalog.Facts
	// hashBits is the length of the strongest well-formed hash.
	hashBits int
	// primary, product and direct (a child of a primary) say where it stands.
	primary, product, direct bool
	redacted                 bool
	// in and out are sets of the kinds of edge that end and start here.
	in, out kinds
	// hasSource is set when an edge ties it to a source package, and feeds when
	// something was generated from it.
	hasSource, feeds bool
	// nests is set when it holds other packages, and does not only depend on them.
	nests bool
	// referenced is set when the document says that another describes it.
	referenced bool
	parsed     []purl.PURL
}

type kinds uint16

func (k kinds) has(wanted ...sbom.Kind) bool {
	return slices.ContainsFunc(wanted, func(kind sbom.Kind) bool { return k&(1<<kind) != 0 })
}

func (k kinds) includes() bool {
	return k&(1<<sbom.Contains|1<<sbom.DependsOn|1<<sbom.Packages|1<<sbom.HasVariant|1<<sbom.Needs) != 0
}

func (g *Grader) newSubject(d *catalog.Document) *subject {
	c, s := g.catalog, &subject{Document: d, Grader: g, parts: make([]part, d.PackageCount)}
	for i := range s.parts {
		e, n := &d.Elements[i], d.Node(int32(i))
		s.parts[i] = part{
			Element:  e,
			doc:      s,
			node:     n,
			facts:    c.Facts(n),
			redacted: isRedacted(e.Name) || isRedacted(e.Supplier),
		}
		for _, hashes := range [][]sbom.Hash{e.Hashes, e.More().Hashes} {
			for _, hash := range hashes {
				s.parts[i].hashBits = max(s.parts[i].hashBits, hashBits(hash))
			}
		}
	}
	// An element that is no package takes its edges to a part that no rule sees.
	var other part
	at := func(e int32) *part {
		if e < d.Self() {
			return &s.parts[e]
		}
		other = part{}
		return &other
	}
	for _, e := range d.Primaries {
		p := at(e)
		p.primary, p.product = true, e < d.Self() && len(p.CPEs) > 0 && len(p.Purls) == 0
	}
	for _, reference := range d.References {
		if reference.Element >= 0 {
			at(reference.Element).referenced = true
		}
	}
	for _, e := range d.Edges {
		from, to := at(e.From), at(e.To)
		from.out, to.in = from.out|1<<e.Kind, to.in|1<<e.Kind
		from.product = from.product || e.Kind == sbom.Packages
		if e.From < d.Self() && sameAs[d.EdgeTypes[e.Type]] && s.standsIn(e.To) {
			from.referenced = true
		}
		if e.To < d.Self() && sameAs[d.EdgeTypes[e.Type]] && s.standsIn(e.From) {
			to.referenced = true
		}
		from.nests = from.nests || e.Kind.Includes() && e.Kind != sbom.DependsOn && e.To < d.Self()
		to.feeds = to.feeds || e.Kind == sbom.GeneratedFrom
		to.direct = to.direct || from.primary && (e.Kind.Includes() || e.Kind == sbom.Needs)
		if from.facts != nil && to.facts != nil {
			from.hasSource = from.hasSource || e.Kind.Heritage() && to.facts.Source()
			to.hasSource = to.hasSource || e.Kind.Includes() && from.facts.Source()
		}
	}
	s.findFiles()
	return s
}

func (s *subject) findFiles() {
	needed := map[int32]bool{}
	for _, e := range s.Edges {
		if e.Kind == sbom.DependsOn && e.To > s.Self() && s.Elements[e.To].Purpose == sbom.File {
			needed[e.To] = true
		}
	}
	for _, e := range s.Edges {
		if e.Kind.Includes() {
			delete(needed, e.From)
		}
	}
	for _, e := range slices.Sorted(maps.Keys(needed)) {
		// A scanner lists the lock files that it has read, even the empty ones.
		if file := &s.Elements[e]; len(file.Property("aquasecurity:trivy:Class")) == 0 {
			s.files = append(s.files, part{Element: file, doc: s, node: s.Node(e), in: 1 << sbom.DependsOn})
		}
	}
}

// components yields the packages, and on request the files that they depend on.
func (s *subject) components(withFiles bool) iter.Seq[*part] {
	return func(yield func(*part) bool) {
		for _, parts := range [][]part{s.parts, s.files}[:1+lists.Rank(withFiles)] {
			for i := range parts {
				if !yield(&parts[i]) {
					return
				}
			}
		}
	}
}

// purls returns every valid purl of the package.
func (p *part) purls() []purl.PURL {
	if p.parsed == nil {
		for _, text := range p.Purls {
			if parsed, err := purl.Parse(text); err == nil {
				p.parsed = append(p.parsed, parsed)
			}
		}
	}
	return p.parsed
}

func (s *subject) any(test func(*part) bool) bool {
	for i := range s.parts {
		if test(&s.parts[i]) {
			return true
		}
	}
	return false
}

func primary(p *part) bool { return p.primary }

// related reports whether any relationship places the package.
func related(p *part) bool { return (p.in|p.out)&^(1<<sbom.Unrelated) != 0 }

// sameAs holds the relationships by which SPDX ties a package to its description in another document.
var sameAs = map[string]bool{"DESCRIBED_BY": true, "DESCRIBES": true, "COPY_OF": true, "describes": true,
	"copiedTo": true}

// standsIn reports whether an element stands for one of another document.
func (s *subject) standsIn(e int32) bool {
	return e > s.Self() && slices.ContainsFunc(s.References, func(r sbom.Reference) bool { return r.Element == e })
}

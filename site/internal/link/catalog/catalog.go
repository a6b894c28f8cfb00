// Package catalog links documents into one graph, and answers from it: what is
// a package, a product and a release, what holds what, and where it came from.
//
// Everything is loaded first and linked afterwards, so the order of the input
// never matters. Nothing changes a Catalog once New has returned it.
package catalog

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// Catalog is a linked set of documents.
type Catalog struct {
	// Documents holds SBOMs and VEX documents, the preferred ones first: latest
	// created, then release-time before build-time, then by id.
	Documents []*Document
	// Packages is sorted by Key, Families by name and Licenses by ID.
	Packages []*Package
	Families []*Family
	Licenses []*License
	// Releases holds those of all families.
	Releases []*Release
	// Renamed holds the packages that are known better than some entry says.
	Renamed []Renamed
	// AllFacts is in the order of packages, once linking is done.
	AllFacts []*Facts

	nodes     []node
	artifacts []*Artifact
	// labels holds the relationship names that edges refer to.
	labels []string
	// declared holds the hops that references add to a node.
	declared map[Node][]hop
	// origins holds, by artifact key, the heritage that any document states.
	origins     map[string]*[]origin
	byNamespace map[string][]*Document
	byNamed     map[*naming.Document]*Document
	// walkers holds *walker. Each has tables as long as nodes, so a new one for each release
	// would make walking quadratic.
	walkers sync.Pool
}

// Document is a document and its place in the catalog.
type Document struct {
	*naming.Document
	// Problems holds those of reading, and those that linking adds.
	Problems []sbom.Problem
	// Links go out to other documents, and Inbound come from them.
	Links   []Link
	Inbound []*Link
	// Releases are those that the document describes.
	Releases []*Release
	// Number is the place in Catalog.Documents.
	Number int32

	base Node
	// first and edges hold each element's outgoing edges.
	first []int32
	edges []edge
	// repositories counts the purls' repository qualifiers.
	repositories int
	resolution   resolution
	// gaps holds the reason for each node whose contents are not given in full.
	gaps map[Node]string
	// licensings maps a licence as it reads alone to how it reads with licenseTexts.
	licensings           map[*Licensing]*Licensing
	licenseTexts         map[string]sbom.LicenseText
	refs                 map[string]int32
	statesEpochs         bool
	refsOnce, epochsOnce sync.Once
}

// Node returns the node of one of the document's elements.
func (d *Document) Node(element int32) Node { return d.base + Node(element) }

// Find returns the element with a ref. The index is only made when needed.
func (d *Document) Find(ref string) (int32, bool) {
	d.refsOnce.Do(func() {
		d.refs = make(map[string]int32, len(d.Elements))
		for i, e := range slices.Backward(d.Elements) {
			d.refs[e.Ref] = int32(i)
		}
		for _, reference := range d.References {
			if reference.Element > d.Self() {
				delete(d.refs, d.Elements[reference.Element].Ref)
			}
		}
		delete(d.refs, "")
	})
	element, ok := d.refs[ref]
	return element, ok
}

// Node is an element of a document, or a source package that one implies.
type Node int32

type node struct {
	// facts is nil for what is not a package, and doc is -1 for an implied one.
	facts *Facts
	doc   int32
	// artifact is the id of the main artifact. With the flags, it lets a walk pass
	// most nodes without reading their facts.
	artifact int32
	flags    uint16
}

// The flags of a node.
const (
	isPrimary   = 1 << iota
	isShipped   // its own document ships it
	hasDeclared // it has an entry in Catalog.declared
	isStandIn   // it stands for an element of another document
	hasTargets  // its facts have targets
	hasOrigins  // one of its names has origins
	hasAliases  // it is more than one artifact
	isOptional  // it is marked as optional
	isResolved  // its document has settled what it depends on; see resolution.go
	isGap       // it has an entry in its document's gaps
)

func (c *Catalog) is(n Node, flag uint16) bool { return c.nodes[n].flags&flag != 0 }

// Facts returns what is known of a node, or nil if it is not a package.
func (c *Catalog) Facts(n Node) *Facts { return c.nodes[n].facts }

// IsPrimary reports whether a node's document describes it.
func (c *Catalog) IsPrimary(n Node) bool { return c.nodes[n].flags&isPrimary != 0 }

// DocumentOf returns the document that lists a node, or nil for an implied one.
func (c *Catalog) DocumentOf(n Node) *Document {
	if c.nodes[n].doc < 0 {
		return nil
	}
	return c.Documents[c.nodes[n].doc]
}

// Element returns a node as its document has it, or nil for an implied one.
func (c *Catalog) Element(n Node) *sbom.Element {
	if doc := c.DocumentOf(n); doc != nil {
		return &doc.Elements[n-doc.base]
	}
	return nil
}

// Named returns the documents with a namespace or serial number.
func (c *Catalog) Named(namespace string) []*Document { return c.byNamespace[sbom.Serial(namespace)] }

// New links documents into a catalog.
func New(inputs []*sbom.Input, options naming.Options) *Catalog {
	c := &Catalog{
		declared:    map[Node][]hop{},
		origins:     map[string]*[]origin{},
		byNamespace: map[string][]*Document{},
		byNamed:     map[*naming.Document]*Document{},
	}
	for _, in := range inputs {
		d := &Document{Document: &naming.Document{Input: in}}
		c.Documents, c.byNamed[d.Document] = append(c.Documents, d), d
	}
	c.order()
	subjects := c.findSubjects(options)
	c.identify(subjects)
	c.connect()
	c.linkDeclared()
	c.linkArtifacts(subjects)
	c.traceOrigins()
	c.indexLicenses()
	c.groupReleases(subjects)
	c.findHolders()
	c.numberFacts()
	return c
}

// numberFacts puts AllFacts in the order of packages.
func (c *Catalog) numberFacts() {
	c.AllFacts = c.AllFacts[:0]
	for _, a := range c.artifacts {
		for _, f := range a.Facts {
			if f.main == a {
				f.Number, c.AllFacts = int32(len(c.AllFacts)), append(c.AllFacts, f)
			}
		}
	}
}

// order sorts the documents by preference, and numbers their elements.
func (c *Catalog) order() {
	parallel.All(c.Documents, func(d *Document) {
		d.Problems = slices.Clone(d.Input.Problems)
		for _, p := range d.Packages() {
			for _, u := range p.Purls {
				d.repositories += strings.Count(u, "repository_")
			}
		}
	})
	slices.SortFunc(c.Documents, func(a, b *Document) int {
		return cmp.Or(cmp.Compare(b.Created, a.Created), cmp.Compare(b.repositories, a.repositories),
			strings.Compare(a.ID, b.ID))
	})
	count := 0
	for _, d := range c.Documents {
		d.base = Node(count)
		count += len(d.Elements)
		if d.Namespace != "" {
			key := sbom.Serial(d.Namespace)
			c.byNamespace[key] = append(c.byNamespace[key], d)
		}
	}
	c.nodes = make([]node, count, count+count/64)
	for i, d := range c.Documents {
		d.Number = int32(i)
		for e := range d.Elements {
			c.nodes[d.Node(int32(e))].doc = d.Number
		}
		for _, e := range d.Primaries {
			c.nodes[d.Node(e)].flags |= isPrimary
		}
		for _, reference := range d.References {
			if reference.Element > d.Self() {
				c.nodes[d.Node(reference.Element)].flags |= isStandIn
			}
		}
	}
}

// findSubjects names what each SBOM is about.
func (c *Catalog) findSubjects(options naming.Options) []*naming.Subject {
	var documents []*naming.Document
	for _, d := range c.SBOMs() {
		documents = append(documents, d.Document)
	}
	subjects := naming.Subjects(documents, options)
	for _, d := range c.Documents {
		for _, e := range d.Described {
			c.nodes[d.Node(e)].flags |= isPrimary
		}
	}
	return subjects
}

func (c *Catalog) nodeOf(s *naming.Subject) Node { return c.byNamed[s.Document].Node(s.Element) }

// SBOMs returns the documents that hold an inventory.
func (c *Catalog) SBOMs() []*Document {
	return slices.DeleteFunc(slices.Clone(c.Documents), func(d *Document) bool { return d.VEX })
}

package catalog

import (
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// resolver finds what declared references point at.
type resolver struct {
	c      *Catalog
	byHash map[sbom.Hash][]*Document
	// computed holds the algorithms in which documents' checksums are known.
	computed map[string]bool
	// byID holds the elements that have a global id: SPDX 3's, and tags.
	byID map[string][]Node
	// containers is only filled for the documents whose files are referred to.
	containers map[*Document]containers
}

// linkDeclared resolves every reference that a document declares.
func (c *Catalog) linkDeclared() {
	r := resolver{c: c, byHash: map[sbom.Hash][]*Document{}, computed: map[string]bool{}, byID: map[string][]Node{}}
	r.containers = map[*Document]containers{}
	declared, global := false, false
	for _, d := range c.Documents {
		for _, reference := range d.References {
			declared, global = true, global || reference.Namespace == ""
		}
	}
	if !declared {
		return
	}
	r.indexHashes()
	if global {
		r.indexIDs()
	}
	for _, d := range c.Documents {
		for i := range d.References {
			for _, link := range r.resolve(d, &d.References[i]) {
				d.Links = append(d.Links, link)
				r.follow(link)
			}
		}
	}
}

func (r *resolver) indexHashes() {
	for _, d := range r.c.Documents {
		own := []sbom.Hash{sbom.NewHash("sha1", d.SHA1), sbom.NewHash("sha256", d.ID), sbom.NewHash("sha512", d.SHA512)}
		for _, hash := range append(own, d.Checksums...) {
			r.byHash[hash], r.computed[hash.Algorithm] = append(r.byHash[hash], d), true
		}
	}
}

func (r *resolver) indexIDs() {
	for _, d := range r.c.SBOMs() {
		for i, e := range d.Elements {
			n := d.Node(int32(i))
			if e.TagID != "" {
				key := sbom.TagKeys(e.TagID)[0]
				r.byID[key] = append(r.byID[key], n)
			}
			if d.Format == sbom.SPDX && strings.HasPrefix(d.SpecVersion, "3") && r.c.nodes[n].flags&isStandIn == 0 {
				r.byID[e.Ref] = append(r.byID[e.Ref], n)
			}
		}
	}
}

// candidate is a document that fits a reference, and the element meant in it.
type candidate struct {
	doc *Document
	// node is -1 when the document lacks the element.
	node Node
}

func (r *resolver) resolve(d *Document, reference *sbom.Reference) []Link {
	link := Link{
		Source:   d,
		From:     reference.From,
		To:       reference.To,
		By:       reference.By,
		Status:   Resolved,
		Declared: reference,
		FromNode: -1,
		ToNode:   -1,
	}
	var found []candidate
	checkable := false
	for _, hash := range reference.Hashes {
		checkable = checkable || r.computed[hash.Algorithm]
		if found == nil {
			found = r.within(r.byHash[hash], d, reference.To)
		}
	}
	if found == nil {
		found, link.Reason = r.byName(d, reference)
		if found == nil {
			link.Status = Unresolved
			return []Link{link}
		}
		link.Reason = ""
		if checkable {
			link.Status = Mismatch
			link.Reason = "the document was found by name, but its checksum is not the one declared"
		}
	}
	if slices.ContainsFunc(found, func(f candidate) bool { return f.node >= 0 }) {
		found = slices.DeleteFunc(found, func(f candidate) bool { return f.node < 0 })
	}
	ambiguous := slices.ContainsFunc(found, func(f candidate) bool { return !r.alike(found[0], f) })
	links := make([]Link, len(found))
	for i, f := range found {
		links[i] = link
		links[i].Target = f.doc
		switch {
		case ambiguous:
			links[i].Status = Ambiguous
			links[i].Reason = fmt.Sprintf(
				"%d documents about different artifacts fit the reference, so none is followed", len(found))
		case f.node < 0 && link.Status == Mismatch:
			links[i].Reason += ", and it has no such element"
		case f.node < 0:
			links[i].Status, links[i].Reason = Unresolved, "the document was found, but it has no such element"
		case reference.Element >= 0:
			links[i].FromNode, links[i].ToNode = d.Node(reference.Element), f.node
		}
	}
	return links
}

// within looks for an element in each of some documents.
func (r *resolver) within(documents []*Document, source *Document, ref string) (found []candidate) {
	for _, d := range documents {
		if d != source {
			found = append(found, candidate{d, r.c.Locate(d, ref)})
		}
	}
	return found
}

// Locate returns the node that a ref from outside means in a document, or -1.
// No ref means the document's subject. A BOM-Link's may be escaped, or a package's purl.
func (c *Catalog) Locate(d *Document, ref string) Node {
	if ref == "" || ref == "SPDXRef-DOCUMENT" {
		if len(d.Roots) == 1 {
			return d.Node(d.Roots[0])
		}
		return d.Node(d.Self())
	}
	plain, _ := url.PathUnescape(ref)
	for _, spelling := range []string{ref, plain, "SPDXRef-" + ref} {
		if e, ok := d.Find(spelling); ok {
			return d.Node(e)
		}
	}
	if strings.HasPrefix(plain, "pkg:") {
		for e, p := range d.Packages() {
			if slices.Contains(p.Purls, ref) || slices.Contains(p.Purls, plain) {
				return d.Node(int32(e))
			}
		}
	}
	return -1
}

// byName finds a reference's documents without its checksum, or says why not.
func (r *resolver) byName(d *Document, reference *sbom.Reference) (found []candidate, reason string) {
	if reference.Namespace == "" {
		return r.byGlobalID(d, reference), "no document here defines this element"
	}
	named := r.c.Named(reference.Namespace)
	if len(named) == 0 {
		// Trustify spells a link with the document's checksum as its serial.
		named = r.byHash[sbom.NewHash("sha256", strings.TrimPrefix(reference.Namespace, "urn:uuid:"))]
		return r.within(named, d, reference.To), "no document here has this namespace or checksum"
	}
	named = slices.DeleteFunc(slices.Clone(named), func(other *Document) bool {
		return reference.Revision != "" && other.Format == sbom.CycloneDX && other.Revision != reference.Revision
	})
	found = r.within(named, d, reference.To)
	if found != nil {
		return beside(d, found), ""
	}
	return nil, "no other document here has this namespace at this version"
}

func (r *resolver) byGlobalID(d *Document, reference *sbom.Reference) (found []candidate) {
	keys := []string{reference.To}
	if reference.By == sbom.ByTagID {
		// Not every producer encodes the id in a link, so its own % may have been decoded.
		written := strings.TrimPrefix(d.Elements[reference.Element].Ref, "swid:")
		keys = lists.Distinct(slices.Concat(sbom.TagKeys(reference.To), sbom.TagKeys(written)))
	}
	for _, key := range keys {
		for _, n := range r.byID[key] {
			if other := r.c.DocumentOf(n); other != d {
				found = append(found, candidate{other, n})
			}
		}
	}
	// SPDX 3 can import from SPDX 2, whose ids are namespace#ref.
	if namespace, ref, ok := strings.Cut(reference.To, "#"); ok && found == nil {
		return r.within(r.c.Named(namespace), d, ref)
	}
	// A tag id outlives versions, so the same firmware image has first claim.
	near := slices.DeleteFunc(slices.Clone(found), func(f candidate) bool {
		return !slices.ContainsFunc(f.doc.Sources, func(source string) bool {
			return slices.Contains(d.Sources, source)
		})
	})
	if len(near) > 0 {
		return near
	}
	return found
}

// beside keeps the candidates in the folder or archive of a document, if there are any.
// Yocto gives the documents of every build the same namespaces.
func beside(d *Document, found []candidate) []candidate {
	dir := path.Dir(d.Source())
	near := slices.DeleteFunc(slices.Clone(found), func(f candidate) bool {
		return !slices.ContainsFunc(f.doc.Sources, func(source string) bool { return path.Dir(source) == dir })
	})
	if len(near) == 0 {
		return found
	}
	return near
}

// alike reports whether two candidates are about one artifact.
func (r *resolver) alike(a, b candidate) bool {
	subject := func(f candidate) *Facts {
		if f.node >= 0 && r.c.Facts(f.node) != nil {
			return r.c.Facts(f.node)
		}
		for _, e := range f.doc.Roots {
			return r.c.Facts(f.doc.Node(e))
		}
		return nil
	}
	x, y := subject(a), subject(b)
	switch {
	case x == nil || y == nil:
		return x == y && a.doc.Name == b.doc.Name
	case len(x.Names) > 0 && len(y.Names) > 0:
		return x == y || x.same(y)
	}
	return x.Name == y.Name && x.Version == y.Version
}

// follow adds the hops of a link. One goes back too when the declaring document
// says that the remote element is the parent of something.
func (r *resolver) follow(link Link) {
	if link.ToNode < 0 {
		return
	}
	add := func(from Node, h hop) {
		h.mismatch = link.Status == Mismatch
		r.c.declared[from] = append(r.c.declared[from], h)
		r.c.nodes[from].flags |= hasDeclared
	}
	add(link.FromNode, hop{to: link.ToNode})
	for _, owner := range r.packagesOfFile(link.Target, link.ToNode) {
		add(link.FromNode, hop{to: owner, byFile: true})
	}
	if !r.c.is(link.FromNode, isStandIn) || len(link.Source.out(link.Declared.Element)) == 0 {
		return
	}
	back := hop{to: link.FromNode}
	if link.Source.PackageCount == 0 {
		back.claim = link.Source
	}
	add(link.ToNode, back)
}

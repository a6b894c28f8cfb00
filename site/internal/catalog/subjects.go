package catalog

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/purl"
	"sbomsite/site/internal/sbom"
)

// subject is an element that gets a release: a primary, a product, or a
// document that stands in for the primary that it lacks.
type subject struct {
	doc           *Document
	node          Node
	name, version string
	// digest tells apart images that share a tag.
	digest  string
	product bool
	cpes    []string
	// renamed replaces the facts of a primary that has no purl, when its name
	// comes from the config or holds a tag.
	renamed *sbom.Info
}

// maxPrimaries is the most primaries that each get a release. Some tools
// describe every package; such a document is one release under its own name.
const maxPrimaries = 32

func (c *Catalog) findSubjects(options Options) (subjects []subject) {
	for _, d := range c.sboms() {
		primaries := slices.DeleteFunc(slices.Clone(d.Primaries), func(e int32) bool { return e >= d.Self() })
		var named *ProductName
		for _, source := range slices.Backward(d.Sources) {
			if options.Product == nil {
				break
			} else if name, ok := options.Product(source); ok {
				named = &name
			}
		}
		if len(primaries) > maxPrimaries || len(primaries) > 1 && named != nil {
			primaries = nil
		}
		products := map[int32]bool{}
		d.roots = primaries
		for _, e := range d.Edges {
			if e.Kind == sbom.Packages && e.From < d.Self() && !products[e.From] {
				if products[e.From] = true; !slices.Contains(primaries, e.From) {
					d.roots = append(d.roots, e.From)
				}
			}
		}
		if len(d.roots) == 0 || len(primaries) == 0 && named != nil {
			d.roots = []int32{d.Self()}
		}
		for i, e := range d.roots {
			s := newSubject(d, e, products[e])
			if named != nil && i == 0 {
				s.name, s.version, s.product = named.Name, cmp.Or(named.Version, s.version), true
				s.cpes = append(slices.Clone(named.CPEs), s.cpes...)
			}
			if info := *d.Elements[e].Info; e != d.Self() && len(info.Purls) == 0 && (s.name != info.Name || s.version != sbom.Value(info.Version)) {
				info.Name, info.Version = s.name, s.version
				s.renamed = &info
			}
			subjects = append(subjects, s)
		}
	}
	return subjects
}

var imageName = regexp.MustCompile(`^(.+?)(?::(\w[\w.+-]*))?(?:@(\w+:[0-9a-f]{32,}))?$`)

func newSubject(d *Document, e int32, product bool) subject {
	info := d.Elements[e].Info
	s := subject{doc: d, node: d.Node(e), name: cmp.Or(sbom.Value(info.Name), d.Title()), version: sbom.Value(info.Version), cpes: info.CPEs,
		product: product || len(info.CPEs) > 0 && len(info.Purls) == 0}
	var p purl.PURL
	if len(info.Purls) > 0 {
		p, _ = purl.Read(info.Purls[0])
	}
	if s.product || p.Type != "" && !p.Image() {
		s.version = cmp.Or(s.version, p.Version)
		return s
	}
	s.digest, s.version = cmp.Or(p.Digest(), purl.Digest(s.version)), plainVersion(s.version)
	// Some image builders name the image by its digest.
	if own := purl.Digest(s.name); strings.EqualFold(own, s.name) {
		s.name, s.digest = cmp.Or(p.Name, s.name), cmp.Or(s.digest, own)
	} else if m := imageName.FindStringSubmatch(s.name); m != nil {
		image := p.Image() || info.Purpose == "container" || s.digest != ""
		if image || s.version == m[2] || !purl.Ordered(s.version) {
			s.name, s.version, s.digest = m[1], cmp.Or(m[2], s.version), cmp.Or(s.digest, purl.Digest(m[3]))
		}
	}
	s.version = cmp.Or(s.version, p.Get("tag"), s.digest, p.Version)
	return s
}

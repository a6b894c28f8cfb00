package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sbomsite/site/internal/address"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/purl"
)

// Family is the releases of one product or component.
type Family struct {
	Name string
	// Ecosystem is the purl type of a component that has one.
	Ecosystem string
	// Stem is the family's folder below products/.
	Stem string
	// Releases is newest first.
	Releases []*Release
}

// Latest returns the newest listed release, or nil if none is listed.
func (f *Family) Latest() *Release {
	if at := slices.IndexFunc(f.Releases, func(r *Release) bool { return r.Listed }); at >= 0 {
		return f.Releases[at]
	}
	return nil
}

// Release is one version of a product, or of another primary.
type Release struct {
	Family  *Family
	Version string
	// Arch is set for a component that is built for one architecture.
	Arch string
	// Product tells a product from a component. Listed is set for a product, and
	// for a component that no other document includes.
	Product, Listed bool
	CPEs            []string
	Documents       []*Document
	Roots           []Node
	// Created is that of the latest document.
	Created int64
	// Stem is the release's address below products/, without an extension.
	Stem string
	// Previous is the release before, of the same architecture.
	Previous *Release
	// Sum stands for how the release is named and addressed.
	Sum digest.Sum

	// Number is the place in Catalog.Releases.
	Number int32

	// variant tells apart releases that share a version.
	variant  string
	contents *Contents
}

// Title returns the name and version.
func (r *Release) Title() string { return strings.TrimSpace(r.Family.Name + " " + r.Version) }

// Kind returns "product", "standalone" or "component".
func (r *Release) Kind() string {
	switch {
	case r.Product:
		return "product"
	case r.Listed:
		return "standalone"
	}
	return "component"
}

type releaseKey struct {
	family  *Family
	version string
}

func (c *Catalog) groupReleases(subjects []subject) {
	families, releases := map[string]*Family{}, map[releaseKey][]*Release{}
	// Those that say which artifact they are go first, so that a document that
	// does not can join the only release that it fits.
	for _, exact := range []bool{true, false} {
		for _, s := range subjects {
			f := c.Facts(s.node)
			variant, arch := s.variant(f)
			if exact != (variant != "") {
				continue
			}
			key := releaseKey{c.family(families, s, f), s.version}
			siblings := releases[key]
			at := slices.IndexFunc(siblings, func(r *Release) bool {
				return r.variant == variant || !exact && !s.product && len(siblings) == 1 && s.version != ""
			})
			if at < 0 || s.version == "" {
				r := &Release{Family: key.family, Version: s.version, Arch: arch, variant: variant, Created: s.doc.Created}
				if s.version == "" {
					r.variant = fmt.Sprint(s.doc.ID, "#", s.node-s.doc.base)
				} else {
					releases[key] = append(siblings, r)
				}
				key.family.Releases = append(key.family.Releases, r)
				siblings, at = []*Release{r}, 0
			}
			siblings[at].add(s)
		}
	}
	slices.SortFunc(c.Families, func(a, b *Family) int {
		return cmp.Or(strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), strings.Compare(a.Stem, b.Stem))
	})
	for _, family := range c.Families {
		family.order()
		for _, r := range family.Releases {
			r.Number, c.Releases = int32(len(c.Releases)), append(c.Releases, r)
		}
	}
	c.list()
	for _, r := range c.Releases {
		r.Sum = digest.Of(r.Family.Name, r.Version, r.Arch, r.Stem, r.Kind(), r.Documents[0].Date()).Text(r.CPEs...)
	}
}

// variant returns what tells a component from others of its name and version.
func (s subject) variant(f *Facts) (variant, arch string) {
	if s.product {
		return "", ""
	}
	if f != nil && len(f.Names) > 0 {
		arch, variant = f.Names[0].Get("arch"), f.Names[0].Variant()
		if arch != "" || variant != "" {
			variant = arch + "\n" + variant
		}
	}
	return cmp.Or(s.digest, variant), arch
}

// family groups releases by name. Packages of one name in different ecosystems
// or namespaces are kept apart; images are not, as only some tools give a purl.
func (c *Catalog) family(families map[string]*Family, s subject, f *Facts) *Family {
	key, ecosystem := s.name, ""
	if f != nil && len(f.Names) > 0 && !s.product && !f.Names[0].Image() {
		ecosystem = f.Names[0].Type
		key = strings.TrimSuffix(ecosystem+"/"+f.Names[0].Namespace, "/") + "\n" + s.name
	}
	family := families[key]
	if family == nil {
		family = &Family{Name: s.name, Ecosystem: ecosystem, Stem: address.Stem(s.name)}
		if ecosystem != "" {
			family.Stem = address.Keyed(s.name, key)
		}
		families[key], c.Families = family, append(c.Families, family)
	}
	return family
}

func (r *Release) add(s subject) {
	r.Product, r.Roots, r.Created = r.Product || s.product, append(r.Roots, s.node), max(r.Created, s.doc.Created)
	if !slices.Contains(s.doc.Releases, r) {
		r.Documents, s.doc.Releases = append(r.Documents, s.doc), append(s.doc.Releases, r)
	}
	r.CPEs = append(r.CPEs, s.cpes...)
}

// order sorts a family's releases, and gives each its address and predecessor.
func (f *Family) order() {
	for _, r := range f.Releases {
		slices.Sort(r.CPEs)
		r.CPEs = slices.Compact(r.CPEs)
		label := r.Version
		if digest := purl.Digest(label); digest != "" {
			label = digest[:min(len(digest), 19)]
		}
		if r.Stem = f.Stem + "/" + address.Stem(r.Version); r.variant != "" {
			r.Stem = f.Stem + "/" + address.Keyed(cmp.Or(label, r.Documents[0].Date())+" "+r.Arch, r.Version+"\n"+r.variant)
		}
	}
	slices.SortFunc(f.Releases, func(a, b *Release) int {
		return cmp.Or(cmp.Compare(a.Created, b.Created), strings.Compare(b.Arch, a.Arch), strings.Compare(a.Stem, b.Stem))
	})
	sortVersions(f.Releases, f.Ecosystem, func(r *Release) string { return r.Version }, func(r *Release) int64 { return r.Created })
	before := map[string]*Release{}
	for _, r := range slices.Backward(f.Releases) {
		// Two primaries of one document are not one after the other.
		if previous := before[r.Arch]; previous != nil && previous.Documents[0] != r.Documents[0] {
			r.Previous = previous
		}
		before[r.Arch] = r
	}
}

// list decides which releases are listed: products, and components that no
// other document includes. Of documents that only include each other, all are.
func (c *Catalog) list() {
	holds, heldBy := make([][]*Release, len(c.Releases)), make([][]*Release, len(c.Releases))
	include := func(parents, children []*Release, root Node) {
		for _, child := range children {
			if root >= 0 && c.Facts(root) != nil && !slices.Contains(child.Roots, root) {
				continue
			}
			for _, parent := range parents {
				if parent != child {
					holds[parent.Number], heldBy[child.Number] = append(holds[parent.Number], child), append(heldBy[child.Number], parent)
				}
			}
		}
	}
	for _, d := range c.Documents {
		for _, link := range d.Links {
			if link.ToNode < 0 {
				continue
			}
			whole := c.Facts(link.ToNode) != nil || link.ToNode == link.Target.Node(link.Target.Self())
			if c.nodes[link.FromNode].flags&isShipped != 0 && whole {
				include(d.Releases, link.Target.Releases, link.ToNode)
			}
			for _, e := range d.out(int32(link.FromNode - d.base)) {
				if c.nodes[link.FromNode].flags&isStandIn != 0 && e.class <= generates && c.nodes[link.ToNode].flags&isShipped != 0 && c.Facts(d.Node(e.to)) != nil {
					include(link.Target.Releases, d.Releases, d.Node(e.to))
				}
			}
		}
	}
	reached, entered, listed := make([]bool, len(holds)), make([]bool, len(holds)), make([]bool, len(holds))
	var finished []*Release
	for _, r := range c.Releases {
		visit(r, holds, entered, func(r *Release) { finished = append(finished, r) })
	}
	// The last to finish that is not yet reached is held by nothing but its own
	// cycle, if it is in one.
	for _, r := range slices.Backward(finished) {
		if !reached[r.Number] {
			visit(r, heldBy, listed, func(r *Release) { r.Listed = true })
			visit(r, holds, reached, func(*Release) {})
		}
		r.Listed = r.Listed || r.Product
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

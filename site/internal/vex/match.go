package vex

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/internal/cpe"
	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/purl"
	"sbomsite/site/internal/sbom"
)

// matcher finds what the identities in statements name. Names never match.
type matcher struct {
	c        *catalog.Catalog
	byDigest map[string][]*catalog.Artifact
	byTag    map[string][]*catalog.Artifact
	// byCPE is keyed by vendor and product.
	byCPE    map[string][]cpeEntry
	releases map[*catalog.Artifact][]*catalog.Release
	holders  map[any]*Holder
	// The identities of a large CSAF document repeat thousands of times.
	components map[sbom.Identity][]*catalog.Artifact
	products   map[sbom.Identity][]*Holder
}

// cpeEntry is the CPE of an artifact or of a release.
type cpeEntry struct {
	fields   []string
	artifact *catalog.Artifact
	release  *catalog.Release
}

func newMatcher(c *catalog.Catalog) *matcher {
	m := &matcher{c: c, byDigest: map[string][]*catalog.Artifact{}, byTag: map[string][]*catalog.Artifact{}, byCPE: map[string][]cpeEntry{},
		releases: map[*catalog.Artifact][]*catalog.Release{}, holders: map[any]*Holder{},
		components: map[sbom.Identity][]*catalog.Artifact{}, products: map[sbom.Identity][]*Holder{}}
	addCPEs := func(names []string, entry cpeEntry) {
		for _, name := range names {
			if entry.fields = cpe.Fields(name); len(entry.fields) >= 3 {
				key := entry.fields[1] + ":" + entry.fields[2]
				m.byCPE[key] = append(m.byCPE[key], entry)
			}
		}
	}
	for _, p := range c.Packages {
		for _, v := range p.Versions {
			for _, a := range v.Artifacts {
				if digest := a.Purl.Digest(); digest != "" {
					m.byDigest[digest] = append(m.byDigest[digest], a)
				}
				for _, f := range a.Facts {
					addCPEs(f.CPEs, cpeEntry{artifact: a})
					if f.TagID != "" {
						key := sbom.TagKeys(f.TagID)[0]
						m.byTag[key] = append(m.byTag[key], a)
					}
				}
			}
		}
	}
	for _, r := range c.Releases {
		addCPEs(r.CPEs, cpeEntry{release: r})
		for _, root := range r.Roots {
			if f := c.Facts(root); f != nil {
				for _, a := range f.Artifacts {
					m.releases[a] = appendNew(m.releases[a], r)
				}
			}
		}
	}
	return m
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}

// versioned reports whether an identity names versions, not just a package.
func versioned(id sbom.Identity) bool {
	if id.Version != "" || id.Range != "" {
		return true
	}
	if p, ok := purl.Read(id.Purl); ok {
		return p.Version != "" || p.Get("tag") != "" || p.Get("tag_id") != ""
	}
	return len(cpe.Fields(id.CPE)) > 3 && cpe.Fields(id.CPE)[3] != ""
}

// admits reports whether a version passes an identity's version and range.
func admits(id sbom.Identity, ecosystem, version string) bool {
	if id.Range != "" {
		r, err := purl.ParseRange(id.Range)
		return err == nil && r.Holds(ecosystem, version) == purl.Yes
	}
	return id.Version == "" || id.Version == version ||
		purl.Ordered(version) && purl.Ordered(id.Version) && purl.Compare(ecosystem, id.Version, version) == 0
}

// artifacts returns what an identity names, at every version if it has none.
func (m *matcher) artifacts(id sbom.Identity) []*catalog.Artifact {
	id.Name = ""
	found, known := m.components[id]
	if known {
		return found
	}
	p, hasPurl := purl.Read(id.Purl)
	if hasPurl {
		found = m.byPurl(&p)
	}
	// A CPE is coarser than a purl, so it counts only where one side has no purl.
	for _, entry := range m.cpes(id.CPE) {
		if a := entry.artifact; a != nil && (!hasPurl || a.Purl.Type == "") {
			found = append(found, a)
		}
	}
	if tag := cmp.Or(id.TagID, p.Get("tag_id")); tag != "" {
		for _, key := range sbom.TagKeys(tag) {
			found = append(found, m.byTag[key]...)
		}
		id.Version = cmp.Or(id.Version, p.Version)
	}
	found = slices.DeleteFunc(catalog.Distinct(found), func(a *catalog.Artifact) bool {
		return !admits(id, a.Version.Package.Ecosystem, a.Version.Ordering())
	})
	m.components[id] = found
	return found
}

func (m *matcher) cpes(name string) (found []cpeEntry) {
	if pattern := cpe.Fields(name); len(pattern) >= 3 {
		for _, entry := range m.byCPE[pattern[1]+":"+pattern[2]] {
			if cpe.Covers(pattern, entry.fields) {
				found = append(found, entry)
			}
		}
	}
	return found
}

// byPurl applies the linking rules' identity, except that a statement which
// leaves out the architecture or the version speaks of all of them.
func (m *matcher) byPurl(p *purl.PURL) (found []*catalog.Artifact) {
	if digest := p.Digest(); digest != "" {
		return slices.Clone(m.byDigest[digest])
	}
	keys := []string{p.Package()}
	if module, ok := p.Module(); ok {
		keys = append(keys, module.Package())
	}
	for _, key := range keys {
		at, ok := slices.BinarySearchFunc(m.c.Packages, key, func(pkg *catalog.Package, key string) int { return strings.Compare(pkg.Key, key) })
		if !ok {
			continue
		}
		for _, v := range m.c.Packages[at].Versions {
			for _, a := range v.Artifacts {
				if covers(p, a) {
					found = append(found, a)
				}
			}
		}
	}
	return found
}

func covers(p *purl.PURL, a *catalog.Artifact) bool {
	return slices.ContainsFunc(a.Facts, func(f *catalog.Facts) bool {
		return slices.ContainsFunc(f.Names, func(name *catalog.Name) bool {
			return name.Package() == a.Version.Package.Key && name.Get("arch") == a.Purl.Get("arch") && p.Covers(&name.PURL) == purl.Yes
		})
	})
}

// holdersOf returns the releases that an identity names, and the packages that
// it names which have no release.
func (m *matcher) holdersOf(id sbom.Identity) []*Holder {
	found, known := m.products[id]
	if known {
		return found
	}
	for _, a := range m.artifacts(id) {
		for _, r := range m.releases[a] {
			found = append(found, m.release(r))
		}
		if len(m.releases[a]) == 0 {
			found = append(found, m.holder(a, &Holder{Artifact: a}))
		}
	}
	for _, entry := range m.cpes(id.CPE) {
		if r := entry.release; r != nil && (id.Purl == "" || r.Product) && admits(id, r.Family.Ecosystem, r.Version) {
			found = appendNew(found, m.release(r))
		}
	}
	m.products[id] = found
	return found
}

func (m *matcher) release(r *catalog.Release) *Holder {
	h := &Holder{Release: r}
	if f := m.c.Facts(r.Roots[0]); f != nil {
		h.Artifact = f.Main()
	}
	return m.holder(r, h)
}

func (m *matcher) holder(key any, fresh *Holder) *Holder {
	m.holders[key] = cmp.Or(m.holders[key], fresh)
	return m.holders[key]
}

func (m *matcher) contents(h *Holder) *catalog.Contents {
	switch {
	case h.Contents != nil:
	case h.Release != nil:
		h.Contents = m.c.Contents(h.Release)
	default:
		h.Contents = m.c.Walk(slices.DeleteFunc(slices.Clone(h.Artifact.Version.Nodes), func(n catalog.Node) bool {
			return !slices.Contains(m.c.Facts(n).Artifacts, h.Artifact)
		}))
	}
	return h.Contents
}

// target is an artifact in a holder. A nil holder means wherever it is, and a
// nil artifact the holder as a whole.
type target struct {
	holder   *Holder
	artifact *catalog.Artifact
}

// targets returns all that a subject of a statement in d applies to.
func (m *matcher) targets(d *catalog.Document, s sbom.Subject) (found []target) {
	id := s.Component
	switch {
	case id.Local && id.Ref != "":
		return m.located(d, id)
	case id.Namespace != "":
		return m.linked(id)
	case id.Local:
		for _, r := range d.Releases {
			found = append(found, m.within(m.release(r), id)...)
		}
	case s.Product != nil:
		for _, h := range m.holdersOf(*s.Product) {
			found = append(found, m.within(h, id)...)
		}
	default:
		// Without a version the subject can only be a product, in all its releases.
		for _, h := range m.holdersOf(id) {
			if h.Release != nil && (h.Release.Product || !versioned(id)) {
				found = append(found, target{holder: h})
			} else if versioned(id) || id.TagID != "" {
				found = append(found, target{artifact: h.Artifact})
			}
		}
	}
	return found
}

func (m *matcher) within(h *Holder, id sbom.Identity) (found []target) {
	for _, a := range m.artifacts(id) {
		if _, held := m.contents(h).Find(a); held {
			found = append(found, target{h, a})
		}
	}
	return found
}

// linked follows a BOM-Link. One that fits different products matches nothing.
func (m *matcher) linked(id sbom.Identity) (found []target) {
	var first *catalog.Document
	for _, d := range m.c.Named(id.Namespace) {
		if d.VEX || id.Revision != "" && d.Revision != id.Revision || m.c.Locate(d, id.Ref) < 0 {
			continue
		}
		if first = cmp.Or(first, d); d.Name != first.Name {
			return nil
		}
		found = append(found, m.located(d, id)...)
	}
	return found
}

// located returns an element of an SBOM, within what that SBOM describes.
func (m *matcher) located(d *catalog.Document, id sbom.Identity) (found []target) {
	n := m.c.Locate(d, id.Ref)
	if n < 0 {
		return nil
	}
	for _, r := range d.Releases {
		switch f := m.c.Facts(n); {
		case slices.Contains(r.Roots, n) && id.Version == "" && id.Range == "":
			found = append(found, target{holder: m.release(r)})
		case slices.Contains(r.Roots, n):
			for _, other := range r.Family.Releases {
				if admits(id, r.Family.Ecosystem, other.Version) {
					found = append(found, target{holder: m.release(other)})
				}
			}
		case f != nil && admits(id, f.Main().Version.Package.Ecosystem, f.Main().Version.Ordering()):
			if _, held := m.contents(m.release(r)).Find(f.Main()); held {
				found = append(found, target{m.release(r), f.Main()})
			}
		}
	}
	return found
}

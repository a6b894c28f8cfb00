package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/slug"
)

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
	// Documents give the contents. History holds the older documents of a moving version.
	Documents, History []*Document
	Roots              []Node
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
	variant string
	// declared is set for a product that stays one whoever includes it.
	declared bool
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

func (c *Catalog) groupReleases(subjects []*subject) {
	groups := groupFamilies(subjects)
	c.Families = nameFamilies(groups)
	for i, family := range c.Families {
		family.gather(groups[i])
		family.order()
	}
	slices.SortFunc(c.Families, func(a, b *Family) int {
		return cmp.Or(strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)), strings.Compare(a.Stem, b.Stem))
	})
	for _, family := range c.Families {
		for _, r := range family.Releases {
			r.Number, c.Releases = int32(len(c.Releases)), append(c.Releases, r)
		}
	}
	c.list()
	for _, r := range c.Releases {
		r.Sum = digest.Of(r.Family.Name, r.Family.Qualifier, r.Version, r.Arch, r.Stem, r.Kind(), r.Documents[0].Date())
		r.Sum = r.Sum.Text(r.CPEs...)
	}
}

// variant returns what tells a component from others of its name and version. The
// digests of a moving tag are one release.
func (s *subject) variant() string {
	switch {
	case s.product:
		return ""
	case s.digest != "" && (!purl.Moving(s.version) || s.pinned()):
		return s.digest
	case s.image && s.arch != "":
		return s.arch + "\n"
	case !s.image && s.arch+s.purl.Variant() != "":
		return s.arch + "\n" + s.purl.Variant()
	}
	return ""
}

// gather makes the family's releases.
func (f *Family) gather(subjects []*subject) {
	// Those that say which artifact they are go first, so that a document that does not
	// can join the only release that it fits. History comes last.
	turn := func(s *subject) int { return 2*rank(s.superseded && !s.pinned()) + rank(s.variant() == "") }
	subjects = slices.Clone(subjects)
	slices.SortStableFunc(subjects, func(a, b *subject) int { return turn(a) - turn(b) })
	byVersion := map[string][]*Release{}
	for _, s := range subjects {
		key := purl.WithoutV(purl.VersionKey(f.Ecosystem, s.version))
		if epoch, _ := purl.CutEpoch(s.version); s.version == "" {
			key = "\n" + s.place.Dir + "/" + s.place.Stem + "\n" + s.arch
		} else if epoch != "" {
			key = s.version
		}
		r := s.releaseAmong(byVersion[key])
		if r == nil {
			r = &Release{Family: f, Version: s.version, Arch: s.arch, variant: s.variant()}
			if s.version == "" {
				r.variant = fmt.Sprint(s.doc.ID, "#", s.node-s.doc.base)
			}
			byVersion[key], f.Releases = append(byVersion[key], r), append(f.Releases, r)
		}
		r.add(s)
	}
}

// releaseAmong returns the release that the subject is, of some with its version, or
// nil. Without a version, only one file's forms in several formats are one release.
func (s *subject) releaseAmong(siblings []*Release) *Release {
	if s.version == "" {
		sameFormat := func(d *Document) bool { return d.Format == s.doc.Format && d.Encoding == s.doc.Encoding }
		if len(siblings) == 1 && !slices.ContainsFunc(siblings[0].Documents, sameFormat) {
			return siblings[0]
		}
		return nil
	}
	variant := s.variant()
	if at := slices.IndexFunc(siblings, func(r *Release) bool { return r.variant == variant }); at >= 0 {
		return siblings[at]
	}
	if variant == "" && !s.product && len(siblings) == 1 {
		return siblings[0]
	}
	return nil
}

func (r *Release) add(s *subject) {
	known := slices.Contains(s.doc.Releases, r)
	if !known {
		s.doc.Releases = append(s.doc.Releases, r)
	}
	if s.superseded && !s.pinned() && len(r.Documents) > 0 {
		if !known {
			r.History = append(r.History, s.doc)
		}
		s.doc.Superseded = true
		return
	}
	if !known {
		r.Documents = append(r.Documents, s.doc)
	}
	r.Product, r.declared = r.Product || s.product, r.declared || s.declared
	r.Roots, r.CPEs, r.Created = append(r.Roots, s.node), append(r.CPEs, s.cpes...), max(r.Created, s.doc.Created)
	if s.twin >= 0 {
		r.Roots = append(r.Roots, s.twin)
	}
}

// order sorts a family's releases, and gives each its address and predecessor.
func (f *Family) order() {
	for _, r := range f.Releases {
		slices.Sort(r.CPEs)
		r.CPEs, r.Stem = slices.Compact(r.CPEs), f.Stem+"/"+r.ownStem()
	}
	slices.SortFunc(f.Releases, func(a, b *Release) int {
		return cmp.Or(cmp.Compare(a.Created, b.Created), strings.Compare(b.Arch, a.Arch), strings.Compare(a.Stem, b.Stem))
	})
	sortVersions(f.Releases, f.Ecosystem, func(r *Release) string { return r.Version }, func(r *Release) int64 { return r.Created })
	before := map[string]*Release{}
	for _, r := range slices.Backward(f.Releases) {
		// Two primaries of one document are not one after the other.
		if previous := before[r.Arch]; previous != nil && (previous.Documents[0] != r.Documents[0] || previous.Roots[0] == r.Roots[0]) {
			r.Previous = previous
		}
		// What a release changed must not depend on where a branch has got to.
		if !purl.Moving(r.Version) {
			before[r.Arch] = r
		}
	}
}

func (r *Release) ownStem() string {
	if r.variant == "" {
		return slug.Stem(r.Version)
	}
	label := r.Version
	if digest := purl.Digest(label); digest != "" {
		label = digest[:min(len(digest), 19)]
	}
	return slug.Keyed(cmp.Or(label, r.Documents[0].Date())+" "+r.Arch, r.Version+"\n"+r.variant)
}

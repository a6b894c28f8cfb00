package naming

import (
	"cmp"
	"fmt"
	"slices"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/slug"
)

// Release is the documents about one version of a product, or of another primary.
type Release struct {
	ReleaseName
	// Product is also set for a primary that only has a CPE, and Declared only for a product
	// that stays one whoever includes it.
	Product, Declared bool
	// Documents give the contents. History holds the older documents of a moving version.
	Documents, History []*Document
	Roots              []Root

	// variant tells apart releases that share a version.
	variant string
}

// ReleaseName tells a release from the others of its family.
type ReleaseName struct {
	Version string
	// Arch is set for a component that is built for one architecture.
	Arch string
	CPEs []string
	// Created is that of the latest document.
	Created int64
	// Slug is the release's lasting id: its family's, a slash, and its own part.
	Slug string
}

// Root is an element that stands for a release.
type Root struct {
	Document *Document
	Element  int32
}

// variant returns what tells a component from others of its name and version. The
// digests of a moving tag are one release.
func (s *Subject) variant() string {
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
func (f *Family) gather(subjects []*Subject) {
	// Those that say which artifact they are go first, so that a document that does not
	// can join the only release that it fits. History comes last.
	turn := func(s *Subject) int { return 2*lists.Rank(s.Superseded && !s.pinned()) + lists.Rank(s.variant() == "") }
	subjects = slices.Clone(subjects)
	slices.SortStableFunc(subjects, func(a, b *Subject) int { return turn(a) - turn(b) })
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
			r = &Release{ReleaseName: ReleaseName{Version: s.version, Arch: s.arch}, variant: s.variant()}
			if s.version == "" {
				r.variant = fmt.Sprint(s.Document.ID, "#", s.Element)
			}
			byVersion[key], f.Releases = append(byVersion[key], r), append(f.Releases, r)
		}
		r.add(s)
	}
	for _, r := range f.Releases {
		slices.Sort(r.CPEs)
		r.CPEs, r.Slug = slices.Compact(r.CPEs), f.Slug+"/"+r.ownSlug()
	}
}

// releaseAmong returns the release that the subject is, of some with its version, or
// nil. Without a version, only one file's forms in several formats are one release.
func (s *Subject) releaseAmong(siblings []*Release) *Release {
	if s.version == "" {
		sameFormat := func(d *Document) bool {
			return d.Format == s.Document.Format && d.Encoding == s.Document.Encoding
		}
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

func (r *Release) add(s *Subject) {
	known := slices.Contains(s.Document.About, r)
	if !known {
		s.Document.About = append(s.Document.About, r)
	}
	if s.Superseded && !s.pinned() && len(r.Documents) > 0 {
		if !known {
			r.History = append(r.History, s.Document)
		}
		s.Document.Superseded = true
		return
	}
	if !known {
		r.Documents = append(r.Documents, s.Document)
	}
	r.Product, r.Declared = r.Product || s.product, r.Declared || s.declared
	r.Roots = append(r.Roots, Root{s.Document, s.Element})
	r.CPEs = append(r.CPEs, s.cpes...)
	r.Created = max(r.Created, s.Document.Created)
	if s.twin >= 0 {
		r.Roots = append(r.Roots, Root{s.Document, s.twin})
	}
}

func (r *Release) ownSlug() string {
	if r.variant == "" {
		return slug.Stem(r.Version)
	}
	label := r.Version
	if digest := purl.Digest(label); digest != "" {
		label = digest[:min(len(digest), 19)]
	}
	return slug.Keyed(cmp.Or(label, r.Documents[0].Date())+" "+r.Arch, r.Version+"\n"+r.variant)
}

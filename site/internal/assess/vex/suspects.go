package vex

import (
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// suspects is what the claims on one vulnerability call unsafe somewhere.
type suspects struct {
	packages []*catalog.Package
	// wholes holds the products with a release that is unsafe as a whole.
	wholes map[*catalog.Family]bool
	// absent holds, by product, the unsafe components that its SBOMs lack.
	absent map[*catalog.Family][]string
}

func (x *index) suspectsOf(covers []*cover) *suspects {
	s := &suspects{wholes: map[*catalog.Family]bool{}, absent: map[*catalog.Family][]string{}}
	for _, c := range covers {
		switch {
		case sbom.Safe(c.Status):
		case c.absent == "":
			s.add(c.about, len(c.within) == 0)
		default:
			holder := c.within[len(c.within)-1]
			for _, r := range append([]*catalog.Release{holder.release}, x.releases[holder.artifact]...) {
				if r != nil {
					s.absent[r.Family] = append(s.absent[r.Family], packageIn(c.absent))
				}
			}
		}
	}
	// Taking an old SBOM away must not clear a newer release.
	for _, key := range lists.Distinct(x.blamed) {
		for _, t := range x.byKey[key] {
			s.add(t, true)
		}
	}
	s.packages = lists.Distinct(s.packages)
	return s
}

// add notes a thing that is unsafe: everywhere, or else in some product.
func (s *suspects) add(t thing, everywhere bool) {
	if t.artifact != nil {
		s.packages = append(s.packages, t.artifact.Version.Package)
	}
	if t.release != nil && everywhere {
		s.wholes[t.release.Family] = true
	}
}

// keysBlamedBy returns the keys of every version of what a subject is about.
func (x *index) keysBlamedBy(d *catalog.Document, s sbom.Subject) (keys []string) {
	wanted := x.find(d, s.Chain[len(s.Chain)-1], thing{}).wanted
	for _, p := range wanted.purls {
		keys = append(keys, keysOf(p, true)[0])
	}
	if product := wanted.cpe.Product(); product != "" && len(keys) == 0 {
		keys = append(keys, productKey+product)
	}
	return keys
}

// packageIn returns what the descriptions of all versions of an absent component share, if it has a purl.
func packageIn(description string) string {
	first, _, _ := strings.Cut(description, " ")
	if p, err := purl.Parse(first); err == nil {
		return p.Base("")
	}
	return description
}

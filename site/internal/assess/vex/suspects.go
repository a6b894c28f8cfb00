package vex

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// This file keeps a safe statement on one part from clearing a release in which another may be affected.

// Uncovered is something that may be affected in a release, and of which nothing is stated there.
type Uncovered struct {
	// Artifact is set if the release ships it. Otherwise it has a Name.
	Artifact *catalog.Artifact
	Name     string
	// Hidden is set for a package that may be in one of the release's gaps.
	Hidden bool
}

// suspects is what the claims on one vulnerability call unsafe somewhere.
type suspects struct {
	packages []*catalog.Package
	// wholes holds the products with a release that is unsafe as a whole.
	wholes map[*catalog.Family]bool
	// absent holds, by product, the unsafe components that its SBOMs lack.
	absent map[*catalog.Family][]string
}

func suspectsOf(covers []*cover) *suspects {
	s := &suspects{wholes: map[*catalog.Family]bool{}, absent: map[*catalog.Family][]string{}}
	for _, c := range covers {
		if sbom.Safe(c.Status) {
			continue
		}
		if a := c.about.artifact; a != nil {
			s.packages = append(s.packages, a.Version.Package)
		}
		if r := c.about.release; r != nil && len(c.within) == 0 {
			s.wholes[r.Family] = true
		}
		if c.absent != "" && c.within[0].release != nil {
			family := c.within[0].release.Family
			s.absent[family] = append(s.absent[family], packageIn(c.absent))
		}
	}
	s.packages = lists.Distinct(s.packages)
	return s
}

// packageIn returns what the descriptions of all versions of an absent component share, if it has a purl.
func packageIn(description string) string {
	first, _, _ := strings.Cut(description, " ")
	if p, err := purl.Parse(first); err == nil {
		return p.Base("")
	}
	return description
}

// noteUncovered gives each safe standing what keeps it from clearing the release, if anything does.
func (in *inRelease) noteUncovered(standings []Standing, s *suspects, decisions map[part]decision) {
	if _, whole := decisions[part{}]; whole {
		return
	}
	var shipped *Uncovered
	for _, p := range lists.Distinct(slices.Concat(in.x.mentioned[in.release], s.packages)) {
		shipped = cmp.Or(shipped, in.leftOut(p, catalog.Shipped, decisions))
	}
	uncovered := cmp.Or(shipped, in.unstatedWhole(s, decisions), in.unstatedAbsent(s, decisions), in.hidden(s))
	for i, one := range standings {
		if sbom.Safe(one.Status) && one.InRelease {
			standings[i].Uncovered = cmp.Or(in.leftOut(one.Item.Version.Package, one.Item.Scope(), decisions), uncovered)
		} else if sbom.Safe(one.Status) {
			standings[i].Uncovered = uncovered
		}
	}
}

// leftOut returns a version or architecture of a package that the release holds within a scope,
// and that has no status. It is nil if there is none.
func (in *inRelease) leftOut(p *catalog.Package, scope catalog.Scope, decisions map[part]decision) *Uncovered {
	for item := range in.x.contents[in.release.Number].Of(p) {
		_, decided := decisions[part{artifact: item.Artifact}]
		if !decided && item.Scope() <= scope && !item.Purl.Source() && !item.Root() {
			return &Uncovered{Artifact: item.Artifact}
		}
	}
	return nil
}

// unstatedWhole returns the release if another of its product is unsafe as a whole, and no claim names this one.
func (in *inRelease) unstatedWhole(s *suspects, decisions map[part]decision) *Uncovered {
	if !s.wholes[in.release.Family] {
		return nil
	}
	for p, d := range decisions {
		isRelease := func(t thing) bool { return in.x.is(t, in.release) }
		item, held := catalog.Item{}, false
		if p.artifact != nil {
			item, held = in.x.contents[in.release.Number].Find(p.artifact)
		}
		if slices.ContainsFunc(d.winner.within, isRelease) || held && item.Root() {
			return nil
		}
	}
	return &Uncovered{Name: in.release.Title()}
}

// unstatedAbsent returns a component that is unsafe in another release of the product, though no SBOM lists
// it there. That this release's SBOMs lack it too says nothing.
func (in *inRelease) unstatedAbsent(s *suspects, decisions map[part]decision) *Uncovered {
	names := s.absent[in.release.Family]
	if len(names) == 0 {
		return nil
	}
	stated := map[string]bool{}
	for p := range decisions {
		if p.artifact != nil {
			stated[p.artifact.Purl.Base("")] = true
		} else {
			stated[packageIn(p.absent)] = true
		}
	}
	if at := slices.IndexFunc(names, func(name string) bool { return !stated[name] }); at >= 0 {
		return &Uncovered{Name: names[at]}
	}
	return nil
}

// hidden returns a suspect that another release of the product ships, and that may be in a gap of this one.
func (in *inRelease) hidden(s *suspects) *Uncovered {
	contents := in.x.contents[in.release.Number]
	if len(contents.Gaps) == 0 {
		return nil
	}
	for _, p := range s.packages {
		listed := len(in.x.shippedOf(p, in.release)) > 0
		for _, other := range in.release.Family.Releases {
			mayBeHidden := func(item catalog.Item) bool { return !listed || passesGap(item, contents.Gaps) }
			if other != in.release && slices.ContainsFunc(in.x.shippedOf(p, other), mayBeHidden) {
				return &Uncovered{Name: p.Name, Hidden: true}
			}
		}
	}
	return nil
}

func (x *index) shippedOf(p *catalog.Package, r *catalog.Release) []catalog.Item {
	return slices.DeleteFunc(slices.Collect(x.contents[r.Number].Of(p)), func(item catalog.Item) bool {
		return item.Scope() != catalog.Shipped
	})
}

// passesGap reports whether the way to an item leads through a package that is one of some gaps.
func passesGap(item catalog.Item, gaps []catalog.Gap) bool {
	path, _ := item.Path(nil)
	return slices.ContainsFunc(path, func(step catalog.PathStep) bool {
		return step.Artifact != item.Artifact && slices.ContainsFunc(gaps, func(g catalog.Gap) bool {
			return g.Facts != nil && g.Facts.Main().Version.Package == step.Version.Package
		})
	})
}

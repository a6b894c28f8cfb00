package vex

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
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

// coverage is what has been decided of one vulnerability in one release.
type coverage struct {
	*inRelease
	*suspects
	decisions map[part]decision
	// named holds the things that the deciding claims are within.
	named []thing
	// cleared holds the releases inside this one that are safe as a whole.
	cleared []thing
	// unlisted holds the packages that have a status, though the SBOMs lack them.
	unlisted map[string]bool
}

// noteUncovered gives each safe standing what keeps it from clearing the release, if anything does.
func (in *inRelease) noteUncovered(standings []Standing, s *suspects, decisions map[part]decision) {
	isSafe := func(one Standing) bool { return sbom.Safe(one.Status) }
	if _, whole := decisions[part{}]; whole || !slices.ContainsFunc(standings, isSafe) {
		return
	}
	c := in.coverageOf(s, decisions)
	uncovered := c.first()
	for i, one := range standings {
		if isSafe(one) && one.InRelease {
			standings[i].Uncovered = cmp.Or(c.leftOut(one.Item.Version.Package, one.Item.Scope()), uncovered)
		} else if isSafe(one) {
			standings[i].Uncovered = uncovered
		}
	}
}

func (in *inRelease) coverageOf(s *suspects, decisions map[part]decision) *coverage {
	c := &coverage{inRelease: in, suspects: s, decisions: decisions, unlisted: map[string]bool{}}
	for _, p := range in.parts {
		d, decided := decisions[p]
		if !decided {
			continue
		}
		c.named = append(c.named, d.winner.within...)
		if p.absent != "" {
			c.unlisted[packageIn(p.absent)] = true
		}
		if sbom.Safe(d.winner.Status) && len(in.x.releases[p.artifact]) > 0 {
			c.cleared = append(c.cleared, thing{artifact: p.artifact})
		}
	}
	c.named = lists.Distinct(c.named)
	return c
}

// first returns the first thing that keeps the whole release from being cleared, or nil.
func (c *coverage) first() *Uncovered {
	for _, p := range lists.Distinct(slices.Concat(c.x.mentioned[c.release], c.packages)) {
		if shipped := c.leftOut(p, catalog.Shipped); shipped != nil {
			return shipped
		}
	}
	return cmp.Or(c.unstatedWhole(), c.unstatedAbsent(), c.hidden())
}

// open returns what the release holds other than in those that are cleared.
func (c *coverage) open() *catalog.Contents {
	if len(c.cleared) == 0 {
		return c.x.contents[c.release.Number]
	}
	return c.x.contentsAround(c.release, c.cleared)
}

// leftOut returns a version or architecture of a package that the release holds within a scope,
// and that has no status. It is nil if there is none.
func (c *coverage) leftOut(p *catalog.Package, scope catalog.Scope) *Uncovered {
	for item := range c.x.contents[c.release.Number].Of(p) {
		_, decided := c.decisions[part{artifact: item.Artifact}]
		isItem := func(t thing) bool { return t.artifact == item.Artifact && len(c.x.releases[t.artifact]) > 0 }
		stated := decided || slices.ContainsFunc(c.named, isItem)
		isRelease := item.Root() && c.x.isAll(item.Artifact, c.release)
		if !stated && !isRelease && item.Scope() <= scope && !item.Purl.Source() && !c.isInCleared(item, scope) {
			return &Uncovered{Artifact: item.Artifact}
		}
	}
	return nil
}

// isInCleared reports whether the release holds an item only through cleared ones, whose own SBOMs have it.
// An application may have put another version below a library.
func (c *coverage) isInCleared(item catalog.Item, scope catalog.Scope) bool {
	has := func(r *catalog.Release) bool {
		_, held := c.x.contents[r.Number].Find(item.Artifact)
		return held
	}
	holds := func(t thing) bool { return slices.ContainsFunc(c.x.releases[t.artifact], has) }
	if !slices.ContainsFunc(c.cleared, holds) {
		return false
	}
	beside, held := c.open().Find(item.Artifact)
	return !held || beside.Scope() > scope
}

// unstatedWhole returns the release if another of its product is unsafe as a whole, and no claim names this one.
func (c *coverage) unstatedWhole() *Uncovered {
	isRelease := func(t thing) bool { return c.x.is(t, c.release) }
	// A release of several images is stated when each of them is.
	if !c.wholes[c.release.Family] || slices.ContainsFunc(c.named, isRelease) || c.open().Len() == 0 {
		return nil
	}
	return &Uncovered{Name: c.release.Title()}
}

// families returns the release's own, and those of the releases that it ships and that are not cleared.
func (c *coverage) families() []*catalog.Family {
	open := c.open()
	if known := c.x.families[open]; known != nil {
		return known
	}
	families := []*catalog.Family{c.release.Family}
	for i := range open.Len() {
		if item := open.Item(i); item.Scope() == catalog.Shipped {
			for _, r := range c.x.releases[item.Artifact] {
				families = append(families, r.Family)
			}
		}
	}
	c.x.families[open] = lists.Distinct(families)
	return c.x.families[open]
}

// unstatedAbsent returns a component that is unsafe in another release of the product, or of one in it,
// though no SBOM lists it there. That this release's SBOMs lack it too says nothing.
func (c *coverage) unstatedAbsent() *Uncovered {
	if len(c.absent) == 0 {
		return nil
	}
	listed := map[string]bool{}
	for p := range c.decisions {
		if p.artifact != nil {
			listed[p.artifact.Purl.Base("")] = true
		}
	}
	for _, family := range c.families() {
		for _, name := range c.absent[family] {
			if !listed[name] && !c.unlisted[name] {
				return &Uncovered{Name: name}
			}
		}
	}
	return nil
}

// hidden returns a suspect that may be in a gap, as another release has it there.
func (c *coverage) hidden() *Uncovered {
	if len(c.packages) == 0 || len(c.x.contents[c.release.Number].Gaps) == 0 {
		return nil
	}
	gaps := slices.DeleteFunc(slices.Clone(c.open().Gaps), func(g catalog.Gap) bool {
		if g.Facts == nil || !g.Facts.Image() {
			return false
		}
		// A status of an image is that of all in it.
		_, decided := c.decisions[part{artifact: g.Facts.Main()}]
		return decided
	})
	families := c.families()
	for _, p := range c.packages {
		if c.unlisted[p.Versions[0].Artifacts[0].Purl.Base("")] {
			continue
		}
		seen, listed := c.x.whereaboutsOf(p), len(c.x.shippedOf(p, c.release)) > 0
		related := slices.ContainsFunc(families, func(f *catalog.Family) bool { return seen.families[f] })
		// Where the release lists the package, a gap that has a name must be known to hold it.
		mayHide := func(g catalog.Gap) bool {
			if g.Facts == nil || related && !listed {
				return related
			}
			isRelease := slices.Contains(c.x.releases[g.Facts.Main()], c.release)
			return !isRelease && seen.holders[g.Facts.Main().Version.Package]
		}
		if slices.ContainsFunc(gaps, mayHide) {
			return &Uncovered{Name: p.Name, Hidden: true}
		}
	}
	return nil
}

// whereabouts holds the products that ship some version of a package, and the packages that have it in them.
type whereabouts struct {
	families map[*catalog.Family]bool
	holders  map[*catalog.Package]bool
}

func (x *index) whereaboutsOf(p *catalog.Package) whereabouts {
	if known, ok := x.whereabouts[p]; ok {
		return known
	}
	var releases []*catalog.Release
	for _, v := range p.Versions {
		for _, a := range v.Artifacts {
			releases = append(releases, x.holders[a]...)
		}
	}
	seen := whereabouts{map[*catalog.Family]bool{}, map[*catalog.Package]bool{}}
	for _, r := range lists.Distinct(releases) {
		for _, item := range x.shippedOf(p, r) {
			seen.families[r.Family] = true
			if root := x.c.Facts(r.Roots[0]); root != nil {
				seen.holders[root.Main().Version.Package] = true
			}
			path, _ := item.Path(nil)
			for _, step := range path {
				seen.holders[step.Version.Package] = true
			}
		}
	}
	delete(seen.holders, p)
	x.whereabouts[p] = seen
	return seen
}

func (x *index) shippedOf(p *catalog.Package, r *catalog.Release) []catalog.Item {
	return slices.DeleteFunc(slices.Collect(x.contents[r.Number].Of(p)), func(item catalog.Item) bool {
		return item.Scope() != catalog.Shipped || item.Root()
	})
}

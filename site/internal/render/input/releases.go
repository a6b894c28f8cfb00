package input

import (
	"cmp"
	"slices"
	"sync/atomic"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/lists"
)

// Release is a release with all that its files show.
type Release struct {
	*catalog.Release
	Contents   *catalog.Contents
	Components []catalog.Item
	Standings  []vex.Standing
	// Diff is nil unless there is a release before.
	Diff *diff.Diff
	// GapsBefore holds those of the release before.
	GapsBefore []catalog.Gap
	Summary    *Summary
}

// Release works out what a release holds, and what has changed.
func (s *Site) Release(r *catalog.Release) *Release {
	release := &Release{Release: r, Contents: s.Contents(r), Standings: s.VEX.In(r)}
	release.Components = release.Contents.Components()
	if r.Previous != nil {
		before := s.Contents(r.Previous)
		release.Diff = diff.Compare(s.Diffs.Contents(before.Components()), s.Diffs.Contents(release.Components))
		release.GapsBefore = before.Gaps
	}
	release.Summary = release.summary()
	s.summaries[r.Number].Store(release.Summary)
	return release
}

// Summary is a release in a few figures.
type Summary struct {
	// Shipped counts versions of packages, and Gaps the parts in which there may be more.
	Shipped, Gaps int
	// Changes counts those since the release before.
	Changes []diff.Count
	// Open counts the vulnerabilities with a status that is not safe, and Stated all that have one.
	Open, Stated int
}

func (r *Release) summary() *Summary {
	sum := &Summary{Gaps: len(r.Contents.Gaps)}
	for items := range lists.Runs(r.Components, func(it catalog.Item) *catalog.Version { return it.Version }) {
		sum.Shipped += lists.Rank(slices.ContainsFunc(items, func(it catalog.Item) bool {
			return it.Scope() == catalog.Shipped
		}))
	}
	if r.Diff != nil {
		sum.Changes = r.Diff.Counts()
	}
	for own := range lists.Runs(r.Standings, func(s vex.Standing) *vex.Vulnerability { return s.Of }) {
		sum.Stated++
		sum.Open += lists.Rank(!newStatus(own).Safe())
	}
	return sum
}

// Summary returns a release's figures, which are kept once they have been worked out.
func (s *Site) Summary(r *catalog.Release) *Summary {
	if known := s.summaries[r.Number].Load(); known != nil {
		return known
	}
	return s.Release(r).Summary
}

func (s *Site) indexReleases() {
	s.places, s.summaries = make([]int32, len(s.Releases)), make([]atomic.Pointer[Summary], len(s.Releases))
	s.latest, s.latestWithGaps = make([]bool, len(s.Releases)), map[*catalog.Family]*catalog.Release{}
	for _, f := range s.Families {
		place := int32(0)
		isOffered := func(r *catalog.Release) bool { return r.Offered }
		latest := append(f.BestByArch(isOffered), f.Latest())
		var newer *catalog.Release
		for _, r := range f.Releases {
			if !r.Offered {
				continue
			}
			s.latest[r.Number] = slices.ContainsFunc(latest, func(l *catalog.Release) bool {
				return r == l || r.Version == l.Version && r.Version != "" && r.Arch == l.Arch
			})
			if s.latest[r.Number] && len(s.Contents(r).Gaps) > 0 {
				s.latestWithGaps[f] = cmp.Or(s.latestWithGaps[f], r)
			}
			if !r.Moving() {
				place += int32(lists.Rank(newer != nil && (r.Version != newer.Version || r.Version == "")))
				newer = r
			}
			s.places[r.Number] = place
		}
	}
}

// Age returns how many versions of its family come after an offered release. The architectures
// of one version have one age, and a branch has that of the version after it.
func (s *Site) Age(r *catalog.Release) int { return int(s.places[r.Number]) }

// Detailed reports whether the JSON of packages has a release, as publish.detailed_releases may leave it out.
func (s *Site) Detailed(r *catalog.Release) bool {
	newest := s.Config.Publish.DetailedReleases
	return newest == 0 || s.Age(r) < newest || s.IsLatest(r)
}

// IsLatest reports whether a release is its product's latest, or the latest for its architecture.
func (s *Site) IsLatest(r *catalog.Release) bool { return s.latest[r.Number] }

// LatestWithGaps returns one of a product's latest releases that may hold more than it lists, or nil.
func (s *Site) LatestWithGaps(f *catalog.Family) *catalog.Release { return s.latestWithGaps[f] }

// Shippers returns the families that ship any of some versions in a listed release, products first.
func Shippers(versions []*catalog.Version) (families []*catalog.Family) {
	seen := map[*catalog.Family]bool{}
	for _, v := range versions {
		var last *catalog.Family
		for item := range v.Holders() {
			if f := item.Release().Family; f != last && item.Scope() == catalog.Shipped {
				last = f
				if !seen[f] {
					seen[f], families = true, append(families, f)
				}
			}
		}
	}
	slices.SortFunc(families, ProductsFirst)
	return families
}

// ProductsFirst orders families that have a listed release.
func ProductsFirst(a, b *catalog.Family) int {
	return cmp.Or(lists.Rank(b.IsProduct())-lists.Rank(a.IsProduct()), int(a.Releases[0].Number-b.Releases[0].Number))
}

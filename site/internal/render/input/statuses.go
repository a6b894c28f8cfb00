package input

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Status is where one vulnerability stands in one release.
type Status struct {
	// Standing is the least safe of All.
	vex.Standing
	All []vex.Standing
	// InPart is set when all are safe, but say nothing of something that may be affected.
	InPart bool
}

func newStatus(all []vex.Standing) *Status {
	worst := slices.MinFunc(all, func(a, b vex.Standing) int {
		return cmp.Or(sbom.Safety(a.Status)-sbom.Safety(b.Status), lists.Rank(a.Doubt != "")-lists.Rank(b.Doubt != ""))
	})
	return &Status{worst, all, vex.LeastSafe(all)[worst.Of.ID] == ""}
}

// Uncovered returns what keeps a status from being more than InPart.
func (s *Status) Uncovered() (all []vex.Uncovered) {
	for _, one := range s.All {
		if one.Uncovered != nil {
			all = append(all, *one.Uncovered)
		}
	}
	return lists.Distinct(all)
}

// Safe reports whether there is nothing to do.
func (s *Status) Safe() bool { return sbom.Safe(s.Status) && !s.InPart }

// Safety orders statuses, the least safe first.
func (s *Status) Safety() int {
	if s.InPart {
		return 2*sbom.Safety(sbom.UnderInvestigation) + 1
	}
	return 2 * sbom.Safety(s.Status)
}

type statuses struct {
	byRelease map[inRelease]*Status
	byVersion map[versionIn][]vex.Standing
}

type inRelease struct {
	of      *vex.Vulnerability
	release *catalog.Release
}

type versionIn struct {
	version *catalog.Version
	release *catalog.Release
}

func (s *Site) indexStatuses() {
	s.statuses = statuses{map[inRelease]*Status{}, map[versionIn][]vex.Standing{}}
	for _, r := range s.Releases {
		for own := range lists.Runs(s.VEX.In(r), func(s vex.Standing) *vex.Vulnerability { return s.Of }) {
			s.statuses.byRelease[inRelease{own[0].Of, r}] = newStatus(own)
		}
		for _, standing := range s.VEX.In(r) {
			key := versionIn{standing.Version(), r}
			s.statuses.byVersion[key] = append(s.statuses.byVersion[key], standing)
		}
	}
}

// Status returns where a vulnerability stands in a release, or nil if nothing is stated.
func (s *Site) Status(v *vex.Vulnerability, r *catalog.Release) *Status {
	return s.statuses.byRelease[inRelease{v, r}]
}

// Statuses returns a vulnerability's status in each release that its page shows: the least
// safe first, then products before components.
func (s *Site) Statuses(v *vex.Vulnerability) (all []*Status) {
	for _, standing := range v.Standings {
		if r := standing.Release; r != nil && (len(all) == 0 || all[len(all)-1].Release != r) {
			all = append(all, s.Status(v, r))
		}
	}
	all = lists.Distinct(all)
	slices.SortStableFunc(all, func(a, b *Status) int {
		return cmp.Or(a.Safety()-b.Safety(), lists.Rank(b.Release.Product)-lists.Rank(a.Release.Product))
	})
	return all
}

// FirstSafe returns the status of the first later release of the same product and architecture
// that is stated to be safe, or nil. A pre-release counts only if no final one does, and a branch never.
func (s *Site) FirstSafe(unsafe *Status) (first *Status) {
	own := unsafe.Release
	later := own.Family.Releases[:own.Number-own.Family.Releases[0].Number]
	for _, r := range slices.Backward(later) {
		status := s.Status(unsafe.Of, r)
		next := r.Arch == own.Arch && r.Version != own.Version && !purl.Moving(r.Version)
		if !next || status == nil || !status.Safe() {
			continue
		}
		if r.Final() {
			return status
		}
		first = cmp.Or(first, status)
	}
	return first
}

// Standings returns what is stated of a version in a release.
func (s *Site) Standings(v *catalog.Version, r *catalog.Release) []vex.Standing {
	return s.statuses.byVersion[versionIn{v, r}]
}

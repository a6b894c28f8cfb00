package input

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/link/catalog"
)

// Dependency is another version that one depends on or is needed by, and the documents that say so.
type Dependency struct {
	*catalog.Version
	Documents []*catalog.Document
}

// dependency is one document's word on two versions. All three are numbers.
type dependency struct{ own, other, document int32 }

// dependencies holds them sorted, seen from either end.
type dependencies struct {
	versions []*catalog.Version
	down, up []dependency
}

func (s *Site) indexDependencies() {
	x := &s.dependencies
	for _, p := range s.Packages {
		x.versions = append(x.versions, p.Versions...)
	}
	for _, d := range s.SBOMs() {
		if !d.Superseded {
			s.addDependencies(d)
		}
	}
	for _, list := range []*[]dependency{&x.down, &x.up} {
		slices.SortFunc(*list, func(a, b dependency) int {
			return int(cmp.Or(a.own-b.own, a.other-b.other, a.document-b.document))
		})
		*list = slices.Compact(*list)
	}
}

func (s *Site) addDependencies(d *catalog.Document) {
	x := &s.dependencies
	for e := range d.Self() {
		from := s.Facts(d.Node(e))
		// What an image or a product "depends on" is its contents, which its release shows.
		isProduct := len(from.Names) == 0 && slices.Contains(d.Roots, e)
		if from.Image() || isProduct {
			continue
		}
		for to := range s.DependsOn(d.Node(e)) {
			if a, b := from.Main().Version.Number, to.Main().Version.Number; a != b {
				x.down, x.up = append(x.down, dependency{a, b, d.Number}), append(x.up, dependency{b, a, d.Number})
			}
		}
	}
}

// Needs returns what a version depends on.
func (s *Site) Needs(v *catalog.Version) []Dependency { return s.lookUp(s.dependencies.down, v) }

// NeededBy returns what depends on a version.
func (s *Site) NeededBy(v *catalog.Version) []Dependency { return s.lookUp(s.dependencies.up, v) }

func (s *Site) lookUp(list []dependency, v *catalog.Version) (found []Dependency) {
	at, _ := slices.BinarySearchFunc(list, v.Number,
		func(d dependency, number int32) int { return int(d.own - number) })
	for ; at < len(list) && list[at].own == v.Number; at++ {
		other := s.dependencies.versions[list[at].other]
		if len(found) == 0 || found[len(found)-1].Version != other {
			found = append(found, Dependency{Version: other})
		}
		last := &found[len(found)-1]
		last.Documents = append(last.Documents, s.Documents[list[at].document])
	}
	return found
}

package catalog

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/model/purl"
)

// Family is the releases of one product or component.
type Family struct {
	naming.FamilyName
	// Releases is newest first.
	Releases []*Release

	namedByVersion bool
	latest         *Release
	// listed is the best of the listed releases.
	listed *Release
}

// Latest returns the offered release to recommend, or nil if none is offered.
func (f *Family) Latest() *Release { return f.latest }

// Kind returns that of the family's best listed release, or "component" if it has none.
func (f *Family) Kind() string { return cmp.Or(f.listed, f.Releases[0]).Kind() }

// IsProduct reports whether its Kind is "product".
func (f *Family) IsProduct() bool { return f.listed != nil && f.listed.Product }

// offer finds the family's offered releases, once it is known which are listed.
func (f *Family) offer() {
	arches := map[string]bool{}
	for _, r := range f.Releases {
		arches[r.Arch] = arches[r.Arch] || r.Listed
	}
	// A version that comes in none of those architectures is offered in all that it has.
	met := map[string]bool{}
	for _, r := range f.Releases {
		met[r.Version] = met[r.Version] || arches[r.Arch]
	}
	f.listed = f.Best(func(r *Release) bool { return r.Listed })
	for _, r := range f.Releases {
		r.Offered = arches[r.Arch] || f.listed != nil && !met[r.Version]
	}
	f.latest = f.Best(func(r *Release) bool { return r.Offered })
}

// Newest is Latest among all releases, also those that are only parts of other products.
func (f *Family) Newest() *Release { return f.Best(func(*Release) bool { return true }) }

// BestByArch returns Best for each architecture that some releases have.
func (f *Family) BestByArch(among func(*Release) bool) (all []*Release) {
	for _, r := range f.Releases {
		same := func(other *Release) bool { return other.Arch == r.Arch && among(other) }
		if among(r) && r.Arch != "" && !slices.ContainsFunc(all, same) {
			all = append(all, f.Best(same))
		}
	}
	return all
}

// Best returns the newest of the most mature of some releases. Of one version's architectures it takes
// the same each time, whichever was made first.
func (f *Family) Best(among func(*Release) bool) (best *Release) {
	for _, r := range f.Releases {
		if best != nil && best.maturity == final && r.Version != best.Version {
			break
		}
		if among(r) && (best == nil || r.maturity > best.maturity || r.Version == best.Version && archBefore(r, best)) {
			best = r
		}
	}
	return best
}

// archBefore puts a release for all architectures first, then x86-64, then the rest by name.
func archBefore(a, b *Release) bool {
	rank := func(r *Release) int { return -slices.Index([]string{"x86_64", "amd64", ""}, r.Arch) }
	return cmp.Or(rank(a)-rank(b), strings.Compare(a.Arch, b.Arch)) < 0
}

// Release is one version of a product, or of another primary.
type Release struct {
	naming.ReleaseName
	Family *Family
	// Product tells a product from a component. Listed is set for a product, and
	// for a component that no other document includes.
	Product, Listed bool
	// Offered is set for a listed release, and for the others of its family and architecture. That
	// a suite includes agent 1.2 does not stop it from being the latest agent.
	Offered bool
	// Documents give the contents. History holds the older documents of a moving version.
	Documents, History []*Document
	Roots              []Node
	// Previous is the release before, of the same architecture.
	Previous *Release
	// Number is the place in Catalog.Releases.
	Number int32

	// declared is set for a product that stays one whoever includes it.
	declared bool
	contents *Contents
	maturity maturity
}

type maturity uint8

const (
	moving maturity = iota
	preRelease
	// unordered is a version such as a commit, which may be final and may not.
	unordered
	final
)

// Final reports whether the release is no branch, snapshot or pre-release.
func (r *Release) Final() bool { return r.maturity >= unordered }

// Moving reports whether the release is a branch or a snapshot, which has no place among the versions.
func (r *Release) Moving() bool { return r.maturity == moving }

// Title returns the name, and the version unless the name has it.
func (r *Release) Title() string {
	if r.NameHasVersion() {
		return r.Family.Name
	}
	return strings.TrimSpace(r.Family.Name + " " + r.Version)
}

// NameHasVersion reports whether the version is a word of the name, as 2 is of 3amp-2. A name that
// several versions share has none: app-2 1 and app-2 2 are told apart.
func (r *Release) NameHasVersion() bool { return r.Family.namedByVersion }

func hasWord(name, version string) bool {
	spaced := func(text string) string {
		return " " + strings.Join(strings.FieldsFunc(strings.ToLower(text), func(c rune) bool {
			return strings.ContainsRune("-_ @:", c)
		}), " ") + " "
	}
	version = purl.WithoutV(version)
	return version != "" &&
		(strings.Contains(spaced(name), spaced(version)) || strings.Contains(spaced(name), spaced("v"+version)))
}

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

func (c *Catalog) groupReleases(subjects []*naming.Subject) {
	releases := map[*naming.Release]*Release{}
	for _, named := range naming.Families(subjects) {
		family := &Family{FamilyName: named.FamilyName}
		for _, r := range named.Releases {
			releases[r] = c.newRelease(family, r)
			family.Releases = append(family.Releases, releases[r])
		}
		family.order()
		c.Families = append(c.Families, family)
	}
	for _, d := range c.Documents {
		for _, r := range d.About {
			d.Releases = append(d.Releases, releases[r])
		}
	}
	slices.SortFunc(c.Families, func(a, b *Family) int {
		return cmp.Or(strings.Compare(strings.ToLower(a.Name), strings.ToLower(b.Name)),
			strings.Compare(a.Slug, b.Slug))
	})
	for _, family := range c.Families {
		for _, r := range family.Releases {
			r.Number, c.Releases = int32(len(c.Releases)), append(c.Releases, r)
		}
	}
	c.list()
	for _, family := range c.Families {
		family.offer()
	}
}

func (c *Catalog) newRelease(family *Family, named *naming.Release) *Release {
	r := &Release{ReleaseName: named.ReleaseName, Family: family, Product: named.Product, declared: named.Declared}
	switch isFinal := purl.Final(family.Ecosystem, r.Version); {
	case isFinal && purl.Ordered(r.Version):
		r.maturity = final
	case isFinal:
		r.maturity = unordered
	case !purl.Moving(r.Version):
		r.maturity = preRelease
	}
	for _, d := range named.Documents {
		r.Documents = append(r.Documents, c.byNamed[d])
	}
	for _, d := range named.History {
		r.History = append(r.History, c.byNamed[d])
	}
	for _, root := range named.Roots {
		r.Roots = append(r.Roots, c.byNamed[root.Document].Node(root.Element))
	}
	return r
}

// order sorts a family's releases, and gives each its predecessor.
func (f *Family) order() {
	slices.SortFunc(f.Releases, func(a, b *Release) int {
		return cmp.Or(cmp.Compare(a.Created, b.Created), strings.Compare(b.Arch, a.Arch),
			strings.Compare(a.Slug, b.Slug))
	})
	sortVersions(f.Releases, f.Ecosystem, func(r *Release) string { return r.Version },
		func(r *Release) int64 { return r.Created })
	version := f.Releases[0].Version
	other := func(r *Release) bool { return r.Version != version }
	f.namedByVersion = hasWord(f.Name, version) && !slices.ContainsFunc(f.Releases, other)
	before := map[string]*Release{}
	for _, r := range slices.Backward(f.Releases) {
		// Two primaries of one document are not one after the other.
		if previous := before[r.Arch]; previous != nil &&
			(previous.Documents[0] != r.Documents[0] || previous.Roots[0] == r.Roots[0]) {
			r.Previous = previous
		}
		// What a release changed must not depend on where a branch has got to.
		if !purl.Moving(r.Version) {
			before[r.Arch] = r
		}
	}
}

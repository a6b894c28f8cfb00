package diff

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/parallel"
)

// Index holds what a diff looks at in each entry of a catalog. An entry is in many
// releases, and this works it out once.
type Index struct {
	// entries is by the number of the facts.
	entries []entry
}

type entry struct {
	// Name and Spelt are the package and the version as the entry has them. Label is the
	// version for people: an image's tag.
	Name, Spelt, Label string

	// purl is the entry's first, or has no Type.
	purl *purl.PURL
	// pkg is what the package's spellings share, and key what the version's do.
	pkg, key    string
	statedEpoch string
	// dotted is Label with each run of punctuation as one dot.
	dotted string
}

// NewIndex prepares a catalog for comparing.
func NewIndex(c *catalog.Catalog) *Index {
	x := &Index{make([]entry, len(c.AllFacts))}
	parallel.All(c.AllFacts, func(f *catalog.Facts) {
		e := newEntry(f)
		e.dotted = purl.Dotted(e.Label)
		x.entries[f.Number] = e
	})
	return x
}

func (x *Index) of(it catalog.Item) *entry { return &x.entries[it.Facts().Number] }

func newEntry(f *catalog.Facts) entry {
	if len(f.Names) == 0 {
		// Formats and tools differ on suppliers, so the name alone counts.
		name, version := catalog.PlainNameOf(f.Info).Name, purl.Known(f.Version)
		return entry{Name: cmp.Or(f.Name, name), Spelt: version, Label: version,
			purl: &purl.PURL{}, pkg: "~" + name, key: purl.WithoutV(version)}
	}
	p := &f.Names[0].PURL
	e := entry{Name: p.DisplayName(), Spelt: cmp.Or(p.Digest(), p.Version), purl: p, pkg: p.Package()}
	e.Label, e.key = cmp.Or(p.Tag(), e.Spelt), purl.VersionKey(p.Type, e.Spelt)
	e.statedEpoch, _ = p.Epoch()
	if p.Image() {
		e.pkg = "oci/" + p.ImageName()
	}
	return e
}

// Contents is the components of a release, ready to be compared.
type Contents struct {
	index *Index
	// items is sorted by package.
	items []catalog.Item
}

// Contents prepares some of the catalog's items.
func (x *Index) Contents(items []catalog.Item) Contents {
	byPackage := func(a, b catalog.Item) int { return strings.Compare(x.of(a).pkg, x.of(b).pkg) }
	if !slices.IsSortedFunc(items, byPackage) {
		items = slices.Clone(items)
		slices.SortStableFunc(items, byPackage)
	}
	return Contents{x, items}
}

// first returns the first package's key, or "" if none is left.
func (c *Contents) first() string {
	if len(c.items) == 0 {
		return ""
	}
	return c.index.of(c.items[0]).pkg
}

// take removes the items of a package from the start, and returns them.
func (c *Contents) take(pkg string) []catalog.Item {
	n := 0
	for n < len(c.items) && c.index.of(c.items[n]).pkg == pkg {
		n++
	}
	taken := c.items[:n]
	c.items = c.items[n:]
	return taken
}

package urls

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/slug"
)

// Map holds the addresses of a catalog's packages, versions and licences. A stem is such an
// address below its folder, without an extension.
type Map struct {
	// Aliases holds the further addresses of packages, sorted.
	Aliases []Alias

	// These are by the number of a package, a version and a licence.
	packages []Package
	versions []string
	licenses []string
}

// Package is where a package is.
type Package struct{ Stem, Page, API string }

// Alias is an address that a spelling of a purl leads to, where no package is. It stands
// for several when Go modules are written as subpaths of one that is not here.
type Alias struct {
	Stem     string
	Packages []*catalog.Package
}

// NewMap gives everything in a catalog its address.
func NewMap(c *catalog.Catalog) *Map {
	m := &Map{}
	for _, p := range c.Packages {
		stem := ownStem(p)
		m.packages = append(m.packages, Package{stem, PackagePage(stem), PackageAPI(stem)})
		for _, v := range p.Versions {
			m.versions = append(m.versions, PackagePage(stem)+"#"+Anchor(v.Version))
		}
	}
	for _, l := range c.Licenses {
		m.licenses = append(m.licenses, LicensePage(LicenseStem(l)))
	}
	m.findAliases(c)
	return m
}

// Package returns where a package is.
func (m *Map) Package(p *catalog.Package) *Package { return &m.packages[p.Number] }

// Version returns a version's place on its package's page.
func (m *Map) Version(v *catalog.Version) string { return m.versions[v.Number] }

// Ecosystem returns the path of the list that a package is on.
func (m *Map) Ecosystem(p *catalog.Package) string {
	return path.Dir(m.Package(p).Page) + "/index.html"
}

// License returns the path of a licence's page.
func (m *Map) License(l *catalog.License) string { return m.licenses[l.Number] }

// ownStem is that of a package's spelling if it has just one, and otherwise that of its
// normal form.
func ownStem(p *catalog.Package) string {
	if len(p.Spellings) == 0 {
		return PlainStem(p.Plain)
	}
	name := p.Spellings[0].Path
	if slices.ContainsFunc(p.Spellings, func(s catalog.Spelling) bool { return s.Path != name }) {
		name = purl.FoldName(p.Ecosystem, name)
	}
	return stemOf(p.Ecosystem, name)
}

func (m *Map) findAliases(c *catalog.Catalog) {
	taken, aliases := map[string]bool{}, map[string][]*catalog.Package{}
	for _, p := range m.packages {
		taken[p.Stem] = true
	}
	for _, p := range c.Packages {
		for _, s := range p.Spellings {
			for _, name := range lists.Distinct([]string{s.Path, s.Spelt, purl.FoldName(p.Ecosystem, s.Path)}) {
				if stem := stemOf(p.Ecosystem, name); !taken[stem] && !slices.Contains(aliases[stem], p) {
					aliases[stem] = append(aliases[stem], p)
				}
			}
		}
	}
	for _, stem := range slices.Sorted(maps.Keys(aliases)) {
		m.Aliases = append(m.Aliases, Alias{stem, aliases[stem]})
	}
}

// PackageStem returns an address at which the package that a purl names answers.
func PackageStem(p *purl.PURL) string { return stemOf(p.Type, purl.FoldName(p.Type, p.Path())) }

// SpeltStem returns the address of a purl's own spelling, which is the only one on a site
// that was built before packages had aliases.
func SpeltStem(p *purl.PURL) string { return stemOf(p.Type, p.Path()) }

func stemOf(kind, name string) string { return slug.Folder(kind) + "/" + slug.Stem(name) }

// PlainStem returns the address of a package without a purl.
func PlainStem(p catalog.PlainName) string {
	return catalog.NoPurl + "/" + slug.Keyed(p.Name, p.Supplier+"\n"+p.Name)
}

// Anchor names a version within its package's page. A digest is shortened, as
// anchors are in every link.
func Anchor(version string) string {
	if purl.Digest(version) == version && version != "" {
		return "d-" + slug.Hash(version)[:16]
	}
	if version == "" {
		return "no-version"
	}
	return "v-" + slug.Stem(version)
}

// LicenseStem returns a licence's address.
func LicenseStem(l *catalog.License) string {
	if l.Listed {
		return slug.Stem(strings.ToLower(l.ID))
	}
	name := strings.TrimSuffix(l.Key, "\n"+l.Text)
	_, label, _ := strings.Cut(name, ":")
	return slug.Keyed(cmp.Or(label, name), l.Key)
}

// WrittenLicenseStem returns the address that a spelling would have as a licence of its own.
func WrittenLicenseStem(written sbom.LicenseText) string {
	if id, listed := license.Listed(written.ID); listed {
		return slug.Stem(strings.ToLower(id))
	}
	if written.Name == "" && written.Text == "" {
		return slug.Keyed(written.ID, written.ID)
	}
	return slug.Keyed(written.ID, written.ID+"\n"+written.Name+"\n"+written.Text)
}

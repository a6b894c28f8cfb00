package catalog

import (
	"maps"
	"slices"

	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/slug"
)

// Alias is an address that a spelling of a purl leads to, where no package is. It stands
// for several when Go modules are written as subpaths of one that is not here.
type Alias struct {
	Stem     string
	Packages []*Package
}

// spelling is a purl's namespace and name, after and before it was identified.
type spelling struct{ path, spelt string }

// PackageStem returns an address at which the package that a purl names answers.
func PackageStem(p *purl.PURL) string { return stemOf(p.Type, purl.FoldName(p.Type, p.Path())) }

// SpeltStem returns the address of a purl's own spelling, which is the only one on a site
// that was built before packages had aliases.
func SpeltStem(p *purl.PURL) string { return stemOf(p.Type, p.Path()) }

func stemOf(kind, path string) string { return slug.Folder(kind) + "/" + slug.Stem(path) }

func plainStem(info *sbom.Info) string {
	name, supplier := plainName(info)
	return NoPurl + "/" + slug.Keyed(name, supplier+"\n"+name)
}

// address gives each package with a purl its address: that of its spelling if it has
// just one, and otherwise that of its normal form. The others become aliases.
func (c *Catalog) address(spellings map[*Package][]spelling) {
	taken, aliases := map[string]bool{}, map[string][]*Package{}
	for _, p := range c.Packages {
		all := spellings[p]
		if len(all) > 0 {
			path := all[0].path
			if slices.ContainsFunc(all, func(s spelling) bool { return s.path != path }) {
				path = purl.FoldName(p.Ecosystem, path)
			}
			p.Stem = stemOf(p.Ecosystem, path)
		}
		taken[p.Stem] = true
	}
	for _, p := range c.Packages {
		for _, s := range spellings[p] {
			for _, path := range []string{s.path, s.spelt, purl.FoldName(p.Ecosystem, s.path)} {
				if stem := stemOf(p.Ecosystem, path); !taken[stem] && !slices.Contains(aliases[stem], p) {
					aliases[stem] = append(aliases[stem], p)
				}
			}
		}
		for _, v := range p.Versions {
			for _, a := range v.Artifacts {
				a.Sum = digest.Of(
					p.Key,
					p.Name,
					p.Purl,
					p.Stem,
					v.Version,
					v.Label,
					v.Ordering(),
					v.Epoch,
					a.Arch,
					a.Purl.Variant(),
				)
			}
		}
	}
	for _, stem := range slices.Sorted(maps.Keys(aliases)) {
		c.Aliases = append(c.Aliases, Alias{stem, aliases[stem]})
	}
}

// noteFormerStems notes where the entries that we know better than they say would be,
// were they taken as written.
func (c *Catalog) noteFormerStems(subjects []*subject) {
	c.former = map[string]*Package{}
	note := func(written sbom.Info, f *Facts) {
		for _, name := range []string{written.Name, purl.ParseReference(written.Name).Repository} {
			written.Name = name
			if len(written.Purls) == 0 && !place.IsPath(name) {
				c.former[plainStem(&written)] = f.Main().Version.Package
			}
		}
	}
	for _, f := range c.AllFacts {
		if len(f.Purls) == 0 && len(f.Names) > 0 {
			note(*f.Info, f)
		}
	}
	for _, s := range subjects {
		if s.renamed != nil {
			note(*s.info(), c.Facts(s.node))
		}
	}
}

// FormerPackages maps addresses that packages without a purl may have had to where
// those are now. It must not be changed.
func (c *Catalog) FormerPackages() map[string]*Package { return c.former }

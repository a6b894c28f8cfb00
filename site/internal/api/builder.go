package api

import (
	"sbomsite/site/internal/layout"
	"sbomsite/site/internal/work"
)

// Builder makes the values of the three large kinds of file. It uses its memory
// again, so a value only lives until the builder makes the next.
type Builder struct {
	site *layout.Site
	*paths

	entries    work.Slab[Entry]
	components work.Slab[Component]
	versions   work.Slab[Version]
	uses       work.Slab[Use]
	steps      work.Slab[Step]
	ids        work.Slab[string]
}

// paths holds the addresses that many files repeat.
type paths struct {
	// packageAPI is by the number of a version, and releasePage by that of a release.
	packageAPI, releasePage []string
}

// Builders returns a function that makes builders for a site, one for each goroutine.
func Builders(s *layout.Site) func() *Builder {
	shared := new(paths)
	for _, p := range s.Packages {
		name := layout.PackageAPI(p.Stem)
		for range p.Versions {
			shared.packageAPI = append(shared.packageAPI, name)
		}
	}
	for _, r := range s.Releases {
		shared.releasePage = append(shared.releasePage, layout.ReleaseFile(r, layout.Page))
	}
	return func() *Builder { return &Builder{site: s, paths: shared} }
}

func (b *Builder) reset() {
	b.entries.Reset()
	b.components.Reset()
	b.versions.Reset()
	b.uses.Reset()
	b.steps.Reset()
	b.ids.Reset()
}

package api

import (
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

// Builder makes the values of the three large kinds of file. It uses its memory
// again, so a value only lives until the builder makes the next.
type Builder struct {
	site *input.Site
	*paths

	entries    parallel.Slab[Entry]
	components parallel.Slab[Component]
	versions   parallel.Slab[Version]
	uses       parallel.Slab[Use]
	steps      parallel.Slab[Step]
	ids        parallel.Slab[string]
}

// paths holds the addresses that many files repeat.
type paths struct {
	// packageAPI is by the number of a version, and releasePage by that of a release.
	packageAPI, releasePage []string
}

// Builders returns a function that makes builders for a site, one for each goroutine.
func Builders(s *input.Site) func() *Builder {
	shared := new(paths)
	for _, p := range s.Packages {
		name := urls.PackageAPI(p.Stem)
		for range p.Versions {
			shared.packageAPI = append(shared.packageAPI, name)
		}
	}
	for _, r := range s.Releases {
		shared.releasePage = append(shared.releasePage, urls.ReleaseFile(r, urls.Page))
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

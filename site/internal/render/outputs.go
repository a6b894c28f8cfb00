package render

import (
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/urls"
)

// output is one kind of thing in a site.
type output struct {
	// parts returns its pieces, each with what the sitemap and the search index need of it.
	parts func(*renderer) []part
	// reserves holds its paths that no namespace copy may take or lie below. One that ends in a
	// slash is a folder that only others' files may be in. Every .html file is reserved.
	reserves []string
	// alsoReserves returns those that depend on the catalog.
	alsoReserves func(*input.Site) []string
	// menu is its page in the header, if it has one.
	menu string
	// only, if set, says whether a site has the output.
	only func(*input.Site) bool
}

// outputs is the one list of what a site holds. Its order is that of the menu and of the
// sitemap. The long jobs come first, so that the short ones fill in around them.
var outputs = []output{
	{
		parts:    single((*renderer).search),
		reserves: []string{"search/", urls.SearchIndex, "search/terms", "search/index.json"},
	},
	{parts: (*renderer).comparable},
	{parts: single((*renderer).lookups), reserves: []string{"api/", "api/v1"}},
	{parts: single((*renderer).lists)},
	{parts: single((*renderer).ids)},
	{parts: single((*renderer).sitemap), reserves: []string{"sitemap*.xml", "robots.txt"}},
	{parts: single((*renderer).fixedFiles), reserves: []string{"static", "sbomsite", "data/"}},

	{parts: page((*pages.Renderer).Search)},
	{parts: (*renderer).compare},
	{parts: page((*pages.Renderer).Home, urls.Home)},
	{
		parts:    page((*pages.Renderer).ProductList, urls.ProductList),
		menu:     urls.ProductList,
		reserves: []string{"products/"},
	},
	{
		parts:    page((*pages.Renderer).PackageLists, urls.PackageList),
		menu:     urls.PackageList,
		reserves: []string{"packages/"},
	},
	{
		parts:    page((*pages.Renderer).DocumentList, urls.DocumentList),
		menu:     urls.DocumentList,
		reserves: []string{"sboms/"},
	},
	{
		parts:    page((*pages.Renderer).LicenseList, urls.LicenseList),
		menu:     urls.LicenseList,
		reserves: []string{"licenses/"},
	},
	{
		parts: page((*pages.Renderer).VulnerabilityList, urls.VulnerabilityList), menu: urls.VulnerabilityList,
		reserves: []string{"vulnerabilities/"},
	},
	{
		parts:    page((*pages.Renderer).Quality),
		menu:     urls.Quality,
		reserves: []string{"quality/"},
		only:     (*input.Site).ShowsGrades,
	},

	{parts: (*renderer).content},
	{parts: (*renderer).releases, alsoReserves: releasePaths},
	{parts: (*renderer).documents},
	{parts: (*renderer).licenses},
	{parts: (*renderer).vulnerabilities},
	{parts: (*renderer).packages, alsoReserves: ecosystemFolders},
	// These three come after the releases, whose figures they use.
	{parts: (*renderer).families},
	{parts: single((*renderer).feed), reserves: []string{"feed.xml"}},
	{parts: (*renderer).followable, alsoReserves: followPaths},
	{parts: single((*renderer).vexManifest), reserves: []string{"data/derived", "data/csaf/white"}},
	{parts: (*renderer).moved},
}

func (o output) isIn(s *input.Site) bool { return o.only == nil || o.only(s) }

// single is the parts of an output that is written in one go.
func single(write func(*renderer) error) func(*renderer) []part {
	return func(r *renderer) []part { return []part{{write: func() error { return write(r) }}} }
}

// page is the parts of a page that there is one of, with its paths in the sitemap.
func page(views func(*pages.Renderer) []pages.File, sitemap ...string) func(*renderer) []part {
	return func(r *renderer) []part {
		return []part{{pages: sitemap, write: func() error { return r.html(views(r.pages)) }}}
	}
}

// each returns a part for each of some things.
func each[T any](things []T, partOf func(T) part) []part {
	parts := make([]part, len(things))
	for i, thing := range things {
		parts[i] = partOf(thing)
	}
	return parts
}

// Reserved returns a test of whether a path may be a generated file or folder outside data/,
// or lies below such a file. It needs only the site's catalog and URLs.
func Reserved(s *input.Site) func(name string) bool {
	taken, patterns := map[string]bool{}, []string{}
	for _, o := range outputs {
		names := o.reserves
		if o.alsoReserves != nil {
			names = slices.Concat(names, o.alsoReserves(s))
		}
		for _, name := range names {
			taken[name] = true
			if strings.Contains(name, "*") {
				patterns = append(patterns, name)
			}
		}
	}
	return func(name string) bool {
		name = strings.ToLower(name)
		for at := name; at != "."; at = path.Dir(at) {
			matches := func(pattern string) bool {
				match, _ := path.Match(pattern, at)
				return match
			}
			if taken[at] || strings.HasSuffix(at, ".html") || slices.ContainsFunc(patterns, matches) {
				return true
			}
		}
		return taken[name+"/"]
	}
}

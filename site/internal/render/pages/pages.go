// Package pages makes the view of each page: plain data, which a template turns into HTML.
// Links are relative, and no view holds the time of the build.
//
// The words of a page are in its template, or in labels.toml. The only HTML that is written
// here is the rows of long tables; see table.go.
package pages

import (
	"html/template"
	"path"
	"strings"
	"sync"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
)

// File is a page to be rendered.
type File struct {
	Path, Template string
	View           any
}

// Page is what every view has.
type Page struct {
	Title, Description markup.Text
	// Root leads from the page to the site's root.
	Root string
	Site *Chrome
	// Canonical is the page's absolute URL, if that is known.
	Canonical string
	// Trail holds the breadcrumbs.
	Trail []Link
	// Moved is set on the small page at an old address, and Redirect if that has one target.
	Moved    bool
	Redirect string

	theme *theme.Theme `key:"-"`
}

// Meta is what the partial "meta" makes of the page.
func (p Page) Meta() (template.HTML, error) {
	type fields Page // without methods, so that the partial cannot call itself
	return p.theme.Partial("meta", fields(p))
}

// Crumbs is what the partial "crumbs" makes of Trail.
func (p Page) Crumbs() (template.HTML, error) { return p.theme.Partial("crumbs", p.Trail) }

// Link is a link whose URL is relative to the page.
type Link struct {
	Text markup.Text
	URL  string
}

// Target is a page of the site, by its path from the root.
type Target struct{ Name, Path string }

// Renderer makes the views of one site. It is safe for use by many goroutines.
type Renderer struct {
	*input.Site
	theme  *theme.Theme
	labels theme.Labels
	// menu holds the paths of the generated pages in the header.
	menu  []string
	twins map[*catalog.Release]string
	// documents and releases are by number.
	documents []documentNames
	releases  []releaseNames
	// chromes holds a *Chrome by root, and relations the words for each name of a relationship.
	chromes, relations sync.Map
}

// New returns a renderer.
func New(site *input.Site, look *theme.Theme, menu []string) *Renderer {
	r := &Renderer{Site: site, theme: look, labels: look.Labels, menu: menu, twins: findTwins(site.Catalog)}
	r.nameAll()
	return r
}

// word returns one of the [words] of the labels, with any values in their places.
func (r *Renderer) word(key string, values ...string) string {
	return theme.Fill(r.labels.Words[key], values...)
}

// count returns a phrase of the [counts], such as "1 package" or "2,000 packages".
func (r *Renderer) count(key string, n int) string { return r.labels.Count(key, n) }

// listAt returns the breadcrumb for a page of the menu.
func (r *Renderer) listAt(name string) Target { return Target{r.labels.Menu[path.Dir(name)], name} }

// page is a page whose view is being made.
type page struct {
	*Renderer
	head  Page
	path  string
	trail []Target
	// further holds the pages that its long tables go on to.
	further []File
}

// maxTitle bounds a title or a description.
const maxTitle = 300

// open starts the page at a path. Kind names its [pages] entry in the labels, and values go
// into that entry's title and description.
func (r *Renderer) open(name, kind string, values ...string) *page {
	labels := r.labels.Pages[kind]
	return r.openAs(name, theme.Fill(labels.Title, values...), theme.Fill(labels.Description, values...))
}

func (r *Renderer) openAs(name, title, description string) *page {
	head := Page{
		Title:       markup.ShowUpTo(title, maxTitle),
		Description: markup.ShowUpTo(description, maxTitle),
		Root:        strings.Repeat("../", strings.Count(name, "/")),
		theme:       r.theme,
	}
	if name == urls.NotFound {
		// It is served at any depth, so it cannot use relative links.
		head.Root = urls.BasePath(r.BaseURL)
	} else if r.BaseURL != "" {
		head.Canonical = urls.Absolute(r.BaseURL, name)
	}
	head.Site = r.chrome(head.Root)
	return &page{Renderer: r, head: head, path: name}
}

// below gives the page its breadcrumbs.
func (p *page) below(trail ...Target) *page {
	p.trail = trail
	for _, t := range trail {
		p.head.Trail = append(p.head.Trail, p.link(t.Path, markup.Clip(t.Name, 100)))
	}
	return p
}

// link links to a path in the site.
func (p *page) link(path, text string) Link { return Link{markup.Show(text), p.head.Root + path} }

// close returns the page, and those that go with it.
func (p *page) close(template string, view any) []File {
	return append(p.further, File{p.path, template, view})
}

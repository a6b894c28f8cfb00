// Package pages renders the HTML of a site: one view struct and one template a
// kind of page. Links are relative, and no page holds the time of the build.
package pages

import (
	"bytes"
	"cmp"
	"html/template"
	"net/url"
	"path"
	"strings"
	"sync"

	"sbomsite/site/internal/datahost"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/layout"
	"sbomsite/site/internal/output"
)

// Writer takes the files of a page.
type Writer interface {
	Write(phase output.Phase, name string, data []byte) error
}

// Page is what every view has.
type Page struct {
	Title, Description string
	// Root leads from the page to the site's root, and Canonical may be empty.
	Root, Canonical string
	Site            *Chrome
	Crumbs          []Link
}

// Link is a link whose URL is relative to the page.
type Link struct{ Text, URL string }

// Fact is a row of a list of names and values.
type Fact struct {
	Name  string
	Value template.HTML
}

// Section is a part of a page under its own heading. The zero Section is not shown.
type Section struct {
	ID, Title string
	// Count is the number of rows as text, and Note a sentence under the heading.
	Count, Note string
	Body        template.HTML
}

// Chrome is what surrounds a page. Its three parts are rendered once for each
// depth of folder, from the templates of those names.
type Chrome struct {
	Title, Root, Logo, Policy string
	Navigation                []Link
	Head, Header, Footer      template.HTML
}

// Renderer renders the pages of one site. It is safe for use by many goroutines.
type Renderer struct {
	*layout.Site
	theme *Theme
	// chromes holds a *Chrome by root.
	chromes sync.Map
	buffers sync.Pool
}

// New returns a renderer.
func New(site *layout.Site, theme *Theme) *Renderer { return &Renderer{Site: site, theme: theme} }

// sheet is a page being made.
type sheet struct {
	*Renderer
	markup
	Page
	out  Writer
	name string
	err  error
}

// open starts the page at a path. Crumbs are pairs of text and path.
func (r *Renderer) open(out Writer, name, title, description string, crumbs ...string) *sheet {
	root := strings.Repeat("../", strings.Count(name, "/"))
	if name == "404.html" {
		// It is served at any depth, so it cannot use relative links.
		root = BasePath(r.BaseURL)
	}
	s := &sheet{Renderer: r, out: out, name: name}
	s.markup = markup{root: root}
	if buffer, ok := r.buffers.Get().(*[]byte); ok {
		s.b = (*buffer)[:0]
	}
	s.Page = Page{Title: heading(title), Description: heading(description), Root: root, Site: s.chrome()}
	if r.BaseURL != "" && name != "404.html" {
		s.Canonical = r.BaseURL + Address(name)
	}
	for i := 0; i+1 < len(crumbs); i += 2 {
		s.Crumbs = append(s.Crumbs, Link{heading(crumbs[i]), root + crumbs[i+1]})
	}
	return s
}

// Address returns a page's path as a host serves it: a folder for its index.
func Address(name string) string {
	if path.Base(name) == "index.html" {
		return strings.TrimSuffix(name, "index.html")
	}
	return name
}

// BasePath returns the path of a base URL, which is "/" when there is none.
func BasePath(baseURL string) string {
	u, _ := url.Parse(baseURL)
	return cmp.Or(u.EscapedPath(), "/")
}

func (s *sheet) chrome() *Chrome {
	if c, ok := s.chromes.Load(s.root); ok {
		return c.(*Chrome)
	}
	c := &Chrome{Title: s.Config.Title, Root: s.root, Logo: s.theme.logo, Policy: datahost.PagePolicy}
	sections := []Link{{"Products", "products/"}, {"Packages", "packages/"}, {"SBOMs", "sboms/"}, {"Licences", "licenses/"}, {"Vulnerabilities", "vulnerabilities/"}}
	if s.showGrades() {
		sections = append(sections, Link{"Quality", "quality/"})
	}
	for i := range sections {
		sections[i].URL += "index.html"
	}
	for _, link := range append(sections, s.theme.navigation()...) {
		if u, _ := url.Parse(link.URL); !u.IsAbs() {
			link.URL = s.root + strings.TrimLeft(link.URL, "/")
		}
		c.Navigation = append(c.Navigation, link)
	}
	for name, part := range map[string]*template.HTML{"head": &c.Head, "header": &c.Header, "footer": &c.Footer} {
		var text bytes.Buffer
		s.fail(name, s.theme.templates["home"].ExecuteTemplate(&text, name, c))
		*part = template.HTML(text.String())
	}
	if s.err == nil {
		s.chromes.Store(s.root, c)
	}
	return c
}

func (r *Renderer) showGrades() bool { return r.Config.Grades.Public && len(r.Config.Profiles()) > 0 }

func (s *sheet) fail(view string, err error) {
	if err != nil && s.err == nil {
		s.err = fault.In(path.Join(s.Config.Templates, view+".html"), fault.New(templateHint, "%v", err))
	}
}

// close renders a view, writes it, and returns the first error of the page.
func (s *sheet) close(view string, data any) error {
	buffer := bytes.NewBuffer(s.b[:0])
	s.fail(view, s.theme.templates[view].ExecuteTemplate(buffer, "base", data))
	if s.err == nil {
		s.err = s.out.Write(output.Pages, s.name, buffer.Bytes())
	}
	used := buffer.Bytes()
	s.buffers.Put(&used)
	return s.err
}

// facts collects the rows of a list of names and values.
type facts struct {
	*markup
	rows []Fact
}

// add makes a row of what has been written, if anything has.
func (f *facts) add(name string, written *markup) {
	if len(written.b) > 0 {
		f.rows = append(f.rows, Fact{name, written.take()})
	}
}

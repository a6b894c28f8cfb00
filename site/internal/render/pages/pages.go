// Package pages renders the HTML of a site: one view struct and one template a
// kind of page. Links are relative, and no page holds the time of the build.
package pages

import (
	"bytes"
	"cmp"
	"html/template"
	"net/url"
	"path"
	"strconv"
	"strings"
	"sync"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/sitefile"
	"sbomsite/site/internal/snippet"
)

// Writer takes the files of a page.
type Writer interface {
	Write(phase sitefile.Phase, name string, data []byte) error
}

// Page is what every view has.
type Page struct {
	Title, Description string
	// Root leads from the page to the site's root.
	Root string
	Site *Chrome
	// Meta is the title, description and canonical link, and Crumbs the breadcrumbs.
	Meta, Crumbs template.HTML
}

// Link is a link whose URL is relative to the page.
type Link struct{ Text, URL string }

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
	*input.Site
	theme *Theme
	// chromes holds a *Chrome by root.
	chromes sync.Map
	// sheets holds the closed sheets, whose memory the next pages use.
	sheets sync.Pool
	// The snippets are for pages two folders deep: those of packages and releases.
	componentRows, documentRows, releaseLinks *snippet.Table
}

// New returns a renderer.
func New(site *input.Site, theme *Theme) *Renderer {
	r := &Renderer{Site: site, theme: theme}
	snippets := func(size int, write func(s *sheet, i int)) *snippet.Table {
		return snippet.New(size, func(out []byte, i int) []byte {
			s := sheet{Renderer: r, markup: markup{out, "../../"}}
			write(&s, i)
			return s.b
		})
	}
	r.componentRows = snippets(len(r.AllFacts), func(s *sheet, i int) { s.component(r.AllFacts[i].First, nil, r.AllFacts[i].Main().Arch) })
	r.documentRows = snippets(len(r.Documents), func(s *sheet, i int) { s.listing(r.Documents[i]) })
	r.releaseLinks = snippets(len(r.Releases), func(s *sheet, i int) { s.release(r.Releases[i]) })
	return r
}

// sheet is a page being made.
type sheet struct {
	*Renderer
	markup
	Page
	out  Writer
	name string
	// crumbs holds pairs of text and path.
	crumbs []string
	// kept holds the pieces that keep has set aside.
	kept   markup
	pieces [][2]int
	err    error
	// The rest is only memory to use again.
	detail, final []byte
	facts         facts
	picture       picture
	rows          parallel.Slab[row]
}

// open starts the page at a path. Crumbs are pairs of text and path.
func (r *Renderer) open(out Writer, name, title, description string, crumbs ...string) *sheet {
	root := strings.Repeat("../", strings.Count(name, "/"))
	if name == "404.html" {
		// It is served at any depth, so it cannot use relative links.
		root = BasePath(r.BaseURL)
	}
	s, reused := r.sheets.Get().(*sheet)
	if !reused {
		s = &sheet{Renderer: r}
	}
	s.out, s.name, s.crumbs, s.pieces, s.err = out, name, crumbs, s.pieces[:0], nil
	s.markup, s.kept = markup{s.b[:0], root}, markup{s.kept.b[:0], root}
	s.rows.Reset()
	s.Page = Page{Title: heading(title), Description: heading(description), Root: root, Site: s.chrome()}
	if s.raw("<title>").text(s.Title); title != r.Config.Title {
		s.raw(" · ").text(r.Config.Title)
	}
	s.raw("</title>\n", `<meta name="description" content="`).text(s.Description).raw(`">`)
	if r.BaseURL != "" && name != "404.html" {
		s.raw("\n", `<link rel="canonical" href="`).text(r.BaseURL + (&url.URL{Path: Address(name)}).EscapedPath()).raw(`">`)
	}
	if s.Meta = s.take(); len(crumbs) > 0 {
		s.raw(`<nav class="crumbs" aria-label="Breadcrumbs">`)
		for i := 0; i < len(crumbs); i += 2 {
			s.link(crumbs[i+1], clip(crumbs[i], 100))
		}
		s.Crumbs = s.raw("</nav>\n").take()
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
	c := &Chrome{Title: s.Config.Title, Root: s.root, Logo: s.theme.logo, Policy: host.PagePolicy}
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

func (r *Renderer) showGrades() bool {
	return r.Config.Grades.Public && len(conform.Chosen(r.Config.Grades)) > 0
}

func (s *sheet) fail(view string, err error) {
	if err != nil && s.err == nil {
		s.err = fault.In(path.Join(s.Config.Templates, view+".html"), fault.New(templateHint, "%v", err))
	}
}

// keep sets aside a large piece of HTML, and returns a token that stands for it in
// the view. A template would copy the piece three times, and each copy is garbage.
// Text never holds a zero byte once it is escaped, so it cannot forge a token.
func (s *sheet) keep(write func(*markup)) template.HTML {
	start := len(s.kept.b)
	write(&s.kept)
	s.pieces = append(s.pieces, [2]int{start, len(s.kept.b)})
	return template.HTML("\x00" + strconv.Itoa(len(s.pieces)-1) + "\x00")
}

// expand appends HTML with its tokens replaced.
func (s *sheet) expand(out, html []byte) []byte {
	for {
		before, rest, found := bytes.Cut(html, []byte{0})
		if out = append(out, before...); !found {
			return out
		}
		var token []byte
		token, html, _ = bytes.Cut(rest, []byte{0})
		if i, err := strconv.Atoi(string(token)); err == nil && i >= 0 && i < len(s.pieces) {
			out = s.expand(out, s.kept.b[s.pieces[i][0]:s.pieces[i][1]])
		}
	}
}

// close renders a view, writes it, and returns the first error of the page. That
// ends the life of the sheet.
func (s *sheet) close(view string, data any) error {
	defer s.sheets.Put(s)
	outline := bytes.NewBuffer(s.b[:0])
	s.fail(view, s.theme.templates[view].ExecuteTemplate(outline, "base", data))
	if s.b, s.final = outline.Bytes(), s.expand(s.final[:0], outline.Bytes()); s.err != nil {
		return s.err
	}
	return s.out.Write(sitefile.Pages, s.name, s.final)
}

// facts collects the rows of a list of names and values.
type facts struct{ rows []byte }

// add makes a row of what has been written, if anything has.
func (f *facts) add(name string, written *markup) {
	if len(written.b) == 0 {
		return
	}
	if len(f.rows) == 0 {
		f.rows = append(f.rows, `<dl class="facts">`...)
	}
	f.rows = append(append(append(append(f.rows, "<dt>"...), name...), "<dd>"...), written.b...)
	written.b = written.b[:0]
}

// html returns the list, and starts afresh.
func (f *facts) html() template.HTML {
	if len(f.rows) == 0 {
		return ""
	}
	list := append(f.rows, "</dl>"...)
	f.rows = list[:0]
	return template.HTML(list)
}

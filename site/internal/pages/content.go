package pages

import (
	"bytes"
	"cmp"
	"html/template"
	"maps"
	"net/url"
	"path"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"
	"go.yaml.in/yaml/v3"

	"sbomsite/site/internal/fault"
)

// contentPage is a Markdown page. index.md is the introduction on the home page.
type contentPage struct {
	Title       string `yaml:"title" toml:"title"`
	Description string `yaml:"description" toml:"description"`
	// Navigation puts the page in the header, in order of Weight.
	Navigation bool `yaml:"navigation" toml:"navigation"`
	Weight     int  `yaml:"weight" toml:"weight"`
	Draft      bool `yaml:"draft" toml:"draft"`

	name string
	body template.HTML
}

// markdown leaves raw HTML out, and aligns cells without a style attribute, which
// the content security policy would refuse.
var markdown = goldmark.New(goldmark.WithParserOptions(parser.WithAutoHeadingID()), goldmark.WithExtensions(
	extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute)), extension.Strikethrough, extension.Linkify))

func (t *Theme) loadContent() error {
	files, err := overlay("content", t.config.Content)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		stem, isPage := strings.CutSuffix(name, ".md")
		if !isPage {
			t.Files[name] = files[name]
			continue
		}
		page := &contentPage{name: stem + ".html"}
		if err := page.parse(files[name]); err != nil {
			return fault.In(path.Join(t.config.Content, name), err)
		}
		if t.Sources = append(t.Sources, name, string(files[name])); !page.Draft {
			t.content = append(t.content, page)
		}
	}
	slices.SortStableFunc(t.content, func(a, b *contentPage) int { return a.Weight - b.Weight })
	return err
}

func (p *contentPage) parse(data []byte) error {
	source := strings.ReplaceAll(strings.TrimPrefix(string(data), "\ufeff"), "\r\n", "\n")
	for fence, decode := range map[string]func([]byte, any) error{"---\n": yaml.Unmarshal, "+++\n": toml.Unmarshal} {
		if !bytes.HasPrefix(bytes.TrimPrefix(data, []byte("\ufeff")), []byte(fence[:3])) || !strings.HasPrefix(source, fence) {
			continue
		}
		matter, body, closed := strings.Cut(source[len(fence)-1:]+"\n", "\n"+fence)
		if !closed {
			return fault.New("end it with a line like its first", "the front matter is not closed")
		}
		if err := decode([]byte(matter), p); err != nil {
			return fault.New("quote a value that has a colon in it", "the front matter is not valid: %v", err)
		}
		source = body
	}
	document := markdown.Parser().Parse(text.NewReader([]byte(source)))
	// The template writes the title, so a first heading gives it and goes.
	if first, ok := document.FirstChild().(*ast.Heading); ok && first.Level == 1 {
		p.Title = cmp.Or(p.Title, string(first.Lines().Value([]byte(source))))
		document.RemoveChild(document, first)
	}
	p.Title = cmp.Or(p.Title, strings.TrimSuffix(path.Base(p.name), ".html"))
	err := ast.Walk(document, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			p.adjust(n)
		}
		return ast.WalkContinue, nil
	})
	var body bytes.Buffer
	err = cmp.Or(err, markdown.Renderer().Render(&body, []byte(source), document))
	// A block that scrolls must be reachable by keyboard.
	p.body = template.HTML(strings.ReplaceAll(body.String(), "<pre>", `<pre tabindex="0">`))
	return err
}

// adjust gives a heading its anchor, and makes links fit the site.
func (p *contentPage) adjust(n ast.Node) {
	switch n := n.(type) {
	case *ast.Heading:
		if id, ok := n.AttributeString("id"); ok {
			anchor := ast.NewLink()
			anchor.Destination, anchor.Title = append([]byte("#"), id.([]byte)...), []byte("Link to this section")
			anchor.SetAttributeString("class", []byte("anchor"))
			anchor.AppendChild(anchor, ast.NewString([]byte("#")))
			n.AppendChild(n, anchor)
		}
	case *ast.Link:
		n.Destination = p.destination(n.Destination)
	case *ast.Image:
		n.Destination = p.destination(n.Destination)
	}
}

// destination points a link to a .md file at its page, and makes one from the
// site's root relative.
func (p *contentPage) destination(written []byte) []byte {
	u, err := url.Parse(string(written))
	if err != nil || u.Scheme != "" || u.Host != "" {
		return written
	}
	if stem, ok := strings.CutSuffix(u.Path, ".md"); ok {
		u.Path = stem + ".html"
	}
	if rest, ok := strings.CutPrefix(u.Path, "/"); ok {
		u.Path = strings.Repeat("../", strings.Count(p.name, "/")) + cmp.Or(rest, "index.html")
	}
	return []byte(u.String())
}

// navigation returns the publisher's own entries of the header.
func (t *Theme) navigation() (links []Link) {
	for _, page := range t.content {
		if page.Navigation {
			links = append(links, Link{page.Title, (&url.URL{Path: page.name}).String()})
		}
	}
	for _, link := range t.config.Navigation {
		links = append(links, Link{link.Title, link.URL})
	}
	return links
}

// ContentPages returns the paths of the Markdown pages.
func (t *Theme) ContentPages() (names []string) {
	for _, page := range t.content {
		if page.name != "index.html" && page.name != "404.html" {
			names = append(names, page.name)
		}
	}
	return names
}

// body returns the Markdown that the publisher has for a generated page.
func (t *Theme) body(name string) template.HTML {
	if at := slices.IndexFunc(t.content, func(p *contentPage) bool { return p.name == name }); at >= 0 {
		return t.content[at].body
	}
	return ""
}

// ContentView is a Markdown page.
type ContentView struct {
	Page
	Body template.HTML
}

func (r *Renderer) contentPages(out Writer) error {
	for _, page := range r.theme.content {
		if !slices.Contains(r.theme.ContentPages(), page.name) {
			continue
		}
		s := r.open(out, page.name, page.Title, cmp.Or(page.Description, page.Title))
		if err := s.close("content", ContentView{s.Page, page.body}); err != nil {
			return err
		}
	}
	return nil
}

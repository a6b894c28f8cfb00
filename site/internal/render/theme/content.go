package theme

import (
	"bytes"
	"cmp"
	"errors"
	"html/template"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/render/urls"
)

// ContentPage is a Markdown page. index.md is the introduction on the home page.
type ContentPage struct {
	Title       string `yaml:"title" toml:"title"`
	Description string `yaml:"description" toml:"description"`
	// Navigation puts the page in the header, in order of Weight.
	Navigation bool `yaml:"navigation" toml:"navigation"`
	Weight     int  `yaml:"weight" toml:"weight"`
	Draft      bool `yaml:"draft" toml:"draft"`

	// Path is its place in the site.
	Path string        `yaml:"-" toml:"-"`
	Body template.HTML `yaml:"-" toml:"-"`
}

// markdown leaves raw HTML out, and aligns cells without a style attribute, which
// the content security policy would refuse.
var markdown = goldmark.New(goldmark.WithParserOptions(parser.WithAutoHeadingID()), goldmark.WithExtensions(
	extension.NewTable(extension.WithTableCellAlignMethod(extension.TableCellAlignAttribute)), extension.Strikethrough,
	extension.Linkify))

func (t *Theme) loadContent() error {
	own, err := t.readOwn(t.config.Content)
	files := defaults("content")
	// A draft is not published, so it may say anything. It hides the default of its name.
	for name, data := range own {
		if isDraft(read.Text(data)) {
			delete(own, name)
			delete(files, name)
		}
	}
	all := []error{err, t.screen(t.config.Content, own)}
	maps.Copy(files, own)
	t.OwnContent = slices.Sorted(maps.Keys(own))
	for _, name := range slices.Sorted(maps.Keys(files)) {
		_, owned := own[name]
		if err := t.addContent(name, files[name], owned); err != nil {
			all = append(all, fault.In(path.Join(t.config.Content, name), err))
		}
	}
	slices.SortStableFunc(t.content, func(a, b *ContentPage) int { return a.Weight - b.Weight })
	return errors.Join(all...)
}

var tags = regexp.MustCompile(`<[^>]*>`)

// addContent adds a page or another file.
func (t *Theme) addContent(name string, data []byte, owned bool) error {
	stem, isPage := strings.CutSuffix(name, ".md")
	text := read.Text(data)
	if !isPage {
		t.Files[name] = data
		return nil
	}
	page := &ContentPage{Path: stem + ".html"}
	if err := page.parse(text); err != nil {
		return err
	}
	t.content = append(t.content, page)
	if !owned {
		return nil
	}
	// Emphasis or a line end may split a name in the source.
	shown := strings.Join(strings.Fields(tags.ReplaceAllString(string(page.Body), "")), " ")
	if err := t.config.Publish.Patterns.Value("the page", shown); err != nil {
		return err
	}
	return nil
}

func (p *ContentPage) parse(content string) error {
	source, err := p.readMatter(content)
	if err != nil {
		return err
	}
	document := markdown.Parser().Parse(text.NewReader([]byte(source)))
	// The template writes the title, so a first heading gives it and goes.
	if first, ok := document.FirstChild().(*ast.Heading); ok && first.Level == 1 {
		p.Title = cmp.Or(p.Title, string(first.Lines().Value([]byte(source))))
		document.RemoveChild(document, first)
	}
	p.Title = cmp.Or(p.Title, strings.TrimSuffix(path.Base(p.Path), ".html"))
	err = ast.Walk(document, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			p.adjust(n)
		}
		return ast.WalkContinue, nil
	})
	var body bytes.Buffer
	err = cmp.Or(err, markdown.Renderer().Render(&body, []byte(source), document))
	// A block that scrolls must be reachable by keyboard.
	p.Body = template.HTML(strings.ReplaceAll(body.String(), "<pre>", `<pre tabindex="0">`))
	return err
}

// adjust gives a heading its anchor, and makes links fit the site.
func (p *ContentPage) adjust(n ast.Node) {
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
func (p *ContentPage) destination(written []byte) []byte {
	u, err := url.Parse(string(written))
	if err != nil || u.Scheme != "" || u.Host != "" {
		return written
	}
	if stem, ok := strings.CutSuffix(u.Path, ".md"); ok {
		u.Path = stem + ".html"
	}
	if rest, ok := strings.CutPrefix(u.Path, "/"); ok {
		u.Path = strings.Repeat("../", strings.Count(p.Path, "/")) + cmp.Or(rest, "index.html")
	}
	return []byte(u.String())
}

// Navigation returns the publisher's own entries of the header.
func (t *Theme) Navigation() (links []config.Link) {
	for _, page := range t.content {
		if page.Navigation {
			links = append(links, config.Link{Title: page.Title, URL: (&url.URL{Path: page.Path}).String()})
		}
	}
	return append(links, t.config.Navigation...)
}

// ContentPages returns the Markdown pages that are pages of their own.
func (t *Theme) ContentPages() []*ContentPage {
	return slices.DeleteFunc(slices.Clone(t.content), func(p *ContentPage) bool {
		return p.Path == urls.Home || p.Path == urls.NotFound
	})
}

// Body returns the Markdown that the publisher has for a generated page.
func (t *Theme) Body(name string) template.HTML {
	if at := slices.IndexFunc(t.content, func(p *ContentPage) bool { return p.Path == name }); at >= 0 {
		return t.content[at].Body
	}
	return ""
}

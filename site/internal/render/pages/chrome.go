package pages

import (
	"html/template"
	"net/url"
	"strings"
	"sync"

	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/markup"
)

// Chrome is what surrounds a page.
type Chrome struct {
	Title              markup.Text
	Root, Logo, Policy string
	Navigation         []Link

	// Each part is rendered once for all pages of one depth.
	head, header, footer func() (template.HTML, error) `key:"-"`
}

// Head is what head.html makes of the chrome.
func (c *Chrome) Head() (template.HTML, error) { return c.head() }

// Header is what header.html makes of it.
func (c *Chrome) Header() (template.HTML, error) { return c.header() }

// Footer is what footer.html makes of it.
func (c *Chrome) Footer() (template.HTML, error) { return c.footer() }

func (r *Renderer) chrome(root string) *Chrome {
	if c, ok := r.chromes.Load(root); ok {
		return c.(*Chrome)
	}
	c := &Chrome{
		Title:  markup.ShowUpTo(r.Config.Title, maxTitle),
		Root:   root,
		Logo:   r.theme.Logo,
		Policy: host.PagePolicy,
	}
	for _, name := range r.menu {
		c.Navigation = append(c.Navigation, Link{markup.Show(r.listAt(name).Name), root + name})
	}
	for _, link := range r.theme.Navigation() {
		if u, _ := url.Parse(link.URL); !u.IsAbs() {
			link.URL = root + strings.TrimLeft(link.URL, "/")
		}
		c.Navigation = append(c.Navigation, Link{markup.Show(link.Title), link.URL})
	}
	once := func(name string) func() (template.HTML, error) {
		return sync.OnceValues(func() (template.HTML, error) { return r.theme.Partial(name, c) })
	}
	c.head, c.header, c.footer = once("head"), once("header"), once("footer")
	r.chromes.Store(root, c)
	return c
}

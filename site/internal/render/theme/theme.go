// Package theme holds all that a publisher can change of how a site looks.
package theme

import (
	"cmp"
	"html/template"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
)

// Theme is a site's templates, labels, static files and content.
type Theme struct {
	Labels Labels
	// Files holds what is published as it is, by path in the site.
	Files map[string][]byte
	// OwnContent names the files that are published from the publisher's folder of content, sorted.
	OwnContent []string
	// Ignored names the files in the folder of templates that look meant, and are not used.
	Ignored []string
	// Logo is the logo's path in the site, if there is one.
	Logo string
	// Key stands for the text of all templates and labels.
	Key cache.Key

	config *config.Config
	guards Guards
	// pages holds a set of templates for each page template, and shared one with no page.
	pages  map[string]*template.Template
	shared *template.Template
	// own says which files of templates are the publisher's.
	own     map[string]bool
	content []*ContentPage
	recent  [4096]atomic.Pointer[made]
}

// Load reads the defaults, and the publisher's files over them.
func Load(c *config.Config, guards Guards) (*Theme, error) {
	t := &Theme{config: c, guards: guards, pages: map[string]*template.Template{}, Files: map[string][]byte{}}
	t.own = map[string]bool{}
	return t, cmp.Or(t.loadTemplates(), t.loadStatic(), t.loadContent())
}

// Has reports whether a path is one of the theme's files, or in the way of one.
func (t *Theme) Has(name string) bool {
	name = strings.ToLower(name) + "/"
	paths := slices.Collect(maps.Keys(t.Files))
	for _, page := range t.ContentPages() {
		paths = append(paths, page.Path)
	}
	return slices.ContainsFunc(paths, func(own string) bool {
		own = strings.ToLower(own) + "/"
		return strings.HasPrefix(own, name) || strings.HasPrefix(name, own)
	})
}

func (t *Theme) loadStatic() error {
	files, err := t.overlay("static", t.config.Static)
	if err != nil {
		return err
	}
	t.Files["static/theme.css"] = accentCSS(t.config.Accent)
	for name, data := range files {
		t.Files["static/"+name] = data
	}
	if t.config.Logo != "" {
		t.Logo = "static/logo" + strings.ToLower(filepath.Ext(t.config.Logo))
		t.Files[t.Logo], err = os.ReadFile(t.config.Logo)
		if denied := t.config.Publish.Patterns.Find("the file", read.Text(t.Files[t.Logo])); denied != nil {
			return fault.In(t.config.Logo, denied)
		}
	}
	return err
}

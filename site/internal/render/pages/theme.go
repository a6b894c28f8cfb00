package pages

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
)

// Theme is a site's templates, static files and content.
type Theme struct {
	config    *config.Config
	guards    Guards
	templates map[string]*template.Template
	// Files holds what is published as it is, by path in the site.
	Files map[string][]byte
	// Sources holds every template's text, and Content the Markdown pages.
	Sources []string
	content []*contentPage
	logo    string
}

// views lists the templates that make a whole page.
var views = []string{"home", "list", "release", "document", "package", "license", "vulnerability", "content", "search"}

// shared lists the templates that every view can use.
var shared = []string{"base", "head", "header", "footer", "section"}

// LoadTheme reads the defaults, and the publisher's files over them.
func LoadTheme(c *config.Config, guards Guards) (*Theme, error) {
	t := &Theme{config: c, guards: guards, templates: map[string]*template.Template{}, Files: map[string][]byte{}}
	return t, cmp.Or(t.loadTemplates(), t.loadStatic(), t.loadContent())
}

func (t *Theme) loadTemplates() error {
	files, own, err := overlay("templates", t.config.Templates, t.guards.Skips)
	if err = cmp.Or(err, t.screen(t.config.Templates, own, files)); err != nil {
		return err
	}
	known := append(views[:len(views):len(views)], shared...)
	for name := range files {
		if stem, ok := strings.CutSuffix(name, ".html"); ok {
			if err := config.OneOf("the template", stem, known); err != nil {
				return fault.In(path.Join(t.config.Templates, name), err)
			}
		}
	}
	for _, view := range views {
		set := template.New(view)
		for _, name := range append(shared[:len(shared):len(shared)], view) {
			as, text := name, strings.TrimSpace(string(files[name+".html"]))
			if name == view {
				as = "main"
			}
			if _, err := set.New(as).Parse(text); err != nil {
				return fault.In(path.Join(t.config.Templates, name+".html"), fault.New(templateHint, "%v", err))
			}
			t.Sources = append(t.Sources, text)
		}
		t.templates[view] = set
	}
	return nil
}

// Has reports whether a path is one of the theme's files, or in the way of one.
func (t *Theme) Has(name string) bool {
	name = strings.ToLower(name) + "/"
	return slices.ContainsFunc(slices.AppendSeq(t.ContentPages(), maps.Keys(t.Files)), func(own string) bool {
		own = strings.ToLower(own) + "/"
		return strings.HasPrefix(own, name) || strings.HasPrefix(name, own)
	})
}

const templateHint = "compare it with the default template of that name; docs/appearance.md lists the fields"

func (t *Theme) loadStatic() error {
	files, own, err := overlay("static", t.config.Static, t.guards.Skips)
	if err = cmp.Or(err, t.screen(t.config.Static, own, files)); err != nil {
		return err
	}
	t.Files["static/theme.css"] = accentCSS(t.config.Accent)
	for name, data := range files {
		t.Files["static/"+name] = data
	}
	if t.config.Logo != "" {
		t.logo = "static/logo" + strings.ToLower(filepath.Ext(t.config.Logo))
		t.Files[t.logo], err = os.ReadFile(t.config.Logo)
		if denied := t.config.Publish.Patterns.Find("the file", read.Text(t.Files[t.logo])); denied != nil {
			return fault.In(t.config.Logo, denied)
		}
	}
	return err
}

// accentCSS sets the accent, and from it a link colour for each theme: darkened or
// lightened until it has the contrast that WCAG asks for on that theme's panels.
func accentCSS(accent string) []byte {
	hex := strings.TrimPrefix(cmp.Or(accent, "#0b6b75"), "#")
	if len(hex) == 3 {
		hex = string([]byte{hex[0], hex[0], hex[1], hex[1], hex[2], hex[2]})
	}
	value, _ := strconv.ParseUint(hex, 16, 32)
	shift := func(toward float64, readable func(luminance float64) bool) string {
		for step := 0.0; ; step += 0.02 {
			luminance, colour := 0.0, "#"
			for i, weight := range []float64{0.2126, 0.7152, 0.0722} {
				own := float64(value >> (16 - 8*i) & 0xff)
				// Scaling up as well as mixing in white keeps a light colour from going grey.
				channel := math.Round(min(255, own*(1+3*step*toward/255)*(1-step)+toward*step))
				luminance += weight * math.Pow((channel/255+0.055)/1.055, 2.4)
				colour += fmt.Sprintf("%02x", int(channel))
			}
			if readable(luminance) {
				return colour
			}
		}
	}
	return fmt.Appendf(nil, ":root { --accent: #%s; --link-on-light: %s; --link-on-dark: %s; }\n", hex,
		shift(0, func(l float64) bool { return l <= 0.14 }), shift(255, func(l float64) bool { return l >= 0.38 }))
}

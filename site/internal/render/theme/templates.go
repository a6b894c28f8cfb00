package theme

import (
	"bytes"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	texttemplate "text/template"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/render/markup"
)

const (
	partials     = "partials/"
	templateHint = "compare it with the default template of that name; docs/appearance.md lists the fields"
)

// frame lists the templates beside the partials that every page can use. Any other default is
// that of a kind of page.
var frame = []string{"base", "head", "header", "footer", "section"}

// meant matches the name of a file that was probably meant as a template or as labels.
var meant = regexp.MustCompile(`(?i)\.(html?|gohtml|tmpl|tpl|toml)$`)

// functions returns what templates can call.
func (t *Theme) functions() template.FuncMap {
	return template.FuncMap{
		"number": markup.Number,
		"count": func(key string, n int) (string, error) {
			if _, known := t.Labels.Counts[key]; !known {
				return "", fmt.Errorf("%q is none of the [counts] in %s", key, LabelsFile)
			}
			return t.Labels.Count(key, n), nil
		},
	}
}

func (t *Theme) loadTemplates() error {
	ours := defaults("templates")
	files, err := t.overlay("templates", t.config.Templates)
	if err != nil {
		return err
	}
	t.Labels, err = readLabels(ours[LabelsFile], files[LabelsFile])
	if err != nil {
		return fault.In(path.Join(t.config.Templates, LabelsFile), err)
	}
	t.Key = cache.KeyOf(files[LabelsFile])
	var known []string
	for _, file := range slices.Sorted(maps.Keys(ours)) {
		if name, ok := strings.CutSuffix(file, ".html"); ok && !strings.HasPrefix(name, partials) {
			known = append(known, name)
		}
	}
	if err := t.parseShared(ours, files, known); err != nil {
		return err
	}
	for _, name := range slices.DeleteFunc(known, func(name string) bool { return slices.Contains(frame, name) }) {
		t.pages[name] = template.Must(t.shared.Clone())
		if err := t.parse(t.pages[name], "main", name+".html", files); err != nil {
			return err
		}
	}
	return nil
}

// parseShared reads the frame and the partials, and refuses a file that is no template of ours. A
// partial has its folder in its name, so none can clash with what a publisher's template defines.
func (t *Theme) parseShared(ours, files map[string][]byte, known []string) error {
	t.shared = template.New("").Funcs(t.functions())
	for _, file := range slices.Sorted(maps.Keys(files)) {
		name, isTemplate := strings.CutSuffix(file, ".html")
		t.own[file] = !bytes.Equal(files[file], ours[file])
		var err error
		switch {
		case !isTemplate:
			if file != LabelsFile && meant.MatchString(file) {
				t.Ignored = append(t.Ignored, path.Join(t.config.Templates, file))
			}
		case strings.HasPrefix(name, partials) || slices.Contains(frame, name):
			err = t.parse(t.shared, name, file, files)
		case !slices.Contains(known, name):
			hint := "choose one of: " + strings.Join(known, ", ") + "; a template of your own goes in " + partials
			err = fault.New(hint, "the template %q is unknown", name)
		}
		if err != nil {
			return fault.In(path.Join(t.config.Templates, file), err)
		}
	}
	return nil
}

func (t *Theme) parse(set *template.Template, name, file string, files map[string][]byte) error {
	text := strings.TrimSpace(read.Text(files[file]))
	t.Key = cache.KeyOf(t.Key, file, text)
	if _, err := set.New(name).Parse(text); err != nil {
		return fault.In(path.Join(t.config.Templates, file), fault.New(templateHint, "%v", err))
	}
	return nil
}

// Templates returns the set of templates for each page template.
func (t *Theme) Templates() map[string]*template.Template { return t.pages }

// Page appends the page that a page template makes of a view.
func (t *Theme) Page(out []byte, name string, view any) ([]byte, error) {
	buffer := bytes.NewBuffer(out)
	err := t.pages[name].ExecuteTemplate(buffer, "base", view)
	return buffer.Bytes(), t.blame(name, err)
}

// made is what a partial has made of some data.
type made struct {
	key  cache.Key
	html template.HTML
}

// maxRemembered bounds a piece of HTML that is kept for the next page.
const maxRemembered = 8 << 10

// Partial returns what a partial, or a template of the frame, makes of some data. Many pages
// have the same breadcrumbs, headings or licence, so a recent result is used again. That saves
// a sixth of the time in templates.
func (t *Theme) Partial(name string, data any) (template.HTML, error) {
	if !slices.Contains(frame, name) {
		name = partials + name
	}
	key := cache.KeyOf(name, data)
	slot := &t.recent[key%cache.Key(len(t.recent))]
	if known := slot.Load(); known != nil && known.key == key {
		return known.html, nil
	}
	var out strings.Builder
	if err := t.shared.ExecuteTemplate(&out, name, data); err != nil {
		return "", t.blame(name, err)
	}
	html := template.HTML(out.String())
	if len(html) <= maxRemembered {
		slot.Store(&made{key, html})
	}
	return html, nil
}

// blame places the error of running a template in the file that is at fault.
func (t *Theme) blame(name string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fault.Error](err); ok {
		return inner
	}
	inner := name
	if running, ok := errors.AsType[texttemplate.ExecError](err); ok && running.Name != "main" {
		inner, _, _ = strings.Cut(running.Name, "$")
	}
	if escaping, ok := errors.AsType[*template.Error](err); ok && t.shared.Lookup(escaping.Name) != nil {
		inner = escaping.Name
	}
	// A default only fails because of a template that is the publisher's.
	if t.own[inner+".html"] && !strings.Contains(err.Error(), "template:main:") || !t.own[name+".html"] {
		name = inner
	}
	file := name + ".html"
	if !t.own[file] {
		file = t.likeliest(err)
	}
	return fault.In(path.Join(t.config.Templates, file), fault.New(templateHint, "%v", err))
}

// likeliest returns the publisher's template that an error in a default names, or else the only one
// that there is. With several to choose from it returns none.
func (t *Theme) likeliest(err error) (file string) {
	var own []string
	for _, file := range slices.Sorted(maps.Keys(t.own)) {
		name, isTemplate := strings.CutSuffix(file, ".html")
		if t.own[file] && isTemplate && strings.Contains(err.Error(), "template:"+name+":") {
			return file
		} else if t.own[file] && isTemplate {
			own = append(own, file)
		}
	}
	if len(own) == 1 {
		return own[0]
	}
	return ""
}

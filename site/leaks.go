package site

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/pages"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/source"
)

// This file applies the leak guards to all that is published beside the documents.

// loadTheme reads the publisher's content, static files and templates. It leaves out the
// build's own input and output, and each document that the feed would withhold.
func (b *build) loadTheme(ctx context.Context) (err error) {
	settings, leftOut := b.site.Config, map[string]bool{}
	own := append([]string{b.Source, b.Out, b.CacheDir, b.Previous, settings.File}, b.Exclude...)
	for _, name := range own {
		leftOut[source.Real(name)] = name != ""
	}
	if settings.File == "" && source.Real(settings.Content) == source.Real(b.Source) {
		settings.Content = ""
	}
	for _, dir := range []string{settings.Content, settings.Static} {
		withheld, err := b.withheldIn(ctx, dir, own)
		if err != nil {
			return err
		}
		for _, name := range slices.Sorted(maps.Keys(withheld)) {
			leftOut[source.Real(name)] = true
			b.cautions = append(b.cautions, fmt.Sprintf("%s is left out of the site: %s", name, withheld[name]))
		}
	}
	b.theme, err = pages.LoadTheme(settings, func(name string) bool { return leftOut[source.Real(name)] })
	return err
}

// withheldIn reads a folder as if it were input, and returns the reason for each file that
// may not be published. An SBOM that cannot be read may have any label.
func (b *build) withheldIn(ctx context.Context, dir string, exclude []string) (map[string]string, error) {
	if dir == "" {
		return nil, nil
	}
	settings := b.site.Config
	set, err := source.Load(ctx, dir, source.Options{Limits: read.Limits(settings.Limits), Exclude: exclude,
		TLP: settings.Publish.TLP, Deny: settings.Publish.Patterns})
	if err != nil {
		return nil, err
	}
	defer set.Close()
	reasons := map[string]string{}
	for _, f := range set.Files {
		harmless := f.Status == source.Skipped || f.Status == source.Failed && (f.Size == 0 || strings.HasSuffix(f.Path, ".md"))
		if harmless || len(f.Notes) == 0 {
			continue
		}
		// An entry of an archive takes the archive with it.
		name := filepath.Join(dir, f.Path)
		for _, err := os.Stat(name); err != nil && name != filepath.Dir(name); _, err = os.Stat(name) {
			name = filepath.Dir(name)
		}
		reasons[name] = f.Notes[0].Message
	}
	return reasons, set.Errors(true)
}

// guardNames checks what is published but stands in no document: the settings, and the
// names that come from folders.
func (b *build) guardNames() error {
	s := &b.site
	var all []error
	check := func(file, what string, texts ...string) {
		for _, text := range texts {
			if err := s.Config.Publish.Patterns.Value(what, text); err != nil {
				all = append(all, fault.In(file, err))
				return
			}
		}
	}
	if len(s.Config.Publish.Patterns) == 0 {
		return nil
	}
	check(s.Config.File, "the base URL", s.BaseURL)
	check(s.Config.File, "the title or the description", s.Config.Title, s.Config.Description)
	check(s.Config.File, "[security_txt]", string(s.Config.SecurityTxt.Bytes("")))
	check(s.Config.Publish.Repositories, "the file", s.Repositories.Text)
	for _, link := range s.Config.Navigation {
		check(s.Config.File, "a navigation entry", link.Title, link.URL)
	}
	for _, r := range s.Releases {
		check(filepath.Join(b.Source, r.Documents[0].Sources[0]), "the name that its release gets from its folder or the config",
			append([]string{r.Family.Name, r.Family.Qualifier, r.Version, r.Stem}, r.CPEs...)...)
	}
	for _, e := range s.Data.Entries {
		check(filepath.Join(b.Source, e.Document.Sources[0]), "the name in its URL", e.Name(), e.Copy)
	}
	return errors.Join(all...)
}

package site

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/read/source"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/theme"
)

// This file applies the leak guards to all that is published beside the documents.

// loadTheme reads the publisher's content, static files and templates. It leaves out the
// build's own input and output, and each document that the feed would withhold.
func (b *build) loadTheme() (err error) {
	settings, own := b.site.Config, map[string]bool{}
	for _, name := range append([]string{b.Source, b.Out, b.CacheDir, b.Previous, settings.File}, b.Exclude...) {
		if name != "" {
			own[source.Real(name)] = true
		}
	}
	if settings.File == "" && source.Real(settings.Content) == source.Real(b.Source) {
		settings.Content = ""
	}
	b.theme, err = theme.Load(settings,
		theme.Guards{Skips: func(name string) bool { return own[source.Real(name)] }, Admits: b.admits})
	if err != nil {
		return err
	}
	if err := pages.CheckColumns(b.theme.Labels); err != nil {
		return fault.In(filepath.Join(settings.Templates, theme.LabelsFile), err)
	}
	return nil
}

func (b *build) admits(name string, data []byte) (bool, error) {
	settings := b.site.Config
	reason, err := source.Screen(
		name,
		data,
		source.Options{
			Limits: read.Limits(settings.Limits),
			TLP:    settings.Publish.TLP,
			Deny:   settings.Publish.Patterns,
		},
	)
	if len(b.SignKey) > 0 && bytes.Contains(data, bytes.TrimSpace(b.SignKey)) {
		reason = "it holds the signing key"
	}
	if reason != "" {
		b.cautions = append(b.cautions, fmt.Sprintf("%s is left out of the site: %s", name, reason))
	}
	return reason == "" && err == nil, err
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
	check(s.Config.File, "[security_txt]", string(host.SecurityTxt(s.Config.SecurityTxt, "", false)))
	check(s.Config.File, "[csaf]", s.Config.CSAF.Name, s.Config.CSAF.Namespace)
	check(s.Config.Publish.Repositories, "the file", s.Repositories.Text)
	for _, link := range s.Config.Navigation {
		check(s.Config.File, "a navigation entry", link.Title, link.URL)
	}
	for _, r := range s.Releases {
		check(
			filepath.Join(b.Source, r.Documents[0].Sources[0]),
			"the name that its release gets from its folder or the config",
			append([]string{r.Family.Name, r.Family.Qualifier, r.Version, r.Slug}, r.CPEs...)...)
	}
	for _, e := range b.plan.Entries {
		check(filepath.Join(b.Source, e.Document.Sources[0]), "the name in its URL", e.Name(), e.Copy)
	}
	return errors.Join(all...)
}

package site

import (
	"context"
	"errors"
	"time"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
	"sbomsite/site/internal/slug"
)

// This file stops a build that would unpublish something by accident.

// ErrPublished is what Watch reports when it leaves a site alone, because it could not
// rebuild all of it: it has no key, say, or another config.
var ErrPublished error = fault.New(
	"preview in another folder, or give the key and the config that the site was built with",
	"the site was built with a key or a config that this preview does not have",
)

func (b *build) guard(context.Context) error {
	if err := b.guardNames(); err != nil || b.AllowRemovals || b.previous == nil {
		return err
	}
	return errors.Join(b.guardArchive(), b.guardCopies(), b.guardRetention())
}

// guardArchive stops the usual mistake in CI, of passing only the new release.
func (b *build) guardArchive() error {
	if dropped := len(b.plan.Dropped); 2*dropped > len(b.previous.Documents) {
		return fault.In(
			b.Source,
			fault.New("the input must be the whole archive, old releases too; if they are meant to go, pass "+
				"--allow-removals",
				"this build would remove %d of the %d published documents", dropped, len(b.previous.Documents)),
		)
	}
	return nil
}

// guardCopies keeps documents at their namespaces. A copy may go with its document.
func (b *build) guardCopies() error {
	var ended []string
	moved := b.site.BaseURL != b.previous.BaseURL
	for _, r := range b.plan.LostCopies() {
		if moved || b.plan.Has(r.ID) {
			ended = append(ended, b.previous.BaseURL+r.Copy)
		}
	}
	switch {
	case len(ended) == 0:
		return nil
	case moved:
		return fault.New(
			"check the base URL; if the site is meant to move, pass --allow-removals",
			"the base URL was %s and is now %s, which would end these namespace URLs: %s",
			b.previous.BaseURL,
			b.site.BaseURL,
			some(ended, 3),
		)
	}
	return fault.New("move away the page or file that is in their way, or pass --allow-removals",
		"this build would end these namespace URLs: %s", some(ended, 3))
}

func (b *build) guardRetention() error {
	years := b.site.Config.Publish.RetainYears
	var all []error
	for _, r := range b.plan.Retained(years) {
		all = append(all, fault.In("data/"+r.Path, fault.New("put the file back as it was, or pass --allow-removals",
			"this build would remove or replace it, but it was first published on %s, and publish.retain_years is %d",
			r.FirstPublished().Format(time.DateOnly), years)))
	}
	return errors.Join(all...)
}

// guardPreview keeps a preview from changing a site that another key or config has made.
// Once it has written a site, it follows edits to the config.
func (b *build) guardPreview() error {
	if !b.preview || !b.folder.Has(sitefile.StateFile) {
		return nil
	}
	if b.folder.Has(urls.PublicKey) && b.signer == nil || b.firstPreview && b.previous.Settings != b.settingsSum() {
		return ErrPublished
	}
	return nil
}

// settingsSum stands for the config in the state. It is too short to confirm a guess at a
// deny pattern.
func (b *build) settingsSum() string { return slug.Hash(b.site.Config.Text)[:4] }

package render

import (
	"bytes"
	"cmp"

	"sbomsite/site/internal/link/assemble"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/publish/output"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// changes puts a release's components on a desk, and returns its diff, or nil if it
// has no page of changes.
func (r *renderer) changes(at *desk, release *catalog.Release, contents *catalog.Contents) *catalog.Diff {
	if at.after = contents.AppendComponents(at.after[:0]); !urls.HasChanges(release) {
		return nil
	}
	at.before = r.Contents(release.Previous).AppendComponents(at.before[:0])
	return catalog.Compare(at.before, at.after)
}

func (r *renderer) release(release *catalog.Release) error {
	contents := r.Contents(release)
	standings := r.VEX.In(release)
	return r.atDesk(r.releaseInputs(release, contents, standings), func(job *output.Job, at *desk) error {
		diff := r.changes(at, release, contents)
		view := &pages.Release{Release: release, Components: at.after, Standings: standings, Diff: diff}
		err := cmp.Or(
			r.pages.Release(job, view),
			r.releaseData(job, at, view, contents, moved.Release{Stem: release.Stem, Changes: true}),
		)
		if err == nil && diff != nil {
			err = r.pages.Changes(job, view)
		}
		for _, old := range r.Moved.Releases[release] {
			err = cmp.Or(err, r.movedRelease(job, release, old), r.releaseData(job, at, view, contents, old))
		}
		return err
	})
}

// releaseData writes a release's JSON and downloads, at its address or at one that it had.
func (r *renderer) releaseData(
	job *output.Job,
	at *desk,
	view *pages.Release,
	contents *catalog.Contents,
	address moved.Release,
) error {
	release, stem := view.Release, address.Stem
	movedTo := func(path func(string) string) api.Moved {
		if stem == release.Stem {
			return api.Moved{}
		}
		return api.Moved{MovedTo: path(release.Stem)}
	}
	text := func(suffix string, fill func(*bytes.Buffer)) error {
		return r.write(job, sitefile.Pages, urls.ReleaseFileAt(stem, suffix), func(b *bytes.Buffer) error {
			fill(b)
			return nil
		})
	}
	data := at.json.Release(release, view.Components, view.Standings)
	data.Moved = movedTo(urls.ReleaseAPI)
	err := cmp.Or(r.json(job, sitefile.Pages, urls.ReleaseAPI(stem), data),
		text(urls.CSV, func(b *bytes.Buffer) { r.packageList(b, view.Components) }),
		text(urls.Notice, func(b *bytes.Buffer) { r.notice(b, release, contents) }))
	if err == nil && view.Diff != nil && address.Changes {
		changes := api.NewChanges(view.Diff)
		changes.From = &api.Product{Name: release.Family.Name, Version: release.Previous.Version}
		changes.To = &api.Product{Name: release.Family.Name, Version: release.Version}
		changes.Moved = movedTo(urls.ChangesAPI)
		err = r.json(job, sitefile.Pages, urls.ChangesAPI(stem), changes)
	}
	if err == nil && r.Config.Publish.CompleteSBOMs {
		err = r.complete(job, release, stem)
	}
	return err
}

func (r *renderer) complete(job *output.Job, release *catalog.Release, stem string) error {
	assembly := assemble.New(r.Catalog, release)
	for suffix, write := range map[string]func() ([]byte, error){urls.CompleteSPDX: assembly.SPDX, urls.CompleteCycloneDX: assembly.CycloneDX} {
		data, err := write()
		if err != nil {
			return err
		}
		if err := job.Write(sitefile.Pages, urls.ReleaseFileAt(stem, suffix), data); err != nil {
			return err
		}
	}
	return nil
}

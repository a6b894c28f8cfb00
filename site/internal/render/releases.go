package render

import (
	"cmp"

	"sbomsite/index"
	"sbomsite/site/internal/link/assemble"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/render/search"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

func (r *renderer) releases() []part {
	return each(r.site.Releases, func(release *catalog.Release) part {
		p := part{
			pages:   []string{urls.ReleasePage(release)},
			entries: func() []index.Entry { return search.Release(r.site, release) },
			write:   func() error { return r.release(r.site.Release(release)) },
		}
		if release.Previous != nil {
			p.pages = append(p.pages, urls.ChangesPage(release))
		}
		return p
	})
}

func releasePaths(s *input.Site) (paths []string) {
	for _, r := range s.Releases {
		paths = append(paths, "products/"+r.Family.Slug+"/")
		for _, suffix := range []string{urls.CSV, urls.Notice, urls.CompleteSPDX, urls.CompleteCycloneDX} {
			paths = append(paths, urls.ReleaseFile(r.Slug, suffix))
		}
	}
	return paths
}

func (r *renderer) release(release *input.Release) error {
	own := moved.Release{Slug: release.Slug, Changes: true}
	err := cmp.Or(r.html(r.pages.Release(release)), r.releaseData(release, own))
	if err == nil && release.Diff != nil {
		err = r.html(r.pages.Changes(release))
	}
	for _, old := range r.site.Moved.Releases[release.Release] {
		err = cmp.Or(err, r.movedRelease(release.Release, old), r.releaseData(release, old))
	}
	return err
}

// releaseData writes a release's JSON and downloads, at its address or at one that it had.
func (r *renderer) releaseData(release *input.Release, at moved.Release) error {
	movedTo := func(path string) api.Moved {
		if at.Slug == release.Slug {
			return api.Moved{}
		}
		return api.Moved{MovedTo: path}
	}
	data := api.NewRelease(r.site, release)
	data.Moved = movedTo(data.API)
	err := r.json(sitefile.Pages, urls.ReleaseAPI(at.Slug), data)
	for suffix, fill := range r.downloads(release) {
		err = cmp.Or(err, r.file(sitefile.Pages, urls.ReleaseFile(at.Slug, suffix), fill))
	}
	if err != nil || release.Diff == nil || !at.Changes {
		return err
	}
	changes := api.NewChanges(release.Diff, release.GapsBefore, release.Contents.Gaps)
	changes.From = &api.Product{Name: release.Family.Name, Version: release.Previous.Version}
	changes.To = &api.Product{Name: release.Family.Name, Version: release.Version}
	changes.Moved = movedTo(urls.ChangesAPI(release.Slug))
	return r.json(sitefile.Pages, urls.ChangesAPI(at.Slug), changes)
}

// downloads returns what makes each of a release's downloads, by its suffix.
func (r *renderer) downloads(release *input.Release) map[string]func([]byte) ([]byte, error) {
	all := map[string]func([]byte) ([]byte, error){
		urls.CSV:    func(out []byte) ([]byte, error) { return r.maker.PackageList(out, release.Components), nil },
		urls.Notice: func(out []byte) ([]byte, error) { return r.maker.Notice(out, release), nil },
	}
	if r.site.Config.Publish.CompleteSBOMs {
		assembly := assemble.New(r.site.Catalog, release.Release)
		all[urls.CompleteSPDX] = func([]byte) ([]byte, error) { return assembly.SPDX() }
		all[urls.CompleteCycloneDX] = func([]byte) ([]byte, error) { return assembly.CycloneDX() }
	}
	return all
}

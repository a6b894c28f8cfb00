package render

import (
	"cmp"
	"path"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/derived"
	"sbomsite/site/internal/render/feeds"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// This file writes what lets a customer follow a product. The SBOMs among it are package datatree's.

func (r *renderer) followable() (parts []part) {
	for _, f := range r.site.Families {
		if !r.site.Journal.Follows(f) {
			continue
		}
		for _, slug := range r.site.SlugsOf(f) {
			parts = append(parts, part{write: func() error { return r.follow(f, slug) }})
		}
	}
	return parts
}

func (r *renderer) follow(f *catalog.Family, slug string) error {
	feed, err := feeds.Product(r.site, &r.theme.Labels, f)
	badge, badgeErr := r.pages.Badge(f)
	err = cmp.Or(err, badgeErr)
	if err != nil {
		return err
	}
	files := map[string][]byte{urls.FamilyFeed(slug): feed, urls.Badge(slug): []byte(badge + "\n")}
	for _, l := range r.site.LatestOf(f, slug) {
		files[l.OpenVEX()], err = derived.Release(r.site, l.Release)
		err = cmp.Or(err, r.html(r.pages.Latest(l)))
		if err != nil {
			return err
		}
	}
	return r.files(sitefile.Lists, files)
}

func followPaths(s *input.Site) (paths []string) {
	for _, f := range s.Families {
		if s.Journal.Follows(f) {
			paths = append(paths, urls.FamilyFeed(f.Slug), urls.Badge(f.Slug), path.Clean(urls.Latest(f.Slug, "")))
		}
	}
	return paths
}

func (r *renderer) vexManifest() error {
	if !r.site.Repository {
		return nil
	}
	return r.json(sitefile.Lists, urls.VEXManifest, derived.NewManifest(r.site))
}

package render

import (
	"cmp"
	"path"

	"sbomsite/index"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/search"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// This file has the outputs with a part for each thing of a kind.

func (r *renderer) content() []part {
	return each(r.theme.ContentPages(), func(p *theme.ContentPage) part {
		return part{pages: []string{p.Path}, write: func() error { return r.html(r.pages.Content(p)) }}
	})
}

func (r *renderer) families() []part {
	return each(r.site.Families, func(f *catalog.Family) part {
		return part{
			pages:   []string{urls.FamilyPage(f.Slug)},
			entries: func() []index.Entry { return search.Family(f) },
			write:   func() error { return r.html(r.pages.Family(f)) },
		}
	})
}

func (r *renderer) documents() []part {
	return each(r.site.Documents, func(d *catalog.Document) part {
		return part{
			pages:   []string{r.site.Of(d).Page()},
			entries: func() []index.Entry { return search.Document(r.site, d) },
			write: func() error {
				data := api.NewDocument(r.site, d)
				return cmp.Or(r.html(r.pages.Document(d)), r.json(sitefile.Pages, data.API, data))
			},
		}
	})
}

func (r *renderer) licenses() []part {
	return each(r.site.Licenses, func(l *catalog.License) part {
		return part{
			pages:   []string{r.site.URLs.License(l)},
			entries: func() []index.Entry { return search.License(r.site, l) },
			write:   func() error { return r.html(r.pages.License(l)) },
		}
	})
}

func (r *renderer) vulnerabilities() []part {
	return each(r.site.VEX.Vulnerabilities, func(v *vex.Vulnerability) part {
		return part{
			pages:   []string{urls.VulnerabilityPage(v.ID)},
			entries: func() []index.Entry { return search.Vulnerability(v) },
			write:   func() error { return r.vulnerability(v) },
		}
	})
}

// vulnerability writes a vulnerability's page and JSON, at its id and at each alias.
func (r *renderer) vulnerability(v *vex.Vulnerability) error {
	data := api.NewVulnerability(r.site, v)
	err := cmp.Or(r.html(r.pages.Vulnerability(v)), r.json(sitefile.Pages, data.API, data))
	data.MovedTo = data.API
	for _, alias := range v.Aliases {
		stub := r.pages.Moved(urls.VulnerabilityPage(alias), pages.Target{Name: v.ID, Path: data.Page})
		err = cmp.Or(err, r.html(stub), r.json(sitefile.Pages, urls.VulnerabilityAPI(alias), data))
	}
	return err
}

func (r *renderer) packages() []part {
	return each(r.site.Packages, func(p *catalog.Package) part {
		at := r.site.URLs.Package(p)
		return part{
			pages:   []string{at.Page},
			entries: func() []index.Entry { return search.Package(r.site, p) },
			write: func() error {
				return cmp.Or(r.html(r.pages.Package(p)), r.json(sitefile.Pages, at.API, api.NewPackage(r.site, p)))
			},
		}
	})
}

func ecosystemFolders(s *input.Site) (folders []string) {
	for _, group := range s.Ecosystems() {
		folders = append(folders, path.Dir(s.URLs.Ecosystem(group[0]))+"/")
	}
	return folders
}

// PackageSizes returns how large the JSON of each package would be, by path, with another
// publish.detailed_releases.
func PackageSizes(own *input.Site, detailedReleases int) map[string]int64 {
	s, settings := new(*own), *own.Config
	settings.Publish.DetailedReleases, s.Config = detailedReleases, &settings
	sizes := map[string]int64{}
	var data []byte
	for _, p := range s.Packages {
		// A value that could not be written would have failed the build.
		data, _ = api.Append(data[:0], api.NewPackage(s, p))
		sizes[s.URLs.Package(p).API] = int64(len(data))
	}
	return sizes
}

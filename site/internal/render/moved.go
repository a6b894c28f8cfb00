package render

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// This file writes what stays at an address whose subject has moved.

func (r *renderer) moved() []part {
	plan := r.site.Moved
	return slices.Concat(
		each(plan.Packages, func(old urls.Alias) part {
			return part{write: func() error { return r.movedPackage(old) }}
		}),
		each(plan.Families, func(old moved.Family) part {
			return part{write: func() error { return r.movedFamily(old) }}
		}),
		each(plan.Licenses, func(old moved.License) part {
			return part{write: func() error { return r.movedLicense(old) }}
		}),
	)
}

func (r *renderer) movedRelease(release *catalog.Release, old moved.Release) error {
	target := pages.Target{Name: release.Title(), Path: urls.ReleasePage(release)}
	stubs := r.pages.Moved(urls.ReleaseFile(old.Slug, urls.Page), target)
	if release.Previous != nil {
		target = r.pages.ChangesTarget(release)
	}
	if old.Changes {
		stubs = append(stubs, r.pages.Moved(urls.ReleaseFile(old.Slug, urls.Changes), target)...)
	}
	return r.html(stubs)
}

func (r *renderer) movedFamily(old moved.Family) error {
	var targets []pages.Target
	for _, f := range old.To {
		name := strings.TrimSpace(f.Name + " " + f.Qualifier)
		targets = append(targets, pages.Target{Name: name, Path: urls.FamilyPage(f.Slug)})
	}
	return r.html(r.pages.Moved(urls.FamilyPage(old.Slug), targets...))
}

func (r *renderer) movedLicense(old moved.License) error {
	target := pages.Target{Name: cmp.Or(old.To.Name, old.To.ID), Path: r.site.URLs.License(old.To)}
	return r.html(r.pages.Moved(urls.LicensePage(old.Stem), target))
}

// movedPackage writes an alias. Its JSON has the versions of all that it stands for.
func (r *renderer) movedPackage(alias urls.Alias) error {
	var targets []pages.Target
	for _, p := range alias.Packages {
		targets = append(targets, pages.Target{Name: p.Name, Path: r.site.URLs.Package(p).Page})
	}
	data := api.NewPackage(r.site, alias.Packages...)
	data.MovedTo = r.site.URLs.Package(alias.Packages[0]).API
	stub := r.pages.Moved(urls.PackagePage(alias.Stem), targets...)
	return cmp.Or(r.html(stub), r.json(sitefile.Pages, urls.PackageAPI(alias.Stem), data))
}

// FixedPages returns a test of whether a site has a page that never moves, by its path without
// the extension. It knows those that can have a long table.
func FixedPages(s *input.Site) func(page string) bool {
	fixed := map[string]bool{}
	for _, d := range s.Documents {
		fixed[s.Of(d).Page()] = true
	}
	for _, v := range s.VEX.Vulnerabilities {
		fixed[urls.VulnerabilityPage(v.ID)] = true
	}
	for _, group := range s.Ecosystems() {
		fixed[s.URLs.Ecosystem(group[0])] = true
	}
	for _, o := range outputs {
		fixed[o.menu] = o.isIn(s)
	}
	return func(page string) bool { return fixed[page+urls.Page] }
}

// shortenedTables leads each further page that its table no longer reaches to the table's first.
// It runs when all other pages are written.
func (r *renderer) shortenedTables() error {
	for _, old := range r.site.Moved.Tables {
		if r.folder.Holds(old.Page + urls.Page) {
			continue
		}
		first := old.Continues + urls.Page
		target := pages.Target{Name: path.Base(first), Path: first + "#" + old.Table()}
		if err := r.html(r.pages.Moved(old.Page+urls.Page, target)); err != nil {
			return err
		}
	}
	return nil
}

package render

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/publish/output"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// This file writes what stays at an address whose subject has moved.

func (r *renderer) movedRelease(job *output.Job, release *catalog.Release, old moved.Release) error {
	target := pages.Link{Text: release.Title(), URL: urls.ReleaseFile(release, urls.Page)}
	if err := r.pages.Moved(job, urls.ReleaseFileAt(old.Stem, urls.Page), target); err != nil || !old.Changes {
		return err
	}
	if urls.HasChanges(release) {
		target = pages.Link{Text: "Changes in " + release.Title(), URL: urls.ReleaseFile(release, urls.Changes)}
	}
	return r.pages.Moved(job, urls.ReleaseFileAt(old.Stem, urls.Changes), target)
}

func (r *renderer) movedFamily(old moved.Family) error {
	var targets []pages.Link
	for _, f := range old.To {
		targets = append(targets, pages.Link{Text: strings.TrimSpace(f.Name + " " + f.Qualifier), URL: urls.FamilyPage(f)})
	}
	return r.pages.Moved(r.folder, urls.FamilyPage(&catalog.Family{Stem: old.Stem}), targets...)
}

func (r *renderer) movedLicense(old moved.License) error {
	target := pages.Link{Text: cmp.Or(old.To.Name, old.To.ID), URL: urls.LicensePage(old.To)}
	return r.pages.Moved(r.folder, urls.LicensePage(&catalog.License{Stem: old.Stem}), target)
}

// movedPackage writes an alias. Its JSON has the versions of all that it stands for.
func (r *renderer) movedPackage(alias catalog.Alias) error {
	inputs := digest.Of("alias", alias.Stem)
	var targets []pages.Link
	for _, p := range alias.Packages {
		inputs, targets = inputs.Mix(
			r.packageInputs(p),
		), append(
			targets,
			pages.Link{Text: p.Name, URL: urls.PackagePage(p)},
		)
	}
	return r.atDesk(inputs, func(job *output.Job, at *desk) error {
		data := at.json.Packages(alias.Packages...)
		data.Moved = api.Moved{MovedTo: urls.PackageAPI(alias.Packages[0].Stem)}
		return cmp.Or(r.pages.Moved(job, urls.PackagePage(&catalog.Package{Stem: alias.Stem}), targets...),
			r.json(job, sitefile.Pages, urls.PackageAPI(alias.Stem), data))
	})
}

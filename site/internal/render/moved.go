package render

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/api"
	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/layout"
	"sbomsite/site/internal/moved"
	"sbomsite/site/internal/output"
	"sbomsite/site/internal/pages"
)

// This file writes what stays at an address whose subject has moved.

func (r *renderer) movedRelease(job *output.Job, release *catalog.Release, old moved.Release) error {
	target := pages.Link{Text: release.Title(), URL: layout.ReleaseFile(release, layout.Page)}
	if err := r.pages.Moved(job, layout.ReleaseFileAt(old.Stem, layout.Page), target); err != nil || !old.Changes {
		return err
	}
	if layout.HasChanges(release) {
		target = pages.Link{Text: "Changes in " + release.Title(), URL: layout.ReleaseFile(release, layout.Changes)}
	}
	return r.pages.Moved(job, layout.ReleaseFileAt(old.Stem, layout.Changes), target)
}

func (r *renderer) movedFamily(old moved.Family) error {
	var targets []pages.Link
	for _, f := range old.To {
		targets = append(targets, pages.Link{Text: strings.TrimSpace(f.Name + " " + f.Qualifier), URL: layout.FamilyPage(f)})
	}
	return r.pages.Moved(r.folder, layout.FamilyPage(&catalog.Family{Stem: old.Stem}), targets...)
}

func (r *renderer) movedLicense(old moved.License) error {
	target := pages.Link{Text: cmp.Or(old.To.Name, old.To.ID), URL: layout.LicensePage(old.To)}
	return r.pages.Moved(r.folder, layout.LicensePage(&catalog.License{Stem: old.Stem}), target)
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
			pages.Link{Text: p.Name, URL: layout.PackagePage(p)},
		)
	}
	return r.atDesk(inputs, func(job *output.Job, at *desk) error {
		data := at.json.Packages(alias.Packages...)
		data.Moved = api.Moved{MovedTo: layout.PackageAPI(alias.Packages[0].Stem)}
		return cmp.Or(r.pages.Moved(job, layout.PackagePage(&catalog.Package{Stem: alias.Stem}), targets...),
			r.json(job, output.Pages, layout.PackageAPI(alias.Stem), data))
	})
}

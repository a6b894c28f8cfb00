package pages

import (
	"cmp"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/urls"
)

// Changes writes the page of what changed since the release before.
func (r *Renderer) Changes(out Writer, release *Release) error {
	s := r.open(out, urls.ReleaseFile(release.Release, urls.Changes), "Changes in "+release.Family.Name+" "+releaseLabel(release.Release),
		"Since "+releaseLabel(release.Previous)+": "+release.Diff.Summary()+".", "Products", "products/index.html",
		release.Family.Name, urls.FamilyPage(release.Family), releaseLabel(release.Release), urls.ReleaseFile(release.Release, urls.Page))
	f := &s.facts
	f.add("From", s.release(release.Previous))
	f.add("To", s.release(release.Release))
	f.add("Data", s.link(urls.ChangesAPI(release.Stem), "JSON"))
	view := ListView{Page: s.Page, Lead: s.Description, Facts: f.html()}
	held := func(id, title string, versions []catalog.Held) Section {
		return s.table(table{id: id, title: title, columns: "Package|Version|Scope|Licence", rows: len(versions), inline: 100, row: func(i int) {
			h := versions[i]
			s.cell().held(h).cell().text(cmp.Or(short(h.Label), "no version")).cell().scope(h.Scope).cell().text(h.License())
		}})
	}
	view.Sections = []Section{held("added", "Added", release.Diff.Added), held("removed", "Removed", release.Diff.Removed)}
	for _, group := range release.Diff.Groups() {
		view.Sections = append(view.Sections, s.table(table{id: group.ID, title: group.Title, columns: "Package|From|To|Scope", rows: len(group.Changes), inline: 100,
			row: func(i int) {
				c := group.Changes[i]
				from, to := c.Labels()
				from, to = cmp.Or(short(from), "no version"), cmp.Or(short(to), "no version")
				if group.ID == "relicensed" {
					from, to = c.From.License(), c.To.License()
				}
				s.cell().held(c.To).cell().link(urls.VersionPage(c.From.Version), from).raw(`<td class="to">`).text(to).cell()
				if c.Rescoped() {
					s.scope(c.From.Scope).raw(" → ")
				}
				s.scope(c.To.Scope)
			}}))
	}
	return s.close("list", view)
}

// held links to a version in a diff.
func (m *markup) held(h catalog.Held) *markup {
	m.link(urls.VersionPage(h.Version), h.Name)
	if h.ImageArch() != "" {
		m.raw(" ").quiet(h.ImageArch())
	}
	return m
}

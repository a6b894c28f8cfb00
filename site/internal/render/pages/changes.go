package pages

import (
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
)

// ChangesFacts names the two sides of a page of changes.
type ChangesFacts struct {
	From, To Value
	// Compare leads to comparing with another release.
	API, Compare string
	// Gaps leads to each side whose contents are not all known.
	Gaps []Link
}

// ChangesTarget returns the page of a release's changes.
func (r *Renderer) ChangesTarget(release *catalog.Release) Target {
	return Target{theme.Fill(r.labels.Pages["changes"].Title, release.Title()), urls.ChangesPage(release)}
}

// Changes returns the page of what changed since the release before.
func (r *Renderer) Changes(release *input.Release) []File {
	label := r.releaseLabel(release.Release)
	p := r.open(urls.ChangesPage(release.Release), "changes",
		r.releaseHeading(release.Release), r.releaseLabel(release.Previous), r.labels.Changes(release.Summary.Changes))
	p.below(append(r.releaseTrail(release.Release), Target{label, urls.ReleasePage(release.Release)})...)
	view := ListView{Page: p.head, Lead: p.head.Description}
	facts := ChangesFacts{
		From:    p.releaseValue(release.Previous),
		To:      p.releaseValue(release.Release),
		API:     p.head.Root + urls.ChangesAPI(release.Slug),
		Compare: p.head.Root + urls.Compare + "?to=" + urls.ReleaseAPI(release.Slug),
	}
	if len(release.GapsBefore) > 0 {
		facts.Gaps = append(facts.Gaps, p.link(urls.ReleasePage(release.Previous), r.releaseLabel(release.Previous)))
	}
	if len(release.Contents.Gaps) > 0 {
		facts.Gaps = append(facts.Gaps, p.link(urls.ReleasePage(release.Release), label))
	}
	view.facts = p.partial("changes-facts", facts)
	view.Sections = []Section{
		addedTable.section(p, "added", release.Diff.Added),
		removedTable.section(p, "removed", release.Diff.Removed),
	}
	for _, group := range release.Diff.Groups() {
		view.Sections = append(view.Sections, changeTables[group.ID].section(p, group.ID, group.Changes))
	}
	return p.close("list", view)
}

func (c cell) side(s diff.Side) {
	c.Link(c.site.URLs.Version(s.Version()), s.Name)
	digest := ""
	if s.Label != s.Version().Version {
		digest = digestOf(s.Version())
	}
	c.detail(join(s.ImageArch(), digest))
}

var (
	addedTable   = newTable("added", 100, sideColumns)
	removedTable = newTable("removed", 100, sideColumns)
)

var sideColumns = columns[diff.Side]{
	"package": cell.side,
	"version": func(c cell, s diff.Side) { c.Text(c.site.versionName(s.Label)) },
	"scope":   func(c cell, s diff.Side) { c.scope(s.Scope) },
	"license": func(c cell, s diff.Side) { c.Text(s.License()) },
}

var changeTables = map[string]*table[*diff.Change]{
	"upgraded":   newTable("upgraded", 100, changeColumns(versionsOf)),
	"downgraded": newTable("downgraded", 100, changeColumns(versionsOf)),
	"replaced":   newTable("replaced", 100, changeColumns(versionsOf)),
	"relicensed": newTable("relicensed", 100, changeColumns(licensesOf)),
	"rebuilt":    newTable("rebuilt", 100, changeColumns(versionsOf)),
	"rescoped":   newTable("rescoped", 100, changeColumns(versionsOf)),
}

func versionsOf(r *Renderer, change *diff.Change) (from, to string) {
	from, to = change.Labels()
	return r.versionName(from), r.versionName(to)
}

func licensesOf(_ *Renderer, change *diff.Change) (from, to string) {
	return change.From.License(), change.To.License()
}

// changeColumns returns the columns of changes, given what to show of their two sides.
func changeColumns(sides func(*Renderer, *diff.Change) (from, to string)) columns[*diff.Change] {
	return columns[*diff.Change]{
		"package": func(c cell, change *diff.Change) { c.side(change.To) },
		"from": func(c cell, change *diff.Change) {
			from, _ := sides(c.site, change)
			c.Link(c.site.URLs.Version(change.From.Version()), from)
		},
		"to": func(c cell, change *diff.Change) {
			_, to := sides(c.site, change)
			c.Text(to)
		},
		"scope": func(c cell, change *diff.Change) {
			if change.Rescoped() {
				c.scope(change.From.Scope)
				c.Raw(" → ")
			}
			c.scope(change.To.Scope)
		},
	}
}

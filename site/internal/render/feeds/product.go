package feeds

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/journal"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/slug"
)

// product makes the feed of one family.
type product struct {
	site   *input.Site
	labels *theme.Labels
	// root leads from the feed to the site's root.
	root     string
	releases map[string]*catalog.Release
}

// Product returns a family's feed: its newest releases, and the changes of their VEX status.
func Product(s *input.Site, labels *theme.Labels, f *catalog.Family) ([]byte, error) {
	p := product{s, labels, cmp.Or(s.BaseURL, "../../"), map[string]*catalog.Release{}}
	feed := newFeed(s, urls.FamilyFeed(f.Slug), p.root, urls.FamilyPage(f.Slug))
	feed.Title = string(markup.Show(f.Name)) + " · " + feed.Title
	releases := slices.Clone(f.Releases)
	slices.SortStableFunc(releases, func(a, b *catalog.Release) int { return p.published(b).Compare(p.published(a)) })
	for i, r := range releases {
		p.releases[r.Slug] = r
		if i < feedEntries {
			feed.add(p.release(r))
		}
	}
	for _, e := range s.Journal.Events[f.Slug] {
		feed.add(p.event(e))
	}
	slices.SortStableFunc(feed.Entries, func(a, b atomEntry) int { return strings.Compare(b.Updated, a.Updated) })
	return feed.encode()
}

// published returns when the latest of a release's SBOMs was published.
func (p product) published(r *catalog.Release) time.Time {
	d := slices.MaxFunc(r.Documents, func(a, b *catalog.Document) int {
		return p.site.Of(a).Time.Compare(p.site.Of(b).Time)
	})
	return p.site.Of(d).Time
}

func title(r *catalog.Release) string {
	return string(markup.Show(strings.TrimSpace(r.Title() + " " + r.Arch)))
}

func (p product) release(r *catalog.Release) atomEntry {
	summary := p.site.Summary(r)
	entry := atomEntry{
		ID: "urn:sbomsite:release:" + slug.Hash(p.site.BaseURL+r.Slug), Title: title(r), Updated: stamp(p.published(r)),
		Links:   []atomLink{{"alternate", p.root + urls.ReleasePage(r)}},
		Summary: p.labels.Count("packages", summary.Shipped) + ".",
	}
	for _, d := range r.Documents {
		entry.Links = append(entry.Links, atomLink{"enclosure", p.root + p.site.Of(d).URL})
	}
	if r.Previous != nil {
		entry.Summary += " " + theme.Fill(p.labels.Pages["changes"].Description, title(r), title(r.Previous),
			p.labels.Changes(summary.Changes))
		entry.Links = append(entry.Links, atomLink{"related", p.root + urls.ChangesPage(r)})
	}
	return entry
}

// maxNamed is how many releases an entry's title names.
const maxNamed = 3

func (p product) event(e journal.Event) atomEntry {
	var names []string
	for _, own := range e.Releases {
		names = append(names, title(p.releases[own]))
	}
	some := strings.Join(names[:min(len(names), maxNamed)], ", ")
	if len(names) > maxNamed {
		some += " " + theme.Fill(p.labels.Words["and_more"], markup.Number(len(names)-maxNamed))
	}
	status := func(status string) string { return p.labels.Words[cmp.Or(status, "no_status")] }
	id, page := string(markup.Show(e.ID)), urls.VulnerabilityPage(e.ID)
	if e.ID == "" {
		id, page = p.labels.Words["withdrawn"], urls.ReleasePage(p.releases[e.Releases[0]])
	}
	was := "status_was"
	if e.New {
		was = "status_before"
	}
	key := fmt.Sprint(p.site.BaseURL, p.releases[e.Releases[0]].Family.Slug, e.ID, e.From, e.To, e.New, e.Time.Unix())
	return atomEntry{
		ID: "urn:sbomsite:status:" + slug.Hash(key), Updated: stamp(e.Time),
		Title:   theme.Fill(p.labels.Words["status_change"], id, status(e.To), some),
		Summary: theme.Fill(p.labels.Words[was], status(e.From), strings.Join(names, ", ")),
		Links:   []atomLink{{"alternate", p.root + page}},
	}
}

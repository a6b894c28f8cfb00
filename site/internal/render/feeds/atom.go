// Package feeds makes the Atom feed and the sitemap.
package feeds

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
)

type atomLink struct {
	Rel  string `xml:"rel,attr"`
	Href string `xml:"href,attr"`
}

type atomEntry struct {
	ID      string     `xml:"id"`
	Title   string     `xml:"title"`
	Updated string     `xml:"updated"`
	Links   []atomLink `xml:"link"`
	Summary string     `xml:"summary"`
}

type atomFeed struct {
	XMLName xml.Name    `xml:"http://www.w3.org/2005/Atom feed"`
	ID      string      `xml:"id"`
	Title   string      `xml:"title"`
	Updated string      `xml:"updated"`
	Author  string      `xml:"author>name"`
	Links   []atomLink  `xml:"link"`
	Entries []atomEntry `xml:"entry"`
}

const feedEntries = 50

// Atom returns the feed of the SBOMs published last. Among those of one build,
// products come first.
func Atom(s *input.Site, labels *theme.Labels) ([]byte, error) {
	standing := func(d *catalog.Document) (best int) {
		for _, release := range d.Releases {
			best = max(best, slices.Index([]string{"component", "standalone", "product"}, release.Kind()))
		}
		return best
	}
	entries := s.SBOMs()
	slices.SortStableFunc(entries, func(a, b *catalog.Document) int {
		return cmp.Or(s.Of(b).Time.Compare(s.Of(a).Time), standing(b)-standing(a))
	})
	feed := atomFeed{
		ID:      cmp.Or(s.BaseURL, "urn:sbomsite:") + "feed.xml",
		Title:   s.Config.Title,
		Author:  s.Config.Title,
		Updated: time.Unix(0, 0).UTC().Format(time.RFC3339),
		Links:   []atomLink{{"self", s.BaseURL + "feed.xml"}, {"alternate", cmp.Or(s.BaseURL, "index.html")}},
	}
	for _, d := range entries[:min(len(entries), feedEntries)] {
		e := s.Of(d)
		entry := atomEntry{ID: "urn:sha256:" + d.ID, Title: d.Title(), Updated: e.Time.UTC().Format(time.RFC3339),
			Links:   []atomLink{{"alternate", s.BaseURL + s.Of(d).Page()}, {"enclosure", s.BaseURL + e.URL}},
			Summary: fmt.Sprintf("Packages listed: %d.", d.PackageCount)}
		for _, release := range d.Releases {
			if release.Previous != nil && !d.Superseded {
				entry.Summary += fmt.Sprintf(" Since %s: %s.", release.Previous.Title(),
					labels.Changes(s.Summary(release).Changes))
				entry.Links = append(entry.Links, atomLink{"related", s.BaseURL + urls.ChangesPage(release)})
			}
		}
		feed.Entries, feed.Updated = append(feed.Entries, entry), max(feed.Updated, entry.Updated)
	}
	data, err := xml.MarshalIndent(feed, "", " ")
	return append([]byte(xml.Header), data...), err
}

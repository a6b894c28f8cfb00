// Package feeds makes the Atom feeds and the sitemap.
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
	feed := newFeed(s, "feed.xml", s.BaseURL, urls.Home)
	for _, d := range entries[:min(len(entries), feedEntries)] {
		e := s.Of(d)
		entry := atomEntry{ID: "urn:sha256:" + d.ID, Title: d.Title(), Updated: stamp(e.Time),
			Links:   []atomLink{{"alternate", s.BaseURL + s.Of(d).Page()}, {"enclosure", s.BaseURL + e.URL}},
			Summary: fmt.Sprintf("Packages listed: %d.", d.PackageCount)}
		for _, release := range d.Releases {
			if release.Previous != nil && !d.Superseded {
				entry.Summary += fmt.Sprintf(" Since %s: %s.", release.Previous.Title(),
					labels.Changes(s.Summary(release).Changes))
				entry.Links = append(entry.Links, atomLink{"related", s.BaseURL + urls.ChangesPage(release)})
			}
		}
		feed.add(entry)
	}
	return feed.encode()
}

func stamp(t time.Time) string { return t.UTC().Format(time.RFC3339) }

// newFeed starts the feed at a path, for a page. Root leads from the feed to the site's root.
func newFeed(s *input.Site, name, root, page string) *atomFeed {
	alternate := root + page
	if s.BaseURL != "" {
		alternate = urls.Absolute(s.BaseURL, page)
	}
	return &atomFeed{
		ID:      cmp.Or(s.BaseURL, "urn:sbomsite:") + name,
		Title:   s.Config.Title,
		Author:  s.Config.Title,
		Updated: stamp(time.Unix(0, 0)),
		Links:   []atomLink{{"self", root + name}, {"alternate", alternate}},
	}
}

func (f *atomFeed) add(entry atomEntry) {
	f.Entries, f.Updated = append(f.Entries, entry), max(f.Updated, entry.Updated)
}

func (f *atomFeed) encode() ([]byte, error) {
	data, err := xml.MarshalIndent(f, "", " ")
	return append([]byte(xml.Header), data...), err
}

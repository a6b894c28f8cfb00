package render

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// sitemapLimit is the most URLs that the protocol allows in one file.
const sitemapLimit = 50_000

func (r *renderer) pageNames() []string {
	names := []string{"index.html", "products/index.html", "packages/index.html", "sboms/index.html", "licenses/index.html", "vulnerabilities/index.html"}
	for _, name := range r.theme.ContentPages() {
		names = append(names, (&url.URL{Path: name}).EscapedPath())
	}
	for _, f := range r.Families {
		names = append(names, urls.FamilyPage(f))
	}
	for _, release := range r.Releases {
		if names = append(names, urls.ReleaseFile(release, urls.Page)); urls.HasChanges(release) {
			names = append(names, urls.ReleaseFile(release, urls.Changes))
		}
	}
	for _, d := range r.Documents {
		names = append(names, r.Of(d).Page())
	}
	for _, l := range r.Licenses {
		names = append(names, urls.LicensePage(l))
	}
	for _, v := range r.VEX.Vulnerabilities {
		names = append(names, urls.VulnerabilityPage(v.Stem))
	}
	for _, p := range r.Packages {
		names = append(names, urls.PackagePage(p))
	}
	return names
}

// sitemap writes sitemap.xml, which for a large site is an index of parts. The protocol
// takes only absolute URLs.
func (r *renderer) sitemap() error {
	if r.BaseURL == "" {
		return nil
	}
	var base bytes.Buffer
	_ = xml.EscapeText(&base, []byte(r.BaseURL))
	write := func(name, root, item string, paths []string) error {
		return r.write(r.folder, sitefile.Lists, name, func(b *bytes.Buffer) error {
			b.WriteString(xml.Header + "<" + root + ` xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">` + "\n")
			for _, path := range paths {
				b.WriteString("<" + item + "><loc>" + base.String() + strings.ReplaceAll(pages.Address(path), "&", "&amp;") + "</loc></" + item + ">\n")
			}
			b.WriteString("</" + root + ">\n")
			return nil
		})
	}
	names := r.pageNames()
	if len(names) <= sitemapLimit {
		return write("sitemap.xml", "urlset", "url", names)
	}
	var parts []string
	for chunk := range slices.Chunk(names, sitemapLimit) {
		parts = append(parts, fmt.Sprintf("sitemap-%d.xml", len(parts)+1))
		if err := write(parts[len(parts)-1], "urlset", "url", chunk); err != nil {
			return err
		}
	}
	return write("sitemap.xml", "sitemapindex", "sitemap", parts)
}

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

// feed writes the Atom feed of the SBOMs published last. Among those of one build,
// products come first.
func (r *renderer) feed() error {
	standing := func(d *catalog.Document) (best int) {
		for _, release := range d.Releases {
			best = max(best, slices.Index([]string{"component", "standalone", "product"}, release.Kind()))
		}
		return best
	}
	entries := r.SBOMs()
	slices.SortStableFunc(entries, func(a, b *catalog.Document) int {
		return cmp.Or(r.Of(b).Time.Compare(r.Of(a).Time), standing(b)-standing(a))
	})
	feed := atomFeed{ID: cmp.Or(r.BaseURL, "urn:sbomsite:") + "feed.xml", Title: r.Config.Title, Author: r.Config.Title, Updated: time.Unix(0, 0).UTC().Format(time.RFC3339),
		Links: []atomLink{{"self", r.BaseURL + "feed.xml"}, {"alternate", cmp.Or(r.BaseURL, "index.html")}}}
	for _, d := range entries[:min(len(entries), feedEntries)] {
		e := r.Of(d)
		entry := atomEntry{ID: "urn:sha256:" + d.ID, Title: d.Title(), Updated: e.Time.UTC().Format(time.RFC3339),
			Links:   []atomLink{{"alternate", r.BaseURL + r.Of(d).Page()}, {"enclosure", r.BaseURL + e.URL}},
			Summary: fmt.Sprintf("Packages listed: %d.", d.PackageCount)}
		for _, release := range d.Releases {
			if urls.HasChanges(release) && !d.Superseded {
				diff := r.changes(new(desk), release, r.Contents(release))
				entry.Summary += fmt.Sprintf(" Since %s: %s.", release.Previous.Title(), diff.Summary())
				entry.Links = append(entry.Links, atomLink{"related", r.BaseURL + urls.ReleaseFile(release, urls.Changes)})
			}
		}
		feed.Entries, feed.Updated = append(feed.Entries, entry), max(feed.Updated, entry.Updated)
	}
	return r.write(r.folder, sitefile.Lists, "feed.xml", func(b *bytes.Buffer) error {
		b.WriteString(xml.Header)
		encoder := xml.NewEncoder(b)
		encoder.Indent("", " ")
		return encoder.Encode(feed)
	})
}

package pages

import (
	"cmp"
	"net/url"
	"path"
	"regexp"

	"sbomsite/site/internal/assess/scanner"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/slug"
)

// This file has what pages offer to a customer's own tools.

// Scan is how to give a release's statements to a scanner. The partial "scan" shows it.
type Scan struct {
	// URL leads to the OpenVEX file. File and SBOM are the names of the two downloads.
	URL, File, SBOM string
	// Image is the reference of a release that is one. Both scanners then know it by its digest.
	Image string
	// Limited and HasPurl are those of the export.
	Limited, HasPurl bool
	Omitted          Section
}

// pinnedImage matches one that is whole, and safe to paste into a shell.
var pinnedImage = regexp.MustCompile(`^[a-z0-9][a-z0-9:-]*\.[a-z0-9.:-]+/[a-z0-9._/-]+@sha256:[0-9a-f]{64}$`)

// scan returns nil for a release without statements.
func (p *page) scan(r *catalog.Release) *Scan {
	export := p.Scanners[r.Number]
	if export == nil {
		return nil
	}
	name := urls.OpenVEX(r.Slug)
	scan := &Scan{URL: p.head.Root + name, File: path.Base(name), SBOM: p.Of(r.Documents[0]).Name()}
	scan.Limited, scan.HasPurl = export.Limited, export.HasPurl
	if root := p.Facts(r.Roots[0]); root != nil && len(root.Names) > 0 {
		scan.Image = pinnedImage.FindString(root.Names[0].Repository() + "@" + root.Names[0].Digest())
	}
	scan.Omitted = omittedTable.section(p, "omitted", export.Omitted)
	scan.Omitted.Minor = scan.Omitted.ID != ""
	return scan
}

var omittedTable = newTable("omitted", 20, columns[scanner.Omission]{
	"vulnerability": func(c cell, o scanner.Omission) { c.vulnerability(o.Of) },
	"status":        func(c cell, o scanner.Omission) { c.Quiet(c.site.word(o.Status)) },
	"about":         func(c cell, o scanner.Omission) { c.Text(o.Subject) },
	"why_not":       func(c cell, o scanner.Omission) { c.Text(o.Reason) },
})

// Follow holds the URLs that always give a product's latest release. The partial "follow" shows it.
type Follow struct {
	// Files holds the page, each SBOM and the OpenVEX, by their paths in the product's folder.
	Files       []Link
	Feed, Badge string
	// Markdown puts the badge in a README. It needs a base URL.
	Markdown string
}

func (p *page) follow(f *catalog.Family) Section {
	all := p.LatestOf(f, f.Slug)
	follow := Follow{Feed: p.head.Root + urls.FamilyFeed(f.Slug), Badge: p.head.Root + urls.Badge(f.Slug)}
	add := func(name, text string) {
		follow.Files = append(follow.Files, p.link(name, text[len(path.Dir(p.path))+1:]))
	}
	for _, l := range all {
		add(l.Page(), l.Folder())
		for _, a := range l.SBOMs {
			add(a.Path, a.Path)
		}
		add(l.OpenVEX(), l.OpenVEX())
	}
	if p.BaseURL != "" {
		follow.Markdown = "[![SBOM](" + p.BaseURL + urls.Badge(f.Slug) + ")](" + p.BaseURL + urls.Latest(f.Slug, "") +
			")"
	}
	return p.section("follow", "follow", len(all), p.partial("follow", follow)).uncounted()
}

// Tools holds the paths, from the site's root, that the home page's commands use. Each is empty if
// the site lacks it.
type Tools struct {
	// Latest is the latest SBOM of a product, and OpenVEX is set if its release has statements.
	Latest, LatestName, OpenVEX string
	// Provider is the CSAF provider's metadata, and Advisories its list.
	Provider, Advisories string
	// Repository is set if the VEX repository has anything, and Host is a name for it.
	Repository bool
	Host       string
}

// tools takes its example from the first of some families whose latest release has statements.
func (r *Renderer) tools(families []*catalog.Family) (tools Tools) {
	for _, f := range families {
		l := r.LatestOf(f, f.Slug)[0]
		if r.Scanners[l.Number] != nil {
			tools.Latest, tools.OpenVEX = l.SBOMs[0].Path, l.OpenVEX()
			break
		}
		tools.Latest = cmp.Or(tools.Latest, l.SBOMs[0].Path)
	}
	if r.Provider {
		tools.Provider, tools.Advisories = urls.CSAFMetadata, urls.CSAFFolder+urls.Home
	}
	tools.LatestName = path.Base(tools.Latest)
	if u, err := url.Parse(r.BaseURL); err == nil && r.Repository {
		tools.Repository, tools.Host = len(r.VEX.Vulnerabilities) > 0, slug.Portable(u.Hostname())
	}
	return tools
}

// Listing is a bare list of a folder's files, which CSAF asks for. The partial "listing" shows it.
type Listing struct {
	Title markup.Text
	Files []string
}

package pages

import (
	"html/template"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// ReleaseView is a release's page.
type ReleaseView struct {
	Page
	// Kind is product, standalone or component.
	Kind       string
	About      ReleaseFacts
	Provenance *Picture
	Charts     []Chart
	// Scopes holds the shipped, upstream, build and external components.
	Scopes                             []Section
	PartOf, Vulnerabilities, Documents Section
	// History lists the older documents of a moving version.
	History Section
}

// ReleaseFacts identifies a release, and leads to its downloads.
type ReleaseFacts struct {
	CPEs *List
	// Package is the release's own, unless it is a product.
	Package                  Link
	Version, Arch, Qualifier markup.Text
	Created                  string
	// Changes is set if there is a release before. Its text sums them up.
	Changes  Link
	Previous markup.Text
	// The URLs of the downloads. The last two are set if complete SBOMs are published.
	CSV, Notice, API, CompleteSPDX, CompleteCycloneDX string
}

// Facts is what the partial "release-facts" makes of About.
func (v ReleaseView) Facts() (template.HTML, error) { return v.theme.Partial("release-facts", v.About) }

// Picture is what the partial "picture" makes of Provenance.
func (v ReleaseView) Picture() (template.HTML, error) {
	return v.theme.Partial("picture", v.Provenance)
}

func (r *Renderer) releaseTrail(release *catalog.Release) []Target {
	return []Target{r.listAt(urls.ProductList), {release.Family.Name, urls.FamilyPage(release.Family.Slug)}}
}

// Release returns a release's page.
func (r *Renderer) Release(release *input.Release) []File {
	p := r.open(urls.ReleasePage(release.Release), "release",
		release.Family.Name+" "+r.releaseLabel(release.Release), release.Title())
	p.below(r.releaseTrail(release.Release)...)
	scopes := componentsByScope(release)
	view := ReleaseView{Page: p.head, Kind: release.Kind(), About: p.releaseFacts(release), Charts: p.charts(scopes)}
	g := newProvenance("components")
	g.current = g.release(r.Catalog, release.Release)
	for _, scope := range []catalog.Scope{catalog.Shipped, catalog.Upstream, catalog.Build, catalog.External} {
		rows := directFirst(scopes[scope])
		view.Scopes = append(view.Scopes, componentTables[scope].section(p, scope.String(), rows))
		if scope != catalog.Shipped && scope != catalog.Upstream {
			continue
		}
		for _, row := range rows {
			for _, item := range row.items {
				g.branch(item)
			}
		}
	}
	view.Provenance = p.picture(g)
	view.PartOf = partOfTable.section(p, "part-of", r.PartOf(release.Release))
	view.Vulnerabilities = releaseStandingTable.section(p, "vulnerabilities", release.Standings)
	view.Documents = releaseDocumentTable.section(p, "documents", release.Documents)
	view.History = historyTable.section(p, "history", release.History)
	return p.close("release", view)
}

var (
	partOfTable          = newTable("part_of", 50, holderColumns)
	releaseDocumentTable = newTable("release_documents", 50, documentColumns)
	historyTable         = newTable("history", 20, documentColumns)
)

var releaseStandingTable = newTable("release_vulnerabilities", 100, columns[vex.Standing]{
	"vulnerability": func(c cell, s vex.Standing) { c.vulnerability(s.Of) },
	"status":        func(c cell, s vex.Standing) { c.verdict(s.Verdict) },
	"package":       cell.standingPackage,
	"statement":     func(c cell, s vex.Standing) { c.claim(s.Claim) },
})

func (p *page) releaseFacts(r *input.Release) ReleaseFacts {
	file := func(suffix string) string { return p.head.Root + urls.ReleaseFile(r.Slug, suffix) }
	facts := ReleaseFacts{
		CPEs:      listOf(r.CPEs, 50, code),
		Qualifier: markup.Show(r.Family.Qualifier),
		Created:   day(r.Created),
		CSV:       file(urls.CSV),
		Notice:    file(urls.Notice),
		API:       p.head.Root + urls.ReleaseAPI(r.Slug),
	}
	if root := p.Facts(r.Roots[0]); root != nil && !r.Product {
		v := root.Main().Version
		facts.Package = p.link(p.URLs.Version(v), v.Package.Name)
		facts.Version, facts.Arch = markup.Show(short(v.Label)), markup.Show(root.Main().Arch)
	}
	if r.Diff != nil {
		facts.Changes = p.link(urls.ChangesPage(r.Release), r.Diff.Summary())
		facts.Previous = markup.Show(p.releaseLabel(r.Previous))
	}
	if p.Config.Publish.CompleteSBOMs {
		facts.CompleteSPDX, facts.CompleteCycloneDX = file(urls.CompleteSPDX), file(urls.CompleteCycloneDX)
	}
	return facts
}

// Family returns the list of a product's releases.
func (r *Renderer) Family(family *catalog.Family) []File {
	p := r.open(urls.FamilyPage(family.Slug), "product", family.Name).below(r.listAt(urls.ProductList))
	return p.list(markup.ShowUpTo(family.Qualifier, maxTitle), releaseTable.section(p, "releases", family.Releases))
}

var releaseTable = newTable("releases", pageRows, columns[*catalog.Release]{
	"release": func(c cell, r *catalog.Release) { c.Link(urls.ReleasePage(r), c.site.releaseLabel(r)) },
	"kind":    func(c cell, r *catalog.Release) { c.Text(c.site.word(r.Kind())) },
	"created": func(c cell, r *catalog.Release) { c.Text(day(r.Created)) },
	"sboms":   func(c cell, r *catalog.Release) { c.count("sboms", len(r.Documents)) },
	"changes": func(c cell, r *catalog.Release) {
		if r.Previous != nil {
			c.Link(urls.ChangesPage(r), c.site.word("since", c.site.releaseLabel(r.Previous)))
		}
	},
})

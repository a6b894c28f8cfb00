package pages

import (
	"html/template"
	"slices"

	"sbomsite/site/internal/assess/support"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// ReleaseView is a release's page.
type ReleaseView struct {
	Page
	// Kind is product, standalone or component.
	Kind  string
	About ReleaseFacts
	// SBOMs holds the first few downloads, by format.
	SBOMs   []Download
	Counts  input.Summary
	Support support.Period
	// Newer and Older hold the nearest releases, newest first, and Label names this one among them.
	Newer, Older []Link
	Label        markup.Text
	// Product is the URL of the list of releases, and Compare that of comparing this one with another.
	Product, Compare string
	Tree             Section
	// A small release may have a Provenance, and a large one a MakeUp.
	Provenance *Picture
	MakeUp     Chart
	Charts     []Chart
	// Scopes holds the shipped, upstream, build and external components.
	Scopes                             []Section
	PartOf, Vulnerabilities, Documents Section
	// Gaps lists the parts whose contents are not known.
	Gaps Section
	// Scan is nil unless the release has statements.
	Scan *Scan
	// History lists the older documents of a moving version.
	History Section
}

// Download is a link to an SBOM, with its format and the name of its file.
type Download struct {
	Link
	File string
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

// A release's page offers this many SBOMs and this many releases on either side at its top. Its
// provenance is drawn if it has no more than so many components.
const maxDownloads, maxNeighbours, maxDrawn = 3, 2, 30

// Release returns a release's page.
func (r *Renderer) Release(release *input.Release) []File {
	p := r.open(urls.ReleasePage(release.Release), "release", r.releaseHeading(release.Release), release.Title())
	p.below(r.releaseTrail(release.Release)...)
	components := r.componentsOf(release)
	scopes, root := byScope(components), r.plant(release, components)
	view := ReleaseView{
		Page:            p.head,
		Kind:            release.Kind(),
		About:           p.releaseFacts(release),
		Counts:          *release.Summary,
		Support:         r.Support.Of(release.Release),
		Tree:            p.tree(release, root),
		Charts:          p.charts(scopes),
		PartOf:          partOfTable.section(p, "part-of", r.fold(r.PartOf(release.Release), sameWay)),
		Vulnerabilities: releaseStandingTable.section(p, "vulnerabilities", leastSafeFirst(release.Standings)),
		Gaps:            gapTable.section(p, "gaps", release.Contents.Gaps),
		Scan:            p.scan(release.Release),
		Documents:       releaseDocumentTable.section(p, "documents", release.Documents),
		History:         historyTable.section(p, "history", release.History),
	}
	for _, d := range release.Documents[:min(len(release.Documents), maxDownloads)] {
		view.SBOMs = append(view.SBOMs, Download{p.link(r.Of(d).URL, formatName(d)), r.Of(d).Name()})
	}
	p.neighbours(&view, release.Release)
	for _, scope := range []catalog.Scope{catalog.Shipped, catalog.Upstream, catalog.Build, catalog.External} {
		view.Scopes = append(view.Scopes, componentTables[scope].section(p, scope.String(), scopes[scope]))
	}
	if drawn := slices.Concat(scopes[catalog.Shipped], scopes[catalog.Upstream]); len(drawn) <= maxDrawn {
		view.Provenance = p.releasePicture(release.Release, drawn)
	} else {
		view.MakeUp = p.makeUp(root)
	}
	return p.close("release", view)
}

func leastSafeFirst(standings []vex.Standing) []vex.Standing {
	standings = slices.Clone(standings)
	slices.SortStableFunc(standings, func(a, b vex.Standing) int {
		return sbom.Safety(a.Status) - sbom.Safety(b.Status)
	})
	return standings
}

// neighbours adds the way to other releases. It names only the nearest, so that a new release
// leaves most older pages as they are.
func (p *page) neighbours(view *ReleaseView, r *catalog.Release) {
	all := r.Family.Releases
	if len(all) == 1 {
		return
	}
	links := func(releases []*catalog.Release) (links []Link) {
		for _, other := range releases {
			links = append(links, p.link(urls.ReleasePage(other), p.releaseLabel(other)))
		}
		return links
	}
	at := int(r.Number - all[0].Number)
	view.Newer = links(all[max(0, at-maxNeighbours):at])
	view.Older = links(all[at+1 : min(len(all), at+1+maxNeighbours)])
	view.Label, view.Product = markup.Show(p.releaseLabel(r)), p.head.Root+urls.FamilyPage(r.Family.Slug)
	view.Compare = p.head.Root + urls.Compare + "?to=" + urls.ReleaseAPI(r.Slug)
}

// releasePicture returns nil unless the picture would show an origin, or a step on the way.
func (p *page) releasePicture(r *catalog.Release, components []*component) *Picture {
	g := newProvenance("components")
	g.current = g.release(p.Catalog, r)
	for _, row := range components {
		for _, item := range row.items {
			g.branch(item)
		}
	}
	if g.width() < 3 && len(g.columns[upstream].shown) == 0 {
		return nil
	}
	return p.picture(g)
}

var (
	partOfTable          = newTable("part_of", 50, spanColumns)
	releaseDocumentTable = newTable("release_documents", 50, documentColumns)
	historyTable         = newTable("history", 20, documentColumns)
)

var releaseStandingTable = newTable("release_vulnerabilities", 100, columns[vex.Standing]{
	"vulnerability": func(c cell, s vex.Standing) { c.vulnerability(s.Of) },
	"status": func(c cell, s vex.Standing) {
		c.verdict(s.Verdict)
		if whole := c.site.Status(s.Of, s.Release); whole.InPart && whole.Verdict == s.Verdict {
			c.Space()
			c.inPart(whole)
		}
	},
	"package":   cell.standingPackage,
	"statement": func(c cell, s vex.Standing) { c.claim(s.Claim) },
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
		facts.Changes = p.link(urls.ChangesPage(r.Release), p.labels.Changes(r.Summary.Changes))
		facts.Previous = markup.Show(p.releaseLabel(r.Previous))
	}
	if p.Config.Publish.CompleteSBOMs {
		facts.CompleteSPDX, facts.CompleteCycloneDX = file(urls.CompleteSPDX), file(urls.CompleteCycloneDX)
	}
	return facts
}

package pages

import (
	"cmp"
	"html/template"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
)

// HomeView is the home page.
type HomeView struct {
	Page
	Introduction template.HTML
	Products     []ProductCard
	// MoreProducts is set when the list of products has more than the cards.
	MoreProducts bool
	Latest       Section
	// Base is the site's address, and File a document's path from there, for the
	// commands that the page shows. Key is empty unless the site is signed.
	Base, File, FileName, Key string
	Tools                     Tools
}

// ProductCard is a product on the home page.
type ProductCard struct {
	Name, Releases markup.Text
	URL            string
	Latest         Link
}

// LatestRow is one of the latest releases. Changes names the release before, if there is one.
type LatestRow struct {
	Release Value
	Created string
	Changes Link
}

const maxCards, maxLatest = 12, 10

// Home returns the home page.
func (r *Renderer) Home() []File {
	description := cmp.Or(r.Config.Description, r.labels.Pages["home"].Description)
	p, example := r.openAs(urls.Home, r.Config.Title, description), r.Of(r.SBOMs()[0])
	view := HomeView{
		Page: p.head, Introduction: r.theme.Body(urls.Home),
		Base: r.BaseURL, File: example.URL, FileName: example.Name(),
	}
	if r.Fingerprint != "" {
		view.Key = r.BaseURL + urls.PublicKey + "#" + r.Fingerprint
	}
	// Standalone components fill the page of a publisher who has few products.
	featured, standalone, _ := r.families()
	if len(featured) < maxCards/2 {
		featured = slices.Concat(featured, standalone)
	}
	for _, f := range featured[:min(len(featured), maxCards)] {
		kind := markup.Clip(cmp.Or(f.Qualifier, r.word(f.Kind())), maxTitle)
		view.Products = append(view.Products, ProductCard{
			Name:     markup.ShowUpTo(f.Name, maxTitle),
			Releases: markup.Show(kind + " · " + r.count("releases", len(f.Releases))),
			URL:      urls.FamilyPage(f.Slug),
			Latest:   p.link(urls.ReleasePage(f.Latest()), r.releaseLabel(f.Latest())),
		})
	}
	view.MoreProducts = len(r.Families) > len(view.Products)
	view.Latest, view.Tools = p.latest(featured), r.tools(featured)
	return p.close("home", view)
}

func (p *page) latest(families []*catalog.Family) Section {
	var releases []*catalog.Release
	for _, f := range families {
		releases = append(releases, f.Releases...)
	}
	releases = slices.DeleteFunc(releases, func(r *catalog.Release) bool { return !r.Offered })
	slices.SortStableFunc(releases, func(a, b *catalog.Release) int { return cmp.Compare(b.Created, a.Created) })
	var rows []LatestRow
	for _, r := range releases[:min(len(releases), maxLatest)] {
		row := LatestRow{Release: p.releaseValue(r), Created: day(r.Created)}
		if r.Previous != nil {
			row.Changes = p.link(urls.ChangesPage(r), p.releaseLabel(r.Previous))
		}
		rows = append(rows, row)
	}
	return p.section("latest", "latest", len(rows), p.partial("latest", rows)).uncounted()
}

// SearchView is the search page, and the page for an address that has none.
type SearchView struct {
	Page
	NotFound   bool
	Body       template.HTML
	Ecosystems []markup.Text
}

// Search returns the search page and the 404 page.
func (r *Renderer) Search() []File {
	search, missing := r.open(urls.Search, "search"), r.open(urls.NotFound, "not_found")
	view := SearchView{Page: search.head}
	for _, group := range r.Ecosystems() {
		view.Ecosystems = append(view.Ecosystems, markup.Show(group[0].Ecosystem))
	}
	missingView := SearchView{Page: missing.head, NotFound: true, Body: r.theme.Body(urls.NotFound)}
	return append(search.close("search", view), missing.close("search", missingView)...)
}

// ContentView is a Markdown page.
type ContentView struct {
	Page
	Body template.HTML
}

// Content returns a Markdown page.
func (r *Renderer) Content(content *theme.ContentPage) []File {
	p := r.openAs(content.Path, content.Title, cmp.Or(content.Description, content.Title))
	return p.close("content", ContentView{p.head, content.Body})
}

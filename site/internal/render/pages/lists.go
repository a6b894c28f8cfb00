package pages

import (
	"cmp"
	"html/template"
	"slices"
	"strings"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/link/catalog"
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
}

// ProductCard is a product on the home page. Its URLs are relative to the page.
type ProductCard struct {
	Name, URL, Releases string
	Latest              Link
}

// SearchView is the search page, and the page for an address that has none.
type SearchView struct {
	Page
	NotFound   bool
	Body       template.HTML
	Ecosystems []string
}

// Lists writes the pages that there is one of: home, search, and the lists that
// make every other page reachable.
func (r *Renderer) Lists() []func(Writer) error {
	return []func(Writer) error{r.packageLists, r.documentList, r.quality, r.productList, r.home, r.search, r.licenseList, r.vulnerabilityList, r.contentPages}
}

// families returns the products, the standalone components and the rest.
func (r *Renderer) families() (groups [3][]*catalog.Family) {
	for _, f := range r.Families {
		group := 2
		if slices.ContainsFunc(f.Releases, func(r *catalog.Release) bool { return r.Product }) {
			group = 0
		} else if f.Latest() != nil {
			group = 1
		}
		groups[group] = append(groups[group], f)
	}
	return groups
}

func (r *Renderer) home(out Writer) error {
	const cards, latest = 12, 10
	s := r.open(out, "index.html", r.Config.Title, cmp.Or(r.Config.Description, "What is in our products, and where it came from."))
	entry, groups := r.Published[0], r.families()
	if at := slices.IndexFunc(r.Documents, func(d *catalog.Document) bool { return !d.VEX }); at >= 0 {
		entry = r.Published[at]
	}
	view := HomeView{Page: s.Page, Introduction: r.theme.body("index.html"), Base: r.BaseURL, File: entry.URL, FileName: entry.Name()}
	if r.Fingerprint != "" {
		view.Key = r.BaseURL + urls.PublicKey + "#" + r.Fingerprint
	}
	// Standalone components fill the page of a publisher who has few products.
	featured := groups[0]
	if len(featured) < cards/2 {
		featured = slices.Concat(featured, groups[1])
	}
	view.MoreProducts = len(r.Families) > min(len(featured), cards)
	var releases []*catalog.Release
	for i, f := range featured {
		if releases = append(releases, f.Releases...); i < cards {
			view.Products = append(view.Products, ProductCard{heading(f.Name), urls.FamilyPage(f), heading(cmp.Or(f.Qualifier, f.Latest().Kind())) + " · " + plural(len(f.Releases), "release"),
				Link{heading(releaseLabel(f.Latest())), urls.ReleaseFile(f.Latest(), urls.Page)}})
		}
	}
	releases = slices.DeleteFunc(releases, func(r *catalog.Release) bool { return !r.Listed })
	slices.SortStableFunc(releases, func(a, b *catalog.Release) int { return cmp.Compare(b.Created, a.Created) })
	view.Latest = s.table(table{id: "latest", title: "Latest releases", columns: "Release|Created|Changes", rows: min(len(releases), latest), inline: pageRows,
		row: func(i int) {
			if s.cell().release(releases[i]).cell().raw(day(releases[i].Created)).cell(); urls.HasChanges(releases[i]) {
				s.link(urls.ReleaseFile(releases[i], urls.Changes), "Since "+releaseLabel(releases[i].Previous))
			}
		}})
	view.Latest.Count = ""
	return s.close("home", view)
}

func (r *Renderer) search(out Writer) error {
	var ecosystems []string
	for _, group := range r.Ecosystems() {
		ecosystems = append(ecosystems, group[0].Ecosystem)
	}
	s := r.open(out, "search/index.html", "Search", "Search packages, products and SBOMs.")
	if err := s.close("search", SearchView{Page: s.Page, Ecosystems: ecosystems}); err != nil {
		return err
	}
	s = r.open(out, "404.html", "Page not found", "There is no page at this address.")
	return s.close("search", SearchView{Page: s.Page, NotFound: true, Body: r.theme.body("404.html")})
}

func (r *Renderer) productList(out Writer) error {
	s := r.open(out, "products/index.html", "Products", "Every product and component that has an SBOM here.")
	view := ListView{Page: s.Page}
	for i, families := range r.families() {
		t := []table{{id: "products", title: "Products"}, {id: "standalone", title: "Standalone components", note: "No other SBOM here includes these."},
			{id: "components", title: "Included components", note: "These have SBOMs of their own, and are a part or an input of something above."}}[i]
		t.columns, t.rows, t.inline = "Name|Latest|Created|Releases", len(families), 500
		t.row = func(i int) {
			f := families[i]
			latest := cmp.Or(f.Latest(), f.Releases[0])
			s.cell().link(urls.FamilyPage(f), f.Name).raw(" ").quiet(cmp.Or(f.Qualifier, f.Ecosystem)).cell().link(urls.ReleaseFile(latest, urls.Page), releaseLabel(latest))
			s.cell().raw(day(latest.Created)).cell().raw(plural(len(f.Releases), "release"))
		}
		view.Sections = append(view.Sections, s.table(t))
	}
	return s.close("list", view)
}

func (r *Renderer) documentList(out Writer) error {
	s := r.open(out, "sboms/index.html", "SBOMs", "Every published document, newest first.")
	only := func(vex bool) []*catalog.Document {
		return slices.DeleteFunc(slices.Clone(r.Documents), func(d *catalog.Document) bool { return d.VEX != vex })
	}
	return s.close("list", ListView{Page: s.Page, Sections: []Section{
		s.documents(table{id: "sboms", title: "SBOM documents", inline: 500}, only(false)),
		s.documents(table{id: "vex", title: "VEX documents", inline: 500}, only(true))}})
}

func (r *Renderer) packageLists(out Writer) error {
	groups := r.Ecosystems()
	for _, packages := range groups {
		s := r.open(out, urls.EcosystemPage(packages[0]), packages[0].Ecosystem+" packages", "Every package of this ecosystem that an SBOM here lists.",
			"Packages", "packages/index.html")
		list := s.table(table{id: "packages", title: "Packages", columns: "Package|Latest version|Versions", rows: len(packages), inline: pageRows, row: func(i int) {
			p := packages[i]
			if s.cell().link(urls.PackagePage(p), p.Name); !strings.Contains(p.Name, "/") && p.Namespace != "" {
				s.raw(" ").quiet(p.Namespace)
			}
			s.cell().text(short(p.Versions[0].Label)).cell().raw(plural(len(p.Versions), "version"))
		}})
		if err := s.close("list", ListView{Page: s.Page, Sections: []Section{list}}); err != nil {
			return err
		}
	}
	s := r.open(out, "packages/index.html", "Packages", "Every package that an SBOM here lists, by ecosystem.")
	most := 0
	for _, packages := range groups {
		most = max(most, len(packages))
	}
	list := s.table(table{id: "ecosystems", title: "Ecosystems", note: "Packages that have no purl are under “other”.", empty: "No SBOM lists a package.",
		columns: "Ecosystem|Packages|Share", rows: len(groups), inline: pageRows, row: func(i int) {
			s.cell().link(urls.EcosystemPage(groups[i][0]), groups[i][0].Ecosystem).cell().raw(plural(len(groups[i]), "package"))
			s.raw(`<td class="share">`).bar(len(groups[i]), most)
		}})
	return s.close("list", ListView{Page: s.Page, Sections: []Section{list}})
}

// quality writes the page that shows the grades of the whole portfolio.
func (r *Renderer) quality(out Writer) error {
	if !r.showGrades() {
		return nil
	}
	s := r.open(out, "quality/index.html", "SBOM quality", "How much of each guideline the SBOMs cover. These are counts, not claims of compliance.")
	documents := slices.DeleteFunc(slices.Clone(r.Documents), func(d *catalog.Document) bool { return d.VEX })
	total := conform.Sum(len(documents), func(i int) *conform.Report { return r.Reports[documents[i]] })
	view := ListView{Page: s.Page, Lead: s.Description, Sections: []Section{s.coverage(total.Coverage)}}
	columns, f := "SBOM|Kind", &s.facts
	for _, p := range total.Profiles {
		columns += "|" + p.Name
		for _, level := range append([]string{conform.NoLevel}, p.Levels...) {
			if n := p.Reached[level]; n > 0 {
				s.raw("<div>", level, ": ", plural(n, "SBOM"), "</div>")
			}
		}
		f.add(p.Title, &s.markup)
		view.Sections = append(view.Sections, s.table(table{id: "rules-" + p.Name, title: p.Title, empty: "Nothing is missing.", columns: "Rule|Level|Missing|In",
			rows: len(p.Broken), inline: pageRows, row: func(i int) {
				f := p.Broken[i]
				s.cell().raw("<code>", f.ID, "</code>").cell().raw(f.Level).cell().text(f.Message).cell().raw(plural(f.Count, "SBOM"))
			}}))
	}
	view.Facts = f.html()
	view.Sections = append(view.Sections, s.table(table{id: "sboms", title: "Level by SBOM", columns: columns, rows: len(documents), inline: 500, row: func(i int) {
		report := r.Reports[documents[i]]
		s.cell()
		s.document(documents[i]).raw(" ").quiet(format(documents[i])).cell().raw(report.Class.Level)
		for _, g := range report.Grades {
			s.cell().link(r.Of(documents[i]).Page()+"#grade-"+g.Profile.Name, g.Level)
		}
	}}))
	return s.close("list", view)
}

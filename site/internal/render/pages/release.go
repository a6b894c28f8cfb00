package pages

import (
	"cmp"
	"html/template"
	"maps"
	"slices"
	"sort"
	"strings"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/urls"
)

// ReleaseView is a release's page.
type ReleaseView struct {
	Page
	// Kind is product, standalone or component.
	Kind    string
	Facts   template.HTML
	Picture template.HTML
	Charts  []Chart
	// Scopes holds the shipped, upstream, build and external components.
	Scopes                             []Section
	PartOf, Vulnerabilities, Documents Section
	// History lists the older documents of a moving version.
	History Section
}

// Chart is a breakdown as bars.
type Chart struct {
	Title string
	Bars  template.HTML
}

// Release is what is known of a release when its files are written.
type Release struct {
	*catalog.Release
	Components []catalog.Item
	Standings  []vex.Standing
	// Diff is nil unless the release has a page of changes.
	Diff *catalog.Diff
}

// row is one version in a release's tables: its items at its strongest scope.
type row []catalog.Item

func (s *sheet) rowsByScope(items []catalog.Item) (scopes [catalog.Scopes][]row) {
	scopes[catalog.Shipped], scopes[catalog.Upstream] = s.rows.Take(len(items)), s.rows.Take(len(items))
	for start, end := 0, 0; start < len(items); start = end {
		scope := items[start].Scope()
		mixed := false
		for end = start; end < len(items) && items[end].Version == items[start].Version; end++ {
			mixed, scope = mixed || items[end].Scope() != scope, min(scope, items[end].Scope())
		}
		own := items[start:end]
		if mixed {
			own = slices.DeleteFunc(slices.Clone(own), func(it catalog.Item) bool { return it.Scope() != scope })
		}
		scopes[scope] = append(scopes[scope], own)
	}
	return scopes
}

// nearest returns the item with the shortest path.
func (r row) nearest() catalog.Item { return slices.MinFunc(r, catalog.Item.Nearer) }

// directFirst puts what the release names itself before what those bring along.
func (s *sheet) directFirst(rows []row) []row {
	direct, others := s.rows.Take(len(rows)), rows[:0]
	for _, r := range rows {
		if r.nearest().Parent() == nil {
			direct = append(direct, r)
		} else {
			others = append(others, r)
		}
	}
	return append(direct, others...)
}

var (
	scopeTitles = [catalog.Scopes]string{"Shipped", "External", "Upstream", "Build"}
	scopeNotes  = [catalog.Scopes]string{
		catalog.External: "Needed to run, and not delivered.",
		catalog.Upstream: "Sources and parent images that shipped components were made from. They are not shipped as they are.",
		catalog.Build:    "Used to build or test, and not shipped.",
	}
)

// Release writes a release's page.
func (r *Renderer) Release(out Writer, release *Release) error {
	s := r.open(out, urls.ReleaseFile(release.Release, urls.Page), release.Family.Name+" "+releaseLabel(release.Release),
		"The components, licences and SBOMs of "+release.Title()+".", "Products", "products/index.html", release.Family.Name, urls.FamilyPage(release.Family))
	scopes := s.rowsByScope(release.Components)
	view := ReleaseView{Page: s.Page, Kind: release.Kind(), Facts: s.releaseFacts(release), Charts: s.charts(scopes)}
	status := map[*catalog.Version][]vex.Standing{}
	for _, standing := range release.Standings {
		status[standing.Version()] = append(status[standing.Version()], standing)
	}
	p := s.picture.clear()
	p.current = p.release(r.Catalog, release.Release)
	p.more = [roles]string{"components", "components", "components", "components", "components", "components"}
	for _, scope := range []catalog.Scope{catalog.Shipped, catalog.Upstream, catalog.Build, catalog.External} {
		rows := s.directFirst(scopes[scope])
		view.Scopes = append(view.Scopes, s.components(scope, rows, status))
		for _, row := range rows {
			for _, item := range row {
				if scope == catalog.Shipped || scope == catalog.Upstream {
					p.branch(item)
				}
			}
		}
	}
	view.Picture = p.draw(&s.markup).take()
	view.PartOf = s.uses(table{id: "part-of", title: "Part of", inline: 50}, r.Holders(release.Release))
	view.Vulnerabilities = s.table(table{id: "vulnerabilities", title: "Vulnerabilities", empty: noStatement, columns: "Vulnerability|Status|Package|Statement",
		rows: len(release.Standings), inline: 100, row: func(i int) {
			standing := release.Standings[i]
			s.cell().vulnerability(standing.Of).cell().verdict(standing.Verdict).cell().standingPackage(standing).cell()
			s.claim(standing.Claim)
		}})
	view.Documents = s.documents(table{id: "documents", title: "SBOMs", inline: 50}, release.Documents)
	view.History = s.documents(table{id: "history", title: "Other documents", inline: 20,
		note: "These give the release no contents: they describe what it was before, or only carry statements."}, release.History)
	return s.close("release", view)
}

func (m *markup) standingPackage(s vex.Standing) *markup {
	if s.Absent != "" {
		return m.text(s.Absent).raw(" ").quiet("not identified in the SBOM")
	}
	if len(s.Artifacts) == 0 {
		return m.quiet("the whole release")
	}
	if m.pkg(s.Version()).raw(" ").text(label(s.Version())); s.Held {
		m.raw(" ").scope(s.Item.Scope())
	}
	return m
}

func (s *sheet) releaseFacts(r *Release) template.HTML {
	f := &s.facts
	f.add("CPE", s.list(len(r.CPEs), 50, func(i int) { s.code(r.CPEs[i]) }))
	if root := s.Facts(r.Roots[0]); root != nil && !r.Product {
		f.add("Package", s.artifact(root.Main()))
	}
	f.add("From", s.text(r.Family.Qualifier))
	f.add("Created", s.raw(day(r.Created)))
	if r.Diff != nil {
		f.add("Changes", s.link(urls.ReleaseFile(r.Release, urls.Changes), "Since "+releaseLabel(r.Previous)+": "+r.Diff.Summary()))
	}
	s.link(urls.ReleaseFile(r.Release, urls.CSV), "Package list (CSV)").raw(" · ").link(urls.ReleaseFile(r.Release, urls.Notice), "NOTICE")
	s.raw(" · ").link(urls.ReleaseAPI(r.Stem), "JSON")
	f.add("Download", &s.markup)
	if s.Config.Publish.CompleteSBOMs {
		f.add("Complete SBOM", s.link(urls.ReleaseFile(r.Release, urls.CompleteSPDX), "SPDX 2.3").raw(" · ").
			link(urls.ReleaseFile(r.Release, urls.CompleteCycloneDX), "CycloneDX 1.6").raw(" ").tag("", "derived").raw(" ").
			quiet("Assembled from the linked SBOMs, which are the authoritative ones."))
	}
	return f.html()
}

func (s *sheet) components(scope catalog.Scope, rows []row, status map[*catalog.Version][]vex.Standing) Section {
	t := table{id: scope.String(), title: scopeTitles[scope], note: scopeNotes[scope],
		columns: "Package|Version|Ecosystem|Licence|Through", rows: len(rows), inline: 500}
	if scope == catalog.Shipped {
		t.empty = "The SBOMs list no shipped components."
	}
	t.row = func(i int) {
		item := rows[i].nearest()
		if f := item.Facts(); len(rows[i]) == 1 && len(status[item.Version]) == 0 && !f.LocalLicense() {
			s.raw(s.componentRows.Get(f.Number))
		} else {
			s.component(item.Node(), status[item.Version], arches(len(rows[i]), func(j int) *catalog.Artifact { return rows[i][j].Artifact }))
		}
		if parent := item.Parent(); parent != nil {
			s.pkg(parent.Main().Version)
		}
		if item.Optional() {
			s.raw(optionalTag)
		}
		if item.Mismatch() {
			s.raw(mismatchTag)
		}
	}
	return s.table(t)
}

// component writes a row of a release's table, up to its last cell.
func (s *sheet) component(n catalog.Node, statuses []vex.Standing, arches string) {
	v := s.Facts(n).Main().Version
	if s.cell().pkg(v); len(statuses) > 0 {
		s.raw(" ").tally(len(statuses), func(i int) string { return statuses[i].Status })
		if slices.ContainsFunc(statuses, func(one vex.Standing) bool { return len(one.Arches) > 0 }) {
			s.raw(" ").quiet("by architecture")
		}
	}
	if s.cell().text(short(v.Label)); arches != "" {
		s.raw(" ").quiet(arches)
	}
	s.cell().text(v.Package.Ecosystem).cell()
	s.license(n).cell()
}

// charts breaks the components down by scope, and the shipped ones by ecosystem
// and licence.
func (s *sheet) charts(scopes [catalog.Scopes][]row) []Chart {
	if !slices.ContainsFunc(scopes[:], func(rows []row) bool { return len(rows) > 0 }) {
		return nil
	}
	byScope, byEcosystem, byLicense := map[Link]int{}, map[Link]int{}, map[*catalog.License]int{}
	for scope, rows := range scopes {
		if len(rows) > 0 {
			byScope[Link{Text: catalog.Scope(scope).String()}] = len(rows)
		}
	}
	// The rows are in the order of packages, so those of an ecosystem are adjacent.
	for rows := scopes[catalog.Shipped]; len(rows) > 0; {
		ecosystem := rows[0][0].Version.Package.Ecosystem
		n := sort.Search(len(rows), func(i int) bool { return rows[i][0].Version.Package.Ecosystem != ecosystem })
		byEcosystem[Link{Text: ecosystem}] += n
		rows = rows[n:]
	}
	for _, row := range scopes[catalog.Shipped] {
		licenses := s.LicensesOf(row.nearest().Node())
		for _, l := range licenses {
			byLicense[l]++
		}
		if len(licenses) == 0 {
			byLicense[nil]++
		}
	}
	licenses := map[Link]int{}
	for l, count := range byLicense {
		if l == nil {
			licenses[Link{Text: "not stated"}] = count
		} else {
			licenses[Link{cmp.Or(l.Name, l.ID), urls.LicensePage(l)}] = count
		}
	}
	return slices.DeleteFunc([]Chart{{"Scope", s.bars(byScope)}, {"Shipped, by ecosystem", s.bars(byEcosystem)}, {"Shipped, by licence", s.bars(licenses)}},
		func(c Chart) bool { return c.Bars == "" })
}

const maxBars = 6

func (m *markup) bars(counts map[Link]int) template.HTML {
	keys := slices.SortedFunc(maps.Keys(counts), func(a, b Link) int {
		return cmp.Or(counts[b]-counts[a], strings.Compare(a.Text, b.Text), strings.Compare(a.URL, b.URL))
	})
	for _, key := range keys[:min(len(keys), maxBars)] {
		if m.raw("<li><span>"); key.URL != "" {
			m.link(key.URL, clip(key.Text, 60))
		} else {
			m.text(key.Text)
		}
		m.raw("</span>").bar(counts[key], counts[keys[0]]).raw("<b>", number(counts[key]), "</b>")
	}
	if len(keys) > maxBars {
		m.raw("<li>").quiet("and " + number(len(keys)-maxBars) + " more")
	}
	return m.take()
}

// bar is SVG, as the content security policy allows no style attribute.
func (m *markup) bar(n, of int) *markup {
	return m.raw(`<svg class="bar" aria-hidden="true"><rect height="100%" width="`).numbers("", (100*n+of-1)/max(of, 1)).raw(`%"/></svg>`)
}

// Family writes the list of a product's releases.
func (r *Renderer) Family(out Writer, family *catalog.Family) error {
	s := r.open(out, urls.FamilyPage(family), family.Name, "The releases of "+family.Name+", newest first.", "Products", "products/index.html")
	releases := s.table(table{id: "releases", title: "Releases", columns: "Release|Kind|Created|SBOMs|Changes", rows: len(family.Releases), inline: pageRows,
		row: func(i int) {
			release := family.Releases[i]
			s.cell().link(urls.ReleaseFile(release, urls.Page), releaseLabel(release)).cell().raw(release.Kind())
			s.cell().raw(day(release.Created)).cell().raw(plural(len(release.Documents), "SBOM")).cell()
			if urls.HasChanges(release) {
				s.link(urls.ReleaseFile(release, urls.Changes), "Since "+releaseLabel(release.Previous))
			}
		}})
	return s.close("list", ListView{Page: s.Page, Lead: heading(family.Qualifier), Sections: []Section{releases}})
}

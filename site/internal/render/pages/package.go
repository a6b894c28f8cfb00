package pages

import (
	"cmp"
	"html/template"
	"path"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/urls"
)

// PackageView is a package's page, or a page of its older versions.
type PackageView struct {
	Page
	Ecosystem, Summary string
	Facts              template.HTML
	// Index lists every version; it is empty when there is only one.
	Index Section
	// Versions is the detail of the versions on this page.
	Versions template.HTML
}

// A page takes the detail of versions until it has this many, or this much.
const (
	versionsPerPage = 20
	versionBytes    = 250 << 10
)

// Package writes a package's page, and those of its older versions.
func (r *Renderer) Package(out Writer, p *catalog.Package) error {
	name := urls.PackagePage(p)
	crumbs := []string{"Packages", "packages/index.html", p.Ecosystem, urls.EcosystemPage(p)}
	description := "Which products hold " + p.Name + ", at which version, and where it came from."
	s := r.open(out, name, p.Name, description, crumbs...)
	view := PackageView{Page: s.Page, Ecosystem: p.Ecosystem, Facts: s.packageFacts(p)}
	for _, f := range p.Versions[0].Artifacts[0].Facts {
		view.Summary = cmp.Or(view.Summary, visible(clip(sbom.Value(f.Description), 400)))
	}
	shown := 0
	view.Versions, shown = s.versions(p.Versions)
	// moved holds the page of each version whose detail is not on this one.
	moved := make([]string, shown, len(p.Versions))
	for page := 2; len(moved) < len(p.Versions) && s.err == nil; page++ {
		older := r.open(out, strings.TrimSuffix(name, ".html")+"__older-"+strconv.Itoa(page)+".html",
			p.Name+": older versions, page "+strconv.Itoa(page), description, append(crumbs[:4:4], p.Name, name)...)
		versions, shown := older.versions(p.Versions[len(moved):])
		moved = append(moved, slices.Repeat([]string{path.Base(older.name)}, shown)...)
		s.err = older.close("package", PackageView{Page: older.Page, Ecosystem: p.Ecosystem, Versions: versions})
	}
	if len(p.Versions) > 1 && s.err == nil {
		view.Index = s.versionIndex(p, moved)
	}
	return s.close("package", view)
}

func (s *sheet) packageFacts(p *catalog.Package) template.HTML {
	f := &s.facts
	if p.Purl != "" {
		f.add("Package URL", s.code(p.Purl))
	} else {
		f.add("Supplier", s.text(p.Namespace))
	}
	if address := registryPage(p); address != "" {
		f.add("Registry", s.external(address, strings.TrimPrefix(address, "https://")))
	}
	f.add("Data", s.link(urls.PackageAPI(p.Stem), "JSON"))
	return f.html()
}

// detailedIndex is how many versions the index gives a full row. The rest keep
// their anchors in a plain list.
const detailedIndex = 300

// versionIndex is never paged, as it has to keep every version's anchor.
func (s *sheet) versionIndex(p *catalog.Package, moved []string) Section {
	link := func(i int) {
		v := p.Versions[i]
		if s.raw("<a"); moved[i] != "" {
			s.raw(` id="`, v.Anchor, `"`)
		}
		if i < detailedIndex || moved[i] == "" {
			s.raw(` href="`, moved[i], "#", v.Anchor, `">`).text(label(v)).raw("</a>")
		} else {
			s.raw(` href="`, moved[i], `">`).text(label(v)).raw("</a> ")
		}
	}
	s.raw(`<table id="versions-rows"`)
	if len(p.Versions) >= filterFrom && len(p.Versions) <= detailedIndex {
		s.raw(` data-filter="Versions"`)
	}
	s.raw("><thead><tr><th>Version<th>Architectures<th>Held by<th>Statements<tbody>")
	for i, v := range p.Versions[:min(len(p.Versions), detailedIndex)] {
		s.raw("<tr><td>")
		// The epoch decides the order, which would look wrong without it.
		if link(i); v.Ordering() != v.Label && v.Epoch != "0" && v.Epoch != "" {
			s.raw(" ").quiet("epoch " + v.Epoch)
		}
		s.cell().text(clip(arches(len(v.Artifacts), func(i int) *catalog.Artifact { return v.Artifacts[i] }), 120))
		s.cell().heldBy(v)
		verdicts := s.VEX.Of(v)
		s.cell().tally(len(verdicts), func(i int) string { return verdicts[i].Status })
	}
	if s.raw("</table>"); len(p.Versions) > detailedIndex {
		s.raw("<p>")
		for i := detailedIndex; i < len(p.Versions); i++ {
			link(i)
		}
		s.raw("</p>")
	}
	return Section{ID: "versions", Title: "Versions", Count: number(len(p.Versions)), Body: s.take()}
}

// heldBy counts the releases that hold a version, by scope.
func (m *markup) heldBy(v *catalog.Version) {
	var counts [catalog.Scopes]int
	for _, use := range v.Uses {
		counts[use.Item().Scope()]++
	}
	for scope, count := range counts {
		if count > 0 {
			m.tag(catalog.Scope(scope).String(), [...]string{"shipped in ", "needed by ", "upstream of ", "builds "}[scope]+plural(count, "release")).raw(" ")
		}
	}
}

func arches(n int, artifact func(i int) *catalog.Artifact) string {
	if n == 1 {
		return artifact(0).Arch
	}
	var names []string
	for i := range n {
		if arch := artifact(i).Arch; arch != "" {
			names = append(names, arch)
		}
	}
	return strings.Join(slices.Compact(names), ", ")
}

// versions renders the first of some versions, as many as fit a page.
func (s *sheet) versions(versions []*catalog.Version) (html template.HTML, shown int) {
	all := markup{s.detail[:0], s.root}
	for ; shown < min(len(versions), versionsPerPage) && len(all.b)+len(s.kept.b) <= versionBytes; shown++ {
		s.version(&all, versions[shown])
	}
	s.detail = all.b
	return s.keep(func(m *markup) { m.b = append(m.b, all.b...) }), shown
}

// version writes what is known of a version: where it is used, its vulnerabilities,
// where it came from, what was built from it, its files and its documents.
func (s *sheet) version(out *markup, v *catalog.Version) {
	lineage, verdicts := v.Lineage(), s.VEX.Of(v)
	var derived []catalog.Relative
	for _, a := range v.Artifacts {
		derived = append(derived, a.Derived...)
	}
	out.raw(`<section class="version" id="`, v.Anchor, `">`, "\n")
	for _, spelling := range v.Spellings {
		out.raw(`<span id="`, catalog.Anchor(spelling), `"></span>`)
	}
	out.raw("<h2>").text(cmp.Or(v.Label, "No version")).raw("</h2>\n", string(s.versionFacts(v)), "\n")
	s.versionPicture(v, lineage).draw(out)
	out.subsections(
		s.uses(table{id: v.Anchor + "--used", title: "Where it is used", empty: "No product or standalone release holds this version.", inline: 100}, v.Uses),
		s.table(table{id: v.Anchor + "--vex", title: "Vulnerabilities", columns: "Vulnerability|Status|In|Statement", rows: len(verdicts), inline: 50,
			row: func(i int) {
				s.cell().vulnerability(verdicts[i].Of).cell().verdict(verdicts[i]).cell().holder(verdicts[i].Holder)
				if verdicts[i].Absent != "" {
					s.raw("<div>").quiet("only " + verdicts[i].Absent).raw("</div>")
				}
				s.cell()
				s.claim(verdicts[i].Claim)
			}}),
		s.table(table{id: v.Anchor + "--origin", title: "Where it came from", columns: "Package|Role|Relationship|Download", rows: len(lineage), inline: 50,
			row: func(i int) {
				a := lineage[i]
				s.cell().artifact(a.Artifact).cell().raw(roleWord(a.Artifact), " of ").text(a.Heir.Version.Package.Name).raw(" (", roleWord(a.Heir), ")")
				s.cell().quiet(relation(a.Relation))
				s.cell().external(a.Purl.Get("download_url"), a.Purl.Get("download_url"))
			}}),
		s.derived(v, derived),
		s.table(table{id: v.Anchor + "--files", title: "Files and identifiers", columns: "Artifact|Details", rows: len(v.Artifacts), inline: 100,
			row: func(i int) { s.artifactRow(v.Artifacts[i]) }}),
		s.listedIn(v),
	)
	out.raw("</section>\n")
}

// subsections joins a version's sections under their headings.
func (m *markup) subsections(sections ...Section) {
	for _, section := range sections {
		if section.ID == "" {
			continue
		}
		if m.raw(`<h3 id="`, section.ID, `">`, section.Title); section.Count != "" {
			m.raw(` <span class="count">`, section.Count, "</span>")
		}
		if m.raw("</h3>\n"); section.Note != "" {
			m.raw(`<p class="note">`, section.Note, "</p>")
		}
		m.raw(string(section.Body), "\n")
	}
}

// derived lists what was built from a version, one row a version.
func (s *sheet) derived(v *catalog.Version, derived []catalog.Relative) Section {
	var groups [][]catalog.Relative
	for i, d := range derived {
		if last := len(groups) - 1; i > 0 && d.Version == derived[i-1].Version {
			groups[last] = append(groups[last], d)
		} else {
			groups = append(groups, derived[i:i+1:i+1])
		}
	}
	return s.table(table{id: v.Anchor + "--built", title: "Built from it", columns: "Package|Version|Architectures|Role", rows: len(groups), inline: 50,
		row: func(i int) {
			group := groups[i]
			s.cell().pkg(group[0].Version).cell().text(label(group[0].Version))
			s.cell().text(arches(len(group), func(i int) *catalog.Artifact { return group[i].Artifact }))
			s.cell().raw(roleWord(group[0].Artifact))
		}})
}

// listedIn lists a version's documents, each once.
func (s *sheet) listedIn(v *catalog.Version) Section {
	nodes := slices.CompactFunc(slices.Clone(v.Nodes), func(a, b catalog.Node) bool { return s.DocumentOf(a) == s.DocumentOf(b) })
	return s.table(table{id: v.Anchor + "--sboms", title: "Listed in", columns: "SBOM|Format|Created|Its dependencies", rows: len(nodes), inline: 60,
		empty: "No SBOM lists it. A scanner names it as the source of another package.",
		row: func(i int) {
			s.raw(s.documentRows.Get(s.DocumentOf(nodes[i]).Number)).completeness(s.Element(nodes[i]).Completeness)
		}})
}

// listing writes a row of listedIn, up to its last cell.
func (s *sheet) listing(d *catalog.Document) {
	s.cell()
	s.document(d).cell().text(format(d)).cell().raw(d.Date()).cell()
}

func (m *markup) completeness(c sbom.Completeness) {
	if c <= sbom.Unknown {
		m.raw("<small>unknown</small>")
	} else {
		m.raw(c.String())
	}
}

func (s *sheet) versionPicture(v *catalog.Version, lineage []catalog.Ancestor) *picture {
	p := s.picture.clear()
	used, origin := v.Anchor+"--used", v.Anchor+"--origin"
	p.more = [roles]string{used, used, used, used, used, used}
	for _, a := range slices.Backward(v.Artifacts) {
		p.current = p.artifact(a)
	}
	for _, a := range lineage {
		p.join(p.artifact(a.Artifact), p.artifact(a.Heir))
		p.more[roleOf(a.Artifact)] = origin
	}
	for _, use := range v.Uses {
		p.follow(p.release(s.Catalog, use.Release), use.Item())
	}
	for _, a := range v.Artifacts {
		for _, d := range a.Derived {
			p.join(p.artifact(a), p.artifact(d.Artifact))
			p.more[roleOf(d.Artifact)] = v.Anchor + "--built"
		}
	}
	return p
}

package pages

import (
	"cmp"
	"html/template"
	"path"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// PackageView is a package's page, or a page of its older versions.
type PackageView struct {
	Page
	Ecosystem, Summary markup.Text
	// About is nil on a page of older versions.
	About *PackageFacts
	// HeldBy has a row for each product.
	HeldBy Section
	// Index lists every version; it is empty when there is only one.
	Index Section
	// Details holds the versions on this page.
	Details []VersionView
}

// PackageFacts identifies a package.
type PackageFacts struct {
	// Supplier is only set without a Purl.
	Purl     Value
	Supplier markup.Text
	Registry Value
	API      string
	// HasStatements is set if anything is stated of any version.
	HasStatements bool
}

// Facts is what the partial "package-facts" makes of About.
func (v PackageView) Facts() (template.HTML, error) { return v.theme.Partial("package-facts", v.About) }

// Versions is what the partial "versions" makes of Details.
func (v PackageView) Versions() (template.HTML, error) { return v.theme.Partial("versions", v.Details) }

// A page takes the detail of versions until it has this many, or their tables this much.
const (
	versionsPerPage = 20
	versionBytes    = 250 << 10
)

// Package returns a package's page, and those of its older versions.
func (r *Renderer) Package(pkg *catalog.Package) []File {
	name := r.URLs.Package(pkg).Page
	trail := []Target{r.listAt(urls.PackageList), {pkg.Ecosystem, r.URLs.Ecosystem(pkg)}}
	p := r.open(name, "package", pkg.Name).below(trail...)
	view := PackageView{Page: p.head, Ecosystem: markup.Show(pkg.Ecosystem), About: p.packageFacts(pkg)}
	for _, f := range pkg.Versions[0].Artifacts[0].Facts {
		view.Summary = cmp.Or(view.Summary, markup.ShowUpTo(sbom.Value(f.Description), 400))
	}
	view.HeldBy = heldByTable.section(p, "held-by", r.holdings(pkg))
	view.Details = p.versions(pkg.Versions)
	// files holds the file of each version's detail, or "" for this one.
	files := make([]string, len(view.Details), len(pkg.Versions))
	for number := 2; len(files) < len(pkg.Versions); number++ {
		at := strings.TrimSuffix(name, ".html") + "__older-" + strconv.Itoa(number) + ".html"
		older := r.open(at, "older_versions", pkg.Name, strconv.Itoa(number))
		older.below(append(slices.Clip(trail), Target{pkg.Name, name})...)
		details := older.versions(pkg.Versions[len(files):])
		files = append(files, slices.Repeat([]string{path.Base(at)}, len(details))...)
		olderView := PackageView{Page: older.head, Ecosystem: view.Ecosystem, Details: details}
		p.further = append(p.further, older.close("package", olderView)...)
	}
	if len(pkg.Versions) > 1 {
		view.Index = p.versionIndex(pkg, files)
	}
	return p.close("package", view)
}

func (p *page) packageFacts(pkg *catalog.Package) *PackageFacts {
	facts := &PackageFacts{Purl: code(pkg.Purl), Registry: external(registryPage(pkg))}
	facts.API = p.head.Root + p.URLs.Package(pkg).API
	facts.HasStatements = slices.ContainsFunc(pkg.Versions,
		func(v *catalog.Version) bool { return len(p.VEX.Of(v)) > 0 })
	if pkg.Purl == "" {
		facts.Supplier = markup.Show(pkg.Namespace)
	}
	return facts
}

// versions returns the first of some versions, as many as fit a page.
func (p *page) versions(versions []*catalog.Version) (views []VersionView) {
	size := 0
	for _, v := range versions[:min(len(versions), versionsPerPage)] {
		if size > versionBytes {
			break
		}
		view := p.version(v)
		for _, section := range view.Sections {
			size += section.size()
		}
		views = append(views, view)
	}
	return views
}

// detailedIndex is how many versions the index gives a full row.
const detailedIndex = 300

// VersionIndex is never paged, as it has to keep every version's anchor.
type VersionIndex struct {
	Table Table
	// Rest holds the versions that have no row.
	Rest []IndexLink
}

// IndexLink leads to the page with a version's detail, and stands in for its anchor.
type IndexLink struct {
	Anchor, URL string
	Text        markup.Text
}

// indexRow is a version, and the file of its detail if that is another.
type indexRow struct {
	*catalog.Version
	file string
}

var versionTable = newTable("versions", detailedIndex, columns[indexRow]{
	"version": func(c cell, v indexRow) {
		anchor := urls.Anchor(v.Version.Version)
		c.Raw("<a")
		if v.file != "" {
			c.Raw(` id="`).Text(anchor).Raw(`"`)
		}
		c.Raw(` href="`).Text(v.file).Raw("#").Text(anchor).Raw(`">`).Text(c.site.versionName(v.Label)).Raw("</a>")
		c.detail(digestOf(v.Version))
		// The epoch decides the order, which would look wrong without it.
		if v.Ordering() != v.Label && v.Epoch != "0" && v.Epoch != "" {
			c.detail(c.site.word("epoch", v.Epoch))
		}
	},
	"architectures": func(c cell, v indexRow) {
		c.Text(markup.Clip(arches(v.Artifacts, func(a *catalog.Artifact) string { return a.Arch }), 120))
	},
	"held_by": func(c cell, v indexRow) { c.heldBy(v.Version) },
	"statements": func(c cell, v indexRow) {
		writeTally(c, c.site.VEX.Of(v.Version), func(v *vex.Verdict) string { return v.Status })
	},
})

func (p *page) versionIndex(pkg *catalog.Package, files []string) Section {
	var index VersionIndex
	var rows []indexRow
	for i, v := range pkg.Versions {
		if i < detailedIndex {
			rows = append(rows, indexRow{v, files[i]})
		} else {
			index.Rest = append(index.Rest,
				IndexLink{urls.Anchor(v.Version), files[i], markup.Show(p.versionName(v.Label))})
		}
	}
	section := p.section(versionTable.key, "versions", len(pkg.Versions), partial{})
	shown := versionTable.chosen(p, rows)
	index.Table = newView(p, section, shown, len(rows) >= filterFrom && len(index.Rest) == 0)
	for _, piece := range writeRows(p, shown, rows, len(rows)) {
		index.Table.Rows += piece
	}
	section.body = p.partial("version-index", index)
	return section
}

package pages

import (
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// entry is an entry of a document, with the number of those that look the same.
type entry struct {
	catalog.Node
	times int
}

// entriesOf returns a document's packages, each once.
func (r *Renderer) entriesOf(d *catalog.Document) []entry {
	type look struct {
		artifact     *catalog.Artifact
		licensing    *catalog.Licensing
		supplier     string
		completeness sbom.Completeness
		primary      bool
	}
	entries, places := make([]entry, 0, d.PackageCount), make(map[look]int, d.PackageCount)
	for e, element := range d.Packages() {
		n := d.Node(int32(e))
		key := look{r.Facts(n).Main(), r.LicensingOf(n), element.Supplier, element.Completeness, r.IsPrimary(n)}
		if at, known := places[key]; known {
			entries[at].times++
		} else {
			places[key], entries = len(entries), append(entries, entry{n, 1})
		}
	}
	return entries
}

// maxRepeated is how many rows a document's page repeats of its release's.
const maxRepeated = 50

// entries returns the table of a document's packages. A long one that would say nothing that the
// release's page does not is a link to that page.
func (p *page) entries(d *catalog.Document) Section {
	entries := p.entriesOf(d)
	saysMore := func(e entry) bool {
		return e.times > 1 || p.Element(e.Node).Completeness > sbom.NoDependencies && !p.IsPrimary(e.Node)
	}
	alone := len(d.Releases) == 1 && slices.Equal(d.Releases[0].Documents, []*catalog.Document{d})
	if !alone || len(entries) <= maxRepeated || slices.ContainsFunc(entries, saysMore) {
		return entryTable.section(p, "packages", entries)
	}
	release := d.Releases[0]
	link := p.link(urls.ReleasePage(release)+"#components", p.releaseHeading(release))
	return p.section(entryTable.key, "packages", len(entries), p.partial("see-release", link))
}

var entryTable = newTable("entries", 500, columns[entry]{
	"package": func(c cell, e entry) {
		c.pkg(c.site.Facts(e.Node).Main().Version)
		c.flag(c.site.IsPrimary(e.Node), "", "primary")
		if e.times > 1 {
			c.detail(c.site.word("times", markup.Number(e.times)))
		}
	},
	"version": func(c cell, e entry) {
		a := c.site.Facts(e.Node).Main()
		c.version(a.Version, join(a.Arch, a.Purl.Get("classifier")))
	},
	"ecosystem":    func(c cell, e entry) { c.Text(c.site.Facts(e.Node).Main().Version.Package.Ecosystem) },
	"supplier":     func(c cell, e entry) { c.field(markup.Clip(c.site.Element(e.Node).Supplier, 80)) },
	"license":      func(c cell, e entry) { c.license(e.Node) },
	"completeness": func(c cell, e entry) { c.completeness(c.site.Element(e.Node).Completeness) },
})

func filesOf(d *catalog.Document) (files []*sbom.Info) {
	for _, e := range d.Elements[d.Self():] {
		if e.Purpose == sbom.File || e.Purpose == sbom.Described {
			files = append(files, e.Info)
		}
	}
	return files
}

var fileTable = newTable("document_files", 100, columns[*sbom.Info]{
	"file": func(c cell, f *sbom.Info) { c.Text(f.Name) },
	"hash": func(c cell, f *sbom.Info) {
		writeList(c, f.Hashes, 3, func(c cell, h sbom.Hash) { c.Quiet(h.Algorithm).Space().Code(h.Value) })
	},
})

package pages

import (
	"cmp"
	"fmt"
	"html/template"
	"slices"
	"strings"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// DocumentView is the page of an SBOM or a VEX document.
type DocumentView struct {
	Page
	Format markup.Text
	// Download is the document's URL, relative to the page.
	Download                                   string
	About                                      DocumentFacts
	Problems, LinksOut, LinksIn                Section
	Statements, Findings, Packages, Attributes Section
	// Files is shown folded.
	Files Section
	// Grades has a section for each profile.
	Grades []Section
}

// DocumentFacts identifies a document.
type DocumentFacts struct {
	File Link
	Size string
	// Sidecars holds the checksums, the signature and the compressed form, by their suffixes.
	Sidecars       []Link
	SHA256, SHA512 string
	// Namespace is what the format calls NamespaceName.
	Namespace               Value
	NamespaceName, Revision markup.Text
	// Served is set when the document is at its namespace.
	Served   bool
	Releases *List
	// Class is nil for a VEX document.
	Class          *conform.Class
	Created        markup.Text
	Published      string
	Authors, Tools *List
	TLP, Wrappers  markup.Text
	// Signed is set when it came in an envelope with a signature.
	Signed bool
	API    string
}

// Facts is what the partial "document-facts" makes of About.
func (v DocumentView) Facts() (template.HTML, error) {
	return v.theme.Partial("document-facts", v.About)
}

// Document returns a document's page.
func (r *Renderer) Document(d *catalog.Document) []File {
	published := r.Of(d)
	p := r.open(published.Page(), "document", d.Title(), formatName(d)).below(r.listAt(urls.DocumentList))
	view := DocumentView{
		Page:       p.head,
		Format:     markup.Show(formatName(d)),
		Download:   p.head.Root + published.URL,
		About:      p.documentFacts(d),
		Problems:   problemTable.section(p, "problems", published.Problems),
		LinksOut:   linksOutTable.section(p, "links-out", pointers(d.Links)),
		LinksIn:    linksInTable.section(p, "links-in", d.Inbound),
		Statements: statementTable.section(p, "statements", statementsOf(d)),
		Findings:   findingTable.section(p, "findings", d.Findings),
	}
	if report := r.Reports[d]; report != nil {
		view.Packages = p.entries(d)
		view.Files, view.Attributes = fileTable.section(p, "files", filesOf(d)), p.coverage(report.Coverage)
		for _, grade := range report.Grades {
			view.Grades = append(view.Grades, p.grade(grade))
		}
	}
	return p.close("document", view)
}

func pointers[T any](values []T) []*T {
	all := make([]*T, len(values))
	for i := range values {
		all[i] = &values[i]
	}
	return all
}

func size(n int64) string {
	if n >= 1e6 {
		return fmt.Sprintf("%.1f MB", float64(n)/1e6)
	}
	return fmt.Sprintf("%.1f kB", float64(n)/1e3)
}

func (p *page) documentFacts(d *catalog.Document) DocumentFacts {
	published := p.Of(d)
	facts := DocumentFacts{
		File:          p.link(published.URL, published.Name()),
		Size:          size(d.Size),
		SHA256:        d.ID,
		SHA512:        d.SHA512,
		Namespace:     code(d.Namespace),
		NamespaceName: markup.Show(formats.Named(d.Format).IDName),
		Served:        published.Copy != "",
		Releases:      listOf(d.Releases, 40, p.releaseValue),
		Created:       markup.Show(d.CreatedText),
		Published:     day(published.Time.Unix()),
		Authors:       listOf(d.Authors, 10, p.field),
		Tools:         listOf(d.Tools, 10, func(t sbom.Tool) Value { return plain(t.Name + " " + t.Version) }),
		TLP:           markup.Show(d.TLP),
		Wrappers:      markup.Show(strings.Join(d.Wrappers, ", ")),
		Signed:        slices.Contains(d.Wrappers, "dsse") || slices.Contains(d.Wrappers, "cose"),
		API:           p.head.Root + urls.DocumentAPI(d.ID),
	}
	suffixes := []string{".sha256", ".sha512"}
	if p.Fingerprint != "" {
		suffixes = append(suffixes, ".asc")
	}
	if published.Bzip2 {
		suffixes = append(suffixes, ".bz2")
	}
	for _, suffix := range suffixes {
		facts.Sidecars = append(facts.Sidecars, p.link(published.URL+suffix, suffix))
	}
	if d.Format == sbom.CycloneDX {
		facts.Revision = markup.Show(d.Revision)
	}
	if report := p.Reports[d]; report != nil {
		facts.Class = &report.Class
	}
	return facts
}

var problemTable = newTable("problems", 50, columns[sbom.Problem]{
	"code":    func(c cell, p sbom.Problem) { c.Tag("warn", p.Code) },
	"message": func(c cell, p sbom.Problem) { c.Text(p.Message) },
})

var linksOutTable = newTable("links_out", 100, columns[*catalog.Link]{
	"from":   cell.linkStart,
	"target": func(c cell, link *catalog.Link) { c.linkEnd(link, link.Target) },
	"by":     func(c cell, link *catalog.Link) { c.Text(link.By) },
	"status": cell.linkStatus,
})

var linksInTable = newTable("links_in", 100, columns[*catalog.Link]{
	"package": cell.linkStart,
	"from":    func(c cell, link *catalog.Link) { c.linkEnd(link, link.Source) },
	"by":      func(c cell, link *catalog.Link) { c.Text(link.By) },
	"status":  cell.linkStatus,
})

func (c cell) linkStart(link *catalog.Link) {
	if link.FromNode >= 0 && c.site.Facts(link.FromNode) != nil {
		c.artifact(c.site.Facts(link.FromNode).Main())
	} else {
		c.Text(link.From)
	}
}

// linkEnd writes the other document of a link, which is nil if it was not found.
func (c cell) linkEnd(link *catalog.Link, other *catalog.Document) {
	if other != nil {
		c.document(other)
		c.detail(c.site.Of(other).Name())
	} else {
		c.Text(cmp.Or(link.Declared.Namespace, link.Declared.Location))
	}
	if link.Declared != nil && link.To != "" {
		c.line(link.To)
	}
}

func (c cell) linkStatus(link *catalog.Link) {
	word := c.site.word(strings.ReplaceAll(link.Status, "-", "_"))
	if link.Status == catalog.Resolved {
		c.Text(word)
	} else {
		c.Tag("warn", word).Space().Text(link.Reason)
	}
}

func statementsOf(d *catalog.Document) []vex.Claim {
	claims := make([]vex.Claim, len(d.Statements))
	for i := range claims {
		claims[i] = vex.Claim{Statement: &d.Statements[i], Document: d}
	}
	return claims
}

var statementTable = newTable("statements", 100, columns[vex.Claim]{
	"vulnerability": func(c cell, s vex.Claim) { c.vulnerability(c.site.VEX.About(s.Document, s.Statement)) },
	"status": func(c cell, s vex.Claim) {
		if s.Void != "" {
			c.Quiet(c.site.word("not_applied", s.Void))
		} else {
			c.status(s.Status)
		}
	},
	"about": func(c cell, s vex.Claim) {
		writeList(c, s.Subjects, 3, func(c cell, subject sbom.Subject) { c.Text(vex.Describe(subject)) })
	},
})

var findingTable = newTable("findings", 100, columns[sbom.Finding]{
	"vulnerability": func(c cell, f sbom.Finding) { c.Text(f.Vulnerability) },
	"severity":      func(c cell, f sbom.Finding) { c.Text(f.Severity) },
	"reported_in":   func(c cell, f sbom.Finding) { writeList(c, f.Refs, 5, cell.text) },
})

// documentColumns is for every list of documents.
var documentColumns = columns[*catalog.Document]{
	"document": func(c cell, d *catalog.Document) {
		c.document(d)
		if n := len(c.site.Of(d).Problems); n > 0 {
			c.Space().Tag("warn", c.site.count("problems", n))
		}
	},
	"format":  func(c cell, d *catalog.Document) { c.Text(formatName(d)) },
	"created": func(c cell, d *catalog.Document) { c.Text(d.Date()) },
	"holds": func(c cell, d *catalog.Document) {
		if d.VEX {
			c.count("statements", len(d.Statements))
		} else {
			c.count("packages", d.PackageCount)
		}
	},
	"file": func(c cell, d *catalog.Document) { c.Link(c.site.Of(d).URL, c.site.Of(d).Name()) },
}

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
	"sbomsite/site/internal/render/urls"
)

// DocumentView is the page of an SBOM or a VEX document.
type DocumentView struct {
	Page
	Format string
	// Download is the document's URL, relative to the page.
	Download                                   string
	Facts                                      template.HTML
	Problems, LinksOut, LinksIn                Section
	Statements, Findings, Packages, Attributes Section
	// Grades has a section for each profile.
	Grades []Section
}

// Document writes a document's page.
func (r *Renderer) Document(out Writer, d *catalog.Document) error {
	s := r.open(out, r.Of(d).Page(), d.Title(), "Checksums, links and contents of the "+format(d)+" document "+d.Title()+".", "SBOMs", "sboms/index.html")
	view := DocumentView{Page: s.Page, Format: heading(format(d)), Download: s.root + r.Of(d).URL, Facts: s.documentFacts(d)}
	view.Problems = s.table(table{id: "problems", title: "Problems", note: "The document is published exactly as it was given.",
		columns: "Code|Message", rows: len(s.Of(d).Problems), inline: 50,
		row: func(i int) { s.cell().tag("warn", s.Of(d).Problems[i].Code).cell().text(s.Of(d).Problems[i].Message) }})
	view.LinksOut = s.table(table{id: "links-out", title: "Links to other documents", columns: "From|To|By|Status", rows: len(d.Links), inline: 100,
		row: func(i int) { s.linkRow(&d.Links[i], d.Links[i].Target) }})
	view.LinksIn = s.table(table{id: "links-in", title: "Links from other documents", columns: "Package|From|By|Status", rows: len(d.Inbound), inline: 100,
		row: func(i int) { s.linkRow(d.Inbound[i], d.Inbound[i].Source) }})
	view.Statements, view.Findings = s.statements(d), s.findings(d)
	if report := r.Reports[d]; report != nil {
		view.Packages, view.Attributes = s.packages(d), s.coverage(report.Coverage)
		for _, grade := range report.Grades {
			view.Grades = append(view.Grades, s.grade(grade))
		}
	}
	return s.close("document", view)
}

func size(n int64) string {
	if n >= 1e6 {
		return fmt.Sprintf("%.1f MB", float64(n)/1e6)
	}
	return fmt.Sprintf("%.1f kB", float64(n)/1e3)
}

func (s *sheet) documentFacts(d *catalog.Document) template.HTML {
	entry, f := s.Of(d), &s.facts
	s.link(entry.URL, entry.Name()).raw(" ").quiet(size(d.Size))
	for _, suffix := range []string{".sha256", ".sha512", ".asc", ".bz2"} {
		if (suffix != ".asc" || s.Fingerprint != "") && (suffix != ".bz2" || entry.Bzip2) {
			s.raw(" · ").link(entry.URL+suffix, suffix)
		}
	}
	f.add("File", &s.markup)
	f.add("SHA-256", s.code(d.ID))
	f.add("SHA-512", s.code(d.SHA512))
	if d.Namespace != "" {
		if s.code(d.Namespace); d.Format == sbom.CycloneDX {
			s.raw(" ").quiet("version " + d.Revision)
		} else if entry.Copy != "" {
			s.raw(" ").quiet("served at this address")
		}
		f.add(cmp.Or(map[string]string{sbom.SPDX: "Namespace", sbom.CycloneDX: "Serial number"}[d.Format], "Identifier"), &s.markup)
	}
	f.add("Describes", s.list(len(d.Releases), 40, func(i int) { s.release(d.Releases[i]) }))
	if report := s.Reports[d]; report != nil {
		c := report.Class
		f.add("Kind", s.quiet("level").raw(" ", c.Level, " · ").quiet("stage").raw(" ", c.Stage, " · ").
			quiet("depth").raw(" ", c.Depth, " · ").quiet("CISA type").raw(" ", c.Type))
	}
	f.add("Created", s.text(d.CreatedText))
	f.add("Published", s.raw(day(entry.Time.Unix())))
	f.add("Authors", s.list(len(d.Authors), 10, func(i int) { s.value(d.Authors[i]) }))
	f.add("Tools", s.list(len(d.Tools), 10, func(i int) { s.text(d.Tools[i].Name + " " + d.Tools[i].Version) }))
	if d.TLP != "" {
		f.add("Distribution", s.text("TLP:"+d.TLP))
	}
	if len(d.Wrappers) > 0 {
		if s.text(strings.Join(d.Wrappers, ", ")); slices.Contains(d.Wrappers, "dsse") || slices.Contains(d.Wrappers, "cose") {
			s.raw(". The envelope's signature was not verified.")
		}
		f.add("Unwrapped from", &s.markup)
	}
	f.add("Data", s.link(urls.DocumentAPI(d.ID), "JSON"))
	return f.html()
}

// linkRow writes a link, seen from either end.
func (s *sheet) linkRow(link *catalog.Link, other *catalog.Document) {
	if s.cell(); link.FromNode >= 0 && s.Facts(link.FromNode) != nil {
		s.artifact(s.Facts(link.FromNode).Main())
	} else {
		s.text(link.From)
	}
	if s.cell(); other != nil {
		s.document(other).raw(" ").quiet(s.Of(other).Name())
	} else {
		s.text(cmp.Or(link.Declared.Namespace, link.Declared.Location))
	}
	if link.Declared != nil && link.To != "" {
		s.raw("<div>").quiet(link.To).raw("</div>")
	}
	if s.cell().raw(link.By).cell(); link.Status == catalog.Resolved {
		s.raw(link.Status)
	} else {
		s.tag("warn", strings.ReplaceAll(link.Status, "-", " ")).raw(" ").text(link.Reason)
	}
}

func (s *sheet) packages(d *catalog.Document) Section {
	return s.table(table{id: "packages", title: "Packages", empty: "The document lists no packages.", columns: "Package|Version|Supplier|Licence|Its dependencies",
		rows: d.PackageCount, inline: 500, row: func(i int) {
			n, e := d.Node(int32(i)), &d.Elements[i]
			a := s.Facts(n).Main()
			if s.cell().pkg(a.Version); s.IsPrimary(n) {
				s.raw(" ").tag("", "primary")
			}
			if s.cell().text(short(a.Version.Label)); a.Arch != "" {
				s.raw(" ").quiet(a.Arch)
			}
			s.cell().value(clip(e.Supplier, 80)).cell()
			s.license(n).cell().completeness(e.Completeness)
		}})
}

func (s *sheet) statements(d *catalog.Document) Section {
	return s.table(table{id: "statements", title: "Statements", columns: "Vulnerability|Status|About", rows: len(d.Statements), inline: 100, row: func(i int) {
		statement := &d.Statements[i]
		s.cell().vulnerability(s.VEX.About(d, statement)).cell()
		if statement.Void != "" {
			s.quiet("not applied: " + statement.Void)
		} else {
			s.status(statement.Status)
		}
		s.cell().list(len(statement.Subjects), 3, func(j int) { s.text(vex.Describe(statement.Subjects[j])) })
	}})
}

func (s *sheet) findings(d *catalog.Document) Section {
	return s.table(table{id: "findings", title: "Scanner findings", note: "A tool reported these without an analysis. They are not statements by the publisher.",
		columns: "Vulnerability|Severity|Reported in", rows: len(d.Findings), inline: 100, row: func(i int) {
			finding := d.Findings[i]
			s.cell().text(finding.Vulnerability).cell().text(finding.Severity).cell().list(len(finding.Refs), 5, func(j int) { s.text(finding.Refs[j]) })
		}})
}

func (s *sheet) coverage(coverage []conform.Coverage) Section {
	if len(coverage) == 0 || coverage[0].Total == 0 {
		return Section{}
	}
	section := s.table(table{id: "coverage", title: "Coverage", note: "How many packages state each attribute. This is a count, not a claim of compliance.",
		columns: "Attribute|Share|The rest", rows: len(coverage), inline: pageRows, row: func(i int) {
			c := coverage[i]
			s.cell().raw(c.Attribute, ": ", number(c.Stated), " of ", number(c.Total)).raw(`<td class="share">`).bar(c.Stated, c.Total).cell()
			var rest []string
			for j, n := range []int{c.NoAssertion, c.None, c.Total - c.Stated - c.NoAssertion - c.None} {
				if n > 0 {
					rest = append(rest, number(n)+[]string{" no assertion", " none", " absent"}[j])
				}
			}
			s.raw(strings.Join(rest, ", "))
		}})
	section.Count = ""
	return section
}

func (s *sheet) grade(g conform.Grade) Section {
	reached := "Level reached: " + g.Level + "."
	return s.table(table{id: "grade-" + g.Profile.Name, title: g.Profile.Title, note: reached + " What is missing:", empty: reached + " Nothing is missing.",
		columns: "Rule|Level|Missing|Places", rows: len(g.Findings), inline: 100, row: func(i int) {
			f := g.Findings[i]
			s.cell().raw("<code>", f.ID, "</code>").cell().raw(f.Level).cell().text(f.Message).raw("<div>").quiet(f.Fix).raw("</div>").cell()
			if len(f.Refs) > 0 {
				s.raw(number(f.Count), " of ", number(f.Of))
			}
		}})
}

// documents lists some documents.
func (s *sheet) documents(t table, documents []*catalog.Document) Section {
	t.columns, t.rows = "Document|Format|Created|Holds|File", len(documents)
	t.row = func(i int) {
		d, holds := documents[i], plural(documents[i].PackageCount, "package")
		if d.VEX {
			holds = plural(len(d.Statements), "statement")
		}
		s.cell()
		if s.document(d); len(s.Of(d).Problems) > 0 {
			s.raw(" ").tag("warn", plural(len(s.Of(d).Problems), "problem"))
		}
		s.cell().text(format(d)).cell().raw(d.Date()).cell().raw(holds).cell().link(s.Of(d).URL, s.Of(d).Name())
	}
	return s.table(t)
}

package pages

import (
	"cmp"
	"strings"
	"time"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/urls"
)

// This file writes the things that many pages show.

// short returns a version for a narrow place: of a digest, only the start.
func short(version string) string {
	if len(version) >= 40 && (purl.Digest(version) != "" || !purl.Ordered(version)) {
		return clip(version, strings.IndexByte(version, ':')+14)
	}
	return clip(version, 100)
}

func label(v *catalog.Version) string { return cmp.Or(short(v.Label), "no version") }

// pkg links a package's name to one of its versions.
func (m *markup) pkg(v *catalog.Version) *markup {
	return m.raw(`<a href="`, m.root, "packages/", v.Package.Stem, ".html#", v.Anchor, `">`).text(v.Package.Name).raw("</a>")
}

// artifact writes a linked name, with version and architecture.
func (m *markup) artifact(a *catalog.Artifact) *markup {
	m.pkg(a.Version).raw(" ").text(short(a.Version.Label))
	if a.Arch != "" {
		m.raw(" ").quiet(a.Arch)
	}
	return m
}

// releaseLabel tells a release from the others of its family.
func releaseLabel(r *catalog.Release) string {
	return strings.TrimSpace(cmp.Or(short(r.Version), r.Documents[0].Date(), "no version") + " " + r.Arch)
}

func (m *markup) release(r *catalog.Release) *markup {
	m.raw(`<a href="`, m.root, "products/", r.Stem, `.html">`).text(r.Family.Name)
	if r.Version != "" {
		m.raw(" ").text(short(r.Version))
	}
	m.raw("</a>")
	if detail := strings.TrimSpace(r.Arch + " " + r.Family.Qualifier); detail != "" {
		m.raw(" ").quiet(detail)
	}
	return m
}

func (s *sheet) document(d *catalog.Document) *markup { return s.link(s.Of(d).Page(), d.Title()) }

var formatNames = map[string]string{sbom.SPDX: "SPDX", sbom.CycloneDX: "CycloneDX", sbom.SWID: "SWID", sbom.OpenVEX: "OpenVEX", sbom.CSAF: "CSAF"}

func format(d *catalog.Document) string {
	if d.Encoding == "cbor" {
		return "coSWID"
	}
	return strings.TrimSpace(formatNames[d.Format] + " " + clip(d.SpecVersion, 12))
}

// value writes a text field, keeping "no assertion" and "none" apart.
func (m *markup) value(text string) *markup {
	switch text {
	case sbom.NoAssertion:
		return m.quiet("no assertion")
	case sbom.None:
		return m.quiet("none")
	}
	return m.text(text)
}

// license writes a package's licence as it was written, with each licence in it linked.
func (s *sheet) license(n catalog.Node) *markup {
	f, licensing := s.Facts(n), s.LicensingOf(n)
	field, evidence := f.Licensing()
	if len(field) > maxText || len(licensing.Licenses) == 0 || len(licensing.Licenses) > maxLinkedLicenses {
		s.value(f.Shown(field))
	} else {
		for i, member := range licensing.Members {
			if i > 0 {
				s.raw(", ")
			}
			s.expression(member)
		}
	}
	if evidence {
		s.raw(" ").tag("", "evidence")
	}
	return &s.markup
}

// maxLinkedLicenses keeps the links of one long expression from filling a page.
const maxLinkedLicenses = 12

func (m *markup) expression(e catalog.Expression) {
	end := 0
	for _, mention := range e.Mentions {
		label := mention.Label
		// One name can stand for several licences, such as a licence with its exception.
		if mention.Start < end {
			m.raw(" ")
			label = "(" + cmp.Or(mention.Name, mention.ID) + ")"
		} else {
			m.text(e.Text[end:mention.Start])
		}
		m.link(urls.LicensePage(mention.License), clip(label, 80))
		end = mention.End
	}
	m.text(e.Text[end:])
}

const mismatchTag = ` <span class="tag warn">checksum mismatch</span>`

// path writes the way from a release to an item.
func (m *markup) path(item catalog.Item) *markup {
	var buffer [8]catalog.PathStep
	steps, cut := item.Path(buffer[:])
	if len(steps) == 0 {
		return m.quiet("the release itself")
	}
	if cut {
		m.raw("… ")
	}
	for i, step := range steps {
		m.raw("<i>").text(relation(step.Relation)).raw("</i> ")
		if i < len(steps)-1 {
			m.artifact(step.Artifact)
		} else if m.text(step.Version.Package.Name); step.Arch != "" {
			m.raw(" ").quiet(step.Arch)
		}
		if step.Mismatch || cut && i == 0 && item.Mismatch() {
			m.raw(mismatchTag)
		}
		m.raw(" ")
	}
	return m
}

// relation keeps a relationship's own name. It is shown beside an arrow that
// always runs from parent to child, whichever way the name reads.
func relation(name string) string { return clip(name, 40) }

func (m *markup) scope(s catalog.Scope) *markup {
	return m.raw(`<span class="tag `, s.String(), `">`, s.String(), "</span>")
}

// itemScope writes how a release holds an item.
func (m *markup) itemScope(item catalog.Item) *markup {
	m.scope(item.Scope())
	if item.Optional() {
		m.raw(optionalTag)
	}
	return m
}

const optionalTag = ` <span class="tag">optional</span>`

func words(status string) string { return strings.ReplaceAll(status, "_", " ") }

func (m *markup) status(status string) { m.tag(status, words(status)) }

// day returns the date of a time in Unix seconds, or "" for zero.
func day(seconds int64) string {
	if seconds == 0 {
		return ""
	}
	return time.Unix(seconds, 0).UTC().Format(time.DateOnly)
}

// claim writes a statement's reasons and its source.
func (s *sheet) claim(c vex.Claim) {
	for _, line := range [][2]string{{"Justification", words(c.Justification)}, {"Impact", c.Detail}, {"Remedy", c.Remedy}} {
		if len(line[1]) > 140 {
			s.raw("<details><summary>", line[0], "</summary>").text(line[1]).raw("</details>")
		} else if line[1] != "" {
			s.raw("<div>").quiet(line[0]).raw(" ").text(line[1]).raw("</div>")
		}
	}
	if c.RemedyURL != "" {
		s.raw("<div>").external(c.RemedyURL, c.RemedyURL).raw("</div>")
	}
	s.raw(`<div class="quiet">`)
	s.document(c.Document).raw(" <time>", day(c.Time/int64(time.Second)), "</time></div>")
}

// verdict writes a status, with what limits it.
func (m *markup) verdict(v *vex.Verdict) *markup {
	m.status(v.Status)
	if len(v.Arches) > 0 {
		m.raw(" ").quiet(strings.Join(v.Arches, ", "))
	}
	if v.Conflict {
		m.raw(" ").tag("warn", "statements conflict")
	}
	if v.Doubt != "" {
		m.raw("<div>").quiet("May not apply: " + v.Doubt + ".").raw("</div>")
	}
	return m
}

func (m *markup) holder(h *vex.Holder) {
	switch {
	case h == nil:
		m.quiet("every product")
	case h.Release != nil:
		m.release(h.Release)
	default:
		m.artifact(h.Artifact)
	}
}

func (m *markup) vulnerability(v *vex.Vulnerability) *markup {
	return m.link(urls.VulnerabilityPage(v.Stem), v.ID)
}

// tally writes how many things have each status.
func (m *markup) tally(n int, status func(i int) string) {
	var counts [4]int
	for i := range n {
		counts[sbom.Safety(status(i))]++
	}
	for i, count := range counts {
		if count > 0 {
			m.tag(sbom.Statuses[i], number(count)+" "+words(sbom.Statuses[i])).raw(" ")
		}
	}
}

const noStatement = "No statement. That does not mean that there is no vulnerability."

// uses lists the listed releases that hold a version.
func (s *sheet) uses(t table, uses []catalog.Use) Section {
	t.columns, t.rows = "Release|Scope|Path", len(uses)
	t.row = func(i int) {
		item := uses[i].Item()
		s.raw("<td>", s.releaseLinks.Get(uses[i].Release.Number), "<td>").itemScope(item).raw(`<td class="path">`).path(item)
	}
	return s.table(t)
}

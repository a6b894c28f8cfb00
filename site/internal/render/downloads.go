package render

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"slices"
	"strings"
	"unicode"

	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/pages"
	"sbomsite/site/internal/sbom"
)

// packageList writes a release's components as CSV. The byte-order mark makes
// Excel read it as UTF-8.
func packageList(out *bytes.Buffer, components []catalog.Item) error {
	out.WriteString("\ufeff")
	w := csv.NewWriter(out)
	row := []string{"name", "version", "arch", "ecosystem", "scope", "license", "supplier", "purl"}
	_ = w.Write(row)
	for _, item := range components {
		f, text := item.Facts(), ""
		if len(f.Names) > 0 {
			text = f.Names[0].Text
		}
		row = append(row[:0], item.Version.Package.Name, item.Version.Label, item.Arch, item.Version.Package.Ecosystem,
			item.Scope().String(), f.License(), f.Supplier, text)
		for i := range row {
			row[i] = asText(row[i])
		}
		_ = w.Write(row)
	}
	w.Flush()
	return w.Error()
}

// asText puts an apostrophe before a cell that a spreadsheet would take for a
// formula. The same goes after a semicolon, where some locales split the line.
func asText(cell string) string {
	const starters = "=+-@"
	cell = printable(cell, false)
	if trimmed := strings.TrimLeft(cell, ` "`); trimmed != "" && strings.IndexByte(starters, trimmed[0]) >= 0 {
		cell = "'" + cell
	}
	if before, after, found := strings.Cut(cell, ";"); found {
		parts := strings.Split(after, ";")
		for i := range parts {
			parts[i] = asText(parts[i])
		}
		return before + ";" + strings.Join(parts, ";")
	}
	return cell
}

// printable replaces control characters with spaces, as these files are read in
// terminals too.
func printable(text string, multiline bool) string {
	return strings.Map(func(r rune) rune {
		if r >= ' ' && r < 0x7f || multiline && (r == '\n' || r == '\t') || !unicode.IsControl(r) && !unicode.Is(unicode.Bidi_Control, r) {
			return r
		}
		return ' '
	}, text)
}

// notice writes the licences and copyright lines of what a release ships.
func (r *renderer) notice(out *bytes.Buffer, release *pages.Release, contents *catalog.Contents) {
	line := func(indent, text string) {
		for part := range strings.Lines(printable(text, indent != "")) {
			out.WriteString(indent)
			out.WriteString(strings.TrimRight(part, "\n"))
			out.WriteByte('\n')
		}
	}
	line("", "NOTICE for "+release.Title())
	line("", "Made from the release's SBOMs. It lists what they say is shipped, with the licences and copyright lines that they give.")
	var texts []*catalog.License
	var last *catalog.Version
	var said []string
	say := func(label, text string) {
		if sbom.Stated(text) && !slices.Contains(said, text) {
			said = append(said, text)
			line("  ", label+text)
		}
	}
	for i := range contents.Len() {
		item := contents.Item(i)
		f := item.Facts()
		if item.Scope() != catalog.Shipped || f.Main() != item.Artifact {
			continue
		}
		if item.Version != last {
			last, said = item.Version, said[:0]
			out.WriteByte('\n')
			line("", strings.TrimSpace(last.Package.Name+" "+last.Label))
		}
		for _, n := range contents.Entries(item) {
			say("Licence: ", cmp.Or(sbom.Value(r.Facts(n).License()), r.Facts(n).Observed))
			say("", r.Facts(n).Copyright)
			for _, l := range r.LicensesOf(n) {
				if l.Text != "" {
					texts = append(texts, l)
				}
			}
		}
	}
	for _, l := range catalog.Distinct(texts) {
		out.WriteByte('\n')
		line("", strings.TrimSpace("Text of "+l.ID+" "+strings.TrimPrefix(l.Name, l.ID)))
		line("  ", l.Text)
	}
}

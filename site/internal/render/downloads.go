package render

import (
	"bytes"
	"strings"
	"unicode"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// packageList writes a release's components as CSV. The byte-order mark makes
// Excel read it as UTF-8.
func (r *renderer) packageList(out *bytes.Buffer, components []catalog.Item) {
	out.WriteString("\ufeffname,version,arch,ecosystem,license,supplier,purl,scope\r\n")
	for _, item := range components {
		out.WriteString(r.csvRows.Get(item.Facts().Number))
		out.WriteString(item.Scope().String())
		out.WriteString("\r\n")
	}
}

// licenseOf returns an entry's licence as text, and says so if it is only evidence.
func licenseOf(f *catalog.Facts) string {
	field, evidence := f.Licensing()
	if evidence {
		return f.Shown(field) + " (evidence)"
	}
	return f.Shown(field)
}

// csvRow appends all the cells of a row but its scope.
func csvRow(out []byte, f *catalog.Facts) []byte {
	a, text := f.Main(), ""
	if len(f.Names) > 0 {
		text = f.Names[0].Text
	}
	for _, cell := range [...]string{a.Version.Package.Name, a.Version.Label, a.Arch, a.Version.Package.Ecosystem, licenseOf(f), f.Supplier, text} {
		if cell = asText(cell); strings.ContainsAny(cell, `",`) {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		out = append(append(out, cell...), ',')
	}
	return out
}

// asText puts an apostrophe before a cell that a spreadsheet would take for a
// formula. The same goes after a semicolon, where some locales split the line.
func asText(cell string) string {
	const starters = "=+-@"
	if plain(cell) && (cell == "" || cell[0] >= 'A' || cell[0] >= '0' && cell[0] <= '9') && strings.IndexByte(cell, ';') < 0 {
		return cell
	}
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

// plain reports whether a text is all printable ASCII, as nearly all are.
func plain(text string) bool {
	for i := range len(text) {
		if text[i]-' ' >= 0x7f-' ' {
			return false
		}
	}
	return true
}

// printable replaces control characters with spaces, as these files are read in
// terminals too.
func printable(text string, multiline bool) string {
	if plain(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		if multiline && (r == '\n' || r == '\t') || !unicode.IsControl(r) && !unicode.Is(unicode.Bidi_Control, r) {
			return r
		}
		return ' '
	}, text)
}

// appendLines appends a text, indented. Without an indent it is kept to one line.
func appendLines(out []byte, indent, text string) []byte {
	for part := range strings.Lines(printable(text, indent != "")) {
		out = append(append(append(out, indent...), strings.TrimRight(part, "\n")...), '\n')
	}
	return out
}

// noticeEntry appends a heading, then the licence and copyright lines of one entry.
func noticeEntry(out []byte, f *catalog.Facts) []byte {
	v := f.Main().Version
	out = appendLines(append(out, '\n'), "", strings.TrimSpace(v.Package.Name+" "+v.Label))
	if license := licenseOf(f); sbom.Stated(license) {
		out = appendLines(out, "  ", "Licence: "+license)
	}
	return appendLines(out, "  ", sbom.Value(f.Copyright))
}

// notice writes the licences and copyright lines of what a release ships. Each line
// is given once for a version, however many entries have it.
func (r *renderer) notice(out *bytes.Buffer, release *catalog.Release, contents *catalog.Contents) {
	out.Write(appendLines(nil, "", "NOTICE for "+release.Title()))
	out.WriteString("Made from the release's SBOMs. It lists what they say is shipped, with the licences and copyright lines that they give.\n")
	var (
		texts []sbom.LicenseText
		last  *catalog.Version
		start int
	)
	for i := range contents.Len() {
		item := contents.Item(i)
		if item.Scope() != catalog.Shipped || item.Facts().Main() != item.Artifact {
			continue
		}
		for n := range contents.Entries(item) {
			f := r.Facts(n)
			if entry := r.noticeEntries.Get(f.Number); item.Version != last {
				last, start = item.Version, out.Len()
				out.WriteString(entry)
			} else {
				for line := range strings.Lines(entry) {
					if strings.HasPrefix(line, "  ") && !bytes.Contains(out.Bytes()[start:], []byte(line)) {
						out.WriteString(line)
					}
				}
			}
			if f.LocalLicense() {
				texts = append(texts, r.LicensingOf(n).Texts...)
			}
		}
	}
	for _, l := range lists.Distinct(texts) {
		heading := strings.TrimSpace("Text of " + l.ID + " " + strings.TrimPrefix(sbom.Value(l.Name), l.ID))
		out.Write(appendLines(appendLines([]byte("\n"), "", heading), "  ", l.Text))
	}
}

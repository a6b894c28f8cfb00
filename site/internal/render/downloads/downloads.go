// Package downloads makes the package list and the NOTICE of a release.
package downloads

import (
	"strings"
	"unicode"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/parallel"
)

// Maker makes the downloads of one catalog.
type Maker struct {
	catalog *catalog.Catalog
	// rows holds the CSV of each package by the number of its facts, as it is in many releases.
	rows []string
	// texts holds the standard text of each licence, indented.
	texts []string
}

// NewMaker prepares what the downloads of many releases repeat.
func NewMaker(c *catalog.Catalog) *Maker {
	m := &Maker{catalog: c, rows: make([]string, len(c.AllFacts)), texts: make([]string, len(c.Licenses))}
	parallel.All(c.AllFacts, func(f *catalog.Facts) { m.rows[f.Number] = string(csvRow(make([]byte, 0, 256), f)) })
	for i, l := range c.Licenses {
		if l.Listed {
			m.texts[i] = string(appendLines(nil, "  ", license.StandardText(l.ID)))
		}
	}
	return m
}

// PackageList appends a release's components as CSV. The byte-order mark makes Excel read it
// as UTF-8.
func (m *Maker) PackageList(out []byte, components []catalog.Item) []byte {
	out = append(out, "\ufeffname,version,arch,ecosystem,license,supplier,purl,scope\r\n"...)
	for _, item := range components {
		out = append(out, m.rows[item.Facts().Number]...)
		out = append(out, item.Scope().String()...)
		out = append(out, "\r\n"...)
	}
	return out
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
	for _, cell := range [...]string{
		a.Version.Package.Name, a.Version.Label, a.Arch, a.Version.Package.Ecosystem, licenseOf(f), f.Supplier, text,
	} {
		cell = asText(cell)
		if strings.ContainsAny(cell, `",`) {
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
	harmlessStart := cell == "" || cell[0] >= 'A' || cell[0] >= '0' && cell[0] <= '9'
	if harmlessStart && plain(cell) && strings.IndexByte(cell, ';') < 0 {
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
		layout := multiline && (r == '\n' || r == '\t')
		if layout || !unicode.IsControl(r) && !unicode.Is(unicode.Bidi_Control, r) {
			return r
		}
		return ' '
	}, text)
}

package downloads

import (
	"bytes"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
)

// appendLines appends a text, indented. Without an indent it is kept to one line.
func appendLines(out []byte, indent, text string) []byte {
	for part := range strings.Lines(printable(text, indent != "")) {
		out = append(append(append(out, indent...), strings.TrimRight(part, "\n")...), '\n')
	}
	return out
}

// appendTerms appends the licence and copyright lines of one entry.
func appendTerms(out []byte, f *catalog.Facts) []byte {
	if license := licenseOf(f); sbom.Stated(license) {
		out = appendLines(out, "  ", "Licence: "+license)
	}
	return appendLines(out, "  ", sbom.Value(f.Copyright))
}

// Notice appends the licences and copyright lines of what a release ships. Each line
// is given once for a version, however many entries have it.
func Notice(out []byte, c *catalog.Catalog, release *input.Release) []byte {
	out = appendLines(out, "", "NOTICE for "+release.Title())
	out = append(out, "Made from the release's SBOMs. It lists what they say is shipped, "+
		"with the licences and copyright lines that they give.\n"...)
	var (
		texts []sbom.LicenseText
		last  *catalog.Version
		start int
	)
	for i := range release.Contents.Len() {
		item := release.Contents.Item(i)
		if item.Scope() != catalog.Shipped || item.Facts().Main() != item.Artifact {
			continue
		}
		for n := range release.Contents.Entries(item) {
			f := c.Facts(n)
			if item.Version != last {
				last, start = item.Version, len(out)
				v := f.Main().Version
				out = appendLines(append(out, '\n'), "", strings.TrimSpace(v.Package.Name+" "+v.Label))
				out = appendTerms(out, f)
			} else {
				for line := range bytes.Lines(appendTerms(nil, f)) {
					if !bytes.Contains(out[start:], line) {
						out = append(out, line...)
					}
				}
			}
			if f.LocalLicense() {
				texts = append(texts, c.LicensingOf(n).Texts...)
			}
		}
	}
	for _, l := range lists.Distinct(texts) {
		heading := strings.TrimSpace("Text of " + l.ID + " " + strings.TrimPrefix(sbom.Value(l.Name), l.ID))
		out = appendLines(append(out, '\n'), "", heading)
		out = appendLines(out, "  ", l.Text)
	}
	return out
}

package sbom

import "slices"

// The names of the formats, as a Document has them. Each is a folder of the data tree.
const (
	SPDX      = "spdx"
	CycloneDX = "cyclonedx"
	SWID      = "swid"
	OpenVEX   = "openvex"
	CSAF      = "csaf"
)

// Format is what the phases after reading know of a format.
type Format struct {
	Name, Title string
	// Extension goes before that of the encoding in the names that we give, as in app.cdx.json.
	Extension string
	// IDName is what the format calls Document.Namespace.
	IDName string
	// MediaTypes maps the patterns of its files below data/ to their types.
	MediaTypes [][2]string
}

// Formats lists them all.
var Formats = []Format{
	{Name: SPDX, Title: "SPDX", Extension: ".spdx", IDName: "Namespace", MediaTypes: [][2]string{
		{"sbom/spdx/*.json", "application/spdx+json"},
		{"sbom/spdx/*.jsonld", "application/ld+json"},
		{"sbom/spdx/*.spdx", "text/spdx"},
		{"sbom/spdx/*.tag", "text/spdx"},
		{"sbom/spdx/*.rdf", "application/rdf+xml"},
	}},
	{Name: CycloneDX, Title: "CycloneDX", Extension: ".cdx", IDName: "Serial number", MediaTypes: [][2]string{
		{"sbom/cyclonedx/*.json", "application/vnd.cyclonedx+json"},
		{"sbom/cyclonedx/*.xml", "application/vnd.cyclonedx+xml"},
		{"vex/cyclonedx/*.json", "application/vnd.cyclonedx+json"},
		{"vex/cyclonedx/*.xml", "application/vnd.cyclonedx+xml"},
	}},
	{Name: SWID, Title: "SWID", MediaTypes: [][2]string{
		{"sbom/swid/*.xml", "application/swid+xml"},
		{"*.swidtag", "application/swid+xml"},
		{"*.coswid", "application/swid+cbor"},
		{"*.cbor", "application/swid+cbor"},
	}},
	{Name: OpenVEX, Title: "OpenVEX"},
	{Name: CSAF, Title: "CSAF"},
}

// FormatOf returns the format with a name.
func FormatOf(name string) *Format {
	return &Formats[slices.IndexFunc(Formats, func(f Format) bool { return f.Name == name })]
}

// Package formats is the one list of the formats that sbomsite reads.
package formats

import (
	"slices"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/csaf"
	"sbomsite/site/internal/read/cyclonedx"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/openvex"
	"sbomsite/site/internal/read/spdx2"
	"sbomsite/site/internal/read/spdx3"
	"sbomsite/site/internal/read/swid"
	"sbomsite/site/internal/read/tree"
)

// Format is how to read a format, and what the later phases need to know of it.
type Format struct {
	// Name is what its readers put in Document.Format, and its folder in the data tree.
	Name, Title string
	Readers     []Reader
	// Suffixes end the name of a file that is meant to be in the format.
	Suffixes []string
	// Extension goes before that of the encoding in the names that we give, as in app.cdx.json.
	Extension string
	// IDName is what the format calls Document.Namespace.
	IDName string
	// MediaTypes maps the patterns of its files below data/ to their types.
	MediaTypes [][2]string
}

// Reader reads one generation of a format, from any encoding.
type Reader struct {
	Is   func(root tree.Value) bool
	Read func(d *draft.Draft, root tree.Value)
}

// All lists the formats. The first reader that takes a document reads it.
var All = []Format{
	{
		Name: sbom.SPDX, Title: "SPDX", Extension: ".spdx", IDName: "Namespace",
		Readers:  []Reader{{spdx2.Is, spdx2.Read}, {spdx3.Is, spdx3.Read}},
		Suffixes: []string{"spdx", "spdx3"},
		MediaTypes: [][2]string{
			{"sbom/spdx/*.json", "application/spdx+json"},
			{"sbom/spdx/*.jsonld", "application/ld+json"},
			{"sbom/spdx/*.spdx", "text/spdx"},
			{"sbom/spdx/*.tag", "text/spdx"},
			{"sbom/spdx/*.rdf", "application/rdf+xml"},
		},
	},
	{
		Name: sbom.CycloneDX, Title: "CycloneDX", Extension: ".cdx", IDName: "Serial number",
		Readers:  []Reader{{cyclonedx.Is, cyclonedx.Read}},
		Suffixes: []string{"cdx", "cyclonedx"},
		MediaTypes: [][2]string{
			{"sbom/cyclonedx/*.json", "application/vnd.cyclonedx+json"},
			{"sbom/cyclonedx/*.xml", "application/vnd.cyclonedx+xml"},
			{"vex/cyclonedx/*.json", "application/vnd.cyclonedx+json"},
			{"vex/cyclonedx/*.xml", "application/vnd.cyclonedx+xml"},
		},
	},
	{
		Name: sbom.OpenVEX, Title: "OpenVEX",
		Readers:  []Reader{{openvex.Is, openvex.Read}},
		Suffixes: []string{"openvex", "vex"},
	},
	{
		Name: sbom.CSAF, Title: "CSAF",
		Readers:  []Reader{{csaf.Is, csaf.Read}},
		Suffixes: []string{"csaf"},
	},
	{
		Name: sbom.SWID, Title: "SWID",
		Readers:  []Reader{{swid.Is, swid.ReadXML}},
		Suffixes: []string{"swidtag", "coswid", "uswid"},
		MediaTypes: [][2]string{
			{"sbom/swid/*.xml", "application/swid+xml"},
			{"*.swidtag", "application/swid+xml"},
			{"*.coswid", "application/swid+cbor"},
			{"*.cbor", "application/swid+cbor"},
		},
	},
}

// Extensions lists those that fit each encoding, the default first.
var Extensions = map[string][]string{
	"json": {".json", ".jsonld"}, "xml": {".xml", ".swidtag"}, "rdf": {".rdf", ".xml"}, "yaml": {".yaml", ".yml"},
	"tag-value": {".spdx", ".tag", ".txt"}, "cbor": {".coswid", ".cbor"},
}

// Named returns the format that a document has.
func Named(name string) *Format {
	return &All[slices.IndexFunc(All, func(f Format) bool { return f.Name == name })]
}

// Read fills d from root, and reports whether root is a document of any format.
func Read(d *draft.Draft, root tree.Value) bool {
	read := ReaderOf(root)
	if read != nil {
		read(d, root)
	}
	return read != nil
}

// ReaderOf returns the function that reads root, or nil if root is no document.
func ReaderOf(root tree.Value) func(*draft.Draft, tree.Value) {
	for _, format := range All {
		for _, reader := range format.Readers {
			if root.IsObject() && reader.Is(root) {
				return reader.Read
			}
		}
	}
	return nil
}

// Suffixes returns those of all formats.
func Suffixes() (all []string) {
	for _, format := range All {
		all = append(all, format.Suffixes...)
	}
	return all
}

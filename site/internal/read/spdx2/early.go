package spdx2

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/read/tree"
)

// SPDX 2.1 defined no JSON, YAML or XML, and the tools of its time wrote a layout of
// their own: all is below "Document", packages are inside documentDescribes, files are
// inside their package, and some keys have other names.

// early returns the document of a file in that layout.
func early(root tree.Value) (document tree.Value, ok bool) {
	for member := range root.Children() {
		if member.Key() == "Document" &&
			(member.Has("spdxVersion") || member.Has("specVersion") && member.Has("documentDescribes")) {
			return member, true
		}
	}
	return document, false
}

// earlyKeys has today's names, by key or by parent and key.
var earlyKeys = map[string]string{
	"id":                            "SPDXID",
	"namespace":                     "documentNamespace",
	"spdxDocumentNamespace":         "spdxDocument",
	"extractedLicenseInfos":         "hasExtractedLicensingInfos",
	"files.name":                    "fileName",
	"checksum.value":                "checksumValue",
	"checksums.value":               "checksumValue",
	"packageVerificationCode.value": "packageVerificationCodeValue",
}

// modernise rewrites an early document into the shape of SPDX JSON.
func modernise(document tree.Value, report tree.Reporter) tree.Value {
	var m moderniser
	m.Open("")
	for member := range document.Children() {
		m.copy("", member.Key(), member)
	}
	for i := 0; i < len(m.lifted); i++ {
		m.copy("", m.lifted[i].list, m.lifted[i].Value)
	}
	return m.Tree(report).Roots()[0]
}

type moderniser struct {
	tree.Builder
	// lifted holds the packages and files that move to the top.
	lifted []liftedElement
}

type liftedElement struct {
	tree.Value
	list string
}

func (m *moderniser) copy(parent, key string, v tree.Value) {
	key = cmp.Or(earlyKeys[parent+"."+key], earlyKeys[key], key)
	switch {
	case v.IsArray():
		for entry := range v.Children() {
			m.copy(parent, key, entry)
		}
	case key == "documentDescribes" && v.Has("Package"):
		m.lift(key, "packages", v.Get("Package"))
	case key == "files" && v.Has("File"):
		m.lift("hasFiles", "files", v.Get("File"))
	case v.IsObject():
		m.Open(key)
		for member := range v.Children() {
			m.copy(key, member.Key(), member)
		}
		m.Close()
	case key == "SPDXID":
		m.Text(key, localID(v.Text()))
	case key == "algorithm":
		m.Text(key, strings.TrimPrefix(v.Text(), "checksumAlgorithm_"))
	case v.IsText() || key == "versionInfo":
		m.Text(key, v.Text())
	}
}

// lift leaves a reference in place of an element that has an id.
func (m *moderniser) lift(reference, list string, element tree.Value) {
	if id := localID(cmp.Or(element.Str("SPDXID"), element.Str("id"))); id != "" {
		m.Text(reference, id)
	}
	m.lifted = append(m.lifted, liftedElement{element, list})
}

// localID drops the namespace from "https://…#SPDXRef-a".
func localID(id string) string { return id[strings.LastIndexByte(id, '#')+1:] }

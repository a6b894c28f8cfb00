package testkit

import (
	"cmp"
	"encoding/json"
	"net/url"
	"path"
	"strings"
)

type object = map[string]any

// SPDX writes an SPDX 2.3 document from short lines. Spaces in a value are "~".
//
//	app pkg:npm/app@1.0 sha256=ab       a package: its id, then purls, CPEs and fields
//	app DEPENDS_ON lib                  a relationship; ext:lib is in another document
//	ref ext https://x/y SHA1=ab         an external document, and its checksum
//	set created=2026-02-01T00:00:00Z    a field of the document: also namespace, primary
//
// The first package is the primary. A package takes its name and version from its
// first purl unless it has name= and version=.
func SPDX(name string, lines ...string) string {
	header := map[string]string{
		"namespace": "https://sboms.example/" + url.PathEscape(name),
		"created":   "2026-01-01T00:00:00Z",
	}
	var packages, relationships, externals []object
	for _, line := range lines {
		words := strings.Fields(line)
		switch {
		case words[0] == "set":
			for _, word := range words[1:] {
				key, value, _ := strings.Cut(word, "=")
				header[key] = value
			}
		case words[0] == "ref":
			external := object{"externalDocumentId": "DocumentRef-" + words[1], "spdxDocument": words[2]}
			for _, word := range words[3:] {
				algorithm, value, _ := strings.Cut(word, "=")
				external["checksum"] = object{"algorithm": algorithm, "checksumValue": value}
			}
			externals = append(externals, external)
		case len(words) == 3 && strings.Trim(words[1], "ABCDEFGHIJKLMNOPQRSTUVWXYZ_") == "":
			relationships = append(relationships, object{
				"spdxElementId": spdxID(words[0]), "relationshipType": words[1], "relatedSpdxElement": spdxID(words[2]),
			})
		default:
			packages, header["primary"] = append(packages, spdxPackage(words)), cmp.Or(header["primary"], words[0])
		}
	}
	described := []string{}
	for id := range strings.SplitSeq(header["primary"], ",") {
		if id != "none" && id != "" {
			described = append(described, spdxID(id))
		}
	}
	data, _ := json.MarshalIndent(object{
		"spdxVersion":          "SPDX-2.3",
		"SPDXID":               "SPDXRef-DOCUMENT",
		"dataLicense":          "CC0-1.0",
		"name":                 name,
		"documentNamespace":    header["namespace"],
		"creationInfo":         object{"created": header["created"], "creators": []string{"Tool: testkit-1"}},
		"documentDescribes":    described,
		"packages":             append([]object{}, packages...),
		"relationships":        append([]object{}, relationships...),
		"externalDocumentRefs": append([]object{}, externals...),
	}, "", " ")
	return string(data) + "\n"
}

func spdxID(id string) string {
	if id == "NONE" || id == "NOASSERTION" {
		return id
	}
	if document, element, ok := strings.Cut(id, ":"); ok {
		return "DocumentRef-" + document + ":SPDXRef-" + element
	}
	return "SPDXRef-" + id
}

var spdxFields = map[string]string{
	"version": "versionInfo", "license": "licenseConcluded", "copyright": "copyrightText",
	"file": "packageFileName", "purpose": "primaryPackagePurpose", "download": "downloadLocation",
}

func spdxPackage(words []string) object {
	p, refs := object{"SPDXID": spdxID(words[0]), "name": words[0]}, []object{}
	for _, word := range words[1:] {
		key, value, _ := strings.Cut(strings.ReplaceAll(word, "~", " "), "=")
		switch {
		case strings.HasPrefix(word, "pkg:"):
			if base, _, _ := strings.Cut(word, "?"); len(refs) == 0 {
				p["name"], p["versionInfo"], _ = strings.Cut(path.Base(base), "@")
			}
			refs = append(refs, object{
				"referenceCategory": "PACKAGE-MANAGER", "referenceType": "purl", "referenceLocator": word,
			})
		case strings.HasPrefix(word, "cpe:"):
			refs = append(refs,
				object{"referenceCategory": "SECURITY", "referenceType": "cpe22Type", "referenceLocator": word})
		case key == "sha256" || key == "sha1":
			p["checksums"] = []object{{"algorithm": strings.ToUpper(key), "checksumValue": value}}
		case key == "supplier":
			p[key] = "Organization: " + value
		default:
			p[cmp.Or(spdxFields[key], key)] = value
		}
	}
	p["externalRefs"] = refs
	return p
}

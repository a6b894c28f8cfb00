package conform

import "strings"

// One product in three formats, which keeps every rule of the regulators' profiles that its format can. It has
// a component of each of the BSI's kinds: app is logical, lib fully described, libc identified and sub referenced.

var sum512 = strings.Repeat("c3", 64)

var cdxSample = `{"bomFormat": "CycloneDX", "specVersion": "1.7",
"serialNumber": "urn:uuid:11111111-2222-4333-8444-555555555555",
"metadata": {"timestamp": "2026-01-01T00:00:00Z", "lifecycles": [{"phase": "build"}],
	"manufacturer": {"name": "Acme", "url": ["https://sbom.acme.example"]},
	"tools": {"components": [{"name": "maker", "version": "9"}]},
	"component": {` + cdxBasics("app") + `, "properties": [` + cdxSupport + `]}},
"components": [
	{` + cdxBasics("lib") + `, "externalReferences": [
		{"type": "distribution", "url": "https://get.example/lib.so",
			"hashes": [{"alg": "SHA-512", "content": "` + sum512 + `"}]},
		{"type": "source-distribution", "url": "https://get.example/lib.tgz"}],
	"properties": [` + cdxSupport + `, {"name": "bsi:component:filename", "value": "lib.so"},
		{"name": "bsi:component:executable", "value": "executable"},
		{"name": "bsi:component:archive", "value": "no archive"},
		{"name": "bsi:component:structured", "value": "unstructured"}]},
	{` + cdxBasics("libc") + `, "isExternal": true, "properties": [` + cdxSupport + `]},
	{` + cdxBasics("sub") + `, "properties": [` + cdxSupport + `],
	"externalReferences": [{"type": "bom", "url": "https://acme.example/good"}]}],
"dependencies": [{"ref": "app", "dependsOn": ["lib", "sub"]}, {"ref": "lib", "dependsOn": ["libc"]}],
"compositions": [{"aggregate": "complete", "dependencies": ["app", "lib"]}]}`

const cdxSupport = `{"name": "cdx:fda:level-of-support", "value": "actively maintained"},
	{"name": "cdx:lifecycle:milestone:endOfSupport", "value": "2030-06-30T00:00:00Z"}`

func cdxBasics(name string) string {
	return strings.ReplaceAll(`"bom-ref": "@", "name": "@", "version": "1-@", "purl": "pkg:generic/@",
	"supplier": {"name": "Seller of @"}, "manufacturer": {"name": "Maker of @", "url": ["https://@.example"]},
	"hashes": [{"alg": "SHA-256", "content": "`+sumA+`"}], "licenses": [
		{"license": {"id": "MIT", "acknowledgement": "concluded"}},
		{"license": {"id": "ISC", "acknowledgement": "declared"}}]`, "@", name)
}

var spdx2Sample = `{"spdxVersion": "SPDX-2.3", "SPDXID": "SPDXRef-DOCUMENT", "name": "one", "dataLicense": "CC0-1.0",
"documentNamespace": "https://acme.example/one", "documentDescribes": ["SPDXRef-app"],
"creationInfo": {"created": "2026-01-01T00:00:00Z", "comment": "Made during the build.",
	"creators": ["Organization: Acme (sbom@acme.example)", "Tool: maker-9"]},
"externalDocumentRefs": [{"externalDocumentId": "DocumentRef-sub", "spdxDocument": "https://acme.example/good"}],
"packages": [{` + spdx2Basics("app", "") + `}, {` + spdx2Basics("libc", "") + `}, {` + spdx2Basics("sub", "") + `},
	{` + spdx2Basics("lib", `, {"comment": "bsi:component:executable: executable"},
		{"comment": "bsi:component:archive: no archive"}, {"comment": "bsi:component:structured: unstructured"}`) + `,
	"packageFileName": "lib.so", "downloadLocation": "https://get.example/lib.so"},
	{"SPDXID": "SPDXRef-source", "name": "lib-source"}],
"relationships": [` + strings.Join([]string{
	spdx2Edge("app", "DEPENDS_ON", "SPDXRef-lib"), spdx2Edge("app", "DEPENDS_ON", "SPDXRef-sub"),
	spdx2Edge("app", "DEPENDS_ON", "NONE"), spdx2Edge("lib", "DEPENDS_ON", "NONE"),
	spdx2Edge("libc", "PROVIDED_DEPENDENCY_OF", "SPDXRef-lib"), spdx2Edge("lib", "GENERATED_FROM", "SPDXRef-source"),
	spdx2Edge("sub", "DESCRIBED_BY", "DocumentRef-sub:SPDXRef-DOCUMENT"),
}, ",") + `]}`

func spdx2Basics(name, annotations string) string {
	checksum := `{"algorithm": "SHA256", "checksumValue": "` + sumA + `"}`
	if name == "lib" {
		checksum = `{"algorithm": "SHA512", "checksumValue": "` + sum512 + `"}`
	}
	return strings.ReplaceAll(`"SPDXID": "SPDXRef-#", "name": "#", "versionInfo": "1-#",
	"supplier": "Organization: Seller of #", "originator": "Organization: Maker of # (maker@#.example)",
	"licenseConcluded": "MIT", "licenseDeclared": "ISC", "validUntilDate": "2030-06-30T00:00:00Z",
	"checksums": [`+checksum+`], "annotations": [{"comment": "supportLevel: support"}`+annotations+`],
	"externalRefs": [{"referenceType": "purl", "referenceLocator": "pkg:generic/#"}]`, "#", name)
}

func spdx2Edge(from, kind, to string) string {
	return `{"spdxElementId": "SPDXRef-` + from + `", "relationshipType": "` + kind + `", "relatedSpdxElement": "` +
		to + `"}`
}

var spdx3Sample = spdx3Document("one", "app", spdx3Basics("lib"), spdx3Basics("libc"), spdx3Basics("sub"),
	`{"type": "software_File", "spdxId": "urn:file", "name": "lib.so",
	"software_additionalPurpose": ["executable", "firmware"],
	"verifiedUsing": [{"type": "Hash", "algorithm": "sha512", "hashValue": "`+sum512+`"}],
	"externalRef": [{"externalRefType": "binaryArtifact", "locator": ["https://get.example/lib.so"]}]}`,
	`{"type": "software_Sbom", "spdxId": "urn:other", "rootElement": ["urn:sub"],
	"externalRef": [{"externalRefType": "buildMeta", "locator": ["https://acme.example/good"]}]}`,
	spdx3Edge("lib", "hasDistributionArtifact", `"urn:file"`), spdx3Edge("app", "dependsOn", `"urn:lib", "urn:sub"`),
	spdx3Edge("lib", "dependsOn", `"NoneElement"`), spdx3Edge("lib", "hasProvidedDependency", `"urn:libc"`))

func spdx3Document(name, primary string, elements ...string) string {
	return `{"@context": "https://spdx.org/rdf/3.0.1/spdx-context.jsonld", "@graph": [
	{"type": "CreationInfo", "@id": "_:made", "specVersion": "3.0.1", "created": "2026-01-01T00:00:00Z",
		"createdBy": ["urn:acme"], "createdUsing": ["urn:tool"]},
	{"type": "Organization", "spdxId": "urn:acme", "name": "Acme",
		"externalIdentifier": [{"externalIdentifierType": "urlScheme", "identifier": "https://sbom.acme.example"}]},
	{"type": "Tool", "spdxId": "urn:tool", "name": "maker-9"},
	{"type": "SpdxDocument", "spdxId": "https://acme.example/` + name + `", "creationInfo": "_:made"},
	{"type": "software_Sbom", "spdxId": "urn:sbom", "software_sbomType": ["build"],
		"rootElement": ["urn:` + primary + `"]},
	{"type": "simplelicensing_LicenseExpression", "spdxId": "urn:mit", "simplelicensing_licenseExpression": "MIT"},
	{"type": "simplelicensing_LicenseExpression", "spdxId": "urn:isc", "simplelicensing_licenseExpression": "ISC"},
	` + strings.Join(append(elements, spdx3Basics(primary)), ",\n") + `]}`
}

func spdx3Basics(name string) string {
	return strings.ReplaceAll(`{"type": "software_Package", "spdxId": "urn:#", "name": "#",
	"software_packageVersion": "1-#", "software_packageUrl": "pkg:generic/#", "supportLevel": ["support"],
	"validUntilTime": "2030-06-30T00:00:00Z", "suppliedBy": "urn:seller-#", "originatedBy": ["urn:maker-#"],
	"verifiedUsing": [{"type": "Hash", "algorithm": "sha256", "hashValue": "`+sumA+`"}],
	"externalRef": [{"externalRefType": "sourceArtifact", "locator": ["https://get.example/#.tgz"]}]},
	{"type": "Organization", "spdxId": "urn:seller-#", "name": "Seller of #"},
	{"type": "Organization", "spdxId": "urn:maker-#", "name": "Maker of #",
		"externalIdentifier": [{"externalIdentifierType": "email", "identifier": "maker@#.example"}]},
	`, "#", name) + spdx3Edge(name, "hasConcludedLicense", `"urn:mit"`) + "," +
		spdx3Edge(name, "hasDeclaredLicense", `"urn:isc"`)
}

func spdx3Edge(from, kind, to string) string {
	return `{"type": "Relationship", "spdxId": "urn:` + from + kind + `", "from": "urn:` + from +
		`", "relationshipType": "` + kind + `", "to": [` + to + `], "completeness": "complete"}`
}

// referred holds the SBOMs that a sample may refer to: good, poor, and two that refer on to others.
var referred = []string{
	leafSample("good"), strings.Replace(leafSample("poor"), "hasConcludedLicense\"", "other\"", 2),
	relaySample("to-poor", "poor"), relaySample("to-nothing", "nothing"),
}

func leafSample(name string, elements ...string) string {
	text := spdx3Document(name, name, append(elements, spdx3Edge(name, "dependsOn", `"NoneElement"`))...)
	return strings.Replace(text, `"supportLevel"`, `"software_primaryPurpose": "container", "supportLevel"`, 2)
}

func relaySample(name, target string) string {
	return leafSample(name, spdx3Basics("next"), spdx3Edge(name, "contains", `"urn:next"`),
		`{"type": "software_Sbom", "spdxId": "urn:other", "rootElement": ["urn:next"],
		"externalRef": [{"externalRefType": "buildMeta", "locator": ["https://acme.example/`+target+`"]}]}`)
}

package vex

import (
	"fmt"
	"net/url"
	"strings"

	"sbomsite/site/internal/model/sbom"
)

// writers put a statement of the model in each format, in that format's own way.
var writers = []func(s saying, serial int) string{asOpenVEX, asCSAF, asCycloneDX, asSPDX3}

func (s saying) date() string { return fmt.Sprintf("2026-03-%02dT00:00:00Z", s.day) }

func (s saying) vers() string { return "vers:rpm/<" + modelVersions[s.below] }

func at(version int) string {
	if version == anyOne {
		return ""
	}
	return "@" + modelVersions[version]
}

func (s saying) productPurl() string { return "pkg:generic/" + s.product + at(s.release) }

func (s saying) libraryPurl() string {
	qualifiers := url.Values{}
	if s.arch != "" {
		qualifiers.Set("arch", s.arch)
	}
	if s.below != anyOne {
		qualifiers.Set("vers", s.vers())
	}
	return strings.TrimSuffix("pkg:rpm/acme/"+s.library+at(s.version)+"?"+qualifiers.Encode(), "?")
}

func asOpenVEX(s saying, serial int) string {
	text := openVEX(s.day, s.status, s.libraryPurl(), "")
	if s.product != "" {
		text = openVEX(s.day, s.status, s.productPurl(), s.libraryPurl())
	}
	return fmt.Sprintf(`{"@id": "urn:vex:%d", %s`, serial, text[1:])
}

// asCSAF says all that it can in branches, with helpers that leave it open.
func asCSAF(s saying, serial int) string {
	branch := func(category, name, inner string) string {
		return fmt.Sprintf(`"branches": [{"category": %q, "name": %q, %s}]`, category, name, inner)
	}
	library := `"product": {"product_id": "L", "name": "L", "product_identification_helper": {"purl": "pkg:rpm/acme/` +
		s.library + `"}}`
	if s.version != anyOne {
		library = branch("product_version", modelVersions[s.version], library)
	} else if s.below != anyOne {
		library = branch("product_version_range", s.vers(), library)
	}
	if s.arch != "" {
		library = branch("architecture", s.arch, library)
	}
	product := `"product": {"product_id": "P", "name": "P", "product_identification_helper": {"cpe": "cpe:/a:acme:` +
		s.product + `"}}`
	if s.release != anyOne {
		product = branch("product_version", modelVersions[s.release], product)
	}
	list := map[string]string{
		sbom.Affected:           "known_affected",
		sbom.NotAffected:        "known_not_affected",
		sbom.Fixed:              "fixed",
		sbom.UnderInvestigation: "under_investigation",
	}
	subject := "P:L"
	if s.product == "" {
		subject = "L"
	}
	return fmt.Sprintf(`{"document": {"csaf_version": "2.0", "tracking": {"id": "A-%d", "current_release_date": %q}},
		"product_tree": {"branches": [{"category": "product_name", "name": "P", %s}, {"category": "product_name",
		"name": "L", %s}],
			"relationships": [{"category": "default_component_of", "product_reference": "L",
			"relates_to_product_reference": "P", "full_product_name": {"product_id": "P:L"}}]},
		"vulnerabilities": [{"cve": "V-1", "product_status": {%q: [%q]}}]}`, serial, s.date(), product, library,
		list[s.status], subject)
}

func asCycloneDX(s saying, serial int) string {
	states := map[string]string{
		sbom.Affected: "exploitable", sbom.NotAffected: "not_affected", sbom.Fixed: "resolved",
		sbom.UnderInvestigation: "in_triage",
	}
	entries := map[string]string{
		sbom.Affected: "affected", sbom.NotAffected: "unaffected", sbom.Fixed: "unaffected",
		sbom.UnderInvestigation: "unknown",
	}
	primary, versions := "", ""
	if s.product != "" {
		primary = fmt.Sprintf(`, "component": {"name": %q, "purl": %q}`, s.product, s.productPurl())
	}
	if s.below != anyOne {
		versions = fmt.Sprintf(`, "versions": [{"range": %q, "status": %q}]`, s.vers(), entries[s.status])
		s.below = anyOne
	}
	return fmt.Sprintf(
		`{"bomFormat": "CycloneDX", "specVersion": "1.6", "serialNumber": "urn:uuid:00000000-0000-4000-8000-%012d",
		"metadata": {"timestamp": %q%s}, "vulnerabilities": [{"id": "V-1", "analysis": {"state": %q},
		"affects": [{"ref": %q%s}]}]}`,
		serial, s.date(), primary, states[s.status], s.libraryPurl(), versions)
}

func asSPDX3(s saying, serial int) string {
	kinds := map[string][2]string{
		sbom.Affected:           {"Affected", "affects"},
		sbom.NotAffected:        {"NotAffected", "doesNotAffect"},
		sbom.Fixed:              {"Fixed", "fixedIn"},
		sbom.UnderInvestigation: {"UnderInvestigation", "underInvestigationFor"},
	}
	element := func(id, purl string) string {
		return fmt.Sprintf(
			`{"type": "software_Package", "spdxId": "urn:%d:%s", "name": %[2]q, "software_packageUrl": %q}, `, serial,
			id, purl)
	}
	elements, subject := element("l", s.libraryPurl()), fmt.Sprintf(`"to": ["urn:%d:l"]`, serial)
	if s.product != "" {
		elements += element("p", s.productPurl())
		subject = fmt.Sprintf(`"to": ["urn:%d:p"], "security_assessedElement": "urn:%[1]d:l"`, serial)
	}
	return fmt.Sprintf(`{"@context": "https://spdx.org/rdf/3.0.1/spdx-context.jsonld", "@graph": [
		{"type": "CreationInfo", "@id": "_:c", "specVersion": "3.0.1", "created": %q}, %s
		{"type": "security_Vulnerability", "spdxId": "urn:v", "name": "V-1"},
		{"type": "security_Vex%sVulnAssessmentRelationship", "spdxId": "urn:%d:a", "creationInfo": "_:c",
		"relationshipType": %q, "from": "urn:v", %s}]}`,
		s.date(), elements, kinds[s.status][0], serial, kinds[s.status][1], subject)
}

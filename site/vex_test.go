package site

import (
	"fmt"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/api"
)

// advisory is a CSAF document that gives app 1 a status.
func advisory(version, state, list string) string {
	return fmt.Sprintf(`{"document": {"csaf_version": "2.0", "aggregate_severity": {"text": "Important"},
		"tracking": {"id": "A-1", "version": %q, "status": %q, "current_release_date": "2026-03-01T00:00:00Z"}},
		"product_tree": {"full_product_names": [{"product_id": "P", "name": "app",
		"product_identification_helper": {"purl": "pkg:generic/app@1"}}]},
		"vulnerabilities": [{"cve": "CVE-2026-1", "ids": [{"system_name": "GitHub", "text": "GHSA-aaaa"}],
		"cwe": {"id": "CWE-79"},
			"scores": [{"cvss_v3": {"version": "3.1", "baseScore": 7.5, "vectorString": "CVSS:3.1/AV:N"}}],
			"product_status": {%q: ["P"]}}]}`, version, state, list)
}

func (p *publisher) vulnerability(id string) (v api.Vulnerability) {
	p.json("api/v1/vulnerabilities/"+strings.ToLower(id)+".json", &v)
	return v
}

func appOne() string {
	return testkit.CycloneDX("p pkg:generic/app@1", "l pkg:npm/lib@1", "m pkg:npm/more@1")
}

func TestDraftsAndRevisions(t *testing.T) {
	p := newPublisher(t, testkit.Files{"app.json": appOne(), "1.json": advisory("1", "final", "known_not_affected"),
		"2.json": advisory("2", "final", "known_affected"), "3.json": advisory("3", "draft", "fixed")})
	result := p.build()
	testkit.Equal(t, "the draft", statuses(result)["3.json"], "withheld")
	v := p.vulnerability("CVE-2026-1")
	testkit.Equal(t, "statements", len(v.Statements), 1)
	testkit.Equal(t, "status", v.Statements[0].Status, "affected")
	testkit.Contains(t, v.Unmatched[0].Reason, "revision 2")
	testkit.Contains(t, summaryOf(result), "unmatched")
}

func TestSeverityAndAliases(t *testing.T) {
	p := built(t, testkit.Files{"app.json": appOne(), "a.json": advisory("1", "final", "fixed")})
	v := p.vulnerability("GHSA-aaaa")
	testkit.Equal(t, "facts", words(v.ID, v.Severity, v.CWEs[0], v.Ratings[0].Score, v.Ratings[0].Vector, v.MovedTo),
		"CVE-2026-1 Important CWE-79 7.5 CVSS:3.1/AV:N api/v1/vulnerabilities/cve-2026-1.json")
	testkit.Contains(t, p.read("vulnerabilities/ghsa-aaaa.html"), "cve-2026-1.html")
}

func TestOnlyVEX(t *testing.T) {
	newPublisher(t, testkit.Files{"a.json": advisory("1", "final", "fixed")}).refused("only VEX documents")
}

func TestVEXThatListsComponentsLeavesTheRelease(t *testing.T) {
	want := built(t, testkit.Files{"app.json": appOne()}).holds("app 1")
	p := built(t, testkit.Files{"app.json": appOne(), "vex.json": `{"bomFormat": "CycloneDX", "specVersion": "1.6",
		"metadata": {"timestamp": "2026-09-01T00:00:00Z", "component": {"name": "app", "version": "1",
		"purl": "pkg:generic/app@1"}},
		"components": [{"bom-ref": "l", "name": "lib", "version": "1", "purl": "pkg:npm/lib@1"}],
		"vulnerabilities": [{"id": "V-1", "analysis": {"state": "exploitable"}, "affects": [{"ref": "l"}]}]}`})
	testkit.Equal(t, "contents", p.holds("app 1"), want)
	testkit.Equal(t, "package", p.vulnerability("V-1").Statements[0].Package.Name, "lib")
}

func TestAnAttestationNarrowsItsStatements(t *testing.T) {
	image := func(pair string) string {
		return testkit.CycloneDX("p pkg:oci/web@"+digestOf(pair)+"?tag="+pair, "l pkg:npm/lib@1")
	}
	for _, product := range []string{
		`{"@id": "pkg:npm/lib@1"}`, `{"@id": "pkg:oci/web", "subcomponents": [{"@id": "pkg:npm/lib@1"}]}`,
	} {
		p := built(t, testkit.Files{
			"a.json": image("11"),
			"b.json": image("22"),
			"v.json": `{"_type": "https://in-toto.io/Statement/v1",
			"predicateType": "https://openvex.dev/ns", "subject": [{"name": "registry.example/web",
			"digest": {"sha256": "` + digestOf("11")[7:] + `"}}],
			"predicate": {"@context": "https://openvex.dev/ns/v0.2.0", "timestamp": "2026-03-01T00:00:00Z",
				"statements": [{"vulnerability": {"name": "V-1"}, "status": "fixed", "products": [` + product + `]}]}}`,
		})
		statements := p.vulnerability("V-1").Statements
		testkit.Equal(t, product, fmt.Sprint(len(statements), " ", statements[0].Product.Version), "1 11")
	}
}

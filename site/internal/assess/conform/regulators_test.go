package conform

import (
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog/catalogtest"
	"sbomsite/site/internal/model/sbom"
)

var samples = map[string]string{"CycloneDX": cdxSample, "SPDX 2": spdx2Sample, "SPDX 3": spdx3Sample}

// damage lists texts to replace in any of the samples, and the rules that then fail. A text that is not
// followed by "→ NEW" is a key, and is renamed so that it is not read.
var damage = []struct {
	rules   string
	changes []string
}{
	{"cisa-2026-author ntia-author fda-author bsi-creator cisa-2026-signature bsi-signature",
		[]string{`"manufacturer": {"name": "Acme" → "x": {"name": "Acme"`,
			`"Organization: Acme (sbom@acme.example)", → `, "createdBy"}},
	{"bsi-creator", []string{"https://sbom.acme.example → ", " (sbom@acme.example) → "}},
	{"cisa-2026-format bsi-format", []string{"specVersion", "SPDX-2.3 → SPDX"}},
	{"bsi-format", []string{`"1.7" → "1.5"`, `"3.0.1" → "3.0.0"`}},
	{"bsi-format", []string{`"1.7" → "1.9"`, `"3.0.1" → "3.9.0"`}},
	{"bsi-creator", []string{"https://sbom.acme.example → n/a", "sbom@acme.example → n/a"}},
	{"ntia-supplier", []string{`"name": "Seller of lib"} → "url": ["https://lib.example"]}`,
		`"suppliedBy": "urn:seller-lib" → "suppliedBy": "urn:ghost"`, "Organization: Seller of lib → "}},
	{"fda-end-of-support", []string{"2030-06-30T00:00:00Z → soon"}},
	{"cisa-2026-graph", []string{`{"ref": "app", "dependsOn": ["lib", → {"ref": "libc", "dependsOn": ["lib"]},
		{"ref": "app", "dependsOn": [`, `"SPDXRef-app", "relationshipType": "DEPENDS_ON", "relatedSpdxElement": ` +
		`"SPDXRef-lib" → "SPDXRef-libc", "relationshipType": "DEPENDS_ON", "relatedSpdxElement": "SPDXRef-lib"`,
		`"urn:lib", "urn:sub" → "urn:sub"`}},
	{"bsi-valid", []string{`"name": "lib", → "name": "lib", "name": "lib",`}},
	{"bsi-no-vulnerabilities", []string{`"compositions" → "vulnerabilities": [{"id": "CVE-2026-1",
		"affects": [{"ref": "lib"}]}], "compositions"`, `{"type": "Tool" → {"type": "security_Vulnerability",
		"spdxId": "urn:v", "name": "CVE-2026-1"}, ` + spdx3Edge("lib", "hasAssociatedVulnerability", `"urn:v"`) +
		`, {"type": "Tool"`}},
	{"cisa-2026-context ntia-lifecycle", []string{"lifecycles", "during the build → with care", "software_sbomType"}},
	{"cisa-2026-timestamp bsi-timestamp", []string{"2026-01-01T00:00:00Z → 2026-01-01"}},
	{"ntia-timestamp fda-timestamp", []string{"timestamp", "created"}},
	{"bsi-utc", []string{"2026-01-01T00:00:00Z → 2026-01-01T00:00:00+01:00"}},
	{"cisa-2026-tool", []string{"tools", `, "Tool: maker-9" → `, "createdUsing"}},
	{"cisa-2026-tool-version", []string{`, "version": "9" → `, "maker-9 → maker"}},
	{"cisa-2026-sbom-version bsi-sbom-uri", []string{"serialNumber", "documentNamespace",
		`"spdxId": "https://acme.example/one", → `, `"spdxId": "urn:sbom", → `}},
	{"cisa-2026-producer", []string{"manufacturer", "originator", "originatedBy"}},
	{"bsi-component-creator", []string{"https://sub.example → ", " (maker@sub.example) → ", "maker@sub.example → "}},
	{"ntia-supplier fda-supplier", []string{"supplier", "suppliedBy"}},
	{"cisa-2026-name ntia-name fda-name bsi-name", []string{`"name": "lib", → `}},
	{"cisa-2026-version ntia-version fda-version bsi-version", []string{"1-sub → "}},
	{"cisa-2026-identifier ntia-identifier fda-identifier bsi-identifier", []string{"pkg:generic/app → "}},
	{"bsi-external-identifier", []string{"pkg:generic/libc → "}},
	{"cisa-2026-hash ntia-hash", []string{sumA + " → a1"}},
	{"cisa-2026-hash-algorithm", []string{"SHA-256 → BLAKE3", "SHA256 → BLAKE3", "sha256 → blake3"}},
	{"cisa-2026-license ntia-license", []string{"licenses", "licenseConcluded", "licenseDeclared",
		"hasConcludedLicense", "hasDeclaredLicense"}},
	{"bsi-license", []string{"concluded → declared", "licenseConcluded", "hasConcludedLicense"}},
	{"bsi-original-license", []string{"declared → concluded", "licenseDeclared", "hasDeclaredLicense"}},
	{"bsi-license-id", []string{`"id": "MIT" → "name": "Free to use"`, `"MIT" → "Free to use"`}},
	{"cisa-2026-target ntia-primary fda-primary bsi-primary", []string{"component", "documentDescribes",
		"rootElement", "dependencies", "relationships", "dependsOn"}},
	{"cisa-2026-dependencies ntia-dependencies fda-dependencies cisa-2026-graph",
		[]string{"dependencies", "relationships", "dependsOn"}},
	{"bsi-dependencies", []string{"compositions", "NONE → SPDXRef-sub", "completeness"}},
	{"cisa-2026-reachable bsi-reference", []string{"example/good → example/nothing"}},
	{"cisa-2026-reachable bsi-reference", []string{"example/good → example/to-nothing"}},
	{"bsi-reference-passes", []string{"example/good → example/poor"}},
	{"bsi-reference-passes", []string{"example/good → example/to-poor"}},
	{"bsi-filename", []string{`"lib.so" → "usr/lib.so"`}},
	{"bsi-hash", []string{sum512 + " → " + sumB, "SHA-512 → SHA-256", "SHA512 → SHA256", "sha512 → sha256"}},
	{"bsi-executable bsi-archive", []string{"component:executable → other", "component:archive → other",
		"hasDistributionArtifact"}},
	{"bsi-structured", []string{"unstructured → no", "firmware → library"}},
	{"bsi-source-uri", []string{"source-distribution", "GENERATED_FROM → ANCESTOR_OF", "sourceArtifact"}},
	{"bsi-deployable-uri", []string{"https://get.example/lib.so → "}},
	{"fda-support-level", []string{"level-of-support → other", "supportLevel → other"}},
	{"fda-end-of-support", []string{"2030-06-30T00:00:00Z → "}},
}

// changed applies some changes of the table above.
func changed(text string, changes ...string) string {
	for _, change := range changes {
		old, replacement, found := strings.Cut(change, " → ")
		if !found {
			old, replacement = `"`+old+`"`, `"x-`+old+`"`
		}
		text = strings.ReplaceAll(text, old, replacement)
	}
	return text
}

var regulators = []*Profile{cisa2026, bsi, ntia, fda}

func gradesOf(t *testing.T, text, publisher string, signed bool) []Grade {
	t.Helper()
	c := catalogtest.New(t, append([]string{text}, referred...)...)
	grader := NewGrader(c, &config.Config{Grades: config.Grades{Publisher: publisher}}, signed)
	return grader.Assess(catalogtest.Document(c, 0), regulators).Grades
}

func brokenRules(grades []Grade) (ids []string) {
	for _, g := range grades {
		for _, f := range g.Findings {
			ids = append(ids, f.ID)
		}
	}
	return ids
}

func TestRegulatorsRulesPassAndFailInEachFormat(t *testing.T) {
	for format, sample := range samples {
		t.Run(format, func(t *testing.T) {
			// SPDX 2 is too old for the BSI, and has no place for a vulnerability.
			var always []string
			failed := map[string]bool{}
			if format == "SPDX 2" {
				always, failed["bsi-no-vulnerabilities"] = []string{"bsi-format"}, true
			}
			testkit.Equal(t, "rules that the sample breaks", brokenRules(gradesOf(t, sample, "Acme", true)), always)
			for _, d := range damage {
				broken := brokenRules(gradesOf(t, changed(sample, d.changes...), "Acme", true))
				for _, id := range strings.Fields(d.rules) {
					if !slices.Contains(broken, id) && (format != "SPDX 2" || id != "bsi-no-vulnerabilities") {
						t.Errorf("%s passes after %.60q, which breaks %v", id, d.changes, broken)
					}
					failed[id] = true
				}
			}
			for _, p := range regulators {
				for _, rule := range p.Rules {
					testkit.Equal(t, "a failing document for "+rule.ID, failed[rule.ID], true)
				}
			}
		})
	}
}

func TestTheFourKindsOfComponent(t *testing.T) {
	for format, sample := range samples {
		kinds := map[string]kind{}
		for _, p := range subjectOf(t, sample, Settings{}).parts {
			if delivered(&p) {
				kinds[p.Name] = kindOf(&p)
			}
		}
		testkit.Equal(t, format, kinds,
			map[string]kind{"app": logical, "lib": described, "libc": identified, "sub": referenced})
	}
}

func TestAStatedUnknownIsCountedApart(t *testing.T) {
	for format, sample := range samples {
		grades := gradesOf(t, changed(sample, "1-sub → NOASSERTION", "1-libc → "), "Acme", true)
		for _, g := range []Grade{grades[0], grades[2]} {
			testkit.Equal(t, format+": unknowns", []int{len(g.Unknowns), g.Unknowns[0].Count}, []int{1, 1})
		}
		testkit.Equal(t, format+": CISA fails the silent one", grades[0].Findings[0].Count, 1)
		testkit.Equal(t, format+": NTIA fails both", grades[2].Findings[0].Count, 2)
	}
}

func TestTheSitesSignatureCountsOnlyForItsAuthor(t *testing.T) {
	passes := func(text, publisher string, signed bool) bool {
		return !slices.Contains(brokenRules(gradesOf(t, text, publisher, signed)), "cisa-2026-signature")
	}
	testkit.Equal(t, "a site that is not signed", passes(cdxSample, "Acme", false), false)
	testkit.Equal(t, "no publisher", passes(cdxSample, "", true), false)
	testkit.Equal(t, "a supplier's SBOM", passes(cdxSample, "Acme Resellers", true), false)
	signed := changed(cdxSample, `"compositions" → "signature": {"algorithm": "ES256", "value": "x"}, "compositions"`)
	testkit.Equal(t, "the document's own signature", passes(signed, "", false), true)
}

func TestFixesNameTheDocumentsOwnField(t *testing.T) {
	for format, want := range map[string]string{
		"CycloneDX": "version", "SPDX 2": "versionInfo", "SPDX 3": "software_packageVersion",
	} {
		fix := gradesOf(t, changed(samples[format], "1-sub → "), "Acme", true)[0].Findings[0].Fix
		testkit.Equal(t, format, fix, "give each component's version: "+want)
	}
}

func TestCompletenessInCycloneDX(t *testing.T) {
	const nested, depends = `, "components": [{"name": "in"}]`, `{"ref": "a", "dependsOn": ["b"]}`
	complete := func(list string) string { return `{"aggregate": "complete", "` + list + `": ["a"]}` }
	for _, c := range []struct{ inside, graph, compositions, want string }{
		{"", `{"ref": "a", "dependsOn": []}`, "", "none"},
		{"", `{"ref": "a"}`, "", "none"},
		{"", `{"ref": "a"}`, `{"aggregate": "unknown", "dependencies": ["a"]}`, "unknown"},
		{"", "", complete("assemblies"), "unknown"},
		{"", depends, complete("assemblies"), "unknown"},
		{"", depends, complete("dependencies"), "known"},
		{nested, depends, complete("dependencies"), "unknown"},
		{nested, depends, complete("dependencies") + "," + complete("assemblies"), "known"},
		{nested, depends, complete("assemblies") + `, {"aggregate": "incomplete", "dependencies": ["a"]}`, "partial"},
	} {
		s := subjectOf(t, `{"bomFormat": "CycloneDX", "specVersion": "1.6",
			"metadata": {"component": {"bom-ref": "a", "name": "a"`+c.inside+`}},
			"components": [{"bom-ref": "b", "name": "b"}],
			"dependencies": [`+c.graph+`], "compositions": [`+c.compositions+`]}`, Settings{})
		testkit.Equal(t, c.inside+c.graph+c.compositions, s.parts[0].Completeness.String(), c.want)
	}
}

func TestAFileThatIsADependencyIsGraded(t *testing.T) {
	text := changed(cdxSample, `["lib", "sub"] → ["lib", "sub", "f"]`, "\n\"components\": [ → \"components\": ["+
		`{"type": "file", "bom-ref": "f", "name": "libssl.so"}, {"type": "file", "name": "README"},`)
	for _, g := range gradesOf(t, text, "Acme", true) {
		testkit.Equal(t, g.Profile.Name, g.Findings[0].Refs, []string{"f"})
	}
}

func TestNoDependenciesBesideOrphansIsNoAnswer(t *testing.T) {
	text := changed(cdxSample, `"dependencies": [{ → "x": [{`)
	testkit.Contains(t, strings.Join(brokenRules(gradesOf(t, text, "Acme", true)), " "), "ntia-dependencies",
		"bsi-dependencies")
}

func TestWhatOnlyLooksLikeAValueIsNone(t *testing.T) {
	broken := func(fields string) []string {
		return brokenRules(gradesOf(t, `{"bomFormat": "CycloneDX", "specVersion": "1.6", "metadata": {
			"timestamp": "2026-01-01T00:00:00+02:00[Europe/Athens]",
			"component": {"name": "a", `+fields+`}}}`, "", false))
	}
	for fields, want := range map[string][2]bool{
		`"version": "1.0", "cpe": "cpe:/a:acme:a:1.0"`:     {false, false},
		`"version": "^1.0", "cpe": "garbage"`:              {true, true},
		`"version": "(devel)", "cpe": "cpe:2.3:a:*:*:*:*"`: {true, true},
	} {
		rules := broken(fields)
		got := [2]bool{slices.Contains(rules, "ntia-version"), slices.Contains(rules, "ntia-identifier")}
		testkit.Equal(t, fields, got, want)
		testkit.Equal(t, "a named time zone fails", slices.Contains(rules, "ntia-timestamp"), false)
	}
}

func TestSPDX3SaysNoMoreThanItStates(t *testing.T) {
	const contact = `"externalIdentifier": [{"externalIdentifierType": "email", "identifier": "a@acme.example"}]`
	relation := func(from, how, to string) string {
		return `{"type": "Relationship", "from": "` + from + `",
			"relationshipType": "` + how + `", "to": ["` + to + `"]}`
	}
	depends, none := relation("a", "dependsOn", "b"), relation("a", "contains", "NoneElement")
	for relations, want := range map[string]sbom.Completeness{
		depends + "," + none: sbom.Undeclared, none + "," + depends: sbom.Undeclared, none: sbom.NoDependencies,
		depends + "," + relation("a", "contains", "NoAssertionElement"): sbom.Partial,
	} {
		s := subjectOf(t, `{"@context": "https://spdx.org/rdf/3.0.1/spdx-context.jsonld", "@graph": [
			{"type": "CreationInfo", "specVersion": "3.0.1", "createdBy": ["nameless"], "createdUsing": ["tool"]},
			{"type": "Organization", "spdxId": "nameless", `+contact+`},
			{"type": "Tool", "spdxId": "tool", "name": "gen"},
			{"type": "Person", "spdxId": "first", "name": "Ann"},
			{"type": "Person", "spdxId": "second", "name": "Bo", `+contact+`},
			{"type": "software_Package", "spdxId": "a", "software_packageVersion": "1",
				"originatedBy": ["first", "second"]},
			{"type": "software_Package", "spdxId": "b"},
			`+relation("tool", "generates", "a")+","+relations+`]}`, Settings{})
		testkit.Equal(t, relations, s.parts[0].Completeness, want)
		testkit.Equal(t, "an author without a name counts", hasAuthor(s), false)
		testkit.Equal(t, "the tool's version", s.Tools[0].Version, "")
		testkit.Equal(t, "the second originator's email", s.parts[0].More().Contact, "a@acme.example")
	}
}

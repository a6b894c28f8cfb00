package conform

import (
	"fmt"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog/catalogtest"
)

// TestAcmeExample writes out Tables 2 to 4 of the CISA document. Its short hashes
// are filled up to SHA-256. It has no licence or copyright, so it misses the minimum.
func TestAcmeExample(t *testing.T) {
	var packages, components []string
	for _, row := range [][5]string{
		{"234", "Application", "Acme", "1.1", "123"}, {"334", "Browser", "Bob", "2.1", "223"},
		{"434", "Compression Engine", "Carol", "3.1", "323"}, {"534", "Buffer", "Bingo", "2.2", "423"},
	} {
		sum := strings.Repeat("0", 61) + row[4]
		packages = append(packages, fmt.Sprintf("%s name=%s supplier=%s version=%s sha256=%s", row[0],
			strings.ReplaceAll(row[1], " ", "~"), row[2], row[3], sum))
		components = append(components,
			fmt.Sprintf(`{"bom-ref": %q, "name": %q, "supplier": {"name": %q},
				"version": %q, "hashes": [{"alg": "SHA-256", "content": %q}]}`,
				row[0], row[1], row[2], row[3], sum))
	}
	spdx := func(lines ...string) string {
		return strings.Replace(testkit.SPDX("acme", lines...), "Tool: testkit-1", "Organization: Acme", 1)
	}
	cdx := func(primary, rest string) string {
		return `{"bomFormat": "CycloneDX", "specVersion": "1.6",
			"serialNumber": "urn:uuid:11111111-2222-4333-8444-555555555555",
			"metadata": {"timestamp": "2026-01-01T00:00:00Z", "authors": [{"name": "Acme"}], "component": ` + primary +
			`}, ` + rest + `}`
	}
	packages = append(packages, "234 CONTAINS 334", "234 CONTAINS 534", "334 CONTAINS 434")
	graph := `"components": [` + strings.Join(components[1:], ",") +
		`], "dependencies": [{"ref": "234", "dependsOn": ["334", "534"]}, {"ref": "334", "dependsOn": ["434"]}]`
	for table, c := range map[string]struct{ spdx, cdx, completeness string }{
		"2": {spdx(packages...), cdx(components[0], graph), "unknown unknown unknown unknown"},
		"3": {spdx(packages[2], "434 CONTAINS NONE"),
			cdx(components[2], `"compositions": [{"aggregate": "complete", "dependencies": ["434"]}]`), "none"},
		"4": {spdx(append(packages, "234 CONTAINS NONE", "334 CONTAINS NOASSERTION", "434 CONTAINS NONE",
			"534 CONTAINS NOASSERTION")...),
			cdx(components[0], graph+`, "compositions": [{"aggregate": "complete", "dependencies": ["234", "434"]},
				{"aggregate": "incomplete", "dependencies": ["334"]}, {"aggregate": "unknown",
				"dependencies": ["534"]}]`), "known partial none unknown"},
	} {
		for format, text := range map[string]string{"SPDX": c.spdx, "CycloneDX": c.cdx} {
			t.Run(table+" "+format, func(t *testing.T) {
				s := subjectOf(t, text, Settings{})
				var completeness, missing []string
				for _, p := range s.parts {
					completeness = append(completeness, p.Completeness.String())
				}
				for _, f := range cisa.grade(s).Findings {
					if f.Level == Minimum || f.ID == "cisa-completeness" && table != "2" {
						missing = append(missing, f.ID)
					}
				}
				testkit.Equal(t, "completeness", strings.Join(completeness, " "), c.completeness)
				testkit.Equal(t, "findings", missing, []string{"cisa-license-primary", "cisa-copyright-primary"})
			})
		}
	}
}

func TestCoverageKeepsTheThreeGapsApart(t *testing.T) {
	s := subjectOf(t, testkit.SPDX("a", "a copyright=Acme", "b copyright=NOASSERTION", "c copyright=NONE", "d"),
		Settings{})
	all := s.coverage()
	testkit.Equal(t, "coverage", all[len(all)-1], Coverage{
		Attribute:   "copyright",
		Stated:      1,
		NoAssertion: 1,
		None:        1,
		Total:       4,
	})
}

func TestAHashStandsInForAVersion(t *testing.T) {
	s := subjectOf(t, strings.Replace(cisaSample, `"version": "2"`, `"x": 0`, 1), Settings{})
	testkit.Equal(t, "level", cisa.grade(s).Level, Aspirational)
}

func TestClasses(t *testing.T) {
	c := catalogtest.New(t,
		testkit.SPDX("product", "p cpe:/a:acme:suite:1 name=Suite version=1", "s pkg:rpm/acme/a@1-1?arch=src",
			"s PACKAGE_OF p"),
		testkit.SPDX("released", "s pkg:rpm/acme/a@1-1?arch=src&repository_id=x"),
		testkit.SPDX("built", "s pkg:rpm/acme/a@1-1?arch=src"),
		cisaSample, testkit.SPDX("bare", "set primary=none", "a pkg:npm/a@1"))
	for i, want := range []Class{
		{"product", "release-time", "shallow", unknown}, {"component", "release-time", unknown, unknown},
		{"component", "build-time", unknown, unknown}, {"component", "build-time", "complete", "build"},
		{unknown, unknown, unknown, unknown},
	} {
		testkit.Equal(t, fmt.Sprint("document ", i),
			NewGrader(c, &config.Config{}, false).Assess(catalogtest.Document(c, i), nil).Class, want)
	}
}

package site

import (
	"crypto/sha1"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	spdxdoc "github.com/spdx/tools-golang/spdx"

	spdxjson "github.com/spdx/tools-golang/json"
	"github.com/spdx/tools-golang/spdxlib"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/assemble"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/catalog/catalogtest"
	"sbomsite/site/internal/slug"
)

func whereUsed(c *catalog.Catalog, r *catalog.Release) (lines []string) {
	for _, it := range c.Contents(r).Components() {
		if it.Purl.Type != "" {
			lines = append(lines, fmt.Sprintf("%s %q %s", it.Version.Package.Key, it.Purl.Artifact(), it.Scope()))
		}
	}
	slices.Sort(lines)
	return lines
}

// eachAssembly assembles every listed release of an input in both formats.
func eachAssembly(
	t *testing.T, source string, check func(c *catalog.Catalog, r *catalog.Release, format, text string),
) {
	in, err := Config{Source: source}.openWhole(t.Context(), true)
	testkit.Must(t, err)
	for _, r := range in.Releases {
		for format, write := range map[string]func(*assemble.Assembly) ([]byte, error){
			"spdx":      (*assemble.Assembly).SPDX,
			"cyclonedx": (*assemble.Assembly).CycloneDX,
		} {
			if r.Listed {
				data, err := write(assemble.New(in.Catalog, r))
				testkit.Must(t, err)
				check(in.Catalog, r, format, string(data))
			}
		}
	}
}

func sameAnswers(t *testing.T, source string) {
	eachAssembly(t, source, func(c *catalog.Catalog, r *catalog.Release, format, text string) {
		alone := catalogtest.New(t, text)
		if len(alone.Releases) != 1 || alone.Releases[0].Title() != r.Title() ||
			alone.Releases[0].Product != r.Product {
			t.Errorf("%s: %s as %s is not one release of that name and kind", source, r.Title(), format)
			return
		}
		got, want := whereUsed(alone, alone.Releases[0]), whereUsed(c, r)
		for _, line := range slices.Concat(got, want) {
			if slices.Contains(got, line) != slices.Contains(want, line) {
				t.Errorf("%s as %s: %s (in the assembly: %v)", r.Title(), format, line, slices.Contains(got, line))
				return
			}
		}
	})
}

func TestAnAssemblyAloneGivesTheSameAnswers(t *testing.T) {
	t.Parallel()
	t.Run("example", func(t *testing.T) { sameAnswers(t, portfolio(t, 1).Write(t, t.TempDir())) })
	t.Run("corpus", func(t *testing.T) {
		sets, _ := filepath.Glob(testkit.Shared(t, "corpus/linked/*"))
		for _, source := range append(sets, testkit.Shared(t, "corpus/redhat")) {
			sameAnswers(t, source)
		}
	})
}

func cycloneDXSchema(t *testing.T) *jsonschema.Schema {
	module, err := exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}",
		"github.com/CycloneDX/cyclonedx-go").Output()
	testkit.Must(t, err)
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	const home = "http://cyclonedx.org/schema/"
	for _, name := range []string{"bom-1.6.schema.json", "spdx.schema.json", "jsf-0.82.schemax.json"} {
		value, err := jsonschema.UnmarshalJSON(strings.NewReader(testkit.Read(t, strings.TrimSpace(string(module)),
			"schema", name)))
		testkit.Must(t, err)
		testkit.Must(t, compiler.AddResource(home+strings.Replace(name, "schemax", "schema", 1), value))
	}
	return compiler.MustCompile(home + "bom-1.6.schema.json")
}

func TestAssembliesOfTheExampleValidate(t *testing.T) {
	t.Parallel()
	schema := cycloneDXSchema(t)
	eachAssembly(t, testkit.Path("testdata/example/sboms"),
		func(_ *catalog.Catalog, r *catalog.Release, format, text string) {
			if format == "cyclonedx" {
				validate(t, schema, r.Title(), text)
				return
			}
			document, err := spdxjson.Read(strings.NewReader(text))
			testkit.Must(t, err)
			// The validator takes NOASSERTION for the id of a package.
			document.Relationships = slices.DeleteFunc(document.Relationships, func(r *spdxdoc.Relationship) bool {
				return r.RefB.SpecialID != ""
			})
			testkit.Must(t, spdxlib.ValidateDocument(document))
		})
}

func TestAssembliesValidate(t *testing.T) {
	t.Parallel()
	schemas := map[string]*jsonschema.Schema{
		"spdx":      jsonschema.NewCompiler().MustCompile(testkit.Shared(t, "specs/spdx-2.3-schema.json")),
		"cyclonedx": cycloneDXSchema(t),
	}
	for _, source := range []string{
		testkit.Path("testdata/example/sboms"), testkit.Shared(t, "corpus/redhat"), testkit.Shared(t, "corpus/linked"),
	} {
		eachAssembly(t, source, func(_ *catalog.Catalog, r *catalog.Release, format, text string) {
			validate(t, schemas[format], r.Title()+" as "+format, text)
		})
	}
}

func TestAssemble(t *testing.T) {
	t.Parallel()
	library := app("lib", "1", "x pkg:npm/x@1")
	p := newPublisher(t, testkit.Files{
		"lib.json": library,
		"2.json":   spdx("two", "p cpe:/a:acme:suite:2 name=Suite version=2"),
		"1.json": spdx("one", "p cpe:/a:acme:suite:1 name=Suite version=1", "l pkg:npm/lib@1",
			"ref e https://gone.example", "l CONTAINS e:x"),
	})
	for format, incomplete := range map[string]string{
		"spdx":      `"relatedSpdxElement": "NOASSERTION"`,
		"cyclonedx": `"aggregate": "incomplete"`,
	} {
		byCPE, err := Assemble(t.Context(), p.Config, "cpe:/a:acme:suite:1", format)
		testkit.Must(t, err)
		byName, err := Assemble(t.Context(), p.Config, "suite 1", format)
		testkit.Must(t, err)
		testkit.Equal(t, "a second run", string(byName), string(byCPE))
		testkit.Contains(t, string(byCPE), id(library), incomplete, "pkg:npm/x@1")
	}
	_, err := Assemble(t.Context(), p.Config, "Suite", "spdx")
	testkit.Fails(t, err, "2 releases fit")

	p.configure("publish.complete_sboms = true", nil).build()
	testkit.Contains(t, p.page("products/"+slug.Stem("Suite")+"/1.html").Find(".facts").Text(), "Complete SBOM",
		"derived")
	testkit.Equal(t, "the feed", p.feed("changes"), "1.json@01 2.json@01 lib.json@01")
}

func TestAChangeOfFormatIsNoChange(t *testing.T) {
	t.Parallel()
	source := Config{Source: testkit.Path("testdata/example/sboms")}
	var sides []Config
	for _, format := range []string{"spdx", "cyclonedx"} {
		data, err := Assemble(t.Context(), source, "Tidewater Gateway 2.1", format)
		testkit.Must(t, err)
		sides = append(sides, Config{Source: testkit.Files{"a.json": string(data)}.Write(t, t.TempDir())})
	}
	changes, err := Diff(t.Context(), sides[0], sides[1])
	testkit.Must(t, err)
	testkit.Equal(t, "changes", fmt.Sprint(changes.Added, changes.Removed, changes.Changed), "[] [] []")
}

func TestAnAssemblyKeepsWhatItsSourcesSay(t *testing.T) {
	t.Parallel()
	source := strings.Replace(spdx("app", "app pkg:npm/app@1",
		"t pkg:npm/t@1 supplier=Ann license=GPLv2+~and~Own~terms", "p pkg:npm/p@1",
		"t TEST_DEPENDENCY_OF app", "app CONTAINS p", "app CONTAINS NOASSERTION"), "Organization: Ann", "Person: Ann",
		1)
	c := Config{Source: testkit.Files{"a.json": source, "b.json": app("app", "2")}.Write(t, t.TempDir())}
	for format, want := range map[string][]string{
		"spdx": {`"Person: Ann"`, `"TEST_DEPENDENCY_OF"`, `"relatedSpdxElement": "NOASSERTION"`,
			`"Tool: sbomsite-devel"`,
			`"GPL-2.0-or-later AND LicenseRef-own-terms-`,
			fmt.Sprintf(`"checksumValue": "%x"`, sha1.Sum([]byte(source))), catalogtest.ID(source)},
		"cyclonedx": {`"publisher": "Ann"`, `"value": "test"`, `"aggregate": "incomplete"`, `"version": "devel"`},
	} {
		data, err := Assemble(t.Context(), c, "pkg:npm/app@1", format)
		testkit.Must(t, err)
		testkit.Contains(t, string(data), want...)
	}
	_, err := Assemble(t.Context(), c, "pkg:npm/app", "spdx")
	testkit.Fails(t, err, "2 releases fit")
}

func TestAnAssemblyPassesThroughFilesAndLinks(t *testing.T) {
	t.Parallel()
	source := testkit.Files{
		"sdk.json": sdk("zlib CONTAINS f"),
		"app.json": spdx("app", "app name=app version=1", "a", "b", "ref s https://sboms.example/sdk",
			"app CONTAINS a", "app CONTAINS b", "a DEPENDS_ON s:gcc", "s:gcc BUILD_TOOL_OF b",
			"a GENERATED_FROM s:f", "b STATIC_LINK s:f"),
	}.Write(t, t.TempDir())
	var edges []string
	eachAssembly(t, source, func(c *catalog.Catalog, r *catalog.Release, format, _ string) {
		if r.Family.Name != "app" || format != "spdx" {
			return
		}
		for _, part := range c.Flatten(r).Parts {
			for _, e := range part.Edges {
				edges = append(edges, part.Facts[0].Name+" "+e.Relation+" "+e.To.Facts[0].Name)
			}
		}
	})
	slices.Sort(edges)
	testkit.Equal(t, "edges", edges, []string{"a DEPENDS_ON gcc", "a GENERATED_FROM zlib", "app CONTAINS a",
		"app CONTAINS b", "b BUILD_TOOL_OF gcc", "b STATIC_LINK zlib"})
	sameAnswers(t, source)
}

func TestAnAssemblyKeepsTwoTextsOfOneNameApart(t *testing.T) {
	t.Parallel()
	under := func(name, text string) string {
		return `{"name": "` + name + `",
			"licenses": [{"license": {"name": "EULA", "text": {"content": "` + text + `"}}}]}`
	}
	source := `{"bomFormat": "CycloneDX", "specVersion": "1.6",
		"metadata": {"component": {"name": "app", "version": "1"}},
		"components": [` + under("a", "Terms of Ay") + "," + under("b", "Terms of Bee") + `]}`
	c := Config{Source: testkit.Files{"a.json": source}.Write(t, t.TempDir())}
	for _, format := range []string{"spdx", "cyclonedx"} {
		data, err := Assemble(t.Context(), c, "app", format)
		testkit.Must(t, err)
		testkit.Contains(t, string(data), "Terms of Ay", "Terms of Bee")
	}
}

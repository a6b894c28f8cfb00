package site

import (
	"context"
	"crypto/sha1"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"sbomsite/internal/tooling/generate"
	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/api"
)

// portfolio is the example and a generated vendor, as one flat folder.
func portfolio(t *testing.T, seed uint64) testkit.Files {
	files := testkit.Files{}
	for name, text := range testkit.Tree(t, testkit.Path("testdata/example/sboms")) {
		files[path.Base(name)] = text
	}
	generate.Vendor{Products: 1, Releases: 2, Width: 10,
		Seed: seed}.Write(func(name string, data []byte) { files[name] = string(data) })
	return files
}

func TestInputOrderNeverChangesTheOutput(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		files, random := portfolio(t, seed), rand.New(rand.NewPCG(seed, 1))
		// Files are read in the order of their paths, so a random folder shuffles them.
		shuffled := testkit.Files{}
		for _, name := range slices.Sorted(maps.Keys(files)) {
			shuffled[fmt.Sprint(random.IntN(1000), "/", name)] = files[name]
		}
		var trees []testkit.Files
		for _, input := range []testkit.Files{files, shuffled} {
			p := newPublisher(t, input)
			p.build()
			tree := p.tree()
			delete(tree, "sbomsite/state.json") // which has hashes of the source paths
			trees = append(trees, tree)
		}
		sameTree(t, trees[1], trees[0])
	}
}

func TestLinksBySHA1FollowTheBytes(t *testing.T) {
	t.Parallel()
	old, reissued := app("lib", "1"), app("lib", "1", "extra pkg:npm/extra@1")
	linker := func(name, target string) string {
		return app(name, "1", fmt.Sprintf("ref ext https://elsewhere.example/ SHA1=%x", sha1.Sum([]byte(target))))
	}
	p := newPublisher(t, testkit.Files{"lib.json": old, "a.json": linker("a", old)})
	p.CacheDir = t.TempDir()
	for range 2 {
		testkit.Equal(t, "links", fmt.Sprint(p.build().Summary.Links), "map[resolved:1]")
	}
	p.input(testkit.Files{
		"lib.json": reissued, "a.json": linker("a", old), "b.json": linker("b", reissued),
		"c.json": linker("c", reissued),
	})
	testkit.Equal(t, "links after a reissue", fmt.Sprint(p.build().Summary.Links), "map[resolved:2 unresolved:1]")
}

func TestCacheAndOutputAreNeverTrusted(t *testing.T) {
	t.Parallel()
	p := example(t)
	p.File, p.CacheDir = "", t.TempDir()
	p.build()
	want := p.tree()
	testkit.Equal(t, "files written again", p.build().Summary.Written, 0)

	const page = "packages/rpm/tidewater_libquill.html"
	testkit.Files{page: strings.ToUpper(want[page])}.Write(t, p.Out)
	testkit.Must(t, os.Remove(filepath.Join(p.Out, "data/sbom/swid/bootcrypt.swidtag")))
	testkit.Equal(t, "files mended", p.build().Summary.Written, 2)

	damaged := testkit.Tree(t, p.CacheDir)
	for name, text := range damaged {
		damaged[name] = strings.ReplaceAll(text, "libquill", "libquilt")
	}
	damaged.Write(t, p.CacheDir)
	p.build()
	sameTree(t, p.tree(), want)
}

func TestEveryFileEndsInAStatus(t *testing.T) {
	t.Parallel()
	good := app("a", "1")
	p := newPublisher(t, testkit.Files{
		"a.json": good, "copy/a.txt": good, "README.md": "# Notes", "cut.spdx.json": good[:len(good)/2],
		"flawed.json": app("b", "1", "app DEPENDS_ON gone"),
	})
	outside := testkit.Files{"secret.json": app("secret", "1")}.Write(t, t.TempDir())
	for name, target := range map[string]string{"out": filepath.Join(outside, "secret.json"), "loop": "loop",
		"up": ".."} {
		testkit.Must(t, os.Symlink(target, filepath.Join(p.Source, name)))
	}
	want := map[string]string{
		"a.json": "published", "copy/a.txt": "duplicate", "README.md": "skipped", "cut.spdx.json": "failed",
		"flawed.json": "published", "out": "skipped", "loop": "skipped", "up": "skipped",
	}
	testkit.Equal(t, "statuses", statuses(p.refused("cut.spdx.json:", "the file ends")), want)

	p.KeepGoing, p.Out = true, filepath.Join(p.Source, "public")
	for range 2 { // the second time, the output is in the input
		testkit.Equal(t, "with KeepGoing", statuses(p.build()), want)
	}
	testkit.Equal(t, "the bytes", p.read("data/sbom/spdx/a.json"), good)

	p.KeepGoing, p.Strict = false, true
	want["flawed.json"] = "failed"
	testkit.Equal(t, "with Strict", statuses(p.refused("cut.spdx.json", "flawed.json: dangling-ref")), want)

	p.input(testkit.Files{"README.md": "# Notes"}).refused("no SBOM to use; README.md is skipped: it is text")
}

func TestDeclaredChecksumsInAnyAlgorithm(t *testing.T) {
	t.Parallel()
	library := app("lib", "1")
	p := newPublisher(t, testkit.Files{"lib.json": library,
		"app.json": app("app", "1", fmt.Sprintf("ref e https://moved.example SHA1=%x", sha1.Sum([]byte(library))),
			"app CONTAINS e:app")})
	testkit.Equal(t, "links", p.build().Summary.Links, map[string]int{"resolved": 1})
}

func TestExampleShowsEveryKindOfLink(t *testing.T) {
	t.Parallel()
	p := example(t)
	p.Strict = true
	p.build()
	kinds := map[string]bool{}
	for _, summary := range p.documents() {
		var d api.Document
		p.json(summary.API, &d)
		for _, link := range d.Links {
			kinds[link.By+" "+link.Status] = true
		}
	}
	testkit.Equal(t, "links", slices.Sorted(maps.Keys(kinds)),
		[]string{
			"bom-link resolved", "document-ref resolved", "document-ref unresolved", "hash resolved", "purl resolved",
			"tag-id resolved",
		})
}

func validate(t *testing.T, schema *jsonschema.Schema, name, text string) {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	testkit.Must(t, err)
	if err := schema.Validate(value); err != nil {
		t.Errorf("%s: %.1000v", name, err)
	}
}

func TestJSONMatchesItsSchema(t *testing.T) {
	t.Parallel()
	p := example(t)
	p.build()
	compiler, used := jsonschema.NewCompiler(), map[string]bool{}
	for name, text := range p.tree() {
		rest, ok := strings.CutPrefix(name, "api/v1/")
		if !ok || rest == "schema.json" {
			continue
		}
		top, _, _ := strings.Cut(rest, "/")
		definition := map[string]string{
			"documents.json": "DocumentList", "ids": "DocumentList", "documents": "Document", "packages": "Package",
			"products.json": "ProductList",
			"products":      "Release", "vulnerabilities.json": "VulnerabilityList", "vulnerabilities": "Vulnerability",
			"hashes": "Lookup", "names": "Lookup", "names.json": "NameList", "compare": "Comparable",
		}[top]
		if strings.HasSuffix(name, "__changes.json") {
			definition = "Changes"
		}
		schema, err := compiler.Compile(filepath.Join(p.Out, "api/v1/schema.json") + "#/$defs/" + definition)
		testkit.Must(t, err)
		validate(t, schema, name, text)
		used[definition] = true
	}
	testkit.Equal(t, "definitions used", len(used), 11)
}

func TestGradesCanBeRequiredAndHidden(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{"a.json": app("a", "1")})
	p.build()
	testkit.Contains(t, p.page("sboms/a.json.html").Find("#coverage, #grade-cisa").Text(), "supplier: 0 of 1",
		"Level reached: none", "cisa-author")
	p.configure("[grades.require]\ncisa = 'minimum'", nil).refused("a.json", `required cisa level "minimum"`)
	p.configure("[grades]\npublic = false", nil).build()
	for name, text := range p.tree() {
		if strings.Contains(text, "cisa-author") || strings.HasPrefix(name, "quality/") {
			t.Errorf("%s shows grades", name)
		}
	}
}

func TestConfigNamesAProduct(t *testing.T) {
	t.Parallel()
	scan := func(version string) string { return spdx(version, "root name=.", "lib pkg:npm/lib@"+version) }
	p := newPublisher(t, testkit.Files{"scans/v1.json": scan("1"), "scans/v2.json": scan("2")})
	p.configure("[[products]]\nsource = 'scans/v*.json'\nname = 'Shop'\nversion = '$1.0'", nil).build()
	var list api.ProductList
	p.json("api/v1/products.json", &list)
	var changes Changes
	p.json(list.Products[0].Changes, &changes)
	testkit.Equal(t, "changes", fmt.Sprint(*changes.From, *changes.To, len(changes.Added),
		changes.Changed[0].Direction), "{Shop 1.0} {Shop 2.0} 0upgrade")
	testkit.Contains(t, p.read("feed.xml"), "Since Shop 1.0: 1 upgraded")
}

func TestWatchRebuilds(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{"a.json": app("a", "1")})
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var counts []int
	Watch(ctx, p.Config, func(result *Result, err error) {
		testkit.Must(t, err)
		counts = append(counts, result.Summary.Documents)
		if len(counts) == 2 {
			stop()
		}
		testkit.Files{"b.json": app("b", "1")}.Write(t, p.Source)
	})
	testkit.Equal(t, "documents in each build", counts, []int{1, 2})
}

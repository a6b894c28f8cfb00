package site

import (
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/sitefile"
)

// threeReleases returns releases that are served at their namespaces.
func threeReleases() testkit.Files {
	files := testkit.Files{}
	for _, version := range []string{"1", "2", "3"} {
		files["app-"+version+".json"] = app("app", version, "set namespace="+base+"spdx/app-"+version)
	}
	return files
}

func with(files testkit.Files, name, text string) testkit.Files {
	files = maps.Clone(files)
	files[name] = text
	if text == "" {
		delete(files, name)
	}
	return files
}

// showing returns the files of the site that have a text in their name or content.
func (p *publisher) showing(text string) (names []string) {
	for name, content := range p.tree() {
		if strings.Contains(name+content, text) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

const red = `{"bomFormat": "CycloneDX", "specVersion": "1.7", "metadata": {"distributionConstraints": {"tlp": "RED"},
	"component": {"name": "skunkworks"}}}`

func TestContentPassesTheGuards(t *testing.T) {
	t.Parallel()
	const draft = "\ndraft: true\n---\nskunkworks"
	p := newPublisher(t, nil).configure(`static = "static"`, testkit.Files{
		"content/sboms/a.json":    app("a", "1"),
		"content/sboms/notes.txt": "skunkworks",
		"content/red.json":        red,
		"content/cut.cdx.json":    red[:len(red)-2],
		"static/red.json.gz":      testkit.Compressed(t, "gzip", red),
		"content/all.zip":         zipOf(t, "a.json", app("b", "1"), "red.json", red),
		"content/a.md~":           "skunkworks",
		"content/#a.md#":          "skunkworks",
		"static/a.css.orig":       "skunkworks",
		"content/space.md":        "--- " + draft,
		"content/late.md":         "\n---" + draft,
		"content/other.markdown":  "---" + draft,
		"content/case.md":         "---\nDraft: true\n---\nskunkworks",
		"content/lib.jar":         zipOf(t, "META-INF/MANIFEST.MF", "", "META-INF/sbom/a.cdx.json", red),
		"static/id.pem":           "-----BEGIN PGP PRIVATE KEY BLOCK-----\nskunkworks",
		"content/key.asc":         "skunkworks",
		"content/public.json":     app("c", "1"),
		"content/rule.md":         "\n---\n\nText",
	})
	dir := filepath.Dir(p.File)
	p.Source, p.Exclude = filepath.Join(dir, "content/sboms"), []string{filepath.Join(dir, "content/key.asc")}
	warnings := p.build().Summary.Warnings
	testkit.Equal(t, "leaks", p.showing("skunkworks"), nil)
	testkit.Equal(t, "there", fmt.Sprint(p.has("static/red.json.gz"), p.has("all.zip") || p.has("lib.jar"),
		p.has("public.json"), p.has("rule.html")), "false false true true")
	testkit.Contains(t, strings.Join(warnings, "\n"), "red.json is left out", "TLP:RED")
}

func TestDenyCoversAllThatIsWritten(t *testing.T) {
	t.Parallel()
	const deny = "publish.deny = ['falcon']\n"
	for _, c := range []struct{ config, file, text, where string }{
		{"", "content/a.md", "# A\n\nSee **fal**con.", "a.md"},
		{"", "content/falcon/a.txt", "x", "a.txt"},
		{"static = 'static'", "static/a.css", "/* falc%6Fn */", "a.css:1:4"},
		{"templates = 'own'", "own/footer.html", "Falcon", "footer.html"},
		{"logo = 'l.svg'", "l.svg", "<svg id='f&#97;lcon'/>", "l.svg"},
		{"", "content/a.tar.gz", testkit.Compressed(t, "gzip", tarOf(t, 0, "a.txt", "falcon")), "a.tar.gz"},
		{"", "content/a.zip", zipOf(t, "b.txt.gz", testkit.Compressed(t, "gzip", strings.Repeat("falcon", 50))),
			"a.zip"},
		{"title = 'Falcon'", "x", "", "the title"},
		{"[[products]]\nsource = '*'\nname = 'Falcon'", "x", "", "its release"},
	} {
		newPublisher(t, testkit.Files{"a.json": app("a", "1")}).configure(deny+c.config, testkit.Files{c.file: c.text}).
			refused(c.where, "deny pattern")
	}
	unnamed := testkit.CycloneDX("p name=. version=", "l pkg:npm/lib@1")
	newPublisher(t, testkit.Files{"falcon/1.0/sbom.json": unnamed}).configure(deny, nil).
		refused("its folder", "deny pattern")
}

func TestADeniedNameLeavesTheSite(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{"red falcon.json": app("a", "1")})
	p.build()
	p.configure("publish.deny = ['red falcon']", nil).input(testkit.Files{"a.json": app("a", "1")})
	for range 2 {
		p.build()
		testkit.Equal(t, "where it is named", p.showing("falcon"), []string{"data/sbom/deletions.csv"})
		testkit.Equal(t, "the feed", p.feed("changes")+" "+p.feed("deletions"), "a.json@02 red-falcon.json@02")
	}
}

func TestANewcomerTakesNoURL(t *testing.T) {
	t.Parallel()
	claim := "set namespace=" + base + "data/sbom/spdx/"
	files := testkit.Files{
		"a.json":    app("a", "1"),
		"gone.json": app("g", "1"),
		"own.json":  app("o", "1", claim+"set.json", on(1)),
	}
	p := newPublisher(t, files)
	p.build()
	files = with(with(files, "gone.json", ""), "b.json", app("b", "1", claim+"a.json"))
	files = with(with(files, "c.json", app("c", "1", claim+"gone.json")), "next.json",
		app("o", "2", claim+"set.json", on(2)))
	result := p.input(files).build()
	testkit.Equal(t, "the holder", p.read("data/sbom/spdx/a.json"), files["a.json"])
	testkit.Equal(t, "a removed URL is in use", p.has("data/sbom/spdx/gone.json"), false)
	testkit.Equal(t, "the successor", p.read("data/sbom/spdx/set.json"), files["next.json"])
	testkit.Equal(t, "the newcomer's problem", result.Files[1].Problems[0].Code, "namespace-not-served")
}

func TestAnotherSpellingTakesNoNamespace(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, threeReleases())
	p.build()
	p.input(with(threeReleases(), "b.json", app("b", "1", "set namespace="+base+"spdx/app-1#b", on(20)))).build()
	testkit.Equal(t, "the copy", p.read("spdx/app-1"), threeReleases()["app-1.json"])
}

func TestARescanKeepsItsURL(t *testing.T) {
	t.Parallel()
	rescan := func(dir string) testkit.Files {
		return testkit.Files{"shop/1.0/sbom.json": testkit.CycloneDX("p name="+dir+" version=", "l pkg:npm/lib@1")}
	}
	p := newPublisher(t, rescan("/tmp/tmp.x7Kq2"))
	p.build()
	p.input(rescan("/tmp/tmp.b9Zr4")).build()
	testkit.Equal(t, "the feed", p.read("data/sbom/index.txt")+p.feed("deletions"), "cyclonedx/shop-1.0.cdx.json\n")
}

func TestAStalePreviousIsNamed(t *testing.T) {
	t.Parallel()
	old, p := built(t, threeReleases()), built(t, with(threeReleases(), "b.json", app("b", "1")))
	p.Previous = old.Out
	testkit.Contains(t, strings.Join(p.build().Summary.Warnings, ""), "never published: data/sbom/spdx/b.json")
}

func TestTheBaseURLIsRemembered(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, threeReleases())
	p.build()
	before := p.tree()
	p.BaseURL = ""
	p.build()
	sameTree(t, p.tree(), before)
	p.BaseURL = "https://host.example/sbom/"
	p.refused(base + "spdx/app-1")
	p.BaseURL = ""
	reissued := p.input(with(threeReleases(), "app-1.json", app("app", "1", "set namespace="+base+"spdx/new"))).build()
	testkit.Contains(t, summaryOf(reissued), base+"spdx/app-1, the namespace")
	p.BaseURL, p.AllowRemovals = "https://other.example/", true
	p.build()
	testkit.Equal(t, "a copy", p.has("spdx/app-2"), false)
}

func TestGenericFileNames(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{
		"1/sbom.json":          app("app", "1"),
		"2/manifest.spdx.json": app("app", "2"),
		"3/app.json":           app("app", "3"),
		"4/bom.json":           testkit.CycloneDX("p pkg:npm/app@4"),
	})
	p.build()
	testkit.Equal(t, "names", strings.Fields(p.read("data/sbom/index.txt")),
		[]string{"cyclonedx/app-4.cdx.json", "spdx/app-1.spdx.json", "spdx/app-2.spdx.json", "spdx/app.json"})
}

func TestABrokenFileUnpublishesNothing(t *testing.T) {
	t.Parallel()
	whole := with(threeReleases(), "old.tar", tarOf(t, 0, "app-0.json", app("app", "0")))
	const pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 12\n"
	for _, c := range [][3]string{{"app-1.json", pointer, "Git LFS"}, {"old.tar", pointer, "Git LFS"},
		{"app-1.json", `{"message": "Not Found"}`, "is published as data/sbom/spdx/app-1.json"},
		{"app-1.json", whole["app-1.json"][:150], "app-1.json"}} {
		p := newPublisher(t, whole)
		p.build()
		feed, state := p.feed("changes"), p.read(sitefile.StateFile)
		p.input(with(whole, c[0], c[1])).refused(c[2])
		p.KeepGoing = true
		testkit.Contains(t, summaryOf(p.build()), "stays published, though "+c[0]+" failed")
		p.fromCleanCheckout().build()
		testkit.Equal(t, "the feed", p.feed("changes"), feed)
		testkit.Equal(t, "the state", p.read(sitefile.StateFile), state)
	}
}

func TestABrokenFileInAVersion1Site(t *testing.T) {
	t.Parallel()
	files := testkit.Tree(t, testkit.Path("testdata/state-v1/sboms"))
	p := newPublisher(t, with(files, slices.Min(slices.Collect(maps.Keys(files))), "404: Not Found"))
	old := testkit.Tree(t, testkit.Path("testdata/state-v1/site"))
	old.Write(t, p.Out)
	p.File, p.KeepGoing = testkit.Path("testdata/state-v1/sbomsite.toml"), true
	testkit.Contains(t, summaryOf(p.build()), "stays published")
	testkit.Equal(t, "the feed", p.read("data/SHA256SUMS"), old["data/SHA256SUMS"])
}

func TestAPartOfTheStateIsNoState(t *testing.T) {
	t.Parallel()
	live := newPublisher(t, threeReleases())
	live.build()
	state := live.read(sitefile.StateFile)
	p := newPublisher(t, threeReleases())
	p.Previous = live.Out
	for _, damaged := range []string{`{"version": 2}`,
		strings.Replace(state, "spdx/app-1.json", "spdx/other.json", 1)} {
		testkit.Files{sitefile.StateFile: damaged}.Write(t, live.Out)
		p.refused("lacks documents")
	}
	testkit.Must(t, os.Remove(filepath.Join(live.Out, sitefile.StateFile)))
	p.refused("no state")
	testkit.Must(t, os.Mkdir(filepath.Join(live.Out, ".sbomsite-stage"), 0o755))
	live.refused("no state")
}

func TestAfterAPowerCut(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, threeReleases())
	p.build()
	want, list := p.tree(), p.read(sitefile.Manifest)
	for _, cut := range []int{0, 9, strings.Index(list, "data/"), len(list) / 2} {
		testkit.Files{
			sitefile.Manifest: list[:cut], "index.html": "", "spdx/app-1": "", "mine.txt": "x",
		}.Write(t, p.Out)
		testkit.Contains(t, strings.Join(p.build().Summary.Warnings, ""), "left them: mine.txt")
		sameTree(t, with(p.tree(), "mine.txt", ""), want)
	}
	testkit.Must(t, os.Remove(filepath.Join(p.Out, sitefile.Manifest)))
	p.build()
	testkit.Equal(t, "the list", p.read(sitefile.Manifest), list)
}

func TestRetention(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, threeReleases()).configure("publish.retain_years = 2", nil)
	p.build()
	p.input(with(threeReleases(), "app-1.json", "")).refused("app-1.json", "2026-03-01")
	p.input(with(threeReleases(), "app-2.json", app("app", "2"))).refused("app-2.json", "retain_years")
	// Listing another form gives a new time, and does not start the years anew.
	p.Now = p.Now.AddDate(1, 0, 0)
	p.input(threeReleases()).configure("publish.retain_years = 2\npublish.bzip2 = true", nil).build()
	p.Now = p.Now.AddDate(1, 0, 0)
	testkit.Equal(t, "removed", p.input(with(threeReleases(), "app-1.json", "")).build().Summary.Removed, 1)
}

func TestAPreviewLeavesWhatItCannotRebuild(t *testing.T) {
	t.Parallel()
	signed, _ := signedSite(t)
	signed.SignKey = nil
	configured := newPublisher(t, threeReleases()).configure("title = 'Ours'", nil)
	configured.build()
	configured.File = ""
	for _, p := range []*publisher{signed, configured} {
		before := p.tree()
		ctx, stop := context.WithCancel(t.Context())
		Watch(ctx, p.Config, func(_ *Result, err error) {
			testkit.Equal(t, "the error", err, ErrPublished)
			stop()
		})
		sameTree(t, p.tree(), before)
	}
}

func TestLimitsOfTheModel(t *testing.T) {
	t.Parallel()
	components := func(n int) string {
		return `{"bomFormat": "CycloneDX", "specVersion": "1.6", "components": [{}` + strings.Repeat(",{}", n-1) +
			"]}\n"
	}
	for text, failure := range map[string]string{
		components(101):                             "more than 100 packages",
		components(401):                             "in one list",
		components(60) + components(61):             "more than 100 packages",
		components(1) + strings.Repeat(" ", 30_000): "white space",
	} {
		newPublisher(t, testkit.Files{"a.json.gz": testkit.Compressed(t, "gzip", text)}).
			configure("limits.packages = 100\nlimits.white_space = 10000", nil).refused("a.json.gz", failure)
	}
}

func TestALicenceSetThatContainsItself(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{"a.json": `{"@context": "https://spdx.org/rdf/3.0.1/spdx-context.jsonld", "@graph": [
		{"type": "software_Package", "spdxId": "urn:p", "name": "p", "software_packageVersion": "1"},
		{"type": "expandedlicensing_ConjunctiveLicenseSet", "spdxId": "urn:s", "expandedlicensing_member": ["urn:s",
		"https://spdx.org/licenses/MIT", "urn:s"]},
		{"type": "Relationship", "spdxId": "urn:r", "relationshipType": "hasDeclaredLicense", "from": "urn:p",
		"to": ["urn:s"]}]}`})
	testkit.Contains(t, p.read("api/v1/documents/"+p.documents()[0].ID+".json"), "contains itself")
	testkit.Equal(t, "the page of its licence", p.has("licenses/mit.html"), true)
}

func TestSettingsOfTheHost(t *testing.T) {
	p := newPublisher(t, threeReleases())
	const contact = "[security_txt]\nexpires = 2027-01-01T00:00:00Z\ncontact = "
	for _, values := range []string{
		`["http://a.example/"]`, `["call us"]`, `["a@a.example"]` + "\npolicy = '/policy'",
		`["a@a.example"]` + "\npreferred_languages = 'in English'",
	} {
		p.configure(contact+values, nil).refused("security_txt.", "not valid")
	}
	p.configure("title = '\xc1\xf3'", nil).refused("code page")
	p.configure("\xff\xfe"+strings.Join(strings.Split("title = 'Wide'", ""), "\x00")+"\x00", nil).BaseURL = ""
	p.build()
	testkit.Contains(t, p.read("index.html"), "Wide")
	testkit.Equal(t, "a sitemap without a base URL", p.has("sitemap.xml"), false)

	t.Chdir(testkit.Files{"content/terms.md": "# Terms"}.Write(t, t.TempDir()))
	p.File = ""
	p.build()
	testkit.Contains(t, p.read("terms.html"), "Terms")
}

func TestWhereOnADamagedSite(t *testing.T) {
	t.Parallel()
	p := built(t, threeReleases())
	testkit.Files{"api/v1/packages/npm/app.json": `{"packages": [{}]}`}.Write(t, p.Out)
	_, err := Where(t.Context(), p.Out, "app")
	testkit.Fails(t, err, "app.json", "no versions")
}

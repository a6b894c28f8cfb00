package site

import (
	"fmt"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func digestOf(pair string) string { return "sha256:" + strings.Repeat(pair, 32) }

// scan is a scanner's document on a folder. The day makes its bytes its own.
func scan(folder string, day int, more ...string) string {
	return cdx(append([]string{"root type=file name=" + folder, on(day), "lib pkg:npm/lib@1"}, more...)...)
}

func TestWhichReleaseAFileIsAbout(t *testing.T) {
	t.Parallel()
	image := func(day int, name, pair string) string {
		return cdx("i type=container name="+name+" version="+digestOf(pair), on(day), "lib pkg:npm/lib@1")
	}
	for name, c := range map[string]struct {
		files testkit.Files
		want  string
	}{
		"folders name scans": {testkit.Files{
			"x/shop/1.9/a.json":       scan(".", 1),
			"x/shop/1.10/a.json":      scan("/tmp/tmp.Ab12", 2),
			"x/till/3/spdx/sbom.json": scan(`C:\src\till`, 3),
		}, "shop 1.10 < 1.9; shop 1.9; till 3"},
		"file names name scans": {testkit.Files{
			"shop/1.0.cdx.json":              scan("build", 1),
			"shop-1.1_linux_amd64.sbom.json": scan("./", 2),
			"till/sbom.json":                 scan("dist/till.jar", 3),
			"safe.json":                      scan("..", 4),
		}, "safe; shop 1.1 < 1.0; shop 1.0; till"},
		"a file's digest is no version": {testkit.Files{"tool/2.0/sbom.json": cdx("f type=file name=tool.exe version=" +
			digestOf("a1"))}, "tool 2.0"},
		"the SBOM's own words go first": {testkit.Files{"other/9/sbom.json": cdx("a name=Shop version=1.0")},
			"Shop 1.0"},
		"the place gives a missing version": {testkit.Files{
			"a/1.0/sbom.json": cdx("a pkg:golang/x.example/shop@(devel)"),
			"a/2.0/sbom.json": cdx("a pkg:golang/x.example/shop", on(2)),
		}, "shop 2.0 < 1.0; shop 1.0"},
		"one purl is one product": {testkit.Files{
			"a.json": cdx("a pkg:npm/acme-shop@1.0 name=checkout"),
			"b.json": spdx("b", "a pkg:npm/acme-shop@1.0"),
			"c.json": cdx("a pkg:npm/acme-shop@2.0 name=work"),
		}, "acme-shop 2.0 < 1.0; acme-shop 1.0"},
		"two purls are two products": {testkit.Files{
			"a.json": cdx("a pkg:generic/a@1 name=App"),
			"b.json": cdx("a pkg:generic/b@2 name=App"),
		},
			"App 1; App 2"},
		"no version, and different folders": {testkit.Files{
			"one/sbom.json": cdx("a name=app", on(1)),
			"two/sbom.json": cdx("a name=app", on(2)),
		},
			"app; app"},
		"one name below two teams": {testkit.Files{
			"red/api/1.0/a.json":  scan(".", 1),
			"blue/api/2.0/a.json": scan(".", 2),
		}, "api 2.0; api 1.0"},
		"the same bytes in three places": {testkit.Files{
			"cart/5.0/a.json": scan(".", 1), "shop/1.0/a.json": scan(".", 1),
			"shop/1.1/a.json": scan(".", 1), "shop/latest/a.json": scan(".", 1),
		}, "cart 5.0; shop 1.1 < 1.0; shop 1.0"},
		"a default purl in two folders": {testkit.Files{"shop/1.0/a.json": cdx("a pkg:maven/x/app@unspecified", on(1)),
			"cart/2.0/a.json": cdx("a pkg:maven/x/app@unspecified", on(2))}, "app 2.0; app 1.0"},
		"a commit id without letters": {testkit.Files{
			"app/f3a91bc/a.json": scan(".", 1),
			"app/7654321/a.json": scan(".", 2),
			"app/1234567/a.json": scan(".", 3),
		}, "app 1234567 < 7654321; app 7654321 < f3a91bc; app f3a91bc"},
		"two forms of one file": {testkit.Files{
			"shop.cdx.json":  scan(".", 1),
			"shop.spdx.json": spdx(".", "r name=. purpose=FILE"),
		}, "shop"},
		"the one root of the graph": {testkit.Files{"a.json": cdx("set primary=none", "l pkg:npm/lib@1",
			"a pkg:npm/app@3", "a -> l")}, "app 3"},
		"two roots are no primary": {testkit.Files{"all.json": cdx("set primary=none", "l pkg:npm/lib@1",
			"a pkg:npm/app@3", "b pkg:npm/b@1", "a -> l")},
			"all"},
		"no release is compared with a branch": {testkit.Files{
			"a.json": cdx("a name=app version=1.0", on(1)),
			"b.json": cdx("a name=app version=main", on(2)),
			"c.json": cdx("a name=app version=1.1", on(3)),
		}, "app 1.1 < 1.0; app main < 1.0; app 1.0"},
		"the digests of a moving tag": {testkit.Files{
			"a.json": image(1, "acme/web:latest", "a1"),
			"b.json": image(2, "acme/web:latest", "b2"),
		},
			"acme/web latest"},
		"images of one name in two repositories": {testkit.Files{
			"a.json": cdx("i pkg:oci/web?tag=1&repository_url=r.example/a/web"),
			"b.json": cdx("i pkg:oci/web?tag=2&repository_url=r.example/b/web"),
		}, "web 1; web 2"},
		"an included release stays one": {testkit.Files{
			"a.json": cdx("k pkg:npm/kit@1"),
			"b.json": cdx("k pkg:npm/kit@2"),
			"c.json": cdx("a pkg:npm/app@1", "k pkg:npm/kit@2"),
		}, "app 1; kit 1; kit 2 < 1 (component)"},
		"an input is a component, even with a CPE": {testkit.Files{
			"image.json": spdx("image", "i name=image version=1", "ref r https://sboms.example/recipe",
				"i GENERATED_FROM r:r"),
			"recipe.json": spdx("recipe", "r cpe:/a:zlib:zlib:1.3 name=zlib version=1.3")},
			"image 1; zlib 1.3 (component)"},
		"an earlier release stays what it was": {testkit.Files{
			"two.json": spdx("two", "p cpe:/a:acme:os:2 name=OS version=2", "ref r https://sboms.example/one",
				"p DESCENDANT_OF r:p"),
			"one.json": spdx("one", "p cpe:/a:acme:os:1 name=OS version=1")}, "OS 2 < 1 (product); OS 1 (product)"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := built(t, c.files)
			testkit.Equal(t, "releases", p.lineup(), c.want)
			for name, text := range p.tree() {
				if strings.Contains(name, "tmp") ||
					strings.HasSuffix(name, ".html") && strings.Contains(text, "tmp.Ab12") {
					t.Errorf("%s shows a path of the build machine", name)
				}
			}
		})
	}
}

func TestTheNewestDocumentOfABranchGivesItsContents(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{
		"old.json":  cdx("k pkg:maven/g/kit@1.0-SNAPSHOT", on(1), "a pkg:npm/dropped@1"),
		"new.json":  cdx("k pkg:maven/g/kit@1.0-SNAPSHOT", on(3), "a pkg:npm/kept@1"),
		"spdx.json": spdx("kit", "k pkg:maven/g/kit@1.0-SNAPSHOT", on(2), "a pkg:npm/also@1"),
		"app.json":  cdx("a name=app version=1", "k pkg:maven/g/kit@1.0-SNAPSHOT")})
	testkit.Equal(t, "the branch", p.holds("kit 1.0-SNAPSHOT"), "also@1 kept@1")
	testkit.Equal(t, "its user", p.holds("app 1"), "also@1 kept@1 kit@1.0-SNAPSHOT")
	r := p.release("kit 1.0-SNAPSHOT")
	testkit.Equal(t, "documents and history", []int{len(r.Documents), len(r.History)}, []int{2, 1})
	testkit.Contains(t, p.page(r.Page).Find("#history").Text(), "old.json")
	testkit.Equal(t, "the old document's page", p.has("sboms/old.json.html"), true)
}

func TestAScanLendsTheReleaseItsOwnPackage(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{
		"shop/1.0/sbom.json": scan(".", 1, "self pkg:npm/shop@1.0", "self -> lib"),
		"shop/2.0/sbom.json": scan(".", 2, "self pkg:npm/shop@2.0", "old pkg:npm/shop@0.9"),
		"shop/3.0/sbom.json": scan(".", 3),
		"suite.json":         cdx("s name=suite version=1", "s2 pkg:npm/shop@1.0")})
	testkit.Equal(t, "releases", p.lineup(), "shop 3.0 < 2.0; shop 2.0 < 1.0; suite 1; shop 1.0 (component)")
	testkit.Equal(t, "contents", p.holds("shop 2.0"), "lib@1 shop@0.9")
	testkit.Equal(t, "by the lent purl", p.holds("suite 1"), "lib@1 shop@1.0")
}

func TestNoNameFailsABuild(t *testing.T) {
	t.Parallel()
	files := testkit.Files{}
	names := []string{
		"index.html", "index", "INDEX", "con", "a/b", "a_b", "-", "1.0.csv", "x__changes", "\u202e",
		strings.Repeat("n", 400),
	}
	for i, name := range names {
		files[fmt.Sprint("a", i, ".json")] = cdx("a name="+name+" version="+name, "b name="+name+" license="+name,
			"c pkg:index.html/index@"+name)
		files[fmt.Sprint("b", i, ".json")] = cdx("a name=app version=" + name)
	}
	testkit.Equal(t, "releases", len(built(t, files).releases()), 2*len(names))
}

func TestTheSummarySaysWhatWasGuessed(t *testing.T) {
	t.Parallel()
	const syft = `{"artifacts": [], "source": {"name": "."}, "descriptor": {"name": "syft"}}`
	p := newPublisher(t, testkit.Files{"shop/1.0/sbom.json": scan(".", 1), "shop/1.0/syft.json": syft,
		"shop/2.0/sbom.json": syft + " ", "sbom.json": scan(".", 2)})
	p.configure("[[products]]\nsource = 'nothing/*'\nname = 'X'", nil)
	said := summaryOf(p.build())
	testkit.Contains(t, said, "products: shop: 1 release", "from folders and file names: shop", `source = "shop/*/**"`,
		"names the product of sbom.json", `source = "sbom.json"`, "skipped: shop/2.0/sbom.json", "syft convert",
		"shop 2.0 has no SBOM", `"nothing/*" matches no SBOM`, "first publication")
	if strings.Contains(said, "shop 1.0 has no SBOM") || strings.Contains(summaryOf(p.build()), "first publication") {
		t.Errorf("the summary says too much:\n%s", said)
	}
	p.Strict = true
	p.refused(`"nothing/*" matches no SBOM`)

	// The entries that the summary prints settle the names.
	var entries []string
	for line := range strings.Lines(said) {
		if _, entry, indented := strings.Cut(line, ":   "); indented {
			entries = append(entries, entry)
		}
	}
	said = summaryOf(p.configure(strings.Join(entries, ""), nil).build())
	testkit.Equal(t, "releases", p.lineup(), "NAME VERSION (product); shop 1.0 (product)")
	testkit.Equal(t, "guesses", strings.Contains(said, "sbomsite.toml"), false)
}

func TestTheArchitecturesOfABranchAreNotItsHistory(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{
		"tool/nightly/tool-linux-amd64.json": scan(".", 1, "a name=intel"),
		"tool/nightly/tool-linux-arm64.json": scan(".", 2),
	})
	testkit.Equal(t, "contents", p.holds("tool nightly"), "intel@ lib@1")
}

func TestSuggestedConfig(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{
		"shop-1.0.json":       scan(".", 1),
		"shop-admin-1.0.json": scan(".", 2),
		"gate/2.3/x/a.json":   cdx("a name=image version=1.0", on(1)),
		"gate/2.4/x/a.json":   cdx("a name=image version=1.0", on(2)),
	})
	// shop-*.json would take the other product's file too.
	testkit.Contains(t, summaryOf(p.build()), `source = "shop-1.0.json"`, "image 1.0 is one release",
		"kept under 2.3, 2.4", `source = "gate/*/**"`)
}

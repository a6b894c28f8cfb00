package site

import (
	"flag"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

var update = flag.Bool("update", false, "write the golden pages anew")

// TestGoldenPages holds a page of each main kind to the byte. After a change that is meant,
// run it with -update and read the diff.
func TestGoldenPages(t *testing.T) {
	t.Parallel()
	release := func(version, lib string) string {
		return spdx("suite-"+version, "p cpe:/a:acme:suite:"+version+" name=suite version="+version, on(len(lib)),
			"app pkg:npm/app@"+version+" license=MIT", "lib pkg:npm/lib@"+lib+" license=ISC supplier=Acme sha256=ab",
			"tool pkg:npm/tool@3", "p CONTAINS app", "app DEPENDS_ON lib", "tool BUILD_TOOL_OF p")
	}
	p := built(t, testkit.Files{
		"1.json": release("1", "1.9"),
		"2.json": release("2", "1.10"),
		"vex.json": testkit.OpenVEX("CVE-2026-1 affected pkg:npm/lib@1.9 do=Update.",
			"CVE-2026-1 fixed pkg:npm/lib@1.10"),
	})
	for golden, name := range map[string]string{
		"release.html":       "products/suite/2.html",
		"package.html":       "packages/npm/lib.html",
		"vulnerability.html": "vulnerabilities/cve-2026-1.html",
		"document.html":      "sboms/2.json.html",
	} {
		if *update {
			testkit.Files{golden: p.read(name)}.Write(t, testkit.Path("testdata/golden"))
		}
		testkit.Equal(t, name, p.read(name), testkit.Read(t, testkit.Path("testdata/golden", golden)))
	}
}

// TestTheReleasedTemplatesStillWork builds with a copy of the templates of the first release.
func TestTheReleasedTemplatesStillWork(t *testing.T) {
	t.Parallel()
	p := example(t)
	p.configure("templates = '"+testkit.Path("testdata/templates-v1")+"'", nil).build()
	crawl(p)
	for name, parts := range map[string][]string{
		"packages/rpm/tidewater_libquill.html": {"title", ".crumbs a", ".line code", "#versions tr",
			".version table"},
		p.release("Tidewater Gateway 2.1").
			Page: {".facts a", ".picture svg", ".charts li", "#shipped td", "#documents td"},
		"sboms/gateway-product-2.0.spdx.json.html": {".facts code", "#links-out td", "#packages td", "#coverage td"},
		"vulnerabilities/example-2026-0001.html":   {".facts a", "#status td"},
	} {
		for _, selector := range parts {
			if p.page(name).Find(selector).Length() == 0 {
				t.Errorf("%s has no %s", name, selector)
			}
		}
	}
}

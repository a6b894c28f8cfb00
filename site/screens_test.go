package site

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"sbomsite/index"
	"sbomsite/internal/tooling/generate"
	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/diff"
)

// firstScreen returns the texts of the elements that match, as far as they lie wholly above the fold.
func (b *tab) firstScreen(selector string) string {
	return b.text(`[...document.querySelectorAll("` + selector + `")].filter((e) => {
		const box = e.getBoundingClientRect();
		return box.height > 0 && box.bottom <= innerHeight;
	}).map((e) => e.innerText || e.placeholder).join(" ").replace(/\s+/g, " ")`)
}

func TestBrowserFirstScreens(t *testing.T) {
	program := chromium(t)
	p := newPublisher(t, nil)
	for _, folder := range []string{"redhat", "large", "vex/csaf"} {
		testkit.Tree(t, testkit.Shared(t, "corpus/"+folder)).Write(t, filepath.Join(p.Source, folder))
	}
	p.build()
	satellite := p.search(index.Query{Text: "cpe:/a:redhat:satellite:6.15::el8"})[0].URL
	b := newTab(t, program, p.Out)
	for _, width := range []int64{1280, 360} {
		b.do(chromedp.EmulateViewport(width, 800))
		for _, screen := range [][3]string{
			{"packages/golang/golang.org_x_net.html", "#held-by tbody tr", "shipped"},
			{satellite, ".downloads a", "Download SPDX"},
			{satellite, "#counts", "packages"},
			{satellite, "#shipped .filter input", "Filter"},
			{filepath.Dir(satellite) + "/", "#releases tbody tr", "packages"},
			{"vulnerabilities/cve-2023-4853.html", "h1", "important"},
			{"vulnerabilities/cve-2023-4853.html", "#dates", "Published 2023-"},
			{"vulnerabilities/cve-2023-4853.html", "#by-release tbody td", "quarkus-bom"},
			{"vulnerabilities/", "tbody tr", "CVE-"},
			{"licenses/", "#permissive tbody tr", "MIT"},
			{"quality/", "#coverage tbody tr", " of "},
		} {
			b.open(screen[0])
			b.await(`document.querySelector("` + screen[1] + `")`)
			if got := b.firstScreen(screen[1]); !strings.Contains(got, screen[2]) {
				t.Errorf("at %d px, the first screen of %s has %q in %s", width, screen[0], got, screen[1])
			}
			testkit.Equal(t, "the width of "+screen[0],
				b.text(`"" + (document.documentElement.scrollWidth > innerWidth)`),
				"false")
		}
	}
}

func TestBrowserTablesKeepTheirStateInTheAddress(t *testing.T) {
	program := chromium(t)
	lines := []string{"app cpe:/a:x:app:1 name=app version=1", "z pkg:pypi/zed@1 license=ISC"}
	for i := range 600 {
		lines = append(lines, fmt.Sprintf("p%d pkg:npm/p%[1]d@1 license=%s", i, []string{"MIT", "MIT-0", "ISC"}[i%3]))
	}
	b := newTab(t, program, built(t, testkit.Files{"a.json": spdx("a", lines...)}).Out)
	shown := func(status string) string {
		b.await(`document.querySelector("#shipped [role=status]")?.textContent === "` + status + `"`)
		return b.text(`[...document.querySelectorAll("#shipped td:first-child")]
			.slice(0, 3).map((cell) => cell.innerText).join()`)
	}
	b.open("products/app/1.html?shipped.ecosystem=pypi")
	testkit.Equal(t, "one ecosystem", shown("1 of 601 rows"), "zed")
	b.open("products/app/1.html?shipped.license=MIT&shipped.sort=-package")
	testkit.Equal(t, "one licence, backwards", shown("200 of 601 rows"), "p597,p594,p591")

	b.open("products/app/1.html")
	b.do(chromedp.Click(chromedp.CSS("#shipped th button")))
	testkit.Equal(t, "by name", shown("601 of 601 rows"), "p0,p1,p2")
	testkit.Equal(t, "the address", b.text("location.search"), "?shipped.sort=package")
}

func TestBrowserSortsAPreReleaseBeforeItsVersion(t *testing.T) {
	program := chromium(t)
	lines := []string{"app cpe:/a:x:app:1 name=app version=1", "rc pkg:npm/p@1.0.0-rc.1"}
	for i := range 12 {
		lines = append(lines, fmt.Sprintf("p%d pkg:npm/p@1.0.%[1]d", i))
	}
	b := newTab(t, program, built(t, testkit.Files{"a.json": spdx("a", lines...)}).Out)
	b.open("products/app/1.html?shipped.sort=version")
	b.await(`document.querySelector("#shipped [role=status]")?.textContent === "13 of 13 rows"`)
	testkit.Equal(t, "the order", b.text(`[...document.querySelectorAll("#shipped td:nth-child(2)")]
		.slice(0, 4).map((cell) => cell.innerText).join()`), "1.0.0-rc.1,1.0.0,1.0.1,1.0.2")
}

// changesShown returns the rows of each kind of change on a page.
func (b *tab) changesShown() string {
	ids, _ := json.Marshal(append([]string{"added", "removed"}, diff.GroupIDs()...))
	return b.text(string(ids) + `.map((id) => id + ":" + [...document.querySelectorAll("#" + id + " tbody tr")]
		.map((row) => [...row.cells].map((cell) => cell.textContent.trim()).join("|")).join("\n")).join("\n")`)
}

// comparison returns the compare page's answer in the words of describeDiff.
func (b *tab) comparison(from, to string) string {
	return b.text(`(async () => {
		const {compare} = await import("../static/compare.js"), {licenseOf} = await import("../static/diff.js");
		const load = async (path) => (await fetch("../" + path)).json();
		const {added, removed, changed} = await compare(await load("` + from + `"), await load("` + to + `"));
		const side = (sign) => (s) => [sign, s.entry.name, s.entry.imageArch ?? "", s.scope].join("|");
		const change = (c) => ["~", c.to.entry.name, ...c.labels, c.direction, c.to.scope,
			c.from.scope === c.to.scope ? "" : c.from.scope, c.license ? licenseOf(c.from) : "",
			c.license ? licenseOf(c.to) : "", Boolean(c.hash)].join("|");
		return [...added.map(side("+")), ...removed.map(side("-")), ...changed.map(change)].join("\n");
	})()`)
}

func describeDiff(changes *Changes) string {
	var lines []string
	for _, h := range changes.Added {
		lines = append(lines, strings.Join([]string{"+", h.Name, h.Arch, h.Scope}, "|"))
	}
	for _, h := range changes.Removed {
		lines = append(lines, strings.Join([]string{"-", h.Name, h.Arch, h.Scope}, "|"))
	}
	for _, c := range changes.Changed {
		lines = append(lines, strings.Join([]string{"~", c.Name, c.From, c.To, c.Direction, c.Scope, c.FromScope,
			c.FromLicense, c.ToLicense, fmt.Sprint(c.HashChanged)}, "|"))
	}
	return strings.Join(lines, "\n")
}

// randomRelease draws on few packages, so that any two releases differ in many ways.
func randomRelease(a archive, version int) string {
	lines := []string{fmt.Sprintf("p cpe:/a:x:suite:%d name=suite version=%[1]d", version)}
	for i := range 14 {
		entry := a.pick(
			"pkg:npm/lib@"+a.pick("1.9.0", "1.10.0", "2.0.0-rc.1", "2.0.0", "%5E2.0.0"),
			"pkg:pypi/"+a.pick("Py_Lib", "py-lib")+"@"+a.pick("1.0", "1.0.0", "1.0a1", "2"),
			"pkg:golang/go.example/mod@"+a.pick("v1.0.0", "1.0.0", "v1.2.0"),
			"pkg:rpm/x/r@"+a.pick("1-1", "1-10", "9-1")+"?arch="+a.pick("src", "s390x")+a.pick("", "&epoch=1"),
			"pkg:docker/x/web@"+a.pick("7", "8")+"?arch="+a.pick("amd64", "arm64"),
			"pkg:oci/base@"+digestOf(a.pick("a1", "b2", "c3"))+a.pick("", "?arch=amd64")+a.pick("", " version=9"),
			"name=plain version="+a.pick("1", "2", "UNKNOWN"),
			"pkg:generic/"+generate.Name(a.IntN(8))+"@1",
		)
		lines = append(lines,
			fmt.Sprint("e", i, " ", entry, a.pick("", " license=MIT", " license=ISC", " license=ISC~OR~MIT"),
				a.pick("", " sha256=aa", " sha256=bb")),
			fmt.Sprint("p", a.pick(" CONTAINS ", " CONTAINS ", " GENERATED_FROM "), "e", i))
	}
	return spdx(fmt.Sprint("suite-", version), lines...)
}

func TestBrowserCompareWarnsOfUnknownContents(t *testing.T) {
	program := chromium(t)
	p := built(t, testkit.Files{
		"1.json": spdx("1", "p cpe:/a:acme:suite:1 name=suite version=1", "lib pkg:npm/lib@1"),
		"2.json": spdx("2", "p cpe:/a:acme:suite:2 name=suite version=2", "image pkg:oci/image@1"),
	})
	b := newTab(t, program, p.Out)
	b.open("compare/?from=api/v1/products/suite/1.json&to=api/v1/products/suite/2.json")
	b.await(`document.querySelector("#gaps:not([hidden])")?.textContent.includes("contents of suite 2 are")`)
}

func TestBrowserCompareAgreesWithDiff(t *testing.T) {
	program := chromium(t)
	const releases = 12
	a := archive{rand.New(rand.NewPCG(6, 6)), testkit.Files{}}
	for i := range releases {
		a.files[fmt.Sprint(i, ".json")] = randomRelease(a, i)
	}
	p := built(t, a.files)
	b := newTab(t, program, p.Out)
	address := func(i int) string { return fmt.Sprintf("api/v1/products/suite/%d.json", i) }
	file := func(i int) Config { return Config{Source: filepath.Join(p.Source, fmt.Sprint(i, ".json"))} }
	b.open("compare/")
	for from := range releases {
		for to := range releases {
			want, err := Diff(t.Context(), file(from), file(to))
			testkit.Must(t, err)
			testkit.Equal(t, fmt.Sprint(from, " to ", to), b.comparison(address(from), address(to)), describeDiff(want))
		}
	}

	// The page shows for two neighbours what their page of changes does.
	for to := 1; to < releases; to++ {
		b.open(fmt.Sprintf("products/suite/%d__changes.html", to))
		want := b.changesShown()
		b.open("compare/?from=" + address(to-1) + "&to=" + b.root + address(to))
		b.await(`document.querySelector("#changes [data-done]")`)
		testkit.Equal(t, fmt.Sprint("the rows of ", to), b.changesShown(), want)
	}
	b.open("compare/?from=index.html&to=" + address(1))
	b.await(`document.querySelector("#changes [data-done]")?.textContent.includes("no such release")`)
}

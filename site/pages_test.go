package site

import (
	"cmp"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/PuerkitoBio/goquery"

	"sbomsite/internal/tooling/generate"
	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/slug"
)

// follow returns the file and anchor that a relative link leads to.
func follow(from, href string) (name, anchor string) {
	u, _ := url.Parse(href)
	if u.Path == "" {
		return from, u.Fragment
	}
	return path.Join(path.Dir(from), u.Path), u.Fragment
}

// crawl checks that links from the home page reach every page, and that none is dead.
func crawl(p *publisher) {
	t, files := p.t, p.tree()
	ids, anchors := map[string]bool{}, map[string]string{}
	seen := map[string]bool{"index.html": true, "404.html": true, "search/index.html": true, "compare/index.html": true}
	for queue := []string{"index.html", "search/index.html", "compare/index.html"}; len(queue) > 0; queue = queue[1:] {
		page := p.page(queue[0])
		for _, s := range page.Find("[id]").EachIter() {
			if id := queue[0] + "#" + s.AttrOr("id", ""); ids[id] {
				t.Errorf("%s is there twice", id)
			} else {
				ids[id] = true
			}
		}
		for _, s := range page.Find("[href], [src]").EachIter() {
			href := s.AttrOr("href", s.AttrOr("src", ""))
			if strings.HasPrefix(href, "http") && s.Is("a, [rel=canonical]") {
				continue
			}
			name, anchor := follow(queue[0], href)
			if _, there := files[name]; !there {
				t.Errorf("%s has a dead link to %s", queue[0], href)
			} else if !seen[name] && strings.HasSuffix(name, ".html") {
				seen[name], queue = true, append(queue, name)
			}
			if anchor != "" {
				anchors[name+"#"+anchor] = queue[0]
			}
		}
	}
	for anchor, from := range anchors {
		if !ids[anchor] {
			t.Errorf("%s links to the missing anchor %s", from, anchor)
		}
	}
	for name, text := range files {
		if strings.HasSuffix(name, ".html") && (!seen[name] || len(text) > 1e6) {
			t.Errorf("%s: reached %v, %d bytes", name, seen[name], len(text))
		}
	}
}

func TestEveryPageIsReachedAndNoLinkIsDead(t *testing.T) {
	t.Parallel()
	p := example(t)
	p.build()
	crawl(p)
}

func TestLongTablesAndManyVersionsArePaged(t *testing.T) {
	t.Parallel()
	lines := []string{"app pkg:npm/app@1"}
	for i := range 400 {
		lines = append(lines, fmt.Sprintf("v%d pkg:npm/busy@1.%[1]d.0", i))
	}
	p := newPublisher(t, testkit.Files{
		"flat.json":     string(generate.Flat(1600, 0)),
		"versions.json": spdx("versions", lines...),
	})
	p.build()
	crawl(p)
	page := p.page("packages/npm/busy.html")
	testkit.Equal(t, "anchors", page.Find("[id^='v-1.']:not([id*='--'])").Length(), 400)
	testkit.Equal(t, "the first version", page.Find(".version h2").First().Text(), "1.399.0")
}

func TestFromProductToUpstreamAndBack(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, nil)
	p.Source = testkit.Shared(t, "corpus/redhat")
	for _, f := range p.build().Files {
		testkit.Equal(t, f.Path, f.Status, "published")
	}
	at, anchor := "index.html", "main"
	click := func(selector, text string) *goquery.Selection {
		t.Helper()
		link := p.page(at).Find("[id='" + anchor + "'] " + selector).
			FilterFunction(func(_ int, s *goquery.Selection) bool {
				return strings.Contains(s.Closest("tr, li").Text(), text)
			}).First()
		if link.Length() == 0 {
			t.Fatalf("%s#%s has no link %s in a row with %q", at, anchor, selector, text)
		}
		at, anchor = follow(at, link.AttrOr("href", ""))
		anchor = cmp.Or(anchor, "main")
		return p.page(at).Find("[id='" + anchor + "']")
	}
	click("a.name", "Red Hat Enterprise Linux")
	click("a[href*='/9-2-eus']:not([href*=changes])", "9.2 EUS")
	testkit.Contains(t, click("#shipped a[href*='redhat_openssl.html']", "src").Text(), "arch=src")
	testkit.Contains(t, click("[id$='--built-rows'] a", "openssl-libs").Text(), "arch=aarch64", "arch=i686",
		"arch=ppc64le", "arch=s390x", "arch=x86_64")
	click("[id$='--origin-rows'] a", "midstream")
	testkit.Contains(t, click("[id$='--origin-rows'] a", "upstream").Text(), "openssl.org/source/openssl-3.0.7.tar.gz")
	click("[id$='--built-rows'] a[href*='rpm/']", "source")
	testkit.Contains(t, click("[id$='--used-rows'] a", "9.2 EUS").Find("h1").Text(), "Red Hat Enterprise Linux 9.2 EUS")
}

func TestSBOMTextStaysText(t *testing.T) {
	t.Parallel()
	const marked = `=1+1<i class=injected onclick=x>"'</title></text>]]>&amp;\u001b[2J\u00000\u0000\u202e`
	hostile := strings.ReplaceAll(strings.ReplaceAll(marked, `"`, `\"`), " ", `\t`)
	fields := " name=@@ version=@@ supplier=@@ license=@@ copyright=@@ description=@@ file=@@ " +
		"homepage=javascript:alert(1) download=data:text/html,x sha256=@@"
	encoded := url.PathEscape(`<i class=injected>"'`)
	p := newPublisher(t, testkit.Files{
		`<i class=injected>.json`: strings.ReplaceAll(spdx("@@", "set namespace=@@", "p cpe:/a:@@"+fields,
			"bare"+fields+" name=x@@",
			"src pkg:rpm/"+encoded+"/"+encoded+"@"+encoded+"?arch=src"+fields,
			"bin pkg:rpm/x/y@1?arch="+encoded+"&download_url=javascript:alert(1)&repository_id="+encoded,
			"bin GENERATED_FROM src", "ref e @@", "p CONTAINS e:@@"), "@@", hostile),
		"vex.json": strings.ReplaceAll(`{"@context": "https://openvex.dev/ns/v0.2.0", "@id": "@@", "author": "@@",
			"statements": [{"vulnerability": {"name": "@@", "description": "@@"},
			"status": "affected", "action_statement": "@@", "products": [{"@id": "pkg:rpm/x/y@1"}, {"@id": "@@"}]}]}`,
			"@@", hostile),
	})
	p.build()
	crawl(p)
	for name, text := range p.tree() {
		kind := path.Ext(name)
		if strings.HasPrefix(name, "data/") || kind == ".json" {
			continue
		} else if strings.ContainsAny(text, "\x1b\x00") || kind != ".xml" && strings.Contains(text, "\u202e") {
			t.Errorf("%s has a control character", name)
		}
		switch kind {
		case ".html":
			const foreign = ".injected, [onclick], [style], body script, [href^='javascript'], [href^='data:']"
			if bad := p.page(name).Find(foreign); bad.Length() > 0 {
				t.Errorf("%s has markup from an SBOM: %v", name, bad.Nodes[0])
			}
		case ".xml":
			var err error
			for decoder := xml.NewDecoder(strings.NewReader(text)); err == nil; {
				_, err = decoder.Token()
			}
			if !errors.Is(err, io.EOF) || strings.Contains(text, "<i") && !strings.Contains(text, "<id>") {
				t.Errorf("%s: %v", name, err)
			}
		case ".csv":
			rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
			testkit.Must(t, err)
			for _, cell := range slices.Concat(rows...) {
				if strings.HasPrefix(cell, "=") {
					t.Errorf("%s has the formula %q", name, cell)
				}
			}
		}
	}
}

func TestANewReleaseLeavesOtherPagesAlone(t *testing.T) {
	t.Parallel()
	files := testkit.Files{"a.json": app("a", "1", "lib pkg:npm/lib@1")}
	p := newPublisher(t, files)
	p.build()
	before := p.tree()
	files["b.json"] = app("b", "1", "x pkg:pypi/x@1")
	p.input(files).build()
	for name, text := range before {
		if strings.HasSuffix(name, ".html") && path.Base(name) != "index.html" && p.read(name) != text {
			t.Errorf("%s changed", name)
		}
	}
}

func TestPackageAndReleasePages(t *testing.T) {
	t.Parallel()
	digest := "sha256:" + strings.Repeat("a1", 32)
	text := spdx("s", "p cpe:/a:x:suite:1 name=suite version=1",
		"i pkg:oci/web@"+digest+"?repository_url=r.example/x/web",
		"r pkg:rpm/x/r@1-1?arch=s390x&epoch=4&rpmmod=m:1:2:c&repository_id=base file=r.rpm sha256=abcd",
		"n pkg:npm/%40x/n@1 license=MIT~OR~LicenseRef-own copyright=(c)~Nemo",
		"t pkg:npm/t@1 copyright=(c)~Tester", "t TEST_TOOL_OF p")
	p := newPublisher(t,
		testkit.Files{"s.json": strings.Replace(text, `"packages"`,
			`"hasExtractedLicensingInfos": [{"licenseId": "LicenseRef-own", "extractedText": "Own terms"}], "packages"`,
			1)})
	p.build()
	testkit.Contains(t, p.page("packages/oci/web.html").Text(), "podman pull r.example/x/web@"+digest, "no statement")
	testkit.Contains(t, p.page("packages/rpm/x_r.html").Find(".version").Text(), "Epoch4", "m:1:2:c", "base", "r.rpm",
		"abcd", "suite 1")
	testkit.Contains(t, p.read("packages/npm/"+slug.Stem("@x/n")+".html"), `href="https://www.npmjs.com/package/@x/n"`,
		"licenses/mit.html")
	testkit.Contains(t, p.page("licenses/mit.html").Find("#packages").Text(), "@x/n")
	notice := p.read("products/suite/1__notice.txt")
	testkit.Contains(t, notice, "(c) Nemo", "Own terms")
	if strings.Contains(notice, "Tester") {
		t.Error("the notice lists what is not shipped")
	}
	testkit.Contains(t, p.read("products/suite/1.csv"), "t,1,,npm,,,pkg:npm/t@1,build\r\n")
}

func TestRowsThatLookAlikeAreToldApart(t *testing.T) {
	t.Parallel()
	image := func(id, arch string) string {
		return id + " pkg:oci/web@sha256:" + strings.Repeat(id, 32) + "?arch=" + arch + " version=7"
	}
	p := newPublisher(t, testkit.Files{
		"1.json": spdx("1", "p cpe:/a:x:suite:1 name=suite version=1", "r pkg:rpm/x/r@9-1"),
		"2.json": spdx("2", "p cpe:/a:x:suite:2 name=suite version=2", "r pkg:rpm/x/r@1-1?epoch=2",
			image("a1", "amd64"), image("b2", "arm64"))})
	p.build()
	testkit.Contains(t, p.page("products/suite/2__changes.html").Find("#added").Text(), "web amd64", "web arm64")
	testkit.Contains(t, p.read("api/v1/products/suite/2__changes.json"), `"arch":"amd64"`, `"arch":"arm64"`)
	testkit.Equal(t, "the newest version", p.page("packages/rpm/x_r.html").Find("#versions td").First().Text(),
		"1-1 epoch 2")
}

func TestADigestListedUnderSeveralArchitecturesHasNone(t *testing.T) {
	t.Parallel()
	index := " pkg:oci/web@sha256:" + strings.Repeat("a1", 32) + "?arch="
	p := newPublisher(t, testkit.Files{"1.json": spdx("1", "p cpe:/a:x:suite:1 name=suite version=1"),
		"2.json": spdx("2", "p cpe:/a:x:suite:2 name=suite version=2", "a"+index+"amd64", "b"+index+"arm64",
			"c"+index+"s390x")})
	p.build()
	testkit.Equal(t, "the row", p.page("products/suite/2__changes.html").Find("#added td").First().Text(), "web")
}

func TestAPublishersOwnLook(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{"a.json": app("a", "1")})
	own := testkit.Files{
		"logo.svg":              "<svg/>",
		"static/site.css":       "body {}",
		"templates/footer.html": `<footer><a href="{{.Root}}about.html">Own footer</a></footer>`,
		"content/legal/terms.md": "---\ntitle: Terms\nnavigation: true\n---\n## Use\n<script>x</script>\n\n| a |\n|" +
			"---|\n| [home](/index.md) |\n",
	}
	const config = "title = 'Acme'\nlogo = 'logo.svg'\naccent = '#c00'\nstatic = 'static'\ntemplates = " +
		"'templates'\nnavigation = [{title = 'Shop', url = 'https://shop.example/'}]"
	p.configure(config, own).build()
	crawl(p)
	page := p.page("legal/terms.html")
	testkit.Contains(t, page.Text(), "Terms · Acme", "Own footer", "Shop")
	testkit.Equal(t, "parts",
		page.Find(
			"h2#use a[href='#use'], td a[href='../index.html'], img[src='../static/logo.svg'], [rel=canonical][href='"+
				base+"legal/terms.html']").Length(), 4)
	testkit.Equal(t, "scripts", page.Find("body script").Length(), 0)
	testkit.Contains(t, p.read("static/site.css")+p.read("static/theme.css")+p.read("sitemap.xml"), "body {}",
		"#cc0000", base+"legal/terms.html")

	own["templates/package.html"] = "{{.Missing}}"
	p.configure(config, own).refused("package.html", "Missing")
}

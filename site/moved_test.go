package site

import (
	"maps"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/api"
)

// redirect returns the path that a moved page leads to.
func (p *publisher) redirect(name string) string {
	p.t.Helper()
	page := p.page(name)
	_, target, _ := strings.Cut(page.Find(`meta[http-equiv="refresh"]`).AttrOr("content", ""), "url=")
	testkit.Equal(p.t, "robots", page.Find(`meta[name="robots"]`).AttrOr("content", ""), "noindex")
	testkit.Equal(p.t, "the link", page.Find("main a").AttrOr("href", ""), target)
	return path.Join(path.Dir(name), target)
}

// fromCleanCheckout makes the next build start in an empty folder, from the published site.
func (p *publisher) fromCleanCheckout() *publisher {
	p.Previous, p.Out = p.Out, filepath.Join(p.t.TempDir(), "out")
	return p
}

func TestAddressesFollowARenamedProduct(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{
		"1.json": cdx("a name=app version=1", "l pkg:npm/lib@1"),
		"2.json": cdx("a name=app version=2", "l pkg:npm/lib@2"),
	})
	first, ownPackage := p.release("app 2"), p.page(p.release("app 2").Page).Find(".facts a").AttrOr("href", "")
	ownPackage, _, _ = strings.Cut(strings.TrimPrefix(ownPackage, "../../"), "#")
	for _, name := range []string{"Shop", "Store"} {
		p.fromCleanCheckout().configure("[[products]]\nsource = '*'\nname = '"+name+"'", nil).build()
	}
	p.fromCleanCheckout().build()
	now := p.release("Store 2")
	testkit.Equal(t, "page", p.redirect(first.Page), now.Page)
	testkit.Equal(t, "changes", p.redirect("products/app/2__changes.html"),
		strings.Replace(now.Page, ".html", "__changes.html", 1))
	testkit.Equal(t, "product", p.redirect("products/app/index.html"), path.Dir(now.Page)+"/index.html")
	testkit.Contains(t, p.redirect(ownPackage), "packages/other/store")
	testkit.Contains(t, p.read("products/app/2.csv"), "lib,2")
	var old api.Release
	p.json(first.API, &old)
	testkit.Equal(t, "movedTo", old.MovedTo, now.API)
	testkit.Equal(t, "packages", old.Packages, first.Packages)
	testkit.Contains(t, p.read(first.Changes), `"movedTo":"`+now.Changes)
	testkit.Equal(t, "in the sitemap", strings.Contains(p.read("sitemap.xml"), "products/app/"), false)

	// A name that comes back takes its address again, and a removed release's goes.
	testkit.Must(t, os.Remove(filepath.Join(p.Source, "1.json")))
	p.configure("", nil).build()
	testkit.Equal(t, "back", p.redirect(now.Page), first.Page)
	testkit.Equal(t, "removed", p.has(path.Dir(now.Page)+"/1.html"), false)
}

func TestAddressesFollowAReissue(t *testing.T) {
	t.Parallel()
	for name, c := range map[string][2]string{
		"without a version": {cdx("a name=app", on(1)), cdx("a name=app", on(2))},
		"with a purl":       {cdx("a name=app version=1"), cdx("a pkg:npm/app@1")},
	} {
		p := built(t, testkit.Files{"a.json": c[0]})
		before := p.releases()[0].Page
		p.input(testkit.Files{"a.json": c[1]}).build()
		testkit.Equal(t, name, p.redirect(before), p.releases()[0].Page)
	}
}

// A state of version 1 lists no pages, so they are recovered from the site.
func TestAddressesOfAVersion1SiteFollow(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Tree(t, testkit.Path("testdata/state-v1/sboms")))
	old := testkit.Tree(t, testkit.Path("testdata/state-v1/site"))
	old.Write(t, p.Out)
	p.BaseURL = ""
	settings := testkit.Read(t, testkit.Path("testdata/state-v1/sbomsite.toml"))
	p.fromCleanCheckout().configure(settings+"\n[[products]]\nsource = '**'\nname = 'Renamed'", nil).build()
	p.fromCleanCheckout().build()
	moved := 0
	for name := range old {
		if strings.HasPrefix(name, "products/") && strings.HasSuffix(name, ".html") && name != "products/index.html" {
			testkit.Contains(t, p.redirect(name), "products/renamed")
			moved++
		}
	}
	if moved < 3 {
		t.Errorf("only %d pages moved", moved)
	}
}

func TestFurtherPagesOfAVersion1SiteLeadToTheirTables(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Tree(t, testkit.Path("testdata/state-v1/sboms")))
	old := testkit.Tree(t, testkit.Path("testdata/state-v1/site"))
	// The fixture's tables are short, so every page here gets a further one.
	want := map[string]string{}
	for name := range maps.Clone(old) {
		top, _, _ := strings.Cut(name, "/")
		if page, ok := strings.CutSuffix(name, ".html"); ok && (top == "packages" || top == "sboms") {
			further := page + "__v-1--used-2.html"
			want[further], old[further] = name+"#v-1--used", "rows"
			old["sbomsite/files.txt"] += further + "\n"
		}
	}
	testkit.Equal(t, "some pages", len(want) > 3, true)
	old.Write(t, p.Out)
	p.BaseURL = ""
	p.configure(testkit.Read(t, testkit.Path("testdata/state-v1/sbomsite.toml")), nil).build()
	p.fromCleanCheckout().build()
	for further, first := range want {
		testkit.Equal(t, further, p.redirect(further), first)
	}

	p.AllowRemovals = true
	p.Source = newPublisher(t, testkit.Files{"a.json": app("other", "1")}).Source
	p.build()
	for further, first := range want {
		first, _, _ = strings.Cut(first, "#")
		testkit.Equal(t, further+" stays with its first page", p.has(further), p.has(first))
	}
}

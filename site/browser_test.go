package site

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	keys "github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"sbomsite/index"
	"sbomsite/internal/tooling/generate"
	"sbomsite/internal/tooling/testkit"
)

// tab is a Chromium tab on a site that a plain file server has under a sub-path.
type tab struct {
	t    *testing.T
	ctx  context.Context
	root string
	// transferred counts the gzipped bytes served. Nothing is cached.
	transferred atomic.Int64
}

func chromium(t *testing.T) string {
	return testkit.Program(t, "chromium", "chromium-browser", "google-chrome")
}

func newTab(t *testing.T, program, dir string) *tab {
	b, files := &tab{t: t}, http.StripPrefix("/sub/path", http.FileServer(http.Dir(dir)))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		answer := httptest.NewRecorder()
		files.ServeHTTP(answer, r)
		if answer.Code == http.StatusNotFound {
			t.Errorf("the browser asked for the missing %s", r.URL)
		}
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = packer.Write(answer.Body.Bytes())
		_ = packer.Close()
		b.transferred.Add(int64(packed.Len()))
		maps.Copy(w.Header(), answer.Header())
		w.Header().Set("Cache-Control", "no-store")
		w.WriteHeader(answer.Code)
		_, _ = w.Write(answer.Body.Bytes())
	}))
	t.Cleanup(server.Close)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := context.WithTimeout(context.Background(), 10*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	b.ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b.root = server.URL + "/sub/path/"
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	testkit.Must(b.t, chromedp.Do(b.ctx, steps...))
}

func (b *tab) open(name string) { b.do(chromedp.Navigate(b.root + name)) }

// text evaluates an expression that gives a string, or a promise of one.
func (b *tab) text(expression string) string {
	b.t.Helper()
	text, err := chromedp.Run(b.ctx, chromedp.Evaluate[string](expression, chromedp.EvalAwaitPromise))
	testkit.Must(b.t, err)
	return text
}

// await waits until an expression is true, also across a navigation.
func (b *tab) await(expression string) {
	b.t.Helper()
	for start := time.Now(); time.Since(start) < time.Minute; time.Sleep(10 * time.Millisecond) {
		if done, _ := chromedp.Run(b.ctx, chromedp.Evaluate[bool]("Boolean("+expression+")")); done {
			return
		}
	}
	b.t.Fatalf("%s never came true at %s", expression, b.text("location.href"))
}

// results returns the addresses that the search page shows for a query.
func (b *tab) results(query string) []string {
	b.open("search/?" + query)
	b.await(`document.getElementById("status").textContent`)
	return strings.Fields(strings.ReplaceAll(b.text(`[...document.querySelectorAll("#results a")].map((a) => `+
		`a.href).join(" ")`), b.root, ""))
}

func addresses(hits []index.Hit) []string {
	all := []string{}
	for _, hit := range hits {
		all = append(all, hit.URL)
	}
	return all
}

// sameResults holds the browser's top ten and bleve's together.
func (b *tab) sameResults(p *publisher, queries []string) {
	b.open("search/")
	encoded, _ := json.Marshal(queries)
	var got [][]string
	testkit.Must(b.t, json.Unmarshal([]byte(b.text(`(async () => {
		const [{rank}, {Shards}] = await Promise.all([import("../static/rank.js"), import("../static/shards.js")]);
		const store = new Shards(new URL(".", location.href)), all = [];
		for (const text of `+string(encoded)+`) {
			const best = (await rank(store, {text})).slice(0, 10);
			all.push(await Promise.all(best.map(async (id) => (await store.hit(id)).url)));
		}
		return JSON.stringify(all);
	})()`)), &got))
	for i, text := range queries {
		testkit.Equal(b.t, "results for "+text, got[i], addresses(p.search(index.Query{Text: text, Limit: 10})))
	}
}

// misspellings returns a name, parts of it, and the name with two letters swapped.
func misspellings(name string, random *rand.Rand) []string {
	letters := []rune(name)
	at := random.IntN(len(letters) - 1)
	all := []string{name, string(letters[:at+1]), string(letters[at:]), name + " 1"}
	letters[at], letters[at+1] = letters[at+1], letters[at]
	return append(all, string(letters))
}

func TestBrowserSearchAgreesWithBleve(t *testing.T) {
	program := chromium(t)
	p, extra := searchable(t)
	b, random := newTab(t, program, p.Out), rand.New(rand.NewPCG(4, 4))
	queries := slices.Sorted(maps.Keys(firstHits(extra)))
	for _, query := range slices.Clone(queries) {
		queries = append(queries, misspellings(query, random)...)
	}
	b.sameResults(p, append(queries, "", " ", "%", "pkg:", "cpe:", "urn:uuid:", "İ", "😀", `"<b>`,
		"example-2026-0001 fixed", "affected EXAMPLE-2026-0001", "example-2026-0001 not affected"))
	testkit.Equal(t, "the page", b.results("q=quill&kind=package&ecosystem=rpm"), addresses(p.search(index.Query{
		Text:      "quill",
		Kind:      "package",
		Ecosystem: "rpm",
	})))
	testkit.Contains(t, b.text(`"^" + document.querySelector("#results a").textContent`), "^libquill")
	testkit.Equal(t, "the name alone", b.results("q=libquill-9.x86_64")[0], "packages/rpm/tidewater_libquill.html")
	testkit.Contains(t, b.text(`document.getElementById("status").textContent`), "Nothing matches all of")
	testkit.Equal(t, "no hit", len(b.results("q=nothingatall")), 0)
	testkit.Contains(t, b.text(`document.getElementById("status").textContent`), "No published SBOM lists")
}

func TestBrowserAt50000Packages(t *testing.T) {
	program := chromium(t)
	p := newPublisher(t, testkit.Files{"flat.json": string(generate.Flat(50_000, 0))})
	p.build()
	b, random := newTab(t, program, p.Out), rand.New(rand.NewPCG(5, 5))
	var queries []string
	for range 6 {
		queries = append(queries, misspellings(generate.Name(random.IntN(50_000)), random)...)
	}
	queries = append(queries, "a", "an", "MIT", "vendor", "pkg:npm/"+generate.Name(2)+"@2.2.2")
	var sizes []int64
	for _, query := range queries {
		b.transferred.Store(0)
		b.results("q=" + url.QueryEscape(query))
		sizes = append(sizes, b.transferred.Load())
		if b.transferred.Load() > 100_000 {
			t.Errorf("the page and the query %q transfer %d bytes", query, b.transferred.Load())
		}
	}
	slices.Sort(sizes)
	t.Logf("gzipped bytes of %d first queries: median %d, most %d", len(sizes), sizes[len(sizes)/2], slices.Max(sizes))
	b.sameResults(p, queries)

	// The filter finds a row of the table's last page.
	release := p.search(index.Query{Text: "Vendor flat 1.0"})[0].URL
	b.open(release)
	last := p.page(filepath.Join(filepath.Dir(release),
		b.text(`[...document.querySelectorAll("#shipped .pager a")].at(-2).getAttribute("href")`))).Find("td a").
		First().Text()
	b.do(chromedp.SendKeys(chromedp.CSS("#shipped .filter input"), last))
	b.await(`document.querySelector("#shipped [role=status]").textContent.includes("of 50000 rows")`)
	testkit.Contains(t, b.text(`document.querySelector("#shipped tbody").textContent`), last)

	parts, _ := filepath.Glob(filepath.Join(p.Out, "sitemap-*.xml"))
	testkit.Equal(t, "sitemap", fmt.Sprint(len(parts), strings.Count(p.read("sitemap-1.xml"), "<loc>")), "2 50000")
}

// press sends a key as a keyboard does, so that the page can swallow it.
// chromedp.KeyEvent types the character even then.
func (b *tab) press(key, text string) {
	_, err := chromedp.Call(b.ctx, keys.DispatchKeyEvent, keys.DispatchKeyEventParams{
		Type: keys.DispatchKeyEventTypeKeyDown,
		Key:  key,
		Text: text,
	})
	testkit.Must(b.t, err)
}

func (b *tab) typeSearch(text string) {
	b.press("/", "/")
	b.do(chromedp.KeyEvent(text))
}

// arrowBeforeResults presses the down arrow in the search box while a query is under
// way, and waits until its results have filled the list.
func (b *tab) arrowBeforeResults(list string) {
	b.text(`new Promise((done) => {
		const input = [...document.querySelectorAll("form.search input")].at(-1);
		input.focus();
		input.dispatchEvent(new Event("input", {bubbles: true}));
		input.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowDown", bubbles: true}));
		new MutationObserver(() => done("")).observe(document.querySelector("` + list + `"), {childList: true});
	})`)
}

func TestBrowserKeyboard(t *testing.T) {
	program := chromium(t)
	p := example(t)
	testkit.Files{"x.json": spdx("x", "a name=<img/src=x>pebblex version=<img/src=x>")}.Write(t, p.Source)
	p.build()
	b := newTab(t, program, p.Out)
	b.open("licenses/index.html")
	b.typeSearch("pebble")
	b.await(`document.querySelector(".suggestions").textContent.includes("<img")`)
	testkit.Equal(t, "images", b.text(`"" + document.querySelectorAll(".suggestions img").length`), "0")
	b.do(chromedp.KeyEvent("hash"))
	b.await(`document.querySelectorAll(".suggestions li").length === 1`)
	b.arrowBeforeResults(".suggestions")
	b.press("Enter", kb.Enter)
	b.await(`location.pathname.endsWith("/packages/generic/pebblehash.html") && document.querySelector(".copier")`)

	b.typeSearch("libquill" + kb.Enter)
	b.await(`location.search === "?q=libquill" && document.querySelector("#results a")`)
	b.arrowBeforeResults("#results")
	b.do(chromedp.KeyEvent(kb.Enter))
	b.await(`location.pathname.endsWith("/packages/rpm/tidewater_libquill.html")`)
}

func TestBrowserAccessibility(t *testing.T) {
	program := chromium(t)
	axe, err := os.ReadFile(testkit.Path(".ci/node_modules/axe-core/axe.min.js"))
	if err != nil {
		testkit.Skip(t, "axe-core, which .ci/run installs")
	}
	p := example(t)
	testkit.Files{"flat.json": string(generate.Flat(20, 0))}.Write(t, p.Source)
	p.BaseURL = "https://host.example/sub/path/"
	p.build()
	release := p.search(index.Query{Text: "Tidewater Gateway 2.1"})[0].URL
	names := []string{
		"", "404.html", "tour.html", "about.html", "search/?q=quill", "products/", "packages/", "packages/rpm/",
		"sboms/", "licenses/", "vulnerabilities/", "quality/",
		filepath.Dir(release) + "/", release, strings.TrimSuffix(release, ".html") + "__changes.html",
		p.search(index.Query{Text: "Vendor flat 1.0"})[0].URL,
		"packages/rpm/tidewater_libquill.html", "sboms/gateway-product-2.0.spdx.json.html", "licenses/mit.html",
		"vulnerabilities/example-2026-0001.html",
		"compare/?from=" + p.release("Tidewater Gateway 2.0").API + "&to=" + p.release("Tidewater Gateway 2.1").API,
	}
	b := newTab(t, program, p.Out)
	for scheme, width := range map[string]int64{"light": 360, "dark": 1280} {
		b.do(chromedp.EmulateViewport(width, 800))
		_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia,
			emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{
				Name:  "prefers-color-scheme",
				Value: scheme,
			}}})
		testkit.Must(t, err)
		for _, name := range names {
			b.open(name)
			if strings.Contains(name, "?") {
				b.await(`document.querySelector("#results a, #changes td")`)
			}
			faults := b.text(string(axe) +
				`;axe.run({runOnly: ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], preload: false})
				.then(({violations}) => violations.map((v) => v.id + " at " + v.nodes[0].target).join(", ") +
					(document.documentElement.scrollWidth > innerWidth ? " wider than the window" : ""))`)
			testkit.Equal(t, fmt.Sprint(name, ", ", scheme, ", ", width), faults, "")
		}
	}
}

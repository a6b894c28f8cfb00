package site

import (
	"archive/tar"
	"compress/bzip2"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

func id(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text))) }

func TestURLsAndTimesAcrossReleases(t *testing.T) {
	t.Parallel()
	a := app("a", "1")
	b := app("b", "1")
	newcomer := app("c", "1")
	reissued := app("a", "1", "lib pkg:npm/lib@1")
	next := app("a", "2")
	clash, fresh := "A-"+id(newcomer)[:8]+".json", "a-"+id(next)[:8]+".json"
	p := newPublisher(t, nil)
	for _, step := range []struct {
		what               string
		files              testkit.Files
		changes, deletions string
	}{
		{"first", testkit.Files{"a.json": a, "b.json": b}, "a.json@01 b.json@01", ""},
		{"a newcomer's name clashes", testkit.Files{"0/A.json": newcomer, "a.json": a, "b.json": b},
			clash + "@02 a.json@01 b.json@01", ""},
		{"a file moves", testkit.Files{"0/A.json": newcomer, "a.json": a, "old/moved.json": b},
			clash + "@02 a.json@01 b.json@01", ""},
		{"a reissue", testkit.Files{"0/A.json": newcomer, "a.json": reissued, "b.json": b},
			"a.json@04 " + clash + "@02 b.json@01", ""},
		{"another version at the path", testkit.Files{"0/A.json": newcomer, "a.json": next, "b.json": b},
			fresh + "@05 " + clash + "@02 b.json@01", "a.json@05"},
		{"a removal", testkit.Files{"a.json": next, "b.json": b}, fresh + "@05 b.json@01", clash + "@06 a.json@05"},
		{"a return", testkit.Files{"back.json": newcomer, "a.json": next, "b.json": b},
			clash + "@07 " + fresh + "@05 b.json@01", "a.json@05"},
	} {
		// Each release is from a clean checkout.
		if p.has(".") {
			p.Previous, p.Out = p.Out, t.TempDir()
		}
		p.input(step.files).build()
		testkit.Equal(t, step.what, [2]string{p.feed("changes"), p.feed("deletions")},
			[2]string{step.changes, step.deletions})
		_, err := Verify(t.Context(), p.Out, nil)
		testkit.Must(t, err)
	}
}

func TestPassingOnlyTheNewReleaseStops(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{"1.json": app("a", "1"), "2.json": app("a", "2")})
	p.build()
	p.input(testkit.Files{"3.json": app("a", "3")}).refused("remove 2 of the 2")
	p.AllowRemovals = true
	p.build()
	testkit.Equal(t, "deletions", p.feed("deletions"), "1.json@03 2.json@03")
	testkit.Equal(t, "the old file is there", p.has("data/sbom/spdx/1.json"), false)
}

func TestALostStateIsNeverAFreshStart(t *testing.T) {
	t.Parallel()
	published := newPublisher(t, testkit.Files{"a.json": app("a", "1")})
	published.build()
	for name, c := range map[string]struct {
		host          http.Handler
		feed, failure string
	}{
		"served": {Handler(published.Out), "a.json@01", ""},
		"a 404":  {http.NotFoundHandler(), "a.json@06", ""},
		"a 403": {http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(http.StatusForbidden)
		}), "", "403"},
		"a 200 page": {http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
			_, _ = io.WriteString(w, "<html>")
		}), "", "not the JSON"},
	} {
		server := httptest.NewServer(c.host)
		p := newPublisher(t, testkit.Files{"a.json": app("a", "1")})
		p.Previous, p.Now = server.URL, p.Now.AddDate(0, 0, 5)
		if c.failure != "" {
			p.refused(c.failure)
		} else {
			p.build()
			testkit.Equal(t, name, p.feed("changes"), c.feed)
		}
		server.Close()
	}
	for state, failure := range map[string]string{
		`{"version": 99}`: "version 99",
		`{"version": 1, "documents": [{"path": "../x"}]}`: "damaged",
	} {
		testkit.Files{sitefile.StateFile: state}.Write(t, published.Out)
		published.refused(failure)
	}
	testkit.Must(t, os.Remove(filepath.Join(published.Out, sitefile.StateFile)))
	published.refused("no state")
}

// TestOpensEarlierSites rebuilds a site of each version of the state. Later versions must
// pass it with the fixtures unchanged.
func TestOpensEarlierSites(t *testing.T) {
	t.Parallel()
	for _, fixture := range []string{"state-v1", "state-v2"} {
		t.Run(fixture, func(t *testing.T) { opensWhole(t, testkit.Path("testdata", fixture)) })
	}
}

func opensWhole(t *testing.T, fixture string) {
	p := newPublisher(t, testkit.Tree(t, filepath.Join(fixture, "sboms")))
	old := testkit.Tree(t, filepath.Join(fixture, "site"))
	old.Write(t, p.Out)
	p.File, p.BaseURL, p.Now = filepath.Join(fixture, "sbomsite.toml"), "", p.Now.AddDate(1, 0, 0)
	counts, err := Verify(t.Context(), p.Out, nil)
	testkit.Must(t, err)
	testkit.Equal(t, "verified", counts, Verified{Documents: 3, Copies: 1})
	p.build()
	for name, text := range old {
		if strings.HasPrefix(name, "data/") {
			testkit.Equal(t, name, p.read(name), text)
		} else if !p.has(name) && !strings.HasPrefix(name, "search/") && !strings.HasPrefix(name, "static/") {
			t.Errorf("the URL %s is gone", name)
		}
	}
}

func TestNamespaceCopies(t *testing.T) {
	t.Parallel()
	at := func(name, namespace, day string, purl string) string {
		return spdx(name, "a pkg:rpm/x/"+name+"@1"+purl,
			"set namespace="+base+namespace+" created=2026-01-"+day+"T00:00:00Z")
	}
	files := testkit.Files{
		"nested.json":   at("nested", "spdx/p-9.6.z+1/2026/abc", "01", ""),
		"own.json":      at("own", "data/sbom/spdx/chosen.spdx.json", "01", ""),
		"old.json":      at("shared", "shared", "01", "?repository_id=x"),
		"built.json":    at("shared", "shared", "02", ""),
		"released.json": at("shared", "shared", "02", "?repository_id=x"),
	}
	refused := []string{
		"../outside", "index.html", "page.svg", "api/v1/documents.json", "packages", "data/sbom/changes.csv",
		".git/config", "_headers", "a%2Fb", "shared/below", "static/site.js",
	}
	for i, namespace := range refused {
		files[fmt.Sprint("bad", i, ".json")] = at(fmt.Sprint("bad", i), namespace, "01", "")
	}
	p := newPublisher(t, files)
	for _, f := range p.build().Files {
		var want []string
		if strings.HasPrefix(f.Path, "bad") {
			want = []string{"namespace-not-served"}
		} else if strings.Contains(files[f.Path], base+"shared") {
			want = []string{"namespace-shared"}
		}
		var got []string
		for _, problem := range f.Problems {
			got = append(got, problem.Code)
		}
		testkit.Equal(t, f.Path, got, want)
	}
	for name, source := range map[string]string{
		"spdx/p-9.6.z+1/2026/abc":         "nested.json",
		"data/sbom/spdx/chosen.spdx.json": "own.json",
		"shared":                          "released.json",
	} {
		testkit.Equal(t, name, p.read(name), files[source])
	}
	document, others, err := Fetch(t.Context(), p.Out, base+"shared")
	testkit.Must(t, err)
	testkit.Equal(t, "fetched", fmt.Sprint(string(document), others),
		fmt.Sprint(files["released.json"], []string{"data/sbom/spdx/built.json", "data/sbom/spdx/old.json"}))
	testkit.Equal(t, "a file outside", p.has("../outside"), false)
}

func TestLeakGuards(t *testing.T) {
	t.Parallel()
	marked := `{"bomFormat": "CycloneDX", "specVersion": "1.7",
		"metadata": {"distributionConstraints": {"tlp": "AMBER"}, "component": {"name": "skunkworks"}}}`
	p := newPublisher(t, testkit.Files{"a.json": app("a", "1"), "skunkworks.json": marked})
	p.CacheDir = t.TempDir()
	leaks := func() (names []string) {
		for _, dir := range []string{p.Out, p.CacheDir} {
			for name, text := range testkit.Tree(t, dir) {
				if strings.Contains(name+text, "skunkworks") && !strings.HasSuffix(name, ".sbomsite") ||
					strings.Contains(text, "AMBER") {
					names = append(names, name)
				}
			}
		}
		return names
	}
	testkit.Equal(t, "status", statuses(p.build())["skunkworks.json"], "withheld")
	testkit.Equal(t, "leaks", leaks(), nil)
	testkit.Equal(t, "allowed", statuses(p.configure("[publish]\ntlp = 'amber'", nil).build())["skunkworks.json"],
		"published")
	testkit.Equal(t, "withheld again",
		statuses(p.configure("[publish]\ntlp = 'green'", nil).build())["skunkworks.json"], "withheld")

	p.configure(`publish.deny = ['build\.corp']`, nil).KeepGoing = true
	for _, spelling := range []string{"BUILD.corp", `build\u002ecorp`, "build%2Ecorp"} {
		p.input(testkit.Files{
			"a.json": app("a", "1"),
			"b.json": `{"bomFormat": "CycloneDX",` + "\n" + `"x": "` + spelling + `"}`,
		}).refused("b.json:2:7", "deny pattern")
	}
}

func TestTheRestOfTheHost(t *testing.T) {
	t.Parallel()
	product := func(name, cpes, repository string) string {
		return spdx(name, "p version=1 name="+name+" "+cpes, "r pkg:rpm/x/r@1?repository_id="+repository,
			"r PACKAGE_OF p")
	}
	files := testkit.Files{
		"one.json":   product("one", "cpe:/a:x:one", "derived"),
		"two.json":   product("two", "cpe:/a:x:two cpe:/a:x:too", "unsure"),
		"three.json": product("three", "cpe:/a:x:three", "given"),
	}
	p := newPublisher(t, files).configure(`
		publish = {bzip2 = true, archive = true, repositories = "repos.json"}
		host.max_files = 10
		security_txt = {contact = ["security@host.example"], expires = 2030-01-01T00:00:00Z}`,
		testkit.Files{"repos.json": `{"data": {"given": {"cpes": ["cpe:/o:x:os"],
			"repo_relative_urls": ["content/os"]}}}`})
	testkit.Contains(t, strings.Join(p.build().Summary.Warnings, "\n"), "the host allows 10")

	testkit.Equal(t, "feed", p.feed("changes"), "one.json.bz2@01 three.json.bz2@01 two.json.bz2@01")
	packed := p.read("data/sbom/spdx/one.json.bz2")
	plain, err := io.ReadAll(bzip2.NewReader(strings.NewReader(packed)))
	testkit.Must(t, err)
	testkit.Equal(t, "unpacked", string(plain), files["one.json"])
	testkit.Equal(t, "sidecar", p.read("data/sbom/spdx/one.json.bz2.sha256"), id(packed)+"  one.json.bz2\n")

	decoder, err := zstd.NewReader(strings.NewReader(p.read("data/sbom/" + p.read("data/sbom/archive_latest.txt"))))
	testkit.Must(t, err)
	defer decoder.Close()
	members := 0
	for archive := tar.NewReader(decoder); ; members++ {
		header, err := archive.Next()
		if err != nil {
			break
		}
		data, _ := io.ReadAll(archive)
		testkit.Equal(t, header.Name, string(data), p.read("data/sbom/"+header.Name))
	}
	testkit.Equal(t, "members", members, 3*6+3)

	var repositories host.Repositories
	p.json(urls.RepositoryFile, &repositories)
	testkit.Equal(t, "repositories", fmt.Sprint(repositories.Data),
		"map[derived:{[cpe:/a:x:one] []} given:{[cpe:/o:x:os] [content/os]}]")
	testkit.Contains(t, p.read("packages/rpm/x_r.html"), "cpe:/o:x:os content/os")
	testkit.Contains(t, p.read(".well-known/security.txt"),
		"Contact: mailto:security@host.example\nExpires: 2030-01-01T00:00:00Z\n")
	testkit.Contains(t, p.read("_headers"), "Access-Control-Allow-Origin: *",
		"/sboms/data/sbom/spdx/*.json\n  Content-Type: application/spdx+json")
	_, err = Verify(t.Context(), p.Out, nil)
	testkit.Must(t, err)
}

package site

import (
	"context"
	"crypto/sha512"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

// mockHost serves a folder on loopback, and notes which documents are asked for.
type mockHost struct {
	url string
	mu  sync.Mutex
	// before, if set, is called with each path that is asked for.
	before func(name string)
	asked  []string
}

func newMockHost(t *testing.T, dir string) *mockHost {
	h := &mockHost{}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h.mu.Lock()
		if ext := filepath.Ext(r.URL.Path); ext == ".json" || ext == ".bz2" {
			h.asked = append(h.asked, filepath.Base(r.URL.Path))
		}
		if h.before != nil {
			h.before(r.URL.Path)
		}
		h.mu.Unlock()
		http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	h.url = server.URL + "/"
	return h
}

// documents returns those asked for since the last call.
func (h *mockHost) documents() string {
	h.mu.Lock()
	defer h.mu.Unlock()
	asked := slices.Sorted(slices.Values(h.asked))
	h.asked = nil
	return strings.Join(asked, " ")
}

func pulledNames(t *testing.T, dir string) string {
	names := slices.Sorted(maps.Keys(testkit.Tree(t, dir)))
	return strings.Join(slices.DeleteFunc(names, func(name string) bool { return name[0] == '.' }), " ")
}

func TestPullFollowsOneOfOurSites(t *testing.T) {
	t.Parallel()
	files := testkit.Files{
		"a.json": app("a", "1"), "b.json": app("b", "1"), "c.json": app("c", "1"), "d.json": app("d", "1"),
		"e.json": app("e", "1"), "vex.json": testkit.OpenVEX("CVE-1 fixed pkg:npm/a@1"),
	}
	supplier, customer := newPublisher(t, files), newPublisher(t, testkit.Files{"own.json": app("own", "1")})
	var key []byte
	supplier.SignKey, key = newKey(t)
	supplier.SignPassphrase = passphrase
	supplier.build()
	host := newMockHost(t, supplier.Out)
	pull := func(key []byte, want Pulled, asked string) {
		t.Helper()
		got, err := Pull(t.Context(), host.url, customer.Source, key)
		testkit.Must(t, err)
		testkit.Equal(t, "the pull", []any{got, host.documents()}, []any{want, asked})
	}
	pull(nil, Pulled{Fetched: 6}, "a.json b.json c.json d.json e.json vex.json")
	pull(nil, Pulled{Unchanged: 6}, "")
	pull(key, Pulled{Unchanged: 6}, "")
	_, otherKey := newKey(t)
	_, err := Pull(t.Context(), host.url, customer.Source, otherKey)
	testkit.Fails(t, err, "a.json", "the signature does not hold")
	testkit.Equal(t, "the customer's site", len(customer.build().Files), 7)

	// a is reissued, b and c are removed, and the customer has changed c and lost d.
	files["a.json"] = app("a", "1", "lib pkg:npm/lib@1")
	delete(files, "b.json")
	delete(files, "c.json")
	supplier.input(files).build()
	testkit.Files{"sbom/spdx/c.json": "mine"}.Write(t, customer.Source)
	testkit.Must(t, os.Remove(filepath.Join(customer.Source, "sbom/spdx/d.json")))
	pull(key, Pulled{Fetched: 2, Unchanged: 2, Removed: 1}, "a.json d.json")
	testkit.Equal(t, "the folder", pulledNames(t, customer.Source),
		"own.json sbom/spdx/a.json sbom/spdx/c.json sbom/spdx/d.json sbom/spdx/e.json vex/openvex/vex.json")
	testkit.Equal(t, "the reissue", testkit.Read(t, customer.Source, "sbom/spdx/a.json"), files["a.json"])

	// The feed turns to compressed files, which take the place of the plain ones.
	supplier.configure("publish.bzip2 = true", nil).build()
	_, err = Pull(t.Context(), host.url, customer.Source, key)
	testkit.Must(t, err)
	testkit.Equal(t, "the folder", pulledNames(t, customer.Source), "own.json sbom/spdx/a.json.bz2 sbom/spdx/c.json "+
		"sbom/spdx/d.json.bz2 sbom/spdx/e.json.bz2 vex/openvex/vex.json.bz2")
}

func feedOf(documents testkit.Files, rows ...string) testkit.Files {
	files := maps.Clone(documents)
	for name, text := range documents {
		files[name+".sha256"] = strings.ToUpper(id(text)) + " *" + filepath.Base(name) + "\n"
		rows = append(rows, fmt.Sprintf(`%q,"2026-01-01T00:00:00+00:00"`, name))
	}
	files["changes.csv"] = strings.Join(rows, "\r\n")
	return files
}

func TestPullTrustsNothingThatAHostSays(t *testing.T) {
	t.Parallel()
	outer, row := t.TempDir(), `,2026-01-02T00:00:00Z`
	dir := filepath.Join(outer, "mirror")
	files := feedOf(testkit.Files{
		"2026/good.json.bz2": "good", "bad.json": "bad", "mine.json": "theirs", "link/x.json": "x", "long.json": "long",
	}, "file,updated", "../out.json"+row, "/abs.json"+row, `a\..\b.json`+row, ".git/config"+row, "a/./b"+row,
		"http://127.0.0.1/x.json"+row, "absent.json"+row, "unsummed.json"+row, "undated.json,soon")
	files["bad.json"], files["unsummed.json"] = "changed", "x"
	files["long.json.sha512"] = fmt.Sprintf("%x", sha512.Sum512([]byte("long")))
	delete(files, "long.json.sha256")
	files["deletions.csv"] = "own.json" + row + "\n../victim" + row
	testkit.Files{"victim": "v", "mirror/mine.json": "mine", "mirror/own.json": "own"}.Write(t, outer)
	testkit.Must(t, os.Symlink(outer, filepath.Join(dir, "link")))
	got, err := Pull(t.Context(), newMockHost(t, files.Write(t, t.TempDir())).url+"changes.csv", dir, nil)
	testkit.Fails(t, err, `changes.csv:2:1: the path "../out.json"`, `"/abs.json"`, `".git/config"`, `the time "soon"`,
		"bad.json: the host's file does not match its checksum", "unsummed.json: the host has no .sha256",
		"mine.json: a file that this host's pull did not write", "x.json: something that is no plain file",
		"absent.json")
	testkit.Equal(t, "fetched", got, Pulled{Fetched: 2})
	testkit.Equal(t, "the files", strings.Fields(pulledNames(t, dir)),
		[]string{"2026/good.json.bz2", "long.json", "mine.json", "own.json"})
	entries, _ := os.ReadDir(outer)
	testkit.Equal(t, "beside the folder", []any{len(entries), testkit.Read(t, dir, "mine.json")}, []any{2, "mine"})

	// Another host cannot delete what this one gave.
	other := testkit.Files{"changes.csv": "", "deletions.csv": "long.json" + row}.Write(t, t.TempDir())
	got, err = Pull(t.Context(), other, dir, nil)
	testkit.Equal(t, "the other host", []any{got, err}, []any{Pulled{}, nil})
	_, err = Pull(t.Context(), t.TempDir(), dir, nil)
	testkit.Fails(t, err, "there is no changes.csv")
}

func TestPullResumes(t *testing.T) {
	t.Parallel()
	documents := testkit.Files{}
	for i := range 40 {
		documents[fmt.Sprintf("%02d.json", i)] = fmt.Sprint(i)
	}
	host, dir := newMockHost(t, feedOf(documents).Write(t, t.TempDir())), t.TempDir()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	// killed is the folder as a kill would leave it, with half a record at the end.
	killed := t.TempDir()
	host.before = func(name string) {
		if name == "/20.json" {
			stop()
		}
	}
	first, err := Pull(ctx, host.url, dir, nil)
	testkit.Fails(t, err, "canceled")
	left := testkit.Tree(t, dir)
	left[".sbomsite-pull/records.jsonl"] += `{"host":"`
	left[".sbomsite-pull/stage/half"] = "2"
	left.Write(t, killed)
	second, err := Pull(t.Context(), host.url, killed, nil)
	testkit.Must(t, err)
	testkit.Equal(t, "the rest", second, Pulled{Fetched: 40 - first.Fetched, Unchanged: first.Fetched})
	testkit.Equal(t, "the folder", pulledNames(t, killed), strings.Join(slices.Sorted(maps.Keys(documents)), " "))
}

func TestPullLosesNoFile(t *testing.T) {
	t.Parallel()
	supplier, mirror := newPublisher(t, testkit.Files{"a.json": app("a", "1")}), t.TempDir()
	supplier.build()
	host, file := newMockHost(t, supplier.Out), "sbom/spdx/a.json"
	pull := func() Pulled {
		got, _ := Pull(t.Context(), host.url, mirror, nil)
		return got
	}
	pull()

	supplier.Now = supplier.Now.AddDate(0, 0, -1)
	supplier.input(testkit.Files{"a.json": app("a", "1") + " "}).build()
	testkit.Equal(t, "after other bytes at the same time", pull(), Pulled{Fetched: 1})

	supplier.configure("publish.bzip2 = true", nil).build()
	testkit.Must(t, os.Remove(filepath.Join(supplier.Out, "data", file+".bz2")))
	testkit.Equal(t, "while the compressed form is missing", pull(), Pulled{Unlisted: 1})

	testkit.Files{
		"data/sbom/changes.csv": "", "data/sbom/deletions.csv": "spdx/a.json,2020-01-01T00:00:00Z",
	}.Write(t, supplier.Out)
	testkit.Equal(t, "after a deletion from before it was fetched", pull(), Pulled{Unlisted: 1})
	testkit.Equal(t, "the mirror", pulledNames(t, mirror), file)
}

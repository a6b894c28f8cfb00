package main

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

// sbomsite runs a command, expects an exit code, and returns all that it printed.
func sbomsite(t *testing.T, code int, args ...string) string {
	t.Helper()
	var out strings.Builder
	if got := run(t.Context(), args, &out, &out); got != code {
		t.Fatalf("%q exits with %d: %s", args, got, &out)
	}
	return out.String()
}

// staticHost serves a folder below /sboms/, with no search of its own, and returns that URL.
func staticHost(t *testing.T, dir string) string {
	server := httptest.NewServer(http.StripPrefix("/sboms/", http.FileServer(http.Dir(dir))))
	t.Cleanup(server.Close)
	return server.URL + "/sboms"
}

func TestSearchTakesAURL(t *testing.T) {
	dir, temporary := t.TempDir(), t.TempDir()
	sbomsite(t, 0, "build", testkit.Path("testdata/example/sboms"), "--out", dir, "--cache-dir", "")
	t.Setenv("TMPDIR", temporary)
	address := staticHost(t, dir)
	for _, query := range []string{"pebblehash", "pebelhash --json", "tide --kind product", "a --limit 2", "zzzzzz"} {
		search := append([]string{"search"}, strings.Fields(query)...)
		testkit.Equal(t, query, sbomsite(t, 0, append(search, "--site", address)...),
			sbomsite(t, 0, append(search, "--site", dir)...))
	}
	testkit.Contains(t, sbomsite(t, 0, "search", "pebblehash", "--site", address+"/"), "pebblehash", "packages/")
	old := testkit.Path("testdata/state-v1/site")
	testkit.Equal(t, "a site of version 1", sbomsite(t, 0, "search", "a", "--site", staticHost(t, old)),
		sbomsite(t, 0, "search", "a", "--site", old))

	refusal := func(address string) string { return sbomsite(t, exitFault, "search", "x", "--site", address) }
	testkit.Contains(t, refusal(address+"/typo"), "this is not a site that sbomsite built")
	testkit.Files{"search/bleve/store/root.bolt": "of another build"}.Write(t, dir)
	testkit.Contains(t, refusal(address), "root.bolt: the checksum is", "hint: the site is damaged")
	testkit.Files{"search/bleve/contents.txt": "1-0\n" + strings.Repeat("0", 64) + "  ../x\n"}.Write(t, dir)
	testkit.Contains(t, refusal(address), "contents.txt: this is not the list that sbomsite writes")
	testkit.Must(t, os.RemoveAll(filepath.Join(dir, "search/bleve")))
	testkit.Contains(t, refusal(address), "the host does not serve the search index", "sbomsite where")

	left, err := os.ReadDir(temporary)
	testkit.Must(t, err)
	testkit.Equal(t, "temporary files", len(left), 0)
}

package source

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/read"
)

func zipOf(t *testing.T, files testkit.Files) string {
	folder := fstest.MapFS{}
	for name, text := range files {
		folder[name] = &fstest.MapFile{Data: []byte(text)}
	}
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	testkit.Must(t, w.AddFS(folder))
	testkit.Must(t, w.Close())
	return out.String()
}

func loaded(t *testing.T, dir string, store *cache.Store) *Set {
	s, err := Load(t.Context(), dir, Options{Limits: read.DefaultLimits, Cache: store})
	testkit.Must(t, err)
	t.Cleanup(s.Close)
	testkit.Must(t, s.Errors(false))
	return s
}

func TestLookalikes(t *testing.T) {
	const syft = `{"artifacts": [], "descriptor": {}, "source": %s}`
	dir := testkit.Files{
		"syft":       fmt.Sprintf(syft, `{"name": "app", "version": "1.2"}`),
		"syft-early": fmt.Sprintf(syft, `{"target": {"userInput": "host:5000/app@sha256:ab"}}`),
		"trivy":      `{"SchemaVersion": 2, "ArtifactName": "host:5000/app:3", "ArtifactType": "container_image"}`,
		"vuln":       `{"scanner": {"result": {"SchemaVersion": 2, "ArtifactName": "."}}}`,
		"turtle":     "@prefix spdx: <http://spdx.org/rdf/terms#> .\n",
		"protobuf":   "\n\x031.6\x10\x01",
		"upload":     `{"projectName": "app", "bom": "e30="}`,
		"app.jar":    zipOf(t, testkit.Files{"META-INF/sbom/bom.json": `{"bomFormat": "CycloneDX"}`}),
		"ci.zip":     zipOf(t, testkit.Files{"a.spdx.ttl": "x"}),
		"lib.jar":    zipOf(t, testkit.Files{"bom.xml": "<project/>"}),
		"notes.txt":  "hello",
	}.Write(t, t.TempDir())
	testkit.Must(t, os.Symlink("gone", filepath.Join(dir, "link.spdx.json")))
	got := map[string]string{}
	for _, f := range loaded(t, dir, nil).Files {
		if f.Lookalike {
			got[f.Path] = fmt.Sprint(f.Scanned)
		}
	}
	testkit.Equal(t, "lookalikes", got, map[string]string{
		"syft": "&{app 1.2}", "syft-early": "&{host:5000/app sha256:ab}",
		"trivy": "&{host:5000/app 3}", "vuln": "&{. }", "turtle": "<nil>", "protobuf": "<nil>", "upload": "<nil>",
		"app.jar": "<nil>", "ci.zip": "<nil>", "link.spdx.json": "<nil>"})
}

// The input is removed after the first document, so any second look at it would fail.
func TestBytesAreUnwrappedOnce(t *testing.T) {
	defer func(budget int64) { heldBudget = budget }(heldBudget)
	heldBudget = 0
	temp := t.TempDir()
	const secret = `{"bomFormat": "CycloneDX", "metadata": {"distributionConstraints": {"tlp": "RED"}}}`
	doc := func(name string) string {
		return `{"bomFormat": "CycloneDX", "components": [{"name": "` + name + `"}]}`
	}
	large := doc("d") + strings.Repeat(" ", 17<<20)
	files := testkit.Files{
		"x.zip":   zipOf(t, testkit.Files{"a": doc("a"), "b": doc("b") + doc("c"), "d": large, "s": secret}),
		"y.jsonl": doc("e") + "\n" + doc("f") + "\n" + doc("g"),
	}
	store := cache.Open(t.TempDir())
	for _, run := range []string{"cold", "cached"} {
		dir := files.Write(t, t.TempDir())
		t.Setenv("TMPDIR", temp)
		s := loaded(t, dir, store)
		documents := s.Documents()
		testkit.Equal(t, run+" documents", len(documents), 7)
		for _, d := range slices.Backward(documents) {
			testkit.Must(t, s.WithBytes(d, func(data []byte) error {
				testkit.Equal(t, run+" id", idOf(data), d.ID)
				return os.RemoveAll(dir)
			}))
		}
		testkit.Equal(t, run+" keeps what is withheld", s.spool.get(idOf([]byte(secret))) != nil, false)
		s.Close()
		testkit.Equal(t, run+" temporary files", len(testkit.Tree(t, temp)), 0)
	}
	dir := files.Write(t, t.TempDir())
	t.Setenv("TMPDIR", filepath.Join(temp, "missing"))
	_, err := Load(t.Context(), dir, Options{Limits: read.DefaultLimits})
	testkit.Fails(t, err, "cannot use a temporary file")
}

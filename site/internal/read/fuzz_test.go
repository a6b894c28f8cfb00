package read

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"unicode/utf8"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

var fuzzLimits = Limits{
	DocumentSize:   1 << 20,
	Nesting:        100,
	Wrappers:       5,
	Aliases:        10_000,
	ArchiveEntries: 50,
	Packages:       10_000,
	WhiteSpace:     1 << 20,
}

// fuzz reads mutations of some seeds, and takes what was read through linking,
// grading and VEX matching. It goes below File, which would hide a panic.
func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		in := file{name: "input", limits: fuzzLimits, budget: 4 << 20, room: draft.NewRoom(1 << 20)}
		err := in.read(data, layer{})
		if known, ok := errors.AsType[*fault.Error](err); err != nil && !isSkipped(err) && (!ok || known.Fix == "") {
			t.Fatalf("an error without a hint: %v", err)
		} else if err == nil && len(in.found) == 0 {
			t.Fatal("no document and no error")
		}
		var documents []*sbom.Input
		for i, found := range in.found {
			found.ID = strings.Repeat(string(rune('a'+i%26)), 64)
			decoded, err := new(sbom.Pool).Decode(sbom.Encode(nil, []*sbom.Document{found.Document}))
			testkit.Must(t, err)
			documents = append(documents, &sbom.Input{Document: decoded[0], Sources: []string{"input"}})
		}
		c := catalog.New(documents, naming.Options{})
		vex.Apply(c)
		for _, r := range c.Releases {
			conform.NewGrader(c, &config.Config{}, false).Assess(r.Documents[0], conform.Profiles)
			c.Flatten(r)
			for _, item := range c.Contents(r).Components() {
				if path, _ := item.Path(nil); len(path) == 0 {
					t.Fatal("a component has no path")
				}
			}
		}
	})
}

func example(f *testing.F, name string) string {
	return testkit.Read(f, testkit.Path("testdata", "example", "sboms", name))
}

func FuzzSPDX(f *testing.F) {
	fuzz(f, sample(f, "kettle.spdx.json"), sample(f, "kettle.spdx.xml"), sample(f, "kettle.spdx.yaml"),
		example(f, "products/gateway-product-2.0.spdx.json"),
		`{"Document": {"specVersion": "SPDX-2.1", "documentDescribes": [{"Package": {"id": "n#a",
			"files": [{"File": {"id": "b"}}]}}]}}`)
}
func FuzzTagValue(f *testing.F) { fuzz(f, sample(f, "kettle.spdx")) }
func FuzzRDF(f *testing.F)      { fuzz(f, sample(f, "kettle.spdx.rdf")) }
func FuzzSPDX3(f *testing.F)    { fuzz(f, sample(f, "kettle.spdx3.json")) }
func FuzzCycloneDX(f *testing.F) {
	fuzz(f, sample(f, "kettle.cdx.json"), sample(f, "kettle.cdx.xml"), example(f, "tools/beacon-0.8.cdx.json"))
}

func FuzzFirmware(f *testing.F) {
	fuzz(f, string(tags(f)), string(container(f, 1, 0, tags(f))), string(container(f, 3, 1, tags(f))),
		example(f, "suppliers/keymodule.swidtag"))
}

func FuzzVEX(f *testing.F) {
	fuzz(f, example(f, "vex/example-2026-0001.csaf.json"), example(f, "vex/example-2026-0002.openvex.json"),
		example(f, "vex/example-2026-0003.cdx.json"))
}

func FuzzWrappers(f *testing.F) {
	const small = `{"bomFormat":"CycloneDX","components":[{"name":"a"}]}`
	fuzz(f, envelope(attestation("c", small)), attestation("c", `{"Data":`+small+`}`), `{"a/b":{"SPDX":`+small+`}}`,
		`{"sbom":`+small+`}`,
		testkit.Compressed(f, "gzip", small), testkit.Compressed(f, "bzip2", small),
		testkit.Compressed(f, "zstd", small), "\xff\xfe{\x00}\x00")
}

// FuzzArchives walks archives and those inside them. It goes below Walk, which would hide a panic.
func FuzzArchives(f *testing.F) {
	const small = `{"bomFormat":"CycloneDX","components":[{"name":"a"}]}`
	var tarred, zipped bytes.Buffer
	tw, zw := tar.NewWriter(&tarred), zip.NewWriter(&zipped)
	testkit.Must(f, tw.AddFS(fstest.MapFS{"a/b.json": {Data: []byte(small)}, strings.Repeat("é", 60): {}}))
	testkit.Must(f, tw.Close())
	testkit.Must(f, zw.AddFS(fstest.MapFS{"a.json": {Data: []byte(small)}, "b.tar": {Data: tarred.Bytes()}}))
	testkit.Must(f, zw.Close())
	for _, seed := range []string{tarred.String(), zipped.String()} {
		f.Add([]byte(seed))
		f.Add([]byte(testkit.Compressed(f, "gzip", seed)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		walkAll(t, io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), 0, NewQuota(fuzzLimits))
	})
}

func walkAll(t *testing.T, content *io.SectionReader, depth int, quota *Quota) {
	if !IsArchive(content, fuzzLimits) {
		return
	}
	hinted := func(err error) {
		known, ok := errors.AsType[*fault.Error](err)
		if err != nil && !isSkipped(err) && (!ok || known.Fix == "") {
			t.Fatalf("an error without a hint: %v", err)
		}
	}
	w := walker{quota: quota, visit: func(e Entry) error {
		defer e.Content.Close()
		if !fs.ValidPath(e.Name) || e.Name == "." || strings.Contains(e.Name, `\`) {
			t.Fatalf("the name %q is not clean", e.Name)
		}
		hinted(e.Err)
		if e.Err == nil {
			walkAll(t, e.Content.SectionReader, e.Depth, quota)
		}
		return nil
	}}
	hinted(w.walk(content, depth))
}

// FuzzJSON holds our parser to the standard library's on all that the latter accepts.
func FuzzJSON(f *testing.F) {
	f.Add(`{"a": ["\u00e9\ud83d\ude00\n\\", -1.5e3, true, null, {}], "b\"": "x"}`)
	f.Add(`["\ud83d", "\/"]`)
	f.Fuzz(func(t *testing.T, text string) {
		problems := 0
		parsed, err := tree.JSON(text, tree.Limits{Depth: 10_001, Values: 1 << 20}, func(string, string) { problems++ })
		var want any
		if !utf8.ValidString(text) || json.Unmarshal([]byte(text), &want) != nil {
			return
		}
		if err != nil || problems > 0 {
			t.Fatalf("valid JSON gave error %v and %d problems", err, problems)
		}
		var compare func(got tree.Value, want any)
		compare = func(got tree.Value, want any) {
			if s, ok := want.(string); ok && got.Text() != strings.TrimSpace(s) {
				t.Fatalf("got %q, want %q", got.Text(), s)
			}
			list, _ := want.([]any)
			members, _ := want.(map[string]any)
			last, i := map[string]tree.Value{}, 0
			for child := range got.Children() {
				last[child.Key()] = child
				if list != nil {
					compare(child, list[i])
					i++
				}
			}
			for key, member := range members {
				compare(last[key], member)
			}
		}
		compare(parsed.Roots()[0], want)
	})
}

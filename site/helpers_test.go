package site

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/api"
)

const base = "https://host.example/sboms/"

var spdx = testkit.SPDX

// publisher is an input folder and the site that is built from it. Each build is a
// day after the one before, from 1 March 2026.
type publisher struct {
	Config
	t *testing.T
}

func newPublisher(t *testing.T, files testkit.Files) *publisher {
	dir := t.TempDir()
	p := &publisher{
		Config{
			Source:  filepath.Join(dir, "src"),
			Out:     filepath.Join(dir, "out"),
			BaseURL: base,
			Now:     time.Date(2026, 2, 28, 9, 30, 0, 0, time.UTC),
		}, t,
	}
	return p.input(files)
}

func example(t *testing.T) *publisher {
	p := newPublisher(t, testkit.Tree(t, testkit.Path("testdata/example/sboms")))
	p.File, p.BaseURL = testkit.Path("testdata/example/sbomsite.toml"), ""
	return p
}

// input replaces the whole input.
func (p *publisher) input(files testkit.Files) *publisher {
	testkit.Must(p.t, os.RemoveAll(p.Source))
	testkit.Must(p.t, os.MkdirAll(p.Source, 0o755))
	files.Write(p.t, p.Source)
	return p
}

// configure writes a config file, and other files beside it.
func (p *publisher) configure(text string, beside testkit.Files) *publisher {
	p.File = filepath.Join(beside.Write(p.t, testkit.Files{"sbomsite.toml": text}.Write(p.t, p.t.TempDir())),
		"sbomsite.toml")
	return p
}

func (p *publisher) try() (*Result, error) {
	p.Now = p.Now.AddDate(0, 0, 1)
	return Build(p.t.Context(), p.Config)
}

func (p *publisher) build() *Result {
	p.t.Helper()
	result, err := p.try()
	testkit.Must(p.t, err)
	return result
}

// refused checks that a build fails, and leaves the site as it was.
func (p *publisher) refused(parts ...string) *Result {
	p.t.Helper()
	before := p.tree()
	result, err := p.try()
	testkit.Fails(p.t, err, parts...)
	sameTree(p.t, p.tree(), before)
	return result
}

func (p *publisher) read(name string) string {
	p.t.Helper()
	return testkit.Read(p.t, p.Out, name)
}

func (p *publisher) has(name string) bool {
	_, err := os.Stat(filepath.Join(p.Out, name))
	return err == nil
}

// tree returns the site but for bleve's files, which differ from build to build.
func (p *publisher) tree() testkit.Files {
	if !p.has(".") {
		return nil
	}
	files := testkit.Tree(p.t, p.Out)
	maps.DeleteFunc(files, func(name, _ string) bool { return strings.HasPrefix(name, "search/bleve/") })
	return files
}

func (p *publisher) json(name string, value any) {
	p.t.Helper()
	testkit.Must(p.t, json.Unmarshal([]byte(p.read(name)), value))
}

func (p *publisher) documents() []api.DocumentSummary {
	var list api.DocumentList
	p.json("api/v1/documents.json", &list)
	return list.Documents
}

func (p *publisher) page(name string) *goquery.Document {
	p.t.Helper()
	page, err := goquery.NewDocumentFromReader(strings.NewReader(p.read(name)))
	testkit.Must(p.t, err)
	return page
}

// feed returns a list of the feed as "name@day" words.
func (p *publisher) feed(list string) string {
	short := strings.NewReplacer(`"spdx/`, "", `","2026-03-`, "@", `T09:30:00+00:00"`, "")
	return strings.Join(strings.Fields(short.Replace(p.read("data/sbom/"+list+".csv"))), " ")
}

func statuses(r *Result) map[string]string {
	all := map[string]string{}
	for _, f := range r.Files {
		all[f.Path] = f.Status
	}
	return all
}

func sameTree(t *testing.T, got, want testkit.Files) {
	t.Helper()
	var different []string
	for _, name := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(got)),
		maps.Keys(want))))) {
		a, inGot := got[name]
		if b, inWant := want[name]; a != b || inGot != inWant {
			different = append(different, name)
		}
	}
	if len(different) > 0 {
		t.Errorf("%d files differ, such as %q", len(different), different[:min(len(different), 8)])
	}
}

func app(name, version string, more ...string) string {
	return spdx(name+"-"+version, append([]string{"app pkg:npm/" + name + "@" + version}, more...)...)
}

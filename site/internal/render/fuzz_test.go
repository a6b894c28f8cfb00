package render

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"golang.org/x/net/html"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/assess/support"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/journal"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
	"sbomsite/site/internal/slug"
)

// memory is a folder that checks each file as it is written.
type memory struct {
	sitefile.Folder
	t     *testing.T
	names map[string]bool
}

func (memory) Foreign(string) bool { return false }

func (memory) Holds(string) bool { return false }

func (m memory) Once(_ cache.Key, run sitefile.Job) (string, error) { return run(m) }

func (m memory) Write(_ sitefile.Phase, name string, data []byte) error {
	if m.names[strings.ToLower(name)] || !fs.ValidPath(name) {
		m.t.Errorf("%q is written twice, or is no path", name)
	}
	m.names[strings.ToLower(name)] = true
	switch path.Ext(name) {
	case ".json":
		if !json.Valid(data) {
			m.t.Errorf("%s is not JSON", name)
		}
	case ".html":
		m.checkPage(name, data)
	}
	return nil
}

func (m memory) checkPage(name string, data []byte) {
	if !utf8.Valid(data) || bytes.ContainsAny(data, "\x00\x1b\u202e") {
		m.t.Errorf("%s has a control character, or is not UTF-8", name)
	}
	for tokens := html.NewTokenizer(bytes.NewReader(data)); tokens.Next() != html.ErrorToken; {
		for _, a := range tokens.Token().Attr {
			if strings.HasPrefix(a.Key, "on") || a.Key == "href" && strings.HasPrefix(a.Val, "javascript:") {
				m.t.Errorf("%s has %s=%q", name, a.Key, a.Val)
			}
		}
	}
}

// siteOf reads and links some files. It returns nil unless one of them is an SBOM.
func siteOf(settings *config.Config, files ...[]byte) *input.Site {
	var inputs []*sbom.Input
	for _, data := range files {
		limits := read.DefaultLimits
		limits.DocumentSize, limits.Packages = 1<<20, 1000
		found, _ := read.File("input", data, limits)
		for _, one := range found {
			one.ID = slug.Hash(fmt.Sprint(len(inputs)))
			inputs = append(inputs, &sbom.Input{Document: one.Document, Sources: []string{fmt.Sprint(len(inputs))}})
		}
	}
	c := catalog.New(inputs, naming.Options{})
	if len(c.SBOMs()) == 0 {
		return nil
	}
	s := &input.Site{Catalog: c, Config: settings, BaseURL: "https://host.example/", URLs: urls.NewMap(c)}
	s.VEX, s.Reports = vex.Apply(c), map[*catalog.Document]*conform.Report{}
	s.Journal, s.Support = journal.New(c, nil), support.Find(c, nil, time.Unix(0, 0))
	s.Journal.Note(c, s.VEX, nil, time.Unix(0, 0))
	s.Index()
	for _, d := range c.Documents {
		s.Published = append(s.Published, input.Published{Download: urls.Download{URL: "data/" + d.ID}})
		if !d.VEX {
			s.Reports[d] = conform.NewGrader(c, settings, false).Assess(d, conform.Profiles)
		}
	}
	s.Moved = moved.New(c, nil, moved.Options{URLs: s.URLs, PathOf: (*catalog.Document).Source})
	return s
}

// FuzzSite takes two files through to every output but the search index.
func FuzzSite(f *testing.F) {
	const hostile = ` name=<i~onclick=x> supplier="onclick=x license=MIT~OR~<b> homepage=javascript:x`
	first := testkit.SPDX("a", "a pkg:npm/app@1", "l pkg:rpm/x/l@1?arch=src"+hostile, "b"+hostile, "b GENERATED_FROM l")
	for _, second := range []string{
		testkit.CycloneDX("a pkg:npm/app@2", "l pkg:rpm/x/l@2?arch=src license=ISC", "i pkg:oci/i?tag=1", "a -> i",
			"i -> l"),
		testkit.OpenVEX("CVE-1 affected pkg:npm/app@1 pkg:rpm/x/l@1 do=<i~onclick=x>", "CVE-1 fixed pkg:npm/gone@1"),
		testkit.Read(f, testkit.Path("testdata/formats/kettle.spdx")),
		testkit.Read(f, testkit.Path("testdata/example/sboms/vex/example-2026-0001.csaf.json")),
	} {
		f.Add([]byte(first), []byte(second))
	}
	settings := &config.Config{Grades: config.Grades{Public: true, Profiles: []string{"cisa"}}}
	settings.Publish.CompleteSBOMs = true
	look, err := theme.Load(settings, theme.Guards{})
	testkit.Must(f, err)
	f.Fuzz(func(t *testing.T, first, second []byte) {
		site := siteOf(settings, first, second)
		if site == nil {
			return
		}
		r := newRenderer(site, look, memory{t: t, names: map[string]bool{}})
		// The first part is the search index, which needs a disk.
		for _, p := range r.parts[1:] {
			testkit.Must(t, p.write())
			if p.entries != nil {
				p.entries()
			}
		}
	})
}

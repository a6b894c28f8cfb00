package site

import (
	"path/filepath"
	"strings"
	"testing"

	"sbomsite/index"
	"sbomsite/internal/tooling/testkit"
)

var zlibSum = strings.Repeat("c4", 31) + "00"

// searchable is the example and a few names that are easy to confuse.
func searchable(t *testing.T) (p *publisher, extra string) {
	p = example(t)
	extra = spdx("extra", "app pkg:npm/shop@1", "a pkg:npm/%40scope/core@7.1.0", "b pkg:npm/core@1.0.0",
		"c pkg:npm/core-js@3.0.0", "d pkg:pypi/typing-extensions@4.0",
		"e pkg:generic/zlib@1.3 cpe:/a:zlib:zlib:1.3 supplier=Müller~GmbH license=Zlib sha256="+zlibSum,
		"f pkg:golang/code.example/Big/Cobra@v1.8.0", "g pkg:deb/x/libstdc%2B%2B6@12")
	testkit.Files{"extra.json": extra}.Write(t, p.Source)
	p.build()
	return p, extra
}

// firstHits maps queries to the kind and name of the best hit.
func firstHits(extra string) map[string]string {
	const zlib, quill = "package zlib", "package libquill"
	return map[string]string{
		"core": "package core", "CORE-JS": "package core-js", "@scope/core": "package @scope/core",
		"core 7.1": "package @scope/core", "core@1.0.0": "package core",
		"libstdc++6": "package libstdc++6", "cobra": "package code.example/Big/Cobra",
		"extens": "package typing-extensions", "tensio": "package typing-extensions",
		"libquil": quill, "libqiull": quill, "libquall": quill, "llibquill": quill, "libquill-1.4.3": quill,
		"pkg:npm/%40scope/core@7.1.0?x=y": "package @scope/core", "pkg%3Ageneric%2Fzlib%401.3": zlib,
		"pkg:PYPI/Typing_Extensions":            "package typing-extensions",
		"cpe:2.3:a:zlib:zlib:1.3:*:*:*:*:*:*:*": zlib, zlibSum: zlib, "sha256:" + strings.ToUpper(zlibSum): zlib,
		"müller":  zlib,
		id(extra): "document extra", "https://sboms.example/extra": "document extra",
		"Apache-2.0": "license Apache-2.0", "example-2026-0001": "vulnerability EXAMPLE-2026-0001",
		"tidewater gateway":     "product Tidewater Gateway",
		"Tidewater Gateway 2.1": "release Tidewater Gateway 2.1", "nothingatall": "",
	}
}

func (p *publisher) search(q index.Query) []index.Hit {
	results, err := index.Search(p.t.Context(), filepath.Join(p.Out, "search/bleve"), q)
	testkit.Must(p.t, err)
	return results.Hits
}

func TestSearch(t *testing.T) {
	t.Parallel()
	p, extra := searchable(t)
	for text, want := range firstHits(extra) {
		got := ""
		for _, hit := range p.search(index.Query{Text: text, Limit: 1}) {
			got = hit.Kind + " " + hit.Name
		}
		testkit.Equal(t, text, got, want)
	}
	for query, want := range map[index.Query]string{
		{Text: "zlib", Kind: "license"}: "licenses/zlib.html",
		{Ecosystem: "pypi"}:             "packages/pypi/typing-extensions.html",
	} {
		hits := p.search(query)
		testkit.Equal(t, "filtered", []any{len(hits), hits[0].URL}, []any{1, want})
	}
	if hits := p.search(index.Query{Text: "EXAMPLE-2026-0001 affected", Kind: "release"}); len(hits) != 1 ||
		hits[0].Name != "Tidewater Gateway 2.0" {
		t.Errorf("the affected releases are %v", hits)
	}
}

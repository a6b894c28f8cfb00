package site

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/api"
)

func nightlies(n int) testkit.Files {
	files := testkit.Files{}
	for i := range n {
		library := "lib pkg:npm/lib@1"
		if i == 1 {
			library = "lib pkg:npm/lib@0.9"
		}
		files[fmt.Sprint(i, ".json")] = app("app", fmt.Sprint("1.", i), library)
	}
	return files
}

func TestConsecutiveSBOMsAreOneRow(t *testing.T) {
	t.Parallel()
	page := built(t, nightlies(8)).page("packages/npm/lib.html")
	rows := page.Find(`[id="v-1--sboms-rows"] tbody tr`)
	testkit.Equal(t, "rows", rows.Length(), 2)
	testkit.Contains(t, rows.First().Text(), "1.2 – ", "1.7", "6 SBOMs")
	testkit.Contains(t, page.Find(`[id="v-1--sboms"]`).Text(), "7")
}

func TestOnlyTheNewestReleasesInDetail(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, nightlies(8)).configure("publish.detailed_releases = 2", nil)
	p.build()
	var lib api.Package
	p.json("api/v1/packages/npm/lib.json", &lib)
	for i, want := range [][]int{{2, 5, 2, 5}, {1, 0, 0, 1}} {
		v := lib.Versions[i]
		testkit.Equal(t, v.Version, []int{len(v.Products), v.OlderProducts, len(v.Documents), v.OlderDocuments}, want)
	}
	testkit.Contains(t, p.page("packages/npm/lib.html").Find("#held-by").Text(), "1.0", "1.1")
}

func TestACrowdOfPurlsIsWrittenOnce(t *testing.T) {
	t.Parallel()
	entry := "lib pkg:npm/lib@1"
	for i := range 150 {
		entry += fmt.Sprintf(" pkg:npm/alias%d@1", i)
	}
	p := built(t, testkit.Files{"app.json": app("app", "1", entry)})
	var alias, whole api.Package
	p.json("api/v1/packages/npm/alias7.json", &alias)
	testkit.Equal(t, "its purls", alias.Versions[0].Purls, []string{"pkg:npm/alias7@1"})
	testkit.Equal(t, "its uses", len(alias.Versions[0].Products), 1)
	p.json(alias.Versions[0].MorePurls, &whole)
	testkit.Equal(t, "all the purls", len(whole.Versions[0].Purls), 151)
}

func TestAWarningNamesSettingsThatFit(t *testing.T) {
	t.Parallel()
	files := nightlies(14)
	plain := newPublisher(t, files)
	summary := plain.build().Summary
	var bytes int64
	for _, text := range testkit.Tree(t, plain.Out) {
		bytes += int64(len(text))
	}
	testkit.Equal(t, "the summary's bytes", summary.Bytes, bytes)
	for _, c := range []struct{ limit, settings, want string }{
		{fmt.Sprint("max_files = ", summary.Files), "complete_sboms = true\nbzip2 = true",
			"publish.complete_sboms = false and publish.bzip2 = false"},
		{fmt.Sprint("max_bytes = ", bytes-300), "", "publish.detailed_releases = 10"},
		{fmt.Sprint("max_bytes = ", bytes-2000), "detailed_releases = 10", "publish.detailed_releases = 3"},
		{fmt.Sprint("max_bytes = ", bytes+12000), "bzip2 = true", "publish.bzip2 = false"},
		{"max_folder_files = 70", "complete_sboms = true\narchive = true", "publish.complete_sboms = false"},
	} {
		p := newPublisher(t, files).configure("host."+c.limit+"\n[publish]\n"+c.settings, nil)
		_, advice, _ := strings.Cut(strings.Join(p.build().Summary.Warnings, "\n"), "to make it fit, set ")
		testkit.Equal(t, c.limit, advice, c.want)
		p.configure("host."+c.limit+"\n"+strings.ReplaceAll(advice, " and ", "\n"), nil)
		testkit.Equal(t, c.limit+", as advised", p.build().Summary.Warnings, []string{})
	}
	warnings := func(config string) string {
		return strings.Join(newPublisher(t, files).configure(config, nil).build().Summary.Warnings, "\n")
	}
	testkit.Contains(t, warnings("host.max_bytes = 1000"), "no setting is sure to make it fit")
	testkit.Contains(t, warnings("host = {name = 'netlify', max_folder_files = 20}"), "allows 20 in one folder")
	testkit.Contains(t, warnings("host = {name = 'gitlab-pages', max_files = 10}"), "files and folders")
	testkit.Equal(t, "GitLab Pages", warnings("host.name = 'gitlab-pages'"), "")
}

func TestARowOfReleasesHasOnePath(t *testing.T) {
	t.Parallel()
	files := testkit.Files{}
	ways := []string{"express@1 arch=a", "express@2 arch=a", "koa@1 arch=a", "koa@1 arch=a", "koa@1 arch=b"}
	for i, way := range ways {
		through, arch, _ := strings.Cut(way, " ")
		files[fmt.Sprint(i, ".json")] = cdx(fmt.Sprint("a name=app version=", i+1), "w pkg:npm/"+through,
			"m pkg:npm/mid@1", "l pkg:rpm/lib@1?"+arch, "a -> w", "w -> m", "m -> l")
	}
	var rows []string
	page := built(t, files).page("packages/rpm/lib.html")
	for _, row := range page.Find(`[id="v-1--used-rows"] tbody tr`).EachIter() {
		rows = append(rows, row.Children().First().Text()+" | "+strings.TrimSpace(row.Children().Last().Text()))
	}
	testkit.Equal(t, "rows", rows, []string{
		"app 5 | depends on koa 1 depends on mid 1 depends on lib b",
		"app 3 – 4 | depends on koa 1 depends on mid 1 depends on lib a",
		"app 1 – 2 | in 2: depends on express 2 depends on mid 1 depends on lib a",
	})
}

func TestAnErrorInADefaultTemplateNamesThePublishersOwn(t *testing.T) {
	t.Parallel()
	dir := testkit.Files{
		"sboms/a.json": app("app", "1"), "sbomsite.toml": "templates = 'look'",
		"look/partials/value.html": `<a href="x`,
	}.Write(t, t.TempDir())
	_, err := Build(t.Context(), Config{
		Source: filepath.Join(dir, "sboms"), File: filepath.Join(dir, "sbomsite.toml"), Out: filepath.Join(dir, "out"),
	})
	testkit.Fails(t, err, "partials/value.html: ")
}

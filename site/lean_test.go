package site

import (
	"fmt"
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
	for i, want := range [][]int{{2, 5, 2, 5}, {0, 1, 0, 1}} {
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

func TestAWarningNamesTheSettingThatFits(t *testing.T) {
	t.Parallel()
	files := nightlies(14)
	plain := newPublisher(t, files).build().Summary
	warnings := func(config string) string {
		return strings.Join(newPublisher(t, files).configure(config, nil).build().Summary.Warnings, "\n")
	}
	testkit.Contains(t, warnings(fmt.Sprint("publish.complete_sboms = true\nhost.max_files = ", plain.Files)),
		"to make it fit, set publish.complete_sboms = false")
	testkit.Contains(t, warnings(fmt.Sprint("host.max_bytes = ", plain.Bytes-300)),
		"to make it fit, set publish.detailed_releases = 10")
	testkit.Contains(t, warnings("host.max_bytes = 1000"), "no setting takes off that much")
	testkit.Contains(t, warnings("host = {name = 'netlify', max_folder_files = 20}"), "allows 20 in one folder")
	testkit.Equal(t, "GitLab Pages", warnings("host.name = 'gitlab-pages'"), "")
}

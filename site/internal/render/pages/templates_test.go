package pages

import (
	"cmp"
	"regexp"
	"testing"

	"github.com/jba/templatecheck"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/render/theme"
)

var views = map[string]any{
	"home": HomeView{}, "list": ListView{}, "release": ReleaseView{}, "document": DocumentView{},
	"package": PackageView{}, "license": LicenseView{}, "vulnerability": VulnerabilityView{},
	"content": ContentView{}, "search": SearchView{}, "compare": CompareView{},
}

// parts holds the data of each template that is not called by another.
var parts = map[string]any{
	"head": &Chrome{}, "header": &Chrome{}, "footer": &Chrome{}, "changes-facts": ChangesFacts{},
	"coverage": []CoverageRow{}, "ecosystems": []Share{}, "grade": Rules{}, "latest": []LatestRow{}, "moved": []Link{},
	"see-release": Link{}, "badge": Badge{}, "scan": Scan{}, "follow": Follow{}, "listing": Listing{},
	"crumbs":     []Link{},
	"table-head": []Heading{}, "version-facts": VersionFacts{},
	"bars":  Chart{},
	"gains": []GainRow{}, "tree": Branch{}, "product-facts": ProductFacts{}, "licenses-facts": []Share{},
	"rules": Rules{}, "version-index": VersionIndex{},
}

func load(t *testing.T, templates string) *theme.Theme {
	look, err := theme.Load(&config.Config{Templates: templates}, theme.Guards{
		Skips:  func(string) bool { return false },
		Admits: func(string, []byte) (bool, error) { return true, nil },
	})
	testkit.Must(t, err)
	return look
}

func TestTemplatesFitTheirViews(t *testing.T) {
	for _, templates := range []string{"", testkit.Path("testdata/templates-v1")} {
		for name, set := range load(t, templates).Templates() {
			testkit.Must(t, templatecheck.CheckHTML(set.Lookup("base"), views[name]))
			for part, data := range parts {
				testkit.Must(t, templatecheck.CheckHTML(cmp.Or(set.Lookup(part), set.Lookup("partials/"+part)), data))
			}
		}
	}
}

func TestLabelsAndCodeAgree(t *testing.T) {
	labels := load(t, "").Labels
	testkit.Must(t, CheckColumns(labels))
	for key, names := range choices {
		for _, name := range names {
			if _, named := labels.Columns[name]; !named {
				t.Errorf("the column %s of %s has no heading", name, key)
			}
		}
	}
	var code string
	for _, text := range testkit.Tree(t, ".") {
		code += text
	}
	for call, has := range map[string]func(key string) bool{
		`\.(?:word|reason|chart)\(|writeDetail\(c, |\.flag\(.*", `: func(
			key string) bool {
			return labels.Words[key] != ""
		},
		`\bcount\(`:     func(key string) bool { return labels.Counts[key] != nil },
		`\.section\(`:   func(key string) bool { return labels.Tables[key].Title != "" },
		`\.open\(.*?, `: func(key string) bool { return labels.Pages[key].Title != "" },
	} {
		for _, match := range regexp.MustCompile(`(?:`+call+`)"(\w+)"[,)]`).FindAllStringSubmatch(code, -1) {
			if !has(match[1]) {
				t.Errorf("there is no label for %s", match[0])
			}
		}
	}
}

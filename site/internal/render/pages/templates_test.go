package pages

import (
	"testing"

	"github.com/jba/templatecheck"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/config"
)

func TestTemplatesFitTheirViews(t *testing.T) {
	theme, err := LoadTheme(&config.Config{}, Guards{})
	testkit.Must(t, err)
	types := map[string]any{"home": HomeView{}, "list": ListView{}, "release": ReleaseView{}, "document": DocumentView{}, "package": PackageView{},
		"license": LicenseView{}, "vulnerability": VulnerabilityView{}, "content": ContentView{}, "search": SearchView{}}
	for _, view := range views {
		testkit.Must(t, templatecheck.CheckHTML(theme.templates[view].Lookup("base"), types[view]))
	}
	for _, part := range []string{"head", "header", "footer"} {
		testkit.Must(t, templatecheck.CheckHTML(theme.templates["home"].Lookup(part), Chrome{}))
	}
}

package site

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestHandler(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{
		"a.json":    app("kettle", "1", "set namespace="+base+"ns/plain"),
		"b.cdx.xml": testkit.Read(t, testkit.Path("testdata/formats/kettle.cdx.xml")),
	})
	p.build()
	testkit.Files{".git/config": "private", "../beside": "private"}.Write(t, p.Out)
	testkit.Must(t, os.Symlink("../beside", filepath.Join(p.Out, "link")))
	const html = "text/html; charset=utf-8"
	for target, want := range map[string]struct {
		status     int
		kind, body string
	}{
		"/":                               {200, html, "<h1>"},
		"/packages":                       {301, "", ""},
		"/static/site.js":                 {200, "text/javascript; charset=utf-8", "import"},
		"/data/sbom/spdx/a.json":          {200, "application/spdx+json", "SPDX-2.3"},
		"/data/sbom/cyclonedx/b.cdx.xml":  {200, "application/vnd.cyclonedx+xml", "<bom"},
		"/ns/plain":                       {200, "application/spdx+json", "SPDX-2.3"},
		"/api/v1/search?q=ketlte":         {200, "application/json", `"url":"packages/npm/kettle.html"`},
		"/api/v1/search?q=kettle&limit=x": {400, "application/json", "limit"},
		"/data/sbom/spdx/a.json.asc":      {404, html, "Page not found"},
		"/.git/config":                    {404, html, "Page not found"},
		"/../beside":                      {404, html, "Page not found"},
		"/%2e%2e/beside":                  {404, html, "Page not found"},
		"/link":                           {404, html, "Page not found"},
	} {
		w := httptest.NewRecorder()
		Handler(p.Out).ServeHTTP(w, httptest.NewRequestWithContext(t.Context(), http.MethodGet, target, nil))
		testkit.Equal(t, target, []any{w.Code, w.Header().Get("Content-Type")}, []any{want.status, want.kind})
		testkit.Contains(t, w.Body.String(), want.body)
	}
}

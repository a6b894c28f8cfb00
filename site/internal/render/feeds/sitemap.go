package feeds

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"slices"

	"sbomsite/site/internal/render/urls"
)

// sitemapLimit is the most URLs that the protocol allows in one file.
const sitemapLimit = 50_000

// Sitemap returns sitemap.xml for some pages, by path. For a large site it is an index of
// parts. The protocol takes only absolute URLs, so without a base URL there is none.
func Sitemap(baseURL string, pages []string) map[string][]byte {
	switch {
	case baseURL == "":
		return nil
	case len(pages) <= sitemapLimit:
		return map[string][]byte{"sitemap.xml": locations("urlset", "url", baseURL, pages)}
	}
	var parts []string
	files := map[string][]byte{}
	for chunk := range slices.Chunk(pages, sitemapLimit) {
		name := fmt.Sprintf("sitemap-%d.xml", len(parts)+1)
		parts, files[name] = append(parts, name), locations("urlset", "url", baseURL, chunk)
	}
	files["sitemap.xml"] = locations("sitemapindex", "sitemap", baseURL, parts)
	return files
}

func locations(root, item, baseURL string, paths []string) []byte {
	var b bytes.Buffer
	b.WriteString(xml.Header + "<" + root + ` xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">` + "\n")
	for _, name := range paths {
		b.WriteString("<" + item + "><loc>")
		_ = xml.EscapeText(&b, []byte(urls.Absolute(baseURL, name)))
		b.WriteString("</loc></" + item + ">\n")
	}
	b.WriteString("</" + root + ">\n")
	return b.Bytes()
}

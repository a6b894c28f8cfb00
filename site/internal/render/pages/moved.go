package pages

import (
	"net/url"
)

// Moved writes the small page that stays at an address whose subject has moved. It
// redirects if there is one target, and otherwise offers the choice. The targets' URLs
// are paths in the site.
func (r *Renderer) Moved(out Writer, name string, targets ...Link) error {
	s := r.open(out, name, "This page has moved", "")
	s.raw("<title>").text(s.Title).raw("</title>\n", `<meta name="robots" content="noindex">`)
	if len(targets) == 1 {
		s.raw("\n", `<meta http-equiv="refresh" content="0; url=`, s.root, targets[0].URL, `">`)
	}
	if len(targets) == 1 && r.BaseURL != "" {
		address := &url.URL{Path: Address(targets[0].URL)}
		s.raw("\n", `<link rel="canonical" href="`).text(r.BaseURL + address.EscapedPath()).raw(`">`)
	}
	s.Meta = s.take()
	for _, target := range targets {
		s.raw("<p>").link(target.URL, target.Text).raw("</p>")
	}
	return s.close("list", ListView{Page: s.Page, Lead: "What was here is now at:", Facts: s.take()})
}

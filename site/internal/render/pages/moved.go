package pages

import "sbomsite/site/internal/render/urls"

// Moved returns the small page that stays at an address whose subject has moved. It
// redirects if there is one target, and otherwise offers the choice.
func (r *Renderer) Moved(name string, targets ...Target) []File {
	p := r.open(name, "moved")
	p.head.Moved, p.head.Canonical = true, ""
	var links []Link
	for _, t := range targets {
		links = append(links, p.link(t.Path, t.Name))
	}
	if len(targets) == 1 {
		p.head.Redirect = links[0].URL
	}
	if len(targets) == 1 && r.BaseURL != "" {
		p.head.Canonical = urls.Absolute(r.BaseURL, targets[0].Path)
	}
	return p.close("list", ListView{Page: p.head, Lead: p.head.Description, facts: p.partial("moved", links)})
}

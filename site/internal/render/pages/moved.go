package pages

import (
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

// Moved returns the small page that stays at an address whose subject has moved. It
// redirects if there is one target, and otherwise offers the choice.
func (r *Renderer) Moved(name string, targets ...Target) []File {
	return r.open(name, "moved").redirect(targets...)
}

// Latest returns the page that leads to a product's latest release.
func (r *Renderer) Latest(l input.Latest) []File {
	return r.open(l.Page(), "latest").redirect(Target{r.releaseHeading(l.Release), urls.ReleasePage(l.Release)})
}

func (p *page) redirect(targets ...Target) []File {
	p.head.Moved, p.head.Canonical = true, ""
	var links []Link
	for _, t := range targets {
		links = append(links, p.link(t.Path, t.Name))
	}
	if len(targets) == 1 {
		p.head.Redirect = links[0].URL
	}
	if len(targets) == 1 && p.BaseURL != "" {
		p.head.Canonical = urls.Absolute(p.BaseURL, targets[0].Path)
	}
	return p.close("list", ListView{Page: p.head, Lead: p.head.Description, facts: p.partial("moved", links)})
}

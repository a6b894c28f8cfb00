package pages

import (
	"cmp"
	"html/template"
	"unicode/utf8"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/render/markup"
)

// Badge is the picture for a README, with its measures in pixels. The partial "badge" draws it.
type Badge struct {
	Title        markup.Text
	Width        int
	Label, Value BadgePart
}

// BadgePart is one half of a badge.
type BadgePart struct {
	Text markup.Text
	// Middle is where the text is centred, and Length what it is fitted to.
	X, Width, Middle, Length int
}

func badgePart(text markup.Text, x int) BadgePart {
	const letter, padding = 7, 12
	length := letter * utf8.RuneCountInString(string(text))
	return BadgePart{text, x, length + padding, x + (length+padding)/2, length}
}

// Badge returns a family's badge, which names its latest release.
func (r *Renderer) Badge(f *catalog.Family) (template.HTML, error) {
	label := badgePart(markup.Show(r.word("badge")), 0)
	version := cmp.Or(f.Newest().Version, f.Newest().Documents[0].Date())
	value := badgePart(markup.ShowUpTo(r.versionName(version), 30), label.Width)
	title := markup.Show(r.word("badge") + ": " + f.Newest().Title())
	return r.theme.Partial("badge", Badge{title, label.Width + value.Width, label, value})
}

package pages

import (
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// Value is a text, with how it is to be shown. The partial "value" shows it.
type Value struct {
	Text markup.Text
	// URL is set for a link. External marks one that a document gives.
	URL      string
	External bool
	// Copy is set for a value that people copy, and Quiet for one that only says that there is none.
	Copy, Quiet bool
	// Detail follows the text.
	Detail markup.Text
}

// List is the first few of some values. The partial "values" shows it.
type List struct {
	Items []Value
	// More counts the rest.
	More int
}

// listOf returns nil for no things.
func listOf[T any](things []T, limit int, value func(T) Value) *List {
	if len(things) == 0 {
		return nil
	}
	shown := things[:min(len(things), limit)]
	list := &List{Items: make([]Value, len(shown)), More: len(things) - len(shown)}
	for i, thing := range shown {
		list.Items[i] = value(thing)
	}
	return list
}

func plain(text string) Value { return Value{Text: markup.Show(text)} }

// code is a value to be copied, unless it is too long to be shown whole.
func code(text string) Value {
	return Value{Text: markup.Show(text), Copy: len(text) <= markup.MaxText}
}

// external is a link if the address is one of the web.
func external(address string) Value {
	if !markup.IsWebAddress(address) {
		return plain(address)
	}
	return Value{Text: markup.Show(address), URL: string(markup.Show(address)), External: true}
}

// absence returns the words for a field that says "no assertion" or "none", or else "".
func (r *Renderer) absence(field string) string {
	switch field {
	case sbom.NoAssertion:
		return r.word("no_assertion")
	case sbom.None:
		return r.word("none")
	}
	return ""
}

// field is a text field of a document.
func (p *page) field(text string) Value {
	if words := p.absence(text); words != "" {
		return Value{Text: markup.Show(words), Quiet: true}
	}
	return external(text)
}

func (p *page) linked(path, text, detail string) Value {
	return Value{Text: markup.Show(text), URL: p.head.Root + path, Detail: markup.Show(detail)}
}

func (p *page) releaseValue(r *catalog.Release) Value {
	return p.linked(urls.ReleasePage(r), releaseName(r), p.releaseDetail(r))
}

func (p *page) documentValue(d *catalog.Document) Value {
	return p.linked(p.Of(d).Page(), d.Title(), "")
}

// Bar is a share of a whole. The partial "bar" draws it.
type Bar int

// barOf rounds up, so that any share can be seen.
func barOf(n, of int) Bar { return Bar((100*n + of - 1) / max(of, 1)) }

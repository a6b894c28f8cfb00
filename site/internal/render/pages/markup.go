package pages

import (
	"html/template"
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"
)

// markup writes HTML directly. Tables and pictures have millions of cells in a
// large site, and html/template is some twenty times slower at those.
//
// The rule: raw takes only our own constants and addresses, which need no
// escaping. Everything from a document goes through text.
type markup struct {
	b []byte
	// root leads from the page to the site's root.
	root string
}

func (m *markup) raw(parts ...string) *markup {
	for _, part := range parts {
		m.b = append(m.b, part...)
	}
	return m
}

// maxText bounds one value on a page. The document and the JSON have the rest.
const maxText = 1500

var plainByte = func() (plain [256]bool) {
	for c := ' '; c < 0x7f; c++ {
		plain[c] = !strings.ContainsRune(`<>&"'`, c)
	}
	return plain
}()

// text escapes a value, for an element or a quoted attribute.
func (m *markup) text(s string) *markup {
	if len(s) > maxText {
		s = clip(s, maxText)
	}
	for i := range len(s) {
		if !plainByte[s[i]] {
			return m.raw(s[:i], template.HTMLEscapeString(visible(s[i:])))
		}
	}
	m.b = append(m.b, s...)
	return m
}

// visible replaces the characters that could hide or reorder text.
func visible(s string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' && r != '\n' && r != '\t' || r >= 0x7f && r < 0xa0 || r >= 0x202a && r <= 0x202e || r >= 0x2066 && r <= 0x2069 {
			return utf8.RuneError
		}
		return r
	}, s)
}

// clip shortens a text to at most n characters.
func clip(s string, n int) string {
	if len(s) <= n {
		return s
	}
	count, end := 0, 0
	for i := range s {
		if count++; count == n {
			end = i
		} else if count > n {
			return s[:end] + "…"
		}
	}
	return s
}

// heading prepares a value for a title.
func heading(s string) string { return visible(clip(s, 300)) }

// number writes a count with its thousands apart.
func number(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return number(n/1000) + "," + strconv.Itoa(1000 + n%1000)[1:]
}

// plural returns a phrase such as "1 package" or "2,000 packages".
func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return number(n) + " " + noun + "s"
}

func (m *markup) cell() *markup { return m.raw("<td>") }

// link links to a path in the site.
func (m *markup) link(path, text string) *markup {
	return m.raw(`<a href="`, m.root, path, `">`).text(text).raw("</a>")
}

// external makes a link of an http(s) URL, and text of anything else.
func (m *markup) external(address, text string) *markup {
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || len(address) > maxText || strings.ContainsAny(address, " \t\n") {
		return m.text(text)
	}
	return m.raw(`<a rel="nofollow noreferrer" href="`).text(address).raw(`">`).text(text).raw("</a>")
}

// code writes a value that the script gives a copy button. One too long to be
// shown whole gets none.
func (m *markup) code(s string) *markup {
	if len(s) > maxText {
		return m.raw("<code>").text(s).raw("</code>")
	}
	return m.raw(`<code class="copy">`).text(s).raw("</code>")
}

func (m *markup) quiet(s string) *markup { return m.raw(`<span class="quiet">`).text(s).raw("</span>") }

// tag writes a short status. The class is one of ours.
func (m *markup) tag(class, s string) *markup {
	return m.raw(`<span class="tag `, class, `">`).text(s).raw("</span>")
}

// list writes up to limit items, each on its own line, and counts the rest.
func (m *markup) list(n, limit int, item func(i int)) *markup {
	start := len(m.b)
	for i := range n {
		if i == limit || len(m.b)-start > maxListBytes {
			return m.quiet("and " + number(n-i) + " more")
		}
		m.raw("<div>")
		item(i)
		m.raw("</div>")
	}
	return m
}

const maxListBytes = 30 << 10

// take returns what has been written, and starts afresh.
func (m *markup) take() template.HTML {
	out := template.HTML(m.b)
	m.b = m.b[:0]
	return out
}

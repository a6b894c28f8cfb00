// Package markup makes text fit for a page, and writes the bodies of long tables. A large site
// has millions of cells, and html/template takes some twenty times as long over each.
package markup

import (
	"html/template"
	"strings"
	"sync"
)

// constant is a string that the compiler knows. Other packages cannot name the type, so only
// their untyped constants have it: nothing from a document can reach Raw.
type constant string

// Builder writes HTML. Every method but Raw escapes what it is given.
type Builder struct {
	// root leads from the page to the site's root.
	root   string
	out    []byte
	pieces []template.HTML
	// filler counts the bytes that Filler has written.
	filler int
}

// builders holds *Builder. Without it a build allocates half as much again.
var builders = sync.Pool{New: func() any { return new(Builder) }}

// Write returns the HTML that write makes, cut wherever write calls Cut.
func Write(root string, write func(*Builder)) []template.HTML {
	b := builders.Get().(*Builder)
	defer builders.Put(b)
	*b = Builder{root: root, out: b.out[:0]}
	write(b)
	b.Cut()
	return b.pieces
}

// Try lends a builder whose HTML is dropped.
func Try(use func(*Builder)) {
	b := builders.Get().(*Builder)
	defer builders.Put(b)
	use(b)
}

// Len returns the number of bytes written since the last cut.
func (b *Builder) Len() int { return len(b.out) }

// Cut ends a piece.
func (b *Builder) Cut() { b.pieces, b.out = append(b.pieces, template.HTML(b.out)), b.out[:0] }

// Raw writes markup.
func (b *Builder) Raw(markup constant) *Builder {
	b.out = append(b.out, markup...)
	return b
}

// Space writes a space.
func (b *Builder) Space() *Builder { return b.Raw(" ") }

var plainByte = func() (plain [256]bool) {
	for c := ' '; c < 0x7f; c++ {
		plain[c] = !strings.ContainsRune(`<>&"'`, c)
	}
	return plain
}()

// Text writes a value, in an element or a quoted attribute.
func (b *Builder) Text(s string) *Builder {
	for i := range len(s) {
		if !plainByte[s[i]] || i == MaxText {
			s = template.HTMLEscapeString(string(Show(s)))
			break
		}
	}
	b.out = append(b.out, s...)
	return b
}

// Link links to a path in the site.
func (b *Builder) Link(path, text string) *Builder {
	return b.Raw(`<a href="`).Text(b.root).Text(path).Raw(`">`).Text(text).Raw("</a>")
}

// External makes a link of an http(s) URL, and text of anything else.
func (b *Builder) External(address string) *Builder {
	if !IsWebAddress(address) {
		return b.Text(address)
	}
	return b.Raw(`<a rel="nofollow noreferrer" href="`).Text(address).Raw(`">`).Text(address).Raw("</a>")
}

// Code writes a value that the script gives a copy button. One too long to be shown whole
// gets none.
func (b *Builder) Code(s string) *Builder {
	if len(s) > MaxText {
		return b.Raw("<code>").Text(s).Raw("</code>")
	}
	return b.Raw(`<code class="copy">`).Text(s).Raw("</code>")
}

// Quiet writes a detail.
func (b *Builder) Quiet(s string) *Builder {
	return b.Raw(`<span class="quiet">`).Text(s).Raw("</span>")
}

// Tag writes a short status.
func (b *Builder) Tag(class, s string) *Builder {
	b.Raw(`<span class="tag`)
	if class != "" {
		b.Space().Text(class)
	}
	return b.Raw(`">`).Text(s).Raw("</span>")
}

// Filler writes words that only say that there is nothing to show.
func (b *Builder) Filler(s string) {
	before := len(b.out)
	b.Raw("<small>").Text(s).Raw("</small>")
	b.filler += len(b.out) - before
}

// Says reports whether write has more to say than filler. What it writes is dropped.
func (b *Builder) Says(write func()) bool {
	before := len(b.out)
	b.filler = 0
	write()
	says := len(b.out)-before > b.filler
	b.out = b.out[:before]
	return says
}

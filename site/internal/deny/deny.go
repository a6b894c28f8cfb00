// Package deny finds the publisher's forbidden patterns in a text or a name, however
// it is escaped.
package deny

import (
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"golang.org/x/text/unicode/norm"

	"sbomsite/site/internal/fault"
)

// Patterns is publish.deny, compiled.
type Patterns []*regexp.Regexp

// Compile returns the pattern for a regular expression, in any letter case.
func Compile(text string) (*regexp.Regexp, error) {
	return regexp.Compile("(?i)" + norm.NFC.String(text))
}

// Find returns a fault at the first match in a text, or nil. What names the text.
func (p Patterns) Find(what, text string) *fault.Error {
	// JSON in a URL in JSON has three layers of escapes.
	const layers = 5
	for layer := 0; len(p) > 0 && layer <= layers; layer++ {
		for _, pattern := range p {
			if at := pattern.FindStringIndex(text); at != nil {
				return fault.New("remove the text, or narrow publish.deny in the config",
					"%s matches the deny pattern %#q", what, pattern).At(text, at[0])
			}
		}
		plain := norm.NFC.String(unescape(text))
		if plain == text {
			break
		}
		text = plain
	}
	return nil
}

// Value is Find for a text that is not as it stands in a file, so that no position is given.
func (p Patterns) Value(what, text string) *fault.Error {
	err := p.Find(what, text)
	if err != nil {
		err.Line, err.Column = 0, 0
	}
	return err
}

var spaces = strings.NewReplacer("-", " ", "_", " ")

// Address reports whether a name in a published URL matches. There a hyphen may stand
// for a space.
func (p Patterns) Address(name string) bool {
	return slices.ContainsFunc([]string{name, spaces.Replace(name)},
		func(form string) bool { return p.Find("", form) != nil })
}

// unescape undoes one layer of the escapes of JSON, YAML, Markdown, XML, HTML and URLs.
// It never adds or removes a line.
func unescape(text string) string {
	var b strings.Builder
	for {
		at := strings.IndexAny(text, `\%&`)
		if at < 0 {
			return b.String() + text
		}
		b.WriteString(text[:at])
		plain, size := escaped(text[at:])
		b.WriteString(strings.ReplaceAll(plain, "\n", " "))
		text = text[at+size:]
	}
}

// escaped returns what the start of a text stands for, and its length as written.
func escaped(text string) (plain string, size int) {
	const longestEntity = 34
	switch {
	case len(text) < 2:
	case text[0] == '\\':
		return backslashed(text)
	case text[0] == '%':
		if n, ok := hex(text[1:], 2); ok {
			return string([]byte{byte(n)}), 3
		}
	default:
		entity, _, closed := strings.Cut(text[1:min(len(text), longestEntity)], ";")
		if closed && !strings.ContainsAny(entity, "\n&%\\") {
			return html.UnescapeString(text[:len(entity)+2]), len(entity) + 2
		}
	}
	return text[:1], 1
}

func backslashed(text string) (plain string, size int) {
	switch c := text[1]; {
	case strings.IndexByte("!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ ", c) >= 0:
		return text[1:2], 2
	case strings.IndexByte("bfnrt", c) >= 0:
		return " ", 2
	}
	digits := map[byte]int{'x': 2, 'u': 4, 'U': 8}[text[1]]
	r, ok := hex(text[2:], digits)
	if !ok {
		return text[:1], 1
	}
	if rest, paired := strings.CutPrefix(text[2+digits:], `\u`); paired && utf16.IsSurrogate(r) {
		if low, ok := hex(rest, 4); ok {
			return string(utf16.DecodeRune(r, low)), digits + 8
		}
	}
	return string(r), 2 + digits
}

// hex reads a number of so many digits at the start of a text.
func hex(text string, digits int) (rune, bool) {
	if len(text) < digits {
		return 0, false
	}
	n, err := strconv.ParseUint(text[:digits], 16, 31)
	return rune(n), err == nil
}

package markup

import (
	"net/url"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Text is a value that is fit for a page: short enough, and with no character that could hide
// or reorder text. Views hold no other text from a document. It still has to be escaped.
type Text string

// MaxText bounds one value on a page. The document and the JSON have the rest.
const MaxText = 1500

// Show makes a value fit for a page.
func Show(s string) Text { return ShowUpTo(s, MaxText) }

// ShowUpTo is Show with another bound.
func ShowUpTo(s string, n int) Text { return Text(visible(Clip(s, n))) }

// IsWebAddress reports whether a value may be the target of a link.
func IsWebAddress(address string) bool {
	if len(address) < len("http://") || len(address) > MaxText || strings.ContainsAny(address, " \t\n") {
		return false
	}
	u, err := url.Parse(address)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != ""
}

// visible replaces control characters, and those that set the direction of text.
func visible(s string) string {
	return strings.Map(func(r rune) rune {
		control := r < ' ' && r != '\n' && r != '\t' || r >= 0x7f && r < 0xa0
		direction := r >= 0x202a && r <= 0x202e || r >= 0x2066 && r <= 0x2069
		if control || direction {
			return utf8.RuneError
		}
		return r
	}, s)
}

// Clip shortens a text to at most n characters.
func Clip(s string, n int) string {
	if len(s) <= n {
		return s
	}
	count, end := 0, 0
	for i := range s {
		count++
		if count == n {
			end = i
		} else if count > n {
			return s[:end] + "…"
		}
	}
	return s
}

// Number writes a count with its thousands apart.
func Number(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return Number(n/1000) + "," + strconv.Itoa(1000 + n%1000)[1:]
}

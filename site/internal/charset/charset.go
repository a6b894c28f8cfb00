// Package charset tells the Unicode encodings apart.
package charset

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Wide recognises UTF-16 and UTF-32 by a mark, or by the zero bytes that ASCII
// has in them.
func Wide(data []byte) (encoding.Encoding, string) {
	head := string(data[:min(len(data), 4)])
	shape := []byte(head)
	for i, c := range shape {
		if c >= '\t' && c < utf8.RuneSelf {
			shape[i] = 'a'
		}
	}
	switch {
	case head == "\xff\xfe\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "UTF-32"
	case head == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM), "UTF-32"
	case strings.HasPrefix(head, "\xff\xfe"), string(shape) == "a\x00a\x00":
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16"
	case strings.HasPrefix(head, "\xfe\xff"), string(shape) == "\x00a\x00a":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), "UTF-16"
	}
	return nil, ""
}

// Unicode returns data as UTF-8 with LF line ends and no byte-order mark. It reports false
// unless data is in UTF-8, UTF-16 or UTF-32, which take no guess to read.
func Unicode(data []byte) (string, bool) {
	var err error
	if from, _ := Wide(data); from != nil {
		data, err = from.NewDecoder().Bytes(data)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))
	return strings.TrimLeft(text, "\ufeff"), err == nil && utf8.Valid(data)
}

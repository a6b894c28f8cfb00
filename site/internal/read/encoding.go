package read

import (
	"bytes"
	"regexp"
	"strings"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"sbomsite/site/internal/charset"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/swid"
	"sbomsite/site/internal/read/tree"
)

// view returns data as a string without copying it. The data must not change.
func view(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

var declaredEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)

// decode returns data as UTF-8 with LF line ends, or false if it is binary.
// This is the one place that deals with character encodings.
func decode(data []byte, report tree.Reporter) (string, bool) {
	if from, name := charset.Wide(data); from != nil {
		decoded, err := from.NewDecoder().Bytes(data)
		if err != nil {
			return "", false
		}
		data = decoded
		report("encoding", "the file is in "+name+", not UTF-8")
	}
	if isBinary(data) {
		return "", false
	}
	text := view(data)
	for strings.HasPrefix(text, "\ufeff") {
		text = text[len("\ufeff"):]
		report("encoding", "the file starts with a byte-order mark")
	}
	if !utf8.ValidString(text) {
		text = legacy(text, report)
	}
	if strings.IndexByte(text, '\r') >= 0 {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
		report(sbom.LineEndings, "lines end in CRLF or CR, not LF")
	}
	return text, true
}

// isBinary reports whether data is no text: it has control bytes at its start, or
// zero bytes that are neither padding at its end nor strays in a document.
func isBinary(data []byte) bool {
	body := bytes.TrimRight(data, "\x00\x1a")
	if len(body) == 0 {
		return len(data) > 0
	}
	first := body[0]
	if first >= utf8.RuneSelf && !bytes.HasPrefix(body, []byte("\ufeff")) || first < '\t' {
		return true
	}
	start, _, zeros := bytes.Cut(body, []byte{0})
	return zeros && (syntax(view(start)) == "" || swid.HasMagic(body))
}

// withoutZeros drops padding and lone zero bytes, which come along with texts copied
// from packages. A run of them is where a part of the file was lost.
func withoutZeros(text string, report tree.Reporter) (string, error) {
	if strings.IndexByte(text, 0) < 0 {
		return text, nil
	}
	if at := strings.Index(strings.TrimRight(text, "\x00"), strings.Repeat("\x00", 4)); at >= 0 {
		return text, fault.New(fault.HintDamaged, "a part of the file is zero bytes").At(text, at)
	}
	report("encoding", "the file has zero bytes, which are passed over")
	return strings.ReplaceAll(text, "\x00", ""), nil
}

// controlReference matches XML's references to control characters, other than tab and line ends.
var controlReference = regexp.MustCompile(`&#(?:0*(?:[0-8]|1[124-9]|2\d|3[01])|x0*(?i:[0-8bcef]|1[\da-f]));`)

// withoutControls puts spaces for the control characters that XML and YAML forbid. The
// usual one is the form feed in the GPL's text.
func withoutControls(text, encoding string, report tree.Reporter) string {
	if encoding == "tag-value" {
		return text
	}
	clean := strings.Map(func(r rune) rune {
		control := r < ' ' && r != '\t' && r != '\n'
		if control || encoding == "yaml" && r >= 0x7f && r <= 0x9f {
			return ' '
		}
		return r
	}, text)
	if encoding == "xml" && strings.Contains(clean, "&#") {
		clean = controlReference.ReplaceAllLiteralString(clean, " ")
	}
	if clean != text {
		report("encoding", "the file has control characters that "+strings.ToUpper(encoding)+
			" does not allow; they are read as spaces")
	}
	return clean
}

// legacy decodes text that is not UTF-8: as its XML declaration says, or else
// with each stray byte taken as Windows-1252, of which Latin-1 is a part.
func legacy(text string, report tree.Reporter) string {
	if m := declaredEncoding.FindStringSubmatch(text[:min(len(text), 200)]); m != nil &&
		!strings.HasPrefix(strings.ToUpper(m[1]), "UTF") {
		if from, err := htmlindex.Get(m[1]); err == nil {
			if decoded, err := from.NewDecoder().String(text); err == nil {
				report("encoding", "the file is in "+m[1]+", not UTF-8")
				return decoded
			}
		}
	}
	report("encoding", "the file is not valid UTF-8; it is read as Latin-1 (Windows-1252)")
	var b strings.Builder
	b.Grow(len(text) + len(text)/16)
	for i := 0; i < len(text); {
		r, size := utf8.DecodeRuneInString(text[i:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(text[i])
		}
		b.WriteRune(r)
		i += size
	}
	return b.String()
}

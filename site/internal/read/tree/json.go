package tree

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"sbomsite/site/internal/fault"
)

// JSON parses one or more JSON values. It accepts comments, trailing commas and
// raw control characters in strings, and reports them. Strings in the result
// point into src.
func JSON(src string, limits Limits, report Reporter) (*Tree, error) {
	p := parser{src: src, limits: limits, report: report, nodes: make([]node, 0, min(len(src)/32+16, limits.Values))}
	for i := p.space(0); i < len(src); i = p.space(i) {
		if len(p.nodes) > 0 && src[i] != '{' && src[i] != '[' {
			if strings.Trim(src[i:], "\x00\x1a \t\r\n") == "" {
				report("trailing-bytes", "padding follows the end of the document")
				break
			}
			return nil, p.fail(i, "text follows the end of the document")
		}
		i = p.value(i, node{}, 0)
		if p.err != nil {
			return nil, p.err
		}
	}
	return &Tree{src: src, nodes: p.nodes, report: report}, p.err
}

type parser struct {
	src    string
	nodes  []node
	limits Limits
	report Reporter
	noted  map[string]bool
	// section is the key of the top-level member being parsed.
	section string
	err     error
}

func (p *parser) fail(at int, cause string) error {
	switch {
	case p.err != nil:
	case at < len(p.src):
		p.err = fault.New(fault.HintDamaged, "%s", cause).At(p.src, at)
	case p.section != "":
		p.err = fault.New(fault.HintCutOff, "the file ends inside %.60q", p.section).At(p.src, at)
	default:
		p.err = fault.New(fault.HintCutOff, "the file ends before the document does").At(p.src, at)
	}
	return p.err
}

// stop records a failure and returns an offset at which every loop ends.
func (p *parser) stop(at int, expected string) int {
	found, _ := utf8.DecodeRuneInString(p.src[min(at, len(p.src)):])
	_ = p.fail(at, fmt.Sprintf("expected %s, found %q", expected, found))
	return len(p.src)
}

// note reports the first defect of each code. Finding a line costs a scan.
func (p *parser) note(at int, code, what string) {
	if p.noted[code] {
		return
	}
	if p.noted == nil {
		p.noted = map[string]bool{}
	}
	p.noted[code] = true
	p.report(code, fmt.Sprintf("line %d has %s, which JSON does not allow", strings.Count(p.src[:at], "\n")+1, what))
}

const (
	ones  = 0x0101010101010101
	highs = 0x8080808080808080
)

// word returns the first eight bytes of s, so that they can be tested at once.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

func (p *parser) space(i int) int {
	if i < len(p.src) && p.src[i] > '/' {
		return i
	}
	return p.longSpace(i)
}

func (p *parser) longSpace(i int) int {
	src := p.src
	for i < len(src) {
		switch src[i] {
		case '\n', ' ':
			for i++; i+8 <= len(src); i += 8 {
				if other := word(src[i:]) ^ (ones * ' '); other != 0 {
					i += bits.TrailingZeros64(other) / 8
					break
				}
			}
		case '\t', '\r':
			i++
		case '/':
			end := p.comment(i)
			if end == i {
				return i
			}
			i = end
		default:
			return i
		}
	}
	return i
}

func (p *parser) comment(i int) int {
	closer := "\n"
	if strings.HasPrefix(p.src[i:], "/*") {
		closer = "*/"
	} else if !strings.HasPrefix(p.src[i:], "//") {
		return i
	}
	p.note(i, "json-comment", "a comment")
	if n := strings.Index(p.src[i+2:], closer); n >= 0 {
		return i + 2 + n + len(closer)
	}
	return len(p.src)
}

// quoted returns the offset of the quote that closes the string starting at i.
func (p *parser) quoted(i int) (end int, escaped bool) {
	src := p.src
	for i < len(src) {
		if i+8 <= len(src) {
			w := word(src[i:])
			quote, slash := w^(ones*'"'), w^(ones*'\\')
			special := ((quote-ones)&^quote | (slash-ones)&^slash | (w-ones*' ')&^w) & highs
			if special == 0 {
				i += 8
				continue
			}
			i += bits.TrailingZeros64(special) / 8
		}
		switch c := src[i]; {
		case c == '"':
			return i, escaped
		case c == '\\':
			escaped = true
			i++
			if i < len(src) && !strings.ContainsRune(`"\/bfnrtu`, rune(src[i])) {
				p.note(i, "json-string", "a lone backslash in a string")
			}
		case c < ' ':
			p.note(i, "json-string", "a raw control character in a string")
		}
		i++
	}
	return p.stop(len(src), "a quote"), false
}

// value parses the value at i into n, which already has its key.
func (p *parser) value(i int, n node, depth int) int {
	if i >= len(p.src) {
		return p.stop(i, "a value")
	}
	if len(p.nodes) >= p.limits.Values {
		p.err = tooMany(p.limits).At(p.src, i)
		return len(p.src)
	}
	n.start, n.next = uint32(i), uint32(len(p.nodes)+1)
	switch p.src[i] {
	case '{':
		n.kind = object
		return p.container(i, n, '}', depth)
	case '[':
		n.kind = array
		return p.container(i, n, ']', depth)
	case '"':
		end, escaped := p.quoted(i + 1)
		if escaped {
			n.flags |= valueEscaped
		}
		n.kind, n.start, n.end = text, uint32(i+1), uint32(end)
		p.nodes = append(p.nodes, n)
		return min(end+1, len(p.src))
	}
	end := i
	for end < len(p.src) && p.src[end] > ' ' && !strings.ContainsRune(`,]}/"`, rune(p.src[end])) {
		end++
	}
	switch token := p.src[i:end]; {
	case end == len(p.src) && depth > 0:
		return p.stop(end, "a value")
	case token == "null":
	case token == "true" || token == "false" || token == "NaN" ||
		token != "" && strings.Trim(token, "+-.0123456789eE") == "":
		n.kind = literal
	default:
		return p.stop(i, "a value")
	}
	n.end = uint32(end)
	p.nodes = append(p.nodes, n)
	return end
}

func (p *parser) container(i int, n node, closer byte, depth int) int {
	if depth >= p.limits.Depth {
		p.err = tooDeep(p.limits).At(p.src, i)
		return len(p.src)
	}
	at := len(p.nodes)
	p.nodes = append(p.nodes, n)
	for i = p.space(i + 1); i >= len(p.src) || p.src[i] != closer; {
		var member node
		if closer == '}' {
			i = p.key(i, &member)
			if depth == 0 && p.err == nil {
				p.section = p.src[member.key : member.key+uint32(member.keyLen)]
			}
		}
		i = p.space(p.value(i, member, depth+1))
		if i < len(p.src) && p.src[i] == ',' {
			comma := i
			i = p.space(i + 1)
			if i < len(p.src) && p.src[i] == closer {
				p.note(comma, "trailing-comma", "a trailing comma")
			}
		} else if i >= len(p.src) || p.src[i] != closer {
			return p.stop(i, fmt.Sprintf("a comma or %q", closer))
		}
		if depth == 0 {
			p.section = ""
		}
	}
	p.nodes[at].end, p.nodes[at].next = uint32(i+1), uint32(len(p.nodes))
	return i + 1
}

func (p *parser) key(i int, n *node) int {
	if i >= len(p.src) || p.src[i] != '"' {
		return p.stop(i, "a key in quotes")
	}
	end, escaped := p.quoted(i + 1)
	n.key, n.keyLen = uint32(i+1), uint16(min(end-i-1, math.MaxUint16))
	if escaped {
		n.flags = keyEscaped
	}
	i = p.space(min(end+1, len(p.src)))
	if i >= len(p.src) || p.src[i] != ':' {
		return p.stop(i, "a colon")
	}
	return p.space(i + 1)
}

// unescape decodes a JSON string. A backslash that starts no escape is kept,
// as it is nearly always part of a Windows path.
func unescape(s string) string {
	var b strings.Builder
	b.Grow(len(s))
	for {
		before, after, found := strings.Cut(s, `\`)
		b.WriteString(before)
		s = after
		if !found || s == "" {
			return b.String()
		}
		if at := strings.IndexByte(`"\/bfnrt`, s[0]); at >= 0 {
			b.WriteByte("\"\\/\b\f\n\r\t"[at])
			s = s[1:]
		} else if r, ok := codeUnit(s); ok {
			s = s[5:]
			if low, ok := codeUnit(strings.TrimPrefix(s, `\`)); ok && s[0] == '\\' &&
				utf16.DecodeRune(r, low) != utf8.RuneError {
				r, s = utf16.DecodeRune(r, low), s[6:]
			}
			b.WriteRune(r)
		} else {
			b.WriteByte('\\')
		}
	}
}

func codeUnit(s string) (rune, bool) {
	if len(s) < 5 || s[0] != 'u' {
		return 0, false
	}
	n, err := strconv.ParseUint(s[1:5], 16, 16)
	return rune(n), err == nil
}

func tooDeep(limits Limits) *fault.Error {
	return fault.New("if the file is genuine, raise limits.nesting in the config",
		"values are nested more than %d deep", limits.Depth)
}

func tooMany(limits Limits) *fault.Error {
	return fault.New("if the file is genuine, raise limits.document_size in the config",
		"the document has more than %d values", limits.Values)
}

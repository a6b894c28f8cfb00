package license

import (
	"slices"
	"strings"
	"unicode"
)

type parser struct {
	text   string
	tokens []token
	names  Names
	// refDepth counts the LicenseRefs that text was found inside.
	refDepth int
}

// A piece is the text between two words that may be operators. It becomes an operand, or a part of a name.
type piece struct {
	// before is the operator on the piece's left, and spelt is how it was written.
	before kind
	spelt  string
	// from and to delimit its tokens.
	from, to int
}

func parse(text string, names Names, refDepth int) node {
	p := parser{text: text, names: names, refDepth: refDepth}
	tokens, balanced := scan(text)
	if !balanced {
		start := len(text) - len(strings.TrimLeftFunc(text, unicode.IsSpace))
		return p.name(start, start+len(strings.TrimSpace(text)))
	}
	if len(tokens) == 0 {
		return node{}
	}
	p.tokens = tokens
	return p.expression(0, len(tokens))
}

// expression parses one or more tokens, whose parentheses match.
func (p *parser) expression(from, to int) node {
	pieces, ok := p.cut(from, to)
	if !ok {
		return p.operand(piece{from: from, to: to})
	}
	if len(pieces) > 1 {
		pieces = p.mendNames(pieces)
	}
	var operands []node
	var operators []kind
	for _, piece := range pieces {
		operands = append(operands, p.operand(piece))
		operators = append(operators, piece.before)
	}
	return combine(operands, operators[1:])
}

// cut splits tokens at every possible operator outside parentheses. It fails if an operator lacks an operand.
func (p *parser) cut(from, to int) (pieces []piece, ok bool) {
	next := piece{from: from, to: to}
	for i := from; i < to; i = p.tokens[i].last + 1 {
		word := p.text[p.tokens[i].start:p.tokens[i].end]
		operator, isOperator := operatorOf(word)
		if !isOperator {
			continue
		}
		if i == next.from || i == to-1 {
			return nil, false
		}
		next.to = i
		pieces = append(pieces, next)
		next = piece{before: operator, spelt: word, from: i + 1, to: to}
	}
	return append(pieces, next), true
}

func (p *parser) operand(c piece) node {
	if p.isGroup(c) {
		return p.expression(c.from+1, c.to-1)
	}
	return p.name(p.tokens[c.from].start, p.tokens[c.to-1].end)
}

// isGroup reports whether a piece is one pair of parentheses with something inside.
func (p *parser) isGroup(c piece) bool { return c.to-c.from > 2 && p.tokens[c.from].last == c.to-1 }

func (p *parser) written(c piece) string { return p.text[p.tokens[c.from].start:p.tokens[c.to-1].end] }

// name reads a span as one name or LicenseRef.
func (p *parser) name(start, end int) node {
	written := p.text[start:end]
	var n node
	ref, isRef := parseRef(written)
	if isRef {
		n = ref.resolve(p.names, p.refDepth)
	} else {
		n = identify(withoutClassifier(written))
	}
	if choices := p.slashed(start, end); !isRef && choices != nil {
		return combine(choices, slices.Repeat([]kind{or}, len(choices)-1))
	}
	n.eachTerm(func(t *Term) { t.Start, t.End, t.Written, t.Ref = start, end, written, ref.id })
	return n
}

// withoutClassifier takes the name from a PyPI classifier, such as "License :: OSI Approved :: MIT License".
func withoutClassifier(name string) string {
	if !strings.HasPrefix(name, "License :: ") {
		return name
	}
	return name[strings.LastIndex(name, " :: ")+len(" :: "):]
}

// slashed returns the operands of Cargo's older "MIT/Apache-2.0", or nil unless all are ids.
func (p *parser) slashed(start, end int) (choices []node) {
	parts := strings.Split(p.text[start:end], "/")
	unlisted := func(part string) bool {
		_, listed := Listed(strings.TrimSpace(part))
		return !listed
	}
	if len(parts) < 2 || slices.ContainsFunc(parts, unlisted) {
		return nil
	}
	for _, part := range parts {
		id := strings.TrimSpace(part)
		at := start + strings.Index(part, id)
		choices, start = append(choices, p.name(at, at+len(id))), start+len(part)+1
	}
	return choices
}

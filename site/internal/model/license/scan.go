package license

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxDepth bounds the nesting of parentheses, and with it every recursion over a tree.
const maxDepth = 32

// A token is a parenthesis, a run of & or of |, or a word.
type token struct {
	start, end int
	// last is the index of the matching ")" for a "(", and otherwise the token's own.
	last int
}

// scan cuts text into tokens, and reports whether its parentheses match within maxDepth.
func scan(text string) (tokens []token, balanced bool) {
	var open []int
	for start := 0; start < len(text); {
		r, size := utf8.DecodeRuneInString(text[start:])
		if unicode.IsSpace(r) {
			start += size
			continue
		}
		switch r {
		case '(':
			if len(open) == maxDepth {
				return nil, false
			}
			open = append(open, len(tokens))
		case ')':
			if len(open) == 0 {
				return nil, false
			}
			tokens[open[len(open)-1]].last = len(tokens)
			open = open[:len(open)-1]
		case '&', '|':
			size = len(text[start:]) - len(strings.TrimLeft(text[start:], string(r)))
		default:
			size = strings.IndexFunc(text[start:], endsWord)
			if size < 0 {
				size = len(text) - start
			}
		}
		tokens = append(tokens, token{start: start, end: start + size, last: len(tokens)})
		start += size
	}
	return tokens, len(open) == 0
}

func endsWord(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("()&|", r) }

// operatorOf returns the operator that a token may be.
func operatorOf(word string) (kind, bool) {
	switch strings.ToLower(word) {
	case "and", "&", "&&":
		return and, true
	case "or", "|", "||":
		return or, true
	case "with":
		return with, true
	}
	return "", false
}

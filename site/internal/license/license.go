// Package license takes licence expressions apart. Real files hold SPDX
// expressions, RPM's older "GPLv2+ and MIT", and plain names, often mixed, so
// nothing is refused: what is no expression is one name.
package license

import (
	"slices"
	"strings"

	"github.com/github/go-spdx/v2/spdxexp/spdxlicenses"
)

// Expression is a parsed licence expression.
type Expression struct {
	// IDs holds each licence and exception once, spelt as on the SPDX list if it
	// is there.
	IDs []string
	// Canonical is equal for expressions that differ only in order and spelling.
	Canonical string

	rename func(id string) string
}

// Parse parses an expression.
func Parse(text string) Expression {
	var e Expression
	e.Canonical = e.parse(strings.Join(strings.Fields(text), " "), 0)
	slices.Sort(e.IDs)
	e.IDs = slices.Compact(e.IDs)
	return e
}

// Rewrite returns an expression in SPDX syntax, with each name that is not on the
// SPDX list replaced by what rename gives.
func Rewrite(text string, rename func(id string) string) string {
	e := Expression{rename: rename}
	return unwrap(e.parse(strings.Join(strings.Fields(text), " "), 0))
}

// Listed returns the SPDX list's spelling of a licence or exception id.
func Listed(id string) (string, bool) {
	for _, lookup := range []func(string) (bool, string){spdxlicenses.IsActiveLicense, spdxlicenses.IsDeprecatedLicense, spdxlicenses.IsException} {
		if ok, spelt := lookup(id); ok {
			return spelt, true
		}
	}
	return id, false
}

const maxDepth = 32

func (e *Expression) parse(text string, depth int) string {
	for _, operator := range []string{" OR ", " AND ", " or ", " and ", " WITH ", " with "} {
		operands := split(text, operator)
		if len(operands) < 2 || depth > maxDepth || operator[1] >= 'a' && slices.ContainsFunc(operands, prose) {
			continue
		}
		operator = strings.ToUpper(operator)
		var flat []string
		for _, operand := range operands {
			parsed := e.parse(operand, depth+1)
			if inner := split(unwrap(parsed), operator); len(inner) > 1 {
				flat = append(flat, inner...)
			} else {
				flat = append(flat, parsed)
			}
		}
		if operator != " WITH " {
			slices.Sort(flat)
		}
		if flat = slices.Compact(flat); len(flat) == 1 {
			return flat[0]
		}
		return "(" + strings.Join(flat, operator) + ")"
	}
	if inner := unwrap(text); inner != text && depth <= maxDepth {
		return e.parse(strings.TrimSpace(inner), depth+1)
	}
	id, listed := Listed(text)
	suffix := ""
	if base, ok := Listed(strings.TrimSuffix(text, "+")); ok && !listed {
		id, suffix, listed = base, "+", true
	}
	if id != "" && id != "NOASSERTION" && id != "NONE" {
		e.IDs = append(e.IDs, id)
	}
	if e.rename != nil && !listed {
		return e.rename(id)
	}
	return id + suffix
}

// prose reports whether an operand shows that a lower-case "and" or "or" was
// part of a name, as in "GPL version 2 or later".
func prose(operand string) bool {
	lower := strings.ToLower(operand)
	compound := strings.HasPrefix(lower, "(") || strings.Contains(lower, " and ") || strings.Contains(lower, " with ")
	return strings.Count(operand, " ") > 1 && !compound || strings.Contains(lower, " license") ||
		slices.Contains([]string{"later", "newer", "greater", "higher", "exception", "exceptions", "advertising"}, lower)
}

// split cuts text at each operator that is outside parentheses.
func split(text, operator string) (parts []string) {
	if !strings.Contains(text, operator) {
		return nil
	}
	depth, start := 0, 0
	for i := range len(text) {
		switch {
		case text[i] == '(':
			depth++
		case text[i] == ')':
			depth--
		case depth == 0 && i >= start && strings.HasPrefix(text[i:], operator):
			parts, start = append(parts, text[start:i]), i+len(operator)
		}
	}
	return append(parts, text[start:])
}

// unwrap removes one pair of parentheses that encloses all of text.
func unwrap(text string) string {
	depth := 0
	for i, c := range text {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 && i > 0 && i == len(text)-1 {
			return text[1:i]
		} else if depth <= 0 {
			break
		}
	}
	return text
}

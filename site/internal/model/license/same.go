package license

import (
	"slices"
	"strconv"
	"strings"
)

// Same reports whether two expressions mean the same, whatever their spelling, order, repeats and redundant
// parentheses. With list, operators are ignored, because one side was a list of licences that asserts none.
func Same(a, b Expression, list bool) bool {
	if list && len(a.Terms) > 0 {
		return slices.Equal(a.keys(), b.keys())
	}
	return a.root.meaning().text == b.root.meaning().text
}

func (e Expression) keys() []string {
	var keys []string
	for _, t := range e.Terms {
		keys = append(keys, t.Key)
	}
	slices.Sort(keys)
	return slices.Compact(keys)
}

// A meaning is a tree in canonical order. Its text is equal for trees that mean the same.
type meaning struct {
	kind     kind
	text     string
	operands []meaning
}

func (n node) meaning() meaning {
	m := meaning{kind: n.kind}
	if n.kind == leaf {
		m.text = strconv.Quote(n.term.Key)
		return m
	}
	for _, operand := range n.operands {
		inner := operand.meaning()
		if inner.kind == n.kind {
			m.operands = append(m.operands, inner.operands...)
		} else {
			m.operands = append(m.operands, inner)
		}
	}
	if n.kind != with {
		slices.SortFunc(m.operands, func(a, b meaning) int { return strings.Compare(a.text, b.text) })
		m.operands = slices.CompactFunc(m.operands, func(a, b meaning) bool { return a.text == b.text })
	}
	if len(m.operands) == 1 {
		return m.operands[0]
	}
	var texts []string
	for _, operand := range m.operands {
		texts = append(texts, operand.text)
	}
	m.text = string(n.kind) + "(" + strings.Join(texts, " ") + ")"
	return m
}

// Forms returns what Same compares: the meaning, and the licences alone, which is "" if there are none.
func (e Expression) Forms() (meaning, licenses string) {
	return e.root.meaning().text, strings.Join(e.keys(), "\n")
}

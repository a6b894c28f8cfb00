package license

import (
	"cmp"
	"strings"
)

// SPDX returns the expression in SPDX 2.3 syntax, in the order written. An expression that is empty or only
// NOASSERTION gives NOASSERTION, and NONE gives NONE, which a licence field may hold.
//
// define gives a LicenseRef- id for each unlisted term. It also gets, as one unlisted term with no Ref, each part that
// SPDX 2.3 cannot say, such as an unlisted exception with its licence, or NOASSERTION as an operand.
func (e Expression) SPDX(define func(Term) string) string {
	if e.root.kind == noAssertion || e.root.kind == none {
		return e.root.readable()
	}
	return e.root.spdx(define)
}

func (n node) spdx(define func(Term) string) string {
	switch {
	case n.kind == and || n.kind == or:
		return n.join(func(operand node) string { return operand.spdx(define) })
	case n.isListedLicence() || n.isListedPair():
		return n.readable()
	case n.kind == leaf && !n.term.Listed:
		return define(n.term)
	}
	return define(n.folded())
}

func (n node) isListedLicence() bool { return n.term.Listed && !isException(n.term.ID) }

// isListedPair reports whether n is a listed licence with a listed exception. The grammar also allows a LicenseRef or
// a "+" before WITH, but go-spdx rejects both.
func (n node) isListedPair() bool {
	if n.kind != with || len(n.operands) != 2 {
		return false
	}
	licence, exception := n.operands[0], n.operands[1].term
	hasPlus := strings.HasSuffix(licence.term.Key, "+")
	return licence.isListedLicence() && !hasPlus && exception.Listed && isException(exception.ID)
}

// folded returns one unlisted term that stands for all of n. It has no span unless n is a single term.
func (n node) folded() Term {
	t := n.term
	t.ID, t.Key, t.Listed, t.Ref = n.readable(), "part:"+n.meaning().text, false, ""
	return t
}

// readable spells n with ids where there are any, and otherwise with names.
func (n node) readable() string {
	switch {
	case len(n.operands) > 0:
		return n.join(node.readable)
	case n.term.Listed:
		return n.term.Key
	case n.kind == leaf:
		return n.term.ID
	}
	return cmp.Or(string(n.kind), "NOASSERTION")
}

func (n node) join(spell func(node) string) string {
	var parts []string
	for _, operand := range n.operands {
		part := spell(operand)
		compound := operand.kind == and || operand.kind == or
		if compound && operand.kind != n.kind {
			part = "(" + part + ")"
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, " "+string(n.kind)+" ")
}

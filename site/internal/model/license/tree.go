package license

// A kind says what a node is. Operators are spelt as in SPDX.
type kind string

const (
	noAssertion kind = ""
	none        kind = "NONE"
	leaf        kind = "term"
	with        kind = "WITH"
	and         kind = "AND"
	or          kind = "OR"
)

// A node is a term, an operator with two or more operands, or one of SPDX's two words for having no term.
type node struct {
	kind     kind
	term     Term
	operands []node
}

func (n *node) eachTerm(visit func(*Term)) {
	if n.kind == leaf {
		visit(&n.term)
	}
	for i := range n.operands {
		n.operands[i].eachTerm(visit)
	}
}

// combine builds the tree for operands with an operator between each two, splitting at the loosest operator first.
func combine(operands []node, operators []kind) node {
	for _, loosest := range []kind{or, and, with} {
		n, from := node{kind: loosest}, 0
		for i, operator := range operators {
			if operator == loosest {
				n.operands = append(n.operands, combine(operands[from:i+1], operators[from:i]))
				from = i + 1
			}
		}
		if from > 0 {
			n.operands = append(n.operands, combine(operands[from:], operators[from:]))
			return n
		}
	}
	return operands[0]
}

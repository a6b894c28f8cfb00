package license

import (
	"regexp"
	"slices"
	"strings"
)

var (
	dashedOperator = regexp.MustCompile(`(?i)-(and|or|with)-`)
	takesPlus      = regexp.MustCompile(`(?i)([0-9]|gpl)$`)
	plusInList     = regexp.MustCompile(`(?i)(gpl[v-]?[0-9.]*)---`)
	mayHidePlus    = regexp.MustCompile(`(?i)([0-9]|gpl)-+$`)
)

// restore undoes the making of a LicenseRef from a name. Syft writes "-" for every character that an id cannot hold,
// so "(GPLv2+ or AFL) and MIT" becomes "-GPLv2--or-AFL--and-MIT". If the dashes can be read in more than one way, the
// result is not certain, and must not be mapped.
func restore(body string) (name string, certain bool) {
	if len(body) > maxRefName {
		return body, false
	}
	_, found := lookupSpelling(body)
	if found {
		return body, true
	}
	s := search{operands: cutAtOperators(body), steps: maxSteps}
	s.read(0, "", nil)
	if len(s.readings) == 1 && s.steps > 0 {
		return s.readings[0], true
	}
	// "GPL--version-2-" is either "GPL (version 2)" or "GPL, version 2+".
	certain = len(s.operands) == 1 && !mayHidePlus.MatchString(body)
	return plusInList.ReplaceAllString(body, "$1+, "), certain
}

// A dashedOperand is a name with the dashes around it, and the operator that follows, if any.
type dashedOperand struct {
	leading, trailing int
	name, operator    string
}

func cutAtOperators(body string) []dashedOperand {
	var operands []dashedOperand
	add := func(text, operator string) {
		rest := strings.TrimLeft(text, "-")
		name := strings.TrimRight(rest, "-")
		operands = append(operands, dashedOperand{len(text) - len(rest), len(rest) - len(name), name, operator})
	}
	from := 0
	for _, at := range dashedOperator.FindAllStringIndex(body, -1) {
		add(body[from:at[0]], body[at[0]+1:at[1]-1])
		from = at[1]
	}
	add(body[from:], "")
	return operands
}

// maxSteps bounds the search, which could otherwise double with each operand.
const maxSteps = 200

// A search finds the ways to read leading dashes as "(" and trailing ones as "+" and ")". It takes parentheses to hold
// two or more operands and one kind of operator, as packagers write them.
type search struct {
	operands []dashedOperand
	readings []string
	steps    int
}

// read extends text from operand i. Each open parenthesis has the operator seen in it so far, or "".
func (s *search) read(i int, text string, open []kind) {
	if i == len(s.operands) {
		if len(open) == 0 {
			s.readings = append(s.readings, text)
		}
		return
	}
	o := s.operands[i]
	if s.steps == 0 || o.name == "" {
		return
	}
	s.steps--
	open = slices.Concat(open, make([]kind, o.leading))
	text += strings.Repeat("(", o.leading) + plusInList.ReplaceAllString(o.name, "$1+, ")
	s.close(i, text, open, o.trailing)
	// Two dashes inside a name may be its own opening parenthesis, which a trailing dash would then close.
	if o.trailing > 0 && takesPlus.MatchString(o.name) && !strings.Contains(o.name, "--") {
		s.close(i, text+"+", open, o.trailing-1)
	}
}

// close ends n parentheses after operand i, and reads on.
func (s *search) close(i int, text string, open []kind, n int) {
	if n > len(open) || slices.Contains(open[len(open)-n:], "") {
		return
	}
	open = slices.Clone(open[:len(open)-n])
	text += strings.Repeat(")", n)
	spelt := s.operands[i].operator
	operator, more := operatorOf(spelt)
	if more {
		text += " " + spelt + " "
	}
	if more && operator != with && len(open) > 0 {
		innermost := &open[len(open)-1]
		if *innermost != "" && *innermost != operator {
			return
		}
		*innermost = operator
	}
	s.read(i+1, text, open)
}

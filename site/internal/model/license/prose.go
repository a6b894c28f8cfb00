package license

import (
	"regexp"
	"slices"
	"strings"
)

// mendNames joins the pieces whose "and", "or" or "with" is a word of a name and no operator.
func (p *parser) mendNames(pieces []piece) []piece {
	pieces = joinWhere(pieces, p.continuesPhrase)
	pieces = p.joinListedNames(pieces)
	pieces = joinWhere(pieces, p.withIsProse)

	// AND and OR in capitals are operators. The words between two of them are judged together, so that in
	// "MIT and Foo and Bar" the order makes no difference.
	var mended []piece
	for len(pieces) > 0 {
		n := 1
		for n < len(pieces) && pieces[n].spelt != "AND" && pieces[n].spelt != "OR" {
			n++
		}
		run := pieces[:n]
		if p.isExpression(run) {
			mended = append(mended, joinWhere(run, p.sharesTitle)...)
		} else {
			mended = append(mended, joined(run...))
		}
		pieces = pieces[n:]
	}
	return mended
}

func joined(pieces ...piece) piece {
	all := pieces[0]
	all.to = pieces[len(pieces)-1].to
	return all
}

// joinWhere joins neighbours. The test sees each pair as it was before any joining, which keeps the time linear.
func joinWhere(pieces []piece, test func(left, right piece) bool) []piece {
	out := []piece{pieces[0]}
	for i := 1; i < len(pieces); i++ {
		if test(pieces[i-1], pieces[i]) {
			out[len(out)-1].to = pieces[i].to
		} else {
			out = append(out, pieces[i])
		}
	}
	return out
}

var laterVersion = regexp.MustCompile(
	`(?i)^[(, -]*(at[ -]your[ -]option|(any[ -])?(later|newer|greater|higher|above|earlier))\b`)

// fixedPairs are words that "and" joins in a name, whatever its case.
var fixedPairs = [][2]string{{"development", "distribution"}, {"terms", "conditions"}, {"notice", "disclaimer"}}

// continuesPhrase finds "or later" and the fixed pairs.
func (p *parser) continuesPhrase(left, right piece) bool {
	if right.before == or {
		return laterVersion.MatchString(p.written(right))
	}
	a, b := strings.ToLower(p.written(left)), strings.ToLower(p.written(right))
	return slices.ContainsFunc(fixedPairs, func(pair [2]string) bool {
		return strings.HasSuffix(a, pair[0]) && strings.HasPrefix(b, pair[1])
	})
}

// maxNamePieces is the most pieces that a full name on the SPDX list falls into.
const maxNamePieces = 4

// joinListedNames joins the pieces of names such as "bzip2 and libbzip2 License v1.0.6", longest first.
func (p *parser) joinListedNames(pieces []piece) []piece {
	var out []piece
	for len(pieces) > 0 {
		n := min(maxNamePieces, len(pieces))
		for n > 1 && !p.isOneName(pieces[:n]) {
			n--
		}
		out = append(out, joined(pieces[:n]...))
		pieces = pieces[n:]
	}
	return out
}

func (p *parser) isOneName(pieces []piece) bool {
	allIDs := !slices.ContainsFunc(pieces, func(c piece) bool {
		_, listed := Listed(p.written(c))
		return !listed
	})
	if allIDs {
		return false
	}
	_, found := lookup(p.written(joined(pieces...)))
	return found
}

// vagueAdditions name no exception: "MIT with advertising" and "GPLv2 with exceptions" are licences of their own.
var vagueAdditions = []string{"exception", "exceptions", "advertising", "attribution", "acknowledgement"}

func (p *parser) withIsProse(left, right piece) bool {
	if right.before != with || p.isCertain(right) {
		return false
	}
	addition := normalForm(p.written(right))
	if !p.isCertain(left) || slices.Contains(vagueAdditions, addition) {
		return true
	}
	return right.spelt != "WITH" && !strings.Contains(addition, "exception")
}

// isExpression reports whether pieces joined by lower-case words or symbols are operands: one of them is plainly a
// licence, or each is a single word, as in "Foo or Bar" but not "AT&T".
func (p *parser) isExpression(run []piece) bool {
	if len(run) == 1 || slices.ContainsFunc(run, p.isLicence) {
		return true
	}
	for i, c := range run {
		touchesOperator := i > 0 && p.tokens[c.from-1].end == p.tokens[c.from].start
		if touchesOperator || c.to-c.from > 1 {
			return false
		}
	}
	return true
}

// sharesTitle finds names such as "Acme Research and Development License", where one "License" ends both halves.
func (p *parser) sharesTitle(left, right piece) bool {
	titled := func(c piece) bool { return strings.Contains(strings.ToLower(p.written(c)), "licen") }
	return titled(right) && !titled(left) && !p.isLicence(left) && !p.isLicence(right)
}

// isCertain reports whether a piece can only be an operand.
func (p *parser) isCertain(c piece) bool {
	if p.isGroup(c) {
		return true
	}
	text := p.written(c)
	_, isRef := parseRef(text)
	_, found := lookup(text)
	return isRef || found || text == "NOASSERTION" || text == "NONE"
}

var family = regexp.MustCompile(
	`^([al]?gpl|gfdl|bsd|mit|apache|asl|artistic|[cemz]pl|cddl|afl|ofl|python|cc by|public domain|copyright only)\b`)

// isLicence reports whether a piece names a licence, though perhaps an ambiguous one.
func (p *parser) isLicence(c piece) bool {
	return p.isCertain(c) || family.MatchString(normalForm(p.written(c)))
}

package vex

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
)

// narrowness says how little a subject covers, in ways that do not make up for each other.
// One subject is narrower than another if it is at least as narrow in every way.
type narrowness struct {
	// depth is how many products the thing is within.
	depth int
	// product and version are how exactly those and the thing itself are named.
	product, version int
	// qualified is 1 when it names an architecture, a module or a hash.
	qualified int
}

// inside returns the narrowness of a further thing within what n is about.
func (n narrowness) inside(w *wanted) narrowness {
	inner := narrowness{version: w.exactness()}
	if n.version != unnamed {
		inner.depth, inner.product = n.depth+1, max(n.product, n.version)
	}
	if w.qualified() {
		inner.qualified = 1
	}
	return inner
}

// forParts returns the narrowness of a claim on a whole product, as it bears on one of its parts.
func (n narrowness) forParts() narrowness {
	return narrowness{depth: n.depth + 1, product: max(n.product, n.version)}
}

func (n narrowness) narrowerThan(m narrowness) bool {
	return n != m && n.depth >= m.depth && n.product >= m.product && n.version >= m.version &&
		n.qualified >= m.qualified
}

// rival is a cover among others of one thing, with its narrowness as it bears on that.
type rival struct {
	*cover
	narrow narrowness
}

// decision is the outcome among the claims that cover one thing.
type decision struct {
	winner   *cover
	conflict bool
	// history holds the other claims, newest first.
	history []Claim
}

// decide picks among the claims that cover one thing: the newest, and at equal times the
// narrowest. If that still ties, the least safe counts, as a conflict.
//
// A claim that may not be about the thing, or has no date, cannot be put in that order. It
// counts if it is less safe than the outcome and not known to be older.
func decide(rivals []rival) decision {
	rivals = slices.Clone(rivals)
	slices.SortStableFunc(rivals, func(a, b rival) int {
		return cmp.Or(cmp.Compare(b.Time, a.Time), sbom.Safety(a.Status)-sbom.Safety(b.Status),
			strings.Compare(a.doubt, b.doubt), strings.Compare(a.Document.ID, b.Document.ID), b.order-a.order)
	})
	var d decision
	for _, r := range narrowest(newestCertain(rivals)) {
		d.winner = cmp.Or(d.winner, r.cover)
		d.conflict = d.conflict || r.Status != d.winner.Status
	}
	settled := d.winner
	for _, r := range rivals {
		undated := r.Time == 0 && settled != nil && settled.Time != 0
		newer := r.doubt != "" &&
			(settled == nil && r.Time == rivals[0].Time || settled != nil && r.Time > settled.Time)
		if (undated || newer) && (d.winner == nil || sbom.Safety(r.Status) < sbom.Safety(d.winner.Status)) {
			d.winner, d.conflict = r.cover, undated
		}
	}
	seen := map[*sbom.Statement]bool{d.winner.Statement: true}
	for _, r := range rivals {
		if !seen[r.Statement] {
			seen[r.Statement], d.history = true, append(d.history, r.Claim)
		}
	}
	return d
}

// newestCertain returns the claims of the latest time, of those that are in no doubt.
func newestCertain(sorted []rival) (newest []rival) {
	for _, r := range sorted {
		if r.doubt == "" && (len(newest) == 0 || r.Time == newest[0].Time) {
			newest = append(newest, r)
		}
	}
	return newest
}

// narrowest keeps the claims than which no other is narrower.
func narrowest(rivals []rival) []rival {
	var kinds []narrowness
	for _, r := range rivals {
		if !slices.Contains(kinds, r.narrow) {
			kinds = append(kinds, r.narrow)
		}
	}
	return slices.DeleteFunc(rivals, func(r rival) bool {
		return slices.ContainsFunc(kinds, func(other narrowness) bool { return other.narrowerThan(r.narrow) })
	})
}

// safety orders decisions, the least safe first.
func (d decision) safety() int { return sbom.Safety(d.winner.Status) }

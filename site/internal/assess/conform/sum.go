package conform

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/lists"
)

// Total sums up the reports of a portfolio.
type Total struct {
	Coverage []Coverage
	Profiles []ProfileTotal
}

// ProfileTotal sums up the grades in one profile.
type ProfileTotal struct {
	*Profile
	// Reached counts the documents by level. In Broken, Count is of documents.
	Reached map[string]int
	Broken  []Finding
}

// Sum adds up n reports that were made with the same profiles.
func Sum(n int, report func(i int) *Report) Total {
	var total Total
	broken := map[*Rule]int{}
	for i := range n {
		r := report(i)
		if i == 0 {
			total.Coverage = make([]Coverage, len(r.Coverage))
			for _, g := range r.Grades {
				total.Profiles = append(total.Profiles, ProfileTotal{Profile: g.Profile, Reached: map[string]int{}})
			}
		}
		for j, c := range r.Coverage {
			sum := total.Coverage[j]
			total.Coverage[j] = Coverage{
				c.Attribute, sum.Stated + c.Stated, sum.NoAssertion + c.NoAssertion, sum.None + c.None,
				sum.Total + c.Total,
			}
		}
		for j, g := range r.Grades {
			total.Profiles[j].Reached[g.Level]++
			for _, f := range g.Findings {
				broken[f.Rule]++
			}
		}
	}
	for i := range total.Profiles {
		p := &total.Profiles[i]
		for j := range p.Rules {
			if count := broken[&p.Rules[j]]; count > 0 {
				p.Broken = append(p.Broken, Finding{Rule: &p.Rules[j], Fix: p.Rules[j].Fix, Count: count, Of: n})
			}
		}
		slices.SortStableFunc(p.Broken, p.byLevel)
	}
	return total
}

func (p *Profile) byLevel(a, b Finding) int {
	return slices.Index(p.Levels, a.Level) - slices.Index(p.Levels, b.Level)
}

// Gain is a change to SBOMs, and what it would bring.
type Gain struct {
	// Fix names the field in one format. Rules holds the ids of those that ask for it, in any profile.
	Fix   string
	Rules []string
	// Documents counts those that need it, and Lifts those that it alone keeps from some next level.
	Documents, Lifts int

	// share adds up its part in what keeps each document from the next level, in millionths.
	share int
}

// maxGains is how many changes are worth naming first.
const maxGains = 5

// Gains returns the few changes that would gain most for some reports.
func Gains(n int, report func(i int) *Report) []*Gain {
	byFix := map[string]*Gain{}
	for i := range n {
		lifts := map[*Gain]bool{}
		for _, g := range report(i).Grades {
			// The findings are sorted by level, so those that block the next one come first.
			blocking := 0
			for _, f := range g.Findings {
				blocking += lists.Rank(f.Level == g.Findings[0].Level)
			}
			for at, f := range g.Findings {
				gain := cmp.Or(byFix[f.Fix], &Gain{Fix: f.Fix})
				byFix[f.Fix], gain.Rules = gain, lists.Distinct(append(gain.Rules, f.ID))
				lifts[gain] = lifts[gain] || at == 0 && blocking == 1
				gain.share += lists.Rank(at < blocking)*1e6/blocking + lists.Rank(f.gate)*1e6
			}
		}
		for gain, alone := range lifts {
			gain.Documents++
			gain.Lifts += lists.Rank(alone)
		}
	}
	gains := slices.SortedFunc(maps.Values(byFix), func(a, b *Gain) int {
		return cmp.Or(b.share-a.share, b.Documents-a.Documents, strings.Compare(a.Fix, b.Fix))
	})
	return gains[:min(len(gains), maxGains)]
}

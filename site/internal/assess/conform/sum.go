package conform

import (
	"cmp"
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
				p.Broken = append(p.Broken, Finding{Rule: &p.Rules[j], Count: count, Of: n})
			}
		}
		slices.SortStableFunc(p.Broken, p.byLevel)
	}
	return total
}

func (p *Profile) byLevel(a, b Finding) int {
	return slices.Index(p.Levels, a.Level) - slices.Index(p.Levels, b.Level)
}

// Gain is a broken rule, and what mending it would bring.
type Gain struct {
	*Rule
	Profile *Profile
	// Documents counts those that break it, and Lifts those that it alone keeps from the next level.
	Documents, Lifts int

	// share adds up its part in what keeps each document from the next level, in millionths.
	share int
}

// Gains returns the broken rules of some reports, those that would gain most first.
func Gains(n int, report func(i int) *Report) []*Gain {
	var gains []*Gain
	byRule := map[*Rule]*Gain{}
	for i := range n {
		for _, g := range report(i).Grades {
			if len(g.Findings) == 0 {
				continue
			}
			next := slices.MinFunc(g.Findings, g.Profile.byLevel).Level
			blocking := slices.DeleteFunc(slices.Clone(g.Findings), func(f Finding) bool { return f.Level != next })
			for _, f := range g.Findings {
				if byRule[f.Rule] == nil {
					byRule[f.Rule] = &Gain{Rule: f.Rule, Profile: g.Profile}
					gains = append(gains, byRule[f.Rule])
				}
				byRule[f.Rule].Documents++
			}
			for _, f := range blocking {
				byRule[f.Rule].share += 1e6 / len(blocking)
				byRule[f.Rule].Lifts += lists.Rank(len(blocking) == 1)
			}
		}
	}
	slices.SortFunc(gains, func(a, b *Gain) int {
		return cmp.Or(b.share-a.share, b.Documents-a.Documents, strings.Compare(a.ID, b.ID))
	})
	return gains
}

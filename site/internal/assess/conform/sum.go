package conform

import "slices"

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

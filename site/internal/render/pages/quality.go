package pages

import (
	"slices"
	"strings"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// CoverageRow counts the packages that state an attribute, and those that do not.
type CoverageRow struct {
	Attribute                                string
	Stated, Total, NoAssertion, None, Absent int
	Bar                                      Bar
}

func (p *page) coverage(coverage []conform.Coverage) Section {
	var rows []CoverageRow
	for _, c := range coverage {
		if c.Total > 0 {
			absent := c.Total - c.Stated - c.NoAssertion - c.None
			rows = append(rows, CoverageRow{
				c.Attribute, c.Stated, c.Total, c.NoAssertion, c.None, absent, barOf(c.Stated, c.Total),
			})
		}
	}
	return p.section("coverage", "coverage", len(rows), p.partial("coverage", rows)).uncounted()
}

// Rules is the rules of a profile that are broken.
type Rules struct {
	ID string
	// Filter names the table's filter, if it has one.
	Filter string
	Rows   []RuleRow
}

// RuleRow is a rule, and how often it is broken. Of is 0 for one about a whole document.
type RuleRow struct {
	ID, Level, Message, Fix string
	Count, Of               int
}

func rulesOf(id string, profile *conform.Profile, findings []conform.Finding) Rules {
	rules := Rules{ID: id}
	if len(findings) >= filterFrom {
		rules.Filter = profile.Title
	}
	for _, f := range findings {
		rules.Rows = append(rules.Rows,
			RuleRow{f.ID, f.Level, f.Message, f.Fix, f.Count, f.Of * lists.Rank(len(f.Refs) > 0)})
	}
	return rules
}

func (p *page) grade(g conform.Grade) Section {
	rules := rulesOf("grade-"+g.Profile.Name, g.Profile, g.Findings)
	section := p.section("grade", rules.ID, len(rules.Rows), p.partial("grade", rules), g.Profile.Title, g.Level)
	var counts []string
	for _, u := range g.Unknowns {
		counts = append(counts, u.ID+": "+markup.Number(u.Count))
	}
	if len(counts) > 0 {
		word := []string{"unknown_fails", "unknown_passes"}[lists.Rank(g.Unknowns[0].Accepted)]
		section.Note = markup.Show(p.word(word, strings.Join(counts, ", "))) + " " + section.Note
	}
	return section
}

// GainRow is a rule whose fix would gain much.
type GainRow struct {
	ID, Fix          string
	Documents, Lifts int
}

// Quality returns the page that shows the grades of the whole portfolio.
func (r *Renderer) Quality() []File {
	p, documents := r.open(urls.Quality, "quality"), r.SBOMs()
	report := func(i int) *conform.Report { return r.Reports[documents[i]] }
	total, gains := conform.Sum(len(documents), report), conform.Gains(len(documents), report)
	var rows []GainRow
	for _, g := range gains {
		rows = append(rows, GainRow{strings.Join(g.Rules, ", "), g.Fix, g.Documents, g.Lifts})
	}
	sections := []Section{
		p.coverage(total.Coverage), p.section("gains", "gains", len(rows), p.partial("gains", rows)).uncounted(),
	}
	var levels []column[*catalog.Document]
	for i, profile := range total.Profiles {
		rules := rulesOf("rules-"+profile.Name, profile.Profile, profile.Broken)
		sections = append(sections, p.section("rules", rules.ID, len(rules.Rows), p.partial("rules", rules),
			profile.Title, r.reached(profile)))
		levels = append(levels, column[*catalog.Document]{"level-" + profile.Name, profile.Name,
			func(c cell, d *catalog.Document) {
				c.Link(r.Of(d).Page()+"#grade-"+profile.Name, r.Reports[d].Grades[i].Level)
			}})
	}
	return p.list(p.head.Description, append(sections, levelTable.section(p, "sboms", documents, levels...))...)
}

// reached says how many SBOMs are at each level, the highest first.
func (r *Renderer) reached(profile conform.ProfileTotal) string {
	var phrases []string
	for _, level := range slices.Backward(profile.Levels) {
		if n := profile.Reached[level]; n > 0 {
			phrases = append(phrases, r.word("at_level", r.count("sboms", n), level))
		}
	}
	if n := profile.Reached[conform.NoLevel]; n > 0 {
		phrases = append(phrases, r.word("below_level", r.count("sboms", n), profile.Levels[0]))
	}
	return strings.Join(phrases, ", ")
}

var levelTable = newTable("levels", 500, columns[*catalog.Document]{
	"sbom": func(c cell, d *catalog.Document) {
		c.document(d)
		c.detail(formatName(d))
	},
	"kind": func(c cell, d *catalog.Document) { c.Text(c.site.Reports[d].Class.Level) },
})

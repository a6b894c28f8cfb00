package pages

import (
	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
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
	return p.section("grade", rules.ID, len(rules.Rows), p.partial("grade", rules), g.Profile.Title, g.Level)
}

// ProfileFacts counts the SBOMs at each level of a profile.
type ProfileFacts struct {
	Title  string
	Levels []LevelCount
}

// LevelCount is the number of SBOMs whose highest level is this one.
type LevelCount struct {
	Level string
	Count int
}

// Quality returns the page that shows the grades of the whole portfolio.
func (r *Renderer) Quality() []File {
	p, documents := r.open(urls.Quality, "quality"), r.SBOMs()
	total := conform.Sum(len(documents), func(i int) *conform.Report { return r.Reports[documents[i]] })
	view := ListView{Page: p.head, Lead: p.head.Description, Sections: []Section{p.coverage(total.Coverage)}}
	var (
		facts  []ProfileFacts
		levels []column[*catalog.Document]
	)
	for i, profile := range total.Profiles {
		reached := ProfileFacts{Title: profile.Title}
		for _, level := range append([]string{conform.NoLevel}, profile.Levels...) {
			if n := profile.Reached[level]; n > 0 {
				reached.Levels = append(reached.Levels, LevelCount{level, n})
			}
		}
		facts = append(facts, reached)
		rules := rulesOf("rules-"+profile.Name, profile.Profile, profile.Broken)
		view.Sections = append(view.Sections,
			p.section("rules", rules.ID, len(rules.Rows), p.partial("rules", rules), profile.Title))
		levels = append(levels, column[*catalog.Document]{
			heading: profile.Name,
			write: func(c cell, d *catalog.Document) {
				c.Link(r.Of(d).Page()+"#grade-"+profile.Name, r.Reports[d].Grades[i].Level)
			},
		})
	}
	view.facts = p.partial("quality-facts", facts)
	view.Sections = append(view.Sections, levelTable.section(p, "sboms", documents, levels...))
	return p.close("list", view)
}

var levelTable = newTable("levels", 500, columns[*catalog.Document]{
	"sbom": func(c cell, d *catalog.Document) {
		c.document(d)
		c.detail(formatName(d))
	},
	"kind": func(c cell, d *catalog.Document) { c.Text(c.site.Reports[d].Class.Level) },
})

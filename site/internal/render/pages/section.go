package pages

import (
	"html/template"

	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/theme"
)

// Section is a part of a page under its own heading. The zero Section is not shown.
type Section struct {
	ID    string
	Title markup.Text
	// Count is the number of rows as text, and Note a sentence under the heading.
	Count, Note markup.Text
	// Minor is set for a section within another.
	Minor bool
	// Table is set if the body is a long table.
	Table *Table

	body partial
}

// Body is the section's table, or whatever else it shows.
func (s Section) Body() (template.HTML, error) {
	if s.Table != nil {
		s.body.data = s.Table
	}
	return s.body.html()
}

// partial is a part of a view, with the template in partials/ that shows it.
type partial struct {
	name  string
	data  any
	theme *theme.Theme `key:"-"`
}

func (p *page) partial(name string, data any) partial { return partial{name, data, p.theme} }

func (p partial) html() (template.HTML, error) {
	if p.name == "" {
		return "", nil
	}
	return p.theme.Partial(p.name, p.data)
}

// section returns the section that has an entry in the [tables] of the labels. With no rows it
// has no body, or is left out.
func (p *page) section(key, id string, rows int, body partial, values ...string) Section {
	labels := p.labels.Tables[key]
	fill := func(label string) markup.Text { return markup.Show(theme.Fill(label, values...)) }
	switch {
	case rows > 0:
		count := markup.Text(markup.Number(rows))
		return Section{ID: id, Title: fill(labels.Title), Count: count, Note: fill(labels.Note), body: body}
	case labels.Empty != "":
		return Section{ID: id, Title: fill(labels.Title), Note: fill(labels.Empty)}
	}
	return Section{}
}

// uncounted returns a section without its number of rows.
func (s Section) uncounted() Section {
	s.Count = ""
	return s
}

// ListView is a page of sections: a list, a page of changes, or a further page of a table.
type ListView struct {
	Page
	Lead     markup.Text
	Sections []Section

	facts partial
}

// Facts is what stands between the lead and the sections.
func (v ListView) Facts() (template.HTML, error) { return v.facts.html() }

// list closes a page that has only sections.
func (p *page) list(lead markup.Text, sections ...Section) []File {
	return p.close("list", ListView{Page: p.head, Lead: lead, Sections: sections})
}

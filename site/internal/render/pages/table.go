package pages

import (
	"html/template"
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/theme"
)

// A long table has more rows than a template can write in time, so each of its columns is a
// function that writes a cell. labels.toml chooses among the columns, and names them.

// columns holds what a table with rows of one type can show, by the name of each column.
type columns[T any] map[string]func(cell, T)

// table is a kind of long table. Rows past its first page go to pages of their own, which the
// browser's filter fetches when it needs them.
type table[T any] struct {
	// key names its entry in the [tables] of the labels.
	key string
	// inline is the most rows on the page that the table belongs to.
	inline  int
	columns columns[T]
}

// choices holds the columns that each kind of table can show.
var choices = map[string][]string{}

func newTable[T any](key string, inline int, c columns[T]) *table[T] {
	choices[key] = slices.Sorted(maps.Keys(c))
	return &table[T]{key, inline, c}
}

// CheckColumns returns a fault if the labels give a table a column that it does not have.
func CheckColumns(labels theme.Labels) error {
	for _, key := range slices.Sorted(maps.Keys(choices)) {
		if len(labels.Tables[key].Columns) == 0 {
			return fault.New("choose some of: "+strings.Join(choices[key], ", "), "tables.%s has no columns", key)
		}
		for _, name := range labels.Tables[key].Columns {
			if err := config.OneOf("in tables."+key+", the column", name, choices[key]); err != nil {
				return err
			}
		}
	}
	return nil
}

// A page of rows is cut by count and by size, to keep every page well under 1 MB.
const (
	pageRows    = 1000
	pageBytes   = 400 << 10
	inlineBytes = 200 << 10
	// filterFrom is the number of rows from which a table gets a filter.
	filterFrom = 12
)

// Table is a page of a long table. The partial "table" shows it.
type Table struct {
	ID string
	// Filter names the table's filter, if it has one.
	Filter  markup.Text
	Columns []Heading
	Rows    template.HTML
	// Pager is nil if the table has one page.
	Pager *Pager

	theme *theme.Theme `key:"-"`
}

// Head is what the partial "table-head" makes of Columns.
func (t Table) Head() (template.HTML, error) { return t.theme.Partial("table-head", t.Columns) }

// Heading names a column. Name is for the script, and is only set in a table with a filter.
type Heading struct {
	Name string
	Text markup.Text
}

// column is a column as it is shown.
type column[T any] struct {
	name, heading string
	write         func(cell, T)
}

// neverEmpty holds the columns that need not be tried, as every row has something in them.
var neverEmpty = map[string]bool{"path": true, "details": true, "format": true, "latest_release": true, "role": true}

// chosen returns the columns that the labels choose, without those in which no row has anything to say.
func (t *table[T]) chosen(p *page, rows []T) []column[T] {
	names := p.labels.Tables[t.key].Columns
	chosen := make([]column[T], 0, len(names))
	markup.Try(func(b *markup.Builder) {
		for i, name := range names {
			write := t.columns[name]
			says := func(row T) bool { return b.Says(func() { write(cell{b, p.Renderer}, row) }) }
			if i == 0 || neverEmpty[name] || slices.ContainsFunc(rows, says) {
				chosen = append(chosen, column[T]{name, p.labels.Columns[name], write})
			}
		}
	})
	return chosen
}

// writeRows returns the rows of each page of a table. The first takes up to inline of them.
func writeRows[T any](p *page, shown []column[T], rows []T, inline int) []template.HTML {
	return markup.Write(p.head.Root, func(b *markup.Builder) {
		count, limit, size := 0, inline, min(inlineBytes, inline<<10)
		for _, row := range rows {
			if count >= limit || b.Len() > size {
				b.Cut()
				count, limit, size = 0, pageRows, pageBytes
			}
			writeRow(cell{b, p.Renderer}, shown, row)
			count++
		}
	})
}

func writeRow[T any](c cell, shown []column[T], row T) {
	c.Raw("<tr>")
	for _, column := range shown {
		// The style sheet sets these two apart.
		if column.name == "path" || column.name == "to" {
			c.Raw(`<td class="`).Text(column.name).Raw(`">`)
		} else {
			c.Raw("<td>")
		}
		column.write(c, row)
	}
	c.Raw("\n")
}

// newView returns a table without its rows. One that is long enough gets a filter.
func newView[T any](p *page, section Section, shown []column[T], filtered bool) Table {
	view := Table{ID: section.ID, Columns: make([]Heading, len(shown)), theme: p.theme}
	for i, column := range shown {
		view.Columns[i].Text = markup.Show(column.heading)
		if filtered {
			view.Columns[i].Name, view.Filter = column.name, section.Title
		}
	}
	return view
}

// section returns a section with the table, and adds its further pages to p. More columns
// follow those that the labels choose.
func (t *table[T]) section(p *page, id string, rows []T, more ...column[T]) Section {
	section := p.section(t.key, id, len(rows), partial{})
	if len(rows) == 0 {
		return section
	}
	shown := append(t.chosen(p, rows), more...)
	bodies := writeRows(p, shown, rows, t.inline)
	return p.paged(section, newView(p, section, shown, len(rows) >= filterFrom || len(bodies) > 1), bodies)
}

// size returns how many bytes of rows a section has.
func (s Section) size() int {
	if s.Table == nil {
		return 0
	}
	return len(s.Table.Rows)
}

package pages

import (
	"html/template"
	"path"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/slug"
)

// table is a section that holds a table. Rows past its first page go to pages of
// their own, which the browser's filter fetches when it needs them.
type table struct {
	id, title, note string
	// empty is shown when there are no rows; without it the section is left out.
	empty string
	// columns holds the headings, separated by "|".
	columns string
	rows    int
	// inline is the most rows on the page that the table belongs to.
	inline int
	row    func(i int)
}

// A page of rows is cut by count and by size, to keep every page well under 1 MB.
const (
	pageRows    = 1000
	pageBytes   = 400 << 10
	inlineBytes = 200 << 10
	// filterFrom is the number of rows from which a table gets a filter.
	filterFrom = 12
)

// ListView is a page of sections: a list, or a further page of a table.
type ListView struct {
	Page
	Lead     string
	Facts    template.HTML
	Sections []Section
}

func (s *sheet) table(t table) Section {
	if t.rows == 0 {
		if t.empty == "" {
			return Section{}
		}
		return Section{ID: t.id, Title: t.title, Note: t.empty}
	}
	// Pages are cut before any is written, as each says how many there are.
	cuts, limit, size := make([]int, 1, 4), t.inline, min(inlineBytes, t.inline<<10)
	for i, onPage := 0, 0; i < t.rows; i, onPage = i+1, onPage+1 {
		if onPage >= limit || len(s.b)-cuts[len(cuts)-1] > size {
			cuts, onPage, limit, size = append(cuts, len(s.b)), 0, pageRows, pageBytes
		}
		s.raw("<tr>")
		t.row(i)
		s.raw("\n")
	}
	cuts = append(cuts, len(s.b))
	pages := len(cuts) - 1
	section := Section{ID: t.id, Title: t.title, Count: number(t.rows), Note: t.note}
	for page := 2; page <= pages && s.err == nil; page++ {
		more := s.open(s.out, s.tablePage(t.id, page), s.Title+": "+strings.ToLower(t.title)+", page "+strconv.Itoa(page), s.Description,
			slices.Concat(s.crumbs, []string{s.Title, s.name})...)
		section.Body = more.keep(func(m *markup) { s.frame(m, t, s.b[cuts[page-1]:cuts[page]], page, pages) })
		s.err = more.close("list", ListView{Page: more.Page, Sections: []Section{section}})
	}
	section.Body, s.b = s.keep(func(m *markup) { s.frame(m, t, s.b[:cuts[1]], 1, pages) }), s.b[:0]
	return section
}

func (s *sheet) tablePage(id string, page int) string {
	if page == 1 {
		return s.name + "#" + id
	}
	return s.tableStem(id) + strconv.Itoa(page) + ".html"
}

func (s *sheet) tableStem(id string) string {
	if len(id) > 40 {
		id = slug.Hash(id)[:12]
	}
	return strings.TrimSuffix(s.name, ".html") + "__" + id + "-"
}

// frame puts the headings and the pager around a page of rows.
func (s *sheet) frame(m *markup, t table, rows []byte, page, pages int) {
	m.raw(`<table id="`, t.id, `-rows"`)
	if t.rows >= filterFrom || pages > 1 {
		m.raw(` data-filter="`).text(t.title).raw(`"`)
	}
	if pages > 1 {
		m.raw(` data-pages="`, strconv.Itoa(pages), `" data-first="`, path.Base(s.name), `" data-more="`, path.Base(s.tableStem(t.id)), `"`)
	}
	m.raw("><thead><tr>")
	for column := range strings.SplitSeq(t.columns, "|") {
		m.raw("<th>", column)
	}
	m.raw("<tbody>\n")
	m.b = append(m.b, rows...)
	m.raw("</table>")
	if pages == 1 {
		return
	}
	link := func(to int, text, rel string) {
		m.raw(`<a`, rel, ` href="`, path.Base(s.tablePage(t.id, to)), `">`, text, "</a> ")
	}
	m.raw(`<p class="pager">`)
	if page > 1 {
		link(page-1, "Previous", ` rel="prev"`)
	}
	for n := 1; n <= pages; n++ {
		switch near := max(n-page, page-n); {
		case near == 0:
			m.raw(`<strong aria-current="page">`, strconv.Itoa(n), "</strong> ")
		case near <= 3 || n == 1 || n == pages:
			link(n, strconv.Itoa(n), "")
		case near == 4:
			m.raw("… ")
		}
	}
	if page < pages {
		link(page+1, "Next", ` rel="next"`)
	}
	m.raw("</p>")
}

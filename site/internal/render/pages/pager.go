package pages

import (
	"html/template"
	"path"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/slug"
)

// Pager leads to the other pages of a table.
type Pager struct {
	Pages int
	// First is the name of the first page's file, and More how those of the others start.
	First, More string
	// Previous and Next are empty at the ends.
	Previous, Next string
	Steps          []PagerStep
}

// PagerStep is a page's number. The current page has no URL, and a gap has no number either.
type PagerStep struct {
	Number int
	URL    string
}

// paged gives a section the first page of a table, and adds the others to p.
func (p *page) paged(section Section, view Table, bodies []template.HTML) Section {
	at := func(number int) Section {
		own := view
		own.Rows, own.Pager = bodies[number-1], p.pager(section.ID, number, len(bodies))
		section.Table, section.body = &own, p.partial("table", nil)
		return section
	}
	for number := 2; number <= len(bodies); number++ {
		title := p.word("further_page", string(p.head.Title), strings.ToLower(string(section.Title)),
			strconv.Itoa(number))
		further := p.openAs(p.tablePage(section.ID, number), title, string(p.head.Description))
		further.below(append(slices.Clip(p.trail), Target{string(p.head.Title), p.path})...)
		p.further = append(p.further, further.list("", at(number))...)
	}
	return at(1)
}

func (p *page) tablePage(id string, number int) string {
	if number == 1 {
		return p.path + "#" + id
	}
	return p.tableStem(id) + strconv.Itoa(number) + ".html"
}

func (p *page) tableStem(id string) string {
	if len(id) > 40 {
		id = slug.Hash(id)[:12]
	}
	return strings.TrimSuffix(p.path, ".html") + "__" + id + "-"
}

// near is how many pages on either side of the current one get a step.
const near = 3

func (p *page) pager(id string, current, pages int) *Pager {
	if pages == 1 {
		return nil
	}
	url := func(number int) string {
		if number < 1 || number > pages {
			return ""
		}
		return path.Base(p.tablePage(id, number))
	}
	pager := &Pager{
		Pages: pages, First: path.Base(p.path), More: path.Base(p.tableStem(id)),
		Previous: url(current - 1), Next: url(current + 1),
	}
	for n := 1; n <= pages; n++ {
		switch distance := max(n-current, current-n); {
		case distance == 0:
			pager.Steps = append(pager.Steps, PagerStep{Number: n})
		case distance <= near || n == 1 || n == pages:
			pager.Steps = append(pager.Steps, PagerStep{n, url(n)})
		case distance == near+1:
			pager.Steps = append(pager.Steps, PagerStep{})
		}
	}
	return pager
}

package moved

import (
	"io/fs"
	"regexp"
	"strings"

	"sbomsite/site/internal/render/urls"
)

// This file keeps the further pages of long tables that a site with a state of version 1 had.
// Tables have fewer rows now, so such a page may have to lead to its table's first.

// tablePage matches what follows a page's path in that of a further page: the table's id and a number.
var tablePage = regexp.MustCompile(`^__([\w.-]+)-\d+$`)

// TablePage returns the record of a page if it continues a table of another, which has reports.
// For example, packages/npm/a__v-1--used-2 continues packages/npm/a.
func TablePage(page string, has func(page string) bool) (Record, bool) {
	for at := strings.LastIndex(page, "__"); at > 0; at = strings.LastIndex(page[:at], "__") {
		if record := (Record{Page: page, Continues: page[:at]}); has(page[:at]) {
			return record, record.Valid()
		}
	}
	return Record{}, false
}

// Table returns the id of the table that a page continues, or "" if it is no such page.
func (r Record) Table() string {
	rest, below := strings.CutPrefix(r.Page, r.Continues)
	match := tablePage.FindStringSubmatch(rest)
	if !below || match == nil || !fs.ValidPath(r.Continues) {
		return ""
	}
	return match[1]
}

// tables keeps the further pages of those pages that stay, if only as a redirect.
func (p *planner) tables(previous []Record) {
	changes := map[string]bool{}
	for _, r := range p.Records {
		changes[r.Page+strings.TrimSuffix(urls.Changes, urls.Page)] = r.Changes
	}
	for _, old := range previous {
		stays := p.taken[old.Continues] || changes[old.Continues] || p.Stays(old.Continues)
		if old.Continues != "" && stays && !p.Denied(old.Page) {
			p.Tables, p.Records = append(p.Tables, old), append(p.Records, old)
		}
	}
}

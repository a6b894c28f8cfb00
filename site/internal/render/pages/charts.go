package pages

import (
	"cmp"
	"html/template"
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/theme"
)

// Chart is a breakdown as bars.
type Chart struct {
	Title  markup.Text
	Shares []Share
	// More counts those that have no bar.
	More int

	theme *theme.Theme `key:"-"`
}

// Share is one bar of a chart.
type Share struct {
	Link
	Count int
	Bar   Bar
}

// Bars is what the partial "bars" makes of the chart.
func (c Chart) Bars() (template.HTML, error) {
	type fields Chart // without methods, so that the partial cannot call itself
	return c.theme.Partial("bars", fields(c))
}

// charts breaks the components down by scope, and the shipped ones by ecosystem and licence.
func (p *page) charts(scopes [catalog.Scopes][]*component) []Chart {
	byScope, byEcosystem, byLicense := map[Target]int{}, map[Target]int{}, map[Target]int{}
	for scope := range catalog.Scopes {
		if n := len(scopes[scope]); n > 0 {
			byScope[Target{Name: p.word(scope.String())}] = n
		}
	}
	for rows := range lists.Runs(scopes[catalog.Shipped], func(c *component) string {
		return c.Version.Package.Ecosystem
	}) {
		byEcosystem[Target{Name: rows[0].Version.Package.Ecosystem}] += len(rows)
	}
	counts := map[*catalog.License]int{}
	for _, row := range scopes[catalog.Shipped] {
		licenses := p.LicensesOf(row.Node())
		for _, l := range licenses {
			counts[l]++
		}
		if len(licenses) == 0 {
			counts[nil]++
		}
	}
	for l, count := range counts {
		if l == nil {
			byLicense[Target{Name: p.word("not_stated")}] = count
		} else {
			byLicense[Target{licenseName(l), p.URLs.License(l)}] = count
		}
	}
	charts := []Chart{
		p.chart("by_scope", byScope), p.chart("by_ecosystem", byEcosystem), p.chart("by_license", byLicense),
	}
	return slices.DeleteFunc(charts, func(c Chart) bool { return len(c.Shares) == 0 })
}

const maxBars = 6

func (p *page) chart(word string, counts map[Target]int) Chart {
	keys := slices.SortedFunc(maps.Keys(counts), func(a, b Target) int {
		return cmp.Or(counts[b]-counts[a], strings.Compare(a.Name, b.Name), strings.Compare(a.Path, b.Path))
	})
	chart := Chart{Title: markup.Show(p.word(word)), More: max(0, len(keys)-maxBars), theme: p.theme}
	for _, key := range keys[:min(len(keys), maxBars)] {
		link := Link{Text: markup.ShowUpTo(key.Name, 60)}
		if key.Path != "" {
			link.URL = p.head.Root + key.Path
		}
		chart.Shares = append(chart.Shares, Share{link, counts[key], barOf(counts[key], counts[keys[0]])})
	}
	return chart
}

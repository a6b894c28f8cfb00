package site

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/api"
)

var cdx = testkit.CycloneDX

// on is the line that dates a document to a day of January 2026.
func on(day int) string { return fmt.Sprintf("set created=2026-01-%02dT00:00:00Z", day) }

func words(parts ...string) string {
	return strings.Join(strings.Fields(strings.Join(parts, " ")), " ")
}

func (p *publisher) releases() []api.ReleaseSummary {
	var list api.ProductList
	p.json("api/v1/products.json", &list)
	return append(list.Products, list.Components...)
}

// release returns the one release with a title, such as "app 1.0".
func (p *publisher) release(title string) (r api.Release) {
	p.t.Helper()
	found := slices.DeleteFunc(p.releases(), func(r api.ReleaseSummary) bool {
		return words(r.Name, r.Version) != title
	})
	if len(found) != 1 {
		p.t.Fatalf("%d releases are %q, of: %s", len(found), title, p.lineup())
	}
	p.json(found[0].API, &r)
	return r
}

// lineup lists the releases, as in "app 2 < 1; app 1; lib 3 (component)". After the < comes
// the version that a release is compared with.
func (p *publisher) lineup() string {
	var lines []string
	for _, r := range p.releases() {
		line := words(r.Name, r.Version, r.Arch)
		if r.Changes != "" {
			var changes api.Changes
			p.json(r.Changes, &changes)
			line = words(line, "<", changes.From.Version)
		}
		if r.Kind != "standalone" {
			line += " (" + r.Kind + ")"
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

// holds lists a release's contents, as in "a@1 b@2:build c@3?". A ? marks an optional one.
func (p *publisher) holds(title string) string {
	p.t.Helper()
	var lines []string
	for _, c := range p.release(title).Packages {
		line := strings.TrimSuffix(c.Name+"@"+c.Version+":"+c.Scope, ":shipped")
		if c.Optional {
			line += "?"
		}
		lines = append(lines, line)
	}
	slices.Sort(lines)
	return strings.Join(lines, " ")
}

func (p *publisher) changes(title string) string {
	p.t.Helper()
	var changes api.Changes
	p.json(p.release(title).Changes, &changes)
	return describeChanges(&changes)
}

func describeChanges(changes *api.Changes) string {
	var lines []string
	for _, h := range changes.Added {
		lines = append(lines, words("+"+h.Name, h.Version))
	}
	for _, h := range changes.Removed {
		lines = append(lines, words("-"+h.Name, h.Version))
	}
	for _, c := range changes.Changed {
		if c.Direction != "same" {
			lines = append(lines, words(c.Direction, c.Name, c.From, c.To))
		}
		if c.FromLicense != "" {
			lines = append(lines, words("licence", c.Name, c.FromLicense, ">", c.ToLicense))
		}
		if c.FromScope != "" {
			lines = append(lines, words("scope", c.Name, c.FromScope, c.Scope))
		}
		if c.HashChanged {
			lines = append(lines, words("hash", c.Name))
		}
	}
	return strings.Join(lines, "; ")
}

// where lists the versions that a query finds. A ? marks an uncertain one.
func (p *publisher) where(query string) string {
	packages, err := Where(p.t.Context(), p.Out, query)
	if err != nil {
		return "error: " + err.Error()
	}
	var lines []string
	for _, found := range packages {
		for _, v := range found.Versions {
			line := found.Name + "@" + v.Version
			if v.Found != nil && v.Found.Uncertain {
				line += "?"
			}
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, " ")
}

// built builds a site from some files.
func built(t *testing.T, files testkit.Files) *publisher {
	t.Helper()
	p := newPublisher(t, files)
	p.build()
	return p
}

func summaryOf(r *Result) string {
	var lines []string
	for _, note := range r.Summary.Notes {
		lines = append(lines, note.Topic+": "+note.Text)
	}
	return strings.Join(append(lines, r.Summary.Warnings...), "\n")
}

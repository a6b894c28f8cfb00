package main

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"sbomsite/site"
)

// This file prints what check has found.

// ruleGroup is one rule's findings in all documents.
type ruleGroup struct {
	site.Finding
	// verdict says whether it fails the check.
	verdict   string
	documents int
	// unknown is how many of Count are stated to be unknown.
	unknown int
	// fixes has one for each format.
	fixes, places []string
}

const shownPlaces = 3

// groupsOf returns the broken rules, the lowest level first.
func groupsOf(checked *site.Checked) []*ruleGroup {
	rank := func(level string) int { return slices.Index(checked.Levels, level) }
	groups := map[string]*ruleGroup{}
	for _, d := range checked.Documents {
		for _, f := range d.Findings {
			if groups[f.Rule] == nil {
				groups[f.Rule] = &ruleGroup{Finding: f, verdict: "advice"}
				groups[f.Rule].Count = 0
			}
			groups[f.Rule].add(d.Path, f)
			if rank(f.Level) <= rank(checked.Level) {
				groups[f.Rule].verdict = "FAIL"
			}
		}
		for _, u := range d.Unknowns {
			if !u.Accepted {
				groups[u.Rule].unknown += u.Count
			}
		}
	}
	return slices.SortedFunc(maps.Values(groups), func(a, b *ruleGroup) int {
		return cmp.Or(rank(a.Level)-rank(b.Level), strings.Compare(a.Rule, b.Rule))
	})
}

func (g *ruleGroup) add(path string, f site.Finding) {
	g.Count, g.documents = g.Count+f.Count, g.documents+1
	if !slices.Contains(g.fixes, f.Fix) {
		g.fixes = append(g.fixes, f.Fix)
	}
	if g.documents > shownPlaces {
		return
	}
	place := strings.TrimSuffix(path+": "+strings.Join(f.Refs[:min(len(f.Refs), shownPlaces)], ", "), ": ")
	if f.Count > shownPlaces {
		place += fmt.Sprintf(" and %d more", f.Count-shownPlaces)
	}
	g.places = append(g.places, place)
}

func (g *ruleGroup) extent() string {
	text := count(g.Count, "place") + " in " + count(g.documents, "SBOM")
	if g.unknown > 0 {
		text += fmt.Sprintf(", %d of them stated unknown", g.unknown)
	}
	return text
}

func reached(checked *site.Checked) string {
	levels := map[string]int{}
	for _, d := range checked.Documents {
		levels[d.Level]++
	}
	return tally(levels, append([]string{"none"}, checked.Levels...)...)
}

// acceptedUnknowns counts by rule what is stated to be unknown and passes so. It is "" if nothing is.
func acceptedUnknowns(checked *site.Checked) string {
	counts := map[string]int{}
	for _, d := range checked.Documents {
		for _, u := range d.Unknowns {
			if u.Accepted {
				counts[u.Rule] += u.Count
			}
		}
	}
	if len(counts) == 0 {
		return ""
	}
	return "Stated unknown, which is accepted: " + tally(counts, slices.Sorted(maps.Keys(counts))...) + "."
}

func worth(g site.Gain) string {
	text := count(g.Documents, "SBOM")
	if g.Lifts > 0 {
		text += fmt.Sprintf(", and lifts %d to a next level", g.Lifts)
	}
	return text
}

func printChecks(w io.Writer, checks *site.Checks) {
	if len(checks.Gains) > 0 {
		say(w, "These changes would gain most:")
	}
	for i, g := range checks.Gains {
		say(w, "  %d. %s", i+1, g.Fix)
		say(w, "     in %s (%s)", worth(g), strings.Join(g.Rules, ", "))
	}
	if len(checks.Gains) > 0 {
		say(w, "")
	}
	for _, checked := range checks.Profiles {
		for _, g := range groupsOf(checked) {
			say(w, "%s %s (%s; %s): %s", g.verdict, g.Rule, g.Level, g.Section, g.Message)
			say(w, "  %s; fix: %s", g.extent(), g.fixes[0])
			for _, fix := range g.fixes[1:] {
				say(w, "  in another format: %s", fix)
			}
			for _, place := range g.places {
				say(w, "    %s", place)
			}
			say(w, "")
		}
	}
	for _, checked := range checks.Profiles {
		say(w, "%s", strings.TrimSpace(fmt.Sprintf("%s checked against %s. Level reached: %s. %s",
			count(len(checked.Documents), "SBOM"), checked.Profile, reached(checked), acceptedUnknowns(checked))))
	}
}

// printChecksAsMarkdown uses lists and no tables for places, as a code span cannot hold a table's bar.
func printChecksAsMarkdown(w io.Writer, checks *site.Checks) {
	paragraph := func(format string, args ...any) {
		say(w, format, args...)
		say(w, "")
	}
	paragraph("## SBOM quality")
	if len(checks.Gains) > 0 {
		paragraph("These changes would gain most:")
		for i, g := range checks.Gains {
			say(w, "%d. %s (%s)", i+1, ownWords.Replace(g.Fix), worth(g))
		}
		say(w, "")
	}
	say(w, "| Profile | Level asked for | Result | Levels reached |")
	say(w, "|---|---|---|---|")
	for _, checked := range checks.Profiles {
		result := "passed"
		if failed := failures(checked); failed > 0 {
			result = fmt.Sprintf("**%d of %d failed**", failed, len(checked.Documents))
		}
		say(w, "| %s | %s | %s | %s |", checked.Profile, checked.Level, result, reached(checked))
	}
	say(w, "")
	for _, checked := range checks.Profiles {
		groups, unknowns := groupsOf(checked), acceptedUnknowns(checked)
		if len(groups) == 0 && unknowns == "" {
			continue
		}
		paragraph("### %s", checked.Profile)
		if unknowns != "" {
			paragraph("%s", unknowns)
		}
		for _, g := range groups {
			say(w, "- **%s** `%s`: %s (%s)", g.verdict, g.Rule, g.Message, g.extent())
			for _, fix := range g.fixes {
				say(w, "  - Fix: %s", ownWords.Replace(fix))
			}
			for _, place := range g.places {
				say(w, "  - %s", codeSpan(place))
			}
		}
		say(w, "")
	}
	say(w, "These are counts of coverage, and no claim of compliance.")
}

// ownWords escapes what our own fixes have of Markdown's signs.
var ownWords = strings.NewReplacer("<", `\<`, "[", `\[`, "_", `\_`)

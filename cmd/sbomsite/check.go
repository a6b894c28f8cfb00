package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func checkCommand() *cobra.Command {
	var (
		c              site.Config
		profile, level string
		asJSON         bool
	)
	cmd := &cobra.Command{
		Use:   "check SRC --profile cisa|redhat|firmware",
		Short: "Grade SBOMs against a guideline",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.Source = args[0]
			checked, err := site.Check(cmd.Context(), c, profile, level)
			if checked == nil {
				return err
			}
			if asJSON {
				err = errors.Join(err, printJSON(cmd.OutOrStdout(), checked))
			} else {
				printFindings(cmd.OutOrStdout(), checked)
			}
			if failed := len(slices.DeleteFunc(slices.Clone(checked.Documents),
				func(d site.CheckedDocument) bool { return d.Passed })); failed > 0 {
				err = errors.Join(err, fmt.Errorf("%d of %s below the %s level %q", failed,
					count(len(checked.Documents), "SBOM"), profile, checked.Level))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&profile, "profile", "", "the `guideline`: cisa, redhat or firmware")
	cmd.Flags().StringVar(&level, "level", "",
		"the `level` to require (default minimum for cisa, and required for the others)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	configFlag(cmd, &c)
	_ = cmd.MarkFlagRequired("profile")
	return cmd
}

// ruleGroup is one rule's findings in all documents.
type ruleGroup struct {
	site.Finding
	documents int
	places    []string
}

const shownPlaces = 3

func printFindings(w io.Writer, checked *site.Checked) {
	groups, reached := map[string]*ruleGroup{}, map[string]int{}
	for _, d := range checked.Documents {
		reached[d.Level]++
		for _, f := range d.Findings {
			g := groups[f.Rule]
			if g == nil {
				g = &ruleGroup{Finding: f}
				g.Count, groups[f.Rule] = 0, g
			}
			g.Count, g.documents = g.Count+f.Count, g.documents+1
			if g.documents <= shownPlaces {
				place := strings.TrimSuffix(d.Path+": "+strings.Join(f.Refs[:min(len(f.Refs), shownPlaces)], ", "),
					": ")
				if f.Count > shownPlaces {
					place += fmt.Sprintf(" and %d more", f.Count-shownPlaces)
				}
				g.places = append(g.places, place)
			}
		}
	}
	rank := func(level string) int { return slices.Index(checked.Levels, level) }
	for _, g := range slices.SortedFunc(maps.Values(groups), func(a, b *ruleGroup) int {
		return cmp.Or(rank(a.Level)-rank(b.Level), strings.Compare(a.Rule, b.Rule))
	}) {
		verdict := "advice"
		if rank(g.Level) <= rank(checked.Level) {
			verdict = "FAIL"
		}
		say(w, "%s %s (%s; %s): %s", verdict, g.Rule, g.Level, g.Section, g.Message)
		say(w, "  %s in %s; fix: %s", count(g.Count, "place"), count(g.documents, "SBOM"), g.Fix)
		for _, place := range g.places {
			say(w, "    %s", place)
		}
		say(w, "")
	}
	say(w, "%s checked against %s. Level reached: %s.", count(len(checked.Documents), "SBOM"), checked.Profile,
		tally(reached, append([]string{"none"}, checked.Levels...)...))
}

package main

import (
	"cmp"
	"io"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func diffCommand() *cobra.Command {
	var (
		c                site.Config
		asJSON, markdown bool
	)
	cmd := &cobra.Command{
		Use:     "diff OLD NEW",
		Short:   "Show what changed between two SBOMs, or two folders of them",
		Example: "  sbomsite diff sboms/shop/1.0 sboms/shop/1.1",
		Args: cobra.MatchAll(needs("OLD, the earlier SBOM or folder", "NEW, the later SBOM or folder"),
			notBoth("json", "markdown")),
		RunE: func(cmd *cobra.Command, args []string) error {
			before, after := c, c
			before.Source, after.Source = args[0], args[1]
			changes, err := site.Diff(cmd.Context(), before, after)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), changes)
			}
			printChanges(cmd.OutOrStdout(), changes, markdown)
			printGaps(cmd.OutOrStdout(), changes, markdown)
			return nil
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&markdown, "markdown", false, "print Markdown, for release notes")
	configFlag(cmd, &c)
	return cmd
}

var backticks = regexp.MustCompile("`+")

// codeSpan keeps a text from being read as Markdown, HTML, a link or a mention.
func codeSpan(text string) string {
	fence := "`"
	for _, run := range backticks.FindAllString(text, -1) {
		fence = max(fence, run+"`")
	}
	if len(fence) > 1 {
		text = " " + text + " "
	}
	return fence + text + fence
}

func printChanges(w io.Writer, changes *site.Changes, markdown bool) {
	quote, heading, bullet := strings.TrimSpace, "%s (%d)", "  "
	if markdown {
		quote, heading, bullet = codeSpan, "### %s (%d)", "- "
	}
	lines := map[string][]string{}
	add := func(group, name, arch, scope string, values ...string) {
		for i, value := range values {
			values[i] = quote(cmp.Or(value, "no version"))
		}
		line := bullet + quote(strings.TrimSpace(name+" "+arch)) + " " + strings.Join(values, " → ")
		if scope != "shipped" {
			line += " (" + scope + ")"
		}
		lines[group] = append(lines[group], line)
	}
	for _, p := range changes.Added {
		add("Added", p.Name, p.Arch, p.Scope, p.Version)
	}
	for _, p := range changes.Removed {
		add("Removed", p.Name, p.Arch, p.Scope, p.Version)
	}
	for _, c := range changes.Changed {
		if group := map[string]string{"upgrade": "Upgraded", "downgrade": "Downgraded",
			"unordered": "Replaced"}[c.Direction]; group != "" {
			add(group, c.Name, c.Arch, c.Scope, c.From, c.To)
		}
		if c.ToLicense != "" {
			add("Licence changed", c.Name, c.Arch, c.Scope, c.FromLicense, c.ToLicense)
		}
		if c.FromScope != "" {
			add("Scope changed", c.Name+" "+c.To, c.Arch, "shipped", c.FromScope, c.Scope)
		}
		if c.HashChanged {
			add("Same version, another hash", c.Name, c.Arch, c.Scope, c.To)
		}
	}
	if len(lines) == 0 {
		say(w, "No changes.")
	}
	for _, group := range []string{
		"Added", "Removed", "Upgraded", "Downgraded", "Replaced", "Licence changed", "Same version, another hash",
		"Scope changed",
	} {
		if len(lines[group]) == 0 {
			continue
		}
		say(w, heading, group, len(lines[group]))
		if markdown {
			say(w, "")
		}
		for _, line := range lines[group] {
			say(w, "%s", line)
		}
		delete(lines, group)
		if len(lines) > 0 {
			say(w, "")
		}
	}
}

// printGaps says on which side a package may be missing only because the SBOMs do not list it.
func printGaps(w io.Writer, changes *site.Changes, markdown bool) {
	const warning = "The %s side has %s whose contents are not fully known, such as %s (%s). " +
		"A package may show as %s for that reason alone, and changes may be missing."
	warn := func(side string, parts int, name, reason, effect string) {
		if markdown {
			name = codeSpan(name)
		}
		say(w, "")
		say(w, warning, side, count(parts, "part"), name, reason, effect)
	}
	if gaps := changes.FromGaps; len(gaps) > 0 {
		warn("earlier", len(gaps), gaps[0].Name, gaps[0].Reason, "added")
	}
	if gaps := changes.ToGaps; len(gaps) > 0 {
		warn("later", len(gaps), gaps[0].Name, gaps[0].Reason, "removed")
	}
}

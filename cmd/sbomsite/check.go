package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func checkCommand() *cobra.Command {
	var (
		c                site.Config
		profiles         []string
		level            string
		asJSON, markdown bool
	)
	cmd := &cobra.Command{
		Use:     "check SRC",
		Short:   "Grade SBOMs against guidelines",
		Example: "  sbomsite check sboms --profile ntia",
		Args:    cobra.MatchAll(needs("SRC, an SBOM or a folder of them"), notBoth("json", "markdown")),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.Source = args[0]
			checks, err := site.CheckAll(cmd.Context(), c, profiles, level)
			switch out := cmd.OutOrStdout(); {
			case checks == nil:
				return err
			case asJSON && len(profiles) == 1:
				err = errors.Join(err, printJSON(out, checks.Profiles[0]))
			case asJSON:
				err = errors.Join(err, printJSON(out, checks))
			case markdown:
				printChecksAsMarkdown(out, checks)
			default:
				printChecks(out, checks)
			}
			for _, checked := range checks.Profiles {
				if failed := failures(checked); failed > 0 {
					err = errors.Join(err, fmt.Errorf("%d of %s below the %s level %q", failed,
						count(len(checked.Documents), "SBOM"), checked.Profile, checked.Level))
				}
			}
			return err
		},
	}
	cmd.Flags().StringSliceVar(&profiles, "profile", nil,
		"the `guidelines`, of cisa, cisa-2026, bsi, ntia, fda, redhat and firmware (default the config's)")
	cmd.Flags().StringVar(&level, "level", "",
		"the `level` to require of each profile that has it (default its lowest)")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	cmd.Flags().BoolVar(&markdown, "markdown", false, "print Markdown, for a CI job's summary")
	configFlag(cmd, &c)
	return cmd
}

func failures(checked *site.Checked) (n int) {
	for _, d := range checked.Documents {
		if !d.Passed {
			n++
		}
	}
	return n
}

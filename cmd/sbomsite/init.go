package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func initCommand() *cobra.Command {
	var pipeline string
	cmd := &cobra.Command{
		Use:   "init [SRC]",
		Short: "Write a first sbomsite.toml, and on request a pipeline",
		Long: `Read the SBOMs in SRC, and write a first sbomsite.toml in the working folder. It overwrites nothing.
SRC is sboms if that folder exists, and else the working folder.`,
		Example: `  sbomsite init sboms --pipeline github
  sbomsite init`,
		Args: atMost(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			source := append(args, defaultSource())[0]
			started, err := site.Init(cmd.Context(), source, pipeline)
			if started != nil {
				printStarted(cmd.OutOrStdout(), cmd.ErrOrStderr(), source, started)
			}
			return err
		},
	}
	cmd.Flags().StringVar(&pipeline, "pipeline", "",
		"also write a pipeline for the Pages of this `host`: github or gitlab")
	return cmd
}

func defaultSource() string {
	if info, err := os.Stat("sboms"); err == nil && info.IsDir() {
		return "sboms"
	}
	return "."
}

func printStarted(stdout, stderr io.Writer, source string, started *site.Started) {
	if started.Failures != nil {
		say(stderr, "sbomsite: warning: some files cannot be read, and will stop a build")
		printError(stderr, started.Failures)
	}
	say(stdout, "Found %s in %s", count(started.Products, "product"), source)
	for _, name := range started.Written {
		say(stdout, "Wrote %s", name)
	}
	for _, name := range started.Existing {
		say(stdout, "Left %s alone, as it exists", name)
	}
	for _, step := range started.Next {
		say(stdout, "Next: %s", step)
	}
}

package main

import (
	"runtime"

	"sbomsite/internal/buildinfo"

	"github.com/spf13/cobra"
)

// release is set by the Makefile.
var release string

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  sbomsite version",
		Args:    atMost(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			say(cmd.OutOrStdout(), "sbomsite %s (%s, %s/%s)", buildinfo.Version(), runtime.Version(), runtime.GOOS,
				runtime.GOARCH)
			return nil
		},
	}
}

package main

import (
	"strings"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func fetchCommand() *cobra.Command {
	var location string
	cmd := &cobra.Command{
		Use:   "fetch NAMESPACE|BOM-LINK|ID",
		Short: "Print a site's document, checked against its checksum",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			document, others, err := site.Fetch(cmd.Context(), location, args[0])
			if err != nil {
				return err
			}
			if len(others) > 0 {
				say(cmd.ErrOrStderr(), "sbomsite: warning: this is the preferred document; the same name is used by %s",
					strings.Join(others, ", "))
			}
			_, err = cmd.OutOrStdout().Write(document)
			return err
		},
	}
	cmd.Flags().StringVar(&location, "site", "public", "the site's `folder or URL`")
	return cmd
}

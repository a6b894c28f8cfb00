package main

import (
	"strings"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func fetchCommand() *cobra.Command {
	var location string
	cmd := &cobra.Command{
		Use:     "fetch NAMESPACE|BOM-LINK|ID",
		Short:   "Print a site's document, checked against its checksum",
		Example: "  sbomsite fetch urn:uuid:3e671687-395b-41f5-a30f-a58921a69b79 --site public",
		Args:    needs("the document's namespace, BOM-Link or id"),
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

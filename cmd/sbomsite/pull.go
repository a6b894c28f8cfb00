package main

import (
	"github.com/spf13/cobra"

	"sbomsite/site"
)

func pullCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "pull URL DIR",
		Short:   "Mirror another data host's feed into a folder",
		Example: "  sbomsite pull https://security.supplier.example/ sboms/supplier",
		Args:    needs("URL, the address of the host", "DIR, the folder to fill"),
		RunE: func(cmd *cobra.Command, args []string) error {
			key, err := publicKey(cmd)
			if err != nil {
				return err
			}
			p, err := site.Pull(cmd.Context(), args[0], args[1], key)
			if err == nil || p != (site.Pulled{}) {
				say(cmd.OutOrStdout(), "Fetched %s into %s; %d unchanged, %d removed", count(p.Fetched, "file"),
					args[1],
					p.Unchanged, p.Removed)
			}
			if p.Unlisted > 0 {
				say(cmd.ErrOrStderr(),
					"sbomsite: warning: kept %s that the feed no longer lists, and does not call deleted",
					count(p.Unlisted, "file"))
			}
			return err
		},
	}
	addKeyFlag(cmd)
	return cmd
}

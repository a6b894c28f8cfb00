package main

import (
	"os"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func verifyCommand() *cobra.Command {
	var keyFile string
	cmd := &cobra.Command{
		Use:   "verify DIR|URL",
		Short: "Check a published site as a careful mirror would",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			var key []byte
			if cmd.Flags().Changed("key") {
				var err error
				key, err = os.ReadFile(keyFile)
				if err != nil {
					return hinted{err.Error(), "give the file of the publisher's public key to --key"}
				}
			}
			v, err := site.Verify(cmd.Context(), args[0], key)
			if err != nil {
				return err
			}
			say(cmd.OutOrStdout(), "Verified %s, %s and %s", count(v.Documents, "document"),
				count(v.Signatures, "signature"), count(v.Copies, "namespace URL"))
			if key == nil && v.Signatures > 0 {
				say(cmd.ErrOrStderr(),
					"sbomsite: warning: the signatures were checked with the site's own key; pass --key to check who "+
						"made them")
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&keyFile, "key", "", "require signatures by the OpenPGP public key in this `file`")
	return cmd
}

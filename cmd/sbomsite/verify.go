package main

import (
	"os"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "verify DIR|URL",
		Short:   "Check a published site as a careful mirror would",
		Example: "  sbomsite verify https://security.example.com/",
		Args:    needs("the site's folder or URL"),
		RunE: func(cmd *cobra.Command, args []string) error {
			key, err := publicKey(cmd)
			if err != nil {
				return err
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
	addKeyFlag(cmd)
	return cmd
}

func addKeyFlag(cmd *cobra.Command) {
	cmd.Flags().String("key", "", "require signatures by the OpenPGP public key in this `file`")
}

// publicKey returns nil if the flag is not given.
func publicKey(cmd *cobra.Command) ([]byte, error) {
	if !cmd.Flags().Changed("key") {
		return nil, nil
	}
	key, err := os.ReadFile(cmd.Flag("key").Value.String())
	if err != nil {
		return nil, hinted{err.Error(), "give the file of the publisher's public key to --key"}
	}
	return key, nil
}

package main

import (
	"github.com/spf13/cobra"

	"sbomsite/site"
)

func assembleCommand() *cobra.Command {
	var (
		c               site.Config
		product, format string
	)
	cmd := &cobra.Command{
		Use:     "assemble SRC --product PURL|CPE|NAME --format spdx|cyclonedx",
		Short:   "Print one complete SBOM of a release and all that it links to",
		Example: "  sbomsite assemble sboms --product shop@1.0 --format cyclonedx",
		Args:    cobra.MatchAll(needs("SRC, the folder of SBOMs"), needsFlag("product")),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.Source = args[0]
			document, err := site.Assemble(cmd.Context(), c, product, format)
			if err != nil {
				return err
			}
			return printEncoded(cmd.OutOrStdout(), document)
		},
	}
	cmd.Flags().StringVar(&product, "product", "", "the `release`: a purl, a CPE, a name, or a name and a version")
	cmd.Flags().StringVar(&format, "format", "spdx", "the `format`: spdx (2.3) or cyclonedx (1.6)")
	configFlag(cmd, &c)
	return cmd
}

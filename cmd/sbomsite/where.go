package main

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func whereCommand() *cobra.Command {
	var (
		location string
		asJSON   bool
	)
	cmd := &cobra.Command{
		Use:   "where PURL|NAME[@VERSION|@RANGE]|HASH",
		Short: "Show the paths from products to a package",
		Example: `  sbomsite where openssl
  sbomsite where 'minimist@<1.2.6'
  sbomsite where 'pkg:npm/minimist@vers:npm/>=1.0.0|<1.2.6'`,
		Args: needs("a package's name, purl or hash"),
		RunE: func(cmd *cobra.Command, args []string) error {
			packages, err := site.Where(cmd.Context(), location, args[0])
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), map[string]any{"packages": packages})
			}
			for _, p := range packages {
				printPaths(cmd.OutOrStdout(), p)
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&location, "site", "public", "the site's `folder or URL`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

func printPaths(w io.Writer, p site.Package) {
	for _, v := range p.Versions {
		title := strings.TrimSpace(cmp.Or(p.Purl, p.Name) + " " + v.Version)
		if found := v.Found; found != nil {
			if found.BuiltFrom != nil {
				title += " (built from " + strings.TrimSpace(found.BuiltFrom.Name+" "+found.BuiltFrom.Version) + ")"
			}
			if found.Uncertain {
				title += " (may fit: its version does not tell)"
			}
			if len(found.Files) > 0 {
				title += " (has the file " + strings.Join(found.Files, ", ") + ")"
			}
		}
		say(w, "%s", title)
		if len(v.Products)+v.OlderProducts == 0 {
			say(w, "└── no product or standalone release holds it")
		}
		for i, use := range v.Products {
			branch, indent := "├── ", "│   "
			if i == len(v.Products)-1 && v.OlderProducts == 0 {
				branch, indent = "└── ", "    "
			}
			if use.Optional {
				use.Scope += ", optional"
			}
			say(w, "%s%s (%s, %s)", branch, strings.TrimSpace(use.Name+" "+use.Version), use.Kind, use.Scope)
			if use.Cut {
				say(w, "%s└── …", indent)
				indent += "    "
			}
			for _, step := range use.Path[min(1, len(use.Path)):] {
				parts := []string{step.Name, step.Version, step.Arch, "[" + step.Via + "]"}
				if step.Mismatch {
					parts = append(parts, "checksum mismatch")
				}
				say(w, "%s└── %s", indent,
					strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " "))
				indent += "    "
			}
		}
		if v.OlderProducts > 0 {
			say(w, "└── %s, which the site leaves out here; the package's page lists them",
				count(v.OlderProducts, "older release"))
		}
	}
}

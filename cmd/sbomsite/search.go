package main

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"sbomsite/index"
	"sbomsite/site"
)

var kinds = []string{"package", "product", "release", "document", "license", "vulnerability"}

// noStraySite refuses a site's URL among the words of a query, which would then find nothing. A URL
// alone may be a namespace.
func noStraySite(_ *cobra.Command, args []string) error {
	for _, word := range args {
		if len(args) > 1 && (strings.HasPrefix(word, "http://") || strings.HasPrefix(word, "https://")) {
			return fmt.Errorf("to search the site at %s, put --site before it", word)
		}
	}
	return nil
}

func searchCommand() *cobra.Command {
	var (
		query    index.Query
		location string
		asJSON   bool
	)
	cmd := &cobra.Command{
		Use:   "search QUERY",
		Short: "Search a built site's index",
		Example: `  sbomsite search openssl
  sbomsite search openssl --kind package --site https://security.example.com/`,
		Args: cobra.MatchAll(atLeast("QUERY, the words to search for"), noStraySite, oneOf("kind", kinds),
			like("limit", `^\d`, "a number that is not negative")),
		RunE: func(cmd *cobra.Command, args []string) error {
			query.Text = strings.Join(args, " ")
			results, err := site.Search(cmd.Context(), location, query)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(cmd.OutOrStdout(), results)
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, hit := range results.Hits {
				_, _ = fmt.Fprintf(table, "%s\t%s\t%s\n", safe(hit.Name), safe(cmp.Or(hit.Ecosystem, hit.Kind)),
					safe(hit.URL))
			}
			err = table.Flush()
			if results.Nearest != "" {
				say(cmd.ErrOrStderr(), "nothing matches all of %q, but %q is listed; sbomsite where compares versions",
					query.Text, results.Nearest)
			} else if results.Total == 0 && query.Kind+query.Ecosystem == "" {
				say(cmd.ErrOrStderr(), "no published SBOM or statement lists %q", query.Text)
			} else if len(results.Hits) < results.Total || results.Total == 0 {
				say(cmd.ErrOrStderr(), "%d of %s", len(results.Hits), count(results.Total, "result"))
			}
			return err
		},
	}
	cmd.Flags().StringVar(&location, "site", "public", "the site's `folder or URL`")
	cmd.Flags().StringVar(&query.Kind, "kind", "",
		"only this `kind`: "+strings.Join(kinds, ", "))
	cmd.Flags().StringVar(&query.Ecosystem, "ecosystem", "", "only packages of this purl `type`")
	cmd.Flags().IntVar(&query.Limit, "limit", 20, "the most results to show")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}

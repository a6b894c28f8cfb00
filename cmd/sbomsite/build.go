package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func buildCommand() *cobra.Command {
	var (
		c               site.Config
		report, keyFile string
	)
	cmd := &cobra.Command{
		Use:   "build SRC",
		Short: "Build the site from a folder of SBOMs",
		Long: `Build the site from a folder of SBOMs. SRC is the whole archive, old releases too.

Environment:
  SBOMSITE_SIGN_KEY         an armored secret key, in place of --sign-key
  SBOMSITE_SIGN_PASSPHRASE  the key's passphrase
  SOURCE_DATE_EPOCH         the time of publication, in place of the clock`,
		Example: `  sbomsite build sboms --base-url https://security.example.com/
  sbomsite build sboms --previous https://security.example.com/`,
		Args: cobra.MatchAll(needs("SRC, the folder of SBOMs"), webBaseURL),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.Source, c.Exclude = args[0], []string{report, keyFile}
			if err := fromEnvironment(&c, keyFile); err != nil {
				return err
			}
			info, err := os.Stat(filepath.Dir(report))
			elsewhere := report != "" && filepath.Dir(report) != filepath.Clean(c.Out)
			if elsewhere && (err != nil || !info.IsDir()) {
				return hinted{
					"the folder for the report " + report + " does not exist",
					"create it, or give another path to --report",
				}
			}
			return runBuild(cmd, c, report)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&c.Out, "out", "public", "the site's `folder`")
	siteFlags(cmd, &c)
	flags.StringVar(&report, "report", "", "write what became of each input file to this JSON `file`")
	flags.BoolVar(&c.Strict, "strict", false,
		"fail on a file that has a problem, or a [[products]] pattern that matches nothing")
	flags.StringVar(&c.Previous, "previous", "", "take URLs and times from the published site at this `folder or URL`")
	flags.StringVar(&keyFile, "sign-key", "", "sign with the secret OpenPGP key in this `file`")
	return cmd
}

func runBuild(cmd *cobra.Command, c site.Config, report string) error {
	var writing atomic.Bool
	bar, end := progress(cmd.ErrOrStderr())
	c.Progress = func(phase string, steps int) func() {
		writing.Store(phase == "writing")
		return collectingAfter(bar(phase, steps))
	}
	err := untilStopped(cmd.Context(), grace, func() error {
		start := time.Now()
		result, err := site.Build(cmd.Context(), c)
		end()
		if err == nil {
			printSummary(cmd.OutOrStdout(), cmd.ErrOrStderr(), c.Out, result, time.Since(start))
		}
		return errors.Join(err, writeReport(report, result))
	})
	if errors.Is(err, errInterrupted) {
		return interruptedBuild(c.Out, writing.Load())
	}
	return err
}

func configFlag(cmd *cobra.Command, c *site.Config) {
	cmd.Flags().StringVar(&c.File, "config", "", "the config `file` (default sbomsite.toml, if it exists)")
}

// siteFlags adds the flags that build and serve --watch share.
func siteFlags(cmd *cobra.Command, c *site.Config) {
	cache := ""
	if dir, err := os.UserCacheDir(); err == nil {
		cache = filepath.Join(dir, "sbomsite")
	}
	configFlag(cmd, c)
	cmd.Flags().StringVar(&c.BaseURL, "base-url", "",
		"the `URL` at which the site will be served (default that of the last build)")
	cmd.Flags().BoolVar(&c.KeepGoing, "keep-going", false, "publish the rest when files cannot be read")
	cmd.Flags().BoolVar(&c.AllowRemovals, "allow-removals", false,
		"allow removing most documents, retained ones, or copies at namespaces")
	cmd.Flags().StringVar(&c.CacheDir, "cache-dir", cache, "the cache's `folder`; empty for no cache")
}

func fromEnvironment(c *site.Config, keyFile string) (err error) {
	if text := os.Getenv("SOURCE_DATE_EPOCH"); text != "" {
		seconds, err := strconv.ParseInt(text, 10, 64)
		c.Now = time.Unix(seconds, 0)
		if err != nil || seconds < 0 || c.Now.Year() > 9999 {
			return hinted{
				fmt.Sprintf("SOURCE_DATE_EPOCH %q is not a time", text),
				"set it to whole seconds since 1970, or unset it",
			}
		}
	}
	c.SignPassphrase = os.Getenv("SBOMSITE_SIGN_PASSPHRASE")
	if key := os.Getenv("SBOMSITE_SIGN_KEY"); key != "" {
		c.SignKey = []byte(key)
	}
	if keyFile == "" {
		return nil
	}
	c.SignKey, err = os.ReadFile(keyFile)
	if err != nil {
		// The path is left out, in case the key itself was given in its place.
		return hinted{
			"cannot read the file given to --sign-key: " + errors.Unwrap(err).Error(),
			"give a path; the key itself goes in SBOMSITE_SIGN_KEY",
		}
	}
	return nil
}

func writeReport(name string, result *site.Result) error {
	if name == "" {
		return nil
	}
	var data bytes.Buffer
	return cmp.Or(printJSON(&data, result), os.WriteFile(name, data.Bytes(), 0o644))
}

// tally lists counts in the order of some words, leaving out zeros.
func tally(counts map[string]int, words ...string) string {
	var parts []string
	for _, word := range words {
		if counts[word] > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", counts[word], word))
		}
	}
	return cmp.Or(strings.Join(parts, ", "), "none")
}

func printSummary(stdout, stderr io.Writer, out string, result *site.Result, took time.Duration) {
	if result.Failures != nil {
		for _, failure := range flatten(result.Failures) {
			say(stderr, "sbomsite: passed over %v", failure)
		}
	}
	s, statuses, flawed := result.Summary, map[string]int{}, 0
	for _, f := range result.Files {
		statuses[f.Status]++
		if f.Status == "published" && len(f.Problems) > 0 {
			flawed++
		}
	}
	say(stdout, "Built %s in %.1f s", out, took.Seconds())
	say(stdout, "  input     %s: %s", count(len(result.Files), "file"),
		tally(statuses, "published", "duplicate", "skipped", "withheld", "failed"))
	if flawed > 0 {
		say(stdout, "  problems  in %s; see each document's page, or --report", count(flawed, "file"))
	}
	say(stdout, "  content   %s", strings.Join(slices.DeleteFunc([]string{
		count(s.Documents, "document"), count(s.Products, "product release"),
		count(s.Standalone, "standalone release"), count(s.Packages, "package"),
		count(s.Vulnerabilities, "vulnerability"),
	},
		func(part string) bool { return part[0] == '0' }), ", "))
	say(stdout, "  links     %s", tally(s.Links, "resolved", "checksum-mismatch", "ambiguous", "unresolved"))
	if s.Removed > 0 {
		say(stdout, "  removed   %s, now in deletions.csv", count(s.Removed, "document"))
	}
	say(stdout, "  site      %s, %.1f MB; %d written, %d deleted", count(s.Files, "file"), float64(s.Bytes)/1e6,
		s.Written, s.Deleted)
	if s.Key != "" {
		say(stdout, "  key       %s", s.Key)
	}
	for i, note := range s.Notes {
		if i > 0 && s.Notes[i-1].Topic == note.Topic {
			note.Topic = ""
		}
		say(stdout, "  %-9s %s", note.Topic, note.Text)
	}
	for _, warning := range s.Warnings {
		say(stderr, "sbomsite: warning: %s", warning)
	}
}

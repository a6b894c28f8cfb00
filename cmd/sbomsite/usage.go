package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// This file words the errors of usage: what is missing or wrong, then an example.

// needs checks for exactly the described arguments, such as "SRC, the folder of SBOMs".
func needs(described ...string) cobra.PositionalArgs {
	return cobra.MatchAll(atLeast(described...), atMost(len(described)))
}

// atLeast checks for the described arguments, and allows more.
func atLeast(described ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) >= len(described) {
			return nil
		}
		return fmt.Errorf("%s needs %s", cmd.Name(), strings.Join(described[len(args):], ", and "))
	}
}

func atMost(n int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) <= n:
			return nil
		case n == 0:
			return fmt.Errorf("%s takes no argument, but got %q", cmd.Name(), args[0])
		}
		return fmt.Errorf("%s takes %s, so %q is one too many", cmd.Name(), count(n, "argument"), args[n])
	}
}

// needsFlag checks that a flag is given.
func needsFlag(name string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed(name) {
			return nil
		}
		return fmt.Errorf("%s needs --%s, %s", cmd.Name(), name, meaning(cmd.Flag(name)))
	}
}

// oneOf checks that a flag, if it is not empty, has one of some values.
func oneOf(name string, values []string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, _ []string) error {
		if given := cmd.Flag(name).Value.String(); given != "" && !slices.Contains(values, given) {
			return fmt.Errorf("--%s needs one of %s, but got %q", name, strings.Join(values, ", "), given)
		}
		return nil
	}
}

// like checks that a flag, if it is not empty, has a form, which the words describe.
func like(name, form, words string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, _ []string) error {
		if given := cmd.Flag(name).Value.String(); given != "" && !regexp.MustCompile(form).MatchString(given) {
			return fmt.Errorf("--%s needs %s", name, words)
		}
		return nil
	}
}

var webBaseURL = like("base-url", `^(?i)https?://`, "a URL that starts with https:// or http://")

// notBoth checks that at most one of two flags is given.
func notBoth(a, b string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, _ []string) error {
		if cmd.Flags().Changed(a) && cmd.Flags().Changed(b) {
			return fmt.Errorf("%s takes --%s or --%s, but not both", cmd.Name(), a, b)
		}
		return nil
	}
}

func meaning(flag *pflag.Flag) string {
	_, text := pflag.UnquoteUsage(flag)
	return text
}

// flagError says what a flag wants, where the parser would only say that it failed.
func flagError(_ *cobra.Command, err error) error {
	if missing, ok := errors.AsType[*pflag.ValueRequiredError](err); ok {
		return fmt.Errorf("--%s needs a value: %s", missing.GetFlag().Name, meaning(missing.GetFlag()))
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		flag := invalid.GetFlag()
		wanted := map[string]string{"int": "a whole number", "bool": "true or false"}[flag.Value.Type()]
		return fmt.Errorf("--%s needs %s, but got %q", flag.Name, cmp.Or(wanted, meaning(flag)), invalid.GetValue())
	}
	return err
}

var flagName = regexp.MustCompile(`--[a-z-]+`)

// printExample ends an error of usage with one of the command's examples: the first that has
// the flag that the message names, or else the first of all.
func printExample(w io.Writer, cmd *cobra.Command, message string) {
	examples, flag := strings.Split(cmp.Or(cmd.Example, cmd.Root().Example), "\n"), flagName.FindString(message)
	example := examples[max(0, slices.IndexFunc(examples, func(e string) bool { return strings.Contains(e, flag) }))]
	say(w, "sbomsite: example: %s", strings.TrimSpace(example))
	say(w, "sbomsite: hint: %s --help shows how to use it", cmd.CommandPath())
}

// Command sbomsite turns a folder of SBOMs into a static site. Run it with --help
// for its commands.
package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"sbomsite/internal/buildinfo"
	"sbomsite/site"
)

func main() {
	buildinfo.Release = release
	tuneCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// The exit codes.
const (
	exitFault = 1
	exitUsage = 2
)

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "sbomsite",
		Short:         "Publish a folder of SBOMs as a static site",
		Example:       "  sbomsite build sboms",
		Version:       buildinfo.Version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(flagError)
	root.AddCommand(initCommand(), buildCommand(), serveCommand(), searchCommand(), whereCommand(), fetchCommand(),
		verifyCommand(), pullCommand(), checkCommand(), diffCommand(), assembleCommand(), versionCommand())
	// An error from before a command starts its work is one of usage.
	started := false
	for _, command := range root.Commands() {
		work := command.RunE
		command.RunE = func(cmd *cobra.Command, args []string) error {
			started = true
			return untilStopped(cmd.Context(), 2*grace, func() error { return work(cmd, args) })
		}
	}
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if len(args) == 0 {
		root.SetOut(stderr)
		_ = root.Help()
		say(stderr, "")
		say(stderr, "sbomsite: a command is missing")
		printExample(stderr, root, "")
		return exitUsage
	}
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if !started {
		say(stderr, "sbomsite: %s", strings.Join(strings.Fields(err.Error()), " "))
		printExample(stderr, command, err.Error())
		return exitUsage
	}
	printError(stderr, err)
	if _, usage := errors.AsType[*site.UsageError](err); usage {
		printExample(stderr, command, err.Error())
		return exitUsage
	}
	return exitFault
}

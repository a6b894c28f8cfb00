package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"sbomsite/site"
)

func serveCommand() *cobra.Command {
	var (
		c       site.Config
		address string
	)
	cmd := &cobra.Command{
		Use:   "serve [SITE]",
		Short: "Serve a built site, with search at /api/v1/search",
		Example: `  sbomsite serve public
  sbomsite serve --watch sboms`,
		Args: cobra.MatchAll(atMost(1), webBaseURL, like("addr", ":", "a host and a port, such as 127.0.0.1:8080")),
		RunE: func(cmd *cobra.Command, args []string) error {
			c.Out = append(args, "public")[0]
			if _, err := os.Stat(filepath.Join(c.Out, "api/v1/schema.json")); err != nil && c.Source == "" {
				return hinted{c.Out + " is not a built site", "run sbomsite build first, or pass --watch SRC"}
			}
			listener, err := new(net.ListenConfig).Listen(cmd.Context(), "tcp", address)
			if err != nil {
				return hinted{err.Error(), "choose another address with --addr"}
			}
			ctx, stop := context.WithCancel(cmd.Context())
			var watcher sync.WaitGroup
			defer watcher.Wait()
			defer stop()
			stderr := cmd.ErrOrStderr()
			say(stderr, "Serving %s at http://%s/", c.Out, listener.Addr())
			var served preview
			served.show(c.Out)
			if c.Source != "" {
				if err := fromEnvironment(&c, ""); err != nil {
					return errors.Join(err, listener.Close())
				}
				watcher.Go(func() { served.watch(ctx, c, stderr) })
			}
			server := &http.Server{Handler: &served, ReadHeaderTimeout: 10 * time.Second}
			context.AfterFunc(ctx, func() { _ = server.Close() })
			if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
				return err
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&address, "addr", "127.0.0.1:8080", "the `address` to listen on")
	cmd.Flags().StringVar(&c.Source, "watch", "",
		"build from this `folder` now and whenever it changes; the other flags are for that build")
	siteFlags(cmd, &c)
	return cmd
}

// preview serves a site, or a stand-in for one that must not be changed.
type preview struct{ handler atomic.Pointer[http.Handler] }

func (p *preview) show(dir string) { p.handler.Store(new(site.Handler(dir))) }

func (p *preview) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	(*p.handler.Load()).ServeHTTP(w, r)
}

// watch rebuilds the site until ctx ends: in its own folder if it can rebuild it whole, and
// else in a temporary one.
func (p *preview) watch(ctx context.Context, c site.Config, stderr io.Writer) {
	inPlace, stop := context.WithCancel(ctx)
	defer stop()
	site.Watch(inPlace, c, func(result *site.Result, err error) {
		if errors.Is(err, site.ErrPublished) {
			stop()
		} else {
			printRebuild(stderr, result, err)
		}
	})
	if ctx.Err() != nil {
		return
	}
	dir, err := os.MkdirTemp("", "sbomsite-preview-")
	if err != nil {
		printError(stderr, errors.Join(err, site.ErrPublished))
		return
	}
	defer func() { _ = os.RemoveAll(dir) }()
	say(stderr, "%s was built with a key or a config that this preview does not have, so it stays as it is; "+
		"previewing in %s", c.Out, dir)
	c.Previous, c.Out, c.AllowRemovals = c.Out, dir, true
	site.Watch(ctx, c, func(result *site.Result, err error) {
		if err == nil {
			p.show(dir)
		}
		printRebuild(stderr, result, err)
	})
}

func printRebuild(w io.Writer, result *site.Result, err error) {
	err = cmp.Or(err, result.Failures)
	if err != nil {
		printError(w, err)
	}
	if s := result.Summary; s != nil {
		say(w, "Built %s: %s written, %d deleted", count(s.Documents, "document"), count(s.Written, "file"), s.Deleted)
	}
}

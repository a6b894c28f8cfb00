package site

import (
	"cmp"
	"context"
	"os"
	"time"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/read/source"
)

// Watch builds the site now, and again whenever the input, the config or the
// theme has changed and then kept still. It calls built after each build, and
// returns when ctx ends. A site that it cannot rebuild whole is left alone, with ErrPublished.
//
// It polls: that works alike on every system and on network and container mounts.
func Watch(ctx context.Context, c Config, built func(*Result, error)) {
	const interval = 300 * time.Millisecond
	c.Out = c.out()
	done, last, written := cache.Key(0), c.snapshot(), false
	for {
		start := time.Now()
		now := c.snapshot()
		// A large archive is looked at less often, so that watching stays cheap.
		pause := max(interval, 10*time.Since(start))
		if now == last && now != done {
			done = now
			result, err := (&build{Config: c, preview: true, firstPreview: !written}).run(ctx)
			written = written || err == nil
			if ctx.Err() == nil {
				built(result, err)
			}
		}
		last = now
		select {
		case <-ctx.Done():
			return
		case <-time.After(pause):
		}
	}
}

// snapshot stands for the names, sizes and times of all that a build reads.
func (c Config) snapshot() cache.Key {
	settings, err := config.Load(c.File, conform.Choices())
	if err != nil {
		settings = &config.Config{File: cmp.Or(c.File, config.DefaultFile)}
	}
	var key cache.Key
	for _, name := range []string{
		c.Source, settings.File, settings.Logo, settings.Content, settings.Templates, settings.Static,
		settings.Publish.Repositories,
	} {
		if _, err := os.Stat(name); err != nil {
			continue
		}
		files, _ := source.Scan(name, c.excluded(settings))
		for _, f := range files {
			key = cache.KeyOf(key, f.Path, f.Size, f.Modified.UnixNano())
		}
	}
	return key
}

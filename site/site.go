// Package site turns a folder of SBOMs into a static site, and answers questions
// about such folders and sites.
//
// Build is the main job. Check, Diff and Assemble work on the input alone; Verify,
// Fetch, Where and Handler work on a built site.
//
// An error about an input or a site says where and why. It may join several, and
// each may have a method Hint() string that names the fix.
package site

import (
	"cmp"
	"context"
	"path"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/read/source"
)

// Config says what to build. Only Source is required.
type Config struct {
	// Source is the folder with the whole archive of SBOMs, or one file.
	Source string
	// Out is the site's folder; "public" if empty.
	Out string
	// BaseURL is where the site will be served. It overrides the config file's.
	BaseURL string
	// File is the config file; if empty, sbomsite.toml is read where it exists.
	File string
	// KeepGoing publishes the rest when files fail. Strict fails a file that has
	// a problem.
	KeepGoing, Strict bool
	// Previous is the folder or URL of the published site, if that is not Out.
	Previous string
	// AllowRemovals lets a build remove more than half of the published documents, one that
	// must be retained, or the copy at a document's namespace.
	AllowRemovals bool
	// SignKey is a secret OpenPGP key, and SignPassphrase unlocks it.
	SignKey        []byte
	SignPassphrase string
	// CacheDir makes later builds quicker. Nothing is cached if it is empty.
	CacheDir string
	// Exclude lists files and folders inside Source that are no input.
	Exclude []string
	// Now is the time of publication; the clock's if zero.
	Now time.Time
	// Progress, if set, is told when a phase starts and how many steps it has. It
	// returns a function that is called, from any goroutine, after each step.
	Progress func(phase string, steps int) (step func())

	// folder is where Source is, when its name may say which release it holds. It is only
	// set for a command that publishes nothing.
	folder string
}

func (c Config) out() string { return cmp.Or(c.Out, "public") }

func (c Config) progress(phase string) func(int) func() {
	return func(steps int) func() {
		if c.Progress == nil {
			return func() {}
		}
		return c.Progress(phase, steps)
	}
}

// load reads the input as a build would.
func (c Config) load(ctx context.Context, settings *config.Config, store *cache.Store) (*source.Set, error) {
	return source.Load(ctx, c.Source, source.Options{
		Limits:   read.Limits(settings.Limits),
		Cache:    store,
		Exclude:  c.excluded(settings),
		TLP:      settings.Publish.TLP,
		Deny:     settings.Publish.Patterns,
		Progress: c.progress("reading"),
	})
}

func (c Config) excluded(settings *config.Config) []string {
	// A folder that is content only by default is still looked through for SBOMs.
	content := settings.Content
	if settings.File == "" {
		content = ""
	}
	return append([]string{
		c.Out, c.CacheDir, settings.File, settings.Logo, content, settings.Templates, settings.Static,
		settings.Publish.Repositories,
	}, c.Exclude...)
}

// link links what has been read. An input with no SBOM is an error.
func (c Config) link(set *source.Set, settings *config.Config) (*catalog.Catalog, error) {
	documents := set.Inputs()
	if !slices.ContainsFunc(documents, func(d *sbom.Input) bool { return !d.VEX }) {
		return nil, cmp.Or[error](set.Errors(false), fault.In(c.Source, noSBOM(set.Files, len(documents))))
	}
	product := func(source string) (sbom.ProductName, bool) {
		name, ok := settings.Product(source)
		// The config's patterns start at the top of the archive, which is some folder above.
		for dir := strings.TrimSuffix(c.folder, "/"); !ok && dir != path.Dir(dir) && dir != ""; dir = path.Dir(dir) {
			source = path.Base(dir) + "/" + source
			name, ok = settings.Product(source)
		}
		return name, ok
	}
	return catalog.New(documents, naming.Options{Product: product, Folder: c.folder}), nil
}

// noSBOM says why an input in which no file failed has nothing to use.
func noSBOM(files []*source.File, vexDocuments int) error {
	if vexDocuments > 0 {
		return fault.New("put the SBOMs of the products that they are about in the same folder",
			"there are only VEX documents, and no SBOM")
	}
	const hint = "name the folder that holds the SBOMs"
	for _, f := range files {
		if len(f.Notes) > 0 {
			return fault.New(hint, "there is no SBOM to use; %s is %s: %s", f.Path, f.Status, f.Notes[0].Message)
		}
	}
	return fault.New(hint, "there is no SBOM to use")
}

// linkedInput is a source folder, read and linked for a command that publishes nothing.
type linkedInput struct {
	*catalog.Catalog
	settings *config.Config
	// failures holds the faults of the files that could not be read.
	failures error
}

// open reads and links the input. Without guards, restricted documents count too.
func (c Config) open(ctx context.Context, guards bool) (*linkedInput, error) {
	settings, err := config.Load(c.File, conform.Choices())
	if err != nil {
		return nil, err
	}
	reading := *settings
	if !guards {
		reading.Publish.TLP, reading.Publish.Patterns = "RED", nil
	}
	set, err := c.load(ctx, &reading, cache.Open(c.CacheDir))
	if err != nil {
		return nil, err
	}
	defer set.Close()
	linked, err := c.link(set, settings)
	return &linkedInput{linked, settings, set.Errors(false)}, err
}

// openWhole is open for a command whose answer would be wrong without every file.
func (c Config) openWhole(ctx context.Context, guards bool) (*linkedInput, error) {
	in, err := c.open(ctx, guards)
	if err != nil {
		return nil, err
	}
	return in, in.failures
}

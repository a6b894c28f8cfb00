package site

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read/source"
	"sbomsite/site/internal/sitefile"
)

// Started is what Init did.
type Started struct {
	// Products counts the products and standalone components that were found.
	Products int
	// Written names the new files, and Existing those that were left alone.
	Written, Existing []string
	// Next says what is left to do, for people.
	Next []string
	// Failures holds the faults of the input files that could not be read.
	Failures error
}

// Init reads the archive in src and writes a first sbomsite.toml in the working folder. A
// pipeline of "github" or "gitlab" adds a pipeline that publishes to that host's Pages.
// Init overwrites nothing. If writing fails, the result says what was done before.
func Init(ctx context.Context, src, pipeline string) (*Started, error) {
	ci, err := newPipeline(pipeline, src)
	if err != nil {
		return nil, &UsageError{err}
	}
	// The guards are on, so that the config names nothing that a build would withhold.
	in, err := Config{Source: src}.open(ctx, true)
	if err != nil {
		return nil, err
	}
	if err := checkContentFolder(src, in); err != nil {
		return nil, err
	}
	started := &Started{Products: len(productLines(in.Catalog)), Failures: in.failures}
	if _, err := started.create(config.DefaultFile, firstConfig(in.Catalog, ci.host)); err != nil {
		return started, err
	}
	started.Next = firstSteps(src, in.settings)
	if pipeline == "" {
		return started, nil
	}
	written, err := started.create(ci.file, ci.text)
	if written {
		started.Next = append(started.Next, ci.steps()...)
	}
	if written && slices.Contains(started.Existing, config.DefaultFile) && in.settings.Host == (config.Host{}) {
		started.Next = append(started.Next,
			fmt.Sprintf("to be warned of the host's limits, set host.name = %q in %s", ci.host, config.DefaultFile))
	}
	return started, err
}

// spareOut is the site's folder in a project that has a use of its own for public.
const spareOut = "sbom-site"

// firstSteps says how to get a preview.
func firstSteps(src string, settings *config.Config) (steps []string) {
	if settings.Content != "" && source.Real(settings.Content) != source.Real(src) {
		steps = append(steps, "look at the folder "+settings.Content+", as a build publishes all that is in it")
	}
	build, out := "sbomsite build "+fault.ShellWord(src), Config{}.out()
	entries, _ := os.ReadDir(out)
	if _, err := os.Stat(filepath.Join(out, sitefile.Manifest)); err != nil && len(entries) > 0 {
		return append(steps, build+" --out "+spareOut+" && sbomsite serve "+spareOut)
	}
	return append(steps, build+" && sbomsite serve")
}

func (s *Started) create(name, text string) (written bool, err error) {
	err = createFile(name, []byte(text))
	switch {
	case errors.Is(err, fs.ErrExist):
		s.Existing = append(s.Existing, name)
		return false, nil
	case err != nil:
		return false, fault.In(name,
			fault.New("check that you can create files there", "cannot write the file: %v", err))
	}
	s.Written = append(s.Written, name)
	return true, nil
}

// checkContentFolder refuses an archive that would lose documents to the mere presence of a
// config, with which the folder of Markdown pages is no longer looked through for SBOMs.
func checkContentFolder(src string, in *linkedInput) error {
	if in.settings.File != "" || in.settings.Content == "" {
		return nil
	}
	root, content := source.Real(src), source.Real(in.settings.Content)
	if source.Within(root, content) {
		return nil
	}
	for _, d := range in.Documents {
		if source.Within(filepath.Join(root, d.Source()), content) {
			return fault.In(filepath.Join(src, d.Source()), fault.New("move it to another folder, such as sboms",
				"with a config, the folder %s is for pages, and a build would pass over this file",
				in.settings.Content))
		}
	}
	return nil
}

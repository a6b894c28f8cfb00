// Package source reads the input folder: it finds the files, reads them on every
// core or from the cache, applies the leak guards, and gives each file a status.
// Archives are read as folders.
//
// It keeps no plain file's bytes; WithBytes reads them again when they are needed.
package source

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"slices"
	"strings"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/deny"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/read"
)

// Options says how to read.
type Options struct {
	Limits read.Limits
	Cache  *cache.Store
	// Exclude lists files and folders that are no input, such as the output.
	Exclude []string
	// TLP is the most restricted label that may be published.
	TLP  string
	Deny deny.Patterns
	// Progress is told how many of the files are done.
	Progress func(total int) (step func())
}

// Set is the files of one input.
type Set struct {
	Files []*File
	// kept holds published documents that stand in for files that failed.
	kept    []*File
	src     string
	options Options
	pool    sbom.Pool
	// byID holds the files that have each document, the published one first.
	byID  map[string][]*File
	spool spool
	// helpers has a place for each goroutine that may read an entry beside its archive's.
	helpers chan struct{}
}

// Load reads every file of src. A file that fails is no error here: see Errors.
// The caller closes the set.
func Load(ctx context.Context, src string, options Options) (*Set, error) {
	files, err := Scan(src, options.Exclude)
	if err != nil {
		return nil, err
	}
	s := &Set{src: Real(src), options: options, helpers: make(chan struct{}, runtime.GOMAXPROCS(0))}
	step := func() {}
	if options.Progress != nil {
		step = options.Progress(len(files))
	}
	// The largest go first, so that no core is left alone with one at the end.
	slices.SortStableFunc(files, func(a, b *File) int { return cmp.Compare(b.Size, a.Size) })
	loaded := make([][]*File, len(files))
	err = parallel.Each(ctx, len(files), func(i int) (err error) {
		defer step()
		loaded[i], err = s.loadFile(ctx, files[i])
		return err
	})
	if err != nil {
		s.Close()
		return nil, err
	}
	s.Files, s.pool = slices.Concat(loaded...), sbom.Pool{}
	slices.SortStableFunc(s.Files, func(a, b *File) int { return strings.Compare(a.Path, b.Path) })
	return s, nil
}

// Close frees the bytes that were kept for WithBytes. The files and documents stay.
func (s *Set) Close() { s.spool.close() }

// Documents returns each document once, and marks files as published or duplicate.
func (s *Set) Documents() []*sbom.Input {
	var documents []*sbom.Input
	byID := map[string]*sbom.Input{}
	s.byID = map[string][]*File{}
	for _, links := range []bool{false, true} {
		for _, f := range slices.Concat(s.Files, s.kept) {
			if f.link != links || len(f.Documents) == 0 {
				continue
			}
			f.Status = Duplicate
			for _, d := range f.Documents {
				if byID[d.ID] == nil {
					byID[d.ID] = &sbom.Input{Document: d}
					f.Status, documents = Published, append(documents, byID[d.ID])
				}
				// One predicate may be attested to several subjects.
				byID[d.ID].Subjects = lists.Distinct(append(byID[d.ID].Subjects, d.Attested...))
				if !slices.Contains(s.byID[d.ID], f) {
					s.byID[d.ID], byID[d.ID].Sources = append(s.byID[d.ID], f), append(byID[d.ID].Sources, f.Path)
				}
			}
		}
	}
	return documents
}

// Inputs is Documents with all that linking needs to know of their bytes.
func (s *Set) Inputs() []*sbom.Input {
	documents := s.Documents()
	s.addChecksums(documents)
	return documents
}

// Keep adds a published document in the place of a file that failed. It reports false if
// the document is now withheld.
func (s *Set) Keep(name string, data []byte) (bool, error) {
	// With a depth its bytes are spooled, like an entry's.
	f := &File{Path: name, shown: "the published copy of " + name, Size: int64(len(data)), depth: 1}
	if err := s.parse(f, data, read.NewQuota(s.options.Limits)); err != nil {
		return false, fault.In(f.shown, err)
	}
	s.kept = append(s.kept, f)
	return len(f.Documents) > 0, nil
}

// Reject fails the files that hold a document, for some problems.
func (s *Set) Reject(d *sbom.Input, problems []sbom.Problem, err error) {
	for _, f := range s.byID[d.ID] {
		f.Status, f.Documents, f.Err, f.Notes = Failed, nil, fault.In(f.shown, err), append(f.Notes, problems...)
	}
}

// Errors returns the faults of the files that failed, or of the denied only.
func (s *Set) Errors(deniedOnly bool) error {
	var all []error
	for _, f := range s.Files {
		if f.Err != nil && (f.Denied || !deniedOnly) {
			all = append(all, f.Err)
		}
	}
	return errors.Join(all...)
}

// Package source reads the input folder: it finds the files, reads them on every
// core or from the cache, applies the leak guards, and gives each file a status.
// It keeps no plain file's bytes; WithBytes reads them again when they are needed.
package source

import (
	"cmp"
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"sync"
	"time"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/sbom"
	"sbomsite/site/internal/work"
)

// The statuses of a file.
const (
	Published = "published"
	Duplicate = "duplicate"
	Skipped   = "skipped"
	Withheld  = "withheld"
	Failed    = "failed"
)

// File is one input file and what became of it.
type File struct {
	// Path is relative to SRC, with forward slashes.
	Path   string
	Status string
	// Documents is empty unless the file is published or a duplicate.
	Documents []*sbom.Document
	// Notes says why the file, or a part of it, is not published.
	Notes []sbom.Problem
	// Err is set when the file failed. Denied marks a failure that no flag excuses.
	Err    error
	Denied bool

	Size     int64
	Modified time.Time

	// real is where the file is, and shown how the user would write that.
	real, shown string
	link        bool
}

func (f *File) skip(reason string) {
	f.Status, f.Notes = Skipped, []sbom.Problem{{Code: "not-sbom", Message: reason}}
}

func (f *File) fail(err error) { f.failAs("unreadable", err) }

func (f *File) failAs(code string, err error) {
	f.Status, f.Documents, f.Err = Failed, nil, fault.In(f.shown, err)
	f.Notes = append(f.Notes, sbom.Problem{Code: code, Message: fault.In("", err).Error()})
}

// Options says how to read.
type Options struct {
	Limits read.Limits
	Cache  *cache.Store
	// Exclude lists files and folders that are no input, such as the output.
	Exclude []string
	// TLP is the most restricted label that may be published.
	TLP  string
	Deny []*regexp.Regexp
	// Progress is told how many of the files are done.
	Progress func(total int) (step func())
}

// Set is the files of one input.
type Set struct {
	Files   []*File
	src     string
	options Options
	pool    sbom.Pool
	// byID holds the files that have each document, the published one first.
	byID map[string][]*File

	mu sync.Mutex
	// held keeps documents that were costly to unwrap, up to heldBudget.
	held     map[string][]byte
	heldSize int
}

const heldBudget = 128 << 20

// Load reads every file of src. A file that fails is no error here: see Errors.
func Load(ctx context.Context, src string, options Options) (*Set, error) {
	files, err := Scan(src, options.Exclude)
	if err != nil {
		return nil, err
	}
	s := &Set{Files: files, src: Real(src), options: options, held: map[string][]byte{}}
	step := func() {}
	if options.Progress != nil {
		step = options.Progress(len(files))
	}
	// The largest go first, so that no core is left alone with one at the end.
	queue := slices.Clone(files)
	slices.SortStableFunc(queue, func(a, b *File) int { return cmp.Compare(b.Size, a.Size) })
	err = work.Each(ctx, len(queue), func(i int) error {
		if queue[i].Status == "" {
			s.load(queue[i])
		}
		step()
		return nil
	})
	s.pool = sbom.Pool{}
	return s, err
}

// buffers holds byte slices for reuse. Without it every byte of input would become
// garbage several times over.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// release gives a buffer back, unless it is too large to be worth keeping.
func release(buffer *[]byte) {
	if cap(*buffer) <= 8<<20 {
		buffers.Put(buffer)
	}
}

// content reads a file into a buffer.
func (s *Set) content(f *File, buffer *[]byte) error {
	file, err := os.Open(f.real)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	size, oversized := f.Size, f.Size > s.options.Limits.DocumentSize
	if oversized {
		size = min(size, 1<<16)
	}
	*buffer = slices.Grow((*buffer)[:0], int(size))[:size]
	if _, err := io.ReadFull(file, *buffer); errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errChanged
	} else if err != nil || !oversized {
		return err
	}
	return read.Oversized(f.Path, *buffer, s.options.Limits)
}

var errChanged = fault.New("build again when nothing is writing to it", "the file changed during the build")

func (s *Set) load(f *File) {
	data := buffers.Get().(*[]byte)
	defer release(data)
	err := s.content(f, data)
	if err == nil {
		err = s.parse(f, *data)
	}
	if skipped, ok := errors.AsType[*read.Skipped](err); ok {
		f.skip(skipped.Reason)
	} else if pathErr, ok := errors.AsType[*os.PathError](err); ok {
		f.fail(fault.New("check its permissions", "cannot read the file: %v", pathErr.Err))
	} else if err != nil && !f.Denied {
		f.fail(err)
	} else if err != nil {
		f.failAs("denied", err)
	} else if len(f.Documents) == 0 {
		f.Status = Withheld
	} else if err := s.denyName(f); err != nil {
		f.failAs("denied", err)
	}
}

// parse fills in a file's documents. Fresh and cached ones both come out of the
// pool's decoder, so the two cannot differ.
func (s *Set) parse(f *File, data []byte) error {
	sum := sha256.Sum256(data)
	key := fmt.Sprint("file ", hex.EncodeToString(sum[:]), s.options.Limits, s.options.Deny)
	encoded := buffers.Get().(*[]byte)
	defer release(encoded)
	if s.options.Cache.Get(key, encoded) {
		if f.Documents, _ = s.pool.Decode(*encoded); f.Documents != nil {
			return nil
		}
	}
	found, err := read.File(f.Path, data, s.options.Limits)
	if err != nil {
		return err
	}
	var documents []*sbom.Document
	public := true
	for _, one := range found {
		if public = public && !restricted(one.TLP, ""); restricted(one.TLP, s.options.TLP) {
			f.Notes = append(f.Notes, sbom.Problem{Code: "tlp", Message: fmt.Sprintf("a document is marked TLP:%.20s, and is withheld", one.TLP)})
			continue
		}
		if err := s.deny(one); err != nil {
			f.Denied = true
			return err
		}
		id, long := sum, sha512.Sum512(one.Bytes)
		if len(one.Bytes) != len(data) || &one.Bytes[0] != &data[0] {
			id = sha256.Sum256(one.Bytes)
			s.hold(hex.EncodeToString(id[:]), one.Bytes)
		}
		one.ID, one.SHA512 = hex.EncodeToString(id[:]), hex.EncodeToString(long[:])
		one.SHA1 = fmt.Sprintf("%x", sha1.Sum(one.Bytes))
		documents = append(documents, one.Document)
	}
	*encoded = sbom.Encode((*encoded)[:0], documents)
	for _, one := range found {
		one.Release()
	}
	if f.Documents, err = s.pool.Decode(*encoded); err == nil && public {
		s.options.Cache.Put(key, *encoded)
	}
	return err
}

func (s *Set) hold(id string, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.held[id] == nil && s.heldSize+cap(data) <= heldBudget {
		s.held[id], s.heldSize = data, s.heldSize+cap(data)
	}
}

// Documents returns each document once, ready to be linked, and marks files as
// published or duplicate.
func (s *Set) Documents() []*catalog.Document {
	var documents []*catalog.Document
	byID := map[string]*catalog.Document{}
	s.byID = map[string][]*File{}
	for _, links := range []bool{false, true} {
		for _, f := range s.Files {
			if f.link != links || len(f.Documents) == 0 {
				continue
			}
			f.Status = Duplicate
			for _, d := range f.Documents {
				if byID[d.ID] == nil {
					byID[d.ID] = &catalog.Document{Document: d}
					f.Status, documents = Published, append(documents, byID[d.ID])
				}
				if !slices.Contains(s.byID[d.ID], f) {
					s.byID[d.ID], byID[d.ID].Sources = append(s.byID[d.ID], f), append(byID[d.ID].Sources, f.Path)
				}
			}
		}
	}
	return documents
}

// Reject fails the files that hold a document, for some problems.
func (s *Set) Reject(d *catalog.Document, problems []sbom.Problem, err error) {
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

// WithBytes calls use with a document's plain bytes, checked against its id. They
// are only valid during the call.
func (s *Set) WithBytes(d *catalog.Document, use func([]byte) error) error {
	s.mu.Lock()
	data := s.held[d.ID]
	s.mu.Unlock()
	if data != nil {
		return use(data)
	}
	f, raw := s.byID[d.ID][0], buffers.Get().(*[]byte)
	defer release(raw)
	if err := s.content(f, raw); err != nil {
		return fault.In(f.shown, err)
	}
	found := []read.Found{{Bytes: *raw}}
	if f.Size != d.Size || len(d.Wrappers) > 0 {
		found, _ = read.File(f.Path, *raw, s.options.Limits)
	}
	for _, one := range found {
		sum := sha256.Sum256(one.Bytes)
		id := hex.EncodeToString(sum[:])
		if len(found) > 1 {
			s.hold(id, one.Bytes)
		}
		if id == d.ID {
			data = one.Bytes
		}
	}
	if data == nil {
		return fault.In(f.shown, errChanged)
	}
	return use(data)
}

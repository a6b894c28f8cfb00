package source

import (
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read"
)

// buffers holds byte slices for reuse. Without it a build allocates 40% more.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// smallFile is the size up to which a file costs little to have in memory.
const smallFile = 8 << 20

// release gives a buffer back, unless it is too large to be worth keeping.
func release(buffer *[]byte) {
	if cap(*buffer) <= smallFile {
		buffers.Put(buffer)
	}
}

var errChanged = fault.New("build again when nothing is writing to it", "the file changed during the build")

// fill reads the first size bytes of content into a buffer.
func fill(buffer *[]byte, content io.ReaderAt, size int64) error {
	*buffer = slices.Grow((*buffer)[:0], int(size))[:size]
	_, err := io.ReadFull(io.NewSectionReader(content, 0, size), *buffer)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return errChanged
	}
	return err
}

// loadFile is load for a file that Scan found.
func (s *Set) loadFile(ctx context.Context, f *File) ([]*File, error) {
	if f.Status != "" {
		return []*File{f}, nil
	}
	file, err := os.Open(f.real)
	if err != nil {
		f.stop(err)
		return []*File{f}, nil
	}
	defer func() { _ = file.Close() }()
	return s.load(ctx, f, io.NewSectionReader(file, 0, f.Size), read.NewQuota(s.options.Limits))
}

// load reads a file or an entry, and returns it; for an archive, what stands in its
// place. An error is not the file's fault, and ends the build.
func (s *Set) load(ctx context.Context, f *File, content *io.SectionReader, quota *read.Quota) ([]*File, error) {
	err := s.documents(f, content, quota)
	if errors.Is(err, read.ErrArchive) {
		return s.unpack(ctx, f, content, quota)
	}
	if isNoRoom(err) {
		return nil, fault.In(f.shown, err)
	}
	if err == nil && len(f.Documents) > 0 {
		err = s.denyName(f)
	}
	if err != nil {
		f.stop(err)
	} else if len(f.Documents) == 0 {
		f.Status = Withheld
	}
	f.meant = err == nil || f.Denied
	if f.Status == Failed && f.depth > 0 {
		f.meant = f.meant || read.NamesSBOM(f.Path) || read.Marked(content, s.options.Limits)
	}
	return []*File{f}, nil
}

func isNoRoom(err error) bool {
	_, ok := errors.AsType[*read.NoRoom](err)
	return ok
}

// documents fills in a file's documents, or returns read.ErrArchive.
func (s *Set) documents(f *File, content *io.SectionReader, quota *read.Quota) error {
	size, oversized := f.Size, f.Size > s.options.Limits.DocumentSize
	// A small file is not asked first, which would decompress much of it twice.
	if (oversized || size > smallFile) && read.IsArchive(content, s.options.Limits) {
		return read.ErrArchive
	}
	if oversized {
		size = min(size, read.HeadSize)
	}
	data := buffers.Get().(*[]byte)
	defer release(data)
	err := fill(data, content, size)
	if err != nil {
		return err
	}
	if oversized {
		return read.Oversized(f.Path, *data, s.options.Limits)
	}
	return s.parse(f, *data, quota)
}

// yieldSize is the size of the count that ends a cache entry: the bytes that the file's
// wrappers yielded. With it, a cached entry costs its archive's quota what a fresh one does.
const yieldSize = 8

// parse fills in a file's documents. Fresh and cached ones both come out of the
// pool's decoder, so the two cannot differ.
func (s *Set) parse(f *File, data []byte, quota *read.Quota) error {
	sum := idOf(data)
	// The path counts, as it decides whether a part that is no SBOM fails the file.
	key := fmt.Sprint("file ", sum, f.Path, s.options.Limits, s.options.Deny, f.depth)
	encoded := buffers.Get().(*[]byte)
	defer release(encoded)
	cached := s.options.Cache.Get(key, encoded)
	if end := len(*encoded) - yieldSize; cached && end > 0 {
		f.Documents, _ = s.pool.Decode((*encoded)[:end])
		if f.Documents != nil {
			quota.Spend(int64(binary.BigEndian.Uint64((*encoded)[end:])))
			return s.keepEntry(f, sum, data)
		}
	}
	found, yielded, err := read.Nested(f.Path, data, s.options.Limits, f.depth)
	quota.Spend(yielded)
	if err != nil {
		return err
	}
	allowed, err := s.admit(f, found)
	if err != nil {
		return err
	}
	var documents []*sbom.Document
	for _, one := range allowed {
		whole := len(one.Bytes) == len(data) && &one.Bytes[0] == &data[0]
		one.ID = sum
		if !whole {
			one.ID = idOf(one.Bytes)
		}
		one.SHA512, one.SHA1 = fmt.Sprintf("%x", sha512.Sum512(one.Bytes)), fmt.Sprintf("%x", sha1.Sum(one.Bytes))
		documents = append(documents, one.Document)
		switch {
		case f.depth > 0 || len(found) > 1:
			err = s.spool.keep(one.ID, one.Bytes)
		case !whole:
			s.spool.offer(one.ID, one.Bytes)
		}
		if err != nil {
			return err
		}
	}
	*encoded = sbom.Encode((*encoded)[:0], documents)
	public := !slices.ContainsFunc(found, func(one read.Found) bool {
		return sbom.Restricted(one.TLP, "") || one.Draft
	})
	f.Documents, err = s.pool.Decode(*encoded)
	if err == nil && public {
		s.options.Cache.Put(key, binary.BigEndian.AppendUint64(*encoded, uint64(yielded)))
	}
	return err
}

func idOf(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

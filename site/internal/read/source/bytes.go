package source

import (
	"os"
	"slices"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read"
)

// WithBytes calls use with a document's plain bytes. They are only valid during the
// call, and are checked against the id if they come from the input again. In whatever
// order documents are asked for, no archive is opened again, and a file of several
// documents is unwrapped at most once.
func (s *Set) WithBytes(d *sbom.Input, use func([]byte) error) error {
	f, buffer := s.byID[d.ID][0], buffers.Get().(*[]byte)
	defer release(buffer)
	data, err := s.plain(f, d, buffer)
	if err != nil {
		return fault.In(f.shown, err)
	}
	return use(data)
}

func (s *Set) plain(f *File, d *sbom.Input, buffer *[]byte) ([]byte, error) {
	// Whoever comes first unwraps the file, and the others find their documents spooled.
	f.unwrapping.Lock()
	defer f.unwrapping.Unlock()
	if kept := s.spool.get(d.ID); kept != nil {
		err := fill(buffer, kept, kept.Size())
		return *buffer, err
	}
	err := f.reread(buffer)
	if err != nil {
		return nil, err
	}
	if f.Size == d.Size && idOf(*buffer) == d.ID {
		return *buffer, nil
	}
	// A file that no longer reads has changed, which is said below.
	found, _ := read.File(f.Path, *buffer, s.options.Limits)
	var data []byte
	for _, one := range found {
		id := idOf(one.Bytes)
		if id == d.ID {
			data = one.Bytes
		}
		if len(found) > 1 && slices.Contains(s.byID[id], f) {
			err = s.spool.keep(id, one.Bytes)
		}
		if err != nil {
			return nil, err
		}
	}
	if data == nil {
		return nil, errChanged
	}
	return data, nil
}

// reread reads a file's content into a buffer.
func (f *File) reread(buffer *[]byte) error {
	if f.spooled != nil {
		return fill(buffer, f.spooled, f.Size)
	}
	file, err := os.Open(f.real)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	return fill(buffer, file, f.Size)
}

// keepEntry spools an entry whose documents came from the cache, and so are all public.
// It is unwrapped only if a document has to be written.
func (s *Set) keepEntry(f *File, sum string, data []byte) error {
	if f.depth == 0 {
		return nil
	}
	err := s.spool.keep(sum, data)
	f.spooled = s.spool.get(sum)
	return err
}

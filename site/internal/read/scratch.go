package read

import (
	"bytes"
	"errors"
	"io"
	"os"

	"sbomsite/site/internal/fault"
)

// TempFile is a temporary file with no name, so that even a crash leaves nothing behind.
type TempFile struct {
	file *os.File
	// named is set on Windows, which cannot remove a file that is open.
	named bool
}

// NoRoom is the error of a temporary file. It is the machine's fault, not an input's.
type NoRoom struct{ error }

func (n *NoRoom) Unwrap() error { return n.error }

func noRoom(err error) error {
	if err == nil {
		return nil
	}
	return &NoRoom{fault.New("set TMPDIR to a folder with room for the unpacked documents",
		"cannot use a temporary file: %v", err)}
}

// NewTempFile makes a file in the system's temporary folder.
func NewTempFile() (*TempFile, error) {
	file, err := os.CreateTemp("", "sbomsite-")
	if err != nil {
		return nil, noRoom(err)
	}
	err = os.Remove(file.Name())
	return &TempFile{file: file, named: err != nil}, nil
}

// Write appends to the file.
func (t *TempFile) Write(p []byte) (int, error) {
	n, err := t.file.Write(p)
	return n, noRoom(err)
}

// Section returns a part of what was written.
func (t *TempFile) Section(offset, size int64) *io.SectionReader {
	return io.NewSectionReader(t.file, offset, size)
}

// Close frees the file's space.
func (t *TempFile) Close() {
	_ = t.file.Close()
	if t.named {
		_ = os.Remove(t.file.Name())
	}
}

// Scratch is the content of an entry. A large one is in a temporary file, so that
// archives inside archives do not add up in memory.
type Scratch struct {
	*io.SectionReader
	file *TempFile
}

// inMemory is the size from which a Scratch is a file.
const inMemory = 16 << 20

// newScratch copies r. The expected size is an archive's claim, and only saves growing.
func newScratch(r io.Reader, expected int64) (*Scratch, error) {
	held := bytes.NewBuffer(make([]byte, 0, min(expected, inMemory)+bytes.MinRead))
	size, err := io.CopyN(held, r, inMemory)
	if errors.Is(err, io.EOF) {
		return &Scratch{SectionReader: io.NewSectionReader(bytes.NewReader(held.Bytes()), 0, size)}, nil
	}
	if err != nil {
		return nil, err
	}
	file, err := NewTempFile()
	if err != nil {
		return nil, err
	}
	size, err = io.Copy(file, io.MultiReader(held, r))
	if err != nil {
		file.Close()
		return nil, err
	}
	return &Scratch{file.Section(0, size), file}, nil
}

// Close frees the content, if there is any.
func (s *Scratch) Close() {
	if s != nil && s.file != nil {
		s.file.Close()
	}
}

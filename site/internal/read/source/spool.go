package source

import (
	"bytes"
	"io"
	"sync"

	"sbomsite/site/internal/read"
)

// spool keeps bytes that would be costly to come by again, by their SHA-256: the first
// in memory, and the rest in one temporary file. Nothing that is withheld is put here.
type spool struct {
	mu   sync.Mutex
	byID map[string]*io.SectionReader
	file *read.TempFile
	// held counts the bytes in memory, and written those in the file.
	held, written int64
}

// heldBudget is a variable so that tests can reach the file with little input.
var heldBudget int64 = 128 << 20

// get returns what is kept under an id, or nil.
func (s *spool) get(id string) *io.SectionReader {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byID[id]
}

// offer keeps a copy of data if there is room in memory, and reports whether it is kept.
func (s *spool) offer(id string, data []byte) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.byID == nil {
		s.byID = map[string]*io.SectionReader{}
	}
	size := int64(len(data))
	if s.byID[id] == nil && s.held+size <= heldBudget {
		s.byID[id] = io.NewSectionReader(bytes.NewReader(bytes.Clone(data)), 0, size)
		s.held += size
	}
	return s.byID[id] != nil
}

// keep keeps a copy of data.
func (s *spool) keep(id string, data []byte) (err error) {
	kept := s.offer(id, data)
	if kept {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		s.file, err = read.NewTempFile()
	}
	if err != nil {
		return err
	}
	n, err := s.file.Write(data)
	if err == nil {
		s.byID[id] = s.file.Section(s.written, int64(n))
	}
	s.written += int64(n)
	return err
}

func (s *spool) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file != nil {
		s.file.Close()
	}
	s.byID, s.file = nil, nil
}

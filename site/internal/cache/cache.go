// Package cache keeps what a build can reuse. It is only ever a short cut: an
// entry that is damaged, or from another binary, is a miss, and a failure to
// write is ignored.
package cache

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/cespare/xxhash/v2"

	"sbomsite/site/internal/slug"
)

// Store is a cache folder. A nil Store holds nothing and keeps nothing.
type Store struct {
	dir string
	// used holds the names of the entries that this build has asked for.
	used sync.Map
}

// program identifies the running binary. Any change to a reader or a page makes
// another binary, so no version number has to be kept up by hand.
var program = sync.OnceValue(func() uint64 {
	name, err := os.Executable()
	if err != nil {
		return 0
	}
	file, err := os.Open(name)
	if err != nil {
		return 0
	}
	defer func() { _ = file.Close() }()
	sum := crc32.New(crc32.MakeTable(crc32.Castagnoli))
	size, err := io.Copy(sum, file)
	if err != nil {
		return 0
	}
	return uint64(size)<<32 | uint64(sum.Sum32())
})

// Open returns the store in dir, or nil if it cannot be used.
func Open(dir string) *Store {
	if dir == "" || program() == 0 || os.MkdirAll(dir, 0o700) != nil {
		return nil
	}
	return &Store{dir: dir}
}

func (s *Store) path(key string) string {
	name := slug.Hash(key)[:40] + ".sbomsite"
	s.used.Store(name, true)
	return filepath.Join(s.dir, name)
}

const sealSize = 8

// seal ties a payload to its key and to this binary.
func seal(key string, payload []byte) []byte {
	return binary.BigEndian.AppendUint64(nil, xxhash.Sum64(payload)^xxhash.Sum64String(key)^program())
}

// Get reads the bytes kept under a key into a buffer.
func (s *Store) Get(key string, buffer *[]byte) bool {
	if s == nil {
		return false
	}
	file, err := os.Open(s.path(key))
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil || info.Size() < sealSize {
		return false
	}
	data, end := slices.Grow((*buffer)[:0], int(info.Size()))[:info.Size()], info.Size()-sealSize
	_, err = io.ReadFull(file, data)
	*buffer = data[:end]
	return err == nil && bytes.Equal(data[end:], seal(key, data[:end]))
}

// Put keeps bytes under a key. A torn write fails the seal, so it needs no lock.
func (s *Store) Put(key string, payload []byte) {
	if s != nil {
		_ = os.WriteFile(s.path(key), append(payload, seal(key, payload)...), 0o600)
	}
}

// Load decodes what Save kept.
func (s *Store) Load(key string, value any) bool {
	var data []byte
	return s.Get(key, &data) && gob.NewDecoder(bytes.NewReader(data)).Decode(value) == nil
}

// Save keeps any value.
func (s *Store) Save(key string, value any) {
	var data bytes.Buffer
	if s != nil && gob.NewEncoder(&data).Encode(value) == nil {
		s.Put(key, data.Bytes())
	}
}

// maxAge is how long an entry that builds no longer ask for is kept.
const maxAge = 30 * 24 * time.Hour

var entryName = regexp.MustCompile(`^[0-9a-f]{40}\.sbomsite$`)

// Prune removes the old entries that this build had no use for.
func (s *Store) Prune() {
	if s == nil {
		return
	}
	entries, _ := os.ReadDir(s.dir)
	for _, entry := range entries {
		if _, used := s.used.Load(entry.Name()); used || !entryName.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > maxAge {
			_ = os.Remove(filepath.Join(s.dir, entry.Name()))
		}
	}
}

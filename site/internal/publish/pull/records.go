package pull

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/sitefile"
)

const (
	recordsFile = sitefile.PullFolder + "/records.jsonl"
	stage       = sitefile.PullFolder + "/stage"
)

// record says that we fetched some bytes to a path. It is written before the file lands, so a file is
// ours exactly if it has the bytes of one of its path's records, wherever a pull was killed.
type record struct {
	Host   string    `json:"host"`
	Path   string    `json:"path"`
	SHA256 string    `json:"sha256"`
	Time   time.Time `json:"time"`
	// Key is a hash of the key that its signature was checked with, if any.
	Key string `json:"key,omitempty"`
}

// records is the log of a folder, which it holds locked.
type records struct {
	root *os.Root
	lock *flock.Flock

	mu     sync.Mutex
	log    *os.File
	byPath map[string][]record
}

func openRecords(dir string) (_ *records, err error) {
	r := &records{byPath: map[string][]record{}}
	defer func() {
		if err != nil {
			r.close()
		}
	}()
	err = os.MkdirAll(dir, 0o755)
	if err == nil {
		r.root, err = os.OpenRoot(dir)
	}
	if err == nil {
		err = r.root.MkdirAll(stage, 0o755)
	}
	if err != nil {
		return nil, fault.In(dir, fault.New("choose a folder that you can write to", "%v", err))
	}
	r.lock = flock.New(filepath.Join(dir, sitefile.PullFolder, "lock"))
	if locked, err := r.lock.TryLock(); err != nil || !locked {
		return nil, fault.In(dir, fault.New("wait for it to end", "%v",
			cmp.Or(err, errors.New("another pull is writing this folder"))))
	}
	data, err := r.root.ReadFile(recordsFile)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for line := range bytes.Lines(data) {
		// A kill may have cut the last line short, and its file has then not landed.
		var one record
		if json.Unmarshal(line, &one) == nil && isSafe(one.Path) {
			r.byPath[one.Path] = append(r.byPath[one.Path], one)
		}
	}
	if err := r.rewrite(); err != nil {
		return nil, err
	}
	r.log, err = r.root.OpenFile(recordsFile, os.O_WRONLY|os.O_APPEND, 0)
	return r, err
}

// rewrite replaces the log with what is in memory, and empties the stage.
func (r *records) rewrite() error {
	var data bytes.Buffer
	for _, name := range slices.Sorted(maps.Keys(r.byPath)) {
		for _, one := range r.byPath[name] {
			_ = json.NewEncoder(&data).Encode(one)
		}
	}
	if err := cmp.Or(r.root.RemoveAll(stage), r.root.MkdirAll(stage, 0o755)); err != nil {
		return err
	}
	if err := r.root.WriteFile(stage+"/records", data.Bytes(), 0o644); err != nil {
		return err
	}
	return r.root.Rename(stage+"/records", recordsFile)
}

func (r *records) closeLog() error {
	log := r.log
	r.log = nil
	if log == nil {
		return nil
	}
	return log.Close()
}

func (r *records) close() {
	_ = r.closeLog()
	if r.lock != nil {
		_ = r.lock.Unlock()
	}
	if r.root != nil {
		_ = r.root.Close()
	}
}

// find returns the newest record that a path has for some bytes.
func (r *records) find(name, sum string) (record, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, one := range slices.Backward(r.byPath[name]) {
		if one.SHA256 == sum {
			return one, true
		}
	}
	return record{}, false
}

func (r *records) add(one record) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.byPath[one.Path] = append(r.byPath[one.Path], one)
	return json.NewEncoder(r.log).Encode(one)
}

// settle forgets all of a path's records but those given.
func (r *records) settle(name string, kept ...record) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.byPath[name] = kept
}

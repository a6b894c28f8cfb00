package output

import (
	"io/fs"
	"os"
	"sync"
	"time"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/sitefile"
)

// memo records what one job wrote for given inputs.
type memo struct {
	Files []stamp
	Note  string
}

// stamp tells whether a file is still as the job left it.
type stamp struct {
	Name  string
	Size  int64
	Phase sitefile.Phase
	// The file was last changed between these two times, in Unix nanoseconds. For a
	// file that the job wrote, that spares asking the file system.
	From, To int64
}

func (s stamp) describes(info fs.FileInfo) bool {
	changed := info.ModTime().UnixNano()
	return info.Size() == s.Size && changed >= s.From && changed <= s.To
}

type memos struct {
	store *cache.Store
	key   string
	old   map[cache.Key]memo
	mu    sync.Mutex
	fresh map[cache.Key]memo
}

// Remember lets Once skip work that an earlier build of this folder has done.
func (f *Folder) Remember(store *cache.Store, absolute string) {
	if store == nil {
		return
	}
	m := &memos{store: store, key: "site " + absolute, fresh: map[cache.Key]memo{}}
	if f.unlisted || !store.Load(m.key, &m.old) {
		m.old = nil
	}
	f.memos = m
}

// job is the folder as one job writes to it.
type job struct {
	folder *Folder
	memo
}

// Write is Folder.Write.
func (j *job) Write(phase sitefile.Phase, name string, data []byte) error {
	// A file system's clock runs up to a tick behind ours.
	const tick = 20 * time.Millisecond
	s := stamp{Name: name, Size: int64(len(data)), Phase: phase, From: time.Now().Add(-tick).UnixNano()}
	kept, err := j.folder.write(phase, name, data)
	s.To = time.Now().UnixNano()
	if kept != nil {
		s.From, s.To = kept.ModTime().UnixNano(), kept.ModTime().UnixNano()
	}
	j.Files = append(j.Files, s)
	return err
}

// Once runs a job, unless one with the same key wrote files that are still untouched. It
// returns the job's note either way.
func (f *Folder) Once(key cache.Key, run sitefile.Job) (note string, err error) {
	if f.memos == nil {
		return run(f)
	}
	done, known := f.memos.old[key]
	if known && f.untouched(done.Files) {
		err = f.claimAll(done.Files)
	} else {
		j := &job{folder: f}
		j.Note, err = run(j)
		done = j.memo
	}
	if err != nil {
		return "", err
	}
	f.memos.mu.Lock()
	defer f.memos.mu.Unlock()
	f.memos.fresh[key] = done
	return done.Note, nil
}

func (f *Folder) claimAll(files []stamp) error {
	for _, s := range files {
		if err := f.claim(s.Name, file{size: s.Size, phase: s.Phase}); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) untouched(files []stamp) bool {
	for _, s := range files {
		info, err := os.Lstat(f.path(s.Name))
		if err != nil || !s.describes(info) || !f.old[s.Name] {
			return false
		}
	}
	return true
}

func (f *Folder) saveMemos() {
	if f.memos != nil {
		f.memos.old = nil
		f.memos.store.Save(f.memos.key, f.memos.fresh)
	}
}

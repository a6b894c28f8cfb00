package output

import (
	"os"
	"sync"
	"time"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/digest"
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

type memos struct {
	store *cache.Store
	key   string
	salt  digest.Sum
	old   map[digest.Sum]memo
	mu    sync.Mutex
	fresh map[digest.Sum]memo
}

// Remember lets Once skip work that an earlier build of this folder has done.
// The salt stands for all that every job depends on, such as the templates.
func (f *Folder) Remember(store *cache.Store, absolute string, salt digest.Sum) {
	m := &memos{store: store, key: "site " + absolute, salt: salt, fresh: map[digest.Sum]memo{}}
	if f.unlisted || !store.Load(m.key, &m.old) {
		m.old = nil
	}
	f.memos = m
}

// Job is the folder as one job writes to it.
type Job struct {
	folder *Folder
	memo
}

// Write is Folder.Write.
func (j *Job) Write(phase sitefile.Phase, name string, data []byte) error {
	// A file system's clock runs up to a tick behind ours.
	const tick = 20 * time.Millisecond
	s := stamp{Name: name, Size: int64(len(data)), Phase: phase, From: time.Now().Add(-tick).UnixNano()}
	kept, err := j.folder.write(phase, name, data)
	if s.To = time.Now().UnixNano(); kept != nil {
		s.From, s.To = kept.ModTime().UnixNano(), kept.ModTime().UnixNano()
	}
	j.Files = append(j.Files, s)
	return err
}

// Always stands for the inputs of a job that is never skipped.
const Always digest.Sum = 0

// Once runs a job, unless one with the same inputs wrote files that are still
// untouched. It returns the job's Note either way.
func (f *Folder) Once(inputs digest.Sum, run func(*Job) error) (string, error) {
	job, m := &Job{folder: f}, f.memos
	if m == nil || inputs == Always {
		err := run(job)
		return job.Note, err
	}
	inputs = inputs.Mix(m.salt)
	done, known := m.old[inputs]
	if known && f.untouched(done.Files) {
		for _, s := range done.Files {
			if err := f.claim(s.Name, file{size: s.Size, phase: s.Phase}); err != nil {
				return "", err
			}
		}
	} else if err := run(job); err != nil {
		return "", err
	} else {
		done = job.memo
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.fresh[inputs] = done
	return done.Note, nil
}

func (f *Folder) untouched(files []stamp) bool {
	for _, s := range files {
		info, err := os.Lstat(f.path(s.Name))
		if err != nil || info.Size() != s.Size || info.ModTime().UnixNano() < s.From || info.ModTime().UnixNano() > s.To || !f.old[s.Name] {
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

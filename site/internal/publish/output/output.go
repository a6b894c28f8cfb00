// Package output is the only writer of the site.
//
// A build writes into a staging folder, and only what differs from the site.
// Commit then moves those files into place in an order that is safe to stop at
// any point. So a build that fails, or runs out of disk, changes nothing.
//
// The site carries a manifest of the files that we wrote. No other file is ever
// replaced or removed.
package output

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/sitefile"
)

const stageName = ".sbomsite-stage"

// Folder is a site's folder during one build. Its methods are safe to call from
// many goroutines.
type Folder struct {
	dir, stage string
	unlock     func()
	created    bool
	// torn is set from the start of a commit until one is complete.
	torn bool
	// old holds the files that earlier builds wrote.
	old map[string]bool
	// unlisted is set when old may lack some.
	unlisted bool
	memos    *memos
	// tops holds the names that were in the folder before this build.
	tops map[string]bool

	mu    sync.Mutex
	files map[string]file
	dirs  sync.Map
}

type file struct {
	size   int64
	phase  sitefile.Phase
	staged bool
}

// Open locks a folder for a build, and creates it if need be. It refuses one
// that holds something other than a site of ours.
func Open(dir string) (*Folder, error) {
	_, err := os.Stat(dir)
	f := &Folder{
		dir:     dir,
		stage:   filepath.Join(dir, stageName),
		created: errors.Is(err, fs.ErrNotExist),
		files:   map[string]file{},
		tops:    map[string]bool{},
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, fault.New("choose another folder with --out", "cannot create the output folder: %v", err)
	}
	f.unlock, err = lock(dir)
	if err != nil {
		return nil, err
	}
	err = f.survey()
	if err == nil {
		f.torn = f.tops[stageName]
		err = f.clearStage()
	}
	if err != nil {
		f.unlock()
		return nil, err
	}
	return f, nil
}

// clearStage drops the staged files. The empty folder stays as the mark of a site
// that is part old and part new.
func (f *Folder) clearStage() error {
	entries, _ := os.ReadDir(f.stage)
	for _, entry := range entries {
		if err := os.RemoveAll(f.staged(entry.Name())); err != nil {
			return err
		}
	}
	if f.torn {
		return nil
	}
	return os.RemoveAll(f.stage)
}

// bystanders are what a host, or a checkout of a pages branch, leaves in a folder
// that is otherwise empty.
var bystanders = []string{
	stageName, ".git", ".github", ".gitignore", ".gitkeep", ".gitattributes", ".nojekyll", ".DS_Store", "CNAME",
	"lost+found",
}

func (f *Folder) survey() error {
	entries, err := os.ReadDir(f.dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		f.tops[entry.Name()] = true
	}
	manifest, err := os.ReadFile(f.path(sitefile.Manifest))
	if errors.Is(err, fs.ErrNotExist) && f.Has(sitefile.StateFile) {
		return f.readManifest("")
	} else if errors.Is(err, fs.ErrNotExist) {
		for _, entry := range entries {
			if !slices.Contains(bystanders, entry.Name()) {
				return fault.In(f.dir, fault.New("choose an empty or new folder with --out",
					"the folder holds %q, and is not a site that sbomsite wrote", entry.Name()))
			}
		}
		return nil
	} else if err != nil {
		return err
	}
	return f.readManifest(string(manifest))
}

// safe reports whether name is a path inside the site that we may write.
func safe(name string) bool {
	top, _, _ := strings.Cut(name, "/")
	return fs.ValidPath(name) && name != "." && !strings.ContainsAny(name, "\\\n\x00") &&
		!strings.EqualFold(top, ".git") && top != stageName && name != "CNAME"
}

func (f *Folder) path(name string) string {
	return f.dir + string(filepath.Separator) + filepath.FromSlash(name)
}
func (f *Folder) staged(name string) string {
	return f.stage + string(filepath.Separator) + filepath.FromSlash(name)
}

// Interrupted reports whether an earlier build was stopped part way.
func (f *Folder) Interrupted() bool { return f.torn }

// Has reports whether a file was in the folder before this build.
func (f *Folder) Has(name string) bool {
	_, err := os.Lstat(f.path(name))
	return err == nil
}

// Dir returns the folder's path.
func (f *Folder) Dir() string { return f.dir }

// Scratch returns a new folder on the site's file system. Close removes it.
func (f *Folder) Scratch() (string, error) {
	if err := os.MkdirAll(f.stage, 0o755); err != nil {
		return "", err
	}
	return os.MkdirTemp(f.stage, ".scratch")
}

// Close releases the folder, and drops whatever was not committed.
func (f *Folder) Close() {
	_ = f.clearStage()
	f.unlock()
	if f.created {
		_ = os.Remove(f.dir) // fails unless the build left it empty
	}
}

// Foreign reports whether a file that is not ours is at name, or in its way.
func (f *Folder) Foreign(name string) bool {
	if top, _, _ := strings.Cut(name, "/"); !f.tops[top] || f.old[name] || f.unlisted {
		return false
	}
	for at := name; at != "."; at = path.Dir(at) {
		if info, err := os.Lstat(f.path(at)); err == nil && !info.IsDir() {
			return !f.old[at]
		}
	}
	foreign := false
	_ = fs.WalkDir(os.DirFS(f.dir), name, func(at string, entry fs.DirEntry, err error) error {
		foreign = foreign || err == nil && !entry.IsDir() && !f.old[at]
		return nil
	})
	return foreign
}

// claim records that the build has a file.
func (f *Folder) claim(name string, entry file) error {
	if !safe(name) {
		return fmt.Errorf("refusing to write %q, which is outside the site", name)
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if _, taken := f.files[name]; taken {
		return fault.New("rename the page or static file that has this name", "two files of the site would both be %s",
			name)
	}
	f.files[name] = entry
	return nil
}

// Write makes a file part of the site. One that is already so is left alone.
func (f *Folder) Write(phase sitefile.Phase, name string, data []byte) error {
	_, err := f.write(phase, name, data)
	return err
}

// write is Write, and describes the file if it was left alone.
func (f *Folder) write(phase sitefile.Phase, name string, data []byte) (kept fs.FileInfo, err error) {
	if top, _, _ := strings.Cut(name, "/"); f.tops[top] {
		kept = holds(f.path(name), bytes.NewReader(data), int64(len(data)))
	}
	if err := f.claim(name, file{int64(len(data)), phase, kept == nil}); err != nil || kept != nil {
		return kept, err
	}
	if err := f.prepare(name); err != nil {
		return nil, err
	}
	return nil, diskFault(os.WriteFile(f.staged(name), data, 0o644))
}

// Stream is Write for a file too large to hold in memory.
func (f *Folder) Stream(phase sitefile.Phase, name string, write func(io.Writer) error) error {
	if !safe(name) {
		return f.claim(name, file{})
	}
	if err := f.prepare(name); err != nil {
		return err
	}
	temporary, err := os.Create(f.staged(name))
	if err != nil {
		return diskFault(err)
	}
	err = write(temporary)
	size, _ := temporary.Seek(0, io.SeekCurrent)
	changed := holds(f.path(name), io.NewSectionReader(temporary, 0, size), size) == nil
	err = errors.Join(err, temporary.Close())
	if err == nil && !changed {
		err = os.Remove(f.staged(name))
	}
	if err != nil {
		return diskFault(err)
	}
	return f.claim(name, file{size, phase, changed})
}

// Keep makes a file that an earlier build wrote part of the site as it is.
func (f *Folder) Keep(phase sitefile.Phase, name string) error {
	info, err := os.Stat(f.path(name))
	if err != nil {
		return err
	}
	return f.claim(name, file{size: info.Size(), phase: phase})
}

// Open opens a file of this build, whether it is staged or in place.
func (f *Folder) Open(name string) (*os.File, error) {
	f.mu.Lock()
	staged := f.files[name].staged
	f.mu.Unlock()
	if staged {
		return os.Open(f.staged(name))
	}
	return os.Open(f.path(name))
}

// Holds reports whether the build has a file so far.
func (f *Folder) Holds(name string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	_, held := f.files[name]
	return held
}

// Names returns the files that the build has so far, sorted.
func (f *Folder) Names() []string {
	f.mu.Lock()
	defer f.mu.Unlock()
	names := make([]string, 0, len(f.files))
	for name := range f.files {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

func (f *Folder) prepare(name string) error {
	if f.Foreign(name) {
		return fault.In(f.path(name),
			fault.New("move it away; to publish your own version, put it in the static folder",
				"a file that sbomsite did not write is in the way"))
	}
	dir := path.Dir(name)
	if _, made := f.dirs.Load(dir); made {
		return nil
	}
	if err := os.MkdirAll(f.staged(dir), 0o755); err != nil {
		return diskFault(err)
	}
	f.dirs.Store(dir, true)
	return nil
}

func diskFault(err error) error {
	if _, isPath := errors.AsType[*fs.PathError](err); isPath {
		return fault.New("check the free space and permissions, then build again; the site is unchanged", "%v", err)
	}
	return err
}

// holds describes the regular file at name if it has exactly the given bytes, and
// otherwise returns nil.
func holds(name string, wanted io.Reader, size int64) fs.FileInfo {
	info, err := os.Lstat(name)
	if err != nil || info.Size() != size || !info.Mode().IsRegular() {
		return nil
	}
	existing, err := os.Open(name)
	if err != nil {
		return nil
	}
	defer func() { _ = existing.Close() }()
	chunk := min(size, 32<<10)
	buffers := [2][]byte{make([]byte, chunk), make([]byte, chunk)}
	for size > 0 {
		n := min(size, chunk)
		_, errA := io.ReadFull(existing, buffers[0][:n])
		_, errB := io.ReadFull(wanted, buffers[1][:n])
		if errA != nil || errB != nil || !bytes.Equal(buffers[0][:n], buffers[1][:n]) {
			return nil
		}
		size -= n
	}
	return info
}

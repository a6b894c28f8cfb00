package output

import (
	"bufio"
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/sitefile"
)

const (
	// The first line counts the others, so that a list that was cut off is known for one.
	// That of version 1 ends after the version.
	manifestHeader  = "# sbomsite files, version %d, %d paths"
	manifestVersion = 2
)

// readManifest notes which files earlier builds wrote.
func (f *Folder) readManifest(text string) error {
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	var version, count int
	// A first line that does not parse leaves zeros, which the checks below see.
	_, _ = fmt.Sscanf(lines[0], manifestHeader, &version, &count)
	if version > manifestVersion {
		return fault.In(f.path(sitefile.Manifest),
			fault.New("upgrade sbomsite", "the list of files is from a newer version"))
	}
	// What follows the last line end is nothing, or a part of a line.
	names := lines[min(1, len(lines)-1) : len(lines)-1]
	f.unlisted = version == 0 || len(names) < max(count, 1) || lines[len(lines)-1] != "" ||
		strings.Contains(text, "\x00")
	f.old = make(map[string]bool, len(names))
	for _, name := range names {
		if safe(name) && version > 0 {
			f.old[name] = true
		}
	}
	return nil
}

// Unlisted reports whether the list of our files was empty or cut off, as after a power
// cut. The build then takes any file for its own that it has to write.
func (f *Folder) Unlisted() bool { return f.unlisted }

// Adopt takes those of some files that exist for ours, so that they go if they are not written.
func (f *Folder) Adopt(names []string) {
	for _, name := range names {
		if info, err := os.Lstat(f.path(name)); err == nil && safe(name) && !info.IsDir() {
			f.old[name] = true
		}
	}
}

// Strangers returns the files in the folder that are neither this build's nor an earlier one's.
func (f *Folder) Strangers() (names []string) {
	_ = fs.WalkDir(os.DirFS(f.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		_, written := f.files[name]
		ours := written || f.old[name] || name == sitefile.Manifest
		switch bystander := slices.Contains(bystanders, name); {
		case err != nil:
		case bystander && entry.IsDir():
			return fs.SkipDir
		case !bystander && !entry.IsDir() && !ours:
			names = append(names, name)
		}
		return nil
	})
	return names
}

// stale returns the files of earlier builds that this one does not have, sorted.
func (f *Folder) stale() (stale []string) {
	for name := range f.old {
		if _, kept := f.files[name]; !kept {
			stale = append(stale, name)
		}
	}
	slices.Sort(stale)
	return stale
}

// stageManifest stages a manifest. The first of a site moves in with its folder,
// as the folder alone would make the site look like someone else's.
func (f *Folder) stageManifest(label string, lists ...[]string) (action, error) {
	from := path.Join(label, sitefile.Manifest)
	if err := os.MkdirAll(f.staged(path.Dir(from)), 0o755); err != nil {
		return action{}, diskFault(err)
	}
	move := action{name: sitefile.Manifest, from: from}
	if !f.tops[path.Dir(sitefile.Manifest)] {
		move = action{name: path.Dir(sitefile.Manifest), from: path.Dir(from)}
		f.tops[move.name] = true
	}
	file, err := os.Create(f.staged(from))
	if err != nil {
		return action{}, diskFault(err)
	}
	out := bufio.NewWriterSize(file, 64<<10) // which keeps its first error for Flush
	names := slices.Concat(lists...)
	_, _ = fmt.Fprintf(out, manifestHeader+"\n", manifestVersion, len(names))
	for _, name := range names {
		_, _ = out.WriteString(name)
		_ = out.WriteByte('\n')
	}
	return move, diskFault(cmp.Or(out.Flush(), file.Close()))
}

// Sizes returns the size of each file of the build, with the manifest that lists them.
func (f *Folder) Sizes() map[string]int64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	sizes := make(map[string]int64, len(f.files)+1)
	for name, entry := range f.files {
		sizes[name] = entry.size
	}
	sizes[sitefile.Manifest] = f.manifestSize()
	return sizes
}

func (f *Folder) manifestSize() int64 {
	size := len(fmt.Sprintf(manifestHeader+"\n", manifestVersion, len(f.files)))
	for name := range f.files {
		size += len(name) + 1
	}
	return int64(size)
}

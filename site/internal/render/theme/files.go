package theme

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"

	"sbomsite"
	"sbomsite/site/internal/fault"
)

// Guards decides which of the publisher's files are published.
type Guards struct {
	// Skips reports whether a file or folder is not even to be read.
	Skips func(name string) bool
	// Admits reports whether a file may be published. An error ends the build.
	Admits func(name string, data []byte) (bool, error)
}

// backup matches what editors, merges and file managers leave beside a file.
var backup = regexp.MustCompile(
	`(?i)~$|~\d+~$|^#.*#$|^~\$|\.(bak|backup|old|orig|rej|save(\.\d+)?|sw[a-p]|tmp|autosave)$|^(thumbs\.db|desktop\.ini)$`,
)

// overlay reads a folder of the defaults, then the publisher's folder over it. It also
// returns the names of the publisher's files.
func overlay(defaults, own string, skips func(name string) bool) (files map[string][]byte, owned []string, err error) {
	embedded, err := fs.Sub(sbomsite.Defaults, defaults)
	if err != nil {
		return nil, nil, err
	}
	files, err = readAll(embedded, func(string) bool { return false })
	if err != nil || own == "" {
		return files, nil, err
	}
	var theirs map[string][]byte
	root, err := os.OpenRoot(own)
	if err == nil {
		theirs, err = readAll(root.FS(), func(name string) bool { return skips(filepath.Join(own, name)) })
		err = errors.Join(err, root.Close())
	}
	if err != nil {
		return nil, nil, fault.In(own, fault.New("it must be a folder, with no symbolic link that leaves it", "%v", err))
	}
	maps.Copy(files, theirs)
	return files, slices.Sorted(maps.Keys(theirs)), nil
}

func readAll(folder fs.FS, skips func(name string) bool) (map[string][]byte, error) {
	files := map[string][]byte{}
	return files, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		base := path.Base(name)
		hidden := base[0] == '.' && base != ".well-known" || !entry.IsDir() && backup.MatchString(base) || skips(name)
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir():
			files[name], err = fs.ReadFile(folder, name)
		}
		return err
	})
}

// admits checks the name and the content of one of the publisher's files, which is in dir.
func (t *Theme) admits(dir, name string, data []byte) (bool, error) {
	file := filepath.Join(dir, name)
	ok, err := t.guards.Admits(file, data)
	if denied := t.config.Publish.Patterns.Value("the file's name", name); ok && denied != nil {
		return false, fault.In(file, denied)
	}
	return ok, err
}

// screen takes out of a folder's files those of some that may not be published.
func (t *Theme) screen(dir string, names []string, files map[string][]byte) error {
	var all []error
	for _, name := range names {
		ok, err := t.admits(dir, name, files[name])
		if all = append(all, err); !ok {
			delete(files, name)
		}
	}
	return errors.Join(all...)
}

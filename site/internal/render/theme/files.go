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
	`(?i)~$|~\d+~$|^#.*#$|^~\$|\.(bak|backup|old|orig|rej|save(\.\d+)?|sw[a-p]|tmp|autosave)$|^(thumbs\.db|` +
		`desktop\.ini)$`,
)

// defaults returns the files of one of the embedded folders.
func defaults(folder string) map[string][]byte {
	embedded, _ := fs.Sub(sbomsite.Defaults, folder)
	files, _ := readAll(embedded, func(string) bool { return false })
	return files
}

// overlay returns the files of a default folder, with the publisher's over them. One of
// those that may not be published leaves the default in its place.
func (t *Theme) overlay(folder, dir string) (map[string][]byte, error) {
	own, err := t.readOwn(dir)
	if err != nil {
		return nil, err
	}
	files, err := defaults(folder), t.screen(dir, own)
	maps.Copy(files, own)
	return files, err
}

// readOwn returns the files in a folder of the publisher's, which need not be set.
func (t *Theme) readOwn(dir string) (files map[string][]byte, err error) {
	if dir == "" {
		return nil, nil
	}
	root, err := os.OpenRoot(dir)
	if err == nil {
		files, err = readAll(root.FS(), func(name string) bool { return t.guards.Skips(filepath.Join(dir, name)) })
		err = errors.Join(err, root.Close())
	}
	if err != nil {
		return nil, fault.In(dir, fault.New("it must be a folder, with no symbolic link that leaves it", "%v", err))
	}
	return files, nil
}

func readAll(folder fs.FS, skips func(name string) bool) (map[string][]byte, error) {
	files := map[string][]byte{}
	return files, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		base := path.Base(name)
		dotted := base[0] == '.' && base != ".well-known"
		hidden := dotted || !entry.IsDir() && backup.MatchString(base) || skips(name)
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

// screen takes out of a folder's files those that may not be published.
func (t *Theme) screen(dir string, files map[string][]byte) error {
	var all []error
	for _, name := range slices.Sorted(maps.Keys(files)) {
		ok, err := t.admits(dir, name, files[name])
		all = append(all, err)
		if !ok {
			delete(files, name)
		}
	}
	return errors.Join(all...)
}

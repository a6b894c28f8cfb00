package pages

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
	"sbomsite/site/internal/read"
)

// LeftOut reports whether a file or folder of the publisher's is not to be published.
type LeftOut func(name string) bool

// backup matches what editors, merges and file managers leave beside a file.
var backup = regexp.MustCompile(`(?i)~$|~\d+~$|^#.*#$|^~\$|\.(bak|backup|old|orig|rej|save(\.\d+)?|sw[a-p]|tmp|autosave)$|^(thumbs\.db|desktop\.ini)$`)

// overlay reads a folder of the defaults, then the publisher's folder over it. It also
// returns the names of the publisher's files.
func overlay(defaults, own string, leftOut LeftOut) (files map[string][]byte, owned []string, err error) {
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
		theirs, err = readAll(root.FS(), func(name string) bool { return leftOut(filepath.Join(own, name)) })
		err = errors.Join(err, root.Close())
	}
	if err != nil {
		return nil, nil, fault.In(own, fault.New("it must be a folder, with no symbolic link that leaves it", "%v", err))
	}
	maps.Copy(files, theirs)
	return files, slices.Sorted(maps.Keys(theirs)), nil
}

func readAll(folder fs.FS, leftOut LeftOut) (map[string][]byte, error) {
	files := map[string][]byte{}
	return files, fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		base := path.Base(name)
		hidden := base[0] == '.' && base != ".well-known" || !entry.IsDir() && backup.MatchString(base) || leftOut(name)
		switch {
		case hidden && entry.IsDir():
			return fs.SkipDir
		case !hidden && !entry.IsDir():
			files[name], err = fs.ReadFile(folder, name)
		}
		return err
	})
}

// guard checks the name and the text of one of the publisher's files, which is in dir.
func (t *Theme) guard(dir, name string, data []byte) error {
	patterns := t.config.Publish.Patterns
	if err := patterns.Value("the file's name", name); err != nil {
		return fault.In(filepath.Join(dir, name), err)
	}
	if len(patterns) == 0 {
		return nil
	}
	if err := patterns.Find("the file", read.Text(data)); err != nil {
		return fault.In(filepath.Join(dir, name), err)
	}
	return nil
}

// guardAll is guard for some of the files of a folder.
func (t *Theme) guardAll(dir string, names []string, files map[string][]byte) error {
	var all []error
	for _, name := range names {
		all = append(all, t.guard(dir, name, files[name]))
	}
	return errors.Join(all...)
}

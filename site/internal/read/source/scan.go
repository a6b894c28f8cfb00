package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/sitefile"
)

// Real returns a path as the file system knows it, also if its end is missing.
func Real(name string) string {
	name, _ = filepath.Abs(name)
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		return resolved
	}
	if dir := filepath.Dir(name); dir != name {
		return filepath.Join(Real(dir), filepath.Base(name))
	}
	return name
}

// Within reports whether name is dir or lies below it. Both must be Real.
func Within(name, dir string) bool {
	relative, err := filepath.Rel(dir, name)
	return err == nil && filepath.IsLocal(relative)
}

// Scan lists the files of SRC by path. Those that are not to be read have their
// status already. Folders in exclude, version control's and built sites are
// passed over.
func Scan(src string, exclude []string) ([]*File, error) {
	root := Real(src)
	info, err := os.Stat(root)
	if err != nil {
		return nil, fault.In(src,
			fault.New("name the folder that holds the SBOMs", "cannot read the input: %v", cause(err)))
	}
	if info.Mode().IsRegular() {
		return []*File{{
			Path:     filepath.Base(src),
			real:     root,
			shown:    src,
			Size:     info.Size(),
			Modified: info.ModTime(),
		}}, nil
	}
	var excluded []string
	for _, name := range exclude {
		if name != "" && !Within(root, Real(name)) {
			excluded = append(excluded, Real(name))
		}
	}
	var files []*File
	err = filepath.WalkDir(root, func(name string, entry fs.DirEntry, err error) error {
		relative, _ := filepath.Rel(root, name)
		f := &File{Path: filepath.ToSlash(relative), real: name, shown: filepath.Join(src, relative)}
		switch {
		case slices.Contains(excluded, name), err == nil && entry.IsDir() && name != root && foreignFolder(name):
			if entry.IsDir() {
				return fs.SkipDir
			}
			return nil
		case err != nil:
			f.fail(fault.New("check its permissions", "cannot read the folder: %v", cause(err)))
		case entry.IsDir():
			return nil
		case entry.Type()&fs.ModeSymlink != 0:
			f.follow(root, excluded)
		case !entry.Type().IsRegular():
			f.skip("it is a special file")
		}
		if info, err := os.Stat(f.real); f.Status == "" && err == nil {
			f.Size, f.Modified = info.Size(), info.ModTime()
		}
		files = append(files, f)
		return nil
	})
	slices.SortFunc(files, func(a, b *File) int { return strings.Compare(a.Path, b.Path) })
	return files, err
}

// foreignNames lists the folders of version control, of macOS's file attributes, and of pull's records.
var foreignNames = []string{".git", ".hg", ".svn", "__MACOSX", sitefile.PullFolder}

func foreignFolder(dir string) bool {
	if slices.Contains(foreignNames, filepath.Base(dir)) {
		return true
	}
	_, err := os.Lstat(filepath.Join(dir, sitefile.Manifest))
	return err == nil
}

// follow accepts a link to a file in SRC. One to a folder is never needed, as the
// walk comes to that folder anyway; so there can be no loop.
func (f *File) follow(root string, excluded []string) {
	target, err := filepath.EvalSymlinks(f.real)
	switch {
	case err != nil:
		f.skip("it is a symbolic link that leads nowhere, or in a loop")
	case !Within(target, root) || slices.ContainsFunc(excluded, func(dir string) bool { return Within(target, dir) }):
		f.skip("it is a symbolic link that leaves the input folder")
	default:
		if info, err := os.Stat(target); err != nil || !info.Mode().IsRegular() {
			f.skip("it is a symbolic link to a folder or a special file")
		}
		f.real, f.link = target, true
	}
}

// cause drops the path from a file system error, as the fault names it already.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

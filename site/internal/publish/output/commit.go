package output

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"sync"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/sitefile"
)

// Totals describes a committed site.
type Totals struct {
	Files, Written, Removed int
	Bytes                   int64
}

// action is one atomic change to the site: a move into place, or a removal.
type action struct {
	name   string
	remove bool
	// from is the staged file or folder.
	from string
}

// Commit moves the staged files into place and removes stale ones.
func (f *Folder) Commit() (Totals, error) {
	// A memo is checked against the files before it is used, so it may land first.
	var saving sync.WaitGroup
	saving.Go(f.saveMemos)
	defer saving.Wait()
	actions, totals, err := f.plan()
	if err != nil {
		return totals, err
	}
	f.torn = true
	if err := f.apply(actions); err != nil {
		return totals, fault.New("build again once the cause is mended; the site's lists name no missing file",
			"cannot update the site: %v", err)
	}
	f.torn = false
	return totals, nil
}

// plan orders a commit. The manifest first grows to name both the old files and
// the new, so that a later build owns whatever this one leaves behind. Then come
// the phases, then removals, and last the final manifest.
func (f *Folder) plan() ([]action, Totals, error) {
	names := f.Names()
	stale := f.stale()
	totals := Totals{Files: len(names) + 1, Removed: len(stale), Bytes: f.manifestSize()}
	var staged []string
	grows := f.old == nil || f.unlisted
	for _, name := range names {
		entry := f.files[name]
		totals.Bytes += entry.size
		grows = grows || !f.old[name]
		if entry.staged {
			staged = append(staged, name)
		}
	}
	totals.Written = len(staged)

	var actions []action
	if grows {
		first, err := f.stageManifest(".first", names, stale)
		if err != nil {
			return nil, totals, err
		}
		actions = append(actions, first)
	}
	blocking := f.blocking(stale, staged)
	for _, name := range blocking {
		actions = append(actions, action{name: name, remove: true})
	}
	actions = append(actions, f.moves(staged)...)
	for _, name := range stale {
		if _, early := slices.BinarySearch(blocking, name); !early {
			actions = append(actions, action{name: name, remove: true})
		}
	}
	if len(stale) == 0 {
		return actions, totals, nil
	}
	last, err := f.stageManifest(".last", names)
	return append(actions, last), totals, err
}

// blocking returns the stale files that must go before new ones can land: a file
// where a folder comes, the reverse, or a name that differs only in case.
func (f *Folder) blocking(stale, staged []string) []string {
	if len(stale) == 0 {
		return nil
	}
	files, dirs := map[string]bool{}, map[string]bool{}
	for _, name := range staged {
		name = strings.ToLower(name)
		files[name] = true
		for dir := path.Dir(name); dir != "." && !dirs[dir]; dir = path.Dir(dir) {
			dirs[dir] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(stale), func(name string) bool {
		name = strings.ToLower(name)
		for at := name; at != "."; at = path.Dir(at) {
			if files[at] {
				return false
			}
		}
		return !dirs[name]
	})
}

// moves orders the staged files by phase. A top-level folder that the site does
// not have yet moves in whole, which is both atomic and far quicker.
func (f *Folder) moves(staged []string) []action {
	phases := map[string]sitefile.Phase{}
	var units []string
	for _, name := range staged {
		unit, _, _ := strings.Cut(name, "/")
		if f.tops[unit] {
			unit = name
		}
		phase, known := phases[unit]
		if !known {
			units = append(units, unit)
		}
		phases[unit] = max(phase, f.files[name].phase)
	}
	slices.SortStableFunc(units, func(a, b string) int { return int(phases[a]) - int(phases[b]) })
	actions := make([]action, len(units))
	for i, unit := range units {
		actions[i] = action{name: unit, from: unit}
	}
	return actions
}

// apply goes through os.Root, so that no symbolic link leads it out of the site.
func (f *Folder) apply(actions []action) error {
	root, err := os.OpenRoot(f.dir)
	if err != nil {
		return err
	}
	defer func() { _ = root.Close() }()
	for _, a := range actions {
		if a.remove {
			if err := root.Remove(a.name); err != nil && !errors.Is(err, fs.ErrNotExist) && !replaced(root, a.name) {
				return err
			}
			for dir := path.Dir(a.name); dir != "." && isDir(root, dir) && root.Remove(dir) == nil; {
				dir = path.Dir(dir)
			}
			continue
		}
		from := path.Join(stageName, a.from)
		if root.Rename(from, a.name) == nil {
			continue
		}
		if err := errors.Join(root.MkdirAll(path.Dir(a.name), 0o755), root.Rename(from, a.name)); err != nil {
			return err
		}
	}
	return nil
}

func isDir(root *os.Root, name string) bool {
	info, err := root.Lstat(name)
	return err == nil && info.IsDir()
}

// replaced reports whether a stale file is gone because a build that was stopped
// has already put a folder in its place, or a file in its folder's.
func replaced(root *os.Root, name string) bool {
	return isDir(root, name) || !isDir(root, path.Dir(name))
}

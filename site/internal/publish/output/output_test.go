package output

import (
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/sitefile"
)

// stage opens a folder and stages files. "list" names others, one a line.
func stage(t *testing.T, dir string, files testkit.Files) *Folder {
	t.Helper()
	f, err := Open(dir)
	testkit.Must(t, err)
	for name, content := range files {
		phase := sitefile.Documents
		if strings.HasSuffix(name, "list") {
			phase = sitefile.Lists
		}
		testkit.Must(t, f.Write(phase, name, []byte(content)))
	}
	return f
}

func build(t *testing.T, dir string, files testkit.Files) Totals {
	t.Helper()
	f := stage(t, dir, files)
	defer f.Close()
	totals, err := f.Commit()
	testkit.Must(t, err)
	return totals
}

var (
	first = testkit.Files{
		"data/list": "data/a\ndata/old\nx/y", "data/a": "a", "data/old": "old", "x/y": "y", "file": "f", "dir/in": "i",
	}
	second = testkit.Files{
		"data/list": "data/a\ndata/z/new\nfresh/b", "data/a": "a2", "data/z/new": "n", "fresh/b": "b", "file/in": "f",
		"dir": "i",
	}
)

func TestKillAtEveryStep(t *testing.T) {
	for _, c := range []struct{ before, killed, next testkit.Files }{
		{nil, first, first}, {first, second, second}, {first, second, first},
	} {
		clean := t.TempDir()
		build(t, clean, c.next)
		for done, steps := 0, 0; done <= steps; done++ {
			dir := t.TempDir()
			if c.before != nil {
				build(t, dir, c.before)
			}
			f := stage(t, dir, c.killed)
			actions, _, err := f.plan()
			testkit.Must(t, err)
			testkit.Must(t, f.apply(actions[:done]))
			f.unlock() // and nothing else, as after a kill
			steps = len(actions)
			left := testkit.Tree(t, dir)
			for name := range strings.FieldsSeq(left["data/list"]) {
				if _, there := left[name]; !there {
					t.Errorf("after step %d the list names the missing %s", done, name)
				}
			}
			build(t, dir, c.next)
			testkit.Equal(t, "the next build", testkit.Tree(t, dir), testkit.Tree(t, clean))
		}
	}
}

func TestAnInterruptionIsRememberedUntilACommit(t *testing.T) {
	dir := t.TempDir()
	stage(t, dir, first).unlock()
	for range 2 {
		f := stage(t, dir, first)
		testkit.Equal(t, "interrupted", f.Interrupted(), true)
		f.Close()
	}
	build(t, dir, first)
	f := stage(t, dir, first)
	defer f.Close()
	testkit.Equal(t, "interrupted", f.Interrupted(), false)
}

func TestAFullDiskChangesNothing(t *testing.T) {
	dir := t.TempDir()
	build(t, dir, first)
	before := testkit.Tree(t, dir)
	f := stage(t, dir, second)
	err := f.Stream(sitefile.Pages, "big", func(w io.Writer) error {
		_, err := io.WriteString(w, "half")
		return errors.Join(err, &fs.PathError{Op: "write", Path: "big", Err: syscall.ENOSPC})
	})
	testkit.Fails(t, err, "big")
	f.Close()
	testkit.Equal(t, "the site", testkit.Tree(t, dir), before)
}

func TestOnlyOurChangedFilesAreTouched(t *testing.T) {
	theirs := testkit.Files{"CNAME": "host", ".git/HEAD": "ref"}
	dir := theirs.Write(t, t.TempDir())
	build(t, dir, first)
	theirs["x/mine"] = "added later"
	theirs.Write(t, dir)
	past := time.Unix(1e9, 0)
	testkit.Must(t, os.Chtimes(filepath.Join(dir, "data/a"), past, past))
	next := testkit.Files{"data/a": "a", "data/list": "data/a"}
	totals := build(t, dir, next)
	testkit.Equal(t, "written and removed", [2]int{totals.Written, totals.Removed}, [2]int{1, 4})
	info, err := os.Stat(filepath.Join(dir, "data/a"))
	testkit.Must(t, err)
	testkit.Equal(t, "time", info.ModTime().Unix(), past.Unix())
	got := testkit.Tree(t, dir)
	delete(got, sitefile.Manifest)
	maps.Copy(next, theirs)
	testkit.Equal(t, "files", got, next)

	f := stage(t, dir, nil)
	defer f.Close()
	testkit.Fails(t, f.Write(sitefile.Pages, "x/mine", []byte("ours")), "did not write")
}

func TestRefusals(t *testing.T) {
	_, err := Open(testkit.Files{"thesis.tex": "x"}.Write(t, t.TempDir()))
	testkit.Fails(t, err, "thesis.tex", "not a site")

	dir := t.TempDir()
	f := stage(t, dir, nil)
	defer f.Close()
	_, err = Open(dir)
	testkit.Fails(t, err, "another build")
	for _, name := range []string{"../up", "/root", "a/../../b", ".git/config", "CNAME", `a\b`} {
		testkit.Fails(t, f.Write(sitefile.Pages, name, nil), "outside the site")
	}
}

func TestNothingLeadsOutOfTheSite(t *testing.T) {
	outside := testkit.Files{"y": "precious"}
	parent := outside.Write(t, t.TempDir())
	dir := filepath.Join(parent, "site")
	build(t, dir, first)
	testkit.Must(t, os.RemoveAll(filepath.Join(dir, "x")))
	testkit.Must(t, os.Symlink(parent, filepath.Join(dir, "x")))
	testkit.Files{sitefile.Manifest: testkit.Read(t, dir, sitefile.Manifest) + "../y\n"}.Write(t, dir)
	f := stage(t, dir, testkit.Files{"data/a": "a"})
	defer f.Close()
	_, _ = f.Commit()
	testkit.Equal(t, "the file outside", testkit.Read(t, parent, "y"), "precious")
}

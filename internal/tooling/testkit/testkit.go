// Package testkit holds what the tests of several packages share.
package testkit

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
)

// Path returns a path from the root of the repository.
func Path(parts ...string) string {
	_, file, _, _ := runtime.Caller(0)
	return filepath.Join(append([]string{filepath.Dir(file), "..", "..", ".."}, parts...)...)
}

// Skip skips a test for want of something outside the repository. It notes that in
// the file that `make test` prints, and fails instead when skipping is forbidden.
func Skip(t testing.TB, missing string) {
	t.Helper()
	if os.Getenv("SBOMSITE_NO_SKIP") != "" {
		t.Fatalf("%s is missing, and SBOMSITE_NO_SKIP is set", missing)
	}
	if log, err := os.OpenFile(os.Getenv("SBOMSITE_SKIP_LOG"), os.O_WRONLY|os.O_APPEND, 0); err == nil {
		_, _ = fmt.Fprintf(log, "SKIPPED %s: needs %s\n", t.Name(), missing)
		_ = log.Close()
	}
	t.Skipf("needs %s", missing)
}

// Shared returns a path in ../shared, which holds the corpus of real files.
func Shared(t testing.TB, name string) string {
	t.Helper()
	if _, err := os.Stat(Path("..", "shared", "corpus")); err != nil {
		Skip(t, "../shared")
	}
	return Path("..", "shared", name)
}

// Program returns the path of the first of some programs that is installed.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	Skip(t, names[0]+" on PATH")
	return ""
}

// Must fails the test on an error.
func Must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Read returns a file's content.
func Read(t testing.TB, parts ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(parts...))
	Must(t, err)
	return string(data)
}

// Files maps slash-separated paths to contents.
type Files map[string]string

// Write writes the files below a folder, and returns the folder.
func (f Files) Write(t testing.TB, dir string) string {
	t.Helper()
	for name, content := range f {
		Must(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		Must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644))
	}
	return dir
}

// Tree reads every file below a folder.
func Tree(t testing.TB, dir string) Files {
	t.Helper()
	files := Files{}
	Must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			files[name] = Read(t, dir, name)
		}
		return err
	}))
	return files
}

// Equal fails the test unless two values are deeply equal.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

// Contains fails the test unless a text has each of some parts.
func Contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in: %.2000s", part, text)
		}
	}
}

// Fails fails the test unless there is an error whose text has each of some parts.
func Fails(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("want an error with %q", parts)
	}
	Contains(t, err.Error(), parts...)
}

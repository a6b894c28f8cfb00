//go:build unix

package output

import (
	"errors"
	"io/fs"
	"syscall"
)

// writeFile is os.WriteFile in three system calls instead of nine. A site is
// tens of thousands of small files, so this shows.
func writeFile(name string, data []byte) error {
	fd, err := retry(func() (int, error) {
		return syscall.Open(name, syscall.O_WRONLY|syscall.O_CREAT|syscall.O_TRUNC|syscall.O_CLOEXEC, 0o644)
	})
	if err != nil {
		return &fs.PathError{Op: "open", Path: name, Err: err}
	}
	for n := 0; len(data) > 0 && err == nil; data = data[max(n, 0):] {
		n, err = retry(func() (int, error) { return syscall.Write(fd, data) })
	}
	if err = errors.Join(err, syscall.Close(fd)); err != nil {
		return &fs.PathError{Op: "write", Path: name, Err: err}
	}
	return nil
}

func retry(call func() (int, error)) (int, error) {
	for {
		if n, err := call(); !errors.Is(err, syscall.EINTR) {
			return n, err
		}
	}
}

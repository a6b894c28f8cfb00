package site

import (
	"cmp"
	"os"
	"path/filepath"
)

// createFile writes a new file, and the folders above it. If anything has that name, even a
// symbolic link that leads nowhere, it returns an error that is fs.ErrExist.
func createFile(name string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o755); err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	err = cmp.Or(err, file.Close())
	if err != nil {
		// The next run would take half a file for someone's own, and leave it alone.
		_ = os.Remove(name)
	}
	return err
}

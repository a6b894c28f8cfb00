package read

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
)

// Inside calls visit with a file, then with all that is compressed or archived in it, at
// any depth. Unlike Walk it opens packages such as jars too. What cannot be unpacked is
// passed over, and what is past the limits is an error.
func Inside(name string, data []byte, limits Limits, visit func(name string, data []byte) error) error {
	u := unpacker{limits: limits, left: limits.yield(), visit: visit}
	return u.open(name, data, 0)
}

type unpacker struct {
	limits Limits
	left   int64
	visit  func(name string, data []byte) error
}

func (u *unpacker) open(name string, data []byte, depth int) error {
	if depth > u.limits.Wrappers {
		return u.limits.tooDeep()
	}
	if err := u.visit(name, data); err != nil {
		return err
	}
	if method := compression(data); method != "" {
		if r, err := decompressor(method, bytes.NewReader(data)); err == nil {
			defer func() { _ = r.Close() }()
			return u.entry(name, r, depth)
		}
	}
	if archive, _ := zip.NewReader(bytes.NewReader(data), int64(len(data))); archive != nil {
		return u.zip(name, archive, depth)
	}
	archive := tar.NewReader(bytes.NewReader(data))
	for header, _ := archive.Next(); header != nil; header, _ = archive.Next() {
		if err := u.entry(name+"/"+header.Name, archive, depth); err != nil {
			return err
		}
	}
	return nil
}

func (u *unpacker) zip(name string, archive *zip.Reader, depth int) error {
	for _, file := range archive.File {
		r, err := file.Open()
		if err != nil {
			continue
		}
		err = u.entry(name+"/"+file.Name, r, depth)
		_ = r.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

func (u *unpacker) entry(name string, r io.Reader, depth int) error {
	limit := min(u.left, u.limits.DocumentSize)
	// What comes before an error is all that anyone can get out of it.
	data, _ := io.ReadAll(io.LimitReader(r, limit+1))
	u.left -= int64(len(data))
	if int64(len(data)) > limit {
		return u.limits.tooLarge()
	}
	return u.open(name, data, depth+1)
}

// Package search says what the search index holds of each thing, and writes the index.
package search

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"sbomsite/index"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// Write writes the bleve index, then its export. Side by side they would need the
// memory of both.
func Write(folder sitefile.Folder, entries []index.Entry) error {
	x := index.New(entries)
	sum := x.Sum()
	if err := bleve(folder, x, sum); err != nil {
		return err
	}
	_, err := folder.Once(cache.KeyOf("search", sum), func(out sitefile.Writer) (string, error) {
		root, err := x.Export(func(name string, data []byte) error {
			return out.Write(sitefile.Pages, "search/"+name, data)
		})
		return "", cmp.Or(err, out.Write(sitefile.Lists, "search/index.json", root))
	})
	return err
}

// bleveStamp holds the sum of what was indexed, then each file's checksum.
const bleveStamp = urls.SearchIndex + "/contents.txt"

func stampOf(folder fs.FS, sum string) (stamp string, names []string, err error) {
	stamp = sum + "\n"
	for _, pattern := range []string{"index_meta.json", "store/*.zap", "store/root.bolt"} {
		found, _ := fs.Glob(folder, pattern)
		names = append(names, found...)
	}
	for _, name := range names {
		hash := sha256.New()
		if err := copyFile(hash, folder, name); err != nil {
			return "", nil, err
		}
		stamp += fmt.Sprintf("%x  %s\n", hash.Sum(nil), name)
	}
	return stamp, names, nil
}

func copyFile(to io.Writer, folder fs.FS, name string) error {
	file, err := folder.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	_, err = io.Copy(to, file)
	return err
}

// bleve keeps the site's index if that is intact and has the same entries. Otherwise
// it updates a copy of it, or builds a new one.
func bleve(folder sitefile.Folder, x *index.Index, sum string) error {
	existing := os.DirFS(filepath.Join(folder.Dir(), urls.SearchIndex))
	old, _ := fs.ReadFile(existing, "contents.txt")
	oldSum, _, _ := strings.Cut(string(old), "\n")
	stamp, names, err := stampOf(existing, oldSum)
	intact := err == nil && stamp == string(old)
	if intact && oldSum == sum {
		for _, name := range names {
			err = cmp.Or(err, folder.Keep(sitefile.Pages, urls.SearchIndex+"/"+name))
		}
		return cmp.Or(err, folder.Keep(sitefile.Lists, bleveStamp))
	}
	scratch, err := folder.Scratch()
	if err != nil {
		return err
	}
	built := filepath.Join(scratch, "updated")
	if !intact || !x.Large() || os.CopyFS(built, existing) != nil || !x.UpdateBleve(built) {
		built = filepath.Join(scratch, "new")
		if err := x.WriteBleve(built, scratch); err != nil {
			return fmt.Errorf("cannot build the search index: %w", err)
		}
	}
	stamp, names, err = stampOf(os.DirFS(built), sum)
	for _, name := range names {
		err = cmp.Or(err, folder.Stream(sitefile.Pages, urls.SearchIndex+"/"+name, func(w io.Writer) error {
			return copyFile(w, os.DirFS(built), name)
		}))
	}
	return cmp.Or(err, folder.Write(sitefile.Lists, bleveStamp, []byte(stamp)))
}

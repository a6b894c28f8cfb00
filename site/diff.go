package site

import (
	"context"
	"os"
	"path/filepath"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/render/api"
)

// Changes holds the packages that were added, removed and changed. Its JSON is
// the Changes of api/v1/schema.json.
type Changes = api.Changes

// Diff compares the linked contents of two inputs, each a file or a folder. What
// the inputs describe is not itself a change.
func Diff(ctx context.Context, before, after Config) (*Changes, error) {
	var sides [2]diff.Contents
	var gaps [2][]catalog.Gap
	for i, c := range []Config{before, after} {
		c.folder = folderOf(c.Source)
		in, err := c.openWhole(ctx, false)
		if err != nil {
			return nil, err
		}
		contents := in.ListedContents()
		sides[i], gaps[i] = diff.NewIndex(in.Catalog).Contents(contents.Components()), contents.Gaps
	}
	changes := api.NewChanges(diff.Compare(sides[0], sides[1]), gaps[0], gaps[1])
	return &changes, nil
}

// folderOf returns the folder that an input's files are named from. A build of the whole
// archive sees it as part of each file's place, which may say what the release is.
func folderOf(source string) string {
	dir, _ := filepath.Abs(source)
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		dir = filepath.Dir(dir)
	}
	return filepath.ToSlash(dir) + "/"
}

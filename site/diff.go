package site

import (
	"context"

	"sbomsite/site/internal/api"
	"sbomsite/site/internal/catalog"
)

// Changes holds the packages that were added, removed and changed. Its JSON is
// the Changes of api/v1/schema.json.
type Changes = api.Changes

// Diff compares the linked contents of two inputs, each a file or a folder. What
// the inputs describe is not itself a change.
func Diff(ctx context.Context, before, after Config) (*Changes, error) {
	var sides [2][]catalog.Item
	for i, c := range []Config{before, after} {
		in, err := c.openWhole(ctx, false)
		if err != nil {
			return nil, err
		}
		var roots []catalog.Node
		for _, r := range in.Releases {
			if r.Listed {
				roots = append(roots, r.Roots...)
			}
		}
		sides[i] = in.Walk(roots).Components()
	}
	changes := api.NewChanges(catalog.Compare(sides[0], sides[1]))
	return &changes, nil
}

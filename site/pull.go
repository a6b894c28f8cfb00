package site

import (
	"context"
	"strings"

	"sbomsite/site/internal/publish/pull"
	"sbomsite/site/internal/publish/remote"
)

// Pulled counts what became of a feed's files.
type Pulled struct {
	Fetched, Unchanged, Removed int
	// Unlisted counts the files that stay, though the feed neither lists them nor says that they are deleted.
	Unlisted int
}

// Pull mirrors a data host's feed into a folder. The location is that of a changes.csv, of its folder, or
// of a site that Build made. With an OpenPGP public key, each file needs a signature by it.
//
// A file that fails is left as it was, and the others are still fetched. The error joins all the faults.
func Pull(ctx context.Context, location, dir string, key []byte) (Pulled, error) {
	host, err := remote.Open(strings.TrimSuffix(location, "/changes.csv"))
	if err != nil {
		return Pulled{}, err
	}
	keys, err := publicKeys(key)
	if err != nil {
		return Pulled{}, err
	}
	counts, err := pull.Run(ctx, host, dir, keys)
	return Pulled(counts), err
}

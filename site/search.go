package site

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"sbomsite/index"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/render/urls"
)

// Search runs a query on the index of a site, which is a folder or a URL. From a URL it
// downloads the whole index into a temporary folder, so any static host will do.
func Search(ctx context.Context, location string, query index.Query) (*index.Results, error) {
	site, err := remote.Open(location)
	if err != nil {
		return nil, err
	}
	dir, hint := filepath.Join(location, urls.SearchIndex), "name the folder of a built site with --site"
	if strings.Contains(location, "://") {
		hint = hintIndexDamaged
		dir, err = os.MkdirTemp("", "sbomsite-search-")
		if err != nil {
			return nil, fault.New("set TMPDIR to a folder that you can write to", "cannot store the index: %v", err)
		}
		defer func() { _ = os.RemoveAll(dir) }()
		if err := downloadIndex(ctx, site, dir); err != nil {
			return nil, err
		}
	}
	results, err := index.Search(ctx, dir, query)
	if err != nil {
		return nil, fault.In(site.Location, fault.New(hint, "%v", err))
	}
	return results, nil
}

const (
	hintIndexDamaged = "the site is damaged or is being updated; try again"
	// indexContents lists the index's files with their checksums, after a line about the whole.
	indexContents = urls.SearchIndex + "/contents.txt"
	// maxIndexFiles is well above what a build writes, and bounds what a host can ask us to store.
	maxIndexFiles = 32
)

// indexLine matches a checksum and a name. The host chooses the name, so only those of an index pass.
var indexLine = regexp.MustCompile(`^([0-9a-f]{64})  (index_meta\.json|store/root\.bolt|store/[0-9a-f]+\.zap)$`)

// downloadIndex copies a site's bleve index into dir. The checksums keep the files of two
// builds, as a cache may serve them, from being read as one index.
func downloadIndex(ctx context.Context, site *remote.Site, dir string) error {
	address := func(name string) string { return strings.TrimSuffix(site.Location, "/") + "/" + name }
	contents, err := site.Get(ctx, indexContents, remote.Small)
	if errors.Is(err, remote.ErrNotFound) {
		return notFound(ctx, site, fault.In(site.Location,
			fault.New("ask the publisher to upload "+urls.SearchIndex+"/, or use sbomsite where",
				"the host does not serve the search index")))
	} else if err != nil {
		return fault.New("check the address given to --site, or try again", "%v", err)
	}
	notAList := fault.In(address(indexContents),
		fault.New("check the address, and that the host answers 404 for a missing file",
			"this is not the list that sbomsite writes"))
	lines := strings.Split(strings.TrimSpace(string(contents)), "\n")[1:]
	if len(lines) == 0 || len(lines) > maxIndexFiles {
		return notAList
	}
	for _, line := range lines {
		match := indexLine.FindStringSubmatch(strings.TrimSpace(line))
		if match == nil {
			return notAList
		}
		listed, name := match[1], urls.SearchIndex+"/"+match[2]
		data, err := site.Get(ctx, name, remote.Document)
		if err != nil {
			return fault.New(hintIndexDamaged, "%v", err)
		}
		if sum := fmt.Sprintf("%x", sha256.Sum256(data)); sum != listed {
			return fault.In(address(name),
				fault.New(hintIndexDamaged, "the checksum is %s, but the site lists %s", sum, listed))
		}
		if err := createFile(filepath.Join(dir, match[2]), data); err != nil {
			return fault.New("set TMPDIR to a folder that has room", "cannot store the index: %v", err)
		}
	}
	return nil
}

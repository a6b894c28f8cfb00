package state

import (
	"context"
	"errors"
	"regexp"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/sitefile"
)

var (
	// beside matches the pages that are beside a release's, package's or licence's own:
	// lists, changes, and the further pages of tables. An address that ends in a hash is none.
	beside = regexp.MustCompile(`(/index|/index__.*|__changes|__[\w.-]+-\d+)$`)
	// download matches a release page's link to one of its documents.
	download = regexp.MustCompile(`href="\.\./\.\./data/(sbom/[\w./-]+)"`)
)

// RecoverPages makes the records that a state of version 1 lacks, from the site that it is
// in. The list of files gives the pages, and products.json the documents of releases. A
// component had no JSON, so if its address has gone its page is read.
//
// pathByID gives the path below data/ of each document in that state.
func RecoverPages(
	ctx context.Context, site *remote.Site, c *catalog.Catalog, pathByID map[string]string,
) ([]moved.Record, error) {
	manifest, err := site.Get(ctx, sitefile.Manifest, remote.List)
	if err != nil && !errors.Is(err, remote.ErrNotFound) {
		return nil, err
	}
	records, err := listed(ctx, site, pathByID)
	if err != nil {
		return nil, err
	}
	known, files := map[string]bool{}, map[string]bool{}
	for _, r := range records {
		known[r.Page] = true
	}
	for _, r := range c.Releases {
		known["products/"+r.Slug] = true
	}
	names := strings.Fields(string(manifest))
	for _, name := range names {
		files[name] = true
	}
	has := func(page string) bool { return files[page+".html"] }
	for _, name := range names {
		page, isPage := strings.CutSuffix(name, ".html")
		record := moved.Record{Page: page, Changes: files[page+"__changes.html"]}
		if further, ok := moved.TablePage(page, has); isPage && ok {
			records = append(records, further)
		}
		if !isPage || !record.Valid() || known[page] || beside.MatchString(page) {
			continue
		}
		if strings.HasPrefix(page, "products/") {
			record.Documents, err = linkedDocuments(ctx, site, name)
			if err != nil {
				return nil, err
			}
		}
		records = append(records, record)
	}
	return records, nil
}

func listed(ctx context.Context, site *remote.Site, pathByID map[string]string) (records []moved.Record, err error) {
	var list struct {
		Products []struct {
			Page, Changes string
			Documents     []string
		}
	}
	if err := site.JSON(ctx, "api/v1/products.json", &list); err != nil && !errors.Is(err, remote.ErrNotFound) {
		return nil, err
	}
	for _, release := range list.Products {
		record := moved.Record{Page: strings.TrimSuffix(release.Page, ".html"), Changes: release.Changes != ""}
		for _, id := range release.Documents {
			record.Documents = append(record.Documents, pathByID[id])
		}
		if record.Valid() {
			records = append(records, record)
		}
	}
	return records, nil
}

func linkedDocuments(ctx context.Context, site *remote.Site, page string) (paths []string, err error) {
	text, err := site.Get(ctx, page, remote.List)
	if err != nil && !errors.Is(err, remote.ErrNotFound) {
		return nil, err
	}
	for _, m := range download.FindAllSubmatch(text, -1) {
		paths = append(paths, string(m[1]))
	}
	return paths, nil
}

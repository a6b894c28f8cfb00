package site

import (
	"context"
	"errors"

	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/publish/where"
	"sbomsite/site/internal/render/api"
)

// Package is a package's versions and the releases that hold them. Its JSON is the
// Package of api/v1/schema.json.
type Package = api.Package

// Where looks packages up in a site, which is a folder or a URL. The query is a purl, a
// hash, a name, or name@version; a version may be a range such as <1.2.6, or in vers
// syntax. The packages that were built from those that fit come after them. It is an error
// when nothing fits.
func Where(ctx context.Context, location, query string) ([]Package, error) {
	site, err := remote.Open(location)
	if err != nil {
		return nil, err
	}
	packages, err := where.Find(ctx, site, query)
	if none, ok := errors.AsType[*where.NoneError](err); ok {
		return nil, notFound(ctx, site, none.Fault)
	}
	return packages, err
}

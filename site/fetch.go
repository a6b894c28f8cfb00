package site

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/urls"
)

// notFound returns err, unless the place is no site at all: "we do not have it"
// must not be the answer to a mistyped address.
func notFound(ctx context.Context, site *remote.Site, err error) error {
	if _, missing := site.Get(ctx, urls.Schema, remote.Small); missing != nil {
		return fault.New("name the site's root with --site", "this is not a site that sbomsite built: %v", missing)
	}
	return err
}

// Fetch returns the document that a site has for a namespace, a serial number, a
// BOM-Link or a document id, checked against its checksum. Where several have one
// name it returns the preferred one, and the paths of the others.
func Fetch(ctx context.Context, location, id string) (document []byte, others []string, err error) {
	site, err := remote.Open(location)
	if err != nil {
		return nil, nil, err
	}
	found, err := resolve(ctx, site, strings.TrimSpace(id))
	if err != nil {
		return nil, nil, err
	}
	if len(found) == 0 {
		return nil, nil, notFound(ctx, site,
			fault.New("api/v1/documents.json lists what the site has", "the site has no document for %q", id))
	}
	document, err = site.Get(ctx, found[0].URL, remote.Document)
	if err != nil {
		return nil, nil, err
	}
	if sum := fmt.Sprintf("%x", sha256.Sum256(document)); sum != found[0].ID {
		return nil, nil, fault.In(found[0].URL,
			fault.New("the site is damaged or is being updated; try again, or run sbomsite verify",
				"the checksum is %s, but the site lists %s", sum, found[0].ID))
	}
	for _, other := range found[1:] {
		others = append(others, other.URL)
	}
	return document, others, nil
}

var documentID = regexp.MustCompile(`^[0-9a-f]{64}$`)

func resolve(ctx context.Context, site *remote.Site, id string) ([]api.DocumentSummary, error) {
	missing := func(err error) error {
		if errors.Is(err, remote.ErrNotFound) {
			return nil
		}
		return err
	}
	if documentID.MatchString(id) {
		var one api.DocumentSummary
		if err := site.JSON(ctx, urls.DocumentAPI(id), &one); err != nil {
			return nil, missing(err)
		}
		one.ID = id
		return []api.DocumentSummary{one}, nil
	}
	namespace, _, _ := strings.Cut(id, "#")
	revision := ""
	namespace = sbom.Serial(namespace)
	if strings.HasPrefix(namespace, "urn:uuid:") {
		namespace, revision, _ = strings.Cut(namespace, "/")
		revision, _, _ = strings.Cut(revision, ".")
	}
	var list api.DocumentList
	for _, key := range lists.Distinct([]string{id, namespace}) {
		if err := missing(site.JSON(ctx, urls.IDLookup(key), &list)); err != nil ||
			len(list.Documents) > 0 && key == id {
			return list.Documents, err
		}
	}
	return slices.DeleteFunc(list.Documents, func(d api.DocumentSummary) bool {
		return cmp.Or(revision, d.Revision) != d.Revision
	}), nil
}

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

	"sbomsite/site/internal/api"
	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/layout"
	"sbomsite/site/internal/purl"
	"sbomsite/site/internal/remote"
	"sbomsite/site/internal/sbom"
)

// Package is a package's versions and the releases that hold them. Its JSON is the
// Package of api/v1/schema.json.
type Package = api.Package

// Where looks packages up in a site, which is a folder or a URL. The query is a
// purl, a hash, a name, or name@version. It is an error when nothing fits.
func Where(ctx context.Context, location, query string) ([]Package, error) {
	site, err := remote.Open(location)
	if err != nil {
		return nil, err
	}
	refs, err := lookUp(ctx, site, strings.TrimSpace(query))
	if err != nil {
		return nil, err
	}
	wanted, order := map[string][]string{}, []string{}
	for _, ref := range refs {
		wanted[ref.API], order = append(wanted[ref.API], ref.Version), append(order, ref.API)
	}
	var packages []Package
	hint := "sbomsite search finds packages by part of a name"
	for _, name := range catalog.Distinct(order) {
		var p Package
		if err := site.JSON(ctx, name, &p); errors.Is(err, remote.ErrNotFound) {
			continue
		} else if err != nil {
			return nil, err
		}
		hint = fmt.Sprintf("the site has %s at other versions, the newest being %q", p.Name, p.Versions[0].Version)
		p.Versions = slices.DeleteFunc(p.Versions, func(v api.Version) bool {
			return !slices.ContainsFunc(wanted[name], func(version string) bool {
				return version == "" || sameVersion(version, v.Version) || version == v.Label
			})
		})
		if len(p.Versions) > 0 {
			packages = append(packages, p)
		}
	}
	if len(packages) == 0 {
		return nil, notFound(ctx, site, fault.New(hint, "no package on the site fits %q", query))
	}
	return packages, nil
}

func sameVersion(a, b string) bool {
	_, a = purl.CutEpoch(a)
	_, b = purl.CutEpoch(b)
	return strings.TrimPrefix(a, "v") == strings.TrimPrefix(b, "v")
}

// notFound returns err, unless the place is no site at all: "we do not have it"
// must not be the answer to a mistyped address.
func notFound(ctx context.Context, site *remote.Site, err error) error {
	if _, missing := site.Get(ctx, layout.Schema, remote.Small); missing != nil {
		return fault.New("name the site's root with --site", "this is not a site that sbomsite built: %v", missing)
	}
	return err
}

var algorithmPrefix = regexp.MustCompile(`^[a-z0-9-]+:`)

func lookUp(ctx context.Context, site *remote.Site, query string) ([]api.Ref, error) {
	find := func(table, key string) ([]api.Ref, error) {
		var file api.Lookup
		if err := site.JSON(ctx, layout.Lookup(table, key), &file); err != nil && !errors.Is(err, remote.ErrNotFound) {
			return nil, err
		}
		return file[key], nil
	}
	lower := strings.ToLower(query)
	if strings.HasPrefix(lower, "pkg:") {
		p, ok := purl.Read(query)
		if !ok {
			return nil, fault.New("write it like pkg:npm/lodash@4.17.21", "%q is not a valid purl", query)
		}
		if p.Digest() != "" {
			return find("hashes", algorithmPrefix.ReplaceAllString(p.Digest(), ""))
		}
		return []api.Ref{{API: layout.PackageAPI(catalog.PackageStem(&p)), Version: p.Version}}, nil
	}
	refs, err := find("names", lower)
	if len(refs) == 0 && err == nil {
		refs, err = find("hashes", algorithmPrefix.ReplaceAllString(lower, ""))
	}
	if at := strings.LastIndexByte(query, '@'); len(refs) == 0 && err == nil && at > 0 {
		refs, err = find("names", strings.ToLower(query[:at]))
		for i := range refs {
			refs[i].Version = query[at+1:]
		}
	}
	return refs, err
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
		return nil, nil, notFound(ctx, site, fault.New("api/v1/documents.json lists what the site has", "the site has no document for %q", id))
	}
	if document, err = site.Get(ctx, found[0].URL, remote.Document); err != nil {
		return nil, nil, err
	}
	if sum := fmt.Sprintf("%x", sha256.Sum256(document)); sum != found[0].ID {
		return nil, nil, fault.In(found[0].URL, fault.New("the site is damaged or is being updated; try again, or run sbomsite verify",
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
		if err := site.JSON(ctx, layout.DocumentAPI(id), &one); err != nil {
			return nil, missing(err)
		}
		one.ID = id
		return []api.DocumentSummary{one}, nil
	}
	namespace, _, _ := strings.Cut(id, "#")
	revision := ""
	if namespace = sbom.Serial(namespace); strings.HasPrefix(namespace, "urn:uuid:") {
		namespace, revision, _ = strings.Cut(namespace, "/")
		revision, _, _ = strings.Cut(revision, ".")
	}
	var list api.DocumentList
	for _, key := range catalog.Distinct([]string{id, namespace}) {
		if err := missing(site.JSON(ctx, layout.IDLookup(key), &list)); err != nil || len(list.Documents) > 0 && key == id {
			return list.Documents, err
		}
	}
	return slices.DeleteFunc(list.Documents, func(d api.DocumentSummary) bool { return cmp.Or(revision, d.Revision) != d.Revision }), nil
}

package render

import (
	"cmp"
	"maps"
	"slices"

	"sbomsite/index"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/feeds"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/search"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// This file has the outputs that are about the whole site.

func (r *renderer) search() error {
	entries := make([]index.Entry, 0, len(r.parts))
	for _, p := range r.parts {
		if p.entries != nil {
			entries = append(entries, p.entries()...)
		}
	}
	return search.Write(r.folder, entries)
}

func (r *renderer) sitemap() error {
	var names []string
	for _, p := range r.parts {
		names = append(names, p.pages...)
	}
	return r.files(sitefile.Lists, feeds.Sitemap(r.site.BaseURL, names))
}

func (r *renderer) feed() error {
	return r.file(sitefile.Lists, "feed.xml", func([]byte) ([]byte, error) {
		return feeds.Atom(r.site, &r.theme.Labels)
	})
}

func (r *renderer) lists() error {
	return cmp.Or(
		r.json(sitefile.Lists, urls.Documents, api.NewDocumentList(r.site, r.site.Documents)),
		r.json(sitefile.Lists, urls.Products, api.NewProductList(r.site)),
		r.json(sitefile.Lists, urls.Names, api.NewNameList(r.site.Catalog)),
		r.json(sitefile.Lists, urls.VulnList, api.NewVulnerabilityList(r.site.VEX)),
	)
}

func (r *renderer) lookups() error {
	lookups := api.NewLookups(r.site.Catalog, r.site.URLs)
	for _, name := range lookups.Files() {
		if err := r.json(sitefile.Lists, name, lookups.File(name)); err != nil {
			return err
		}
	}
	return nil
}

// ids writes the lookups by namespace: as written, and for a serial number also
// in its usual spelling.
func (r *renderer) ids() error {
	var namespaces []string
	for _, d := range r.site.Documents {
		if d.Namespace != "" {
			namespaces = append(namespaces, d.Namespace, sbom.Serial(d.Namespace))
		}
	}
	for _, namespace := range lists.Distinct(namespaces) {
		list := api.NewDocumentList(r.site, r.site.Named(namespace))
		if err := r.json(sitefile.Lists, urls.IDLookup(namespace), list); err != nil {
			return err
		}
	}
	return nil
}

// fixedFiles writes the files that do not depend on the documents. The publisher's
// own come last, and replace ours.
func (r *renderer) fixedFiles() error {
	schema, err := api.Schema()
	if err != nil {
		return err
	}
	files := map[string][]byte{urls.Schema: schema, "_headers": host.Headers(urls.BasePath(r.site.BaseURL))}
	if !r.folder.Foreign(".nojekyll") {
		files[".nojekyll"] = nil
	}
	if settings := r.site.Config.SecurityTxt; len(settings.Contact) > 0 {
		files[urls.SecurityTxt] = host.SecurityTxt(settings, r.site.BaseURL, r.site.Provider)
	}
	maps.Copy(files, r.theme.Files)
	return r.files(sitefile.Documents, files)
}

// compare gives way to a page that the publisher has at its address.
func (r *renderer) compare() []part {
	if r.theme.Has(urls.Compare) || r.folder.Foreign(urls.Compare) {
		return nil
	}
	return page((*pages.Renderer).Compare)(r)
}

// comparable writes what the compare page needs. That is a tenth of the memory of a large build,
// so it comes early, and nothing keeps it afterwards.
func (r *renderer) comparable() []part {
	files := r.site.Comparable
	r.site.Comparable = nil
	return each(slices.Sorted(maps.Keys(files)), func(digits string) part {
		entries := files[digits]
		return part{write: func() error {
			defer clear(entries)
			return r.json(sitefile.Pages, urls.Comparable(digits), diff.Packages(entries, r.site.URLs.Version))
		}}
	})
}

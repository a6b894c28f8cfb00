// Package where answers which releases hold a package, from the JSON of a built site.
package where

import (
	"context"
	"errors"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/urls"
)

// finder gathers the answer to one query.
type finder struct {
	site *remote.Site
	// loaded holds the packages that have been read, by path; nil for one that is not there.
	loaded map[string]*api.Package
	// answer holds the packages that fit with just the versions that do, and places
	// where each is in it, by its page.
	answer []api.Package
	places map[string]int
	// others holds the packages that fit but for their versions.
	others []*api.Package
}

// Find returns the packages that fit a query, then those that were built from them.
func Find(ctx context.Context, site *remote.Site, text string) ([]api.Package, error) {
	text = strings.TrimSpace(text)
	readings, err := parse(text)
	if err != nil {
		return nil, err
	}
	f := &finder{site: site, loaded: map[string]*api.Package{}, places: map[string]int{}}
	var understood query
	for _, understood = range readings {
		if err := f.match(ctx, understood); err != nil {
			return nil, err
		}
		if len(f.answer)+len(f.others) > 0 {
			break
		}
	}
	if len(f.answer) == 0 {
		return nil, f.explain(ctx, text, understood)
	}
	if err := f.addBuilt(ctx); err != nil {
		return nil, err
	}
	return f.answer, nil
}

func (f *finder) lookUp(ctx context.Context, table, key string) ([]api.Ref, error) {
	var file api.Lookup
	if err := f.site.JSON(ctx, urls.Lookup(table, key), &file); err != nil && !errors.Is(err, remote.ErrNotFound) {
		return nil, err
	}
	return file[key], nil
}

// refs returns the packages that a query may mean.
func (f *finder) refs(ctx context.Context, q query) ([]api.Ref, error) {
	switch {
	case q.hash != "":
		return f.lookUp(ctx, "hashes", q.hash)
	case q.purl != nil && q.purl.Image():
		return f.lookUp(ctx, "names", q.purl.ImageName())
	case q.purl != nil:
		return []api.Ref{
			{API: urls.PackageAPI(urls.PackageStem(q.purl))},
			{API: urls.PackageAPI(urls.SpeltStem(q.purl))},
		}, nil
	}
	lower := strings.ToLower(q.name)
	refs, err := f.lookUp(ctx, "names", lower)
	for _, kind := range []string{"pypi", "cargo"} {
		if folded := purl.FoldName(kind, lower); folded != lower && err == nil {
			var more []api.Ref
			more, err = f.lookUp(ctx, "names", folded)
			refs = append(
				refs,
				slices.DeleteFunc(more, func(r api.Ref) bool { return !strings.HasPrefix(r.Purl, "pkg:"+kind+"/") })...)
		}
	}
	return refs, err
}

func (f *finder) load(ctx context.Context, name string) (*api.Package, error) {
	if p, known := f.loaded[name]; known {
		return p, nil
	}
	p := new(api.Package)
	err := f.site.JSON(ctx, name, p)
	switch {
	case errors.Is(err, remote.ErrNotFound):
		p = nil
	case err != nil:
		return nil, err
	case len(p.Versions) == 0:
		return nil, fault.In(name, fault.New("the site is damaged; build it again", "the package has no versions"))
	}
	f.loaded[name] = p
	return p, nil
}

func (f *finder) match(ctx context.Context, q query) error {
	refs, err := f.refs(ctx, q)
	if err != nil {
		return err
	}
	for _, ref := range refs {
		if strings.HasPrefix(ref.API, urls.API+"products/") {
			f.addRelease(ref)
			continue
		}
		p, err := f.load(ctx, ref.API)
		if err != nil {
			return err
		}
		if p != nil && q.names(p) {
			if err := f.matchVersions(q, p, ref); err != nil {
				return err
			}
		}
	}
	return nil
}

// names reports whether a package is the one that a purl names. The address of one Go
// module may be an alias for others.
func (q query) names(p *api.Package) bool {
	if q.purl == nil {
		return true
	}
	own, _ := purl.Read(p.Purl)
	return own.Package() == q.purl.Package() || own.Image() && q.purl.Image()
}

func (f *finder) matchVersions(q query, p *api.Package, ref api.Ref) error {
	f.others = append(f.others, p)
	for _, v := range p.Versions {
		fit, err := q.fits(p, &v)
		if err != nil {
			return err
		}
		if fit == purl.No || q.hash != "" && v.Version != ref.Version {
			continue
		}
		if fit == purl.Maybe {
			v.Found = &api.Found{Uncertain: true}
		} else if ref.File != "" {
			v.Found = &api.Found{Files: []string{ref.File}}
		}
		f.add(p, v)
	}
	return nil
}

// add puts a version in the answer, and reports whether it is new there.
func (f *finder) add(p *api.Package, v api.Version) bool {
	at, known := f.places[p.Page]
	if !known {
		at, f.places[p.Page] = len(f.answer), len(f.answer)
		f.answer = append(f.answer, api.Package{Purl: p.Purl, Name: p.Name, Ecosystem: p.Ecosystem, Page: p.Page})
	}
	versions := f.answer[at].Versions
	if i := slices.IndexFunc(versions, func(own api.Version) bool { return own.Version == v.Version }); i >= 0 {
		if versions[i].Found != nil && v.Found != nil {
			versions[i].Found.Files = append(versions[i].Found.Files, v.Found.Files...)
		}
		return false
	}
	f.answer[at].Versions = append(versions, v)
	return true
}

// addRelease answers for a file whose document has no package that it could belong to.
func (f *finder) addRelease(ref api.Ref) {
	page := strings.TrimSuffix(strings.TrimPrefix(ref.API, urls.API), ".json") + urls.Page
	use := api.Use{
		Name:    ref.Name,
		Version: ref.Version,
		CPEs:    []string{},
		Kind:    "standalone",
		Scope:   "shipped",
		Page:    page,
		Path:    []api.Step{{Name: ref.Name, Version: ref.Version}},
	}
	f.add(&api.Package{Name: ref.Name, Ecosystem: catalog.NoPurl, Page: page},
		api.Version{Version: ref.Version, Products: []api.Use{use}, Found: &api.Found{Files: []string{ref.File}}})
}

// addBuilt adds what was built from the versions in the answer, and from those in turn.
func (f *finder) addBuilt(ctx context.Context) error {
	type source struct {
		found api.Found
		built []api.Ref
	}
	var queue []source
	for _, p := range f.answer {
		for _, v := range p.Versions {
			ref := &api.Ref{
				Purl:    p.Purl,
				Name:    p.Name,
				Version: v.Version,
				API:     urls.API + strings.TrimSuffix(p.Page, urls.Page) + ".json",
			}
			if v.Found == nil || len(v.Found.Files) == 0 {
				queue = append(queue, source{api.Found{BuiltFrom: ref, Uncertain: v.Found != nil}, v.Built})
			}
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, ref := range queue[0].built {
			p, err := f.load(ctx, ref.API)
			if err != nil {
				return err
			} else if p == nil {
				continue
			}
			for _, v := range p.Versions {
				found := queue[0].found
				v.Found = &found
				if v.Version == ref.Version && f.add(p, v) {
					queue = append(queue, source{found, v.Built})
				}
			}
		}
	}
	return nil
}

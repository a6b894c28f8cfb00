// Package moved keeps published addresses answering when what they showed gets another.
//
// The state remembers each release's address with the URLs of its documents, which never
// move. When a later build has no release at that address, it looks up what those
// documents now describe. So a page that moves twice still leads to the right place at once.
package moved

import (
	"cmp"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/slug"
)

// The folders whose pages can move.
const (
	products = "products/"
	packages = "packages/"
	licenses = "licenses/"
)

// Record is a published page.
type Record struct {
	// Page is its path without the extension, such as products/app/1.0.
	Page string `json:"page"`
	// To is where it leads, if it has moved.
	To string `json:"to,omitempty"`
	// Documents holds the paths below data/ of a release's documents.
	Documents []string `json:"documents,omitempty"`
	// Changes is set for a release that has had a page of changes.
	Changes bool `json:"changes,omitempty"`
	// Package is the page of a release's own package.
	Package string `json:"package,omitempty"`
	// Continues is set for a further page of a long table, to the page that has the first.
	Continues string `json:"continues,omitempty"`
}

// Valid reports whether the record's pages are ones that a build could have written.
func (r Record) Valid() bool {
	if r.Continues != "" {
		return r.Table() != ""
	}
	return validPage(r.Page) && (r.Package == "" || validPage(r.Package) && strings.HasPrefix(r.Package, packages))
}

func validPage(page string) bool {
	segments := strings.Split(page, "/")
	depth := map[string]int{products: 3, packages: 3, licenses: 2}[segments[0]+"/"]
	unportable := func(segment string) bool { return !slug.IsPortable(segment) }
	return fs.ValidPath(page) && len(segments) == depth && !slices.ContainsFunc(segments, unportable) &&
		path.Base(page) != "index" && !slices.Contains(segments, "index.html")
}

// Release is an address that a release had.
type Release struct {
	Slug string
	// Changes is set if there was a page of changes beside it.
	Changes bool
}

// Family is a folder below products/ whose releases are now in others.
type Family struct {
	Slug string
	To   []*catalog.Family
}

// License is an address that a licence had.
type License struct {
	Stem string
	To   *catalog.License
}

// Plan is the addresses that must go on answering.
type Plan struct {
	Releases map[*catalog.Release][]Release
	Families []Family
	// Heirs holds the slugs of those Families that lead to one family alone.
	Heirs map[*catalog.Family][]string
	// Packages also holds the catalog's aliases.
	Packages []urls.Alias
	Licenses []License
	// Tables holds further pages of long tables. Each needs a redirect unless its table still reaches it.
	Tables []Record
	// Records is what the next build must know.
	Records []Record
}

// Options is what a plan needs beside the catalog.
type Options struct {
	URLs *urls.Map
	// PathOf returns a document's path below data/.
	PathOf func(*catalog.Document) string
	// Denied reports whether an address may no longer be published.
	Denied func(page string) bool
	// Stays reports whether the site has a page that cannot move, such as a document's.
	Stays func(page string) bool
}

type planner struct {
	*Plan
	Options
	// The maps are by page, and documents by path below data/.
	releases  map[string]*catalog.Release
	packages  map[string]*catalog.Package
	licenses  map[string]*catalog.License
	documents map[string]*catalog.Document
	// taken holds the pages that this build has.
	taken map[string]bool
	c     *catalog.Catalog
}

// New finds where each page of earlier builds has gone. One whose subject is no longer
// published is forgotten.
func New(c *catalog.Catalog, previous []Record, options Options) *Plan {
	p := newPlanner(c, options)
	for _, r := range c.Releases {
		p.Records = append(p.Records, p.record(r))
	}
	previous = slices.Clone(previous)
	for i := 0; i < len(previous); i++ {
		switch old := previous[i]; {
		case old.Continues != "":
		case strings.HasPrefix(old.Page, products):
			previous = append(previous, p.release(old)...)
		case p.taken[old.Page] || p.Denied(old.Page):
		case strings.HasPrefix(old.Page, packages):
			p.pkg(old)
		default:
			p.license(old)
		}
	}
	p.families()
	p.tables(previous)
	slices.SortFunc(p.Records, func(a, b Record) int { return strings.Compare(a.Page, b.Page) })
	return p.Plan
}

func newPlanner(c *catalog.Catalog, options Options) *planner {
	p := &planner{
		Plan:      &Plan{Releases: map[*catalog.Release][]Release{}, Packages: slices.Clone(options.URLs.Aliases)},
		Options:   options,
		c:         c,
		releases:  map[string]*catalog.Release{},
		packages:  map[string]*catalog.Package{},
		licenses:  map[string]*catalog.License{},
		documents: map[string]*catalog.Document{},
		taken:     map[string]bool{},
	}
	for _, renamed := range c.Renamed {
		p.packages[packages+urls.PlainStem(renamed.Written)] = renamed.Package
	}
	for _, l := range c.Licenses {
		for _, written := range l.Written {
			stem := urls.WrittenLicenseStem(written)
			p.licenses[licenses+stem] = cmp.Or(p.licenses[licenses+stem], l)
		}
	}
	for _, alias := range options.URLs.Aliases {
		p.packages[packages+alias.Stem], p.taken[packages+alias.Stem] = alias.Packages[0], true
	}
	for _, pkg := range c.Packages {
		p.packages[p.pageOf(pkg)], p.taken[p.pageOf(pkg)] = pkg, true
	}
	for _, l := range c.Licenses {
		page := licenses + urls.LicenseStem(l)
		p.licenses[page], p.taken[page] = l, true
	}
	for _, r := range c.Releases {
		p.releases[products+r.Slug], p.taken[products+r.Slug] = r, true
	}
	for _, d := range c.Documents {
		p.documents[options.PathOf(d)] = d
	}
	return p
}

func (p *planner) pageOf(pkg *catalog.Package) string { return packages + p.URLs.Package(pkg).Stem }

func (p *planner) record(r *catalog.Release) Record {
	record := Record{Page: products + r.Slug, Changes: r.Previous != nil}
	for _, d := range r.Documents {
		record.Documents = append(record.Documents, p.PathOf(d))
	}
	if f := p.c.Facts(r.Roots[0]); f != nil {
		record.Package = p.pageOf(f.Main().Version.Package)
	}
	return record
}

// release follows a release. It returns a record for the page of the release's own
// package, which moves when that takes a new name or a purl.
func (p *planner) release(old Record) (more []Record) {
	now := cmp.Or(p.releases[old.Page], p.successor(old))
	if now == nil {
		return nil
	}
	record := p.record(now)
	if old.Package != "" && record.Package != "" && !p.taken[old.Package] {
		more = []Record{{Page: old.Package, To: record.Package}}
	}
	if !p.taken[old.Page] && !p.Denied(old.Page) {
		p.taken[old.Page] = true
		p.Releases[now] = append(p.Releases[now], Release{strings.TrimPrefix(old.Page, products), old.Changes})
		record.Page, record.To, record.Changes = old.Page, record.Page, old.Changes
		p.Records = append(p.Records, record)
	}
	return more
}

// successor returns the release that an old one's documents describe now. Of several it
// takes the one that it led to before, or that has kept its own name or its folder.
func (p *planner) successor(old Record) *catalog.Release {
	var candidates []*catalog.Release
	for _, name := range old.Documents {
		if d := p.documents[name]; d != nil {
			candidates = append(candidates, d.Releases...)
		}
	}
	if len(candidates) == 0 {
		return p.releases[old.To]
	}
	likeness := func(r *catalog.Release) (score int) {
		page := products + r.Slug
		for _, alike := range []bool{
			page == old.To, path.Base(page) == path.Base(old.Page), path.Dir(page) == path.Dir(old.Page),
		} {
			score *= 2
			if alike {
				score++
			}
		}
		return score
	}
	return slices.MaxFunc(candidates, func(a, b *catalog.Release) int { return likeness(a) - likeness(b) })
}

func (p *planner) pkg(old Record) {
	now := cmp.Or(p.packages[old.To], p.packages[old.Page], p.ownerOf(old))
	if now == nil {
		return
	}
	p.taken[old.Page], p.packages[old.Page] = true, now
	p.Packages = append(p.Packages,
		urls.Alias{Stem: strings.TrimPrefix(old.Page, packages), Packages: []*catalog.Package{now}})
	record := Record{Page: old.Page, To: p.pageOf(now)}
	for _, r := range p.c.ReleasesOf(now.Versions[0]) {
		record.Documents = p.record(r).Documents
	}
	p.Records = append(p.Records, record)
}

// ownerOf returns the package that a record's documents describe now, or nil.
func (p *planner) ownerOf(old Record) *catalog.Package {
	r := p.successor(old)
	if r == nil || p.c.Facts(r.Roots[0]) == nil {
		return nil
	}
	return p.c.Facts(r.Roots[0]).Main().Version.Package
}

func (p *planner) license(old Record) {
	if now := cmp.Or(p.licenses[old.Page], p.licenses[old.To]); now != nil {
		p.taken[old.Page] = true
		p.Licenses = append(p.Licenses, License{strings.TrimPrefix(old.Page, licenses), now})
		p.Records = append(p.Records, Record{Page: old.Page, To: licenses + urls.LicenseStem(now)})
	}
}

// families finds the folders that hold only moved releases.
func (p *planner) families() {
	gone := map[string][]*catalog.Family{}
	for _, r := range p.c.Releases {
		for _, old := range p.Releases[r] {
			gone[path.Dir(old.Slug)] = append(gone[path.Dir(old.Slug)], r.Family)
		}
	}
	for _, f := range p.c.Families {
		delete(gone, f.Slug)
	}
	p.Heirs = map[*catalog.Family][]string{}
	for _, stem := range slices.Sorted(maps.Keys(gone)) {
		to := lists.Distinct(gone[stem])
		p.Families = append(p.Families, Family{stem, to})
		if len(to) == 1 {
			p.Heirs[to[0]] = append(p.Heirs[to[0]], stem)
		}
	}
}

// Package urls says where each thing is in the site. Every path is relative to the site's root.
package urls

import (
	"path"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/slug"
)

// Fixed paths.
const (
	API         = "api/v1/"
	Documents   = API + "documents.json"
	Products    = API + "products.json"
	Names       = API + "names.json"
	VulnList    = API + "vulnerabilities.json"
	Schema      = API + "schema.json"
	SearchIndex = "search/bleve"
	SecurityTxt = ".well-known/security.txt"

	ChecksumList   = "data/SHA256SUMS"
	PublicKey      = "data/pgp-key.asc"
	RepositoryFile = "data/meta/v1/repository-to-cpe.json"
	ArchivePointer = "data/sbom/archive_latest.txt"
)

// Download is a document's place in the data tree.
type Download struct {
	// URL is that of the plain document, and Copy that of the copy at its namespace, if any.
	URL, Copy string
	// Time is when these bytes were first published there.
	Time time.Time
	// Bzip2 is set when there is a compressed form too.
	Bzip2 bool
}

// Name returns the document's file name.
func (d Download) Name() string { return path.Base(d.URL) }

// Page follows the document's file name, so a reissue keeps its page.
func (d Download) Page() string {
	name := d.Name()
	if strings.Contains(name, "__") || strings.EqualFold(name, "index") {
		name = slug.Keyed(name, name)
	}
	return "sboms/" + name + ".html"
}

// DocumentAPI returns the path of a document's JSON.
func DocumentAPI(id string) string { return API + "documents/" + id + ".json" }

// IDLookup returns the path of the lookup for a namespace or serial number.
func IDLookup(namespace string) string { return API + "ids/" + slug.Hash(namespace) + ".json" }

// Lookup returns the file of a table, "hashes" or "names", that holds a key.
func Lookup(table, key string) string { return API + table + "/" + slug.Hash(key)[:2] + ".json" }

// PackagePage returns the path of a package's page.
func PackagePage(p *catalog.Package) string { return "packages/" + p.Stem + ".html" }

// PackageAPI returns the path of the JSON of the package with a stem.
func PackageAPI(stem string) string { return API + "packages/" + stem + ".json" }

// VersionPage returns a version's place on its package's page.
func VersionPage(v *catalog.Version) string {
	return "packages/" + v.Package.Stem + ".html#" + v.Anchor
}

// EcosystemPage returns the path of the list that a package is on.
func EcosystemPage(p *catalog.Package) string { return "packages/" + path.Dir(p.Stem) + "/index.html" }

// FamilyPage returns the path of the list of a product's releases.
func FamilyPage(f *catalog.Family) string { return "products/" + f.Stem + "/index.html" }

// The files of a release, as suffixes for ReleaseFile.
const (
	Page              = ".html"
	CSV               = ".csv"
	Notice            = "__notice.txt"
	Changes           = "__changes.html"
	CompleteSPDX      = "__complete.spdx.json"
	CompleteCycloneDX = "__complete.cdx.json"
)

// ReleaseFile returns the path of one of a release's files.
func ReleaseFile(r *catalog.Release, suffix string) string { return ReleaseFileAt(r.Stem, suffix) }

// ReleaseFileAt is ReleaseFile for an address that a release has or had.
func ReleaseFileAt(stem, suffix string) string { return "products/" + stem + suffix }

// ReleaseAPI returns the path of the JSON of the release with a stem.
func ReleaseAPI(stem string) string { return API + "products/" + stem + ".json" }

// ChangesAPI returns the path of the JSON of that release's changes.
func ChangesAPI(stem string) string { return API + "products/" + stem + "__changes.json" }

// HasChanges reports whether a release has a page and JSON of changes.
func HasChanges(r *catalog.Release) bool { return r.Previous != nil }

// LicensePage returns the path of a licence's page.
func LicensePage(l *catalog.License) string { return "licenses/" + l.Stem + ".html" }

// VulnerabilityPage returns the path of the page of the vulnerability with a stem.
func VulnerabilityPage(stem string) string { return "vulnerabilities/" + stem + ".html" }

// VulnerabilityAPI returns the path of its JSON.
func VulnerabilityAPI(stem string) string { return API + "vulnerabilities/" + stem + ".json" }

// Generated returns a test of whether a path may be a generated file or folder
// outside data/, or lies below such a file.
func Generated(c *catalog.Catalog) func(name string) bool {
	taken := map[string]bool{}
	for name := range strings.FieldsSeq("api/ data/ products/ sboms/ packages/ licenses/ vulnerabilities/ quality/ search/ " +
		"api/v1 search/bleve search/terms search/index.json static sbomsite feed.xml robots.txt") {
		taken[name] = true
	}
	for _, p := range c.Packages {
		taken[path.Dir("packages/"+p.Stem)+"/"] = true
	}
	for _, r := range c.Releases {
		taken["products/"+r.Family.Stem+"/"] = true
		for _, suffix := range []string{CSV, Notice, CompleteSPDX, CompleteCycloneDX} {
			taken[ReleaseFile(r, suffix)] = true
		}
	}
	return func(name string) bool {
		name = strings.ToLower(name)
		for at := name; at != "."; at = path.Dir(at) {
			if sitemap, _ := path.Match("sitemap*.xml", at); sitemap || taken[at] || strings.HasSuffix(at, ".html") {
				return true
			}
		}
		return taken[name+"/"]
	}
}

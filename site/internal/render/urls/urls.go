// Package urls says where each thing is in the site. Every path is relative to the site's root.
package urls

import (
	"cmp"
	"net/url"
	"path"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/slug"
)

// The pages that there is one of.
const (
	Home              = "index.html"
	NotFound          = "404.html"
	Search            = "search/index.html"
	ProductList       = "products/index.html"
	PackageList       = "packages/index.html"
	DocumentList      = "sboms/index.html"
	LicenseList       = "licenses/index.html"
	VulnerabilityList = "vulnerabilities/index.html"
	Compare           = "compare/index.html"
	Quality           = "quality/index.html"
)

// Other fixed paths.
const (
	API         = "api/v1/"
	Documents   = API + "documents.json"
	Products    = API + "products.json"
	Names       = API + "names.json"
	VulnList    = API + "vulnerabilities.json"
	Schema      = API + "schema.json"
	SearchIndex = "search/bleve"
	SecurityTxt = ".well-known/security.txt"

	VEXManifest  = ".well-known/vex-repository.json"
	VEXArchive   = "data/derived/vex-repository.tar.gz"
	CSAFMetadata = ".well-known/csaf/provider-metadata.json"
	CSAFService  = ".well-known/csaf/service.json"
	CSAFFolder   = "data/csaf/white/"
	CSAFFeed     = CSAFFolder + "csaf-feed-tlp-white.json"

	ChecksumList = "data/SHA256SUMS"
	// DerivedList is the checksum list of the files below data/ that no mirror of the feed has.
	DerivedList    = "data/SHA256SUMS-derived"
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

// Comparable returns the path of a file of the data that the compare page needs.
func Comparable(digits string) string { return API + "compare/" + digits + ".json" }

// IDLookup returns the path of the lookup for a namespace or serial number.
func IDLookup(namespace string) string { return API + "ids/" + slug.Hash(namespace) + ".json" }

// Lookup returns the file of a table, "hashes" or "names", that holds a key.
func Lookup(table, key string) string { return API + table + "/" + slug.Hash(key)[:2] + ".json" }

// The files of a release, as suffixes for ReleaseFile.
const (
	Page              = ".html"
	CSV               = ".csv"
	Notice            = "__notice.txt"
	Changes           = "__changes.html"
	CompleteSPDX      = "__complete.spdx.json"
	CompleteCycloneDX = "__complete.cdx.json"
)

// ReleaseFile returns the path of one of the files of the release that has or had a slug.
func ReleaseFile(slug, suffix string) string { return "products/" + slug + suffix }

// ReleasePage returns the path of a release's page.
func ReleasePage(r *catalog.Release) string { return ReleaseFile(r.Slug, Page) }

// ChangesPage returns the path of the page of changes, which a release has if it has a Previous.
func ChangesPage(r *catalog.Release) string { return ReleaseFile(r.Slug, Changes) }

// FamilyPage returns the path of the list of the releases of the family with a slug.
func FamilyPage(slug string) string { return "products/" + slug + "/index.html" }

// FamilyFeed returns the path of that family's Atom feed.
func FamilyFeed(slug string) string { return "products/" + slug + "/feed.xml" }

// Badge returns the path of its badge.
func Badge(slug string) string { return "products/" + slug + "/badge.svg" }

// Latest returns the folder with its latest release, or with the latest for an architecture.
func Latest(family, arch string) string {
	if arch == "" {
		return "products/" + family + "/latest/"
	}
	return "products/" + family + "/latest/arch-" + slug.Stem(arch) + "/"
}

// OpenVEX returns the path of the derived OpenVEX document of the release with a slug.
func OpenVEX(slug string) string { return "data/derived/openvex/" + slug + ".openvex.json" }

// ReleaseAPI returns the path of the JSON of the release with a slug.
func ReleaseAPI(slug string) string { return API + "products/" + slug + ".json" }

// ChangesAPI returns the path of the JSON of that release's changes.
func ChangesAPI(slug string) string { return API + "products/" + slug + "__changes.json" }

// PackagePage returns the path of the page of the package that has or had a stem.
func PackagePage(stem string) string { return "packages/" + stem + ".html" }

// PackageAPI returns the path of its JSON.
func PackageAPI(stem string) string { return API + "packages/" + stem + ".json" }

// LicensePage returns the path of the page of the licence that has or had a stem.
func LicensePage(stem string) string { return "licenses/" + stem + ".html" }

// VulnerabilityPage returns the path of the page for a vulnerability's id or alias.
func VulnerabilityPage(id string) string {
	return "vulnerabilities/" + slug.Stem(strings.ToLower(id)) + ".html"
}

// VulnerabilityAPI returns the path of its JSON.
func VulnerabilityAPI(id string) string {
	return API + "vulnerabilities/" + slug.Stem(strings.ToLower(id)) + ".json"
}

// Absolute returns the address at which a host serves a file: that of its folder for an index.
func Absolute(baseURL, name string) string {
	if path.Base(name) == Home {
		name = strings.TrimSuffix(name, Home)
	}
	return baseURL + (&url.URL{Path: name}).EscapedPath()
}

// BasePath returns the path of a base URL, which is "/" when there is none.
func BasePath(baseURL string) string {
	u, _ := url.Parse(baseURL)
	return cmp.Or(u.EscapedPath(), "/")
}

// Package api is the JSON of a site. Its types are the published schema: a field
// may be added, but never renamed or removed. URLs are relative to the site's root.
package api

import (
	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/model/sbom"
)

// DocumentList is documents.json, and each file of ids/.
type DocumentList struct {
	Documents []DocumentSummary `json:"documents"`
}

// DocumentSummary names a document and says where it is.
type DocumentSummary struct {
	ID          string `json:"id" jsonschema:"the SHA-256 of the bytes at url"`
	Name        string `json:"name"`
	Kind        string `json:"kind" jsonschema:"sbom or vex"`
	Format      string `json:"format" jsonschema:"spdx, cyclonedx, swid, openvex or csaf"`
	SpecVersion string `json:"specVersion"`
	DocumentID  string `json:"documentId" jsonschema:"the namespace or serial number as written; not unique"`
	Revision    string `json:"revision,omitempty" jsonschema:"the version of a CycloneDX document"`
	Created     string `json:"created,omitempty"`
	Published   string `json:"published" jsonschema:"when these bytes were first published at url"`
	URL         string `json:"url"`
	Copy        string `json:"namespaceUrl,omitempty" jsonschema:"where the document is served at its namespace"`
	Page        string `json:"page"`
	API         string `json:"api"`
}

// Document is a document's own file.
type Document struct {
	DocumentSummary
	SHA512         string             `json:"sha512"`
	Size           int64              `json:"size"`
	Encoding       string             `json:"encoding"`
	Wrappers       []string           `json:"wrappers,omitempty"`
	Classification *conform.Class     `json:"classification,omitempty"`
	Coverage       []conform.Coverage `json:"coverage,omitempty"`
	Grades         []Grade            `json:"grades,omitempty"`
	Problems       []sbom.Problem     `json:"problems"`
	Packages       []Entry            `json:"packages"`
	Links          []Link             `json:"links"`
	LinkedFrom     []string           `json:"linkedFrom" jsonschema:"the ids of the documents that link to this one"`
}

// Grade is a document's result in one profile.
type Grade struct {
	Profile  string    `json:"profile"`
	Level    string    `json:"level" jsonschema:"the highest level reached, or none"`
	Findings []Finding `json:"findings"`
	Unknowns []Unknown `json:"statedUnknown,omitempty"`
}

// Unknown counts the places in which a rule's field is stated to be unknown, and not left out.
type Unknown struct {
	Rule     string `json:"rule"`
	Count    int    `json:"count"`
	Accepted bool   `json:"accepted" jsonschema:"false if they break the rule, and are in the count of its finding too"`
}

// Finding is a rule that a document breaks.
type Finding struct {
	Rule    string   `json:"rule"`
	Level   string   `json:"level"`
	Message string   `json:"message"`
	Fix     string   `json:"fix"`
	Section string   `json:"section"`
	Count   int      `json:"count"`
	Refs    []string `json:"refs" jsonschema:"the first few places"`
}

// Entry is a package as one document lists it.
type Entry struct {
	Ref          string   `json:"ref"`
	Name         string   `json:"name"`
	Version      string   `json:"version"`
	Purls        []string `json:"purls" jsonschema:"as written, invalid ones too"`
	CPEs         []string `json:"cpes,omitempty"`
	Completeness string   `json:"completeness,omitempty" jsonschema:"unknown, none, partial or known, where the document says"`
	API          string   `json:"api,omitempty"`
	File         bool     `json:"file,omitempty" jsonschema:"set for a file, which is no package and has no api"`
	Hashes       []Hash   `json:"hashes,omitempty" jsonschema:"those of a file"`
}

// Link is a link to another document, or one that could not be made.
type Link struct {
	From     string  `json:"from"`
	Document *string `json:"document"`
	To       string  `json:"to"`
	By       string  `json:"by" jsonschema:"document-ref, bom-link, tag-id, purl or hash"`
	Status   string  `json:"status" jsonschema:"resolved, checksum-mismatch, ambiguous or unresolved"`
	Reason   string  `json:"reason,omitempty"`
	Target   string  `json:"target,omitempty" jsonschema:"the namespace or address that was declared"`
}

// Package is a package's file.
type Package struct {
	Purl      string    `json:"purl" jsonschema:"without a version; empty for a package that has none"`
	Name      string    `json:"name"`
	Ecosystem string    `json:"ecosystem"`
	Page      string    `json:"page"`
	Versions  []Version `json:"versions" jsonschema:"newest first"`
	Moved
}

// Moved is in a file that is kept at an old address, or at another spelling's.
type Moved struct {
	MovedTo string `json:"movedTo,omitempty" jsonschema:"where this file is now"`
}

// Version is one version of a package.
type Version struct {
	Version         string      `json:"version"`
	Label           string      `json:"label,omitempty" jsonschema:"an image's tag or stated version"`
	Anchor          string      `json:"anchor"`
	Purls           []string    `json:"purls"`
	CPEs            []string    `json:"cpes,omitempty"`
	Hashes          []Hash      `json:"hashes,omitempty"`
	Licenses        []string    `json:"licenses,omitempty"`
	LicenseEvidence []string    `json:"licenseEvidence,omitempty" jsonschema:"found in its files, where no licence is declared"`
	Suppliers       []string    `json:"suppliers,omitempty"`
	Documents       []string    `json:"documents"`
	Upstream        []Ancestor  `json:"upstream" jsonschema:"where it came from, nearest first"`
	Built           []Ref       `json:"built,omitempty" jsonschema:"the packages that were made from it"`
	Products        []Use       `json:"products"`
	OlderProducts   int         `json:"olderProducts,omitempty" jsonschema:"how many older releases also hold it, and are left out of products"`
	OlderDocuments  int         `json:"olderDocuments,omitempty" jsonschema:"how many of their SBOMs are left out of documents"`
	MorePurls       string      `json:"morePurls,omitempty" jsonschema:"the package that has all the purls of an entry with over 100"`
	Vulnerabilities []Statement `json:"vulnerabilities" jsonschema:"empty means no statement, not safe"`
	// Found is only in the answer to a query.
	Found *Found `json:"found,omitempty" jsonschema:"in the output of where, why a version that is no plain match is shown"`
}

// Found says how a version fits a query.
type Found struct {
	Uncertain bool     `json:"uncertain,omitempty" jsonschema:"the SBOM does not say enough to tell whether it fits"`
	BuiltFrom *Ref     `json:"builtFrom,omitempty" jsonschema:"the package asked for, that this one was made from"`
	Files     []string `json:"files,omitempty" jsonschema:"its files that have the hash asked for"`
}

// Hash is a checksum of an artifact.
type Hash struct {
	Algorithm string `json:"algorithm"`
	Value     string `json:"value"`
	Arch      string `json:"arch,omitempty"`
}

// Ref names a version of a package.
type Ref struct {
	Purl    string `json:"purl"`
	Name    string `json:"name"`
	Version string `json:"version"`
	API     string `json:"api"`
	File    string `json:"file,omitempty" jsonschema:"in hashes/, a file of this package or release that has the hash"`
}

// Ancestor is something that a version came from.
type Ancestor struct {
	Ref
	Relation string `json:"relation"`
	Depth    int    `json:"depth"`
}

// Use is a release that holds a version.
type Use struct {
	Name     string   `json:"name"`
	Version  string   `json:"version"`
	CPEs     []string `json:"cpes"`
	Kind     string   `json:"kind" jsonschema:"product or standalone"`
	Scope    string   `json:"scope" jsonschema:"shipped, external, upstream or build"`
	Optional bool     `json:"optional,omitempty" jsonschema:"it may ship, and need not"`
	Path     []Step   `json:"path" jsonschema:"one shortest path, from the release to the package"`
	Cut      bool     `json:"pathCut,omitempty" jsonschema:"steps after the first are left out of a very long path"`
	Mismatch bool     `json:"checksumMismatch,omitempty"`
	Page     string   `json:"page"`
}

// Step is one step of a path.
type Step struct {
	Name     string `json:"name"`
	Version  string `json:"version"`
	Arch     string `json:"arch,omitempty"`
	Via      string `json:"via,omitempty" jsonschema:"the document's own name for the relationship"`
	Mismatch bool   `json:"checksumMismatch,omitempty"`
}

// Product names what a statement is limited to.
type Product struct {
	Name    string `json:"name"`
	Version string `json:"version"`
}

// Claim is what one statement says.
type Claim struct {
	Status        string `json:"status" jsonschema:"affected, not_affected, fixed or under_investigation"`
	Justification string `json:"justification,omitempty"`
	Detail        string `json:"detail,omitempty"`
	Remedy        string `json:"remedy,omitempty"`
	Time          string `json:"time,omitempty"`
	Document      string `json:"document"`
}

// Statement is the newest statement on a vulnerability in a version.
type Statement struct {
	ID string `json:"id"`
	Claim
	Product *Product `json:"product" jsonschema:"null when it holds in every product"`
	Limits
	API string `json:"api"`
}

// Limits says how far a status can be relied on.
type Limits struct {
	Arches    []string `json:"arches,omitempty" jsonschema:"set when it covers only some architectures"`
	Component string   `json:"component,omitempty" jsonschema:"the component that it is about, when the product's SBOMs do not list it"`
	Conflict  bool     `json:"conflict,omitempty" jsonschema:"another statement, as new and as narrow, says otherwise; this is the less safe"`
	Doubt     string   `json:"doubt,omitempty" jsonschema:"why it may not apply; never set for fixed or not_affected"`
}

// ProductList is products.json.
type ProductList struct {
	Products   []ReleaseSummary `json:"products" jsonschema:"the releases of products and standalone components"`
	Components []ReleaseSummary `json:"components" jsonschema:"the releases that are a part or an input of another"`
	Latest     []Latest         `json:"latest,omitempty" jsonschema:"for each product, the URLs that always give its latest release"`
}

// Latest holds the URLs that never change, and always give a product's latest release.
type Latest struct {
	Name    string       `json:"name"`
	Version string       `json:"version" jsonschema:"the newest that is no pre-release or branch, if there is one"`
	Arch    string       `json:"arch,omitempty" jsonschema:"set when these URLs are for one of several architectures"`
	Release string       `json:"release" jsonschema:"the api of the release that they give now"`
	Page    string       `json:"page"`
	SBOMs   []LatestSBOM `json:"sboms"`
	OpenVEX string       `json:"openvex" jsonschema:"it has no statements if the release has none"`
	Badge   string       `json:"badge"`
	Feed    string       `json:"feed"`
}

// LatestSBOM is the latest release's SBOM in one format.
type LatestSBOM struct {
	Format   string `json:"format"`
	ID       string `json:"id" jsonschema:"the SHA-256 of the bytes at url"`
	URL      string `json:"url"`
	Checksum string `json:"checksum" jsonschema:"the URL of its SHA-256, as sha256sum writes it"`
}

// ReleaseSummary names a release and says where it is.
type ReleaseSummary struct {
	Name           string   `json:"name"`
	Version        string   `json:"version"`
	Arch           string   `json:"arch,omitempty"`
	Kind           string   `json:"kind"`
	CPEs           []string `json:"cpes"`
	Documents      []string `json:"documents"`
	History        []string `json:"history,omitempty" jsonschema:"the older documents of a moving version, such as main"`
	Page           string   `json:"page"`
	API            string   `json:"api"`
	Changes        string   `json:"changes,omitempty" jsonschema:"the changes from the release before"`
	SupportedUntil string   `json:"supportedUntil,omitempty" jsonschema:"the last day of support, as YYYY-MM-DD"`
	EndOfLife      string   `json:"endOfLife,omitempty"`
	OpenVEX        string   `json:"openvex,omitempty" jsonschema:"its current statuses for scanners, derived from all sources"`
}

// Release is a release's file.
type Release struct {
	ReleaseSummary
	Packages        []Component       `json:"packages"`
	Vulnerabilities []Standing        `json:"vulnerabilities"`
	Statuses        map[string]string `json:"statuses,omitempty" jsonschema:"for each vulnerability, the least safe status in vulnerabilities"`
	Omitted         []Omission        `json:"openvexOmitted,omitempty" jsonschema:"what the OpenVEX file cannot say exactly, and so leaves out"`
	Gaps            []Gap             `json:"gaps,omitempty" jsonschema:"the parts that may hold packages which are not listed"`
	Moved
}

// Gap is a shipped part whose contents the SBOMs do not give in full.
type Gap struct {
	Name     string `json:"name"`
	Version  string `json:"version,omitempty"`
	Arch     string `json:"arch,omitempty"`
	Reason   string `json:"reason" jsonschema:"failed-link, declared-incomplete or no-sbom"`
	Document string `json:"document" jsonschema:"the id of the document that lists the part"`
}

// Omission is a status that a release's OpenVEX file leaves out.
type Omission struct {
	ID      string `json:"id"`
	Status  string `json:"status"`
	Subject string `json:"subject"`
	Reason  string `json:"reason"`
}

// Component is an artifact that a release holds.
type Component struct {
	Ref
	Scope    string `json:"scope"`
	Optional bool   `json:"optional,omitempty" jsonschema:"it may ship, and need not"`
	Mismatch bool   `json:"checksumMismatch,omitempty"`
	Entry    string `json:"entry,omitempty" jsonschema:"its key in compare/XX.json, where XX is the first two digits"`
}

// Comparable is a file of compare/: what the compare page needs of each package.
type Comparable map[string]*diff.Package

// Changes is what changed from one release or input to another.
type Changes struct {
	From    *Product `json:"from,omitempty"`
	To      *Product `json:"to,omitempty"`
	Added   []Held   `json:"added"`
	Removed []Held   `json:"removed"`
	Changed []Change `json:"changed"`
	// With gaps on a side, a package may be added or removed only because that side does not list it.
	FromGaps []Gap `json:"fromGaps,omitempty" jsonschema:"the parts of the earlier side whose contents are not known"`
	ToGaps   []Gap `json:"toGaps,omitempty" jsonschema:"those of the later side"`
	Moved
}

// Held is a version that was added or removed.
type Held struct {
	Purl    string `json:"purl"`
	Name    string `json:"name"`
	Version string `json:"version"`
	Arch    string `json:"arch,omitempty" jsonschema:"set for an image"`
	Scope   string `json:"scope"`
}

// Change is a package that both sides have, with a difference.
type Change struct {
	Purl        string `json:"purl" jsonschema:"without a version"`
	Name        string `json:"name"`
	Arch        string `json:"arch,omitempty" jsonschema:"set for an image"`
	From        string `json:"from"`
	To          string `json:"to"`
	Direction   string `json:"direction" jsonschema:"upgrade, downgrade, same or unordered"`
	Scope       string `json:"scope"`
	FromScope   string `json:"fromScope,omitempty" jsonschema:"set when the scope changed"`
	FromLicense string `json:"fromLicense,omitempty" jsonschema:"set when the licence changed"`
	ToLicense   string `json:"toLicense,omitempty"`
	HashChanged bool   `json:"hashChanged,omitempty"`
}

// VulnerabilityList is vulnerabilities.json.
type VulnerabilityList struct {
	Vulnerabilities []VulnerabilitySummary `json:"vulnerabilities"`
}

// VulnerabilitySummary names a vulnerability and says where it is.
type VulnerabilitySummary struct {
	ID      string   `json:"id"`
	Aliases []string `json:"aliases"`
	Page    string   `json:"page"`
	API     string   `json:"api"`
}

// Vulnerability is a vulnerability's file.
type Vulnerability struct {
	VulnerabilitySummary
	Description string        `json:"description"`
	Severity    string        `json:"severity,omitempty" jsonschema:"the vendor's own rating"`
	Ratings     []sbom.Rating `json:"ratings,omitempty" jsonschema:"CVSS and other scores, as the documents give them"`
	CWEs        []string      `json:"cwes,omitempty"`
	Discovered  string        `json:"discovered,omitempty"`
	Published   string        `json:"published,omitempty"`
	Updated     string        `json:"updated,omitempty"`
	References  []string      `json:"references,omitempty"`
	Statements  []Standing    `json:"statements"`
	Unmatched   []Unmatched   `json:"unmatched"`
	Moved
}

// Standing is a vulnerability's status in one release and package.
type Standing struct {
	ID string `json:"id"`
	Claim
	Product *Product `json:"product" jsonschema:"null for a package that no release holds"`
	Package *Ref     `json:"package" jsonschema:"null when the statement is about the whole product, or about component"`
	Limits
	Scope   string  `json:"scope,omitempty"`
	Path    []Step  `json:"path,omitempty"`
	History []Claim `json:"history,omitempty" jsonschema:"older statements, newest first"`
}

// Unmatched is a statement that could not be applied to a subject.
type Unmatched struct {
	Subject string `json:"subject"`
	Reason  string `json:"reason"`
	Claim
}

// Lookup is a file of hashes/ or names/: packages by lower-case key.
type Lookup map[string][]Ref

// NameList is names.json.
type NameList struct {
	Names []string `json:"names" jsonschema:"the name of every package, sorted"`
}

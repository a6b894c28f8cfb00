package sbom

import (
	"slices"
	"strings"
)

// The statuses of a VEX statement.
const (
	Affected           = "affected"
	NotAffected        = "not_affected"
	Fixed              = "fixed"
	UnderInvestigation = "under_investigation"
)

// Statuses lists the statuses, the least safe first.
var Statuses = []string{Affected, UnderInvestigation, Fixed, NotAffected}

// Safety returns a status's place in Statuses.
func Safety(status string) int { return slices.Index(Statuses, status) }

// Safe reports whether a status tells a customer that there is nothing to do.
func Safe(status string) bool { return status == Fixed || status == NotAffected }

// Statement is what a vendor says about one vulnerability in some subjects.
type Statement struct {
	// Advisory is the place in Document.Advisories of the vulnerability.
	Advisory      int
	Status        string
	Justification string
	Detail        string
	Remedy        string
	RemedyURL     string
	// Time is in Unix nanoseconds, zero when unknown.
	Time     int64
	Subjects []Subject
	// Void says why the document itself takes the statement back, if it does.
	Void string
}

// Advisory is what a document says of a vulnerability itself.
type Advisory struct {
	// ID is "" when the document gives none. Such an entry never merges with another.
	ID          string
	Aliases     []string
	Description string
	// Severity is the vendor's own rating, as a word.
	Severity   string
	Ratings    []Rating
	CWEs       []string
	References []string
	// The dates are as written.
	Discovered, Published, Updated string
}

// Rating is a score of a vulnerability, such as CVSS gives. All fields are as written.
type Rating struct {
	Method   string `json:"method,omitempty"`
	Score    string `json:"score,omitempty"`
	Severity string `json:"severity,omitempty"`
	Vector   string `json:"vector,omitempty"`
	Source   string `json:"source,omitempty"`
}

// Subject is the plain description of what a statement covers, whatever its format.
type Subject struct {
	// Chain names the outermost product first, and each next thing within the one before.
	// The last is what the statement is about.
	Chain []Identity
	// Platform is set when the first of the chain is what the rest is installed on or
	// with, which need not hold it.
	Platform bool
}

// About returns the subject that is a chain of things.
func About(chain ...Identity) Subject { return Subject{Chain: chain} }

// Identity is all the ways in which a statement names one thing. Each that is set
// narrows it.
type Identity struct {
	// Name is only shown.
	Name string
	// OtherPurl is a second purl, which OpenVEX allows.
	Purl, OtherPurl string
	CPE, TagID      string
	// Hashes holds "algorithm:hex" words with spaces between, so that identities compare.
	Hashes string
	Link   Link
	// Version and Range (in vers syntax) are given beside the identifiers. With
	// OtherVersions they replace the version that those name, as CycloneDX's do.
	Version, Range string
	OtherVersions  bool
	// Patch is a service pack or patch level on top of the version.
	Patch string
	Arch  string
	// Module is an RPM module stream.
	Module string
	// Doubt names a further limit that no SBOM can confirm, such as a serial number.
	Doubt string
}

// Link names an element of a document, or with no Ref what the document describes.
type Link struct {
	Kind LinkKind
	// Namespace and Revision name the document of a Remote link. A Project link has
	// its group as Namespace.
	Namespace, Revision string
	Ref                 string
}

// LinkKind says which document a Link means.
type LinkKind uint8

// The kinds of link.
const (
	NoLink LinkKind = iota
	// Local is the statement's own document.
	Local
	// Remote is the document with a namespace or serial number.
	Remote
	// Global is whichever SPDX 3 document defines the Ref.
	Global
	// Project is an SBOM whose primary has the Ref, and the identity's name and version.
	Project
	// Inherited is an SBOM of the thing before in the chain.
	Inherited
	// Attested stands for the subjects of the attestation around the document.
	Attested
)

// Named reports whether the identity has anything but a name to go by.
func (id *Identity) Named() bool {
	return id.Purl != "" || id.CPE != "" || id.TagID != "" || id.Hashes != "" || id.Link.Kind != NoLink
}

// AddHash adds a hash, in any format's spelling of the algorithm.
func (id *Identity) AddHash(algorithm, value string) {
	if h := NewHash(algorithm, value); Stated(value) && !strings.ContainsAny(h.Algorithm+h.Value, " :") {
		id.Hashes = strings.TrimSpace(id.Hashes + " " + h.Algorithm + ":" + h.Value)
	}
}

// HashList returns the hashes.
func (id *Identity) HashList() (hashes []Hash) {
	for word := range strings.FieldsSeq(id.Hashes) {
		algorithm, value, _ := strings.Cut(word, ":")
		hashes = append(hashes, Hash{algorithm, value})
	}
	return hashes
}

// Finding is a scanner's report inside an SBOM, with no analysis behind it.
type Finding struct {
	Vulnerability, Severity string
	Refs                    []string
}

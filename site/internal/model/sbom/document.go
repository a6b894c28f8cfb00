// Package sbom is the format-neutral model that every reader fills and every
// later phase consumes. It imports nothing of ours.
package sbom

import (
	"iter"
	"slices"
	"strings"
	"time"
)

// The names of the formats, as a Document has them. Each is a folder of the data tree.
const (
	SPDX      = "spdx"
	CycloneDX = "cyclonedx"
	SWID      = "swid"
	OpenVEX   = "openvex"
	CSAF      = "csaf"
)

// Document is one SBOM or VEX document.
type Document struct {
	// ID is the SHA-256 of the plain bytes; the other three describe them too. SPDX 2
	// refers to documents by SHA-1.
	ID, SHA512, SHA1 string
	Size             int64

	Format, SpecVersion string
	// Encoding is json, xml, rdf, yaml, tag-value or cbor.
	Encoding string
	// Wrappers lists what was taken off to reach the document, outermost first.
	Wrappers []string
	// Part tells apart the documents of one file, such as a platform name.
	Part string
	// VEX is set when the document holds statements and no inventory.
	VEX bool
	// OnlySubjects is set for an SBOM that lists nothing but what its statements are about.
	// Beside another SBOM of its primary, it gives no contents.
	OnlySubjects bool
	// Draft is set for an advisory that its publisher has not released.
	Draft bool
	// Attested holds the subjects of the attestation around a VEX document.
	Attested []Identity

	Name string
	// Namespace is the SPDX namespace, CycloneDX serial number, tag id or VEX
	// id, and Revision the document's version. Neither is unique in real data.
	Namespace, Revision string
	// Publisher is the namespace in which a CSAF id is unique.
	Publisher string
	// Created is Unix time, zero when absent or impossible. CreatedText is the
	// date as written.
	Created     int64
	CreatedText string
	Authors     []string
	// Contact is an email address or a URL of an author, if no author's name holds one.
	Contact string
	// Signed is set when the document has a signature inside it. That is not verified.
	Signed bool
	// Vulnerable is set when the document names a vulnerability, though it may assess none.
	Vulnerable  bool
	Tools       []Tool
	Supplier    string
	DataLicense string
	Comment     string
	// Lifecycles holds the declared SBOM types or phases, in lower case.
	Lifecycles []string
	// TLP is the distribution label, in upper case without "TLP:".
	TLP string
	// Redacted is set when the word REDACTED is anywhere in the document.
	Redacted bool

	// Elements holds the packages in file order, then the document itself (see
	// Self), then files and stand-ins for elements of other documents.
	Elements     []Element
	PackageCount int
	FileCount    int
	// Primaries are the elements that the document describes.
	Primaries []int32
	Edges     []Edge
	// EdgeTypes holds the format's own relationship names; see Edge.Type.
	EdgeTypes  []string
	References []Reference
	Licenses   []LicenseText
	Advisories []Advisory
	Statements []Statement
	Findings   []Finding
	Problems   []Problem
}

// Packages returns the elements that are packages.
func (d *Document) Packages() []Element { return d.Elements[:d.PackageCount] }

// Files yields the files that the document lists among its packages.
func (d *Document) Files() iter.Seq2[int32, *Element] {
	return func(yield func(int32, *Element) bool) {
		for i := d.Self(); int(i) < len(d.Elements); i++ {
			if d.Elements[i].Purpose == File && !yield(i, &d.Elements[i]) {
				return
			}
		}
	}
}

// Self returns the index of the element that stands for the document.
func (d *Document) Self() int32 { return int32(d.PackageCount) }

// Subject returns the first primary that is a package, or nil.
func (d *Document) Subject() *Info {
	for _, i := range d.Primaries {
		if i < d.Self() {
			return d.Elements[i].Info
		}
	}
	return nil
}

// Date returns the day of creation as YYYY-MM-DD, or "" when unknown.
func (d *Document) Date() string {
	if d.Created == 0 {
		return ""
	}
	return time.Unix(d.Created, 0).UTC().Format(time.DateOnly)
}

// Tool is a program that helped to write a document.
type Tool struct{ Name, Version string }

// LicenseText defines a licence that is not on the SPDX list.
type LicenseText struct{ ID, Name, Text string }

// Problem is a defect that did not stop a document from being read.
type Problem struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// The codes of problems that later phases act on.
const (
	// ActiveContent marks XML that a browser would run.
	ActiveContent = "active-content"
	// LineEndings is the one problem that breaks no format's rules.
	LineEndings = "line-endings"
)

// Edge joins two elements of a document, always parent to child.
type Edge struct {
	From, To int32
	Kind     Kind
	// Type indexes Document.EdgeTypes.
	Type uint16
}

// Kind is what an edge means, whatever the format calls it.
type Kind uint8

// The kinds of edge. Each reads "parent … child".
const (
	Unrelated     Kind = iota // says nothing about contents
	Contains                  // holds, links or provides
	DependsOn                 // needs at run time
	Packages                  // is the product that has the package
	HasVariant                // is the index that has the variant
	GeneratedFrom             // was made from
	DescendsFrom              // is a later form of, as an image of its parent
	BuiltWith                 // needed for building, development or testing
	Needs                     // needs at run time, but does not deliver
)

// Includes reports whether the child is part of the parent.
func (k Kind) Includes() bool { return k >= Contains && k <= HasVariant }

// Heritage reports whether the child is where the parent came from.
func (k Kind) Heritage() bool { return k == GeneratedFrom || k == DescendsFrom }

// Ways in which one document finds another.
const (
	ByDocumentRef = "document-ref"
	ByBOMLink     = "bom-link"
	ByTagID       = "tag-id"
	ByPurl        = "purl"
	ByHash        = "hash"
)

// Reference is a declared pointer to another document.
type Reference struct {
	By string
	// Namespace and Revision name the document. Namespace is empty when the
	// reference names only an element with a global id.
	Namespace, Revision string
	Hashes              []Hash
	// Location is where the author says that the document can be found.
	Location string
	// From is the ref of the local element concerned, and To that of the remote
	// one. An empty To means the whole document.
	From, To string
	// Element is the local element that stands for the remote one, or -1 when no
	// relationship uses the reference.
	Element int32
}

// Serial brings the spellings of a CycloneDX serial number to "urn:uuid:…" in
// lower case. Any other namespace is returned as it is.
func Serial(namespace string) string {
	lower := strings.ToLower(namespace)
	for _, prefix := range []string{"urn:uuid:", "urn:cdx:"} {
		if serial, ok := strings.CutPrefix(lower, prefix); ok {
			return "urn:uuid:" + serial
		}
	}
	return namespace
}

// ProductName is a name and version given to a document's primary.
type ProductName struct {
	Name, Version string
	CPEs          []string
}

// Input is a document with where it was found.
type Input struct {
	*Document
	// Sources lists the files that hold these bytes, relative to SRC and sorted.
	Sources []string
	// Subjects holds what the attestations in all those files say that it is about.
	Subjects []Identity
	// Checksums holds its checksums in the further algorithms that references to documents use.
	Checksums []Hash
}

// Source returns the path of the document's first file.
func (in *Input) Source() string { return in.Sources[0] }

// TLPLevels lists the labels from least to most restricted.
var TLPLevels = []string{"CLEAR", "GREEN", "AMBER", "AMBER+STRICT", "RED"}

// Restricted reports whether a label is above the allowed one. A label that is
// unknown is above them all.
func Restricted(label, allowed string) bool {
	level := slices.Index(TLPLevels, label)
	return label != "" && (level < 0 || level > max(0, slices.Index(TLPLevels, allowed)))
}

package sbom

import (
	"cmp"
	"strings"

	"github.com/google/uuid"
)

// A text field is empty when absent, and holds one of these when the author
// said so. The three differ: see Stated.
const (
	NoAssertion = "NOASSERTION"
	None        = "NONE"
)

// Stated reports whether a text field holds a real value.
func Stated(s string) bool { return s != "" && s != NoAssertion && s != None }

// Value returns a text field if it holds a real value, and otherwise "".
func Value(s string) string {
	if Stated(s) {
		return s
	}
	return ""
}

// Element is one entry of a document. Equal entries of different documents
// share one Info, so an Info is never changed once its document is read.
type Element struct {
	Ref string
	*Info
	Completeness Completeness
	// Resolved is set when the document has an entry for the element's dependencies,
	// even an empty one.
	Resolved bool
}

// Info is what a document says about a package.
type Info struct {
	Name, Group, Version string
	// Purpose is the lower-case component type, such as library or container.
	Purpose              string
	Description          string
	Supplier, Originator string
	// SupplierIsPerson and OriginatorIsPerson are set when the document says so.
	SupplierIsPerson, OriginatorIsPerson bool
	Mark                                 Mark
	// Private is set for a package that is marked as not for publication.
	Private bool
	// Concluded and Declared are licence expressions; Observed joins the
	// licences found in the package's files.
	Concluded, Declared, Observed string
	// Lists holds those of the three that the file gave as a list with no operator.
	Lists                        []LicenseList
	Copyright                    string
	Download, Homepage, FileName string
	// Texts holds the entry's own texts of licences, each under the id or name that it gives.
	Texts []LicenseText
	// Purls and CPEs are as written, invalid ones too.
	Purls, CPEs []string
	TagID       string
	// OtherIDs holds further global identifiers, such as SWHIDs and gitoids.
	OtherIDs   []string
	Hashes     []Hash
	Properties []Property
	// SourceName and SourceVersion name the source package that a scanner saw.
	SourceName, SourceVersion string
	// Tag is set for SWID and coSWID tags.
	Tag *Tag
	// Extra is nil for the many entries that have none of it. Read it through More.
	Extra *Extra
}

// Extra is what few entries have.
type Extra struct {
	// Contact is an email address or a URL of the originator, if its name does not hold one.
	Contact string
	// Deployable is set if the entry describes the file that is delivered: by a distribution reference
	// in CycloneDX, or a distribution artifact in SPDX 3. The next three are that file's.
	Deployable bool
	Hashes     []Hash
	Location   string
	Purposes   []string
	// LicenseLinks holds, as Text, the URL that the entry gives for a licence that is not on the SPDX list.
	LicenseLinks []LicenseText
	// Source is where the source code is.
	Source string
	// OwnID is set if the entry has an identifier of a kind that Info has no field for.
	OwnID bool
	// These are as written.
	SupportLevel, EndOfSupport, EndOfLife string
}

var noExtra Extra

// More returns the entry's Extra, which must not be changed.
func (i *Info) More() *Extra { return cmp.Or(i.Extra, &noExtra) }

// Add returns the entry's Extra for a reader to fill.
func (i *Info) Add() *Extra {
	if i.Extra == nil {
		i.Extra = new(Extra)
	}
	return i.Extra
}

// Property returns the values of the properties or annotations with a name.
func (i *Info) Property(name string) (values []string) {
	for _, p := range i.Properties {
		if p.Name == name {
			values = append(values, p.Value)
		}
	}
	return values
}

// License returns the concluded licence, else the declared one, else whatever
// the document says in their place.
func (i *Info) License() string {
	switch {
	case Stated(i.Concluded):
		return i.Concluded
	case Stated(i.Declared), i.Declared == None, i.Concluded == "":
		return i.Declared
	}
	return i.Concluded
}

// LicenseList is licences that were listed without an operator. Joined has them with
// an AND of our own, as the fields of an Info do.
type LicenseList struct {
	Joined  string
	Members []string
}

// Members returns the licences of one of the Info's fields, as the file listed them.
func (i *Info) Members(field string) []string {
	for _, list := range i.Lists {
		if list.Joined == field {
			return list.Members
		}
	}
	return []string{field}
}

// Shown returns one of the Info's licence fields for people: a list has commas, as
// it asserts no operator.
func (i *Info) Shown(field string) string { return strings.Join(i.Members(field), ", ") }

// Licensing returns License, unless that states nothing and a tool has found
// licences in the package's files. Those are then returned, as evidence.
func (i *Info) Licensing() (field string, evidence bool) {
	if license := i.License(); Stated(license) || !Stated(i.Observed) {
		return license, false
	}
	return i.Observed, true
}

// Mark is a document's mark on a package, which holds whatever leads to it.
type Mark uint8

// The marks.
const (
	Unmarked    Mark = iota
	Required         // it ships, wherever it hangs
	Optional         // it may ship
	External         // it is needed to run, and is not delivered
	Excluded         // it serves the build, or the mark does not say what else
	Development      // it serves development
	Test             // it serves tests
)

// ForBuild reports whether the mark says that the package is not needed to run.
func (m Mark) ForBuild() bool { return m >= Excluded }

// Kind returns the kind that the mark gives to an edge which would otherwise include
// the package.
func (m Mark) Kind(otherwise Kind) Kind {
	switch {
	case m.ForBuild():
		return BuiltWith
	case m == External:
		return Needs
	}
	return otherwise
}

// Purposes that later phases act on.
const (
	// File on an element that is no package marks a file that the document lists
	// among its packages.
	File    = "file"
	Service = "service"
	// Described marks a file in the list of files that SPDX has beside that of packages.
	Described = "described file"
)

// Hash is a checksum. Both fields are lower case; Value need not be hex.
type Hash struct{ Algorithm, Value string }

// VerificationCode is the Algorithm of an SPDX package verification code.
const VerificationCode = "verification-code"

// NewHash brings every format's spelling of an algorithm to one: sha256,
// sha3-256, blake2b-256.
func NewHash(algorithm, value string) Hash {
	switch algorithm {
	case "SHA256", "SHA-256":
		algorithm = "sha256"
	default:
		algorithm = strings.ToLower(algorithm)
		algorithm = strings.ReplaceAll(strings.ReplaceAll(algorithm, "-", ""), "_", "")
		for _, family := range []string{"sha3", "blake2b"} {
			if size, ok := strings.CutPrefix(algorithm, family); ok && len(size) == 3 {
				algorithm = family + "-" + size
			}
		}
	}
	return Hash{algorithm, strings.ToLower(value)}
}

// Conflict reports whether both lists state a hash in one algorithm, and none
// of the values in that algorithm agree.
func Conflict(a, b []Hash) bool {
	for _, x := range a {
		shared, agree := false, false
		for _, y := range b {
			if x.Algorithm != y.Algorithm || x.Algorithm == VerificationCode {
				continue
			}
			shared = true
			for _, z := range a {
				agree = agree || z == y
			}
		}
		if shared && !agree {
			return true
		}
	}
	return false
}

// Property is an annotation or a name and value pair.
type Property struct{ Name, Value string }

// ProductProperty on a CycloneDX primary says that it is a product. The format has no
// way of its own to say that of one that has a purl, or no CPE.
var ProductProperty = Property{"sbomsite:product", "true"}

// MarkProperty names the property that says what CycloneDX 1.6 has no field for. Its
// values are in MarkWords.
const MarkProperty = "sbomsite:use"

// MarkWords names the marks that a MarkProperty can have.
var MarkWords = map[Mark]string{External: "external", Development: "development", Test: "test"}

// Completeness is what the author claims to know of an element's direct
// dependencies.
type Completeness uint8

// The claims. Undeclared reads as Unknown, but the author did not say it.
const (
	Undeclared Completeness = iota
	Unknown
	NoDependencies
	Partial
	Known
)

func (c Completeness) String() string {
	return [...]string{"unknown", "unknown", "none", "partial", "known"}[c]
}

// Tag holds the fields that only SWID and coSWID have.
type Tag struct {
	Entities []Entity
	Links    []TagLink
	// SourceHash is the colloquial version, and TreeHash the edition.
	Revision, SourceHash, TreeHash string
}

// Entity is a party to a tag. Roles are spelt as in SWID XML.
type Entity struct {
	Name, RegID string
	Roles       []string
}

// TagLink is a link of a tag, as written.
type TagLink struct{ Rel, Href string }

// TagKeys returns the keys under which a tag id may be known: itself, with a
// GUID in its usual form, and for a name the version 5 UUID that it stands for.
// An id that has the swid: prefix means that UUID first.
func TagKeys(id string) []string {
	name, prefixed := strings.CutPrefix(id, "swid:")
	if guid, err := uuid.Parse(name); err == nil {
		return []string{guid.String()}
	}
	derived := uuid.NewSHA1(uuid.NameSpaceDNS, []byte(name)).String()
	if prefixed {
		return []string{derived, name}
	}
	return []string{name, derived}
}

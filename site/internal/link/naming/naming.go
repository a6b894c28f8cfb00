// Package naming answers which release each document is about: first by the config, then
// by the SBOM's own name and version if they are usable, then by the file's place.
//
// Subjects runs before documents are linked, and Families after.
package naming

import (
	"cmp"
	"path"

	"sbomsite/site/internal/model/sbom"
)

// Document is a document, and what it is about.
type Document struct {
	*sbom.Input
	// Described are the packages that the document is about, and Roots the elements that
	// get a release.
	Described, Roots []int32
	// Naming says where the name of its first release came from.
	Naming Origin
	// OwnName is the name that the SBOM gives its subject, if that is usable and the config replaces it.
	OwnName string
	// Superseded is set when it gives its release no contents: it is the history of a
	// moving version, or has OnlySubjects.
	Superseded bool
	// About holds the releases that it describes.
	About []*Release
	// Referenced is set by linking, when another document leads to this one.
	Referenced bool

	// title replaces a name that is a path.
	title string
}

// Title returns the document's name. For a path it is the release's, and for none the file's.
func (d *Document) Title() string {
	return cmp.Or(d.title, sbom.Value(d.Name), path.Base(d.Source()))
}

// Options is what naming needs beside the documents.
type Options struct {
	// Product returns the product that the config names for a source file.
	Product func(source string) (sbom.ProductName, bool)
	// Folder goes before the path of each source file when its place is read. It is
	// empty or ends in a slash.
	Folder string
}

func (o Options) product(source string) (sbom.ProductName, bool) {
	if o.Product == nil {
		return sbom.ProductName{}, false
	}
	return o.Product(source)
}

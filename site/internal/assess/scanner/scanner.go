// Package scanner restates what holds in each release in the terms that scanners have: a purl
// for the product, and purls for packages in it.
//
// A scanner's match is looser than ours. It ignores a subpath and every qualifier that a statement
// lacks, and a product without packages clears all that is in it. So each safe statement is tried
// against everything in the catalog that it would match, and is left out unless all of that is safe.
//
//	purls.go      says which purls a scanner sees, and what each would match
//	findings.go   says what the site has decided in a release
//	translate.go  makes the statements
package scanner

import (
	"sync"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/parallel"
)

// Export is what scanners are told of one release.
type Export struct {
	Statements []Statement
	Omitted    []Omission
	// Limited is set when something is cleared only within the release, which a scanner must then know by
	// a purl. HasPurl says whether it has one of its own.
	Limited, HasPurl bool
}

// Statement is a verdict, for one product.
type Statement struct {
	*vex.Verdict
	// Purl is the product's. Packages holds those in it that are meant, or none for all of it.
	Purl     string
	Packages []string
	// General is set if it is true whichever release is scanned, and so can go in a repository.
	General bool
	// Repositories holds where the product is kept, if it is an image.
	Repositories []string
}

// Omission is a verdict that cannot be said exactly.
type Omission struct {
	*vex.Verdict
	Subject, Reason string
}

// The reasons for an omission.
const (
	noID          = "the vulnerability has no id"
	noPurl        = "the package has no valid purl"
	noProduct     = "no purl names this release alone"
	ambiguous     = "its purl also matches something that is not cleared"
	productIsOpen = "a scanner would take it to clear the product itself, which is not cleared"
)

// Translate returns the export of each release by its number: nil for one with no statement.
func Translate(c *catalog.Catalog, result *vex.Result) []*Export {
	exports := make([]*Export, len(c.Releases))
	if len(result.Vulnerabilities) == 0 {
		return exports
	}
	x := &index{catalog: c, result: result, purls: newPurls(c), findings: newFindings(c, result)}
	parallel.All(c.Releases, func(r *catalog.Release) {
		if standings := result.In(r); len(standings) > 0 {
			exports[r.Number] = x.translate(r, standings)
		}
	})
	return exports
}

// index holds what the translations of all releases share.
type index struct {
	catalog  *catalog.Catalog
	result   *vex.Result
	purls    *purls
	findings map[place]*finding
	// limits holds a limit by *sbom.Statement, and images a *catalog.Contents by node.
	limits, images sync.Map
}

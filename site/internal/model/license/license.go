// Package license reads licence expressions and tells when two of them mean the same.
//
// Real files hold SPDX expressions, Yocto's "MIT & Zlib", RPM's older "GPLv2+ and (ASL 2.0 or MIT)" and plain names,
// often mixed. Nothing is refused: what is no expression is one name.
//
// A name becomes an SPDX id only if it can mean no other licence. "ASL 2.0" is Apache-2.0, but "BSD" and "LGPLv2" stay
// unlisted, with one key for their spellings.
package license

// Names gives the name that a document states for one of its LicenseRefs, or "". It may be nil. Syft replaces a long
// name by its hash and keeps the name as the ref's text, so a short text serves where there is no name.
type Names func(ref string) string

// Expression is a parsed licence expression. The zero value asserts nothing.
type Expression struct {
	// Terms holds the licences and exceptions in the order written, with repeats. NOASSERTION and NONE are no terms.
	Terms []Term

	root node
}

// Term is one licence or exception.
type Term struct {
	// Start and End are the byte span in the text given to Parse. Where one name stands for several terms, as
	// GPL-2.0-with-classpath-exception does, they all have its span. Spans overlap in no other way.
	Start, End int
	// Written is text[Start:End].
	Written string
	// ID is the SPDX id if Listed, and otherwise a readable name with no LicenseRef- or DocumentRef- prefix.
	ID string
	// Key is equal for the spellings of one licence. A listed term's is its ID, followed by "+" if it allows later
	// versions and the list has no id for that: "Apache-2.0+".
	Key string
	// Listed reports whether ID is on the SPDX list.
	Listed bool
	// Ref is the LicenseRef- or AdditionRef- id as written, with any DocumentRef- prefix, or "".
	Ref string
}

// Parse parses an expression. The name that a document states for a LicenseRef wins over the spelling of its id.
func Parse(text string, names Names) Expression {
	e := Expression{root: parse(text, names, 0)}
	e.root.eachTerm(func(t *Term) { e.Terms = append(e.Terms, *t) })
	return e
}

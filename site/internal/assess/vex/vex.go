// Package vex decides which packages and releases the vendor's statements apply to. It
// never scans, and never says "fixed" or "not affected" on a guess.
//
// The readers turn each statement into chains of identities, such as "lib 1.2 in the
// image web in Suite 1". From there:
//
//	fit.go      says whether one identity names one thing, and fitOf is the rule
//	entries.go  tells apart the entries of one artifact
//	resolve.go  turns a chain of identities into chains of things that hold each other
//	decide.go   has decide, which picks among the claims that cover one thing
//	standings.go asks that for each artifact in each release
//	uncovered.go says when safe parts do not make a safe release
//
// What cannot be applied is listed as unmatched, with the reason.
package vex

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

// Result holds every statement, applied.
type Result struct {
	// Vulnerabilities is sorted by id.
	Vulnerabilities []*Vulnerability
	byID            map[string]*Vulnerability
	byAdvisory      map[*sbom.Advisory]*Vulnerability
	byVersion       map[*catalog.Version][]*Verdict
	byRelease       map[*catalog.Release][]Standing
}

// Vulnerability is all that is stated under one id and its aliases.
type Vulnerability struct {
	// Advisory joins what the documents say, the newest first.
	sbom.Advisory
	// Standings holds its status in each release and package.
	Standings []Standing
	Unmatched []Unmatched
	Documents []*catalog.Document

	claims []Claim
}

// Claim is a statement and its source.
type Claim struct {
	*sbom.Statement
	Document *catalog.Document
	// order is the statement's place in its document.
	order int
}

// Unmatched is a subject to which a statement could not be applied.
type Unmatched struct {
	Claim
	Subject, Reason string
}

// Describe says in words what a subject is.
func Describe(s sbom.Subject) string {
	var names []string
	for i, id := range slices.Backward(s.Chain) {
		if i == 0 && s.Platform {
			names = append(names, "on")
		} else if i < len(s.Chain)-1 {
			names = append(names, "in")
		}
		names = append(names, describe(id))
	}
	return cmp.Or(strings.Join(names, " "), nothing)
}

const nothing = "(nothing named)"

func describe(id sbom.Identity) string {
	name := cmp.Or(id.Purl, id.Name, id.CPE, id.Hashes, nothing)
	if version := cmp.Or(id.Range, id.Version); !strings.HasSuffix(name, version) {
		return name + " " + version
	}
	return name
}

// Product is the product that a statement is limited to: a release, or a package
// that has none.
type Product struct {
	Release  *catalog.Release
	Artifact *catalog.Artifact
}

// Name returns the product's name and version.
func (p *Product) Name() (name, version string) {
	if p.Release != nil {
		return p.Release.Family.Name, p.Release.Version
	}
	return p.Artifact.Version.Package.Name, p.Artifact.Version.Label
}

// Verdict is the claim that counts for some artifacts of one version.
type Verdict struct {
	Claim
	Of *Vulnerability
	// Product is nil when the claim holds wherever the version is.
	Product *Product
	// Artifacts is empty when the claim is about the product as a whole, or about Absent.
	Artifacts []*catalog.Artifact
	// Absent names a component that the product's SBOMs do not list.
	Absent string
	// Arches lists the architectures, when it is only about some of those that there are.
	Arches []string
	// Conflict is set when another claim that is as new and as narrow says otherwise.
	Conflict bool
	// Doubt says why a status that is not safe may not apply.
	Doubt string
	// History holds the claims that it overrides, newest first.
	History []Claim
}

// Version returns the version that the verdict is shown with, if any.
func (v *Verdict) Version() *catalog.Version {
	switch {
	case len(v.Artifacts) > 0:
		return v.Artifacts[0].Version
	case v.Product != nil && v.Product.Artifact != nil:
		return v.Product.Artifact.Version
	}
	return nil
}

// Standing is a verdict as it bears on one release.
type Standing struct {
	*Verdict
	// Release is nil for a version or a product that is no release.
	Release *catalog.Release
	// Item is the way to the package, when InRelease.
	Item      catalog.Item
	InRelease bool
	// Uncovered is set for a safe status that does not clear the release.
	Uncovered *Uncovered
}

// Apply matches the statements of every document against the catalog.
func Apply(c *catalog.Catalog) *Result {
	r := &Result{byVersion: map[*catalog.Version][]*Verdict{}, byRelease: map[*catalog.Release][]Standing{}}
	replaced := replacements(c.Documents)
	r.gather(c.Documents, replaced)
	if len(r.Vulnerabilities) == 0 {
		return r
	}
	x := newIndex(c)
	for _, v := range r.Vulnerabilities {
		r.record(x, v, x.resolveAll(v, replaced))
	}
	return r
}

// Find returns the vulnerability with an id or alias, in any case, or nil.
func (r *Result) Find(id string) *Vulnerability { return r.byID[strings.ToLower(id)] }

// About returns the vulnerability of one of a document's statements.
func (r *Result) About(d *catalog.Document, s *sbom.Statement) *Vulnerability {
	return r.byAdvisory[&d.Advisories[s.Advisory]]
}

// Of returns the verdicts on a version, in every product.
func (r *Result) Of(v *catalog.Version) []*Verdict { return r.byVersion[v] }

// In returns the verdicts that hold in a release, in the order of vulnerabilities.
func (r *Result) In(release *catalog.Release) []Standing { return r.byRelease[release] }

// LeastSafe returns, for each vulnerability of some standings, the least safe status. One
// that is safe for only a part of a package has none.
func LeastSafe(standings []Standing) map[string]string {
	statuses := map[string]string{}
	for _, s := range standings {
		if known := statuses[s.Of.ID]; known == "" || sbom.Safety(s.Status) < sbom.Safety(known) {
			statuses[s.Of.ID] = s.Status
		}
	}
	for _, s := range standings {
		if s.Uncovered != nil && sbom.Safe(statuses[s.Of.ID]) {
			delete(statuses, s.Of.ID)
		}
	}
	return statuses
}

// Package vex decides which packages and releases the vendor's statements apply
// to. It never scans, and never guesses: what matches nothing is listed so.
package vex

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/address"
	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/sbom"
)

// Result holds every statement, applied.
type Result struct {
	// Vulnerabilities is sorted by id.
	Vulnerabilities []*Vulnerability
	byID            map[string]*Vulnerability
	byVersion       map[*catalog.Version][]*Verdict
	byRelease       map[*catalog.Release][]*Verdict
}

// Vulnerability is all that is stated under one id.
type Vulnerability struct {
	ID, Description string
	Aliases         []string
	// Stem is its address below vulnerabilities/, without an extension.
	Stem      string
	Verdicts  []*Verdict
	Unmatched []Unmatched
	Documents []*catalog.Document
}

// Claim is a statement and its source.
type Claim struct {
	*sbom.Statement
	Document *catalog.Document
	// order breaks ties in time: a later statement of a document counts as newer.
	order int
}

// Unmatched is a subject that nothing on the site fits.
type Unmatched struct {
	Claim
	Subject sbom.Subject
}

// Name says in words what the subject is.
func (u Unmatched) Name() string {
	name := func(id *sbom.Identity) string {
		return strings.TrimSpace(cmp.Or(id.Purl, id.Name, id.CPE, "(nothing named)") + " " + cmp.Or(id.Range, id.Version))
	}
	if u.Subject.Product == nil {
		return name(&u.Subject.Component)
	}
	return name(&u.Subject.Component) + " in " + name(u.Subject.Product)
}

// Holder is the product that a statement is limited to: a release, or a package
// that has none.
type Holder struct {
	Release  *catalog.Release
	Artifact *catalog.Artifact
	// Contents is set once a component has been looked for in the holder.
	Contents *catalog.Contents
}

// Name returns the holder's name and version.
func (h *Holder) Name() (name, version string) {
	if h.Release != nil {
		return h.Release.Family.Name, h.Release.Version
	}
	return h.Artifact.Version.Package.Name, h.Artifact.Version.Label
}

// Verdict is the newest claim about some artifacts of one version.
type Verdict struct {
	Claim
	Of *Vulnerability
	// Holder is nil when the claim holds wherever the version is.
	Holder *Holder
	// Artifacts is empty when the claim is about the holder as a whole.
	Artifacts []*catalog.Artifact
	// History holds the older claims, newest first.
	History []Claim
}

// Version returns the version that the verdict is shown with, if any.
func (v *Verdict) Version() *catalog.Version {
	if len(v.Artifacts) > 0 {
		return v.Artifacts[0].Version
	}
	if v.Holder.Artifact != nil {
		return v.Holder.Artifact.Version
	}
	return nil
}

// Arches returns the architectures that the verdict is limited to, if it does not
// cover all of its version.
func (v *Verdict) Arches() (arches []string) {
	if len(v.Artifacts) == 0 || len(v.Artifacts) == len(v.Version().Artifacts) {
		return nil
	}
	for _, a := range v.Artifacts {
		if a.Arch != "" {
			arches = appendNew(arches, a.Arch)
		}
	}
	slices.Sort(arches)
	return arches
}

// Sum stands for the claim.
func (c Claim) Sum() digest.Sum { return c.Document.Sum.Mix(digest.Sum(c.order)) }

// Sum stands for the verdict's claim, and for what it is limited to.
func (v *Verdict) Sum() digest.Sum {
	sum := v.Claim.Sum().Text(v.Of.ID)
	if h := v.Holder; h != nil && h.Release != nil {
		return sum.Mix(h.Release.Sum)
	} else if h != nil {
		return sum.Mix(h.Artifact.Sum)
	}
	return sum
}

// Apply matches the statements of every document against the catalog.
func Apply(c *catalog.Catalog) *Result {
	r := &Result{byID: map[string]*Vulnerability{}, byVersion: map[*catalog.Version][]*Verdict{}, byRelease: map[*catalog.Release][]*Verdict{}}
	claims := map[*Vulnerability][]Claim{}
	for _, d := range c.Documents {
		for i := range d.Statements {
			v := r.vulnerability(d, &d.Statements[i])
			claims[v] = append(claims[v], Claim{&d.Statements[i], d, i})
		}
	}
	if len(claims) == 0 {
		return r
	}
	slices.SortFunc(r.Vulnerabilities, func(a, b *Vulnerability) int { return strings.Compare(a.ID, b.ID) })
	m := newMatcher(c)
	for _, v := range r.Vulnerabilities {
		v.decide(m, claims[v])
		for _, verdict := range v.Verdicts {
			if version := verdict.Version(); version != nil {
				r.byVersion[version] = append(r.byVersion[version], verdict)
			}
			if h := verdict.Holder; h != nil && h.Release != nil {
				r.byRelease[h.Release] = append(r.byRelease[h.Release], verdict)
			}
		}
	}
	return r
}

func (r *Result) vulnerability(d *catalog.Document, s *sbom.Statement) *Vulnerability {
	v := r.Find(s.Vulnerability)
	if v == nil {
		key := strings.ToLower(s.Vulnerability)
		v = &Vulnerability{ID: s.Vulnerability, Stem: address.Stem(key)}
		r.byID[key], r.Vulnerabilities = v, append(r.Vulnerabilities, v)
	}
	v.Description, v.Documents = cmp.Or(v.Description, s.Description), appendNew(v.Documents, d)
	for _, alias := range s.Aliases {
		if alias != v.ID {
			v.Aliases = appendNew(v.Aliases, alias)
		}
	}
	return v
}

// Find returns the vulnerability with an id, in any case, or nil.
func (r *Result) Find(id string) *Vulnerability { return r.byID[strings.ToLower(id)] }

func newestFirst(a, b Claim) int {
	return cmp.Or(cmp.Compare(b.Time, a.Time), cmp.Compare(b.Document.Created, a.Document.Created),
		strings.Compare(a.Document.ID, b.Document.ID), b.order-a.order)
}

// decide finds each claim's targets, and for each target the newest claim.
func (v *Vulnerability) decide(m *matcher, claims []Claim) {
	slices.SortFunc(claims, newestFirst)
	var targets []target
	about := map[target][]Claim{}
	// newestPart is the time of the newest claim about a component of a holder.
	newestPart := map[*Holder]int64{}
	for _, claim := range claims {
		if len(claim.Subjects) == 0 {
			v.Unmatched = append(v.Unmatched, Unmatched{Claim: claim})
		}
		for _, subject := range claim.Subjects {
			found := m.targets(claim.Document, subject)
			if len(found) == 0 {
				v.Unmatched = append(v.Unmatched, Unmatched{claim, subject})
			}
			for _, t := range found {
				if len(about[t]) == 0 {
					targets = append(targets, t)
				}
				if about[t] = appendNew(about[t], claim); t.artifact != nil {
					newestPart[t.holder] = max(newestPart[t.holder], claim.Time)
				}
			}
		}
	}
	type group struct {
		holder  *Holder
		version *catalog.Version
		claim   *sbom.Statement
	}
	groups := map[group]*Verdict{}
	for _, t := range targets {
		history := competing(about, t)
		if t.artifact == nil && newestPart[t.holder] > history[0].Time {
			continue
		}
		key := group{holder: t.holder, claim: history[0].Statement}
		if t.artifact != nil {
			key.version = t.artifact.Version
		}
		if groups[key] == nil {
			groups[key] = &Verdict{Claim: history[0], Of: v, Holder: t.holder, History: history[1:]}
			v.Verdicts = append(v.Verdicts, groups[key])
		}
		if t.artifact != nil {
			groups[key].Artifacts = append(groups[key].Artifacts, t.artifact)
		}
	}
}

// competing returns the claims that bear on a target, newest first. In a product
// those are also the claims about the artifact everywhere, and about the product
// as a whole. At equal times the narrower claim wins.
func competing(about map[target][]Claim, t target) []Claim {
	claims := slices.Clone(about[t])
	if t.holder == nil {
		return claims
	}
	for _, wider := range []target{{artifact: t.artifact}, {holder: t.holder}, {artifact: t.holder.Artifact}} {
		for _, claim := range about[wider] {
			claims = appendNew(claims, claim)
		}
	}
	slices.SortStableFunc(claims, func(a, b Claim) int { return cmp.Compare(b.Time, a.Time) })
	return claims
}

// Of returns the verdicts on a version, in every product.
func (r *Result) Of(v *catalog.Version) []*Verdict { return r.byVersion[v] }

// Standing is a verdict as it bears on one release.
type Standing struct {
	*Verdict
	// Release is nil for a version that no listed release holds.
	Release *catalog.Release
	// Item is the way to the package, when Held.
	Item catalog.Item
	Held bool
}

// In returns the verdicts that hold in a release: its own, and those that hold
// everywhere for a package that it has.
func (r *Result) In(release *catalog.Release, contents *catalog.Contents) (standings []Standing) {
	if len(r.Vulnerabilities) == 0 {
		return nil
	}
	for _, v := range r.byRelease[release] {
		standings = append(standings, stand(v, release, contents))
	}
	for i := range contents.Len() {
		if version := contents.Item(i).Version; i == 0 || version != contents.Item(i-1).Version {
			for _, v := range r.byVersion[version] {
				if s := stand(v, release, contents); v.Holder == nil && s.Held && !r.overridden(v, release) {
					standings = append(standings, s)
				}
			}
		}
	}
	slices.SortStableFunc(standings, func(a, b Standing) int { return strings.Compare(a.Of.ID, b.Of.ID) })
	return standings
}

// overridden reports whether a release has a verdict of its own on the version.
func (r *Result) overridden(general *Verdict, release *catalog.Release) bool {
	return slices.ContainsFunc(r.byRelease[release], func(v *Verdict) bool { return v.Of == general.Of && v.Version() == general.Version() })
}

func stand(v *Verdict, release *catalog.Release, contents *catalog.Contents) Standing {
	s := Standing{Verdict: v, Release: release}
	for _, a := range v.Artifacts {
		if item, held := contents.Find(a); held && (!s.Held || item.Scope() < s.Item.Scope()) {
			s.Item, s.Held = item, true
		}
	}
	return s
}

// Across returns a vulnerability's verdicts release by release.
func (r *Result) Across(c *catalog.Catalog, vulnerability *Vulnerability) (standings []Standing) {
	for _, v := range vulnerability.Verdicts {
		if v.Holder != nil {
			standings = append(standings, stand(v, v.Holder.Release, v.Holder.Contents))
			continue
		}
		before := len(standings)
		for _, use := range v.Version().Uses {
			if s := stand(v, use.Release, c.Contents(use.Release)); s.Held && !r.overridden(v, use.Release) {
				standings = append(standings, s)
			}
		}
		if len(standings) == before {
			standings = append(standings, Standing{Verdict: v})
		}
	}
	return standings
}

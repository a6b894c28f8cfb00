package vex

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"sbomsite/internal/cpe"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// wanted is an identity with its identifiers parsed.
type wanted struct {
	sbom.Identity
	purls  []*purl.PURL
	cpe    cpe.Name
	hashes []sbom.Hash
	tags   []string
	ranges []purl.Range
	// versions holds each version that an identifier names.
	versions []string
	// invalid says why the identity cannot be used, if it cannot.
	invalid string
}

func parseIdentity(id sbom.Identity) *wanted {
	w := &wanted{Identity: id, cpe: cpe.Parse(id.CPE), hashes: id.HashList()}
	if id.TagID != "" {
		w.tags = sbom.TagKeys(id.TagID)
	}
	w.addVersion(id.Version)
	w.addRange(id.Range)
	for _, text := range []string{id.Purl, id.OtherPurl} {
		if text != "" {
			w.addPurl(text)
		}
	}
	if id.OtherVersions {
		w.cpe, w.hashes = w.cpe.WithVersion(""), nil
	}
	return w
}

func (w *wanted) addVersion(version string) {
	if version != "" {
		w.versions = append(w.versions, version)
	}
}

func (w *wanted) addRange(text string) {
	if text == "" {
		return
	}
	r, err := purl.ParseRange(text)
	if err != nil {
		w.invalid = "its range cannot be read: " + err.Error()
	}
	w.ranges = append(w.ranges, r)
}

func (w *wanted) addPurl(text string) {
	p, ok := purl.Read(text)
	// A purl that names no version for want of one does not name them all.
	written, _ := purl.Parse(text)
	if !ok || written.Version != "" && p.Version == "" {
		w.invalid = "its purl is not valid, or has a placeholder for a version"
		return
	}
	if w.OtherVersions {
		p = p.WithoutVersion()
	}
	if w.Arch != "" {
		p.Set("arch", w.Arch)
	}
	if w.Module != "" && p.Get("rpmmod") == "" {
		p.Set("rpmmod", w.Module)
	}
	w.addRange(p.Get("vers"))
	w.hashes = append(w.hashes, checksums(&p)...)
	// A swid purl is a tag id, whatever names it has.
	if tag := p.Get("tag_id"); tag != "" {
		w.tags = append(w.tags, sbom.TagKeys(tag)...)
		w.addVersion(p.Version)
		return
	}
	w.purls = append(w.purls, &p)
}

// checksums returns the hashes in a purl's qualifier of that name.
func checksums(p *purl.PURL) (hashes []sbom.Hash) {
	for checksum := range strings.SplitSeq(p.Get("checksum"), ",") {
		if algorithm, value, ok := strings.Cut(checksum, ":"); ok {
			hashes = append(hashes, sbom.NewHash(algorithm, value))
		}
	}
	return hashes
}

// How exactly an identity says which version it means.
const (
	unnamed = iota
	anyVersion
	someVersions
	oneVersion
)

func (w *wanted) exactness() int {
	switch {
	case len(w.versions)+len(w.hashes) > 0 || w.cpe.Version() != "":
		return oneVersion
	case slices.ContainsFunc(w.purls, func(p *purl.PURL) bool { return p.Version != "" }):
		return oneVersion
	case slices.ContainsFunc(w.ranges, func(r purl.Range) bool { return !r.All() }) || w.cpe.Versioned():
		return someVersions
	case len(w.ranges) == 0 && (w.onlyLinked() || len(w.tags) > 0):
		return oneVersion
	}
	return anyVersion
}

// qualified reports whether the identity names only some artifacts of a version.
func (w *wanted) qualified() bool {
	return len(w.hashes) > 0 || slices.ContainsFunc(w.purls, func(p *purl.PURL) bool {
		return p.Get("arch") != "" || p.Get("rpmmod") != "" || p.Get("classifier") != ""
	})
}

// fit is whether an identity names a thing, and if that is not certain, why not.
type fit struct {
	purl.Fit
	why string
}

var certain = fit{Fit: purl.Yes}

// and returns the lesser of a fit and a further test.
func (f fit) and(test purl.Fit, why string) fit {
	if test < f.Fit {
		return fit{test, why}
	}
	return f
}

// fitOf says whether an identity names a thing that one of its identifiers has led to.
// Every identifier narrows it. One of a kind that the thing lacks still narrows the version.
func (w *wanted) fitOf(v view) fit {
	f := certain
	for _, p := range w.purls {
		f = f.and(purlFit(p, v), "the SBOM's purl is another, or does not say enough")
	}
	f = f.and(w.cpeFit(v), "the SBOM's CPE is another, or does not say enough")
	f = f.and(w.versionFit(v), "the SBOM's version is another, or does not tell")
	f = f.and(w.hashFit(v), "the SBOM's hash is another, or it has none to compare")
	if len(w.tags) > 0 && len(v.tags) > 0 {
		f = f.and(
			purl.FitIf(slices.ContainsFunc(w.tags, func(tag string) bool { return slices.Contains(v.tags, tag) })),
			"the SBOM's tag id is another",
		)
	}
	if w.Doubt != "" {
		f = f.and(purl.Maybe, "it is limited to "+w.Doubt+", which no SBOM confirms")
	}
	return f
}

// best returns the greatest fit among some values.
func best[T any](values []T, test func(T) purl.Fit) (fit purl.Fit) {
	for _, value := range values {
		fit = max(fit, test(value))
	}
	return fit
}

// purlFit compares with each purl that SBOMs give an artifact. Those may leave out an
// epoch or a module that another states, so one that states a different one decides.
func purlFit(p *purl.PURL, v view) purl.Fit {
	if len(v.purls) == 0 {
		fit := best(v.versions, func(version string) purl.Fit { return p.CoversVersion(v.kind, version) })
		if p.Digest() != "" || p.Get("arch") != "" {
			return purl.Maybe
		}
		return fit
	}
	statesMore := func(own *purl.PURL) bool { return own.Ordering() != own.Version || own.Get("rpmmod") != "" }
	fullest := slices.DeleteFunc(slices.Clone(v.purls), func(own *purl.PURL) bool { return !statesMore(own) })
	if len(fullest) == 0 {
		fullest = v.purls
	}
	return best(fullest, p.Covers)
}

var relations = [...]purl.Fit{cpe.Disjoint: purl.No, cpe.Overlaps: purl.Maybe, cpe.Includes: purl.Yes}

// cpeFit compares CPEs. Scanners guess the vendor and product of a package, so where
// another identifier has found the thing, only a CPE for the same product can rule it out.
func (w *wanted) cpeFit(v view) purl.Fit {
	if !w.cpe.Valid() {
		return purl.Yes
	}
	own := slices.DeleteFunc(slices.Clone(v.cpes),
		func(name cpe.Name) bool { return w.cpe.OnlyProduct().Compare(name) == cpe.Disjoint })
	byPurl := len(w.purls) > 0 && len(v.purls) > 0
	switch {
	case byPurl && slices.ContainsFunc(w.purls, func(p *purl.PURL) bool { return p.Version != "" }):
		return purl.Yes
	case len(own) == 0 && !byPurl && len(w.hashes)+len(w.tags) == 0 && w.Link.Kind == sbom.NoLink:
		return purl.No
	case len(own) == 0:
		own = []cpe.Name{w.cpe.WithVersion("")}
	}
	return best(own, func(name cpe.Name) purl.Fit {
		// Vendors write product:2 for all of 2.x, which is no match by the standard.
		if major := w.cpe.Version(); !strings.Contains(major, ".") && strings.HasPrefix(name.Version(), major+".") {
			return min(purl.Maybe, relations[w.cpe.WithVersion("").Compare(name)])
		}
		if name.Versioned() || !w.cpe.Versioned() {
			return relations[w.cpe.Compare(name)]
		}
		// The SBOM's CPE has no version, so that of its entry stands in.
		return best(v.versions, func(version string) purl.Fit {
			if !purl.Exact(version) {
				version = ""
			} else if purl.SameVersion(v.kind, w.cpe.Version(), version) == purl.Yes && w.cpe.Version() != "" {
				version = w.cpe.Version()
			}
			return relations[w.cpe.Compare(name.WithVersion(version))]
		})
	})
}

func (w *wanted) versionFit(v view) purl.Fit {
	fit := purl.Yes
	for _, wanted := range w.versions {
		fit = min(fit, best(v.versions, func(version string) purl.Fit {
			return w.sameVersion(v.kind, wanted, version)
		}))
	}
	for _, r := range w.ranges {
		// A config's version for a release need not be in the order that the range is in.
		fit = min(fit, r.Holds(v.kind, v.versions[0]))
	}
	if w.Patch != "" && len(w.versions) == 0 {
		return min(fit, purl.Maybe)
	}
	return fit
}

// sameVersion compares versions as a product's name has them, where 2.0 is also 2.0.0, and
// a patch level follows the version.
func (w *wanted) sameVersion(kind, wanted, version string) purl.Fit {
	fit := purl.SameVersion(kind, strings.TrimSuffix(wanted, ".GA"), strings.TrimSuffix(version, ".GA"))
	if fit == purl.No && purl.Ordered(wanted) && purl.Ordered(version) && !strings.Contains(wanted+version, "+") {
		fit = purl.FitIf(purl.Compare(kind, wanted, version) == 0)
	}
	if fit == purl.No && purl.Upstream(kind, version) == wanted {
		fit = purl.Maybe
	}
	switch {
	case w.Patch == "":
		return fit
	case letters(wanted+w.Patch) == letters(version) || letters(w.Patch) == letters(version):
		return purl.Yes
	}
	return min(fit, purl.Maybe)
}

func letters(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '-' || r == '_' {
			return -1
		}
		return unicode.ToLower(r)
	}, purl.WithoutV(text))
}

// hashFit compares hashes in the algorithms that both sides have. Where they have none,
// a version that another identifier names must do.
func (w *wanted) hashFit(v view) purl.Fit {
	switch {
	case len(w.hashes) == 0:
		return purl.Yes
	case sbom.Conflict(w.hashes, v.hashes):
		return purl.No
	case slices.ContainsFunc(w.hashes, func(h sbom.Hash) bool { return slices.Contains(v.hashes, h) }):
		return purl.Yes
	}
	versioned := slices.ContainsFunc(w.purls, func(p *purl.PURL) bool { return p.Version != "" })
	if versioned || cmp.Or(w.Version, w.cpe.Version()) != "" {
		return purl.Yes
	}
	return purl.Maybe
}

// onlyLinked reports whether nothing but a link to an element names the thing.
func (w *wanted) onlyLinked() bool {
	return w.Link.Kind != sbom.NoLink && len(w.purls) == 0 && !w.cpe.Valid()
}

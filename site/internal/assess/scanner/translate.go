package scanner

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	packageurl "github.com/package-url/packageurl-go"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// product is a purl under which a scanner may look up what it finds in a release.
type product struct {
	purl string
	// releases holds all that the purl stands for. Each must agree with a safe statement.
	releases []*catalog.Release
	// artifact is nil for Grype's made-up name.
	artifact *catalog.Artifact
	general  bool
	// image is set for an image that the release ships. It holds what is in that.
	image *catalog.Contents
}

// translation is the export of one release, while it is made.
type translation struct {
	*index
	Export
	release  *catalog.Release
	products []product
	contents map[*catalog.Release]*catalog.Contents
	// same holds the answers of sameEverywhere.
	same map[*catalog.Artifact]bool
}

func (x *index) translate(r *catalog.Release, standings []vex.Standing) *Export {
	t := &translation{index: x, release: r, contents: map[*catalog.Release]*catalog.Contents{},
		same: map[*catalog.Artifact]bool{}}
	t.findProducts()
	for _, s := range standings {
		switch {
		case s.Of.Unnamed():
			t.omit(s, nil, noID)
		case !sbom.Safe(s.Status):
			t.warn(s)
		case isWhole(s):
			t.clearWhole(s)
		case s.Absent != "":
			t.clearAbsent(s)
		default:
			for _, a := range s.Artifacts {
				t.clear(s, a)
			}
		}
	}
	return &t.Export
}

func (t *translation) contentsOf(r *catalog.Release) *catalog.Contents {
	if t.contents[r] == nil {
		t.contents[r] = t.catalog.Contents(r)
	}
	return t.contents[r]
}

// findProducts finds the release's own purls, then those of the images that it ships.
func (t *translation) findProducts() {
	for _, a := range rootsOf(t.catalog, t.release) {
		for _, s := range t.purls.byArtifact[a] {
			t.addOwn(s)
		}
	}
	t.HasPurl = len(t.products) > 0
	if s, ok := t.purls.madeUp[t.release]; ok {
		t.addOwn(s)
	}
	for _, item := range t.contentsOf(t.release).Components() {
		if item.Scope() != catalog.Shipped || item.Purl.Digest() == "" {
			continue
		}
		inside, known := t.images.Load(item.Node())
		if !known {
			inside, _ = t.images.LoadOrStore(item.Node(), t.catalog.Walk([]catalog.Node{item.Node()}))
		}
		text := packageurl.NewPackageURL("oci", "", item.Purl.ImageName(), item.Purl.Digest(), nil, "").ToString()
		t.products = append(t.products, product{
			purl: text, artifact: item.Artifact, image: inside.(*catalog.Contents),
			releases: append(holders(item.Artifact), t.release),
		})
	}
}

func (t *translation) addOwn(s spelling) {
	p := product{artifact: s.artifact, general: s.exact()}
	text, ok := s.choose([]string{"arch", "classifier", "type"}, func(candidate packageurl.PackageURL) bool {
		p.releases = nil
		for _, match := range t.purls.matches(candidate) {
			own := t.purls.subjects[match.artifact]
			if match.release != nil {
				own = []*catalog.Release{match.release}
			}
			if len(own) == 0 {
				return false
			}
			p.releases = append(p.releases, own...)
		}
		return true
	})
	p.purl, p.releases = text, lists.Distinct(p.releases)
	if ok && s.pinned() && !slices.ContainsFunc(t.products, func(other product) bool { return other.purl == text }) {
		t.products = append(t.products, p)
	}
}

func (t *translation) state(s vex.Standing, purl string, packages []string, general bool) {
	t.Statements = append(t.Statements, Statement{s.Verdict, purl, packages, general, t.purls.repositories(purl)})
}

func (t *translation) omit(s vex.Standing, a *catalog.Artifact, reason string) {
	subject := cmp.Or(s.Absent, t.release.Title())
	if a == nil && len(s.Artifacts) > 0 {
		a = s.Artifacts[0]
	}
	if a != nil {
		subject = strings.Join(strings.Fields(a.Version.Package.Name+" "+a.Version.Label+" "+a.Arch), " ")
	}
	t.Omitted = append(t.Omitted, Omission{s.Verdict, subject, reason})
}

// all reports whether a test holds for the finding in each of some releases.
func (t *translation) all(
	of *vex.Vulnerability, releases []*catalog.Release, test func(*catalog.Release, *finding) bool,
) bool {
	return !slices.ContainsFunc(releases, func(r *catalog.Release) bool { return !test(r, t.findings[place{of, r}]) })
}

// warn states what is not safe. That clears nothing, so it needs no test.
func (t *translation) warn(s vex.Standing) {
	var packages []string
	cleared := func(match spelling) bool { return t.findings[place{s.Of, t.release}].clears(match.artifact) }
	for _, a := range s.Artifacts {
		for _, own := range t.purls.byArtifact[a] {
			text, _ := own.choose(t.limitOf(s.Statement).qualifiers, func(p packageurl.PackageURL) bool {
				return !slices.ContainsFunc(t.purls.matches(p), cleared)
			})
			packages = append(packages, text)
		}
	}
	if _, err := packageurl.FromString(s.Absent); err == nil && !strings.Contains(s.Absent, " ") {
		packages = []string{s.Absent}
	}
	if isWhole(s) {
		packages = nil
	} else if len(packages) == 0 {
		name := s.Absent
		if name == "" {
			name = strings.TrimSpace(s.Version().Package.Name + " " + s.Version().Label)
		}
		packages = []string{"urn:sbomsite:component:" + url.PathEscape(name)}
	}
	before := len(t.Statements)
	for _, p := range t.products {
		if p.image == nil {
			t.state(s, p.purl, packages, p.general)
		}
	}
	if len(t.Statements) == before {
		t.omit(s, nil, noProduct)
	}
}

// clearWhole states that the release is safe, with all that is in it.
func (t *translation) clearWhole(s vex.Standing) {
	before := len(t.Statements)
	for _, p := range t.products {
		agrees := func(_ *catalog.Release, f *finding) bool { return f != nil && f.wholeSafe }
		if t.all(s.Of, p.releases, agrees) && !t.isOpenSomewhere(s.Of, p) {
			general := p.general && t.all(s.Of, holders(p.artifact), func(_ *catalog.Release, f *finding) bool {
				return f == nil || !f.open
			}) && t.sameEverywhere(p)
			t.state(s, p.purl, nil, general)
		}
	}
	if len(t.Statements) == before {
		t.omit(s, nil, t.whyNot(s))
	} else {
		t.Limited = true
	}
}

// sameEverywhere reports whether no release that holds a product puts more in it than its own SBOM does.
func (t *translation) sameEverywhere(p product) bool {
	same, known := t.same[p.artifact]
	if !known {
		same = !slices.ContainsFunc(p.artifact.Version.HeldBy(), func(holder catalog.Item) bool {
			foreign := func(item catalog.Item) bool { return !holds(t.contentsOf(t.release), item.Artifact) }
			return holder.Artifact == p.artifact && holder.Release() != t.release &&
				slices.ContainsFunc(t.catalog.Walk([]catalog.Node{holder.Node()}).Components(), foreign)
		})
		t.same[p.artifact] = same
	}
	return same
}

// whyNot says why no product could take a safe statement.
func (t *translation) whyNot(s vex.Standing) string {
	switch {
	case !slices.ContainsFunc(t.products, func(p product) bool { return p.image == nil }):
		return noProduct
	case t.findings[place{s.Of, t.release}].wholeOpen:
		return productIsOpen
	}
	return ambiguous
}

// clear states that a package is safe: wherever it is, if that is so, and else in this release.
func (t *translation) clear(s vex.Standing, a *catalog.Artifact) {
	before := len(t.Statements)
	for _, own := range t.purls.byArtifact[a] {
		if !t.clearEverywhere(s, own) {
			t.clearWithin(s, own)
		}
	}
	for _, p := range t.products {
		agrees := func(_ *catalog.Release, f *finding) bool { return f.clears(a) && f.cleared }
		if p.image != nil && p.artifact == a && t.all(s.Of, p.releases, agrees) {
			t.state(s, p.purl, nil, false)
		}
	}
	if len(t.purls.byArtifact[a]) == 0 {
		t.omit(s, a, noPurl)
	} else if len(t.Statements) == before {
		t.omit(s, a, t.whyNot(s))
	}
}

// clearEverywhere makes the package its own product, and its own only part. As a product without
// parts it would clear all that it depends on.
func (t *translation) clearEverywhere(s vex.Standing, own spelling) bool {
	limit := t.limitOf(s.Statement)
	if s.Product != nil || !own.exact() || limit.beyondPurl && !own.artifact.Image {
		return false
	}
	text, ok := own.choose(limit.qualifiers, func(p packageurl.PackageURL) bool {
		return !slices.ContainsFunc(t.purls.matches(p), func(match spelling) bool {
			return match.artifact == nil || !t.safeEverywhere(s.Of, match.artifact)
		})
	})
	if ok {
		t.state(s, text, []string{text}, true)
	}
	return ok
}

// clearAbsent states that a component which the SBOM lacks is safe, as a scanner may still find it.
func (t *translation) clearAbsent(s vex.Standing) {
	p, err := packageurl.FromString(s.Absent)
	if err != nil || strings.Contains(s.Absent, " ") || p.Qualifiers.Map()["vers"] != "" {
		t.omit(s, nil, noPurl)
		return
	}
	before, limit := len(t.Statements), t.limitOf(s.Statement)
	unsaid := func(key string) bool { return !slices.Contains(incidental, key) && p.Qualifiers.Map()[key] == "" }
	if !limit.beyondPurl && p.Subpath == "" && !slices.ContainsFunc(limit.qualifiers, unsaid) {
		t.clearWithin(s, spelling{PackageURL: p})
	}
	if len(t.Statements) == before {
		t.omit(s, nil, t.whyNot(s))
	}
}

// clearWithin states that a package is safe in each product that can take it.
func (t *translation) clearWithin(s vex.Standing, own spelling) {
	for _, p := range t.products {
		if p.image != nil && !holds(p.image, own.artifact) || t.isOpenSomewhere(s.Of, p) {
			continue
		}
		var matches []spelling
		text, ok := own.choose(t.limitOf(s.Statement).qualifiers, func(candidate packageurl.PackageURL) bool {
			matches = t.purls.matches(candidate)
			return t.all(s.Of, p.releases, func(r *catalog.Release, f *finding) bool {
				return t.agrees(r, f, p, s, matches) && !f.flagsAbsent(candidate)
			})
		})
		if !ok {
			continue
		}
		general := p.general && t.all(s.Of, holders(p.artifact), func(r *catalog.Release, f *finding) bool {
			return !slices.ContainsFunc(matches, func(match spelling) bool {
				// What only the holder lists may still be inside the product there.
				added := !holds(t.contentsOf(t.release), match.artifact) && holds(t.contentsOf(r), match.artifact)
				return f.flags(match.artifact) || added && !f.clears(match.artifact)
			})
		})
		t.state(s, p.purl, []string{text}, general)
		t.Limited = true
	}
}

// isOpenSomewhere reports whether a product is a package that some release has not cleared.
func (t *translation) isOpenSomewhere(of *vex.Vulnerability, p product) bool {
	return p.artifact != nil && !t.all(of, holders(p.artifact), func(_ *catalog.Release, f *finding) bool {
		return !f.flags(p.artifact)
	})
}

// agrees reports whether a release that a product's purl stands for has cleared all of some matches
// that it holds. The product itself must not be open, as go-vex matches it by any statement on its parts.
func (t *translation) agrees(r *catalog.Release, f *finding, p product, s vex.Standing, matches []spelling) bool {
	if f == nil || f.wholeOpen || f.flags(p.artifact) {
		return false
	}
	stated := r == t.release || f.wholeSafe
	for _, match := range matches {
		if !holds(t.contentsOf(r), match.artifact) {
			continue
		}
		if !f.clears(match.artifact) {
			return false
		}
		stated = true
	}
	// Another release that lacks the package must have the same statement on it.
	return stated || slices.ContainsFunc(t.result.In(r), func(other vex.Standing) bool {
		return other.Statement == s.Statement && other.Absent == s.Absent
	})
}

func holds(contents *catalog.Contents, a *catalog.Artifact) bool {
	if a == nil {
		return false
	}
	_, held := contents.Find(a)
	return held
}

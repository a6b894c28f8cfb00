package vex

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// cover is one thing that a claim covers, with the things that it must be within.
type cover struct {
	Claim
	// within holds the products, the outermost first.
	within []thing
	// about is the thing itself. It is zero when the claim is about absent, which the
	// innermost product's SBOMs do not list.
	about  thing
	absent string
	// others holds the entries of the thing that the claim is not about.
	others entries
	// doubt is set when the claim may not be about this.
	doubt string
	narrowness
}

// resolveAll returns what each claim on a vulnerability covers, and lists those that
// cover nothing as unmatched.
func (x *index) resolveAll(v *Vulnerability, replaced map[*catalog.Document]*catalog.Document) (covers []*cover) {
	x.mentioned, x.blamed = map[*catalog.Release][]*catalog.Package{}, nil
	for _, claim := range v.claims {
		void := claim.Void
		if later := replaced[claim.Document]; later != nil {
			void = "revision " + later.Revision + " of its document replaces it"
		} else if len(claim.Subjects) == 0 {
			void = cmp.Or(void, "it names no product")
		}
		if void != "" {
			v.Unmatched = append(v.Unmatched, Unmatched{claim, describeAll(claim.Subjects), void})
			continue
		}
		for _, written := range claim.Subjects {
			for _, subject := range x.complete(claim.Document, written) {
				found, reason := x.resolve(claim, subject)
				covers = append(covers, found...)
				if reason != "" {
					v.Unmatched = append(v.Unmatched, Unmatched{claim, Describe(subject), reason})
				}
				if len(found) == 0 && !sbom.Safe(claim.Status) {
					x.blamed = append(x.blamed, x.keysBlamedBy(claim.Document, subject)...)
				}
			}
		}
	}
	return covers
}

func describeAll(subjects []sbom.Subject) string {
	switch len(subjects) {
	case 0:
		return nothing
	case 1:
		return Describe(subjects[0])
	}
	return Describe(subjects[0]) + ", and others"
}

// complete puts in a subject the product that its place implies: the subject of the
// attestation around it, or of the SBOM that its link leads into.
func (x *index) complete(d *catalog.Document, s sbom.Subject) (subjects []sbom.Subject) {
	first := s.Chain[0]
	rest := s.Chain
	switch {
	case first.Link.Kind == sbom.Remote && first.Link.Ref != "" && len(s.Chain) == 1 && x.isPart(first.Link):
		product := sbom.Identity{Name: first.Link.Namespace, Link: first.Link}
		product.Link.Ref = ""
		return []sbom.Subject{sbom.About(product, first)}
	case first.Link.Kind == sbom.Attested:
		rest = s.Chain[1:]
	case d.Format == sbom.OpenVEX && len(d.Subjects) > 0:
		return x.withinAttested(d, s)
	case d.Format != sbom.CycloneDX || len(s.Chain) > 1 || d.Subject() != nil || first.Link.Kind == sbom.Remote:
		return []sbom.Subject{s}
	}
	for _, product := range d.Subjects {
		subjects = append(subjects, sbom.About(append([]sbom.Identity{product}, rest...)...))
	}
	if len(subjects) == 0 {
		return []sbom.Subject{s}
	}
	return subjects
}

// withinAttested narrows a subject to those of the attestation around it: an image that is
// given by its name alone to their digests, and a library to its copies in them.
func (x *index) withinAttested(d *catalog.Document, s sbom.Subject) (subjects []sbom.Subject) {
	first := s.Chain[0]
	p, ok := purl.Read(first.Purl)
	if !ok {
		return []sbom.Subject{s}
	}
	isProduct := slices.ContainsFunc(x.find(d, first, thing{}).matches, func(m match) bool { return m.release != nil })
	for _, attested := range d.Subjects {
		switch named := strings.Contains(strings.ToLower(path.Base(attested.Name)), p.ImageName()); {
		case p.Image() && named && p.Digest()+p.Tag()+first.Hashes == "":
			chain := slices.Clone(s.Chain)
			chain[0].Hashes = attested.Hashes
			subjects = append(subjects, sbom.About(chain...))
		case !p.Image() && named:
			return []sbom.Subject{s}
		case !p.Image() && !isProduct && len(s.Chain) == 1:
			subjects = append(subjects, sbom.About(attested, first))
		}
	}
	if len(subjects) == 0 {
		return []sbom.Subject{s}
	}
	return subjects
}

// isPart reports whether a link leads to an element that its SBOM does not describe.
func (x *index) isPart(link sbom.Link) bool {
	return slices.ContainsFunc(x.named(link, &found{}), func(d *catalog.Document) bool {
		n := x.c.Locate(d, link.Ref)
		return !slices.ContainsFunc(d.Releases, func(r *catalog.Release) bool { return slices.Contains(r.Roots, n) })
	})
}

// route is a chain of things, each within the one before.
type route struct {
	things []thing
	fit
	// unmeant is that of the match of the last thing.
	unmeant
}

func (r route) last() thing {
	if len(r.things) == 0 {
		return thing{}
	}
	return r.things[len(r.things)-1]
}

// resolve returns what a claim covers by one subject. It gives a reason if that is
// nothing, or if it had to leave something out.
func (x *index) resolve(claim Claim, s sbom.Subject) (covers []*cover, reason string) {
	covers, reason = x.resolveChain(claim, s.Chain, certain)
	if !s.Platform || slices.ContainsFunc(covers, func(c *cover) bool { return c.absent == "" }) {
		return covers, reason
	}
	// The platform is not what holds it, so the statement is true only of some installations.
	return x.resolveChain(claim, s.Chain[1:], fit{purl.Maybe, "it is limited to the platform " + describe(s.Chain[0])})
}

func (x *index) resolveChain(claim Claim, chain []sbom.Identity, start fit) (covers []*cover, reason string) {
	routes := []route{{fit: start}}
	var narrow narrowness
	var product, last found
	for i, id := range chain {
		product = last
		var next []route
		next, last = x.extend(claim.Document, routes, id)
		if len(next) == 0 && i > 0 {
			return x.resolveAbsent(claim, routes, product, last, sbom.About(chain[i:]...), narrow.inside(last.wanted))
		} else if len(next) == 0 {
			return nil, missing(last)
		}
		routes, narrow = next, narrow.inside(last.wanted)
	}
	// "lib is not affected", with neither version nor product, is not spread over the portfolio.
	open := len(chain) == 1 && last.exactness() == anyVersion && len(last.ranges) == 0 && last.Link.Kind == sbom.NoLink
	for _, r := range routes {
		t := r.last()
		if open && t.release == nil && len(x.releases[t.artifact]) == 0 {
			r.fit = r.and(purl.Maybe, "it names neither a version nor a product")
		}
		if r.Fit < purl.Yes && sbom.Safe(claim.Status) {
			reason = r.why
			continue
		}
		covers = append(
			covers,
			&cover{
				Claim:      claim,
				within:     r.things[:len(r.things)-1],
				about:      t,
				others:     r.by(claim),
				doubt:      r.why,
				narrowness: narrow,
			},
		)
	}
	return covers, reason
}

// extend adds to each route the things in it that an identity names.
func (x *index) extend(d *catalog.Document, routes []route, id sbom.Identity) (next []route, f found) {
	for i, r := range routes {
		if i == 0 || id.Link.Kind == sbom.Inherited {
			f = x.find(d, id, r.last())
		}
		before := len(next)
		for _, m := range f.matches {
			if len(r.things) == 0 || x.holds(r.last(), m.thing) {
				next = append(next, route{append(slices.Clip(r.things), m.thing), r.and(m.Fit, m.why), m.unmeant})
			}
		}
		if len(next) == before && len(r.things) > 0 {
			x.mention(r.last(), f.wanted)
		}
	}
	return next, f
}

// mention notes a package that a product holds, but not as an identity names it.
func (x *index) mention(product thing, w *wanted) {
	if held := x.heldPackage(product, w); held != nil {
		for _, release := range x.releasesWith(product) {
			x.mentioned[release] = append(x.mentioned[release], held)
		}
	}
}

func missing(f found) string {
	switch {
	case f.Link.Kind == sbom.Attested:
		return "it names no product, and is in no attestation"
	case !f.Named():
		return "it gives only a name, and a name alone never matches"
	}
	return cmp.Or(f.miss, "no SBOM here has it")
}

// resolveAbsent handles a component that none of the statement's products lists. The
// statement still speaks of those products, unless it is plainly about other releases.
func (x *index) resolveAbsent(
	claim Claim,
	routes []route,
	product, part found,
	rest sbom.Subject,
	narrow narrowness,
) (covers []*cover, reason string) {
	safe, exact := sbom.Safe(claim.Status), product.exactness() == oneVersion
	// A CPE such as enterprise_linux:9 stands for a stream of releases, in some of which the fix is.
	oneRelease := exact &&
		(len(product.purls)+len(product.hashes)+len(product.versions) > 0 || product.Link.Kind != sbom.NoLink)
	for _, r := range routes {
		otherwise := len(part.nodes) > 0 && part.OtherVersions || x.heldPackage(r.last(), part.wanted) != nil
		namesVersions := part.OtherVersions || len(part.ranges) > 0
		switch {
		case part.invalid != "":
			reason = part.invalid
		case otherwise && (safe || !oneRelease || namesVersions):
			reason = "the product has that package, but " + cmp.Or(part.miss, "at another version")
		case safe && r.Fit < purl.Yes:
			reason = r.why
		case safe && !part.Named() && part.exactness() > anyVersion:
			reason = missing(part)
		case safe && part.exactness() > anyVersion && !oneRelease:
			reason = "the product's SBOM does not list it, and another release may be meant"
		default:
			covers = append(covers,
				&cover{Claim: claim, within: r.things, absent: Describe(rest), doubt: r.why, narrowness: narrow})
		}
	}
	if len(covers) > 0 {
		return covers, ""
	}
	return nil, reason
}

// heldPackage returns the package that an identity names, if a thing holds it in any
// version or form.
func (x *index) heldPackage(holder thing, w *wanted) *catalog.Package {
	loose := wanted{Identity: sbom.Identity{OtherVersions: true}, purls: w.purls, tags: w.tags}
	if w.cpe.Product() != "" {
		loose.cpe = w.cpe
	}
	var last *catalog.Package
	for _, t := range x.candidates(&loose) {
		if t.artifact == nil || t.artifact.Version.Package == last {
			continue
		}
		last = t.artifact.Version.Package
		for range x.contentsOf(holder).Of(last) {
			return last
		}
	}
	return nil
}

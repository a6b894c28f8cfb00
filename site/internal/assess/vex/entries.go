package vex

import (
	"maps"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// An artifact may have entries that differ: two copies in one SBOM, or builds with other
// hashes. A statement that picks some of them says nothing of the rest.

// entries is a set of the nodes of one artifact.
type entries map[catalog.Node]bool

// unmeant holds the entries that an identity does not mean, and with them those that it may not.
type unmeant struct{ others, doubted entries }

// by returns those that a claim is not about.
func (u unmeant) by(claim Claim) entries {
	if sbom.Safe(claim.Status) {
		return u.doubted
	}
	return u.others
}

// others returns the entries of a thing that an identity does not mean. Linked holds the
// entries that its link leads to.
func (x *index) others(w *wanted, t thing, linked []catalog.Node) entries {
	a := t.artifact
	if a == nil || t.release != nil || len(a.Version.Nodes) < 2 {
		return nil
	}
	ruledOut := slices.DeleteFunc(slices.Clone(a.Facts), func(f *catalog.Facts) bool { return !w.rulesOut(f, a) })
	if w.OtherVersions {
		linked = nil
	}
	if len(ruledOut)+len(linked) == 0 {
		return nil
	}
	others := entries{}
	for _, n := range a.Version.Nodes {
		twin := slices.ContainsFunc(linked, func(own catalog.Node) bool {
			return x.c.DocumentOf(own) == x.c.DocumentOf(n)
		})
		if x.isAt(t, n) && (twin && !slices.Contains(linked, n) || slices.Contains(ruledOut, x.c.Facts(n))) {
			others[n] = true
		}
	}
	return others
}

// doubted adds to the entries that an identity does not mean those that state a distribution which may
// be another. A safe claim leaves them out too.
func (x *index) doubted(w *wanted, t thing, others entries) entries {
	a := t.artifact
	if a == nil || t.release != nil || len(a.Facts) < 2 {
		return others
	}
	all := entries{}
	maps.Copy(all, others)
	for _, p := range w.purls {
		if p.Get("distro") == "" {
			continue
		}
		for _, n := range a.Version.Nodes {
			var own view
			own.addNames(x.c.Facts(n), a)
			if x.isAt(t, n) && len(own.purls) > 0 && best(own.purls, p.CoversDistribution) < purl.Yes {
				all[n] = true
			}
		}
	}
	return all
}

// rulesOut reports whether an entry states a hash or a qualifier other than the identity's.
func (w *wanted) rulesOut(f *catalog.Facts, a *catalog.Artifact) bool {
	var own view
	own.addNames(f, a)
	otherPurl := func(p *purl.PURL) bool { return len(own.purls) > 0 && purlFit(p, own) == purl.No }
	return !a.Purl.Image() &&
		(sbom.Conflict(w.hashes, append(own.hashes, f.Hashes...)) || slices.ContainsFunc(w.purls, otherPurl))
}

// copies returns the entries by which the release holds a part, as far as its claims tell
// them apart. Where none does, one stands for them all.
func (in *inRelease) copies(p part) []catalog.Node {
	if p.artifact == nil || !slices.ContainsFunc(in.covers[p], func(c placed) bool { return len(c.others) > 0 }) {
		return []catalog.Node{-1}
	}
	item, _ := in.x.contents[in.release.Number].Find(p.artifact)
	return slices.DeleteFunc(slices.Clone(p.artifact.Version.Nodes), func(n catalog.Node) bool {
		d := in.x.c.DocumentOf(n)
		here := d == in.x.c.DocumentOf(item.Node()) || slices.Contains(in.release.Documents, d)
		return !here || !in.x.isAt(thing{artifact: p.artifact}, n)
	})
}

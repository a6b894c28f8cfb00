package diff

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Side is one version of a package on one side of a diff, with all its architectures.
// It comes from that side's own entries, so that a diff does not depend on what else is
// in the catalog.
type Side struct {
	*entry
	Scope catalog.Scope

	// epoch is the first that any of the items states.
	epoch string
	items []catalog.Item
}

// Version returns the catalog's version, for links.
func (s Side) Version() *catalog.Version { return s.items[0].Version }

// sameVersion reports whether two sides, or two entries of one, have one version.
func (s Side) sameVersion(other Side) bool {
	return s.key == other.key && (s.epoch == other.epoch || s.epoch == "" || other.epoch == "")
}

// versionsOf groups the items of one package by version, newest first.
func (x *Index) versionsOf(items []catalog.Item) (versions []Side) {
	places := map[string]int{}
	for i, it := range items {
		e := x.of(it)
		side := Side{entry: e, Scope: it.Scope(), epoch: e.statedEpoch, items: items[i : i+1 : i+1]}
		if at, known := places[e.key]; known && versions[at].sameVersion(side) {
			first := &versions[at]
			first.items = append(first.items, it)
			first.Scope = min(first.Scope, side.Scope)
			first.epoch = cmp.Or(first.epoch, side.epoch)
			continue
		}
		places[e.key] = len(versions)
		versions = append(versions, side)
	}
	slices.SortFunc(versions, func(a, b Side) int {
		return cmp.Or(purl.Compare(a.purl.Type, b.ordering(), a.ordering()), strings.Compare(a.key, b.key))
	})
	return versions
}

// Purl returns the package's purl at the version or without one, or "" if it has none.
func (s Side) Purl(versioned bool) string {
	switch {
	case s.purl.Type == "":
		return ""
	case versioned:
		return s.purl.Base(s.Spelt)
	}
	return s.purl.Base("")
}

// ImageArch returns the architecture of an image. Each of those is a version of its
// own, where a package's architectures share one.
func (s Side) ImageArch() string { return s.imageArch(s.items[0].Artifact) }

func (e *entry) imageArch(a *catalog.Artifact) string {
	if e.purl.Digest() == "" || a.Arch == "" {
		return ""
	}
	return e.purl.Get("arch")
}

// ordering returns the version with the epoch that this side states for it.
func (s Side) ordering() string { return withEpoch(s.epoch, s.Label) }

func withEpoch(epoch, version string) string {
	if epoch == "" {
		return version
	}
	_, bare := purl.CutEpoch(version)
	return epoch + ":" + bare
}

// License returns the first licence that this side states for the version.
func (s Side) License() string {
	for _, it := range s.items {
		if field, _ := it.Facts().Licensing(); sbom.Stated(field) {
			return it.Facts().Shown(field)
		}
	}
	return ""
}

// hashes returns the version's hashes for the architecture and variant of an item.
func (s Side) hashes(like catalog.Item) (all []sbom.Hash) {
	for _, it := range s.items {
		if it.Arch == like.Arch && it.Purl.Variant() == like.Purl.Variant() {
			all = append(all, it.Facts().Hashes...)
		}
	}
	return all
}

// hashChanged compares like with like: one architecture, in one algorithm.
func hashChanged(from, to Side) bool {
	return slices.ContainsFunc(to.items, func(it catalog.Item) bool {
		return len(it.Facts().Hashes) > 0 && sbom.Conflict(from.hashes(it), to.hashes(it))
	})
}

// licenseChanged reports whether both sides state licences, and none of them agree.
// Formats differ on which is declared and which concluded, and a list has no operator to
// compare. Evidence is compared only with evidence, as it names more than is declared.
func licenseChanged(from, to Side) bool {
	compared := false
	for _, a := range from.items {
		for _, b := range to.items {
			x, y := a.Facts(), b.Facts()
			old, oldIsEvidence := x.Licensing()
			now, nowIsEvidence := y.Licensing()
			if oldIsEvidence != nowIsEvidence {
				continue
			}
			for _, pair := range [][2]string{{old, now}, {x.Declared, now}, {old, y.Declared}} {
				if !sbom.Stated(pair[0]) || !sbom.Stated(pair[1]) {
					continue
				}
				compared = true
				list := len(x.Members(pair[0])) > 1 || len(y.Members(pair[1])) > 1
				if pair[0] == pair[1] || license.Same(catalog.ParseLicense(a.Document(), pair[0]),
					catalog.ParseLicense(b.Document(), pair[1]), list) {
					return false
				}
			}
		}
	}
	return compared
}

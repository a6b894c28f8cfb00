package catalog

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Held is one version of a package on one side of a diff, with all its architectures.
// Its fields come from that side's own entries, so that a diff does not depend on what
// else is in the catalog.
type Held struct {
	// Version is only for links.
	Version *Version
	// Name and Spelt are the package and the version as the entry has them. Label is the
	// version for people: an image's tag.
	Name, Spelt, Label string
	Scope              Scope

	// purl is the entry's first, or has no Type.
	purl *purl.PURL
	// key is what the version's spellings share, and epoch is as stated.
	key, epoch string
	items      []Item
}

var noPurl = &purl.PURL{}

// newHeld returns the version that an item is, as yet with no items.
func newHeld(it Item) (packageKey string, h Held) {
	f := it.Facts()
	h = Held{Version: it.Version, Scope: it.Scope(), purl: noPurl}
	if len(f.Names) == 0 {
		// Formats and tools differ on suppliers, so the name alone counts.
		name, _ := plainName(f.Info)
		h.Name, h.Spelt = cmp.Or(f.Name, name), purl.Known(f.Version)
		h.Label, h.key = h.Spelt, purl.WithoutV(h.Spelt)
		return "~" + name, h
	}
	h.purl = &f.Names[0].PURL
	h.Name, h.Spelt = h.purl.DisplayName(), cmp.Or(h.purl.Digest(), h.purl.Version)
	h.Label, h.key = cmp.Or(h.purl.Tag(), h.Spelt), purl.VersionKey(h.purl.Type, h.Spelt)
	h.epoch, _ = h.purl.Epoch()
	if h.purl.Image() {
		return "oci/" + h.purl.ImageName(), h
	}
	return h.purl.Package(), h
}

// sameVersion reports whether two sides, or two entries of one, have one version.
func (h Held) sameVersion(other Held) bool {
	return h.key == other.key && (h.epoch == other.epoch || h.epoch == "" || other.epoch == "")
}

// byPackage groups items by package, and those by version.
func byPackage(items []Item) map[string][]Held {
	packages, places := map[string][]Held{}, map[[2]string]int{}
	for i, it := range items {
		key, h := newHeld(it)
		h.items = items[i : i+1 : i+1]
		versions, place := packages[key], [2]string{key, h.key}
		if at, known := places[place]; known && versions[at].sameVersion(h) {
			first := &versions[at]
			first.items, first.Scope, first.epoch = append(
				first.items,
				it,
			), min(
				first.Scope,
				h.Scope,
			), cmp.Or(
				first.epoch,
				h.epoch,
			)
			continue
		}
		packages[key], places[place] = append(versions, h), len(versions)
	}
	for _, versions := range packages {
		slices.SortFunc(versions, func(a, b Held) int {
			return cmp.Or(purl.Compare(a.purl.Type, b.ordering(), a.ordering()), strings.Compare(a.key, b.key))
		})
	}
	return packages
}

// Purl returns the package's purl at the version or without one, or "" if it has none.
func (h Held) Purl(versioned bool) string {
	switch {
	case h.purl.Type == "":
		return ""
	case versioned:
		return h.purl.Base(h.Spelt)
	}
	return h.purl.Base("")
}

// ImageArch returns the architecture of an image. Each of those is a version of its
// own, where a package's architectures share one.
func (h Held) ImageArch() string {
	if h.purl.Digest() == "" || h.items[0].Arch == "" {
		return ""
	}
	return h.purl.Get("arch")
}

// ordering returns the version with the epoch that this side states for it.
func (h Held) ordering() string {
	if h.epoch == "" {
		return h.Label
	}
	_, bare := purl.CutEpoch(h.Label)
	return h.epoch + ":" + bare
}

// License returns the first licence that this side states for the version.
func (h Held) License() string {
	for _, it := range h.items {
		if field, _ := it.Facts().Licensing(); sbom.Stated(field) {
			return it.Facts().Shown(field)
		}
	}
	return ""
}

// hashes returns the version's hashes for the architecture and variant of an item.
func (h Held) hashes(like Item) (all []sbom.Hash) {
	for _, it := range h.items {
		if it.Arch == like.Arch && it.Purl.Variant() == like.Purl.Variant() {
			all = append(all, it.Facts().Hashes...)
		}
	}
	return all
}

// hashChanged compares like with like: one architecture, in one algorithm.
func hashChanged(from, to Held) bool {
	return slices.ContainsFunc(to.items, func(it Item) bool {
		return len(it.Facts().Hashes) > 0 && sbom.Conflict(from.hashes(it), to.hashes(it))
	})
}

// licenseChanged reports whether both sides state licences, and none of them agree.
// Formats differ on which is declared and which concluded, and a list has no operator to
// compare. Evidence is compared only with evidence, as it names more than is declared.
func licenseChanged(from, to Held) bool {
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
				if pair[0] == pair[1] || license.Same(a.parseLicense(pair[0]), b.parseLicense(pair[1]), list) {
					return false
				}
			}
		}
	}
	return compared
}

func (it Item) parseLicense(text string) license.Expression {
	return ParseLicense(it.contents.c.DocumentOf(it.Node()), text)
}

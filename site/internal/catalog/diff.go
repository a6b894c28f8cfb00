package catalog

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/license"
	"sbomsite/site/internal/purl"
	"sbomsite/site/internal/sbom"
)

// The directions of a change.
const (
	Upgrade   = "upgrade"
	Downgrade = "downgrade"
	Same      = "same"
	Unordered = "unordered"
)

// Diff is what changed between two sets of contents.
type Diff struct {
	Added, Removed []Held
	Changed        []Change
}

// Held is one version of a package in one set, with all its architectures.
type Held struct {
	*Version
	Scope Scope
	items []Item
}

// Change is a package whose version, licence or hash is different.
type Change struct {
	From, To  Held
	Direction string
	// License and Hash say whether those changed. A hash counts only when the
	// version is the same.
	License, Hash bool
}

// Labels returns the two versions as people know them. Where those read the same
// but are not, it adds what differs: the epoch, or an image's digest.
func (c Change) Labels() (from, to string) {
	switch {
	case c.From.Label != c.To.Label:
		return c.From.Label, c.To.Label
	case c.From.Version.Version != c.To.Version.Version:
		return c.From.Version.Version, c.To.Version.Version
	case c.Direction != Same:
		return c.From.ordering(), c.To.ordering()
	}
	return c.From.Label, c.To.Label
}

// ChangeGroup is the changes of one kind. A change can be in two groups.
type ChangeGroup struct {
	// ID is a word for anchors, and Phrase reads after a number.
	ID, Title, Phrase string
	Changes           []*Change
}

// Groups sorts the changes into their kinds, leaving out those that have none.
func (d *Diff) Groups() []ChangeGroup {
	groups := []ChangeGroup{{"upgraded", "Upgraded", "upgraded", nil}, {"downgraded", "Downgraded", "downgraded", nil},
		{"replaced", "Replaced by a version with no order", "replaced", nil}, {"relicensed", "Licence changed", "with another licence", nil},
		{"rebuilt", "Same version, another hash", "with another hash", nil}}
	for at := range d.Changed {
		c := &d.Changed[at]
		for i, in := range []bool{c.Direction == Upgrade, c.Direction == Downgrade, c.Direction == Unordered, c.License, c.Hash} {
			if in {
				groups[i].Changes = append(groups[i].Changes, c)
			}
		}
	}
	return slices.DeleteFunc(groups, func(g ChangeGroup) bool { return len(g.Changes) == 0 })
}

// Summary returns a phrase such as "2 added, 5 upgraded".
func (d *Diff) Summary() string {
	var parts []string
	count := func(n int, phrase string) {
		if n > 0 {
			parts = append(parts, strconv.Itoa(n)+" "+phrase)
		}
	}
	count(len(d.Added), "added")
	count(len(d.Removed), "removed")
	for _, g := range d.Groups() {
		count(len(g.Changes), g.Phrase)
	}
	return cmp.Or(strings.Join(parts, ", "), "no changes")
}

// License returns the first licence that the set states for the version.
func (h Held) License() string {
	for _, it := range h.items {
		if text := it.Facts().License(); sbom.Stated(text) {
			return text
		}
	}
	return ""
}

// ImageArch returns the architecture of an image. Each of those is a version of its
// own, where a package's architectures share one.
func (h Held) ImageArch() string {
	if purl.Digest(h.Version.Version) == "" {
		return ""
	}
	return h.items[0].Arch
}

// ordering returns the version with the epoch that this set states for it.
func (h Held) ordering() string {
	for _, it := range h.items {
		for _, name := range it.Facts().Names {
			if epoch, version := name.Epoch(); epoch != "" && !name.Image() {
				return epoch + ":" + version
			}
		}
	}
	return h.Ordering()
}

// Compare returns the changes from one list of items to another. The lists may
// come from different catalogs.
func Compare(before, after []Item) *Diff {
	d := &Diff{}
	before, after = dropEqual(before, after)
	old, now := byPackage(before), byPackage(after)
	for len(old) > 0 || len(now) > 0 {
		switch {
		case len(now) == 0 || len(old) > 0 && old[0].key < now[0].key:
			d.Removed, old = append(d.Removed, old[0].versions...), old[1:]
		case len(old) == 0 || now[0].key < old[0].key:
			d.Added, now = append(d.Added, now[0].versions...), now[1:]
		default:
			d.versions(old[0].versions, now[0].versions)
			old, now = old[1:], now[1:]
		}
	}
	return d
}

// dropEqual leaves out the versions of which both lists say the very same.
// From one release to the next that is most of them. Lists from different catalogs
// share no artifact, and lose nothing.
func dropEqual(before, after []Item) (old, now []Item) {
	run := func(items []Item) int {
		n := 1
		for n < len(items) && items[n].Version == items[0].Version {
			n++
		}
		return n
	}
	for len(before) > 0 && len(after) > 0 {
		a, b := before[:run(before)], after[:run(after)]
		order := a[0].Version.Number - b[0].Version.Number
		equal := order == 0 && slices.EqualFunc(a, b, func(x, y Item) bool { return x.Artifact == y.Artifact && x.facts.compared == y.facts.compared })
		if order <= 0 {
			if before = before[len(a):]; !equal {
				old = append(old, a...)
			}
		}
		if order >= 0 {
			if after = after[len(b):]; !equal {
				now = append(now, b...)
			}
		}
	}
	return append(old, before...), append(now, after...)
}

type heldPackage struct {
	key      string
	versions []Held
}

// byPackage groups items, which are in the order of packages. A package without a
// purl goes by its name alone, as formats and tools differ on suppliers. One with no
// version or hash either is a heading, such as a scanner's "Directory", and is left out.
func byPackage(items []Item) (packages []heldPackage) {
	key := func(it Item) string {
		if p := it.Version.Package; p.Purl == "" {
			return p.Key[:strings.LastIndexByte(p.Key, '\n')]
		}
		return it.Version.Package.Key
	}
	packages = make([]heldPackage, 0, len(items))
	for i, it := range items {
		if it.Purl.Type == "" && it.Version.Version == "" && len(it.Facts().Hashes) == 0 {
			continue
		}
		if len(packages) == 0 || packages[len(packages)-1].key != key(it) {
			packages = append(packages, heldPackage{key: key(it)})
		}
		p := &packages[len(packages)-1]
		if last := len(p.versions) - 1; last >= 0 && p.versions[last].Version.Version == it.Version.Version {
			h := &p.versions[last]
			h.items, h.Scope = append(h.items, it), min(h.Scope, it.Scope())
		} else {
			p.versions = append(p.versions, Held{it.Version, it.Scope(), items[i : i+1 : i+1]})
		}
	}
	return packages
}

// maxPairs bounds the search for the closest pairs among many versions.
const maxPairs = 250_000

// versions compares the versions of one package. Those on both sides pair up
// first; of the rest, the most alike do.
func (d *Diff) versions(old, now []Held) {
	if len(old) == 1 && len(now) == 1 {
		d.change(old[0], now[0])
		return
	}
	at := map[string]int{}
	for i, h := range old {
		_, version := purl.CutEpoch(h.Version.Version)
		at[version] = i
	}
	var fresh []Held
	paired := make([]bool, len(old))
	for _, h := range now {
		_, version := purl.CutEpoch(h.Version.Version)
		if i, ok := at[version]; ok && !paired[i] {
			paired[i] = true
			d.change(old[i], h)
		} else {
			fresh = append(fresh, h)
		}
	}
	type pair struct{ old, now, likeness int }
	var pairs []pair
	for i, from := range old {
		for j := 0; j < len(fresh) && !paired[i] && len(pairs) < maxPairs; j++ {
			pairs = append(pairs, pair{i, j, likeness(from, fresh[j])})
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return b.likeness - a.likeness })
	taken := make([]bool, len(fresh))
	for _, p := range pairs {
		if !paired[p.old] && !taken[p.now] {
			paired[p.old], taken[p.now] = true, true
			d.change(old[p.old], fresh[p.now])
		}
	}
	d.Removed, d.Added = appendUnpaired(d.Removed, old, paired), appendUnpaired(d.Added, fresh, taken)
}

func appendUnpaired(list, versions []Held, paired []bool) []Held {
	for i, h := range versions {
		if !paired[i] {
			list = append(list, h)
		}
	}
	return list
}

// likeness counts the leading parts that two versions share. An equal
// architecture, which is all that pairs up images, and scope break ties.
func likeness(a, b Held) int {
	x, y := strings.Split(bare(a.Label), "."), strings.Split(bare(b.Label), ".")
	n := 0
	for n < min(len(x), len(y)) && x[n] == y[n] {
		n++
	}
	return 4*n + 2*rank(a.items[0].Arch == b.items[0].Arch) + rank(a.Scope == b.Scope)
}

func (d *Diff) change(from, to Held) {
	change := Change{From: from, To: to, Direction: direction(from, to), License: licenseChanged(from, to)}
	if change.Direction == Same {
		change.Hash = from.Version.Version != to.Version.Version && purl.Digest(to.Version.Version) != "" || hashChanged(from, to)
	}
	if change.Direction != Same || change.License || change.Hash {
		d.Changed = append(d.Changed, change)
	}
}

func direction(from, to Held) string {
	if from.Version == to.Version && to.Epoch == "" {
		return Same
	}
	a, b := from.ordering(), to.ordering()
	if a == b || from.Version.Version == to.Version.Version && from.Package.Ecosystem == "oci" {
		return Same
	}
	if !purl.Ordered(a) || !purl.Ordered(b) {
		return Unordered
	}
	return [...]string{Upgrade, Same, Downgrade}[1+cmp.Compare(purl.Compare(to.Package.Ecosystem, a, b), 0)]
}

// hashChanged compares like with like: one architecture, in one algorithm.
func hashChanged(from, to Held) bool {
	for _, a := range from.items {
		for _, b := range to.items {
			if a.Arch == b.Arch && a.Purl.Variant() == b.Purl.Variant() && sbom.Conflict(a.Facts().Hashes, b.Facts().Hashes) {
				return true
			}
		}
	}
	return false
}

// licenseChanged reports whether both sides state licences, and none of them
// agree. Formats differ on which is declared and which concluded, and a list
// has no operator to compare.
func licenseChanged(from, to Held) bool {
	if from.items[0].facts.License() == to.items[0].facts.License() {
		return false
	}
	compared := false
	for _, a := range from.items {
		for _, b := range to.items {
			x, y := a.Facts(), b.Facts()
			for _, pair := range [][2]string{{x.License(), y.License()}, {x.Declared, y.License()}, {x.License(), y.Declared}} {
				if !sbom.Stated(pair[0]) || !sbom.Stated(pair[1]) {
					continue
				}
				if compared = true; pair[0] == pair[1] || sameLicense(pair[0], pair[1], x.LicenseList || y.LicenseList) {
					return false
				}
			}
		}
	}
	return compared
}

func sameLicense(a, b string, list bool) bool {
	x, y := license.Parse(a), license.Parse(b)
	if list {
		return slices.Equal(x.IDs, y.IDs)
	}
	return strings.EqualFold(x.Canonical, y.Canonical)
}

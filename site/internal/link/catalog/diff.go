package catalog

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/model/purl"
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

// Change is a package whose version, licence, hash or scope is different.
type Change struct {
	From, To  Held
	Direction string
	// License and Hash say whether those changed. A hash counts only when the
	// version is the same.
	License, Hash bool
}

// Rescoped reports whether the release holds the package in another way.
func (c Change) Rescoped() bool { return c.From.Scope != c.To.Scope }

// Labels returns the two versions as people know them. Where those read the same
// but are not, it adds what differs: the epoch, or an image's digest.
func (c Change) Labels() (from, to string) {
	switch {
	case c.From.Label != c.To.Label:
		return c.From.Label, c.To.Label
	case c.From.Spelt != c.To.Spelt:
		return c.From.Spelt, c.To.Spelt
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
		{"rebuilt", "Same version, another hash", "with another hash", nil},
		{"rescoped", "Scope changed", "with another scope", nil}}
	for at := range d.Changed {
		c := &d.Changed[at]
		for i, in := range []bool{c.Direction == Upgrade, c.Direction == Downgrade, c.Direction == Unordered, c.License, c.Hash, c.Rescoped()} {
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

// Compare returns the changes from one list of items to another. The lists may
// come from different catalogs.
func Compare(before, after []Item) *Diff {
	d := &Diff{}
	before, after = dropEqual(before, after)
	old, now := byPackage(before), byPackage(after)
	keys := slices.AppendSeq(slices.Collect(maps.Keys(old)), maps.Keys(now))
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		d.versions(old[key], now[key])
	}
	return d
}

// dropEqual leaves out the packages of which both lists say the very same. From one
// release to the next that is most of them. Lists from different catalogs share no
// artifact, and lose nothing.
func dropEqual(before, after []Item) (old, now []Item) {
	run := func(items []Item) []Item {
		n := 1
		for n < len(items) && items[n].Version.Package == items[0].Version.Package {
			n++
		}
		return items[:n]
	}
	equal := func(x, y Item) bool {
		return x.Artifact == y.Artifact && x.facts.compared == y.facts.compared && x.Scope() == y.Scope()
	}
	for len(before) > 0 && len(after) > 0 {
		a, b := run(before), run(after)
		order := strings.Compare(a[0].Version.Package.Key, b[0].Version.Package.Key)
		// Images and packages without a purl are compared across packages of one name.
		changed := order != 0 || a[0].Image || a[0].Purl.Type == "" || !slices.EqualFunc(a, b, equal)
		if order <= 0 {
			before = before[len(a):]
		}
		if order >= 0 {
			after = after[len(b):]
		}
		if changed && order <= 0 {
			old = append(old, a...)
		}
		if changed && order >= 0 {
			now = append(now, b...)
		}
	}
	return append(old, before...), append(now, after...)
}

// maxPairs bounds the search for the closest pairs among many versions.
const maxPairs = 250_000

// versions compares the versions of one package. Those on both sides pair up
// first; of the rest, the most alike do.
func (d *Diff) versions(old, now []Held) {
	byKey := map[string][]int{}
	for i, h := range old {
		byKey[h.key] = append(byKey[h.key], i)
	}
	var fresh []Held
	paired := make([]bool, len(old))
	for _, h := range now {
		at := slices.IndexFunc(byKey[h.key], func(i int) bool { return !paired[i] && old[i].sameVersion(h) && successor(old[i], h) })
		if at < 0 {
			fresh = append(fresh, h)
			continue
		}
		paired[byKey[h.key][at]] = true
		d.change(old[byKey[h.key][at]], h)
	}
	type pair struct{ old, now, likeness int }
	var pairs []pair
	for i, from := range old {
		for j := 0; j < len(fresh) && !paired[i] && len(pairs) < maxPairs; j++ {
			if successor(from, fresh[j]) {
				pairs = append(pairs, pair{i, j, likeness(from, fresh[j])})
			}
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

// successor reports whether one version can stand in another's place. Images of one
// name at different paths are different images, on whichever host.
func successor(from, to Held) bool {
	path := func(h Held) string {
		_, path, _ := strings.Cut(h.purl.Repository(), "/")
		return path
	}
	a, b := from.purl.Repository(), to.purl.Repository()
	sameDigest := from.purl.Digest() != "" && from.key == to.key
	return sameDigest || purl.SameRepository(a, b) != purl.No || path(from) == path(to)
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
		otherDigest := from.purl.Digest() != "" && to.purl.Digest() != "" && from.key != to.key
		change.Hash = otherDigest || hashChanged(from, to)
	}
	if change.Direction != Same || change.License || change.Hash || change.Rescoped() {
		d.Changed = append(d.Changed, change)
	}
}

func direction(from, to Held) string {
	if from.sameVersion(to) || from.ordering() == to.ordering() {
		return Same
	}
	// Epochs do not go down, so one that the later side leaves out is unchanged.
	to.epoch = cmp.Or(to.epoch, from.epoch)
	a, b := from.ordering(), to.ordering()
	if !purl.Ordered(a) || !purl.Ordered(b) {
		return Unordered
	}
	switch order := purl.Compare(to.purl.Type, a, b); {
	case order < 0:
		return Upgrade
	case order > 0:
		return Downgrade
	case strings.Contains(a+b, "+"):
		// Build metadata makes another version, though it has no order.
		return Unordered
	}
	return Same
}

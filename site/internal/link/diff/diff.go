// Package diff says what changed between the contents of two releases.
//
// static/diff.js is the twin of Compare; change both together. It works on the data of export.go.
package diff

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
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
	Added, Removed []Side
	Changed        []Change
}

// Change is a package whose version, licence, hash or scope is different.
type Change struct {
	From, To  Side
	Direction string
	// License and Hash say whether those changed. A hash counts only when the
	// version is the same.
	License, Hash bool
}

// Rescoped reports whether the release holds the package in another way.
func (c Change) Rescoped() bool { return c.From.Scope != c.To.Scope }

// Labels returns the two versions as people know them, with their epochs if those differ. Where
// they read the same but are not, it gives what differs, such as an image's digest.
func (c Change) Labels() (from, to string) {
	switch {
	case c.Direction != Same && c.To.epoch != "" && c.To.epoch != cmp.Or(c.From.epoch, "0"):
		return c.From.ordering(), c.To.ordering()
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
	// ID is a word for anchors and labels.
	ID      string
	Changes []*Change
}

var kinds = []struct {
	id  string
	has func(*Change) bool
}{
	{"upgraded", func(c *Change) bool { return c.Direction == Upgrade }},
	{"downgraded", func(c *Change) bool { return c.Direction == Downgrade }},
	{"replaced", func(c *Change) bool { return c.Direction == Unordered }},
	{"relicensed", func(c *Change) bool { return c.License }},
	{"rebuilt", func(c *Change) bool { return c.Hash }},
	{"rescoped", (*Change).Rescoped},
}

// GroupIDs returns those of all kinds of change.
func GroupIDs() (ids []string) {
	for _, kind := range kinds {
		ids = append(ids, kind.id)
	}
	return ids
}

// Groups sorts the changes into their kinds, leaving out those that have none.
func (d *Diff) Groups() []ChangeGroup {
	groups := make([]ChangeGroup, len(kinds))
	for i, kind := range kinds {
		groups[i] = ChangeGroup{ID: kind.id}
		for at := range d.Changed {
			if c := &d.Changed[at]; kind.has(c) {
				groups[i].Changes = append(groups[i].Changes, c)
			}
		}
	}
	return slices.DeleteFunc(groups, func(g ChangeGroup) bool { return len(g.Changes) == 0 })
}

// Count is how many changes of one kind there are. ID is "added", "removed" or that of a group.
type Count struct {
	ID string
	N  int
}

// Counts returns those that are not zero.
func (d *Diff) Counts() []Count {
	counts := []Count{{"added", len(d.Added)}, {"removed", len(d.Removed)}}
	for _, g := range d.Groups() {
		counts = append(counts, Count{g.ID, len(g.Changes)})
	}
	return slices.DeleteFunc(counts, func(c Count) bool { return c.N == 0 })
}

// Compare returns the changes from some contents to others, which may be of another catalog.
func Compare(before, after Contents) *Diff {
	d := &Diff{}
	for len(before.items)+len(after.items) > 0 {
		pkg := min(before.first(), after.first())
		if pkg == "" {
			pkg = before.first() + after.first()
		}
		old, now := before.take(pkg), after.take(pkg)
		// From one release to the next, most packages are the very same entries.
		if !slices.EqualFunc(old, now, identical) {
			d.versions(before.index.versionsOf(old), after.index.versionsOf(now))
		}
	}
	return d
}

func identical(a, b catalog.Item) bool { return a.Facts() == b.Facts() && a.Scope() == b.Scope() }

// maxPairs bounds the search for the closest pairs among many versions.
const maxPairs = 250_000

// versions compares the versions of one package. Those on both sides pair up
// first; of the rest, the most alike do.
func (d *Diff) versions(old, now []Side) {
	if len(old) == 1 && len(now) == 1 && successor(old[0], now[0]) {
		d.change(old[0], now[0])
		return
	}
	byKey := map[string][]int{}
	for i, h := range old {
		byKey[h.key] = append(byKey[h.key], i)
	}
	var fresh []Side
	paired := make([]bool, len(old))
	for _, h := range now {
		at := slices.IndexFunc(byKey[h.key], func(i int) bool {
			return !paired[i] && old[i].sameVersion(h) && successor(old[i], h)
		})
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
func successor(from, to Side) bool {
	sameDigest := from.purl.Digest() != "" && from.key == to.key
	return sameDigest || oneRepository(from.purl.Repository(), to.purl.Repository())
}

func oneRepository(a, b string) bool {
	_, pathA, _ := strings.Cut(a, "/")
	_, pathB, _ := strings.Cut(b, "/")
	return pathA == pathB || purl.SameRepository(a, b) != purl.No
}

func appendUnpaired(list, versions []Side, paired []bool) []Side {
	for i, h := range versions {
		if !paired[i] {
			list = append(list, h)
		}
	}
	return list
}

// likeness puts an equal scope first, then the number of leading parts that two versions share,
// then an equal architecture, which is all that pairs up images. A downgrade loses a tie.
func likeness(a, b Side) int {
	x, y := strings.Split(a.dotted, "."), strings.Split(b.dotted, ".")
	n := 0
	for n < min(len(x), len(y)) && x[n] == y[n] {
		n++
	}
	return 1000*lists.Rank(a.Scope == b.Scope) + 4*n + 2*lists.Rank(a.items[0].Arch == b.items[0].Arch) +
		lists.Rank(direction(a, b) != Downgrade)
}

func (d *Diff) change(from, to Side) {
	change := Change{From: from, To: to, Direction: direction(from, to), License: licenseChanged(from, to)}
	if change.Direction == Same {
		otherDigest := from.purl.Digest() != "" && to.purl.Digest() != "" && from.key != to.key
		change.Hash = otherDigest || hashChanged(from, to)
	}
	if change.Direction != Same || change.License || change.Hash || change.Rescoped() {
		d.Changed = append(d.Changed, change)
	}
}

func direction(from, to Side) string {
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

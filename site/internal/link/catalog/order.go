package catalog

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/parallel"
)

// sortPackages orders packages, versions and artifacts, and numbers them so.
func (c *Catalog) sortPackages() {
	slices.SortFunc(c.Packages, func(a, b *Package) int { return strings.Compare(a.Key, b.Key) })
	parallel.All(c.Packages, func(p *Package) {
		slices.SortFunc(p.Versions, func(a, b *Version) int {
			return cmp.Or(cmp.Compare(a.created, b.created), strings.Compare(a.Version, b.Version))
		})
		c.inheritEpochs(p)
		sortVersions(p.Versions, p.Ecosystem, (*Version).Ordering, func(v *Version) int64 { return v.created })
		for _, v := range p.Versions {
			slices.SortFunc(v.Artifacts, func(a, b *Artifact) int {
				return cmp.Or(strings.Compare(a.Arch, b.Arch), strings.Compare(a.Purl.Variant(), b.Purl.Variant()))
			})
		}
	})
	id := int32(0)
	for i, p := range c.Packages {
		p.Number = int32(i)
		for _, v := range p.Versions {
			v.Number, id = id, id+1
			for _, a := range v.Artifacts {
				a.id, c.artifacts = int32(len(c.artifacts)), append(c.artifacts, a)
			}
		}
	}
}

// inheritEpochs gives a version the epoch of an earlier one, if its own SBOM states no
// epoch at all. Epochs do not go down, so the producer has left it out. The versions must
// be oldest first.
func (c *Catalog) inheritEpochs(p *Package) {
	var last *Version
	for _, v := range p.Versions {
		switch {
		case v.Epoch != "":
			last = v
		case last != nil && last.created < v.created && len(v.Nodes) > 0 &&
			!c.statesEpochs(c.DocumentOf(v.Nodes[len(v.Nodes)-1])):
			v.impliedEpoch = last.Epoch
		}
	}
}

func (c *Catalog) statesEpochs(d *Document) bool {
	d.epochsOnce.Do(func() {
		for e := range d.Self() {
			for _, name := range c.Facts(d.Node(e)).Names {
				epoch, _ := name.Epoch()
				d.statesEpochs = d.statesEpochs || epoch != ""
			}
		}
	})
	return d.statesEpochs
}

// sortVersions turns items from oldest created first into newest first. Those
// with an ordered version go by it, and the others by when they were created.
func sortVersions[T any](items []T, ecosystem string, version func(T) string, created func(T) int64) {
	if len(items) < 2 {
		return
	}
	// One short commit id in thirty has no letter, and shows what it is only by its siblings.
	commitLengths := map[int]bool{}
	for _, item := range items {
		if v := version(item); !purl.Ordered(v) && strings.Trim(v, "0123456789abcdef") == "" {
			commitLengths[len(v)] = true
		}
	}
	var ordered, others []T
	for _, item := range slices.Backward(items) {
		v := version(item)
		if purl.Ordered(v) && (!commitLengths[len(v)] || strings.Trim(v, "0123456789") != "") {
			ordered = append(ordered, item)
		} else {
			others = append(others, item)
		}
	}
	slices.SortStableFunc(ordered, func(a, b T) int { return purl.Compare(ecosystem, version(b), version(a)) })
	for i := range items {
		if len(ordered) == 0 || len(others) > 0 && created(others[0]) > created(ordered[0]) {
			items[i], others = others[0], others[1:]
		} else {
			items[i], ordered = ordered[0], ordered[1:]
		}
	}
}

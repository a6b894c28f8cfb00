package catalog

import (
	"fmt"
	"iter"
	"slices"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// holder is an offered release, and its best item of some version.
type holder struct {
	release *Release
	item    int32
}

// Holders yields the version's item in each listed release that holds it, products first.
func (v *Version) Holders() iter.Seq[Item] {
	return func(yield func(Item) bool) {
		for _, h := range v.holders {
			if h.release.Listed && !yield(h.release.contents.Item(int(h.item))) {
				return
			}
		}
	}
}

// AppendOffered appends the version's item in each offered release that holds it.
func (v *Version) AppendOffered(items []Item) []Item {
	for _, h := range v.holders {
		items = append(items, h.release.contents.Item(int(h.item)))
	}
	return items
}

// HeldBy returns what Holders yields.
func (v *Version) HeldBy() []Item {
	return slices.AppendSeq(make([]Item, 0, len(v.holders)), v.Holders())
}

// PartOf returns a release's item in each listed release, other than itself, that holds it.
func (c *Catalog) PartOf(r *Release) []Item {
	root := c.Facts(r.Roots[0])
	if root == nil || root.Main().Version.Version == "" {
		return nil
	}
	return slices.DeleteFunc(root.Main().Version.HeldBy(), func(it Item) bool {
		_, held := it.contents.Find(root.Main())
		return !held || it.Root()
	})
}

// findHolders walks down from each offered release, and tells the versions.
func (c *Catalog) findHolders() {
	c.prepareWalks()
	c.markGaps()
	offered := slices.DeleteFunc(slices.Clone(c.Releases), func(r *Release) bool { return !r.Offered })
	parallel.All(offered, func(r *Release) { r.contents = c.Contents(r) })
	// Products come before standalone components in every list of holders.
	slices.SortStableFunc(offered, func(a, b *Release) int { return lists.Rank(b.Product) - lists.Rank(a.Product) })
	for _, r := range offered {
		if r.Listed {
			r.reportOvercount()
		}
		for i, it := range r.contents.items {
			v := c.artifacts[it.artifact].Version
			if last := len(v.holders) - 1; last < 0 || v.holders[last].release != r {
				v.holders = append(v.holders, holder{r, int32(i)})
			} else if r.contents.compare(it.step, r.contents.items[v.holders[last].item].step) < 0 {
				v.holders[last].item = int32(i)
			}
		}
	}
}

func (r *Release) reportOvercount() {
	if library := r.contents.Overcounted; library != nil {
		message := fmt.Sprintf("more than %d applications in %.80q resolve the dependencies of %.80q differently, "+
			"so all of those count as shipped", maxViews, r.Title(), library.Title())
		r.Documents[0].Problems = append(r.Documents[0].Problems, sbom.Problem{Code: "overcounted", Message: message})
	}
}

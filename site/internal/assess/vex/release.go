package vex

import (
	"cmp"
	"fmt"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// part is what one row of a release is about: an artifact, or a component that its SBOMs
// lack, or the subject of one of its documents. The zero part is the whole release.
type part struct {
	artifact *catalog.Artifact
	absent   string
	document *catalog.Document
}

func partOf(t thing) part { return part{artifact: t.artifact, document: t.document} }

// placed is a cover as it lies in one release.
type placed struct {
	*cover
	// through holds the things inside the release that the covered thing must be within.
	through []thing
}

// inRelease holds the covers of one vulnerability in one release.
type inRelease struct {
	x       *index
	release *catalog.Release
	parts   []part
	covers  map[part][]placed
}

// add places a cover whose outermost thing the release is or holds. This is where a claim
// comes to cover an artifact in a release, or does not.
func (in *inRelease) add(c *cover) {
	whole, p := thing{release: in.release}, placed{cover: c}
	for _, t := range c.within {
		if t.document == nil && !in.x.holds(whole, t) {
			return
		}
		if !in.x.is(t, in.release) {
			p.through = append(p.through, t)
		}
	}
	var key part
	switch {
	case c.absent != "":
		key.absent = c.absent
	case in.x.is(c.about, in.release):
	case c.about.document != nil || in.x.holds(whole, c.about):
		key = partOf(c.about)
	default:
		return
	}
	if in.covers[key] == nil {
		in.parts = append(in.parts, key)
	}
	in.covers[key] = append(in.covers[key], p)
}

// decide returns a part's status in the release. A release may hold a library in several
// ways, such as through two images or as two entries, and each way is decided apart. The least safe counts,
// and a safe status only if no way is left without a claim.
func (in *inRelease) decide(p part) (d decision, ok bool) {
	var ways [][]thing
	byWay := map[string][]placed{}
	for _, c := range in.covers[p] {
		key := in.x.keyOf(c.through)
		if byWay[key] == nil && len(c.through) > 0 {
			ways = append(ways, c.through)
		}
		byWay[key] = append(byWay[key], c)
	}
	if len(ways) == 0 || in.heldBeside(p, ways) {
		ways = append(ways, nil)
	}
	unclaimed := false
	var claims []Claim
	for _, entry := range in.copies(p) {
		for _, way := range ways {
			rivals := slices.DeleteFunc(in.rivals(p, way, byWay), func(r rival) bool { return r.others[entry] })
			if len(rivals) == 0 {
				unclaimed = true
				continue
			}
			own := decide(rivals)
			claims = append(append(claims, own.winner.Claim), own.history...)
			if !ok || own.safety() < d.safety() {
				d, ok = own, true
			}
		}
	}
	if !ok {
		return d, false
	}
	// The claims on the other ways are overridden too.
	d.history = slices.DeleteFunc(lists.Distinct(claims), func(c Claim) bool { return c == d.winner.Claim })
	slices.SortStableFunc(d.history, func(a, b Claim) int { return cmp.Compare(b.Time, a.Time) })
	return d, !unclaimed || !sbom.Safe(d.winner.Status)
}

// rivals returns the claims that cover a part by one way: those on the part within any of
// the things on the way, and those on any such thing, or on the release, as a whole.
func (in *inRelease) rivals(p part, way []thing, byWay map[string][]placed) (rivals []rival) {
	for start := range len(way) + 1 {
		// The empty run is the same at every start, so it is taken once.
		for end := start + min(start, 1); end <= len(way); end++ {
			for _, c := range byWay[in.x.keyOf(way[start:end])] {
				rivals = append(rivals, rival{c.cover, c.narrowness})
			}
		}
	}
	if p == (part{}) {
		return rivals
	}
	wholes := []part{{}}
	for _, t := range way {
		wholes = append(wholes, partOf(t))
	}
	for _, whole := range wholes {
		for _, c := range in.covers[whole] {
			onWay := !slices.ContainsFunc(c.through, func(t thing) bool { return !slices.Contains(way, t) })
			if whole != p && onWay {
				rivals = append(rivals, rival{c.cover, c.forParts()})
			}
		}
	}
	return rivals
}

type aroundKey struct {
	release *catalog.Release
	things  string
}

// heldBeside reports whether the release holds a part other than by some ways.
func (in *inRelease) heldBeside(p part, ways [][]thing) bool {
	// What one part of a release lacks, another may have.
	if p.artifact == nil {
		return p.absent != ""
	}
	own, _ := in.x.contents[in.release.Number].Find(p.artifact)
	// A path must pass each thing of a way, so the first things are tried, then the second.
	for level := range len(slices.MaxFunc(ways, func(a, b []thing) int { return len(a) - len(b) })) {
		avoided := make([]thing, len(ways))
		for i, way := range ways {
			avoided[i] = way[min(level, len(way)-1)]
		}
		if item, held := in.x.contentsAround(in.release, avoided).Find(p.artifact); held &&
			item.Scope() <= own.Scope() {
			return true
		}
	}
	return false
}

// contentsAround returns what a release holds other than through some things.
func (x *index) contentsAround(r *catalog.Release, things []thing) *catalog.Contents {
	// So many items take about 40 MB.
	const keptItems = 2_000_000
	key := aroundKey{r, x.keyOf(things)}
	if x.around[key] != nil {
		return x.around[key]
	}
	x.aroundItems += x.contents[r.Number].Len()
	if x.aroundItems > keptItems {
		x.aroundItems = x.contents[r.Number].Len()
		clear(x.around)
		clear(x.families)
	}
	avoided := map[part]bool{}
	for _, t := range things {
		avoided[partOf(t)] = true
	}
	x.around[key] = x.c.WalkAround(r.Roots, func(n catalog.Node) bool {
		if d := x.c.DocumentOf(n); d != nil && avoided[part{document: d}] {
			return true
		}
		f := x.c.Facts(n)
		return f != nil &&
			slices.ContainsFunc(f.Artifacts, func(a *catalog.Artifact) bool { return avoided[part{artifact: a}] })
	})
	return x.around[key]
}

// keyOf returns a text that stands for a list of things.
func (x *index) keyOf(things []thing) string {
	var key []byte
	for _, t := range things {
		if x.thingIDs[t] == 0 {
			x.thingIDs[t] = len(x.thingIDs) + 1
		}
		key = fmt.Append(key, x.thingIDs[t], " ")
	}
	return string(key)
}

package vex

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

// record decides a vulnerability's status in each release and package.
func (r *Result) record(x *index, v *Vulnerability, covers []*cover) {
	// shown holds the covers that some release's row accounts for.
	shown, suspects := map[*cover]bool{}, x.suspectsOf(covers)
	for _, in := range x.place(covers) {
		for _, s := range in.standings(v, suspects, shown) {
			r.byRelease[in.release] = append(r.byRelease[in.release], s)
			if s.Product != nil && s.Version() != nil {
				r.byVersion[s.Version()] = append(r.byVersion[s.Version()], s.Verdict)
			}
			// What holds in every product is not repeated for each component.
			if in.release.Offered || s.Product != nil || s.Item.Root() {
				v.Standings = append(v.Standings, s)
			}
		}
	}
	for _, s := range x.outsideReleases(v, covers, shown) {
		if s.Version() != nil {
			r.byVersion[s.Version()] = append(r.byVersion[s.Version()], s.Verdict)
		}
		if s.Product != nil || !slices.ContainsFunc(s.Artifacts, x.isShown) {
			v.Standings = append(v.Standings, s)
		}
	}
}

// isShown reports whether an artifact is a release, or in a listed one.
func (x *index) isShown(a *catalog.Artifact) bool {
	return len(x.releases[a]) > 0 ||
		slices.ContainsFunc(x.holders[a], func(r *catalog.Release) bool { return r.Listed })
}

// place sorts covers into the releases that they bear on.
func (x *index) place(covers []*cover) (all []*inRelease) {
	byRelease := map[*catalog.Release]*inRelease{}
	for _, c := range covers {
		outermost := c.about
		if len(c.within) > 0 {
			outermost = c.within[0]
		}
		for _, r := range x.releasesWith(outermost) {
			if byRelease[r] == nil {
				byRelease[r] = &inRelease{x: x, release: r, covers: map[part][]placed{}}
				all = append(all, byRelease[r])
			}
			byRelease[r].add(c)
		}
	}
	slices.SortFunc(all, func(a, b *inRelease) int { return int(a.release.Number - b.release.Number) })
	return all
}

// standings returns the release's rows.
func (in *inRelease) standings(v *Vulnerability, suspects *suspects, shown map[*cover]bool) []Standing {
	contents := in.x.contents[in.release.Number]
	rows := rows{of: v, byKey: map[rowKey]*Verdict{}}
	slices.SortStableFunc(in.parts, compareParts)
	decisions, unsafePart := map[part]decision{}, false
	for _, p := range in.parts {
		if d, ok := in.decide(p); ok {
			decisions[p], unsafePart = d, unsafePart || !sbom.Safe(d.winner.Status)
		}
	}
	product := &Product{Release: in.release, Artifact: in.x.ofRelease(in.release).artifact}
	for _, p := range in.parts {
		d, ok := decisions[p]
		if !ok {
			continue
		}
		general := true
		for _, c := range in.covers[p] {
			shown[c.cover], general = true, general && len(c.within)+len(c.others) == 0
		}
		switch own := d.winner.about.artifact; {
		case p == (part{}) && unsafePart && sbom.Safe(d.winner.Status):
			// The release as a whole is not safe while a part of it is not.
		case p == (part{}) && own != nil && general && !in.release.Product:
			rows.add(d, nil, part{artifact: own})
		case general && p.artifact != nil && own == p.artifact:
			rows.add(d, nil, p)
		default:
			rows.add(d, product, p)
		}
	}
	standings := rows.standings(in.release, contents)
	in.noteUncovered(standings, suspects, decisions)
	return standings
}

func compareParts(a, b part) int {
	if a.artifact == nil || b.artifact == nil {
		has := func(p part) int {
			if p.artifact == nil {
				return 0
			}
			return 1
		}
		return cmp.Or(has(a)-has(b), cmp.Compare(a.absent, b.absent))
	}
	return a.artifact.Order(b.artifact)
}

// outsideReleases returns the verdicts that are no row of a release: those that hold in
// every product, and those within a product that clear only a part of any release.
func (x *index) outsideReleases(v *Vulnerability, covers []*cover, shown map[*cover]bool) (standings []Standing) {
	type key struct {
		product thing
		part    part
	}
	var keys []key
	rivals := map[key][]rival{}
	for _, c := range covers {
		if len(c.others) > 0 {
			if !shown[c] {
				v.Unmatched = append(
					v.Unmatched,
					Unmatched{
						c.Claim, describeAll(c.Subjects),
						"the package has several entries, and it is not about them all",
					},
				)
			}
			continue
		}
		k := key{part: partOf(c.about)}
		k.part.absent = c.absent
		if len(c.within) > 0 {
			k.product = c.within[len(c.within)-1]
		}
		isProduct := c.about.release != nil && c.about.release.Product
		everywhere := len(c.within) == 0 && c.about.artifact != nil && !isProduct
		if !everywhere && (shown[c] || len(c.within) == 0) {
			continue
		}
		if rivals[k] == nil {
			keys = append(keys, k)
		}
		rivals[k] = append(rivals[k], rival{c, c.narrowness})
	}
	slices.SortStableFunc(keys, func(a, b key) int { return compareParts(a.part, b.part) })
	rows, products := rows{of: v, byKey: map[rowKey]*Verdict{}}, map[thing]*Product{{}: nil}
	for _, k := range keys {
		if _, known := products[k.product]; !known {
			products[k.product] = x.productOf(k.product)
		}
		if products[k.product] == nil && k.product != (thing{}) {
			for _, r := range rivals[k] {
				v.Unmatched = append(v.Unmatched,
					Unmatched{r.Claim, describeAll(r.Subjects), "another SBOM of the release has the package too"})
			}
			continue
		}
		rows.add(decide(rivals[k]), products[k.product], k.part)
	}
	return rows.standings(nil, nil)
}

// productOf names a product that a verdict is limited to. It is given as a package, never
// as a release, since the verdict is not true of that release everywhere.
func (x *index) productOf(t thing) *Product {
	if t.artifact == nil {
		return nil
	}
	return &Product{Artifact: t.artifact}
}

// rows gathers decisions into verdicts. The artifacts of one version share a verdict when
// one claim decides for them.
type rows struct {
	of    *Vulnerability
	byKey map[rowKey]*Verdict
	all   []*Verdict
}

type rowKey struct {
	product  *Product
	version  *catalog.Version
	absent   string
	claim    *sbom.Statement
	conflict bool
	doubt    string
}

func (r *rows) add(d decision, product *Product, p part) {
	if p.document != nil {
		p.absent = "what " + p.document.Title() + " describes"
	}
	key := rowKey{
		product:  product,
		absent:   p.absent,
		claim:    d.winner.Statement,
		conflict: d.conflict,
		doubt:    d.winner.doubt,
	}
	if p.artifact != nil {
		key.version = p.artifact.Version
	}
	if r.byKey[key] == nil {
		r.byKey[key] = &Verdict{Claim: d.winner.Claim, Of: r.of, Product: product, Absent: p.absent,
			Conflict: d.conflict, Doubt: d.winner.doubt, History: d.history}
		r.all = append(r.all, r.byKey[key])
	}
	if p.artifact != nil {
		r.byKey[key].Artifacts = append(r.byKey[key].Artifacts, p.artifact)
	}
}

// standings gives each verdict its architectures, and its way in a release if there is one.
func (r *rows) standings(release *catalog.Release, contents *catalog.Contents) []Standing {
	standings := make([]Standing, len(r.all))
	for i, v := range r.all {
		s := Standing{Verdict: v, Release: release}
		if len(v.Artifacts) > 0 {
			s.place(contents)
		}
		standings[i] = s
	}
	return standings
}

func (s *Standing) place(contents *catalog.Contents) {
	some := false
	for _, a := range s.Artifacts[0].Version.Artifacts {
		item, held := catalog.Item{}, contents == nil
		if contents != nil {
			item, held = contents.Find(a)
		}
		covered := slices.Contains(s.Artifacts, a)
		some = some || held && !covered
		stronger := !s.InRelease || item.Scope() < s.Item.Scope()
		if covered && held && contents != nil && stronger {
			s.Item, s.InRelease = item, true
		}
	}
	for _, a := range s.Artifacts {
		if some && a.Arch != "" && !slices.Contains(s.Arches, a.Arch) {
			s.Arches = append(s.Arches, a.Arch)
		}
	}
}

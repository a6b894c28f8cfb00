package vex

import (
	"slices"
	"strings"

	"sbomsite/internal/cpe"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// thing is something that a statement can name: an artifact, a release, or both at once.
// With neither it is the subject of one of several documents that make up a release.
type thing struct {
	artifact *catalog.Artifact
	release  *catalog.Release
	document *catalog.Document
}

// index finds the things that an identity may name. Whether it does is fitOf's to say.
type index struct {
	c *catalog.Catalog
	// byKey is by package, version, image name, hash, tag id and CPE product; see keysOf.
	byKey map[string][]thing
	// withCPE holds every thing that has a CPE.
	withCPE []thing
	// byRootRef holds the primaries by their refs, and global the elements of SPDX 3.
	byRootRef, global map[string][]catalog.Node
	// releases holds those that an artifact is the subject of, and holders those that hold it.
	releases, holders map[*catalog.Artifact][]*catalog.Release
	// contents is by the number of a release.
	contents []*catalog.Contents

	// mentioned holds the packages that claims on the vulnerability at hand name in a form
	// other than a release has.
	mentioned map[*catalog.Release][]*catalog.Package
	// blamed holds the keys of what those claims call unsafe in a version that no SBOM has.
	blamed []string

	// The identities of a large document repeat thousands of times, so answers are kept.
	found       map[sbom.Identity]found
	inside      map[thing]*catalog.Contents
	around      map[aroundKey]*catalog.Contents
	aroundItems int
	families    map[*catalog.Contents][]*catalog.Family
	thingIDs    map[thing]int
	whereabouts map[*catalog.Package]whereabouts
}

func newIndex(c *catalog.Catalog) *index {
	x := &index{c: c, byKey: map[string][]thing{}, byRootRef: map[string][]catalog.Node{},
		releases: map[*catalog.Artifact][]*catalog.Release{}, holders: map[*catalog.Artifact][]*catalog.Release{},
		contents: make([]*catalog.Contents, len(c.Releases)), found: map[sbom.Identity]found{},
		inside: map[thing]*catalog.Contents{}, around: map[aroundKey]*catalog.Contents{}, thingIDs: map[thing]int{},
		whereabouts: map[*catalog.Package]whereabouts{}, families: map[*catalog.Contents][]*catalog.Family{}}
	parallel.All(c.Releases, func(r *catalog.Release) { x.contents[r.Number] = c.Contents(r) })
	for _, r := range c.Releases {
		x.addRelease(r)
	}
	for _, p := range c.Packages {
		for _, v := range p.Versions {
			for _, a := range v.Artifacts {
				x.add(x.ofArtifact(a))
			}
		}
	}
	for _, r := range c.Releases {
		if t := x.ofRelease(r); t.artifact == nil {
			x.add(t)
		}
	}
	return x
}

func (x *index) addRelease(r *catalog.Release) {
	for _, root := range r.Roots {
		ref := x.c.Element(root).Ref
		x.byRootRef[ref] = append(x.byRootRef[ref], root)
		if f := x.c.Facts(root); f != nil {
			for _, a := range f.Artifacts {
				if known := x.releases[a]; len(known) == 0 || known[len(known)-1] != r {
					x.releases[a] = append(known, r)
				}
			}
		}
	}
	for a := range x.contents[r.Number].Artifacts() {
		x.holders[a] = append(x.holders[a], r)
	}
}

// ofArtifact returns the thing that an artifact is. It is a release too if it is the
// subject of just one, and that has no other: a release may gather several images.
func (x *index) ofArtifact(a *catalog.Artifact) thing {
	if releases := x.releases[a]; len(releases) == 1 && x.isAll(a, releases[0]) {
		return thing{artifact: a, release: releases[0]}
	}
	return thing{artifact: a}
}

// isAll reports whether an artifact is all that a release is. A primary without a purl is
// taken for another format's view of one that has it.
func (x *index) isAll(a *catalog.Artifact, r *catalog.Release) bool {
	return !slices.ContainsFunc(r.Roots, func(root catalog.Node) bool {
		f := x.c.Facts(root)
		if f == nil || len(f.Names) == 0 || slices.Contains(f.Artifacts, a) {
			return false
		}
		return a.Purl.Type != "" &&
			!slices.ContainsFunc(f.Names, func(name *catalog.Name) bool { return name.Same(a.Purl) })
	})
}

func (x *index) ofRelease(r *catalog.Release) thing {
	for _, root := range r.Roots {
		if f := x.c.Facts(root); f != nil && x.ofArtifact(f.Main()).release == r {
			return x.ofArtifact(f.Main())
		}
	}
	return thing{release: r}
}

// The kinds of key.
const (
	packageKey = "package "
	versionKey = "version "
	imageKey   = "image "
	hashKey    = "hash "
	tagKey     = "tag "
	productKey = "product "
)

// keyOfVersion returns the key of a package's version. Those that are not exact share one,
// as any version may be meant by them.
func keyOfVersion(p *purl.PURL) string {
	if !purl.Exact(p.Version) {
		return versionKey + p.Package()
	}
	return versionKey + p.Package() + "\n" + purl.WithoutV(purl.VersionKey(p.Type, p.Version))
}

func (x *index) add(t thing) {
	view := x.viewOf(t)
	var keys []string
	for _, p := range view.purls {
		if p.Image() {
			keys = append(keys, imageKey+p.ImageName())
		} else {
			keys = append(keys, packageKey+p.Package(), keyOfVersion(p))
		}
	}
	for _, h := range view.hashes {
		keys = append(keys, hashKey+h.Value)
	}
	for _, tag := range view.tags {
		keys = append(keys, tagKey+tag)
	}
	for _, name := range view.cpes {
		keys = append(keys, productKey+name.Product())
	}
	for _, key := range lists.Distinct(keys) {
		x.byKey[key] = append(x.byKey[key], t)
	}
	if len(view.cpes) > 0 {
		x.withCPE = append(x.withCPE, t)
	}
}

// candidates returns every thing that one of an identity's identifiers leads to.
func (x *index) candidates(w *wanted) (all []thing) {
	var keys []string
	for _, p := range w.purls {
		keys = append(keys, keysOf(p, w.OtherVersions)...)
		if module, ok := p.Module(); ok {
			keys = append(keys, keysOf(&module, w.OtherVersions)...)
		}
	}
	for _, h := range w.hashes {
		keys = append(keys, hashKey+h.Value)
	}
	for _, tag := range w.tags {
		keys = append(keys, tagKey+tag)
	}
	if w.cpe.Product() != "" {
		keys = append(keys, productKey+w.cpe.Product(), productKey)
	} else if w.cpe.Valid() {
		all = slices.Clone(x.withCPE)
	}
	for _, key := range keys {
		all = append(all, x.byKey[key]...)
	}
	return lists.Distinct(all)
}

func keysOf(p *purl.PURL, otherVersions bool) []string {
	_, digest, _ := strings.Cut(p.Digest(), ":")
	switch {
	case p.Image():
		return []string{imageKey + p.ImageName(), hashKey + digest}
	case !purl.Exact(p.Version) || otherVersions:
		return []string{packageKey + p.Package()}
	}
	return []string{keyOfVersion(p), versionKey + p.Package()}
}

// view is all that the SBOMs say a thing is.
type view struct {
	purls  []*purl.PURL
	cpes   []cpe.Name
	hashes []sbom.Hash
	tags   []string
	// kind is the purl type whose order its versions have. Versions holds the package's
	// and the release's, which the config may have made another.
	kind     string
	versions []string
}

func (x *index) viewOf(t thing) (v view) {
	var cpes []string
	if t.release != nil {
		cpes, v.kind, v.versions = slices.Clone(t.release.CPEs), t.release.Family.Ecosystem, []string{t.release.Version}
	}
	if a := t.artifact; a != nil {
		v.kind, v.versions = a.Purl.Type, lists.Distinct(append([]string{a.Version.Ordering()}, v.versions...))
		for _, f := range a.Facts {
			cpes, v.hashes = append(cpes, f.CPEs...), append(v.hashes, f.Hashes...)
			v.addNames(f, a)
		}
	}
	for _, text := range lists.Distinct(cpes) {
		if name := cpe.Parse(text); name.Valid() {
			v.cpes = append(v.cpes, name)
		}
	}
	v.hashes = lists.Distinct(v.hashes)
	return v
}

// addNames adds the purls and the tag id with which an entry names an artifact.
func (v *view) addNames(f *catalog.Facts, a *catalog.Artifact) {
	if f.TagID != "" {
		v.tags = append(v.tags, sbom.TagKeys(f.TagID)[0])
	}
	for _, name := range f.Names {
		if name.Package() != a.Version.Package.Key || name.Key != "" && name.Key != a.Purl.Artifact() {
			continue
		}
		v.purls = append(v.purls, &name.PURL)
		if algorithm, value, ok := strings.Cut(name.Digest(), ":"); ok {
			v.hashes = append(v.hashes, sbom.Hash{Algorithm: algorithm, Value: value})
		}
		v.hashes = append(v.hashes, checksums(&name.PURL)...)
		if tag := name.Get("tag_id"); tag != "" {
			v.tags = append(v.tags, sbom.TagKeys(tag)[0])
		}
	}
}

// contentsOf returns what a thing holds.
func (x *index) contentsOf(t thing) *catalog.Contents {
	if t.release != nil {
		return x.contents[t.release.Number]
	}
	if x.inside[t] == nil {
		var nodes []catalog.Node
		if t.artifact != nil {
			nodes = t.artifact.Version.Nodes
		} else {
			nodes = t.document.Releases[0].Roots
		}
		x.inside[t] = x.c.Walk(slices.DeleteFunc(slices.Clone(nodes),
			func(n catalog.Node) bool { return !x.isAt(t, n) }))
	}
	return x.inside[t]
}

// isAt reports whether a node is a thing's entry.
func (x *index) isAt(t thing, n catalog.Node) bool {
	if t.document != nil {
		return x.c.DocumentOf(n) == t.document
	}
	f := x.c.Facts(n)
	return f != nil && t.artifact != nil && slices.Contains(f.Artifacts, t.artifact)
}

// holds reports whether one thing is, or has in it, another.
func (x *index) holds(outer, inner thing) bool {
	if inner.artifact == nil {
		return outer == inner || inner.release != nil && outer.release == inner.release
	}
	_, held := x.contentsOf(outer).Find(inner.artifact)
	return held
}

// releasesWith returns the releases that are a thing, or hold it.
func (x *index) releasesWith(t thing) []*catalog.Release {
	switch {
	case t.artifact != nil:
		return x.holders[t.artifact]
	case t.release != nil:
		return []*catalog.Release{t.release}
	}
	return t.document.Releases
}

// is reports whether a thing is all of a release.
func (x *index) is(t thing, r *catalog.Release) bool {
	if t.release != nil || t.artifact == nil {
		return t.release == r
	}
	item, held := x.contents[r.Number].Find(t.artifact)
	return held && item.Root() && x.isAll(t.artifact, r)
}

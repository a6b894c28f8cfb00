package catalog

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sbomsite/site/internal/address"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/purl"
	"sbomsite/site/internal/sbom"
	"sbomsite/site/internal/work"
)

// registry hands out the one Package, Version and Artifact for each name.
type registry struct {
	c          *Catalog
	packages   map[string]*Package
	versions   map[versionKey]*Version
	artifacts  map[artifactKey]*Artifact
	implied    map[string]Node
	manyArches map[*Artifact]bool
}

type versionKey struct {
	pkg     *Package
	version string
}

type artifactKey struct {
	version       *Version
	arch, variant string
}

// identify gives every package entry its facts, package, version and artifact.
func (c *Catalog) identify(subjects []subject) {
	renamed := map[Node]*sbom.Info{}
	for _, s := range subjects {
		if s.renamed != nil {
			renamed[s.node] = s.renamed
		}
	}
	known := map[*sbom.Info]*Facts{}
	for _, d := range c.sboms() {
		for i, p := range d.Packages() {
			n, info := d.Node(int32(i)), p.Info
			if c.nodes[n].flags&isPrimary != 0 {
				info = cmp.Or(renamed[n], info)
			}
			f := known[info]
			if f == nil {
				f = &Facts{Info: info, First: n}
				known[info], c.AllFacts = f, append(c.AllFacts, f)
			}
			c.nodes[n].facts = f
		}
	}
	work.All(c.AllFacts, (*Facts).parse)

	r := registry{c: c, packages: map[string]*Package{}, versions: map[versionKey]*Version{}, artifacts: map[artifactKey]*Artifact{},
		implied: map[string]Node{}, manyArches: map[*Artifact]bool{}}
	for _, f := range c.AllFacts {
		r.register(f)
	}
	for _, f := range c.AllFacts {
		r.imply(f)
	}
	for n, node := range c.nodes {
		if node.facts == nil || node.doc < 0 {
			continue
		}
		for _, a := range node.facts.Artifacts {
			if v := a.Version; len(v.Nodes) == 0 || v.Nodes[len(v.Nodes)-1] != Node(n) {
				v.Nodes, v.created = append(v.Nodes, Node(n)), c.Documents[node.doc].Created
			}
		}
	}
	work.All(c.Documents, c.reportPurls)
	c.sortPackages()
}

func (r *registry) register(f *Facts) {
	for _, name := range f.Names {
		pkg := r.pkg(name.Package(), func(p *Package) {
			p.Ecosystem, p.Namespace, p.Name, p.Purl = name.Type, name.Namespace, name.DisplayName(), name.Base("")
			p.Stem = PackageStem(&name.PURL)
		})
		version := cmp.Or(name.Digest(), name.Version)
		a := r.artifact(pkg, version, &name.PURL, f)
		if epoch, _ := name.Epoch(); a.Version.Epoch == "" && name.Type != "golang" {
			a.Version.Epoch = epoch
		}
		if v := a.Version; v.Label == v.Version && name.Digest() != "" {
			v.Label = cmp.Or(plainVersion(f.Version), name.Get("tag"), version)
		}
	}
	if len(f.Names) > 0 {
		return
	}
	name, supplier := cmp.Or(f.Name, "(unnamed)"), ""
	if f.Group != "" {
		name = f.Group + "/" + name
	}
	if sbom.Stated(f.Supplier) {
		supplier = f.Supplier
	}
	pkg := r.pkg("~"+name+"\n"+supplier, func(p *Package) {
		p.Ecosystem, p.Namespace, p.Name = NoPurl, supplier, cmp.Or(f.Name, name)
		p.Stem = NoPurl + "/" + address.Keyed(name, supplier+"\n"+name)
	})
	r.artifact(pkg, sbom.Value(f.Version), &purl.PURL{}, f)
}

// plainVersion returns a stated version unless it is a digest.
func plainVersion(version string) string {
	if purl.Digest(version) != "" {
		return ""
	}
	return sbom.Value(version)
}

func (r *registry) pkg(key string, fill func(*Package)) *Package {
	p := r.packages[key]
	if p == nil {
		p = &Package{Key: key}
		fill(p)
		r.packages[key], r.c.Packages = p, append(r.c.Packages, p)
	}
	return p
}

func (r *registry) artifact(pkg *Package, version string, name *purl.PURL, f *Facts) *Artifact {
	v := r.versions[versionKey{pkg, version}]
	if v == nil {
		v = &Version{Package: pkg, Version: version, Label: version}
		r.versions[versionKey{pkg, version}], pkg.Versions = v, append(pkg.Versions, v)
	}
	key := artifactKey{v, name.Get("arch"), name.Variant()}
	if name.Digest() != "" {
		key.arch = ""
	}
	a := r.artifacts[key]
	if a == nil {
		a = &Artifact{Version: v, Purl: name, Source: name.Source(), Image: name.Image()}
		r.artifacts[key], v.Artifacts = a, append(v.Artifacts, a)
	}
	// An index's digest may be listed under each of its architectures, and has none.
	if arch := name.Get("arch"); arch != "" && a.Arch != "" && arch != a.Arch {
		a.Arch, r.manyArches[a] = "", true
	} else if !r.manyArches[a] {
		a.Arch = cmp.Or(a.Arch, arch)
	}
	if !slices.Contains(f.Artifacts, a) {
		a.Facts, f.Artifacts = append(a.Facts, f), append(f.Artifacts, a)
		f.main = f.Artifacts[0]
	}
	return a
}

// reportPurls adds a document's invalid purls to its problems.
func (c *Catalog) reportPurls(d *Document) {
	const shown = 5
	count := 0
	for i := range d.Self() {
		f := c.Facts(d.Node(i))
		if f == nil {
			return
		}
		for _, message := range f.invalid {
			if count++; count <= shown {
				d.Problems = append(d.Problems, sbom.Problem{Code: "invalid-purl", Message: message})
			}
		}
	}
	if count > shown {
		d.Problems = append(d.Problems, sbom.Problem{Code: "invalid-purl", Message: fmt.Sprintf("and %d more of this kind", count-shown)})
	}
}

// sortPackages orders packages, versions and artifacts, and numbers them so.
func (c *Catalog) sortPackages() {
	slices.SortFunc(c.Packages, func(a, b *Package) int { return strings.Compare(a.Key, b.Key) })
	work.All(c.Packages, func(p *Package) {
		slices.SortFunc(p.Versions, func(a, b *Version) int {
			return cmp.Or(cmp.Compare(a.created, b.created), strings.Compare(a.Version, b.Version))
		})
		sortVersions(p.Versions, p.Ecosystem, (*Version).Ordering, func(v *Version) int64 { return v.created })
		for _, v := range p.Versions {
			v.Anchor = anchor(v.Version)
			slices.SortFunc(v.Artifacts, func(a, b *Artifact) int {
				return cmp.Or(strings.Compare(a.Arch, b.Arch), strings.Compare(a.Purl.Variant(), b.Purl.Variant()))
			})
			for _, a := range v.Artifacts {
				a.Sum = digest.Of(p.Key, p.Name, p.Purl, v.Version, v.Label, v.Epoch, a.Arch, a.Purl.Variant())
			}
		}
	})
	id := int32(0)
	for _, p := range c.Packages {
		for _, v := range p.Versions {
			v.Number, id = id, id+1
			for _, a := range v.Artifacts {
				a.id, c.artifacts = int32(len(c.artifacts)), append(c.artifacts, a)
			}
		}
	}
}

// anchor names a version within its package's page. A digest is shortened, as
// anchors are in every link.
func anchor(version string) string {
	if purl.Digest(version) == version && version != "" {
		return "d-" + address.Hash(version)[:16]
	}
	if version == "" {
		return "no-version"
	}
	return "v-" + address.Stem(version)
}

// sortVersions turns items from oldest created first into newest first. Those
// with an ordered version go by it, and the others by when they were created.
func sortVersions[T any](items []T, ecosystem string, version func(T) string, created func(T) int64) {
	if len(items) < 2 {
		return
	}
	var ordered, others []T
	for _, item := range slices.Backward(items) {
		if purl.Ordered(version(item)) {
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

package catalog

import (
	"cmp"
	"fmt"
	"slices"

	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// registry hands out the one Package, Version and Artifact for each name.
type registry struct {
	c          *Catalog
	packages   map[string]*Package
	versions   map[versionKey]*Version
	artifacts  map[artifactKey]*Artifact
	implied    map[string]Node
	manyArches map[*Artifact]bool
	// epochs holds the epoch that purls state for a version, or several.
	epochs map[[2]string]string
}

// several stands for epochs that differ.
const several = "several"

type versionKey struct {
	pkg *Package
	// epoch is only set when the version occurs with several.
	epoch, version string
}

type artifactKey struct {
	version       *Version
	arch, variant string
}

// identify gives every package entry its facts, package, version and artifact.
func (c *Catalog) identify(subjects []*naming.Subject) {
	renamed := map[Node]*sbom.Info{}
	for _, s := range subjects {
		renamed[c.nodeOf(s)] = cmp.Or(renamed[c.nodeOf(s)], s.Renamed)
	}
	known := map[*sbom.Info]*Facts{}
	for _, d := range c.SBOMs() {
		for i, p := range d.Packages() {
			n, info := d.Node(int32(i)), p.Info
			if slices.Contains(d.Roots, int32(i)) {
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
	parallel.All(c.AllFacts, (*Facts).parse)

	r := registry{
		c:          c,
		packages:   map[string]*Package{},
		versions:   map[versionKey]*Version{},
		artifacts:  map[artifactKey]*Artifact{},
		implied:    map[string]Node{},
		manyArches: map[*Artifact]bool{},
		epochs:     map[[2]string]string{},
	}
	for _, f := range c.AllFacts {
		r.noteEpochs(f)
	}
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
	parallel.All(c.Documents, c.reportPurls)
	c.sortPackages()
	c.noteRenamed(subjects)
}

func (r *registry) noteEpochs(f *Facts) {
	for _, name := range f.Names {
		epoch, version := name.Epoch()
		if epoch == "" {
			continue
		}
		key := [2]string{name.Package(), version}
		if known := r.epochs[key]; known != "" && known != epoch {
			epoch = several
		}
		r.epochs[key] = epoch
	}
}

func (r *registry) register(f *Facts) {
	for _, name := range f.Names {
		pkg := r.pkg(name.Package(), func(p *Package) {
			p.Ecosystem, p.Namespace, p.Name, p.Purl = name.Type, name.Namespace, name.DisplayName(), name.Base("")
		})
		if own := (Spelling{name.Path(), name.Spelt()}); !slices.Contains(pkg.Spellings, own) {
			pkg.Spellings = append(pkg.Spellings, own)
		}
		pkg.Private = pkg.Private || f.Private
		r.artifact(r.version(pkg, name), &name.PURL, f)
	}
	if len(f.Names) > 0 {
		return
	}
	plain := PlainNameOf(f.Info)
	name, supplier := plain.Name, plain.Supplier
	pkg := r.pkg("~"+name+"\n"+supplier, func(p *Package) {
		p.Ecosystem, p.Namespace, p.Name, p.Plain = NoPurl, supplier, cmp.Or(f.Name, name), plain
	})
	r.artifact(r.version(pkg, &Name{PURL: purl.PURL{Version: purl.Known(f.Version)}}), &purl.PURL{}, f)
}

// PlainName is what a package without a purl is known by.
type PlainName struct{ Name, Supplier string }

// PlainNameOf returns the name that an entry has when its purls are left aside.
func PlainNameOf(info *sbom.Info) PlainName {
	name := cmp.Or(info.Name, "(unnamed)")
	if info.Group != "" {
		name = info.Group + "/" + name
	}
	return PlainName{name, sbom.Value(info.Supplier)}
}

// Renamed is a package, and the name that it would have if an entry were taken as written.
type Renamed struct {
	Written PlainName
	Package *Package
}

func (c *Catalog) noteRenamed(subjects []*naming.Subject) {
	note := func(written sbom.Info, f *Facts) {
		for _, name := range []string{written.Name, purl.ParseReference(written.Name).Repository} {
			written.Name = name
			if len(written.Purls) == 0 && !place.IsPath(name) {
				c.Renamed = append(c.Renamed, Renamed{PlainNameOf(&written), f.Main().Version.Package})
			}
		}
	}
	for _, f := range c.AllFacts {
		if len(f.Purls) == 0 && len(f.Names) > 0 {
			note(*f.Info, f)
		}
	}
	for _, s := range subjects {
		if s.Renamed != nil {
			note(*s.Document.Elements[s.Element].Info, c.Facts(c.nodeOf(s)))
		}
	}
}

// version returns the one Version for all spellings of a purl's. Facts come newest
// first, so the spelling that was published first is the one that stays.
func (r *registry) version(pkg *Package, name *Name) *Version {
	spelt := cmp.Or(name.Digest(), name.Version)
	epoch, bare := name.Epoch()
	key := versionKey{pkg: pkg, version: purl.VersionKey(name.Type, spelt)}
	if epoch != "" && r.epochs[[2]string{pkg.Key, bare}] == several {
		key.epoch, spelt = epoch, epoch+":"+bare
	}
	v := r.versions[key]
	if v == nil {
		v = &Version{Package: pkg, Version: spelt}
		r.versions[key], pkg.Versions = v, append(pkg.Versions, v)
	}
	if v.Version != spelt && !slices.Contains(v.Spellings, v.Version) {
		v.Spellings = append(v.Spellings, v.Version)
	}
	v.Spellings = slices.DeleteFunc(v.Spellings, func(other string) bool { return other == spelt })
	v.Version, v.Epoch = spelt, cmp.Or(v.Epoch, epoch)
	switch {
	case name.Digest() == "":
		v.Label = spelt
	case v.Label == "" || v.Label == spelt:
		v.Label = cmp.Or(name.Tag(), spelt)
	}
	return v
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

func (r *registry) artifact(v *Version, name *purl.PURL, f *Facts) {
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
			count++
			if count <= shown {
				d.Problems = append(d.Problems, sbom.Problem{Code: "invalid-purl", Message: message})
			}
		}
	}
	if count > shown {
		d.Problems = append(d.Problems, sbom.Problem{
			Code:    "invalid-purl",
			Message: fmt.Sprintf("and %d more of this kind", count-shown),
		})
	}
}

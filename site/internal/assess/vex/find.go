package vex

import (
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// match is a thing that an identity names, or may name.
type match struct {
	thing
	fit
	unmeant
}

// found is what an identity names.
type found struct {
	*wanted
	matches []match
	// miss says why the nearest thing that it does not name is not meant.
	miss string
	// nodes holds what its link leads to.
	nodes []catalog.Node
}

// find returns what an identity in a document names. The holder is the thing before it in
// its chain, if any.
func (x *index) find(d *catalog.Document, id sbom.Identity, holder thing) found {
	shared := id.Link.Kind != sbom.Local && id.Link.Kind != sbom.Inherited
	if f, known := x.found[id]; known && shared {
		return f
	}
	f := found{wanted: parseIdentity(id)}
	f.miss = f.invalid
	candidates := x.linked(d, &f, holder)
	if len(candidates) == 0 {
		candidates = x.candidates(f.wanted)
	}
	for _, t := range candidates {
		switch fit := f.fitOf(x.viewOf(t)); {
		case f.invalid != "":
		case fit.Fit == purl.No:
			f.miss = fit.why
		default:
			others := x.others(f.wanted, t, f.nodes)
			f.matches = append(f.matches, match{t, fit, unmeant{others, x.doubted(f.wanted, t, others)}})
		}
	}
	f.doubtNamesakes()
	if shared {
		x.found[id] = f
	}
	return f
}

// doubtNamesakes makes the matches uncertain when an image's name alone has found images
// in several repositories.
func (f *found) doubtNamesakes() {
	if len(f.purls) == 0 || !f.purls[0].Image() || f.purls[0].Digest()+f.purls[0].Repository() != "" ||
		len(f.hashes) > 0 {
		return
	}
	first := ""
	for _, m := range f.matches {
		if m.artifact == nil || m.artifact.Purl.Repository() == "" {
			continue
		}
		if first != "" && purl.SameRepository(first, m.artifact.Purl.Repository()) == purl.No {
			for i := range f.matches {
				f.matches[i].fit = f.matches[i].and(purl.Maybe, "several repositories have an image of that name")
			}
			return
		}
		first = m.artifact.Purl.Repository()
	}
}

// linked returns the things that an identity's link leads to.
func (x *index) linked(d *catalog.Document, f *found, holder thing) (things []thing) {
	f.nodes = x.nodesOf(d, f, holder)
	for _, n := range f.nodes {
		owner := x.c.DocumentOf(n)
		if owner.Superseded && !owner.OnlySubjects {
			f.miss = "it is about an earlier SBOM of a version that has moved on"
			continue
		}
		things = append(things, x.at(owner, n, f.OtherVersions)...)
	}
	return lists.Distinct(things)
}

func (x *index) nodesOf(d *catalog.Document, f *found, holder thing) (nodes []catalog.Node) {
	var documents []*catalog.Document
	switch link := f.Link; link.Kind {
	case sbom.Local:
		documents = []*catalog.Document{d}
	case sbom.Remote:
		documents = x.named(link, f)
	case sbom.Global:
		return x.defined(link.Ref)
	case sbom.Project:
		return slices.DeleteFunc(slices.Clone(x.byRootRef[link.Ref]), func(n catalog.Node) bool {
			e := x.c.Element(n)
			return link.Ref == "" || e.Name != f.Name ||
				e.Group != link.Namespace && e.Group != "" && link.Namespace != ""
		})
	case sbom.Inherited:
		if holder.release != nil {
			documents = holder.release.Documents
		}
	}
	for _, d := range documents {
		if n := x.c.Locate(d, f.Link.Ref); n >= 0 {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// named returns the SBOMs that a link means. One that fits different products means none.
func (x *index) named(link sbom.Link, f *found) []*catalog.Document {
	documents := slices.DeleteFunc(slices.Clone(x.c.Named(link.Namespace)), func(d *catalog.Document) bool {
		return d.VEX || link.Revision != "" && d.Revision != link.Revision || x.c.Locate(d, link.Ref) < 0
	})
	if slices.ContainsFunc(documents, func(d *catalog.Document) bool { return d.Name != documents[0].Name }) {
		f.miss = "its link fits the SBOMs of different products"
		return nil
	}
	return documents
}

// defined returns the elements of SBOMs that have a global id: SPDX 3's, or an SPDX 2
// document's namespace with or without a ref.
func (x *index) defined(id string) (nodes []catalog.Node) {
	if x.global == nil {
		x.global = map[string][]catalog.Node{}
		for _, d := range x.c.Documents {
			if d.VEX || d.Format != sbom.SPDX || !strings.HasPrefix(d.SpecVersion, "3") {
				continue
			}
			for i, e := range d.Packages() {
				x.global[e.Ref] = append(x.global[e.Ref], d.Node(int32(i)))
			}
		}
	}
	namespace, ref, _ := strings.Cut(id, "#")
	for _, d := range x.c.Named(namespace) {
		if n := x.c.Locate(d, ref); n >= 0 && !d.VEX {
			nodes = append(nodes, n)
		}
	}
	return lists.Distinct(append(nodes, x.global[id]...))
}

// at returns the thing that a document's node is. With otherVersions it returns the other
// versions of that too, for the identity to choose from.
func (x *index) at(d *catalog.Document, n catalog.Node, otherVersions bool) (things []thing) {
	f := x.c.Facts(n)
	for _, r := range d.Releases {
		whole := slices.Contains(r.Roots, n) || n == d.Node(d.Self()) || d.Superseded && x.c.IsPrimary(n)
		switch {
		case !whole:
		case otherVersions:
			for _, other := range r.Family.Releases {
				if other.Arch == r.Arch {
					things = append(things, x.ofRelease(other))
				}
			}
		case f != nil && len(f.Names) > 0:
			things = append(things, x.ofArtifact(f.Main()))
		case slices.ContainsFunc(r.Documents, func(other *catalog.Document) bool {
			return other != d && other.Format == d.Format
		}) && !d.Superseded:
			things = append(things, thing{document: d})
		default:
			things = append(things, x.ofRelease(r))
		}
	}
	if len(things) > 0 || f == nil {
		return things
	}
	if !otherVersions {
		return []thing{x.ofArtifact(f.Main())}
	}
	for _, v := range f.Main().Version.Package.Versions {
		for _, a := range v.Artifacts {
			if a.Arch == f.Main().Arch && a.Purl.Variant() == f.Main().Purl.Variant() {
				things = append(things, x.ofArtifact(a))
			}
		}
	}
	return things
}

package catalog

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// origin is a heritage edge that holds for an artifact in every document.
type origin struct {
	heir  *Facts
	to    Node
	label uint16
}

// imply adds the source package that a scanner names beside a binary, which no
// entry of the document stands for.
func (r *registry) imply(f *Facts) {
	info, key := sourceOf(f)
	if info == nil {
		return
	}
	n, known := r.implied[key]
	if !known {
		n = Node(len(r.c.nodes))
		source := &Facts{Info: info, First: n}
		source.parse()
		if len(source.Names) > 0 {
			source.Name, source.Version = source.Names[0].Name, source.Names[0].Version
		}
		if source.Name == "" {
			return
		}
		r.register(source)
		r.implied[key], r.c.AllFacts = n, append(r.c.AllFacts, source)
		r.c.nodes = append(r.c.nodes, node{facts: source, doc: -1})
	}
	f.source = n
}

// sourceOf returns the source package that an entry names, and a key for it.
func sourceOf(f *Facts) (source *sbom.Info, key string) {
	if text := sourcePurl(f); text != "" {
		return &sbom.Info{Purls: []string{text}}, text
	}
	if len(f.Names) > 0 || f.SourceName == "" || f.SourceName == f.Name {
		return nil, ""
	}
	source = &sbom.Info{
		Name:     f.SourceName,
		Version:  cmp.Or(f.SourceVersion, f.Version),
		Supplier: f.Supplier,
		Purpose:  "source",
	}
	return source, strings.Join([]string{source.Name, source.Version, source.Supplier}, "\n")
}

// sourcePurl returns the purl of the source package that Syft's upstream
// qualifier or Trivy's SrcName names, or "".
func sourcePurl(f *Facts) string {
	if len(f.Names) == 0 || f.Source() || f.Names[0].Key == "" {
		return ""
	}
	binary := f.Names[0]
	name, version := f.SourceName, f.SourceVersion
	if upstream := binary.Get("upstream"); upstream != "" {
		name, version, _ = strings.Cut(upstream, "@")
		if stem, ok := strings.CutSuffix(upstream, "src.rpm"); ok {
			parts := strings.Split(stem[:max(0, strings.LastIndexByte(stem, '.'))], "-")
			at := max(0, len(parts)-2)
			name, version = strings.Join(parts[:at], "-"), strings.Join(parts[at:], "-")
		}
	}
	version = cmp.Or(version, binary.Version)
	arch := "src"
	switch binary.Type {
	case "rpm":
		_, version = purl.CutEpoch(version)
	case "deb":
		arch = "source"
	case "apk", "alpine", "alpm":
	default:
		return ""
	}
	// Outside RPM nearly every package is its own source, which says nothing.
	if _, own := binary.Epoch(); name == "" ||
		binary.Type != "rpm" && name == binary.Name && strings.HasSuffix(version, own) {
		return ""
	}
	return purl.New(binary.Type, binary.Namespace, name, version, arch)
}

// traceOrigins gathers heritage by artifact. Many documents repeat one edge, so
// each is kept once.
func (c *Catalog) traceOrigins() {
	type key struct {
		heir, to                *Artifact
		hash, epoch, rpmmod, of string
	}
	seen, related := map[key]bool{}, map[[2]*Artifact]bool{}
	add := func(heir *Facts, to Node, label uint16) {
		parent := c.Facts(to)
		if heir == nil || parent == nil {
			return
		}
		for _, a := range heir.Artifacts {
			if pair := [2]*Artifact{a, parent.Main()}; !related[pair] && pair[0] != pair[1] {
				related[pair] = true
				a.From = append(a.From, Relative{pair[1], c.labels[label]})
				if a == heir.Main() {
					pair[1].Derived = append(pair[1].Derived, Relative{a, c.labels[label]})
				}
			}
		}
		for _, name := range heir.Names {
			k := key{
				heir:   heir.Main(),
				to:     parent.Main(),
				epoch:  name.Get("epoch"),
				rpmmod: name.Get("rpmmod"),
				of:     name.Key,
			}
			if len(heir.Hashes) > 0 {
				k.hash = heir.Hashes[0].Value
			}
			if name.Key != "" && !seen[k] {
				seen[k] = true
				list := cmp.Or(c.origins[name.Key], new([]origin))
				*list, c.origins[name.Key] = append(*list, origin{heir, to, label}), list
			}
		}
	}
	for _, d := range c.SBOMs() {
		for e := range d.Self() {
			for _, edge := range d.out(e) {
				if edge.class != heritage && edge.class != archive {
					continue
				}
				add(c.Facts(d.Node(e)), d.Node(edge.to), edge.label)
				for _, h := range c.hops(d.Node(edge.to)) {
					add(c.Facts(d.Node(e)), h.to, edge.label)
				}
			}
		}
	}
	for _, f := range c.AllFacts {
		if f.source != 0 {
			add(f, f.source, labelSource)
		}
	}
	for _, f := range c.AllFacts {
		for _, name := range f.Names {
			name.origins = c.origins[name.Key]
		}
	}
	c.origins = nil
	for _, a := range c.artifacts {
		slices.SortFunc(a.From, func(x, y Relative) int { return int(x.id - y.id) })
		slices.SortFunc(a.Derived, func(x, y Relative) int { return int(x.id - y.id) })
	}
}

// hops returns where declared references lead from a node.
func (c *Catalog) hops(n Node) []hop {
	if c.nodes[n].flags&hasDeclared == 0 {
		return nil
	}
	return c.declared[n]
}

// Ancestor is something that a version came from, directly or not.
type Ancestor struct {
	Relative
	// Heir is what was made from it, and Depth is 1 for a direct parent.
	Heir  *Artifact
	Depth int
}

// maxAncestors bounds a lineage. A long chain of heritage would otherwise be
// repeated on the page of each of its members.
const maxAncestors = 200

// Lineage returns where a version came from, nearest first.
func (v *Version) Lineage() (lineage []Ancestor) {
	var seen map[*Artifact]bool
	visit := func(heir *Artifact, depth int) {
		for _, parent := range heir.From {
			if seen == nil {
				seen = map[*Artifact]bool{}
			}
			if !seen[parent.Artifact] && (depth == 1 || len(lineage) < maxAncestors) {
				seen[parent.Artifact], lineage = true, append(lineage, Ancestor{parent, heir, depth})
			}
		}
	}
	for _, a := range v.Artifacts {
		visit(a, 1)
	}
	for i := 0; i < len(lineage); i++ {
		visit(lineage[i].Artifact, lineage[i].Depth+1)
	}
	return lineage
}

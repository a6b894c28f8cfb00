package cyclonedx

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

func (r *reader) dependency(v tree.Value, nested bool) {
	ref := v.Str("ref")
	parent, found := r.element(ref, "")
	if found {
		r.Element(parent).Resolved = true
	}
	// The XML form has a bare entry inside another for each dependency, which says nothing of that one's own.
	empty := !nested
	relate := func(target tree.Value, kind sbom.Kind, name string) {
		empty = false
		if child, ok := r.element(target.Named("ref"), ref); ok && found {
			r.Relate(parent, child, kind, name)
		}
	}
	for target := range v.List("dependsOn") {
		relate(target, sbom.DependsOn, "dependsOn")
	}
	for target := range v.List("provides") {
		relate(target, sbom.Contains, "provides")
	}
	for target := range v.List("dependency") {
		relate(target, sbom.DependsOn, "dependsOn")
		r.dependency(target, true)
	}
	if found && empty {
		r.leaves[parent] = true
	}
}

// element finds what a ref names: a bom-ref, a BOM-Link, or, as many files have
// it, a component's purl or CPE. The other end of the dependency is kept as the
// origin of a remote reference.
func (r *reader) element(ref, other string) (draft.ID, bool) {
	id, ok := r.local(ref)
	if ok {
		return id, true
	}
	if link, isLink := draft.BOMLink(ref); isLink && !r.own(link) {
		link.From = other
		return r.Remote(ref, link), true
	}
	r.Dangling(ref)
	return 0, false
}

func (r *reader) local(ref string) (draft.ID, bool) {
	if id, ok := r.Lookup(ref); ok || ref == "" {
		return id, ok
	}
	if link, ok := draft.BOMLink(ref); ok && r.own(link) {
		if link.To == "" {
			return r.top(), true
		}
		return r.local(link.To)
	}
	if r.names == nil {
		r.names = map[string]draft.ID{}
		for id := r.Len() - 1; id > draft.Self; id-- {
			for _, names := range [][]string{r.Element(id).Purls, r.Element(id).CPEs} {
				for _, name := range names {
					r.names[decoded(name)] = id
				}
			}
		}
	}
	id, ok := r.names[decoded(ref)]
	return id, ok
}

func decoded(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// own reports whether a BOM-Link points at this very document.
func (r *reader) own(link sbom.Reference) bool {
	return link.Namespace == sbom.Serial(r.Namespace) && link.Revision == r.Revision
}

// links records the external references that point at other SBOMs. One of type
// "bom" on a component says that the other document describes the component.
func (r *reader) links(v tree.Value, id draft.ID) {
	for external := range v.Items("externalReferences", "reference") {
		address, kind := external.Str("url"), external.Str("type")
		link, ok := draft.BOMLink(address)
		namesBOM := kind == "bom" && address != ""
		if !ok && !namesBOM || ok && r.own(link) {
			continue
		}
		if !ok {
			link = sbom.Reference{By: sbom.ByBOMLink, Namespace: address, Location: address}
		}
		if strings.HasPrefix(strings.ToLower(address), "urn:uuid:") && !ok {
			link.Namespace, link.Location = sbom.Serial(address), ""
		}
		link.Hashes, link.Element = hashes(external), -1
		if kind == "bom" && id != draft.Self {
			link.Element = id
		}
		link.From = cmp.Or(r.Element(id).Ref, r.Element(id).Name)
		r.References = append(r.References, link)
	}
}

// markProduct makes what a marked primary includes its packages, as PACKAGE_OF would.
func (r *reader) markProduct() {
	if r.primary < 0 || !slices.Contains(r.Element(r.primary).Properties, sbom.ProductProperty) {
		return
	}
	edges := r.Pending()
	for i, edge := range edges {
		if edge.From == r.primary && edge.Kind.Includes() {
			edges[i].Kind = sbom.Packages
		}
	}
}

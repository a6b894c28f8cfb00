// Package cyclonedx reads CycloneDX 1.0 to 1.7, as JSON and as XML.
package cyclonedx

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

const xmlNamespace = "cyclonedx.org/schema/bom/"

// Is reports whether root is a CycloneDX document.
func Is(root tree.Value) bool {
	if root.Markup() {
		return strings.EqualFold(root.Key(), "bom") &&
			(strings.Contains(root.Str(tree.NamespaceKey), "cyclonedx") || root.Has("components") ||
				root.Has("serialNumber"))
	}
	if root.Has("bomFormat") {
		return strings.EqualFold(root.Get("bomFormat").Named(""), "CycloneDX")
	}
	return root.Has("specVersion") && (root.Has("components") || root.Has("serialNumber"))
}

// Read fills d from a CycloneDX document.
func Read(d *draft.Draft, root tree.Value) {
	r := reader{Draft: d, primary: -1}
	r.header(root)
	if v := root.Get("metadata").Get("component"); v.IsObject() || v.IsArray() {
		r.primary = r.component(v, false)
		r.Describe(r.primary)
	}
	described := r.Len()
	for v := range root.Items("components", "component") {
		if r.isComponent(v) {
			r.component(v, false)
		}
	}
	r.services(root, draft.Self)
	inventory := r.Len() > described || described > 2
	for formula := range root.Items("formulation", "formula") {
		for v := range formula.Items("components", "component") {
			if r.isComponent(v) {
				r.Relate(r.top(), r.component(v, true), sbom.BuiltWith, "formulation")
			}
		}
	}
	r.links(root, draft.Self)
	for v := range root.Items("dependencies", "dependency") {
		r.dependency(v)
	}
	r.applyMarks()
	r.markProduct()
	r.compositions(root)
	r.decideKind(root, inventory)
	r.vulnerabilities(root)
	if r.primary >= 0 {
		subject := r.Element(r.primary)
		subject.Supplier = cmp.Or(subject.Supplier, r.Supplier)
		r.Name = strings.TrimSpace(subject.Name + " " + subject.Version)
	}
}

type reader struct {
	*draft.Draft
	// primary is metadata.component, or -1.
	primary draft.ID
	// names finds components by purl and CPE, once a ref has failed to.
	names map[string]draft.ID
}

// top returns what the document is about: its primary, or else itself.
func (r *reader) top() draft.ID { return max(r.primary, draft.Self) }

func (r *reader) header(root tree.Value) {
	r.Format = sbom.CycloneDX
	version := root.Str("specVersion")
	if root.Markup() {
		_, version, _ = strings.Cut(root.Str(tree.NamespaceKey), xmlNamespace)
	} else if !root.Has("bomFormat") {
		r.Report("bad-value", `the document has no "bomFormat"; it is read as CycloneDX`)
	}
	r.SetVersion(version, 1, 7)
	r.Namespace, r.Revision = root.Str("serialNumber"), cmp.Or(root.Number("version"), "1")

	metadata := root.Get("metadata")
	r.SetCreated(metadata.Str("timestamp"))
	r.SetTLP(metadata.Get("distributionConstraints").Str("tlp"))
	r.Supplier = party(metadata.Get("supplier"))
	for v := range metadata.Items("authors", "author") {
		r.Authors = draft.Add(r.Authors, party(v))
	}
	// From 1.6 the manufacturer is the organisation that made the document.
	r.Authors = draft.Add(r.Authors, party(metadata.Get("manufacturer")))
	for v := range metadata.Items("lifecycles", "lifecycle") {
		r.Lifecycles = draft.Add(r.Lifecycles, strings.ToLower(cmp.Or(v.Str("phase"), v.Named("name"))))
	}
	for tools := range metadata.Any("tools") {
		r.tools(tools)
	}
}

// tools reads a tool, or the object of tools that replaced the list in 1.5.
func (r *reader) tools(v tree.Value) {
	if name := v.Named("name"); name != "" {
		r.Tools = append(r.Tools, sbom.Tool{Name: name, Version: v.Str("version")})
		return
	}
	for _, list := range []string{"tool", "components", "component", "services", "service"} {
		for tool := range v.Any(list) {
			r.tools(tool)
		}
	}
}

// party returns a person or organisation, with an address if it has one.
func party(v tree.Value) string {
	name, contact := draft.Assertion(v.Named("name")), v.Str("email")
	if name == "" && contact == "" {
		for url := range v.Any("url") {
			return url.Text()
		}
	}
	if name != "" && contact != "" {
		return name + " (" + contact + ")"
	}
	return name + contact
}

// services adds the services below a parent, which is Self at the top.
func (r *reader) services(v tree.Value, parent draft.ID) {
	for service := range v.Items("services", "service") {
		if !service.IsObject() {
			continue
		}
		info := new(sbom.Info)
		info.Name, info.Group = service.Str("name"), service.Str("group")
		info.Version, info.Description = draft.Assertion(service.Str("version")), service.Str("description")
		info.Purpose, info.Mark, info.Supplier = sbom.Service, sbom.External, party(service.Get("provider"))
		r.licenses(info, service)
		properties(info, service)
		id := r.AddPackage(service.Str("bom-ref"), info)
		if parent != draft.Self {
			r.Relate(parent, id, sbom.Contains, "services")
		}
		r.services(service, id)
	}
}

var aggregates = map[string]sbom.Completeness{
	"complete": sbom.Known, "unknown": sbom.Unknown, "not_specified": sbom.Undeclared,
}

func (r *reader) compositions(root tree.Value) {
	hasChildren := map[draft.ID]bool{}
	for composition := range root.Items("compositions", "composition") {
		if len(hasChildren) == 0 {
			for _, edge := range r.Pending() {
				hasChildren[edge.From] = hasChildren[edge.From] || edge.Kind.Includes()
			}
		}
		aggregate := strings.ToLower(composition.Str("aggregate"))
		claim := aggregates[aggregate]
		if strings.HasPrefix(aggregate, "incomplete") {
			claim = sbom.Partial
		}
		// A composition that names nothing speaks of the whole document.
		if claim == sbom.Partial && !composition.Has("assemblies") && !composition.Has("dependencies") &&
			!composition.Has("vulnerabilities") {
			r.Element(r.top()).Completeness = claim
		}
		for _, list := range [][2]string{{"assemblies", "assembly"}, {"dependencies", "dependency"}} {
			for v := range composition.Items(list[0], list[1]) {
				id, ok := r.element(v.Named("ref"), "")
				switch {
				case !ok || r.Element(id).Completeness == sbom.Partial:
				case claim == sbom.Known && !hasChildren[id]:
					r.Element(id).Completeness = sbom.NoDependencies
				default:
					r.Element(id).Completeness = claim
				}
			}
		}
	}
}

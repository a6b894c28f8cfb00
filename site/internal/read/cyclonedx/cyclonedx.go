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
	r := reader{Draft: d, primary: -1, leaves: map[draft.ID]bool{}}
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
		r.dependency(v, false)
	}
	r.applyMarks()
	r.markProduct()
	r.compositions(root)
	r.decideKind(root, inventory)
	r.vulnerabilities(root)
	if r.primary >= 0 {
		subject := r.Element(r.primary)
		subject.Supplier = cmp.Or(subject.Supplier, r.Supplier)
		// Tools also put the primary's support dates among the document's properties.
		for p := range root.Get("metadata").Items("properties", "property") {
			support(subject.Info, p.Str("name"), content(p, "value"))
		}
		r.Name = strings.TrimSpace(subject.Name + " " + subject.Version)
	}
}

type reader struct {
	*draft.Draft
	// primary is metadata.component, or -1.
	primary draft.ID
	// names finds components by purl and CPE, once a ref has failed to.
	names map[string]draft.ID
	// leaves holds the components whose entry in the graph is empty.
	leaves            map[draft.ID]bool
	vulnerabilityRefs map[string]bool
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
	r.Contact, r.Signed = contact(metadata.Get("manufacturer")), r.isSigned(root)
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

// isSigned reports whether a document has a signature, in JSF or in XML's own form.
func (r *reader) isSigned(root tree.Value) bool {
	if root.Markup() {
		return root.Get("Signature").Has("SignatureValue")
	}
	jsf := root.Get("signature")
	return jsf.Str("value") != "" || jsf.Has("signers") || jsf.Has("chain")
}

// party returns a person or organisation, with an address if it has one.
func party(v tree.Value) string {
	name, email := draft.Assertion(v.Named("name")), v.Str("email")
	if name == "" && email == "" {
		for url := range v.Any("url") {
			return url.Text()
		}
	}
	if name != "" && email != "" {
		return name + " (" + email + ")"
	}
	return name + email
}

// contact returns an organisation's email address, or else its URL.
func contact(v tree.Value) string {
	for person := range v.Any("contact") {
		if email := person.Str("email"); email != "" {
			return email
		}
	}
	for url := range v.Any("url") {
		return url.Text()
	}
	return ""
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

package spdx2

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// resource is a subject of an RDF graph. RDF/XML may describe one in several
// places, nested or flat.
type resource struct {
	uri, class string
	properties map[string][]term
}

// term is the value of a property: a literal or a resource.
type term struct {
	text string
	*resource
}

type graph struct {
	byURI map[string]*resource
	all   []*resource
	// namespace is the document's, and externals maps other documents' to ids.
	namespace string
	externals map[string]string
	// budget bounds the work on licence sets, which can refer to each other.
	budget int
}

// RDF rewrites an RDF/XML document into the shape of SPDX JSON. It returns nil
// when the graph has no SPDX document.
func RDF(root tree.Value, report tree.Reporter) *tree.Tree {
	g := graph{byURI: map[string]*resource{}, externals: map[string]string{}}
	for node := range root.Children() {
		if node.IsObject() {
			g.node(node)
		}
	}
	at := slices.IndexFunc(g.all, func(r *resource) bool { return r.class == "SpdxDocument" })
	if at < 0 {
		return nil
	}
	var b tree.Builder
	b.Open("")
	g.document(&b, g.all[at])
	for _, r := range g.all {
		g.element(&b, r)
	}
	return b.Tree(report)
}

func (g *graph) resource(uri string) *resource {
	r := g.byURI[uri]
	if r == nil || uri == "" {
		r = &resource{uri: uri, properties: map[string][]term{}}
		g.byURI[uri], g.all = r, append(g.all, r)
	}
	return r
}

func (g *graph) node(v tree.Value) *resource {
	uri := cmp.Or(v.Str("about"), v.Str("nodeID"))
	if id := v.Str("ID"); uri == "" && id != "" {
		uri = "#" + id
	}
	r := g.resource(uri)
	if v.Key() != "Description" {
		r.class = v.Key()
	}
	for property := range v.Children() {
		value := g.term(property)
		if property.Key() == "type" && value.resource != nil {
			r.class = fragment(value.uri)
		}
		r.properties[property.Key()] = append(r.properties[property.Key()], value)
	}
	return r
}

func (g *graph) term(property tree.Value) term {
	if uri := cmp.Or(property.Str("resource"), property.Str("nodeID")); uri != "" {
		return term{resource: g.resource(uri)}
	}
	if property.Str("parseType") == "Resource" {
		return term{resource: g.node(property)}
	}
	for child := range property.Children() {
		if child.IsObject() {
			return term{resource: g.node(child)}
		}
	}
	return term{text: property.Text()}
}

func fragment(uri string) string { return uri[strings.LastIndexAny(uri, "#/")+1:] }

// String returns a literal, or the word that a vocabulary term stands for.
func (t term) String() string {
	switch {
	case t.resource == nil:
		return t.text
	case strings.Contains(t.uri, "spdx.org/rdf/terms#"):
		word := fragment(t.uri)
		return draft.Assertion(word[strings.IndexByte(word, '_')+1:])
	}
	return t.uri
}

func (r *resource) first(property string) term {
	if r == nil || len(r.properties[property]) == 0 {
		return term{}
	}
	return r.properties[property][0]
}

func (r *resource) text(property string) string { return r.first(property).String() }

// copyTo writes properties under their own names, or as "rdf=json" says.
func (r *resource) copyTo(b *tree.Builder, names string) {
	if r == nil {
		return
	}
	for name := range strings.FieldsSeq(names) {
		property, key, _ := strings.Cut(name, "=")
		for _, value := range r.properties[property] {
			b.Text(cmp.Or(key, property), value.String())
		}
	}
}

// children writes each value of a property as an object.
func (r *resource) children(b *tree.Builder, property, key, names string) {
	for _, value := range r.properties[property] {
		b.Open(key)
		value.copyTo(b, names)
		b.Close()
	}
}

func (g *graph) document(b *tree.Builder, doc *resource) {
	g.namespace, _, _ = strings.Cut(doc.uri, "#")
	b.Text("SPDXID", g.id(term{resource: doc}))
	b.Text("documentNamespace", g.namespace)
	b.Text("dataLicense", g.license(doc.first("dataLicense")))
	doc.copyTo(b, "specVersion=spdxVersion name")
	doc.children(b, "creationInfo", "creationInfo", "created creator=creators comment")
	for _, ref := range doc.properties["externalDocumentRef"] {
		if ref.resource == nil {
			continue
		}
		id := cmp.Or(ref.resource.text("externalDocumentId"), fragment(ref.uri))
		g.externals[ref.resource.text("spdxDocument")] = id
		b.Open("externalDocumentRefs")
		b.Text("externalDocumentId", id)
		ref.copyTo(b, "spdxDocument")
		ref.children(b, "checksum", "checksum", "algorithm checksumValue")
		b.Close()
	}
	for _, described := range doc.properties["describesPackage"] {
		b.Text("documentDescribes", g.id(described))
	}
}

// id returns the SPDXID by which the document refers to an element.
func (g *graph) id(t term) string {
	namespace, id, found := strings.Cut(t.String(), "#")
	if !found {
		return namespace
	}
	if external, ok := g.externals[namespace]; ok && namespace != g.namespace {
		return external + ":" + id
	}
	return id
}

func (g *graph) element(b *tree.Builder, r *resource) {
	id := g.id(term{resource: r})
	switch r.class {
	case "Package":
		g.pkg(b, id, r)
	case "File":
		b.Object("files", "SPDXID", id, "fileName", r.text("fileName"))
	case "Snippet":
		b.Object("snippets", "SPDXID", id, "name", r.text("name"))
	case "ExtractedLicensingInfo":
		b.Object("hasExtractedLicensingInfos", "licenseId", cmp.Or(r.text("licenseId"), id),
			"name", r.text("name"), "extractedText", r.text("extractedText"))
	}
	for _, relationship := range r.properties["relationship"] {
		b.Object("relationships", "spdxElementId", id,
			"relationshipType", canonicalType(relationship.resource.text("relationshipType")),
			"relatedSpdxElement", g.id(relationship.first("relatedSpdxElement")))
	}
}

func (g *graph) pkg(b *tree.Builder, id string, r *resource) {
	b.Open("packages")
	defer b.Close()
	b.Text("SPDXID", id)
	r.copyTo(b, "name versionInfo packageFileName supplier originator downloadLocation homepage sourceInfo "+
		"copyrightText validUntilDate "+
		"summary description attributionText=attributionTexts primaryPackagePurpose")
	for _, property := range []string{"licenseConcluded", "licenseDeclared", "licenseInfoFromFiles"} {
		for _, value := range r.properties[property] {
			b.Text(property, g.license(value))
		}
	}
	for _, file := range r.properties["hasFile"] {
		b.Text("hasFiles", g.id(file))
	}
	r.children(b, "checksum", "checksums", "algorithm checksumValue")
	r.children(b, "externalRef", "externalRefs", "referenceType referenceLocator")
	r.children(b, "annotation", "annotations", "comment")
	r.children(b, "packageVerificationCode", "packageVerificationCode", "packageVerificationCodeValue")
}

// license writes a licence resource as an expression.
func (g *graph) license(t term) string {
	g.budget = 1000
	return g.expression(t)
}

func (g *graph) expression(t term) string {
	if t.resource == nil {
		return t.text
	}
	g.budget--
	if g.budget < 0 {
		return sbom.NoAssertion
	}
	var members []string
	for _, member := range t.properties["member"] {
		members = append(members, g.expression(member))
	}
	slices.Sort(members)
	switch t.class {
	case "ConjunctiveLicenseSet":
		return draft.JoinLicenses(members, "AND")
	case "DisjunctiveLicenseSet":
		return draft.JoinLicenses(members, "OR")
	case "OrLaterOperator":
		return strings.Join(members, "") + "+"
	case "WithExceptionOperator":
		return strings.Join(members, "") + " WITH " + g.expression(t.first("licenseException"))
	}
	return cmp.Or(t.resource.text("licenseId"), t.resource.text("licenseExceptionId"), fragment(t.String()))
}

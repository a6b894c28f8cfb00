// Package spdx3 reads SPDX 3.0 JSON-LD. It knows the standard context's terms,
// and never fetches a context.
package spdx3

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// Is reports whether root is an SPDX 3 document.
func Is(root tree.Value) bool {
	for context := range root.Any("@context") {
		if context.IsText() && strings.Contains(context.Text(), "spdx.org/rdf/3") ||
			context.IsText() && strings.Contains(context.Text(), "spdx-context") {
			return true
		}
	}
	for v := range root.Any("@graph") {
		if class := classOf(v); class == "SpdxDocument" || class == "CreationInfo" {
			return true
		}
	}
	return false
}

type reader struct {
	*draft.Draft
	prefixes map[string]string
	// objects holds everything that has a type, in file order; byID has those
	// with an id.
	objects  []object
	byID     map[string]tree.Value
	imports  map[string]sbom.Reference
	licenses map[tree.Value]string
	children map[draft.ID]children
}

type object struct {
	tree.Value
	class string
}

// local strips the profile or the IRI from a class or a vocabulary term.
func local(term string) string { return term[strings.LastIndexAny(term, "_/:#")+1:] }

func classOf(v tree.Value) string {
	if !v.IsObject() {
		return ""
	}
	return local(cmp.Or(v.Str("type"), v.Str("@type")))
}

// Read fills d from an SPDX 3 document.
func Read(d *draft.Draft, root tree.Value) {
	r := reader{
		Draft:    d,
		prefixes: map[string]string{},
		byID:     map[string]tree.Value{},
		imports:  map[string]sbom.Reference{},
		licenses: map[tree.Value]string{},
		children: map[draft.ID]children{},
	}
	d.Format = sbom.SPDX
	for context := range root.Any("@context") {
		for term := range context.Children() {
			r.prefixes[term.Key()] = term.Named("@id")
		}
	}
	r.gather(root)
	for v := range root.List("@graph") {
		r.gather(v)
	}
	r.header()
	for _, o := range r.objects {
		switch id := r.id(o.Value); o.class {
		case "Package", "AIPackage", "DatasetPackage":
			r.AddPackage(id, r.info(o.Value))
		case "File":
			r.AddFile(id, o.Str("name"))
		case "Snippet", "Build":
			r.AddOther(id, o.Str("name"))
		case "CustomLicense", "CustomLicenseAddition", "SimpleLicensingText":
			r.Licenses = append(r.Licenses, sbom.LicenseText{
				ID:   r.license(o.Value, 0),
				Name: o.Str("name"),
				Text: cmp.Or(o.Str("simplelicensing_licenseText"), o.Str("expandedlicensing_additionText")),
			})
		}
	}
	r.customTexts()
	r.relationships()
	r.builds()
	r.security()
}

// gather indexes an object and those written inside it.
func (r *reader) gather(v tree.Value) {
	if class := classOf(v); class != "" {
		r.objects = append(r.objects, object{v, class})
		for mapping := range v.List("namespaceMap") {
			if prefix := mapping.Str("prefix"); r.prefixes[prefix] == "" {
				r.prefixes[prefix] = mapping.Str("namespace")
			}
		}
	}
	for child := range v.Children() {
		if (child.IsObject() || child.IsArray()) && !strings.HasPrefix(child.Key(), "@") {
			r.gather(child)
		}
	}
}

// id returns the full id of an object, or of a string that refers to one.
func (r *reader) id(v tree.Value) string {
	id := cmp.Or(v.Named("spdxId"), v.Str("@id"))
	if prefix, rest,
		found := strings.Cut(id, ":"); found && !strings.HasPrefix(rest, "//") && r.prefixes[prefix] != "" {
		return r.prefixes[prefix] + rest
	}
	return id
}

// resolve returns the object that v is, or refers to.
func (r *reader) resolve(v tree.Value) tree.Value {
	if target, ok := r.byID[r.id(v)]; ok {
		return target
	}
	return v
}

func (r *reader) header() {
	var document, creation tree.Value
	for _, o := range r.objects {
		if id := r.id(o.Value); id != "" && !r.byID[id].Exists() {
			r.byID[id] = o.Value
		}
		switch {
		case o.class == "SpdxDocument" && classOf(document) != o.class, o.class == "Sbom" && !document.Exists():
			document = o.Value
		case o.class == "CreationInfo" && !creation.Has("specVersion"):
			creation = o.Value
		}
		for kind := range o.List("software_sbomType") {
			r.Lifecycles = draft.Add(r.Lifecycles, local(kind.Text()))
		}
	}
	if own := r.resolve(document.Get("creationInfo")); own.Has("created") {
		creation = own
	}
	r.Namespace, r.Name, r.Comment = r.id(document), document.Str("name"), creation.Str("comment")
	r.Element(draft.Self).Ref = r.Namespace
	r.Alias(r.Namespace, draft.Self)
	r.SetVersion(cmp.Or(creation.Str("specVersion"), "3.0"), 3, 0)
	if !creation.Has("specVersion") {
		r.Report("unknown-version", "the specification version is missing; the document is read as SPDX 3.0")
	}
	r.SetCreated(creation.Str("created"))
	r.DataLicense = r.license(document.Get("dataLicense"), 0)
	for v := range creation.List("createdBy") {
		if class := classOf(r.resolve(v)); class == "Tool" || class == "SoftwareAgent" {
			r.Tools = append(r.Tools, draft.SplitTool(r.agent(v)))
		} else {
			r.Authors, r.Contact = draft.Add(r.Authors, r.agent(v)), cmp.Or(r.Contact, r.website(v))
		}
	}
	for v := range creation.List("createdUsing") {
		tool := draft.SplitTool(r.agent(v))
		if tool.Version == "" {
			tool.Version = r.toolVersion(r.id(v))
		}
		r.Tools = append(r.Tools, tool)
	}
}

// agent returns a person's, organisation's or tool's name, with any address.
func (r *reader) agent(v tree.Value) string {
	v = r.resolve(v)
	if !v.IsObject() {
		return special(v.Text())
	}
	name := draft.Assertion(v.Str("name"))
	if email := r.email(v); email != "" && name != "" {
		return name + " (" + email + ")"
	}
	return name
}

func (r *reader) email(agent tree.Value) string {
	for id := range r.resolve(agent).List("externalIdentifier") {
		if local(id.Str("externalIdentifierType")) == "email" {
			return id.Str("identifier")
		}
	}
	return ""
}

// special turns the individuals NoAssertionElement, NoneLicense and their like
// into the model's words, and returns any other id as it is.
func special(id string) string {
	switch strings.TrimSuffix(strings.TrimSuffix(local(id), "Element"), "License") {
	case "NoAssertion", sbom.NoAssertion:
		return sbom.NoAssertion
	case "None", sbom.None:
		return sbom.None
	}
	return id
}

func hashes(v tree.Value) (list []sbom.Hash) {
	for hash := range v.List("verifiedUsing") {
		algorithm := hash.Str("algorithm")
		list = draft.AddHash(list, algorithm[strings.LastIndexByte(algorithm, '/')+1:], hash.Str("hashValue"))
		if classOf(hash) == "PackageVerificationCode" && len(list) > 0 {
			list[len(list)-1].Algorithm = sbom.VerificationCode
		}
	}
	return list
}

func (r *reader) info(v tree.Value) *sbom.Info {
	info := new(sbom.Info)
	info.Name, info.Version = v.Str("name"), draft.Assertion(v.Str("software_packageVersion"))
	info.Purpose = strings.ReplaceAll(strings.ToLower(local(v.Str("software_primaryPurpose"))), "operatingsystem",
		"operating-system")
	info.Description = cmp.Or(v.Str("summary"), v.Str("description"))
	info.Copyright = draft.Assertion(v.Str("software_copyrightText"))
	info.Download = draft.Assertion(v.Str("software_downloadLocation"))
	info.Homepage, info.Hashes = draft.Assertion(v.Str("software_homePage")), hashes(v)
	for agent := range v.Any("suppliedBy") {
		if info.Supplier == "" {
			info.Supplier, info.SupplierIsPerson = r.agent(agent), classOf(r.resolve(agent)) == "Person"
		}
	}
	for agent := range v.List("originatedBy") {
		if info.Originator == "" {
			info.Originator, info.OriginatorIsPerson = r.agent(agent), classOf(r.resolve(agent)) == "Person"
		}
	}
	r.extra(info, v)
	info.Purls = draft.Add(nil, v.Str("software_packageUrl"))
	for id := range v.List("externalIdentifier") {
		switch value := id.Str("identifier"); local(id.Str("externalIdentifierType")) {
		case "packageUrl":
			info.Purls = draft.Add(info.Purls, value)
		case "cpe22", "cpe23":
			info.CPEs = draft.Add(info.CPEs, value)
		case "swid":
			info.TagID = strings.TrimPrefix(value, "swid:")
		case "swhid", "gitoid":
			info.OtherIDs = draft.Add(info.OtherIDs, value)
		default:
			info.Add().OwnID = true
		}
	}
	for ref := range v.List("externalRef") {
		info.Purls = draft.Add(info.Purls,
			slices.DeleteFunc(tree.Texts(ref.Any("locator")), func(s string) bool { return !draft.IsPurl(s) })...)
	}
	for id := range v.List("software_contentIdentifier") {
		info.OtherIDs = draft.Add(info.OtherIDs, id.Str("software_contentIdentifierValue"))
	}
	for note := range v.List("software_attributionText") {
		info.Properties = append(info.Properties, sbom.Property{Name: "attribution", Value: note.Text()})
	}
	return info
}

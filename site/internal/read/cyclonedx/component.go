package cyclonedx

import (
	"cmp"
	"reflect"
	"strings"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

func (r *reader) isComponent(v tree.Value) bool {
	if !v.IsObject() {
		r.Report("wrong-type", "an entry in a list of components is not an object")
	}
	return v.IsObject()
}

// component adds a component and all that it holds. A mention is one under
// pedigree or formulation, where files repeat components without fault.
func (r *reader) component(v tree.Value, mention bool) draft.ID {
	ref := v.Str("bom-ref")
	info := r.info(v, ref)
	id, known := r.Lookup(ref)
	// An ancestor or a tool that is "required" is so for the build.
	if mention && !known && info.Mark == sbom.Required {
		info.Mark = sbom.Unmarked
	}
	switch {
	case r.primary >= 0 && repeats(r.Element(r.primary), ref, info, mention):
		id = r.primary
		merge(r.Element(id), ref, info)
		r.Alias(ref, id)
	case known && mention && reflect.DeepEqual(r.Element(id).Info, info):
	default:
		id = r.AddPackage(ref, info)
	}
	for child := range v.Items("components", "component") {
		if r.isComponent(child) {
			r.Relate(id, r.component(child, mention), sbom.Contains, "components")
		}
	}
	if pedigree := v.Get("pedigree"); pedigree.Exists() {
		r.pedigree(id, pedigree)
	}
	r.links(v, id)
	return id
}

func (r *reader) pedigree(id draft.ID, pedigree tree.Value) {
	for v := range pedigree.Items("ancestors", "component") {
		if r.isComponent(v) {
			r.Relate(id, r.component(v, true), sbom.DescendsFrom, "pedigree.ancestors")
		}
	}
	for v := range pedigree.Items("variants", "component") {
		if r.isComponent(v) {
			r.Relate(id, r.component(v, true), sbom.HasVariant, "pedigree.variants")
		}
	}
}

// repeats reports whether a component is the primary once more.
func repeats(primary *sbom.Element, ref string, info *sbom.Info, mention bool) bool {
	sameRef := ref != "" && ref == primary.Ref
	samePurl := len(info.Purls) > 0 && len(primary.Purls) > 0 && shareVersion(primary.Purls[0], info.Purls[0])
	if !sameRef && (mention || info.Name != primary.Name && !samePurl) {
		return false
	}
	if len(info.Purls) > 0 && len(primary.Purls) > 0 {
		a, _ := purl.Read(primary.Purls[0])
		b, _ := purl.Read(info.Purls[0])
		return primary.Purls[0] == info.Purls[0] || a.Same(&b)
	}
	if sameRef {
		return info.Name == primary.Name || info.Version == primary.Version
	}
	// A library may bear the name of the image or folder that holds it.
	return info.Version == primary.Version && len(info.Purls) == len(primary.Purls) &&
		!sbom.Conflict(info.Hashes, primary.Hashes)
}

// shareVersion is a cheap test that spares parsing most purls: it compares the
// last characters of the versions, which encoding does not change.
func shareVersion(a, b string) bool {
	a, _, _ = strings.Cut(a, "?")
	b, _, _ = strings.Cut(b, "?")
	return a[max(0, len(a)-4):] == b[max(0, len(b)-4):]
}

// merge gives the primary what only its copy has.
func merge(primary *sbom.Element, ref string, other *sbom.Info) {
	primary.Ref = cmp.Or(primary.Ref, ref)
	mine, theirs := reflect.ValueOf(primary.Info).Elem(), reflect.ValueOf(other).Elem()
	for i := range mine.NumField() {
		if mine.Field(i).IsZero() {
			mine.Field(i).Set(theirs.Field(i))
		}
	}
	primary.Purls = draft.Add(primary.Purls, other.Purls...)
	primary.CPEs = draft.Add(primary.CPEs, other.CPEs...)
	primary.Hashes = draft.Add(primary.Hashes, other.Hashes...)
	primary.Properties = draft.Add(primary.Properties, other.Properties...)
}

func (r *reader) info(v tree.Value, ref string) *sbom.Info {
	info := new(sbom.Info)
	info.Name, info.Group, info.Version = v.Str("name"), v.Str("group"), draft.Assertion(v.Str("version"))
	info.Purpose, info.Description = strings.ToLower(v.Str("type")), v.Str("description")
	parties(info, v)
	info.Copyright = draft.Assertion(v.Str("copyright"))
	info.Purls, info.CPEs = draft.Add(nil, tree.Texts(v.Any("purl"))...), draft.Add(nil, tree.Texts(v.Any("cpe"))...)
	info.TagID = v.Get("swid").Str("tagId")
	info.OtherIDs = append(tree.Texts(v.List("omniborId")), tree.Texts(v.List("swhid"))...)
	info.Hashes = hashes(v)
	r.licenses(info, v)
	if evidence := v.Get("evidence"); evidence.Exists() {
		r.evidence(info, evidence)
	}
	if len(info.Purls) == 0 && draft.IsPurl(ref) {
		info.Purls = []string{ref}
	} else if len(info.CPEs) == 0 && draft.IsCPE(ref) {
		info.CPEs = []string{ref}
	}
	for link := range v.Items("externalReferences", "reference") {
		switch link.Str("type") {
		case "website":
			info.Homepage = cmp.Or(info.Homepage, link.Str("url"))
		case "distribution":
			extra := info.Add()
			extra.Deployable, extra.Hashes = true, append(extra.Hashes, hashes(link)...)
			info.Download, extra.Location = link.Str("url"), link.Str("url")
		case "source-distribution":
			info.Download, info.Add().Source = link.Str("url"), link.Str("url")
		case "vcs":
			info.Download, info.Add().Source = cmp.Or(info.Download, link.Str("url")), link.Str("url")
		}
	}
	properties(info, v)
	info.Mark, info.Private = use(v, info.Properties), private(info.Properties)
	return info
}

// parties reads who supplied and who made a component. Its authors are people.
func parties(info *sbom.Info, v tree.Value) {
	info.Supplier = cmp.Or(party(v.Get("supplier")), v.Get("publisher").Named("name"))
	author := v.Get("author").Named("name")
	for person := range v.Items("authors", "author") {
		author = cmp.Or(author, party(person))
	}
	manufacturer := party(v.Get("manufacturer"))
	info.Originator, info.OriginatorIsPerson = cmp.Or(manufacturer, author), manufacturer == "" && author != ""
	if address := contact(v.Get("manufacturer")); address != "" {
		info.Add().Contact = address
	}
}

// content returns what JSON keeps under key, and XML as the element's text.
func content(v tree.Value, key string) string {
	if v.Markup() {
		return v.Text()
	}
	return v.Str(key)
}

func hashes(v tree.Value) (list []sbom.Hash) {
	for hash := range v.Items("hashes", "hash") {
		list = draft.AddHash(list, hash.Str("alg"), content(hash, "content"))
	}
	return list
}

func properties(info *sbom.Info, v tree.Value) {
	var release string
	for p := range v.Items("properties", "property") {
		name, value := p.Str("name"), content(p, "value")
		switch name {
		case "aquasecurity:trivy:SrcName":
			info.SourceName = value
		case "aquasecurity:trivy:SrcVersion":
			info.SourceVersion = value
		case "aquasecurity:trivy:SrcRelease":
			release = value
		case "syft:cpe23":
			info.CPEs = draft.Add(info.CPEs, value)
			continue
		}
		support(info, name, value)
		info.Properties = append(info.Properties, sbom.Property{Name: name, Value: value})
	}
	if info.SourceVersion != "" && release != "" {
		info.SourceVersion += "-" + release
	}
}

// support reads a property that is about the period of support. The first of a kind counts.
func support(info *sbom.Info, name, value string) {
	switch name {
	case "cdx:lifecycle:milestone:endOfSupport", "cdx:fda:end-of-support-date":
		info.Add().EndOfSupport = cmp.Or(info.More().EndOfSupport, value)
	case "cdx:lifecycle:milestone:endOfLife":
		info.Add().EndOfLife = cmp.Or(info.More().EndOfLife, value)
	case "cdx:fda:level-of-support":
		info.Add().SupportLevel = cmp.Or(info.More().SupportLevel, value)
	}
}

func (r *reader) evidence(info *sbom.Info, evidence tree.Value) {
	for identity := range evidence.Any("identity") {
		switch value := identity.Str("concludedValue"); identity.Str("field") {
		case "purl":
			info.Purls = draft.Add(info.Purls, value)
		case "cpe":
			info.CPEs = draft.Add(info.CPEs, value)
		case "swid":
			info.TagID = cmp.Or(info.TagID, value)
		case "omniborId", "swhid":
			info.OtherIDs = draft.Add(info.OtherIDs, value)
		}
	}
	var observed sbom.Info
	r.licenses(&observed, evidence)
	info.Observed, info.Lists = observed.License(), append(info.Lists, observed.Lists...)
	if info.Copyright == "" {
		var lines []string
		for line := range evidence.Items("copyright", "text") {
			lines = draft.Add(lines, line.Named("text"))
		}
		info.Copyright = strings.Join(lines, "\n")
	}
}

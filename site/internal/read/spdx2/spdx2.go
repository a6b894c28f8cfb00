// Package spdx2 reads SPDX 2.1 to 2.3. JSON, YAML and XML share one shape, and
// tag-value and RDF are rewritten into it, so all five give one model.
package spdx2

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

const documentRef = "SPDXRef-DOCUMENT"

// Is reports whether root is an SPDX 2 document.
func Is(root tree.Value) bool {
	_, isEarly := early(root)
	return isEarly || root.Has("spdxVersion") && !root.Get("spdxVersion").IsObject() ||
		root.Has("SPDXID") && (root.Has("creationInfo") || root.Has("packages") || root.Has("documentNamespace"))
}

// Read fills d from an SPDX 2 document.
func Read(d *draft.Draft, root tree.Value) {
	if document, ok := early(root); ok {
		root = modernise(document, d.Report)
	}
	r := reader{Draft: d, externals: map[string]*external{}}
	r.header(root)
	var owners []draft.ID
	for v := range root.List("packages") {
		if !v.IsObject() {
			d.Report("wrong-type", `an entry of "packages" is not an object`)
			continue
		}
		owners = append(owners, d.AddPackage(r.id(v), r.info(v)))
	}
	namesake := r.nameSelf()
	for v := range root.List("files") {
		d.AddFile(r.id(v), v.Str("fileName"))
	}
	for v := range root.List("snippets") {
		d.AddOther(r.id(v), v.Str("name"))
	}
	r.annotations(root)
	r.relationships(root, owners)
	if len(d.Primaries) == 0 {
		d.Describe(namesake)
	}
}

// nameSelf gives the document its ids. Some publishers give it the id of the package
// that it describes; that package keeps the id, and is returned.
func (r *reader) nameSelf() (namesake draft.ID) {
	own := r.Element(draft.Self).Ref
	namesake, taken := r.Lookup(own)
	if taken {
		r.Reportf("duplicate-id", "the document has the id of the package %.80q; references go to the package", own)
	}
	r.Alias(own, draft.Self)
	r.Alias(documentRef, draft.Self)
	return namesake
}

type reader struct {
	*draft.Draft
	externals map[string]*external
	// order lists the external documents as declared.
	order []*external
}

type external struct {
	sbom.Reference
	used bool
}

func (r *reader) header(root tree.Value) {
	r.Format = sbom.SPDX
	r.SetVersion(strings.TrimPrefix(strings.ToUpper(cmp.Or(root.Str("spdxVersion"), root.Str("specVersion"))), "SPDX-"),
		2, 3)
	r.Name, r.Namespace = cmp.Or(root.Str("name"), root.Str("documentName")), root.Str("documentNamespace")
	r.DataLicense = root.Str("dataLicense")
	r.Element(draft.Self).Ref = root.Str("SPDXID")

	creation := root.Get("creationInfo")
	r.SetCreated(creation.Str("created"))
	r.Comment = creation.Str("comment")
	r.Lifecycles = declaredTypes(r.Comment)
	for _, creator := range sortedCreators(creation) {
		switch kind, name := actor(creator); kind {
		case "tool":
			r.Tools = append(r.Tools, draft.SplitTool(name))
		case "":
			r.Reportf("bare-name", "the creator %.80q does not start with Person:, Organization: or Tool:", creator)
			fallthrough
		default:
			r.Authors = draft.Add(r.Authors, name)
		}
	}
	for v := range root.List("externalDocumentRefs") {
		e := &external{Reference: sbom.Reference{By: sbom.ByDocumentRef, Namespace: v.Str("spdxDocument"), Element: -1}}
		for checksum := range v.Any("checksum") {
			e.Hashes = draft.AddHash(e.Hashes, checksum.Str("algorithm"), checksum.Str("checksumValue"))
		}
		r.order = append(r.order, e)
		if id := v.Str("externalDocumentId"); r.externals[id] == nil {
			r.externals[id] = e
		} else {
			r.Reportf("duplicate-id", "the external document id %.80q is declared twice; references go to the first",
				id)
		}
	}
	for v := range root.List("hasExtractedLicensingInfos") {
		r.Licenses = append(r.Licenses, sbom.LicenseText{
			ID:   v.Str("licenseId"),
			Name: v.Str("name"),
			Text: v.Str("extractedText"),
		})
	}
}

// sortedCreators reads {"Person": "Ann"} as "Person: Ann".
func sortedCreators(creation tree.Value) (creators []string) {
	for creator := range creation.List("creators") {
		if text := creator.Text(); text != "" {
			creators = append(creators, text)
			continue
		}
		for member := range creator.Children() {
			creators = append(creators, member.Key()+": "+member.Text())
		}
	}
	slices.Sort(creators)
	return creators
}

// declaredTypes finds a CISA SBOM type in the creator comment, which is where
// SPDX 2 has to put it. Only "SBOM type: build" and the like count.
func declaredTypes(comment string) []string {
	_, rest, found := strings.Cut(strings.ReplaceAll(strings.ToLower(comment), "sbomtype", "sbom type"), "sbom type")
	if !found {
		return nil
	}
	rest = strings.TrimLeft(rest, ":= \t")
	for _, name := range []string{"design", "source", "build", "analyzed", "deployed", "runtime"} {
		if strings.HasPrefix(rest, name) {
			return []string{name}
		}
	}
	return nil
}

// actor splits "Organization: Acme ()" into "organization" and "Acme".
func actor(text string) (kind, name string) {
	prefix, name, _ := strings.Cut(text, ":")
	for _, kind := range []string{"organization", "person", "tool", "organisation"} {
		if strings.EqualFold(strings.TrimSpace(prefix), kind) {
			return kind, draft.Assertion(strings.TrimSpace(strings.TrimSuffix(name, "()")))
		}
	}
	return "", draft.Assertion(text)
}

func (r *reader) party(v tree.Value, key string) (name string, person bool) {
	kind, name := actor(v.Get(key).Named("name"))
	if kind == "" && sbom.Stated(name) {
		r.Reportf("bare-name", "the %s %.80q does not start with Person: or Organization:", key, name)
	}
	return name, kind == "person"
}

func (r *reader) id(v tree.Value) string {
	id := v.Str("SPDXID")
	if id == "" {
		r.Reportf("bad-id", "the element %.80q has no SPDXID", cmp.Or(v.Str("name"), v.Str("fileName")))
	} else if !strings.HasPrefix(id, "SPDXRef-") {
		r.Reportf("bad-id", "the id %.80q does not start with SPDXRef-", id)
	}
	return id
}

func (r *reader) info(v tree.Value) *sbom.Info {
	info := new(sbom.Info)
	info.Name, info.Version = v.Str("name"), draft.Assertion(v.Str("versionInfo"))
	info.Purpose = strings.ReplaceAll(strings.ToLower(v.Str("primaryPackagePurpose")), "_", "-")
	info.Description = cmp.Or(v.Str("summary"), v.Str("description"))
	info.Supplier, info.SupplierIsPerson = r.party(v, "supplier")
	info.Originator, info.OriginatorIsPerson = r.party(v, "originator")
	info.Concluded, info.Declared = draft.License(v.Str("licenseConcluded")), draft.License(v.Str("licenseDeclared"))
	info.Copyright, info.Download = draft.Assertion(v.Str("copyrightText")), draft.Assertion(v.Str("downloadLocation"))
	info.Homepage, info.FileName = draft.Assertion(v.Str("homepage")), draft.Assertion(v.Str("packageFileName"))
	if observed := tree.Texts(v.List("licenseInfoFromFiles")); len(observed) > 0 {
		slices.Sort(observed)
		info.Observed = draft.ListLicenses(info, slices.Compact(observed))
	}
	for checksum := range v.List("checksums") {
		info.Hashes = draft.AddHash(info.Hashes, checksum.Str("algorithm"), checksum.Str("checksumValue"))
	}
	if code := v.Get("packageVerificationCode").Named("packageVerificationCodeValue"); sbom.Stated(code) {
		info.Hashes = append(info.Hashes, sbom.Hash{Algorithm: sbom.VerificationCode, Value: strings.ToLower(code)})
	}
	for ref := range v.List("externalRefs") {
		externalRef(info, ref.Str("referenceType"), ref.Str("referenceLocator"))
	}
	if date := v.Str("validUntilDate"); date != "" {
		info.Add().EndOfSupport = date
	}
	for note := range v.List("attributionTexts") {
		info.Properties = append(info.Properties, property("attribution", note.Text()))
	}
	for note := range v.List("annotations") {
		info.Properties = append(info.Properties, property("annotation", note.Str("comment")))
	}
	// This is how Trivy names the source package in SPDX.
	if source, ok := strings.CutPrefix(v.Str("sourceInfo"), "built package from: "); ok {
		info.SourceName, info.SourceVersion, _ = strings.Cut(source, " ")
	}
	return info
}

func externalRef(info *sbom.Info, kind, locator string) {
	kind = strings.ToLower(kind[strings.LastIndexAny(kind, "/#")+1:])
	switch {
	case !sbom.Stated(locator):
	case kind == "purl" || draft.IsPurl(locator):
		info.Purls = draft.Add(info.Purls, locator)
	case strings.HasPrefix(kind, "cpe") || draft.IsCPE(locator):
		info.CPEs = draft.Add(info.CPEs, locator)
	case kind == "swid":
		info.TagID = strings.TrimPrefix(locator, "swid:")
	case kind == "swh" || kind == "gitoid":
		info.OtherIDs = draft.Add(info.OtherIDs, locator)
	default:
		info.Properties = append(info.Properties, sbom.Property{Name: kind, Value: locator})
		if !slices.Contains([]string{"advisory", "fix", "url"}, kind) {
			info.Add().OwnID = true
		}
	}
}

// property reads a note such as "sigmd5: 4cc6…" as a name and a value.
func property(kind, note string) sbom.Property {
	if name, value, found := strings.Cut(note, ": "); found && len(name) < 60 && !strings.ContainsAny(name, " \n\"") {
		return sbom.Property{Name: name, Value: value}
	}
	return sbom.Property{Name: kind, Value: note}
}

// annotations attaches the notes that tag-value writes apart from their package.
func (r *reader) annotations(root tree.Value) {
	for v := range root.List("annotations") {
		if id, ok := r.Lookup(v.Str("target")); ok && id != draft.Self {
			info := r.Element(id).Info
			info.Properties = append(info.Properties, property("annotation", v.Str("comment")))
		}
	}
}

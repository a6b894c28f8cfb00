// Package swid reads SWID XML, coSWID (RFC 9393) and uSWID containers.
package swid

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// Is reports whether root is a SWID tag in XML.
func Is(root tree.Value) bool { return root.Markup() && root.Key() == "SoftwareIdentity" }

// Read fills d from tags in the shape of SWID XML. The primary is the one tag
// that no other links to, if there is just one.
func Read(d *draft.Draft, tags []tree.Value) {
	d.Format = sbom.SWID
	var ids []draft.ID
	for _, tag := range tags {
		info := readTag(d, tag)
		ref := sbom.TagKeys(info.TagID)[0]
		if id := d.AddPackage(ref, info); id == d.Len()-1 {
			ids = append(ids, id)
			readPayload(d, id, tag.Get("Payload"))
		}
	}
	linked := map[draft.ID]bool{}
	for _, id := range ids {
		for _, link := range d.Element(id).Tag.Links {
			if name, ok := strings.CutPrefix(link.Href, "swid:"); ok {
				linked[relate(d, id, link.Rel, name)] = true
			}
		}
	}
	ids = slices.DeleteFunc(ids, func(id draft.ID) bool { return linked[id] })
	if len(ids) == 1 {
		d.Describe(ids[0])
		primary := d.Element(ids[0])
		d.Name, d.Namespace = strings.TrimSpace(primary.Name+" "+primary.Version), primary.TagID
	}
}

// readPayload adds the files that a tag installs. Their hashes find the component, and are not its own.
func readPayload(d *draft.Draft, owner draft.ID, payload tree.Value) {
	for v := range payload.List("File") {
		file := &sbom.Info{Name: v.Str("name"), Purpose: sbom.File}
		for _, hash := range tree.Texts(v.List("hash")) {
			algorithm := map[int]string{32: "md5", 40: "sha1", 64: "sha256", 96: "sha384", 128: "sha512"}[len(hash)]
			file.Hashes = draft.AddHash(file.Hashes, cmp.Or(v.Str("algorithm"), algorithm, "unknown"), hash)
		}
		d.Relate(owner, d.AddPackage("", file), sbom.Contains, "payload")
	}
	for folder := range payload.List("Directory") {
		readPayload(d, owner, folder)
	}
}

var kinds = map[string]sbom.Kind{
	"requires": sbom.Contains, "component": sbom.Contains, "feature": sbom.Contains,
	"see-also": sbom.BuiltWith, "compiler": sbom.BuiltWith, "ancestor": sbom.DescendsFrom,
}

// relate follows a swid: link. It returns the tag that the link shows not to be the
// subject of the document: a part, a tool or an earlier version.
func relate(d *draft.Draft, from draft.ID, rel, name string) draft.ID {
	to, local := target(d, from, name)
	if rel != "parent" {
		d.Relate(from, to, kinds[rel], rel)
		return to
	}
	d.Relate(to, from, sbom.Contains, rel)
	// A file of one tag is about that tag, wherever its bundle is.
	if !local {
		return to
	}
	return from
}

// target finds the tag that a link names. The id in a link is URI-encoded, but not
// every producer encodes it.
func target(d *draft.Draft, from draft.ID, name string) (id draft.ID, local bool) {
	decoded, err := url.PathUnescape(name)
	if err != nil {
		decoded = name
	}
	for _, key := range slices.Concat(sbom.TagKeys(decoded), sbom.TagKeys(name)) {
		if id, found := d.Lookup(key); found {
			return id, d.Element(id).Tag != nil
		}
	}
	return d.Remote("swid:"+name, sbom.Reference{By: sbom.ByTagID, From: d.Element(from).Ref, To: decoded}), false
}

func readTag(d *draft.Draft, v tree.Value) *sbom.Info {
	tag := &sbom.Tag{}
	info := &sbom.Info{Name: v.Str("name"), Version: v.Str("version"), TagID: v.Str("tagId"), Tag: tag}
	for meta := range v.List("Meta") {
		tag.Revision = cmp.Or(tag.Revision, meta.Str("revision"))
		tag.TreeHash = cmp.Or(tag.TreeHash, meta.Str("edition"))
		tag.SourceHash = cmp.Or(tag.SourceHash, meta.Str("colloquialVersion"))
		info.Description = cmp.Or(info.Description, meta.Str("summary"), meta.Str("description"))
		for field := range meta.Children() {
			if name := field.Key(); name == "generator" {
				d.Tools = draft.Add(d.Tools, draft.SplitTool(field.Text()))
			} else if name != "summary" && name != "description" {
				info.Properties = append(info.Properties, sbom.Property{Name: name, Value: field.Text()})
			}
		}
	}
	for e := range v.List("Entity") {
		entity := sbom.Entity{Name: e.Str("name"), RegID: e.Str("regid"), Roles: strings.Fields(e.Str("role"))}
		tag.Entities = append(tag.Entities, entity)
		if slices.Contains(entity.Roles, "tagCreator") {
			d.Authors = draft.Add(d.Authors, entity.Name)
		}
		if slices.Contains(entity.Roles, "softwareCreator") {
			info.Originator = cmp.Or(info.Originator, entity.Name)
		}
		if slices.Contains(entity.Roles, "distributor") {
			info.Supplier = cmp.Or(info.Supplier, entity.Name)
		}
	}
	info.Supplier = cmp.Or(info.Supplier, info.Originator)
	readLinks(info, v)
	if date := v.Get("Evidence").Str("date"); date != "" && d.CreatedText == "" {
		d.SetCreated(date)
	}
	return info
}

func readLinks(info *sbom.Info, v tree.Value) {
	var licenses []string
	for l := range v.List("Link") {
		link := sbom.TagLink{Rel: l.Str("rel"), Href: l.Str("href")}
		info.Tag.Links = append(info.Tag.Links, link)
		switch {
		case link.Rel == "license":
			license := link.Href
			if _, id, listed := strings.Cut(license, "://spdx.org/licenses/"); listed {
				license = strings.TrimSuffix(id, ".html")
			}
			licenses = draft.Add(licenses, license)
		case link.Rel == "installationmedia":
			info.Download = link.Href
		case draft.IsPurl(link.Href) && kinds[link.Rel] == sbom.Unrelated:
			info.Purls = draft.Add(info.Purls, link.Href)
		}
	}
	info.Declared = draft.ListLicenses(info, licenses)
}

// ReadXML reads a tag of ISO/IEC 19770-2.
func ReadXML(d *draft.Draft, tag tree.Value) {
	Read(d, []tree.Value{tag})
	d.SpecVersion = "2015"
}

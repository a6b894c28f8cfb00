package cyclonedx

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// licenses reads a list of licences. One that is not marked concluded counts as
// declared.
func (r *reader) licenses(info *sbom.Info, parent tree.Value) {
	var declared, concluded []string
	add := func(license string, v tree.Value) {
		license = draft.Assertion(license)
		if v.Str("acknowledgement") == "concluded" {
			concluded = draft.Add(concluded, license)
		} else {
			declared = draft.Add(declared, license)
		}
	}
	for choice := range parent.List("licenses") {
		if !choice.Has("license") && !choice.Has("expression") && !choice.Has("expression-detailed") {
			add(r.license(info, choice), choice)
		}
		for v := range choice.Any("license") {
			add(r.license(info, v), v)
		}
		for v := range choice.Any("expression") {
			if v.Markup() {
				add(v.Text(), v)
			} else {
				add(v.Text(), choice)
			}
		}
		for v := range choice.Any("expression-detailed") {
			add(v.Str("expression"), v)
		}
	}
	info.Declared, info.Concluded = draft.ListLicenses(info, declared), draft.ListLicenses(info, concluded)
}

// license returns a licence's id or name, and keeps its text. That of a name defines it for the
// document. That of an id is the component's own, which has its copyright line.
func (r *reader) license(info *sbom.Info, v tree.Value) string {
	attached, id := v.Get("text"), v.Str("id")
	name, text := cmp.Or(id, v.Named("name"), v.Str("url")), attached.Named("content")
	if attached.Str("encoding") == "base64" {
		decoded, _ := draft.Base64(text)
		text = strings.ToValidUTF8(string(decoded), "?")
	}
	switch {
	case id != "" && text != "":
		info.Texts = append(info.Texts, sbom.LicenseText{ID: id, Text: text})
	case id == "" && name != "" && attached.Exists():
		r.Licenses = draft.Add(r.Licenses, sbom.LicenseText{ID: name, Name: name, Text: text})
	}
	return name
}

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
			add(r.license(choice), choice)
		}
		for v := range choice.Any("license") {
			add(r.license(v), v)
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

// license returns a licence's id or name, and keeps the text of a named one.
func (r *reader) license(v tree.Value) string {
	if id := v.Str("id"); id != "" {
		return id
	}
	name := cmp.Or(v.Named("name"), v.Str("url"))
	if attached := v.Get("text"); attached.Exists() && name != "" {
		text := attached.Named("content")
		if attached.Str("encoding") == "base64" {
			decoded, _ := draft.Base64(text)
			text = strings.ToValidUTF8(string(decoded), "?")
		}
		r.Licenses = draft.Add(r.Licenses, sbom.LicenseText{ID: name, Name: name, Text: text})
	}
	return name
}

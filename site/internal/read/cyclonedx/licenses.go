package cyclonedx

import (
	"cmp"
	"slices"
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

// license returns a licence's id or name, and keeps its text as the component's own, which may
// have its copyright line. That of a name also defines it for the document.
func (r *reader) license(info *sbom.Info, v tree.Value) string {
	attached, id := v.Get("text"), v.Str("id")
	name, text := cmp.Or(id, v.Named("name"), v.Str("url")), attached.Named("content")
	if attached.Str("encoding") == "base64" {
		decoded, _ := draft.Base64(text)
		text = strings.ToValidUTF8(string(decoded), "?")
	}
	if text != "" && name != "" {
		info.Texts = append(info.Texts, sbom.LicenseText{ID: name, Text: text})
	}
	if id == "" && name != "" && attached.Exists() {
		r.define(name, text)
	}
	return name
}

// define gives a name its text. One that has several texts has none for the whole document.
func (r *reader) define(name, text string) {
	at := slices.IndexFunc(r.Licenses, func(l sbom.LicenseText) bool { return l.ID == name })
	if at < 0 {
		r.Licenses = append(r.Licenses, sbom.LicenseText{ID: name, Name: name, Text: text})
	} else if r.Licenses[at].Text != text {
		r.Licenses[at].Text = ""
	}
}

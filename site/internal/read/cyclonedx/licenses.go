package cyclonedx

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/license"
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
		for v := range choice.Any("expressionDetails") {
			r.keepText(info, v.Str("licenseIdentifier"), v.Get("text"))
		}
		for v := range choice.Any("expression-detailed") {
			add(v.Str("expression"), v)
			for details := range v.Any("details") {
				r.keepText(info, details.Str("license-identifier"), details.Get("text"))
			}
		}
	}
	info.Declared, info.Concluded = draft.ListLicenses(info, declared), draft.ListLicenses(info, concluded)
}

// license returns a licence's id or name.
func (r *reader) license(info *sbom.Info, v tree.Value) string {
	name := cmp.Or(v.Str("id"), v.Named("name"), v.Str("url"))
	r.keepText(info, name, v.Get("text"))
	if address := v.Str("url"); address != "" && address != name && v.Str("id") == "" {
		info.Add().LicenseLinks = append(info.More().LicenseLinks, sbom.LicenseText{ID: name, Text: address})
	}
	return name
}

// keepText keeps a licence's text as the component's own, which may have its copyright line. That of
// a licence that is not on the SPDX list also defines it for the document.
func (r *reader) keepText(info *sbom.Info, name string, attached tree.Value) {
	if name == "" || !attached.Exists() {
		return
	}
	text := attached.Named("content")
	if attached.Str("encoding") == "base64" {
		decoded, _ := draft.Base64(text)
		text = strings.ToValidUTF8(string(decoded), "?")
	}
	if text != "" {
		info.Texts = append(info.Texts, sbom.LicenseText{ID: name, Text: text})
	}
	if _, listed := license.Listed(name); !listed {
		r.define(name, text)
	}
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

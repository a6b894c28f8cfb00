package spdx3

import (
	"cmp"
	"strings"

	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// The bounds on one expression. Sets may share members, so a small graph can stand for a huge text.
const (
	maxLicenseDepth = 64
	maxLicenseText  = 32 << 10
)

// license writes a licence element as an expression, once however often it is mentioned.
func (r *reader) license(v tree.Value, depth int) string {
	v = r.resolve(v)
	if !v.IsObject() {
		return r.plainLicense(v)
	}
	text, known := r.licenses[v]
	if known && text == unfinished || depth > maxLicenseDepth {
		r.Reportf("bad-value", "the licence %.80q contains itself, or is nested too deeply", r.id(v))
		return sbom.NoAssertion
	} else if known {
		return text
	}
	r.licenses[v] = unfinished
	text = r.expression(v, depth)
	if len(text) > maxLicenseText {
		r.Reportf("bad-value", "the licence %.80q is longer than %d bytes", r.id(v), maxLicenseText)
		text = sbom.NoAssertion
	}
	r.licenses[v] = text
	return text
}

// unfinished stands for a licence while its members are written.
const unfinished = "\x00"

func (r *reader) expression(v tree.Value, depth int) string {
	if expression := v.Str("simplelicensing_licenseExpression"); expression != "" {
		return draft.Assertion(expression)
	}
	part := func(key string) string { return r.license(v.Get("expandedlicensing_"+key), depth+1) }
	members := func() (all []string) {
		size, seen := 0, map[string]bool{}
		for member := range v.List("expandedlicensing_member") {
			if text := r.license(member, depth+1); !seen[text] && size <= maxLicenseText {
				seen[text], size, all = true, size+len(text), append(all, text)
			}
		}
		return all
	}
	switch classOf(v) {
	case "ConjunctiveLicenseSet":
		return draft.JoinLicenses(members(), "AND")
	case "DisjunctiveLicenseSet":
		return draft.JoinLicenses(members(), "OR")
	case "OrLaterOperator":
		return part("subjectLicense") + "+"
	case "WithAdditionOperator":
		return part("subjectExtendableLicense") + " WITH " + part("subjectAddition")
	}
	return r.plainLicense(v)
}

func (r *reader) plainLicense(v tree.Value) string {
	id := special(r.id(v))
	if at := strings.LastIndex(id, "LicenseRef-"); at >= 0 {
		return id[at:]
	}
	if name := v.Str("name"); name != "" && !strings.Contains(id, "spdx.org/licenses/") {
		return name
	}
	return id[strings.LastIndexAny(id, "/#")+1:]
}

// customTexts defines each LicenseRef that an expression maps to an element with a text.
func (r *reader) customTexts() {
	defined := map[sbom.LicenseText]bool{}
	for _, o := range r.objects {
		for entry := range o.List("simplelicensing_customIdToUri") {
			target := r.resolve(entry.Get("value"))
			own := sbom.LicenseText{ID: entry.Str("key"), Name: target.Str("name")}
			own.Text = cmp.Or(target.Str("simplelicensing_licenseText"), target.Str("expandedlicensing_additionText"))
			if own.ID != "" && own.Text != "" && !defined[own] {
				defined[own], r.Licenses = true, append(r.Licenses, own)
			}
		}
	}
}

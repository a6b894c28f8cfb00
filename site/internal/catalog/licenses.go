package catalog

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/address"
	"sbomsite/site/internal/license"
	"sbomsite/site/internal/sbom"
)

// License is a licence and the package versions under it. A LicenseRef means
// something only in its own document, so one id with two texts is two licences.
type License struct {
	ID, Name, Text string
	// Listed is set for a licence or exception on the SPDX list.
	Listed bool
	// Stem is the licence's address below licenses/, without an extension.
	Stem     string
	Versions []*Version
}

// expression is a parsed licence expression, shared by all who state it.
type expression struct {
	license.Expression
	licenses []*License
	// local is set when a document may define one of the ids.
	local bool
}

// LicensesOf returns the licences in a package's concluded or declared licence.
func (c *Catalog) LicensesOf(n Node) []*License {
	e, d := c.Facts(n).license, c.DocumentOf(n)
	if !e.local || d == nil || d.licenseTexts == nil {
		return e.licenses
	}
	licenses := slices.Clone(e.licenses)
	for i, l := range licenses {
		licenses[i] = cmp.Or(d.licenseTexts[l.ID], l)
	}
	return licenses
}

// LocalLicense reports whether what the licence means can differ by document.
func (f *Facts) LocalLicense() bool { return f.license.local }

func (c *Catalog) indexLicenses() {
	byKey, expressions := map[string]*License{}, map[string]*expression{}
	intern := func(text sbom.LicenseText) *License {
		_, listed := license.Listed(text.ID)
		key := text.ID
		if text.Text != "" || text.Name != "" {
			key += "\n" + text.Name + "\n" + text.Text
		}
		if byKey[key] == nil {
			l := &License{ID: text.ID, Name: sbom.Value(text.Name), Text: text.Text, Listed: listed, Stem: address.Keyed(text.ID, key)}
			if listed {
				l.Stem = address.Stem(strings.ToLower(text.ID))
			}
			byKey[key] = l
		}
		return byKey[key]
	}
	for _, f := range c.AllFacts {
		text := f.License()
		if f.license = expressions[text]; f.license == nil {
			f.license = &expression{Expression: license.Parse(text)}
			for _, id := range f.license.IDs {
				l := intern(sbom.LicenseText{ID: id})
				f.license.licenses, f.license.local = append(f.license.licenses, l), f.license.local || !l.Listed
			}
			expressions[text] = f.license
		}
	}
	for _, d := range c.sboms() {
		for _, text := range d.Licenses {
			if _, listed := license.Listed(text.ID); !listed {
				if d.licenseTexts == nil {
					d.licenseTexts = map[string]*License{}
				}
				d.licenseTexts[text.ID] = intern(text)
			}
		}
		for e := range d.Self() {
			if n, f := d.Node(e), c.Facts(d.Node(e)); f.First == n || f.license.local {
				for _, l := range c.LicensesOf(n) {
					l.Versions = append(l.Versions, f.Main().Version)
				}
			}
		}
	}
	for _, l := range byKey {
		if l.Versions = sortedVersions(l.Versions); len(l.Versions) > 0 {
			c.Licenses = append(c.Licenses, l)
		}
	}
	slices.SortFunc(c.Licenses, func(a, b *License) int {
		return cmp.Or(strings.Compare(strings.ToLower(a.ID), strings.ToLower(b.ID)), strings.Compare(a.Stem, b.Stem))
	})
}

// License returns the licence that the document defines under an id, or nil.
func (d *Document) License(id string) *License { return d.licenseTexts[id] }

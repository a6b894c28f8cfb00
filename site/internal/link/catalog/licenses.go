package catalog

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/sbom"
)

// License is a licence, in all its spellings, and the package versions under it. One
// that is not on the SPDX list means what its document's text says, so one name with two
// texts is two licences.
type License struct {
	// ID is the SPDX id, or the LicenseRef or name as it was written. Name is set for a
	// licence that is not on the list.
	ID, Name, Text string
	// Listed is set for a licence or exception on the SPDX list.
	Listed bool
	// Key is what all its spellings share.
	Key string
	// Spellings holds the ways in which SBOMs write it, and Written those with what their
	// documents define them as.
	Spellings []string
	Written   []sbom.LicenseText
	Versions  []*Version
	// Number is the place in Catalog.Licenses.
	Number int32
}

// Kind returns what the licence asks for, if it is on the SPDX list.
func (l *License) Kind() license.Kind {
	if !l.Listed {
		return license.Unknown
	}
	return license.KindOf(l.ID)
}

// Licensing is what an entry says of its licence.
type Licensing struct {
	// Members has one expression, or those of a list that asserts no operator.
	Members []Expression
	// Licenses holds each licence once.
	Licenses []*License
	// local is set when a document may define one of the licences.
	local bool
}

// Expression is a licence expression as written, with its mentions of licences.
type Expression struct {
	Text     string
	Mentions []Mention
}

// Mention is a licence at Text[Start:End]. Label is what was written there, or the name
// that the document gives to that.
type Mention struct {
	*License
	Start, End int
	Label      string
	// Own is the text that the document gives for it, if any.
	Own string
}

// LicensingOf returns a package's concluded or declared licence, or else the evidence.
func (c *Catalog) LicensingOf(n Node) *Licensing {
	f, d := c.Facts(n), c.DocumentOf(n)
	if !f.licensing.local || d == nil {
		return f.licensing
	}
	return cmp.Or(d.licensings[f.licensing], f.licensing)
}

// LicensesOf returns the licences of LicensingOf.
func (c *Catalog) LicensesOf(n Node) []*License { return c.LicensingOf(n).Licenses }

// LocalLicense reports whether what the licence means can differ by document.
func (f *Facts) LocalLicense() bool { return f.licensing.local }

// ParseLicense parses an expression with the names that a document, which may be nil,
// gives to its LicenseRefs.
func ParseLicense(d *Document, text string) license.Expression {
	if d == nil || d.licenseTexts == nil {
		return license.Parse(text, nil)
	}
	return license.Parse(text, func(ref string) string {
		own := d.licenseTexts[ref]
		// Syft keeps a long name only as the text.
		if name := sbom.Value(own.Name); name != "" || strings.Contains(own.Text, "\n") || len(own.Text) > 400 {
			return name
		}
		return sbom.Value(own.Text)
	})
}

// Definition returns what the document says of a licence that it defines itself.
func (d *Document) Definition(t license.Term) (sbom.LicenseText, bool) {
	if d == nil {
		return sbom.LicenseText{}, false
	}
	own, defined := d.licenseTexts[cmp.Or(t.Ref, t.Written)]
	return own, defined
}

// filler matches the sentences around a name with which tools fill in a licence's text.
var filler = regexp.MustCompile(`^(The license info found in the package meta data is|This license represents|` +
	`The text for this license can be found)`)

// realText returns a definition's text, unless it only repeats the name.
func realText(own sbom.LicenseText, name string) string {
	if strings.EqualFold(own.Text, name) || filler.MatchString(own.Text) {
		return ""
	}
	return sbom.Value(own.Text)
}

// licenseIndex hands out the one License for each key.
type licenseIndex map[string]*License

func (x licenseIndex) license(t license.Term, own sbom.LicenseText) *License {
	key, text := t.ID, ""
	if !t.Listed {
		text = realText(own, t.ID)
		key = t.Key + "\n" + text
	}
	l := x[key]
	if l == nil {
		l = &License{ID: t.ID, Listed: true, Key: key}
		if !t.Listed {
			l = &License{ID: cmp.Or(t.Ref, t.ID), Name: t.ID, Text: text, Key: key}
		}
		x[key] = l
	}
	own.ID = t.Written
	l.Spellings, l.Written = append(l.Spellings, t.Written), append(l.Written, own)
	return l
}

// parse reads an entry's licence in the light of a document, which may be nil.
func (x licenseIndex) parse(d *Document, members []string) *Licensing {
	out := &Licensing{}
	for _, text := range members {
		e := Expression{Text: text}
		for _, t := range ParseLicense(d, text).Terms {
			own, _ := d.Definition(t)
			l := x.license(t, own)
			label := cmp.Or(sbom.Value(own.Name), t.Written)
			e.Mentions = append(e.Mentions, Mention{l, t.Start, t.End, label, realText(own, own.Name)})
			out.Licenses, out.local = append(out.Licenses, l), out.local || !t.Listed || t.Written != t.ID
		}
		out.Members = append(out.Members, e)
	}
	out.Licenses = lists.Distinct(out.Licenses)
	return out
}

func licenseMembers(f *Facts) []string {
	field, _ := f.Licensing()
	return f.Members(field)
}

func (c *Catalog) indexLicenses() {
	x, known := licenseIndex{}, map[string]*Licensing{}
	for _, f := range c.AllFacts {
		members := licenseMembers(f)
		key := strings.Join(members, "\x00")
		if known[key] == nil {
			known[key] = x.parse(nil, members)
		}
		f.licensing = known[key]
	}
	for _, d := range c.SBOMs() {
		c.readOwnLicenses(x, d)
		for e := range d.Self() {
			n := d.Node(e)
			if f := c.Facts(n); f.First == n || f.licensing.local {
				for _, l := range c.LicensesOf(n) {
					l.Versions = append(l.Versions, f.Main().Version)
				}
			}
		}
	}
	for _, l := range x {
		slices.Sort(l.Spellings)
		l.Spellings = slices.Compact(l.Spellings)
		l.Written = lists.Distinct(l.Written)
		l.Versions = sortedVersions(l.Versions)
		if len(l.Versions) > 0 {
			c.Licenses = append(c.Licenses, l)
		}
	}
	slices.SortFunc(c.Licenses, func(a, b *License) int {
		name := func(l *License) string { return strings.ToLower(cmp.Or(l.Name, l.ID)) }
		return cmp.Or(strings.Compare(name(a), name(b)), strings.Compare(a.Key, b.Key))
	})
	for i, l := range c.Licenses {
		l.Number = int32(i)
	}
}

// readOwnLicenses reads again the expressions that a document's definitions bear on.
func (c *Catalog) readOwnLicenses(x licenseIndex, d *Document) {
	if len(d.Licenses) == 0 {
		return
	}
	d.licenseTexts, d.licensings = map[string]sbom.LicenseText{}, map[*Licensing]*Licensing{}
	for _, own := range d.Licenses {
		d.licenseTexts[own.ID] = own
	}
	for e := range d.Self() {
		if f := c.Facts(d.Node(e)); f.licensing.local && d.licensings[f.licensing] == nil {
			d.licensings[f.licensing] = x.parse(d, licenseMembers(f))
		}
	}
}

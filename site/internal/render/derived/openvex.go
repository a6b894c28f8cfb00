// Package derived writes what the site has worked out for scanners: an OpenVEX document for each
// release, and a VEX repository.
package derived

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"time"

	govex "github.com/openvex/go-vex/pkg/vex"

	"sbomsite/site/internal/assess/scanner"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/slug"
)

// Release returns a release's OpenVEX document. It has no statements if the release has none.
func Release(s *input.Site, r *catalog.Release) ([]byte, error) {
	var statements []scanner.Statement
	if export := s.Scanners[r.Number]; export != nil {
		statements = export.Statements
	}
	return document(s, urls.OpenVEX(r.Slug), statements, s.Of(r.Documents[0]).Time)
}

// document returns some statements as OpenVEX. It is dated by the latest of its sources, and not
// before a given time. Its id has the hash of its content, so other content is another document.
func document(s *input.Site, name string, statements []scanner.Statement, issued time.Time) ([]byte, error) {
	type key struct {
		claim *sbom.Statement
		doubt string
	}
	out, places := govex.VEX{Statements: []govex.Statement{}}, map[key]int{}
	var products []productSet
	for _, one := range statements {
		at, known := places[key{one.Statement, one.Doubt}]
		if !known {
			at, places[key{one.Statement, one.Doubt}] = len(products), len(products)
			out.Statements, products = append(out.Statements, statement(s, one.Verdict)), append(products, productSet{})
		}
		products[at].add(one)
		issued = later(issued, s.Of(one.Document).Time)
	}
	for i := range products {
		out.Statements[i].Products = products[i].list()
	}
	issued = issued.UTC()
	out.Metadata = govex.Metadata{
		Context: govex.ContextLocator(), Author: cmp.Or(s.Config.CSAF.Name, s.Config.Title), Timestamp: &issued,
		Version: 1, Tooling: "sbomsite", AuthorRole: "Derived: the source that each statement names is authoritative",
	}
	content, err := json.Marshal(&out)
	if err != nil {
		return nil, err
	}
	out.ID = cmp.Or(s.BaseURL, "urn:sbomsite:") + name + "#" + slug.Hash(string(content))[:16]
	content, err = json.Marshal(&out)
	return append(content, '\n'), err
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// productSet holds the packages that a statement is about, by product. A nil list means the whole.
type productSet map[string][]string

func (set productSet) add(one scanner.Statement) {
	if known, ok := set[one.Purl]; one.Packages == nil || ok && known == nil {
		set[one.Purl] = nil
	} else {
		set[one.Purl] = append(known, one.Packages...)
	}
}

func (set productSet) list() (products []govex.Product) {
	for purl, packages := range set {
		p := govex.Product{Component: govex.Component{ID: purl}}
		slices.Sort(packages)
		for _, id := range slices.Compact(packages) {
			p.Subcomponents = append(p.Subcomponents, govex.Subcomponent{Component: govex.Component{ID: id}})
		}
		products = append(products, p)
	}
	slices.SortFunc(products, func(a, b govex.Product) int { return strings.Compare(a.ID, b.ID) })
	return products
}

// justifications maps those of CycloneDX that have an equal in OpenVEX. Any other is given in words.
var justifications = map[string]govex.Justification{
	"code_not_present":   govex.VulnerableCodeNotPresent,
	"code_not_reachable": govex.VulnerableCodeNotInExecutePath,
}

// statement returns a verdict without its products. OpenVEX allows each status only some fields,
// and demands others, so the rest goes in the notes.
func statement(s *input.Site, v *vex.Verdict) govex.Statement {
	source := s.Of(v.Document)
	when := source.Time.UTC()
	if v.Time != 0 {
		when = time.Unix(0, v.Time).UTC()
	}
	out := govex.Statement{Timestamp: &when, Status: govex.Status(v.Status)}
	out.Vulnerability.Name = govex.VulnerabilityID(v.Of.ID)
	for _, alias := range slices.DeleteFunc(slices.Clone(v.Of.Aliases), markup.IsWebAddress) {
		out.Vulnerability.Aliases = append(out.Vulnerability.Aliases, govex.VulnerabilityID(alias))
	}
	notes := []string{"Derived from " + s.BaseURL + source.URL + " (SHA-256 " + v.Document.ID + ")."}
	if v.Doubt != "" {
		notes = append(notes, "It may not apply: "+v.Doubt+".")
	}
	switch v.Status {
	case sbom.NotAffected:
		out.Justification = cmp.Or(justifications[v.Justification], govex.Justification(v.Justification))
		out.ImpactStatement = v.Detail
		if !out.Justification.Valid() {
			words := strings.TrimSpace(strings.ReplaceAll(v.Justification, "_", " ") + " " + v.Detail)
			out.Justification, out.ImpactStatement = "", cmp.Or(words, "The source gives no reason.")
		}
	case sbom.Affected:
		out.ActionStatement = cmp.Or(strings.TrimSpace(v.Remedy+" "+v.RemedyURL), "The source names no action.")
		fallthrough
	default:
		notes = append(notes, v.Detail)
	}
	out.StatusNotes = strings.TrimSpace(strings.Join(notes, " "))
	return out
}

package search

import (
	"fmt"
	"slices"
	"strings"

	"sbomsite/index"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
)

// brief bounds a text that a result shows.
func brief(text string) string {
	if len(text) <= 200 {
		return text
	}
	return strings.ToValidUTF8(text[:200], "") + "…"
}

func hit(kind, name, url string, details ...string) index.Hit {
	details = slices.DeleteFunc(details, func(s string) bool { return s == "" })
	return index.Hit{Kind: kind, Name: brief(name), URL: url, Detail: brief(strings.Join(details, " · "))}
}

// Family returns the entry of a product, unless it is only a component.
func Family(f *catalog.Family) []index.Entry {
	latest := f.Latest()
	if latest == nil {
		return nil
	}
	return []index.Entry{{Hit: hit("product", f.Name, urls.FamilyPage(f.Slug), f.Kind(), latest.Version)}}
}

// Release returns the entry of a release, if it is listed.
func Release(s *input.Site, r *catalog.Release) []index.Entry {
	if !r.Listed {
		return nil
	}
	e := index.Entry{
		Hit:         hit("release", r.Title(), urls.ReleasePage(r), r.Kind(), r.Arch, r.Documents[0].Date()),
		Aliases:     []string{r.Family.Name},
		Versions:    []string{r.Version},
		Identifiers: r.CPEs,
	}
	for _, standing := range s.VEX.In(r) {
		if status := s.Status(standing.Of, r); status.InPart {
			e.Tags = append(append(e.Tags, standing.Of.ID), standing.Of.Aliases...)
		} else {
			e.Tags = append(e.Tags, statusTags(status.Verdict)...)
		}
	}
	e.Tags = lists.Distinct(e.Tags)
	return []index.Entry{e}
}

// Document returns the entry of a document.
func Document(s *input.Site, d *catalog.Document) []index.Entry {
	name := s.Of(d).Name()
	e := index.Entry{
		Hit:         hit("document", d.Title(), s.Of(d).Page(), name, d.Date()),
		Aliases:     []string{name},
		Identifiers: []string{d.ID, d.SHA512, d.Namespace},
	}
	for _, file := range d.Files() {
		for _, h := range file.Hashes {
			e.Identifiers = append(e.Identifiers, h.Value)
		}
	}
	return []index.Entry{e}
}

// License returns the entry of a licence.
func License(s *input.Site, l *catalog.License) []index.Entry {
	aliases := append([]string{l.Name}, l.Spellings...)
	return []index.Entry{{Hit: hit("license", l.ID, s.URLs.License(l), l.Name), Aliases: aliases}}
}

// Vulnerability returns the entry of a vulnerability.
func Vulnerability(v *vex.Vulnerability) []index.Entry {
	e := index.Entry{Hit: hit("vulnerability", v.ID, urls.VulnerabilityPage(v.ID), v.Description), Aliases: v.Aliases}
	for _, standing := range v.Standings {
		e.Tags = append(e.Tags, statusTags(standing.Verdict)...)
	}
	e.Tags = lists.Distinct(e.Tags)
	return []index.Entry{e}
}

func statusTags(v *vex.Verdict) []string {
	spaced := strings.ReplaceAll(v.Status, "_", " ")
	tags := []string{v.Status, spaced}
	for _, id := range append([]string{v.Of.ID}, v.Of.Aliases...) {
		tags = append(tags, id, id+" "+v.Status, id+" "+spaced)
	}
	return tags
}

// Package returns the entry of a package.
func Package(s *input.Site, p *catalog.Package) []index.Entry {
	const maxAliases = 8
	names := p.Names()
	namespace, versions := p.Namespace, p.Versions[0].Label
	if strings.Contains(p.Name, "/") {
		namespace = ""
	}
	if len(p.Versions) > 1 {
		versions += fmt.Sprintf(" and %d more", len(p.Versions)-1)
	}
	shippers := len(input.Shippers(p.Versions))
	e := index.Entry{
		Weight:      shippers,
		Hit:         hit("package", p.Name, s.URLs.Package(p).Page, shippedIn(shippers), namespace, versions),
		Aliases:     names[1:min(len(names), maxAliases)],
		Text:        []string{namespace},
		Identifiers: []string{p.Purl},
	}
	e.Ecosystem = p.Ecosystem
	for _, v := range p.Versions {
		_, bare := purl.CutEpoch(v.Label)
		e.Versions = append(e.Versions, v.Label, bare, v.Ordering())
		for _, a := range v.Artifacts {
			e.Identifiers = append(e.Identifiers, a.Purl.Digest())
			for _, f := range a.Facts {
				e.Text = append(e.Text, sbom.Value(f.Supplier))
				e.Identifiers = append(append(e.Identifiers, f.CPEs...), f.TagID)
				for _, h := range f.Hashes {
					e.Identifiers = append(e.Identifiers, h.Value)
				}
				for _, l := range s.LicensesOf(f.First) {
					e.Tags = append(e.Tags, l.ID, l.Name)
				}
			}
		}
		for _, verdict := range s.VEX.Of(v) {
			e.Tags = append(e.Tags, statusTags(verdict)...)
		}
	}
	for _, list := range []*[]string{&e.Text, &e.Tags, &e.Versions, &e.Identifiers} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	return []index.Entry{e}
}

func shippedIn(products int) string {
	switch products {
	case 0:
		return "shipped in no product"
	case 1:
		return "shipped in 1 product"
	}
	return fmt.Sprintf("shipped in %d products", products)
}

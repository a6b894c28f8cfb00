package conform

import (
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

const unknown = "unknown"

// Class says what kind of SBOM a document is. A field is "unknown" unless the
// document gives evidence.
type Class struct {
	// Level is "product" or "component".
	Level string `json:"level"`
	// Stage is "build-time" or "release-time".
	Stage string `json:"stage"`
	// Depth is "shallow" or "complete".
	Depth string `json:"depth"`
	// Type lists the declared CISA types, separated by commas.
	Type string `json:"type"`
}

// cisaTypes maps CycloneDX phases and SPDX types to CISA's SBOM types.
var cisaTypes = map[string]string{
	"design": "design", "source": "source", "pre-build": "source", "build": "build", "analyzed": "analyzed",
	"post-build": "analyzed",
	"deployed":   "deployed", "operations": "deployed", "runtime": "runtime", "discovery": "runtime",
}

func (s *subject) types() (types []string) {
	for _, phase := range s.Lifecycles {
		if t := cisaTypes[phase]; t != "" && !slices.Contains(types, t) {
			types = append(types, t)
		}
	}
	return types
}

func (s *subject) classify() Class {
	class := Class{unknown, s.stage(), s.depth(), unknown}
	if slices.ContainsFunc(s.Releases, func(r *catalog.Release) bool { return r.Product }) {
		class.Level = "product"
	} else if s.Subject() != nil {
		class.Level = "component"
	}
	if types := s.types(); len(types) > 0 {
		class.Type = strings.Join(types, ", ")
	}
	return class
}

// located reports whether an entry says where the artifact was published.
func located(info *sbom.Info) bool {
	return slices.ContainsFunc(info.Purls, func(u string) bool { return strings.Contains(u, "repository_") })
}

// stage is release-time when the subject has a place of publication or a
// product. It is build-time when it has neither, and either says "build" or
// another document about the same release adds the place.
func (s *subject) stage() string {
	if s.any(func(p *part) bool { return p.primary && located(p.Info) || p.product && p.out.includes() }) {
		return "release-time"
	}
	for _, r := range s.Releases {
		if slices.ContainsFunc(r.Documents, func(d *catalog.Document) bool {
			return d.Subject() != nil && located(d.Subject())
		}) {
			return "build-time"
		}
	}
	if slices.Contains(s.types(), "build") {
		return "build-time"
	}
	return unknown
}

// depth is shallow when the document leaves a layer to others: it refers to
// other documents, says that it is partial, or names a source package, image or
// linked component without its contents. It is complete when nothing is left so,
// and it says that it is complete or opens up every component of a product.
func (s *subject) depth() string {
	leaf := func(p *part) bool { return p.in.includes() && !p.primary && !related(&part{out: p.out}) && !p.feeds }
	for _, link := range s.Links {
		if e := link.FromNode - s.Node(0); link.Declared != nil || leaf(&s.parts[e]) {
			return "shallow"
		}
	}
	if s.any(func(p *part) bool {
		return p.Completeness == sbom.Partial ||
			leaf(p) && p.Completeness != sbom.NoDependencies && (p.facts.Source() || p.facts.Image())
	}) {
		return "shallow"
	}
	declared := s.any(primary) && !s.any(func(p *part) bool {
		return p.Completeness == sbom.Unknown || p.primary && p.Completeness == sbom.Undeclared
	})
	opened := s.any(func(p *part) bool {
		return p.product && p.out.includes()
	}) && !s.any(func(p *part) bool { return p.direct && leaf(p) })
	if declared || opened {
		return "complete"
	}
	return unknown
}

// Coverage counts how many packages state one attribute. The rest of Total say
// "no assertion", say "none", or leave it out.
type Coverage struct {
	Attribute   string `json:"attribute"`
	Stated      int    `json:"stated"`
	NoAssertion int    `json:"noAssertion"`
	None        int    `json:"none"`
	Total       int    `json:"total"`
}

func statedIf(ok bool) string {
	if ok {
		return "stated"
	}
	return ""
}

var attributes = []struct {
	name  string
	value func(*part) string
}{
	{"name", func(p *part) string { return p.Name }},
	{"version", func(p *part) string { return p.Version }},
	{"supplier", func(p *part) string { return p.Supplier }},
	{"global identifier", func(p *part) string { return statedIf(globalID(p)) }},
	{"hash", func(p *part) string { return statedIf(acceptedHash(p)) }},
	{"strong hash", func(p *part) string { return statedIf(strongHash(p)) }},
	{"relationship", func(p *part) string { return statedIf(p.primary || related(p)) }},
	{"licence", licenseOf},
	{"copyright", func(p *part) string { return p.Copyright }},
}

func (s *subject) coverage() []Coverage {
	all := make([]Coverage, len(attributes))
	for i, attribute := range attributes {
		c := &all[i]
		c.Attribute = attribute.name
		for j := range s.parts {
			if s.parts[j].Purpose == sbom.Service {
				continue
			}
			c.Total++
			switch attribute.value(&s.parts[j]) {
			case "":
			case sbom.NoAssertion:
				c.NoAssertion++
			case sbom.None:
				c.None++
			default:
				c.Stated++
			}
		}
	}
	return all
}

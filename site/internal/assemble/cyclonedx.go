package assemble

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	cdx "github.com/CycloneDX/cyclonedx-go"

	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/sbom"
)

var cdxTypes = []string{"application", "framework", "library", "container", "platform", "operating-system", "device", "device-driver", "firmware", "file", "machine-learning-model", "data"}

// optional returns the pointer to a list that cyclonedx-go wants, or nil.
func optional[T any](list []T) *[]T {
	if len(list) == 0 {
		return nil
	}
	return &list
}

// CycloneDX writes CycloneDX 1.6 JSON.
//
// CycloneDX states heritage only by nesting. So an ancestor is written once, in
// the pedigree of its first heir, and a later heir names it in a property.
func (a *Assembly) CycloneDX() ([]byte, error) {
	bom := cdx.NewBOM()
	bom.SerialNumber = a.id("cyclonedx").URN()
	var components []cdx.Component
	var incomplete []cdx.BOMReference
	for _, p := range a.Parts {
		if p.Index > 0 && !nested(p) {
			components = append(components, a.component(p))
		}
		if p.Incomplete {
			incomplete = append(incomplete, cdx.BOMReference(ref(p)))
		}
	}
	var sources []cdx.ExternalReference
	for _, d := range a.Documents {
		sources = append(sources, cdx.ExternalReference{Type: cdx.ERTypeBOM, URL: locator(d), Comment: d.Title(),
			Hashes: &[]cdx.Hash{{Algorithm: cdx.HashAlgoSHA256, Value: d.ID}}})
	}
	root := a.component(a.Parts[0])
	bom.Metadata = &cdx.Metadata{Timestamp: a.created(), Component: &root, Properties: &[]cdx.Property{{Name: "sbomsite:derived", Value: derivedNote}},
		Tools: &cdx.ToolsChoice{Components: &[]cdx.Component{{Type: cdx.ComponentTypeApplication, Name: "sbomsite"}}}}
	bom.Components, bom.Dependencies, bom.ExternalReferences = optional(components), optional(a.dependencies()), optional(sources)
	if len(incomplete) > 0 {
		bom.Compositions = &[]cdx.Composition{{Aggregate: cdx.CompositionAggregateIncomplete, Dependencies: &incomplete}}
	}
	var out bytes.Buffer
	err := cdx.NewBOMEncoder(&out, cdx.BOMFileFormatJSON).SetPretty(true).EncodeVersion(bom, cdx.SpecVersion1_6)
	return out.Bytes(), err
}

// nested reports whether a part is written inside its parent: an ancestor is, and
// so is what only an ancestor holds.
func nested(p *catalog.Part) bool { return p.Via.Heritage() || p.Scope == catalog.Upstream }

// depends reports whether dependsOn can stand for an edge. It can for a build
// edge only when the target is marked as excluded.
func depends(e catalog.PartEdge) bool {
	return !e.Generates && (e.Kind.Includes() || e.Kind == sbom.BuiltWith && e.To.Scope == catalog.Build && !nested(e.To))
}

func fromSource(from *catalog.Part, e catalog.PartEdge) bool {
	return e.Kind.Heritage() && len(from.Facts) > 0 && len(e.To.Facts) > 0 && e.To.Facts[0].Builds(from.Facts[0])
}

func (a *Assembly) dependencies() (all []cdx.Dependency) {
	provides := map[*catalog.Part][]string{}
	for _, p := range a.Parts {
		for _, e := range p.Edges {
			if e.Generates {
				provides[p] = append(provides[p], ref(e.To))
			} else if fromSource(p, e) {
				provides[e.To] = append(provides[e.To], ref(p))
			}
		}
	}
	for _, p := range a.Parts {
		var dependsOn []string
		for _, e := range p.Edges {
			if depends(e) {
				dependsOn = append(dependsOn, ref(e.To))
			}
		}
		if len(dependsOn)+len(provides[p]) > 0 {
			all = append(all, cdx.Dependency{Ref: ref(p), Dependencies: optional(dependsOn), Provides: optional(catalog.Distinct(provides[p]))})
		}
	}
	return all
}

func (a *Assembly) component(p *catalog.Part) cdx.Component {
	out := a.describe(p)
	var ancestors, held []cdx.Component
	var properties []cdx.Property
	for _, e := range p.Edges {
		switch own := e.To.Parent == p && nested(e.To); {
		case own && e.Kind.Heritage():
			ancestors = append(ancestors, a.component(e.To))
		case own:
			held = append(held, a.component(e.To))
		case e.Kind.Heritage() && !fromSource(p, e):
			properties = append(properties, cdx.Property{Name: "sbomsite:ancestor", Value: ref(e.To)})
		case e.Kind == sbom.BuiltWith && !depends(e):
			properties = append(properties, cdx.Property{Name: "sbomsite:built-with", Value: ref(e.To)})
		}
	}
	if p.Index == 0 && a.release.Product {
		properties = append(properties, cdx.Property{Name: sbom.ProductMark.Name, Value: sbom.ProductMark.Value})
	}
	if len(ancestors) > 0 {
		out.Pedigree = &cdx.Pedigree{Ancestors: &ancestors}
	}
	if p.Scope == catalog.Build && !nested(p) {
		out.Scope = cdx.ScopeExcluded
	}
	out.Components, out.Properties = optional(held), optional(properties)
	return out
}

func (a *Assembly) describe(p *catalog.Part) cdx.Component {
	info := &a.infos[p.Index]
	out := cdx.Component{BOMRef: ref(p), Type: cdx.ComponentTypeLibrary, Name: info.Name, Group: info.Group, Version: sbom.Value(info.Version),
		Description: info.Description, Copyright: sbom.Value(info.Copyright), Author: sbom.Value(info.Originator)}
	switch {
	case slices.Contains(cdxTypes, info.Purpose):
		out.Type = cdx.ComponentType(info.Purpose)
	case len(p.Facts) > 0 && p.Facts[0].Image():
		out.Type = cdx.ComponentTypeContainer
	case p.Index == 0:
		out.Type = cdx.ComponentTypeApplication
	}
	if sbom.Stated(info.Supplier) {
		out.Supplier = &cdx.OrganizationalEntity{Name: info.Supplier}
	}
	if info.TagID != "" {
		out.SWID = &cdx.SWID{TagID: info.TagID, Name: info.Name}
	}
	var sums []cdx.Hash
	for _, h := range hashes(info) {
		sums = append(sums, cdx.Hash{Algorithm: cdx.HashAlgorithm(algorithms[h.Algorithm].cdx), Value: h.Value})
	}
	out.Hashes, out.Licenses = optional(sums), a.licenses(p, info.License())
	var identities []cdx.EvidenceIdentity
	spread := func(first *string, field cdx.EvidenceIdentityFieldType, values []string) {
		for _, value := range values {
			if *first = cmp.Or(*first, value); value != *first {
				identities = append(identities, cdx.EvidenceIdentity{Field: field, ConcludedValue: value})
			}
		}
	}
	spread(&out.PackageURL, cdx.EvidenceIdentityFieldTypePURL, info.Purls)
	spread(&out.CPE, cdx.EvidenceIdentityFieldTypeCPE, info.CPEs)
	if len(identities) > 0 {
		out.Evidence = &cdx.Evidence{Identity: &cdx.EvidenceIdentityChoice{Identities: &identities}}
	}
	return out
}

// licenses writes a lone licence that is not on the SPDX list by its name.
func (a *Assembly) licenses(p *catalog.Part, text string) *cdx.Licenses {
	if !sbom.Stated(text) {
		return nil
	}
	var last sbom.LicenseText
	expression := a.expression(p, text, func(l sbom.LicenseText) { last = l })
	if expression != last.ID {
		return &cdx.Licenses{{Expression: expression}}
	}
	named := &cdx.License{Name: strings.TrimSpace(last.Name)}
	if last.Text != "" {
		named.Text = &cdx.AttachedText{Content: last.Text}
	}
	return &cdx.Licenses{{License: named}}
}

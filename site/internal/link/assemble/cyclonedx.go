package assemble

import (
	"bytes"
	"slices"

	cdx "github.com/CycloneDX/cyclonedx-go"

	"sbomsite/internal/buildinfo"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

var cdxTypes = []string{
	"application", "framework", "library", "container", "platform", "operating-system", "device", "device-driver",
	"firmware", "file", "machine-learning-model", "data",
}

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
	var services []cdx.Service
	for _, p := range a.Parts[1:] {
		if a.infos[p.Index].Purpose == sbom.Service {
			services = append(services, a.service(p))
		} else if !nested(p) {
			components = append(components, a.component(p))
		}
	}
	var sources []cdx.ExternalReference
	for _, d := range a.Documents {
		sources = append(sources, cdx.ExternalReference{Type: cdx.ERTypeBOM, URL: locator(d), Comment: d.Title(),
			Hashes: &[]cdx.Hash{{Algorithm: cdx.HashAlgoSHA256, Value: d.ID}}})
	}
	root := a.component(a.Parts[0])
	bom.Metadata = &cdx.Metadata{
		Timestamp:  a.created(),
		Component:  &root,
		Properties: &[]cdx.Property{{Name: "sbomsite:derived", Value: derivedNote}},
		Tools: &cdx.ToolsChoice{Components: &[]cdx.Component{{
			Type:    cdx.ComponentTypeApplication,
			Name:    "sbomsite",
			Version: buildinfo.Version(),
		}}},
	}
	bom.Components = optional(components)
	bom.Dependencies = optional(a.dependencies())
	bom.ExternalReferences = optional(sources)
	bom.Services, bom.Compositions = optional(services), optional(a.compositions())
	var out bytes.Buffer
	err := cdx.NewBOMEncoder(&out, cdx.BOMFileFormatJSON).SetPretty(true).EncodeVersion(bom, cdx.SpecVersion1_6)
	return out.Bytes(), err
}

// compositions names the parts whose contents are incomplete, or not known.
func (a *Assembly) compositions() (all []cdx.Composition) {
	var incomplete, unknown []cdx.BOMReference
	for _, p := range a.Parts {
		if p.Incomplete {
			incomplete = append(incomplete, cdx.BOMReference(ref(p)))
		} else if p.Unknown {
			unknown = append(unknown, cdx.BOMReference(ref(p)))
		}
	}
	if len(incomplete) > 0 {
		all = append(all, cdx.Composition{Aggregate: cdx.CompositionAggregateIncomplete, Dependencies: &incomplete})
	}
	if len(unknown) > 0 {
		all = append(all, cdx.Composition{Aggregate: cdx.CompositionAggregateUnknown, Dependencies: &unknown})
	}
	return all
}

// nested reports whether a part is written inside its parent: an ancestor is, and
// so is what only an ancestor holds.
func nested(p *catalog.Part) bool {
	return p.Via.Heritage() && p.Scope != catalog.External || p.Scope == catalog.Upstream
}

// depends reports whether dependsOn can stand for an edge. It can for a build
// edge only when the target is marked as excluded.
func depends(e catalog.PartEdge) bool {
	return !e.Generates && (e.Kind.Includes() || e.Kind == sbom.Needs && e.To.Scope == catalog.External ||
		e.Kind == sbom.BuiltWith && e.To.Scope == catalog.Build && !nested(e.To))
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
			all = append(all, cdx.Dependency{
				Ref:          ref(p),
				Dependencies: optional(dependsOn),
				Provides:     optional(lists.Distinct(provides[p])),
			})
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
		case a.infos[e.To.Index].Purpose == sbom.Service:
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
		properties = append(properties, cdx.Property{
			Name:  sbom.ProductProperty.Name,
			Value: sbom.ProductProperty.Value,
		})
	}
	if len(ancestors) > 0 {
		out.Pedigree = &cdx.Pedigree{Ancestors: &ancestors}
	}
	if a.infos[p.Index].Private {
		properties = append(properties, cdx.Property{Name: "sbomsite:private", Value: "true"})
	}
	use := markOf(p)
	if word := sbom.MarkWords[use]; word != "" {
		properties = append(properties, cdx.Property{Name: sbom.MarkProperty, Value: word})
	}
	if use.ForBuild() {
		out.Scope = cdx.ScopeExcluded
	} else if use == sbom.Optional {
		out.Scope = cdx.ScopeOptional
	}
	out.Components, out.Properties = optional(held), optional(properties)
	return out
}

// markOf returns the mark that gives a part its scope.
func markOf(p *catalog.Part) sbom.Mark {
	switch {
	case p.Scope == catalog.External:
		return sbom.External
	case p.Scope == catalog.Shipped && p.Optional:
		return sbom.Optional
	case p.Scope == catalog.Build && !nested(p):
		at := slices.IndexFunc(p.Parent.Edges, func(e catalog.PartEdge) bool { return e.To == p })
		return useOf(p.Parent.Edges[at])
	}
	return sbom.Unmarked
}

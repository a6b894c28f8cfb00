package assemble

import (
	"cmp"
	"slices"
	"strings"

	cdx "github.com/CycloneDX/cyclonedx-go"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/sbom"
)

// This file writes what is known of one part in CycloneDX.

func (a *Assembly) describe(p *catalog.Part) cdx.Component {
	info := &a.infos[p.Index]
	out := cdx.Component{
		BOMRef:      ref(p),
		Type:        cdx.ComponentTypeLibrary,
		Name:        info.Name,
		Group:       info.Group,
		Version:     sbom.Value(info.Version),
		Description: info.Description,
		Copyright:   sbom.Value(info.Copyright),
	}
	switch {
	case info.Purpose == sbom.File && len(info.Purls) == 0 && p.Index > 0:
		// A reader would take it for no package.
	case slices.Contains(cdxTypes, info.Purpose):
		out.Type = cdx.ComponentType(info.Purpose)
	case len(p.Facts) > 0 && p.Facts[0].Image():
		out.Type = cdx.ComponentTypeContainer
	case p.Index == 0:
		out.Type = cdx.ComponentTypeApplication
	}
	parties(&out, info)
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
			*first = cmp.Or(*first, value)
			if value != *first {
				identities = append(identities, cdx.EvidenceIdentity{Field: field, ConcludedValue: value})
			}
		}
	}
	spread(&out.PackageURL, cdx.EvidenceIdentityFieldTypePURL, info.Purls)
	spread(&out.CPE, cdx.EvidenceIdentityFieldTypeCPE, info.CPEs)
	var evidence cdx.Evidence
	if len(identities) > 0 {
		evidence.Identity = &cdx.EvidenceIdentityChoice{Identities: &identities}
	}
	if field, isEvidence := info.Licensing(); isEvidence {
		evidence.Licenses = a.licenses(p, field)
	}
	if evidence.Identity != nil || evidence.Licenses != nil {
		out.Evidence = &evidence
	}
	return out
}

// parties writes people and organisations each in the fields that are for them.
func parties(out *cdx.Component, info *sbom.Info) {
	if sbom.Stated(info.Supplier) && info.SupplierIsPerson {
		out.Publisher = info.Supplier
	} else if sbom.Stated(info.Supplier) {
		out.Supplier = &cdx.OrganizationalEntity{Name: info.Supplier}
	}
	if sbom.Stated(info.Originator) && info.OriginatorIsPerson {
		out.Authors = &[]cdx.OrganizationalContact{{Name: info.Originator}}
	} else if sbom.Stated(info.Originator) {
		out.Manufacturer = &cdx.OrganizationalEntity{Name: info.Originator}
	}
}

func (a *Assembly) service(p *catalog.Part) cdx.Service {
	info := &a.infos[p.Index]
	out := cdx.Service{BOMRef: ref(p), Name: info.Name, Group: info.Group, Version: sbom.Value(info.Version),
		Description: info.Description, Licenses: a.licenses(p, info.License())}
	if sbom.Stated(info.Supplier) {
		out.Provider = &cdx.OrganizationalEntity{Name: info.Supplier}
	}
	return out
}

// licenses keeps a list a list. CycloneDX 1.6 allows an expression only alone, so a list
// that has one is written as one expression.
func (a *Assembly) licenses(p *catalog.Part, text string) *cdx.Licenses {
	if !sbom.Stated(text) {
		return nil
	}
	var list cdx.Licenses
	for _, member := range a.infos[p.Index].Members(text) {
		list = append(list, a.license(p, member))
	}
	if len(list) > 1 && slices.ContainsFunc(list, func(l cdx.LicenseChoice) bool { return l.License == nil }) {
		list = cdx.Licenses{a.license(p, text)}
	}
	return &list
}

// license writes a lone licence that is not on the SPDX list by its name.
func (a *Assembly) license(p *catalog.Part, text string) cdx.LicenseChoice {
	var last sbom.LicenseText
	expression := a.expression(p, text, func(l sbom.LicenseText) { last = l })
	if _, listed := license.Listed(expression); listed && len(a.infos[p.Index].Lists) > 0 {
		return cdx.LicenseChoice{License: &cdx.License{ID: expression}}
	}
	if expression != last.ID {
		return cdx.LicenseChoice{Expression: expression}
	}
	named := &cdx.License{Name: strings.TrimSpace(last.Name)}
	if last.Text != "" {
		named.Text = &cdx.AttachedText{Content: last.Text}
	}
	return cdx.LicenseChoice{License: named}
}

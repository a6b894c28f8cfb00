package assemble

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	spdxjson "github.com/spdx/tools-golang/json"
	"github.com/spdx/tools-golang/spdx/v2/common"
	spdx "github.com/spdx/tools-golang/spdx/v2/v2_3"

	"sbomsite/internal/buildinfo"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

var spdxPurposes = []string{
	"application", "framework", "library", "container", "device", "firmware", "source", "archive", "file", "install",
}

// SPDX writes SPDX 2.3 JSON.
func (a *Assembly) SPDX() ([]byte, error) {
	doc := &spdx.Document{SPDXVersion: spdx.Version, DataLicense: spdx.DataLicense, SPDXIdentifier: "DOCUMENT",
		DocumentName: a.release.Title(), DocumentNamespace: a.id("spdx").URN(), DocumentComment: derivedNote,
		CreationInfo: &spdx.CreationInfo{
			Created:  a.created(),
			Creators: []common.Creator{{CreatorType: "Tool", Creator: "sbomsite-" + buildinfo.Version()}},
		}}
	for i, d := range a.Documents {
		id := fmt.Sprint("source-", i+1)
		doc.ExternalDocumentReferences = append(doc.ExternalDocumentReferences, spdx.ExternalDocumentRef{
			DocumentRefID: common.DocumentID(id),
			URI:           locator(d),
			Checksum:      common.Checksum{Algorithm: common.SHA1, Value: d.SHA1},
		})
		// A reference has room for one checksum, and validators want that to be SHA-1.
		doc.DocumentComment += "\nDocumentRef-" + id + ": " + d.Title() + " (SHA-256 " + d.ID + ")"
	}
	element := func(p *catalog.Part) common.DocElementID { return common.MakeDocElementID("", ref(p)) }
	relate := func(from common.DocElementID, kind string, to common.DocElementID) {
		doc.Relationships = append(doc.Relationships, &spdx.Relationship{RefA: from, Relationship: kind, RefB: to})
	}
	relate(common.MakeDocElementID("", "DOCUMENT"), "DESCRIBES", element(a.Parts[0]))
	defined := map[string]bool{}
	for _, p := range a.Parts {
		doc.Packages = append(doc.Packages, a.spdxPackage(p, func(l sbom.LicenseText) {
			if !defined[l.ID] {
				defined[l.ID] = true
				doc.OtherLicenses = append(doc.OtherLicenses, &spdx.OtherLicense{
					LicenseIdentifier: l.ID,
					LicenseName:       l.Name,
					ExtractedText:     cmp.Or(l.Text, l.Name),
				})
			}
		}))
		for _, e := range p.Edges {
			switch kind, reversed := a.spdxType(p, e); {
			case e.Generates &&
				slices.ContainsFunc(e.To.Edges, func(back catalog.PartEdge) bool { return back.To == p }):
			case reversed:
				relate(element(e.To), kind, element(p))
			default:
				relate(element(p), kind, element(e.To))
			}
		}
		if p.Incomplete || p.Unknown {
			relate(element(p), "CONTAINS", common.MakeDocElementSpecial(sbom.NoAssertion))
		}
	}
	var out bytes.Buffer
	err := spdxjson.Write(doc, &out, spdxjson.Indent("  "))
	return out.Bytes(), err
}

// spdxType returns an edge's type, and whether the child comes first. PACKAGE_OF
// makes its target a product, so only a product has it.
func (a *Assembly) spdxType(from *catalog.Part, e catalog.PartEdge) (kind string, reversed bool) {
	plainProduct := len(a.infos[0].CPEs) > 0 && len(a.infos[0].Purls) == 0
	switch {
	case e.Generates:
		return "GENERATED_FROM", true
	case e.Kind.Includes() && e.To.Optional && e.To.Scope == catalog.Shipped:
		return optionalTypes[e.Kind == sbom.DependsOn], true
	case from.Index == 0 && a.release.Product && (e.Kind == sbom.Packages || e.Kind.Includes() && !plainProduct):
		return "PACKAGE_OF", true
	}
	switch e.Kind {
	case sbom.HasVariant:
		return "VARIANT_OF", true
	case sbom.BuiltWith:
		return buildType(e), true
	case sbom.Needs:
		return "PROVIDED_DEPENDENCY_OF", true
	case sbom.DependsOn:
		return "DEPENDS_ON", false
	case sbom.GeneratedFrom:
		return "GENERATED_FROM", false
	case sbom.DescendsFrom:
		return "DESCENDANT_OF", false
	default:
		return "CONTAINS", false
	}
}

// optionalTypes is by whether the edge is a dependency.
var optionalTypes = map[bool]string{true: "OPTIONAL_DEPENDENCY_OF", false: "OPTIONAL_COMPONENT_OF"}

var buildTypes = []string{"BUILD_TOOL_OF", "BUILD_DEPENDENCY_OF", "DEV_TOOL_OF", "DEV_DEPENDENCY_OF",
	"TEST_TOOL_OF", "TEST_DEPENDENCY_OF", "TEST_OF", "TEST_CASE_OF"}

// buildType returns the source's own type for a build edge, or the nearest to what it says.
func buildType(e catalog.PartEdge) string {
	if slices.Contains(buildTypes, e.Relation) {
		return e.Relation
	}
	prefix := cmp.Or(map[sbom.Mark]string{sbom.Test: "TEST", sbom.Development: "DEV"}[useOf(e)], "BUILD")
	if slices.Contains([]string{"formulation", "compiler", "see-also"}, e.Relation) ||
		strings.HasPrefix(e.Relation, "usesTool") {
		return prefix + "_TOOL_OF"
	}
	return prefix + "_DEPENDENCY_OF"
}

// partyTypes is by whether the party is a person.
var partyTypes = map[bool]string{true: "Person", false: "Organization"}

func (a *Assembly) spdxPackage(p *catalog.Part, define func(sbom.LicenseText)) *spdx.Package {
	info := &a.infos[p.Index]
	out := &spdx.Package{
		PackageSPDXIdentifier:     common.ElementID(ref(p)),
		PackageName:               info.Name,
		PackageVersion:            info.Version,
		PackageFileName:           info.FileName,
		PackageDownloadLocation:   cmp.Or(info.Download, sbom.NoAssertion),
		PackageHomePage:           info.Homepage,
		PackageCopyrightText:      info.Copyright,
		PackageSummary:            info.Description,
		IsFilesAnalyzedTagPresent: true,
		PackageLicenseConcluded:   a.expression(p, info.Concluded, define),
		PackageLicenseDeclared:    a.expression(p, info.Declared, define),
	}
	if info.Group != "" && len(info.Purls) == 0 {
		out.PackageName = info.Group + "/" + info.Name
	}
	if len(info.Members(info.License())) > 1 {
		out.PackageLicenseComments = "The source lists these licences without an operator."
	} else if field, isEvidence := info.Licensing(); isEvidence {
		out.PackageLicenseComments = "Found in its files: " + info.Shown(field)
	}
	if slices.Contains(spdxPurposes, info.Purpose) {
		out.PrimaryPackagePurpose = strings.ToUpper(info.Purpose)
	}
	if sbom.Stated(info.Supplier) {
		out.PackageSupplier = &common.Supplier{SupplierType: partyTypes[info.SupplierIsPerson], Supplier: info.Supplier}
	}
	if sbom.Stated(info.Originator) {
		out.PackageOriginator = &common.Originator{
			OriginatorType: partyTypes[info.OriginatorIsPerson],
			Originator:     info.Originator,
		}
	}
	for _, h := range hashes(info) {
		out.PackageChecksums = append(out.PackageChecksums, common.Checksum{
			Algorithm: common.ChecksumAlgorithm(algorithms[h.Algorithm].spdx),
			Value:     h.Value,
		})
	}
	add := func(category, kind, locator string) {
		out.PackageExternalReferences = append(out.PackageExternalReferences, &spdx.PackageExternalReference{
			Category: category,
			RefType:  kind,
			Locator:  locator,
		})
	}
	for _, text := range info.Purls {
		add("PACKAGE-MANAGER", "purl", text)
	}
	for _, name := range info.CPEs {
		if strings.HasPrefix(name, "cpe:2.3:") {
			add("SECURITY", "cpe23Type", name)
		} else {
			add("SECURITY", "cpe22Type", name)
		}
	}
	if info.TagID != "" {
		add("SECURITY", "swid", "swid:"+strings.TrimPrefix(info.TagID, "swid:"))
	}
	return out
}

package conform

import (
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

// Field says where something goes in each format. It is empty for one that has no place for it.
type Field struct{ SPDX2, SPDX3, CycloneDX string }

func isSPDX3(d *catalog.Document) bool {
	return d.Format == sbom.SPDX && strings.HasPrefix(d.SpecVersion, "3")
}

// fixIn returns the rule's fix, with the field that a document has for it.
func (r *Rule) fixIn(d *catalog.Document) string {
	field := map[string]string{sbom.SPDX: r.Field.SPDX2, sbom.CycloneDX: r.Field.CycloneDX}[d.Format]
	if isSPDX3(d) {
		field = r.Field.SPDX3
	}
	if field == "" {
		return r.Fix
	}
	return r.Fix + ": " + field
}

// The fields of a document.
var (
	versionOfFormat = Field{"spdxVersion", "CreationInfo.specVersion", "specVersion"}
	authorField     = Field{
		`"Organization: NAME" in creationInfo.creators`, "a Person or Organization in CreationInfo.createdBy",
		"metadata.manufacturer.name or metadata.authors",
	}
	contactField = Field{
		`"Organization: NAME (EMAIL)" in creationInfo.creators`,
		"an externalIdentifier of type email or urlScheme on the agent in createdBy",
		"metadata.manufacturer.contact[].email or metadata.manufacturer.url",
	}
	signatureField = Field{"", "", "or add the document's own signature"}
	timeField      = Field{"creationInfo.created", "CreationInfo.created", "metadata.timestamp"}
	toolField      = Field{
		`"Tool: NAME-VERSION" in creationInfo.creators`, "the name of a Tool in CreationInfo.createdUsing",
		"metadata.tools.components[].name and .version",
	}
	contextField = Field{`"SBOM type: build" in creationInfo.comment`, "software_sbomType",
		"metadata.lifecycles[].phase"}
	serialField  = Field{"documentNamespace", "the spdxId of the SpdxDocument", "serialNumber"}
	primaryField = Field{"a DESCRIBES relationship", "rootElement", "metadata.component"}
	linkField    = Field{"externalDocumentRefs", "import, or an Sbom's buildMeta reference", "a reference of type bom"}
)

// The fields of a component.
var (
	nameField     = Field{"name", "name", "name"}
	versionField  = Field{"versionInfo", "software_packageVersion", "version"}
	supplierField = Field{"supplier", "suppliedBy", "supplier.name"}
	producerField = Field{"originator", "originatedBy", "manufacturer.name or authors[].name"}
	makerContact  = Field{
		`originator, as "Organization: NAME (EMAIL)"`, "an externalIdentifier on the agent in originatedBy",
		"manufacturer.contact[].email or manufacturer.url",
	}
	idField        = Field{"externalRefs", "software_packageUrl or externalIdentifier", "purl, cpe or swid"}
	hashField      = Field{"checksums", "verifiedUsing", "hashes"}
	deployableHash = Field{"checksums", "verifiedUsing of the File that hasDistributionArtifact leads to",
		"the hashes of an external reference of type distribution"}
	licenseField = Field{"licenseDeclared or licenseConcluded", "hasDeclaredLicense or hasConcludedLicense",
		"licenses"}
	concludedField = Field{"licenseConcluded", "hasConcludedLicense", `licenses, with "acknowledgement": "concluded"`}
	declaredField  = Field{"licenseDeclared", "hasDeclaredLicense", `licenses, with "acknowledgement": "declared"`}
	textField      = Field{"hasExtractedLicensingInfos", "simplelicensing_customIdToUri",
		"license.text or expressionDetails"}
	copyrightField  = Field{"copyrightText", "software_copyrightText", "copyright"}
	commentField    = Field{"description or annotations", "description", "description or properties"}
	dependencyField = Field{
		"a DEPENDS_ON or CONTAINS relationship", "a dependsOn or contains relationship", "dependencies[].dependsOn",
	}
	completenessField = Field{
		"a DEPENDS_ON relationship to NONE or NOASSERTION", "completeness on its dependsOn or contains relationship",
		"compositions[].dependencies and .assemblies, and an empty entry in dependencies for a leaf",
	}
	fileField = Field{"packageFileName", "the name of the File that hasDistributionArtifact leads to",
		"the property bsi:component:filename"}
)

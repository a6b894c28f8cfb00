spdxVersion: SPDX-2.3
dataLicense: CC0-1.0
SPDXID: SPDXRef-DOCUMENT
name: kettle-1.10
documentNamespace: https://kettle.example/sbom/1.10
creationInfo:
  created: 2026-03-01T09:30:00Z
  creators:
    - &maker "Organization: Café Works"
    - "Tool: brew-2.1"
externalDocumentRefs:
  - externalDocumentId: DocumentRef-tools
    spdxDocument: https://tools.example/sbom
    checksum: {algorithm: SHA1, checksumValue: cd34}
documentDescribes: [SPDXRef-kettle]
packages:
  - SPDXID: SPDXRef-kettle
    name: kettle
    versionInfo: 1.10
    supplier: *maker
    originator: NOASSERTION
    downloadLocation: https://kettle.example/kettle-1.10.tgz
    licenseConcluded: MIT
    licenseDeclared: NOASSERTION
    copyrightText: NONE
    checksums:
      - {algorithm: SHA256, checksumValue: AB12}
    externalRefs:
      - {referenceCategory: PACKAGE-MANAGER, referenceType: purl, referenceLocator: "pkg:npm/kettle@1.10"}
      - {referenceCategory: SECURITY, referenceType: cpe22Type, referenceLocator: "cpe:/a:cafe:kettle:1.10"}
    annotations:
      - {annotator: "Tool: brew-2.1", comment: "sigmd5: 4cc6"}
  - SPDXID: SPDXRef-spout
    name: spout
relationships:
  - &first {spdxElementId: SPDXRef-kettle, relationshipType: DEPENDS_ON, relatedSpdxElement: SPDXRef-spout}
  - {<<: *first, spdxElementId: SPDXRef-spout, relatedSpdxElement: NONE}
  - {spdxElementId: "DocumentRef-tools:SPDXRef-lathe", relationshipType: BUILD_TOOL_OF, relatedSpdxElement: SPDXRef-kettle}

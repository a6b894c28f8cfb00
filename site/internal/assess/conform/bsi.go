package conform

import "slices"

// bsi follows BSI TR-03183-2, version 2.1.0. What it asks for "if it exists" is only recommended here, as
// no program can tell whether it does.
var bsi = &Profile{
	Name: "bsi", Title: "BSI TR-03183-2, version 2.1.0", Levels: []string{Required, Recommended},
	terms: terms{gradesFiles: true},
	Rules: slices.Concat(bsiRequired, bsiLinks, bsiRecommended),
}

// bsiRequired holds the requirements on a document's own contents.
var bsiRequired = []Rule{
	{
		ID: "bsi-format", Level: Required, Section: "4",
		Message: "the SBOM is not CycloneDX 1.6 or SPDX 3.0.1, or later, in JSON or XML",
		Fix:     "write CycloneDX 1.6 or SPDX 3.0.1, or later",
		Field:   versionOfFormat, document: bsiFormat, gate: true,
	},
	{
		ID: "bsi-valid", Level: Required, Section: "4",
		Message:  "the SBOM breaks the rules of its format",
		Fix:      "mend the problems that its page, or build --report, lists",
		document: wellFormed,
	},
	{
		ID: "bsi-no-vulnerabilities", Level: Required, Section: "3.1",
		Message:  "the SBOM holds data on vulnerabilities",
		Fix:      "move it to a VEX document",
		Field:    Field{"", "the security profile's elements", "vulnerabilities"},
		document: func(s *subject) bool { return !s.Vulnerable && len(s.Advisories)+len(s.Findings) == 0 },
	},
	{
		ID: "bsi-creator", Level: Required, Section: "5.2",
		Message: "the SBOM's creator has no email address or URL",
		Fix:     "say how to reach the author",
		Field:   contactField, document: reachableAuthor,
	},
	{
		ID: "bsi-timestamp", Level: Required, Section: "5.2",
		Message: "the timestamp is missing, or is not RFC 3339",
		Fix:     "write a timestamp like 2026-03-01T09:30:00Z",
		Field:   timeField, document: hasTimestamp,
	},
	{
		ID: "bsi-primary", Level: Required, Section: "5.1",
		Message: "no primary component is identified",
		Fix:     "say what the SBOM describes",
		Field:   primaryField, document: hasPrimary,
	},
	{
		ID: "bsi-component-creator", Level: Required, Section: "5.2",
		Message: "a component's creator has no email address or URL",
		Fix:     "say how to reach the maker of each component",
		Field:   makerContact, when: delivered, states: creatorOf,
	},
	{
		ID: "bsi-name", Level: Required, Section: "5.2",
		Message: "a component has no name",
		Fix:     "name each component",
		Field:   nameField, when: delivered, each: nameOf,
	},
	{
		ID: "bsi-version", Level: Required, Section: "5.2",
		Message: "a component has no version",
		Fix:     "give each component's version",
		Field:   versionField, when: delivered, states: versionOf,
	},
	{
		ID: "bsi-external-identifier", Level: Required, Section: "3.2.4",
		Message: "an identified component has no identifier",
		Fix:     "give each component outside the delivery a purl or a CPE",
		Field:   idField, when: ofKind(identified), each: globalID,
	},
	{
		ID: "bsi-dependencies", Level: Required, Section: "5.1, 5.2",
		Message: "a logical or fully described component does not say whether its dependencies are complete",
		Fix:     "list each component's dependencies, and say whether those are all",
		Field:   completenessField, when: ofKind(logical, described),
		each: func(p *part) bool { return completenessDeclared(p) && !deniesItsParts(p) },
	},
	{
		ID: "bsi-license", Level: Required, Section: "5.2",
		Message: "a logical or fully described component has no distribution licence",
		Fix:     "conclude each component's licence",
		Field:   concludedField, when: ofKind(logical, described),
		states: func(p *part) answer { return licenseAnswer(p.Concluded) },
	},
	{
		ID: "bsi-license-id", Level: Required, Section: "6.1",
		Message: "a licence is neither an SPDX id nor a LicenseRef",
		Fix:     "write licences as SPDX expressions, with LicenseRef-scancode-… or LicenseRef-ENTITY-… for others",
		Field:   licenseField, when: ofKind(logical, described), each: licenseIDs,
	},
	{
		ID: "bsi-filename", Level: Required, Section: "5.2",
		Message: "a fully described component has no file name, or one with a path",
		Fix:     "give each component's file name, without a path",
		Field:   fileField, when: ofKind(described), states: fileNameOf,
	},
	{
		ID: "bsi-hash", Level: Required, Section: "5.2",
		Message: "a fully described component has no SHA-512 of its deployable file",
		Fix:     "give the SHA-512 of each deployable file",
		Field:   deployableHash, when: ofKind(described), each: deployableSHA512,
	},
	{
		ID: "bsi-executable", Level: Required, Section: "5.2",
		Message: "a fully described component does not say whether it is executable",
		Fix:     "say whether each file is executable or non-executable",
		Field:   flagField("executable", "executable"),
		when:    ofKind(described), each: flag("executable", "executable", "non-executable"),
	},
	{
		ID: "bsi-archive", Level: Required, Section: "5.2",
		Message: "a fully described component does not say whether it is an archive",
		Fix:     "say whether each file is an archive or no archive",
		Field:   flagField("archive", "archive"),
		when:    ofKind(described), each: flag("archive", "archive", "no archive"),
	},
	{
		ID: "bsi-structured", Level: Required, Section: "5.2",
		Message: "a fully described component does not say whether it is structured",
		Fix:     "say whether each file is structured or unstructured",
		Field:   flagField("structured", "container or firmware"),
		when:    ofKind(described), each: flag("structured", "structured", "unstructured"),
	},
}

var bsiLinks = []Rule{
	{
		ID: "bsi-reference", Level: Required, Section: "3.2.5, 5.1",
		Message: "a referenced SBOM, or one that it refers to, is not published here",
		Fix:     reachableFix,
		Field:   linkField, link: reachable,
	},
	{
		ID: "bsi-reference-passes", Level: Required, Section: "5.1",
		Message: "a referenced SBOM, or one that it refers to, breaks a requirement",
		Fix:     "mend that SBOM, or describe its components in this one",
		link:    referencePasses,
	},
}

var bsiRecommended = []Rule{
	{
		ID: "bsi-utc", Level: Recommended, Section: "5.2",
		Message: "the timestamp is not in UTC",
		Fix:     "write the timestamp with a Z",
		Field:   timeField, document: inUTC,
	},
	{
		ID: "bsi-sbom-uri", Level: Recommended, Section: "5.2",
		Message: "the SBOM has no URI",
		Fix:     "give the SBOM a unique id",
		Field:   serialField, document: hasSerial,
	},
	{
		ID: "bsi-signature", Level: Recommended, Section: "8.1.15",
		Message: "the author has not signed the SBOM",
		Fix:     signatureFix,
		Field:   signatureField, document: signedByAuthor,
	},
	{
		ID: "bsi-identifier", Level: Recommended, Section: "5.2",
		Message: "a logical or fully described component has no identifier",
		Fix:     "give each component a purl or a CPE",
		Field:   idField, when: ofKind(logical, described), each: globalID,
	},
	{
		ID: "bsi-original-license", Level: Recommended, Section: "5.2",
		Message: "a logical or fully described component has no original licence",
		Fix:     "give the licence that each component's maker declares",
		Field:   declaredField, when: ofKind(logical, described),
		states: func(p *part) answer { return licenseAnswer(p.Declared) },
	},
	{
		ID: "bsi-source-uri", Level: Recommended, Section: "5.2",
		Message: "a fully described component has no URI of its source code",
		Fix:     "say where each component's source is",
		Field:   sourceField, when: ofKind(described), each: sourceURI,
	},
	{
		ID: "bsi-deployable-uri", Level: Recommended, Section: "5.2",
		Message: "a fully described component has no URI of its deployable file",
		Fix:     "say where each file can be fetched",
		Field:   downloadField, when: ofKind(described), each: deployableURI,
	},
}

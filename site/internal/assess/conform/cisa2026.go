package conform

import (
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
)

// cisa2026 follows CISA's 2026 minimum elements. That text numbers no fields, so a rule's section is the
// name of its field or practice.
var cisa2026 = &Profile{
	Name: "cisa-2026", Title: "CISA minimum elements, 2026", Levels: []string{Minimum},
	terms: terms{acceptsUnknown: true, gradesFiles: true},
	Rules: []Rule{
		{
			ID: "cisa-2026-author", Level: Minimum, Section: "SBOM Author",
			Message: "no person or organisation is named as the author",
			Fix:     "name the author; a tool is none",
			Field:   authorField, document: hasAuthor,
		},
		{
			ID: "cisa-2026-signature", Level: Minimum, Section: "Author Signature",
			Message: "the author has not signed the SBOM",
			Fix:     signatureFix,
			Field:   signatureField, document: signedByAuthor,
		},
		{
			ID: "cisa-2026-format", Level: Minimum, Section: "Format Name, Format Version",
			Message: "the format is neither SPDX nor CycloneDX, or its version is not stated",
			Fix:     "write SPDX or CycloneDX, and state the version",
			Field:   versionOfFormat, document: versionedFormat,
		},
		{
			ID: "cisa-2026-context", Level: Minimum, Section: "Generation Context",
			Message: "it is not said whether the SBOM was made before, during or after the build",
			Fix:     "say when the SBOM was made",
			Field:   contextField, document: hasContext,
		},
		{
			ID: "cisa-2026-timestamp", Level: Minimum, Section: "Timestamp",
			Message: "the timestamp is missing, or is not RFC 3339",
			Fix:     "write a timestamp like 2026-03-01T09:30:00Z",
			Field:   timeField, document: hasTimestamp,
		},
		{
			ID: "cisa-2026-tool", Level: Minimum, Section: "Tool Name",
			Message: "no tool is named",
			Fix:     "name the tool that made the SBOM",
			Field:   toolField, document: func(s *subject) bool { return len(s.Tools) > 0 },
		},
		{
			ID: "cisa-2026-tool-version", Level: Minimum, Section: "Tool Version",
			Message: "a tool has no version, and does not say that it is unknown",
			Fix:     "give the tool's version",
			Field:   toolField, document: toolVersions,
		},
		{
			ID: "cisa-2026-sbom-version", Level: Minimum, Section: "SBOM Version",
			Message: "the SBOM has no serial number or namespace",
			Fix:     "give the SBOM a unique id",
			Field:   serialField, document: hasSerial,
		},
		{
			ID: "cisa-2026-producer", Level: Minimum, Section: "Component Producer",
			Message: "a component has no producer, and does not say that it is unknown",
			Fix:     "name who made each component, or say NOASSERTION",
			Field:   producerField, when: delivered, states: producerOf,
		},
		{
			ID: "cisa-2026-name", Level: Minimum, Section: "Component Name",
			Message: "a component has no name",
			Fix:     "name each component",
			Field:   nameField, when: delivered, each: nameOf,
		},
		{
			ID: "cisa-2026-version", Level: Minimum, Section: "Component Version",
			Message: "a component has no version, and does not say that it is unknown",
			Fix:     "give each component's version",
			Field:   versionField, when: delivered, states: versionOf,
		},
		{
			ID: "cisa-2026-identifier", Level: Minimum, Section: "Component Identifiers",
			Message: "a component has no identifier",
			Fix:     "give each component a purl or a CPE",
			Field:   idField, when: delivered, each: anyIdentifier,
		},
		{
			ID: "cisa-2026-hash", Level: Minimum, Section: "Hash Value",
			Message: "a component has no well-formed hash, and does not say that it is unknown",
			Fix:     `give a hash of each component, or the property or annotation "hash: unknown"`,
			Field:   hashField, when: delivered, states: hashed,
		},
		{
			ID: "cisa-2026-hash-algorithm", Level: Minimum, Section: "Hash Algorithm",
			Message: "a component has no hash in an algorithm that NIST approves",
			Fix:     "add a SHA-256 or stronger hash",
			Field:   hashField, when: func(p *part) bool { return delivered(p) && hashed(p) == given },
			each: approvedHash,
		},
		{
			ID: "cisa-2026-license", Level: Minimum, Section: "Component Licence",
			Message: "a component has no licence, and does not say that it is unknown",
			Fix:     "give each component's licence, or say NOASSERTION",
			Field:   licenseField, when: delivered, states: licensed,
		},
		{
			ID: "cisa-2026-target", Level: Minimum, Section: "Dependency Relationship",
			Message: "no target component is identified",
			Fix:     "say what the SBOM describes",
			Field:   primaryField, document: hasPrimary,
		},
		{
			ID: "cisa-2026-dependencies", Level: Minimum, Section: "Dependency Relationship",
			Message: "the target has no dependencies, and does not say that there are none or that they are unknown",
			Fix:     "relate the primary to its direct dependencies",
			Field:   dependencyField, when: primary, states: dependenciesOf,
		},
		{
			ID: "cisa-2026-graph", Level: Minimum, Section: "Dependency Relationship",
			Message: "no chain of dependencies leads from the target to a component",
			Fix:     "say which component includes each",
			Field:   dependencyField, when: func(p *part) bool { return delivered(p) && !p.primary },
			each: placed,
		},
		{
			ID: "cisa-2026-reachable", Level: Minimum, Section: "Coverage",
			Message: "a linked SBOM, or one that it links to, is not published here",
			Fix:     reachableFix,
			Field:   linkField, link: reachable,
		},
	},
}

func versionedFormat(s *subject) bool {
	unversioned := slices.ContainsFunc(s.Problems, func(p sbom.Problem) bool { return p.Code == "unknown-version" })
	return s.Format != sbom.SWID && !unversioned
}

var unknownTool = regexp.MustCompile(`(?i)[-@ ](unknown|noassertion)$`)

func toolVersions(s *subject) bool {
	return !slices.ContainsFunc(s.Tools, func(t sbom.Tool) bool {
		return t.Version == "" && !unknownTool.MatchString(t.Name)
	})
}

// approvedHash takes the algorithms of FIPS 180-4 and FIPS 202. SHA-1 is among them until 2030.
func approvedHash(p *part) bool {
	return slices.ContainsFunc(ownHashes(p), func(h sbom.Hash) bool { return strings.HasPrefix(h.Algorithm, "sha") })
}

// placed reports whether a primary leads to a component. A binary that is made from a source package
// counts as a start too.
func placed(p *part) bool {
	s := p.doc
	if s.reached == nil {
		s.reached = make([]bool, len(s.Elements))
		children, queue := make([][]int32, len(s.Elements)), append(slices.Clone(s.Primaries), s.Self())
		for _, e := range s.Edges {
			if (kinds(1) << e.Kind).includes() {
				children[e.From] = append(children[e.From], e.To)
			}
		}
		for i := range s.parts {
			if s.parts[i].hasSource {
				queue = append(queue, int32(i))
			}
		}
		for ; len(queue) > 0; queue = queue[1:] {
			if e := queue[0]; !s.reached[e] {
				s.reached[e], queue = true, append(queue, children[e]...)
			}
		}
	}
	return s.reached[p.node-s.Node(0)]
}

package conform

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"sbomsite/internal/cpe"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

// cisa follows "Framing Software Component Transparency", third edition.
var cisa = &Profile{
	Name:   "cisa",
	Title:  "CISA Framing, third edition",
	Levels: []string{Minimum, Recommended, Aspirational},
	Rules: []Rule{
		{
			ID:       "cisa-author",
			Level:    Minimum,
			Section:  "2.2.1.1",
			Message:  "no person or organisation is named as the author",
			Fix:      "name the author; a tool is none",
			Field:    authorField,
			document: func(s *subject) bool { return slices.ContainsFunc(s.Authors, sbom.Stated) },
		},
		{
			ID:      "cisa-author-contact",
			Level:   Recommended,
			Section: "2.2.1.1",
			Message: "no author has an email address or website",
			Fix:     "say how to reach the author",
			Field:   contactField,
			document: func(s *subject) bool {
				return !slices.ContainsFunc(s.Authors, sbom.Stated) ||
					s.any(func(p *part) bool { return p.Tag != nil }) ||
					reachableAuthor(s)
			},
		},
		{ID: "cisa-tool", Level: Recommended, Section: "2.2.1.1", Message: "no tool is named with its version",
			Fix:   "name the tool that made the SBOM, and its version",
			Field: toolField, document: versionedTool},
		{
			ID:      "cisa-timestamp",
			Level:   Minimum,
			Section: "2.2.1.2",
			Message: "the timestamp is missing, or is not ISO 8601 with a time zone",
			Fix:     "write a timestamp like 2026-03-01T09:30:00Z",
			Field:   timeField,
			document: func(s *subject) bool {
				_, extended := time.Parse(time.RFC3339, s.CreatedText)
				_, compact := time.Parse("2006-01-02T15:04:05Z0700", s.CreatedText)
				return extended == nil || compact == nil
			},
		},
		{ID: "cisa-type", Level: Aspirational, Section: "2.2.1.3", Message: "the SBOM's type is not declared",
			Fix:      "say when the SBOM was made",
			Field:    contextField,
			document: func(s *subject) bool { return len(s.types()) > 0 }},
		{ID: "cisa-primary", Level: Minimum, Section: "2.2.1.4", Message: "no primary component is identified",
			Fix:      "say what the SBOM describes",
			Field:    primaryField,
			document: hasPrimary},
		{
			ID:      "cisa-direct-dependencies",
			Level:   Minimum,
			Section: "2.2.2, 2.3.3",
			Message: "the primary has no dependencies, and does not say that there are none or that they are unknown",
			Fix:     "relate the primary to its direct dependencies",
			Field:   dependencyField,
			when:    primary,
			each:    saysDependencies,
		},
		{
			ID:      "cisa-name",
			Level:   Minimum,
			Section: "2.2.2.1",
			Message: "a component has no name",
			Fix:     "name each component",
			Field:   nameField,
			each:    func(p *part) bool { return sbom.Stated(p.Name) || p.redacted },
		},
		{
			ID:      "cisa-version",
			Level:   Minimum,
			Section: "2.2.2.2",
			Message: "a component has neither a version nor a hash in its place",
			Fix:     "give the supplier's version, or a hash",
			Field:   versionField,
			when:    disclosed,
			each:    versionOrHash,
		},
		{
			ID:      "cisa-supplier",
			Level:   Minimum,
			Section: "2.2.2.3",
			Message: "a component has no supplier",
			Fix:     "name the supplier or project, or say NOASSERTION",
			Field:   supplierField,
			when:    disclosed,
			each:    func(p *part) bool { return p.Supplier != "" },
		},
		{
			ID:      "cisa-supplier-known",
			Level:   Recommended,
			Section: "2.2.2.3, 2.3.1",
			Message: "a component's supplier is declared unknown",
			Fix:     "find out who supplies it",
			Field:   supplierField,
			when:    func(p *part) bool { return p.Supplier != "" },
			each:    func(p *part) bool { return sbom.Stated(p.Supplier) && !strings.EqualFold(p.Supplier, unknown) },
		},
		{ID: "cisa-identifier", Level: Minimum, Section: "2.2.2.4", Message: "a component has no unique identifier",
			Fix:   "give a purl, CPE or SWID tag id, or an id within a document that has a namespace",
			Field: idField, when: disclosed,
			each: func(p *part) bool { return globalID(p) || acceptedHash(p) || p.Ref != "" && p.doc.Namespace != "" }},
		{
			ID:      "cisa-identifier-global",
			Level:   Recommended,
			Section: "2.2.2.4",
			Message: "a component has no globally unique identifier",
			Fix:     "give a purl, CPE, SWID tag id, SWHID or OmniBOR id",
			Field:   idField,
			when:    disclosed,
			each:    globalID,
		},
		{
			ID:      "cisa-hash",
			Level:   Minimum,
			Section: "2.2.2.5",
			Message: "an included component has no well-formed MD5, SHA-1 or stronger hash",
			Fix: `give a hash and its algorithm, or say that it is unknown with the property or annotation ` +
				`"hash: unknown"`,
			Field: hashField,
			when:  func(p *part) bool { return !p.primary && !p.redacted },
			each: func(p *part) bool {
				return acceptedHash(p) || slices.Contains(p.Properties, sbom.Property{Name: "hash", Value: unknown})
			},
		},
		{ID: "cisa-hash-primary", Level: Recommended, Section: "2.2.2.5", Message: "the primary has no hash",
			Fix:   "give at least one hash of the primary",
			Field: hashField, when: primary, each: acceptedHash},
		{
			ID:      "cisa-hash-strong",
			Level:   Recommended,
			Section: "2.2.2.5",
			Message: "a component has only hashes weaker than SHA-256",
			Fix:     "add a SHA-256 or stronger hash",
			Field:   hashField,
			when:    acceptedHash,
			each:    strongHash,
		},
		{
			ID:      "cisa-relationship",
			Level:   Recommended,
			Section: "2.2.2.6",
			Message: "no relationship places a component",
			Fix:     "say which component includes it",
			Field:   dependencyField,
			when:    func(p *part) bool { return !p.primary && !p.redacted },
			each:    related,
		},
		{
			ID:      "cisa-completeness",
			Level:   Recommended,
			Section: "2.2.2.6, 2.2.2.6.4",
			Message: "relationship completeness is left at its default for the primary or a direct dependency",
			Fix:     "say whether the dependencies are complete",
			Field:   completenessField,
			when:    func(p *part) bool { return p.primary || p.direct },
			each:    completenessDeclared,
		},
		{
			ID:      "cisa-completeness-all",
			Level:   Recommended,
			Section: "2.2.2.6, 2.3.3",
			Message: "relationship completeness is left at its default for a deeper component",
			Fix:     "declare it for every component",
			Field:   completenessField,
			when:    func(p *part) bool { return !p.primary && !p.direct },
			each:    completenessDeclared,
		},
		{
			ID:      "cisa-license-primary",
			Level:   Minimum,
			Section: "2.2.2.7",
			Message: "the primary has no licence information",
			Fix:     "give a declared or concluded licence",
			Field:   licenseField,
			when:    primary,
			each:    func(p *part) bool { return asserted(licenseOf(p)) },
		},
		{
			ID:      "cisa-license",
			Level:   Recommended,
			Section: "2.2.2.7",
			Message: "a component leaves out its licence",
			Fix:     "give the licence, or say NOASSERTION where it cannot be found",
			Field:   licenseField,
			when:    included,
			each:    func(p *part) bool { return licenseOf(p) != "" },
		},
		{
			ID:      "cisa-license-concluded",
			Level:   Aspirational,
			Section: "2.2.2.7",
			Message: "a component has no concluded licence",
			Fix:     "conclude a licence for every component",
			Field:   concludedField,
			when:    disclosed,
			each:    func(p *part) bool { return asserted(p.Concluded) },
		},
		{
			ID:      "cisa-license-text",
			Level:   Aspirational,
			Section: "2.2.2.7",
			Message: "a licence that is not on the SPDX list has no text",
			Fix:     "include the licence's text",
			Field:   textField,
			each:    licenseTexts,
		},
		{
			ID:      "cisa-copyright-primary",
			Level:   Minimum,
			Section: "2.2.2.8",
			Message: "the primary has no copyright notice",
			Fix:     "give the notice, or NONE if there is none",
			Field:   copyrightField,
			when:    primary,
			each:    func(p *part) bool { return asserted(p.Copyright) },
		},
		{
			ID:      "cisa-copyright",
			Level:   Recommended,
			Section: "2.2.2.8",
			Message: "a component leaves out its copyright notice",
			Fix:     "give the notice, or say NOASSERTION where it cannot be found",
			Field:   copyrightField,
			when:    included,
			each:    func(p *part) bool { return p.Copyright != "" },
		},
		{
			ID:      "cisa-no-assertion",
			Level:   Aspirational,
			Section: "2.2.2.8, 2.3.1",
			Message: `a component's version, licence or copyright is "no assertion"`,
			Fix:     "track each as a gap, and fill it",
			when:    disclosed,
			each: func(p *part) bool {
				return p.Version != sbom.NoAssertion && licenseOf(p) != sbom.NoAssertion &&
					p.Copyright != sbom.NoAssertion
			},
		},
		{
			ID:      "cisa-redacted-version",
			Level:   Minimum,
			Section: "2.3.2",
			Message: "a redacted component keeps neither its version nor its hash",
			Fix:     "keep one of them",
			Field:   versionField,
			when:    redacted,
			each:    versionOrHash,
		},
		{
			ID:      "cisa-redacted-rationale",
			Level:   Recommended,
			Section: "2.3.2",
			Message: "a redacted component gives no rationale",
			Fix:     "say why",
			Field:   commentField,
			when:    redacted,
			each:    func(p *part) bool { return p.Description != "" || len(p.Properties) > 0 },
		},
		{
			ID:      "cisa-redacted-relationship",
			Level:   Recommended,
			Section: "2.3.2",
			Message: "a redacted component has lost its relationships",
			Fix:     "keep the relationships to and from it",
			Field:   dependencyField,
			when:    redacted,
			each:    related,
		},
	},
}

func isRedacted(text string) bool {
	return strings.Contains(text, "REDACTED") || strings.Contains(text, "Redacted") ||
		len(text) <= 12 && strings.Trim(text, "[]<>() ") == "redacted"
}

func redacted(p *part) bool  { return p.redacted }
func disclosed(p *part) bool { return !p.redacted }
func included(p *part) bool  { return !p.redacted && !p.primary }

// asserted reports whether a field has a value. "None" is one.
func asserted(text string) bool { return text != "" && text != sbom.NoAssertion }

func versionOrHash(p *part) bool        { return versionOf(p) == given || acceptedHash(p) }
func completenessDeclared(p *part) bool { return p.Completeness != sbom.Undeclared }

func versionedTool(s *subject) bool {
	return slices.ContainsFunc(s.Tools, func(t sbom.Tool) bool { return t.Version != "" })
}

func globalID(p *part) bool {
	namesProduct := func(name string) bool { return len(cpe.Fields(name)) >= 3 }
	hasPurl := len(p.Purls) > 0 && len(p.facts.Names) > 0
	return hasPurl || slices.ContainsFunc(p.CPEs, namesProduct) || p.TagID != "" || len(p.OtherIDs) > 0
}

func licenseOf(p *part) string {
	if own := p.License(); asserted(own) || !sbom.Stated(p.Observed) {
		return cmp.Or(own, p.Observed)
	}
	return p.Observed
}

func licenseTexts(p *part) bool {
	return !slices.ContainsFunc(p.doc.catalog.LicensesOf(p.node), func(l *catalog.License) bool {
		own := func(t sbom.LicenseText) bool { return slices.Contains(l.Spellings, t.ID) }
		return !l.Listed && l.Text == "" && !slices.ContainsFunc(p.Texts, own)
	})
}

// hashBits returns the length of a well-formed hash in a known algorithm, or 0.
func hashBits(h sbom.Hash) int {
	bits := 0
	switch h.Algorithm {
	case "md5":
		bits = 128
	case "sha1", sbom.VerificationCode:
		bits = 160
	case "sha224", "sha3-224":
		bits = 224
	case "sha256", "sha3-256", "blake2b-256", "blake3":
		bits = 256
	case "sha384", "sha3-384", "blake2b-384":
		bits = 384
	case "sha512", "sha3-512", "blake2b-512":
		bits = 512
	}
	if len(h.Value)*4 != bits || !isHex(h.Value) {
		return 0
	}
	return bits
}

func isHex(s string) bool { return strings.TrimLeft(s, "0123456789abcdefABCDEF") == "" }

func acceptedHash(p *part) bool { return p.hashBits > 0 }
func strongHash(p *part) bool   { return p.hashBits >= 256 }

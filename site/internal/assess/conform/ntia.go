package conform

import (
	"cmp"

	"sbomsite/site/internal/config"
)

// ntia follows NTIA's "Minimum Elements for a Software Bill of Materials" of 2021. A rule's section is the
// name of its data field.
var ntia = &Profile{
	Name: "ntia", Title: "NTIA minimum elements, 2021", Levels: []string{Minimum, Recommended},
	terms: terms{gradesFiles: true},
	Rules: append(baseline("ntia", Minimum), []Rule{
		{
			ID: "ntia-hash", Level: Recommended, Section: "Hash of the Component",
			Message: "a component has no hash",
			Fix:     "give a hash of each component",
			Field:   hashField, when: delivered, states: hashed,
		},
		{
			ID: "ntia-lifecycle", Level: Recommended, Section: "Lifecycle Phase",
			Message: "the phase in which the SBOM was made is not stated",
			Fix:     "say when the SBOM was made",
			Field:   contextField, document: hasContext,
		},
		{
			ID: "ntia-license", Level: Recommended, Section: "License Information",
			Message: "a component has no licence",
			Fix:     "give each component's licence",
			Field:   licenseField, when: delivered, states: licensed,
		},
	}...),
}

// fda follows the FDA's premarket guidance of February 2026. Support may be stated in an addendum, so
// its absence from an SBOM is only advice.
var fda = &Profile{
	Name: "fda", Title: "FDA premarket cybersecurity guidance, 2026", Levels: []string{Required, Recommended},
	terms: terms{gradesFiles: true},
	Rules: append(inSection(fdaSection, baseline("fda", Required)), []Rule{
		{
			ID: "fda-support-level", Level: Recommended, Section: fdaSection,
			Message: "a component has no level of support",
			Fix:     "state each component's level of support, here or in an addendum",
			Field:   supportLevelField, when: delivered, states: supportLevel,
		},
		{
			ID: "fda-end-of-support", Level: Recommended, Section: fdaSection,
			Message: "a component has no end-of-support date",
			Fix:     "state when each component's support ends, here or in an addendum",
			Field:   supportEndField, when: delivered, states: endOfSupport,
		},
	}...),
}

const fdaSection = "V.A.4(b)"

var (
	supportLevelField = Field{
		`an annotation "supportLevel: LEVEL"`, "supportLevel", "the property cdx:fda:level-of-support",
	}
	supportEndField = Field{"validUntilDate", "validUntilTime", "the property cdx:lifecycle:milestone:endOfSupport"}
)

// baseline returns the rules for NTIA's seven fields.
func baseline(profile, level string) []Rule {
	return []Rule{
		{
			ID: profile + "-supplier", Level: level, Section: "Supplier Name",
			Message: "a component has no supplier",
			Fix:     "name each component's supplier",
			Field:   supplierField, when: delivered, states: supplierOf,
		},
		{
			ID: profile + "-name", Level: level, Section: "Component Name",
			Message: "a component has no name",
			Fix:     "name each component",
			Field:   nameField, when: delivered, each: nameOf,
		},
		{
			ID: profile + "-version", Level: level, Section: "Version of the Component",
			Message: "a component has no version",
			Fix:     "give each component's version",
			Field:   versionField, when: delivered, states: versionOf,
		},
		{
			ID: profile + "-identifier", Level: level, Section: "Other Unique Identifiers",
			Message: "a component has no identifier",
			Fix:     "give each component a purl or a CPE",
			Field:   idField, when: delivered, each: anyIdentifier,
		},
		{
			ID: profile + "-primary", Level: level, Section: "Dependency Relationship",
			Message: "no primary component is identified",
			Fix:     "say what the SBOM describes",
			Field:   primaryField, document: hasPrimary,
		},
		{
			ID: profile + "-dependencies", Level: level, Section: "Dependency Relationship",
			Message: "the primary has no dependencies, and either says nothing of them or leaves listed components out",
			Fix:     "relate the primary to its direct dependencies",
			Field:   dependencyField, when: primary, each: saysDependencies,
		},
		{
			ID: profile + "-author", Level: level, Section: "Author of SBOM Data",
			Message: "no person or organisation is named as the author",
			Fix:     "name the author; a tool is none",
			Field:   authorField, document: hasAuthor,
		},
		{
			ID: profile + "-timestamp", Level: level, Section: "Timestamp",
			Message: "the timestamp is missing, or is no date",
			Fix:     "write a timestamp like 2026-03-01T09:30:00Z",
			Field:   timeField, document: func(s *subject) bool { return s.Created != 0 },
		},
	}
}

func inSection(section string, rules []Rule) []Rule {
	for i := range rules {
		rules[i].Section = section
	}
	return rules
}

// justified reports whether a component says why it gives no support data, which the FDA accepts.
func justified(p *part) answer { return answerOf(cmp.Or(p.Property("cdx:fda:justification")...)) }

func supportLevel(p *part) answer {
	return max(answerOf(cmp.Or(p.More().SupportLevel, cmp.Or(p.Property("supportLevel")...))), justified(p))
}

func endOfSupport(p *part) answer {
	said := answerOf(p.More().EndOfSupport)
	if _, err := config.ParseDay(p.More().EndOfSupport); said == given && err != nil {
		said = malformed
	}
	return max(said, justified(p))
}

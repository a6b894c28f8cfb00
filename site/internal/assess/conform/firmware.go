package conform

import (
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/sbom"
)

// firmware follows the "Metadata Provided" chapter of the UEFI firmware SBOM
// recommendations. SPDX and CycloneDX have no entities or typed links, so there
// the nearest fields count, and the rules about those two apply to tags only.
var firmware = &Profile{
	Name:   "firmware",
	Title:  "UEFI firmware SBOM recommendations",
	Levels: []string{Required, Recommended},
	Rules: []Rule{
		{ID: "firmware-component", Level: Required, Section: "Introduction", Message: "the SBOM has no component",
			Fix: "describe at least one", document: func(s *subject) bool { return len(s.parts) > 0 }},
		{ID: "firmware-redacted", Level: Required, Section: "Introduction", Message: "the text REDACTED appears",
			Fix:      "replace it with the real value",
			document: func(s *subject) bool { return !s.Redacted }},
		{ID: "firmware-guid", Level: Required, Section: "Identifier", Message: "a component's identifier is not a GUID",
			Fix: "use a GUID, or swid:<name> for the GUID of a name",
			each: func(p *part) bool {
				return strings.HasPrefix(p.TagID, "swid:") || uuid.Validate(p.TagID) == nil ||
					p.Tag == nil && uuid.Validate(strings.TrimPrefix(p.Ref, "SPDXRef-")) == nil
			}},
		{
			ID:      "firmware-id-version",
			Level:   Recommended,
			Section: "Identifier",
			Message: "an identifier includes the component's version",
			Fix:     "keep one identifier for all versions",
			when:    func(p *part) bool { return strings.Contains(p.Version, ".") },
			each:    func(p *part) bool { return !strings.Contains(p.TagID, p.Version) },
		},
		{ID: "firmware-name", Level: Required, Section: "Required Attributes", Message: "a component has no name",
			Fix:   "give a descriptive name",
			Field: nameField, each: func(p *part) bool { return sbom.Stated(p.Name) }},
		{
			ID:      "firmware-name-extension",
			Level:   Recommended,
			Section: "Required Attributes",
			Message: "a name ends in a file extension",
			Fix:     "leave the extension to the payload",
			each:    func(p *part) bool { return !fileExtension.MatchString(p.Name) },
		},
		{
			ID:      "firmware-tag-creator",
			Level:   Required,
			Section: "Required Attributes",
			Message: "no entity has the tag-creator role",
			Fix:     "name the creator of the tag",
			Field:   authorField,
			each:    func(p *part) bool { return hasRole(p, "tagCreator") || p.Tag == nil && len(p.doc.Authors) > 0 },
		},
		{
			ID:      "firmware-software-creator",
			Level:   Required,
			Section: "Required Attributes",
			Message: "no entity has the software-creator role",
			Fix:     "name the creator of the software",
			Field:   supplierField,
			each: func(p *part) bool {
				return hasRole(p, "softwareCreator") ||
					p.Tag == nil && (sbom.Stated(p.Originator) || sbom.Stated(p.Supplier))
			},
		},
		{
			ID:      "firmware-entity-name",
			Level:   Required,
			Section: "Vendor Entity",
			Message: "an entity has no name",
			Fix:     "give its legal or common name",
			when:    tagged,
			each:    entities(func(e sbom.Entity) bool { return e.Name != "" }),
		},
		{
			ID:      "firmware-regid",
			Level:   Required,
			Section: "Vendor Entity",
			Message: "an entity's registration id is not a DNS name",
			Fix:     "write it like example.com: no scheme, and not reversed",
			when:    tagged,
			each: entities(func(e sbom.Entity) bool {
				return dnsName.MatchString(e.RegID) && !reversedName.MatchString(e.RegID)
			}),
		},
		{ID: "firmware-version", Level: Required, Section: "Required Attributes", Message: "a component has no version",
			Fix:   "give one",
			Field: versionField, each: func(p *part) bool { return sbom.Stated(p.Version) }},
		{
			ID:      "firmware-semver",
			Level:   Recommended,
			Section: "Required Attributes",
			Message: "a version is not a semantic version",
			Fix:     "write it like 1.2.3",
			when:    func(p *part) bool { return sbom.Stated(p.Version) },
			each:    func(p *part) bool { return semanticVersion.MatchString(p.Version) },
		},
		{
			ID:      "firmware-revision",
			Level:   Recommended,
			Section: "Required Attributes",
			Message: "a revision is not of the form release.dist",
			Fix:     "write it like 1.vendor",
			when:    func(p *part) bool { return tagged(p) && p.Tag.Revision != "" },
			each:    func(p *part) bool { return revisionForm.MatchString(p.Tag.Revision) },
		},
		{
			ID:      "firmware-source-hash",
			Level:   Required,
			Section: "Required Attributes",
			Message: "a binary has no SHA-1 or SHA-256 of its source files",
			Fix:     "give it as the colloquial version",
			when:    binaryTag,
			each:    func(p *part) bool { return shaText(p.Tag.SourceHash) },
		},
		{
			ID:      "firmware-tree-hash",
			Level:   Recommended,
			Section: "Required Attributes",
			Message: "a binary has no source control tree hash",
			Fix:     "give it as the edition",
			when:    binaryTag,
			each:    func(p *part) bool { return p.Tag.TreeHash != "" },
		},
		{
			ID:      "firmware-tree-hash-form",
			Level:   Required,
			Section: "Required Attributes",
			Message: "a tree hash is neither SHA-1, SHA-256 nor the output of git describe",
			Fix:     "give the commit's hash as the edition",
			when:    func(p *part) bool { return tagged(p) && p.Tag.TreeHash != "" },
			each:    func(p *part) bool { return shaText(p.Tag.TreeHash) || gitDescribe.MatchString(p.Tag.TreeHash) },
		},
		{
			ID:      "firmware-license",
			Level:   Recommended,
			Section: "Component Relationships",
			Message: "a component has no licence link",
			Fix:     "give the licence; open-source software must have one",
			Field:   licenseField,
			each:    func(p *part) bool { return sbom.Stated(p.License()) },
		},
		{
			ID:      "firmware-license-url",
			Level:   Required,
			Section: "Component Relationships",
			Message: "a licence link is no web address, or names an open-source licence by other than its SPDX URL",
			Fix:     "use https://spdx.org/licenses/<id>.html, or a public page for a proprietary licence",
			when:    tagged,
			each:    links(func(l sbom.TagLink) bool { return l.Rel != "license" || licenseURL(l.Href) }),
		},
		{
			ID:      "firmware-license-rel",
			Level:   Required,
			Section: "Component Relationships",
			Message: "a link to a licence does not have the license type",
			Fix:     "set rel to license",
			when:    tagged,
			each: links(func(l sbom.TagLink) bool {
				return l.Rel == "license" || !strings.Contains(l.Href, "spdx.org/licenses/")
			}),
		},
		{
			ID:      "firmware-compiler",
			Level:   Recommended,
			Section: "Component Relationships",
			Message: "a binary does not name its compiler",
			Fix:     "add a see-also link to the compiler's component",
			when:    binaryTag,
			each:    func(p *part) bool { return p.out.has(sbom.BuiltWith) },
		},
		{
			ID:      "firmware-compiler-rel",
			Level:   Required,
			Section: "Component Relationships",
			Message: "a link to a compiler does not have the see-also type",
			Fix:     "set rel to see-also",
			when:    tagged,
			each:    links(func(l sbom.TagLink) bool { return l.Rel != "compiler" }),
		},
		{
			ID:      "firmware-link",
			Level:   Required,
			Section: "Component Relationships",
			Message: "a swid: link names no component of the firmware's SBOM",
			Fix:     "add the component, or correct the link",
			when:    tagged,
			each:    linksResolve,
		},
		{
			ID:      "firmware-requires-swid",
			Level:   Required,
			Section: "Component Relationships",
			Message: "a requires link is not a swid: link",
			Fix:     "describe the library as a component, and link to that",
			when:    tagged,
			each: links(func(l sbom.TagLink) bool {
				return l.Rel != "requires" || strings.HasPrefix(l.Href, "swid:")
			}),
		},
	},
}

var (
	fileExtension   = regexp.MustCompile(`(?i)\.(efi|bin|rom|exe|dll|so|lib|a|o|fd|fv|cap|img|elf|inf|c|h)$`)
	dnsName         = regexp.MustCompile(`(?i)^([a-z0-9]([a-z0-9-]*[a-z0-9])?\.)+[a-z][a-z0-9-]+$`)
	reversedName    = regexp.MustCompile(`(?i)^(com|org|net|edu|gov|invalid)\.`)
	semanticVersion = regexp.MustCompile(`^(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-[\w.-]+)?(\+[\w.-]+)?$`)
	revisionForm    = regexp.MustCompile(`^\d+\.[a-z][a-z0-9]*$`)
	gitDescribe     = regexp.MustCompile(`-\d+-g[0-9a-f]{4,}(-dirty)?$`)
	openSourceHost  = regexp.MustCompile(
		`^https?://(www\.)?(opensource\.org|gnu\.org|apache\.org|mozilla\.org|eclipse\.org|spdx\.org)/`)
)

func tagged(p *part) bool { return p.Tag != nil }

// binaryTag leaves out compilers, which are named but not shipped.
func binaryTag(p *part) bool { return tagged(p) && (!p.in.has(sbom.BuiltWith) || p.in.includes()) }

func shaText(text string) bool { return (len(text) == 40 || len(text) == 64) && isHex(text) }

func hasRole(p *part, role string) bool {
	return tagged(p) && !entities(func(e sbom.Entity) bool { return !slices.Contains(e.Roles, role) })(p)
}

func entities(test func(sbom.Entity) bool) func(*part) bool {
	return func(p *part) bool {
		return !slices.ContainsFunc(p.Tag.Entities, func(e sbom.Entity) bool { return !test(e) })
	}
}

func links(test func(sbom.TagLink) bool) func(*part) bool {
	return func(p *part) bool {
		return !slices.ContainsFunc(p.Tag.Links, func(l sbom.TagLink) bool { return !test(l) })
	}
}

func licenseURL(href string) bool {
	if id, listed := strings.CutPrefix(href, "https://spdx.org/licenses/"); listed {
		_, known := license.Listed(strings.TrimSuffix(id, ".html"))
		return known
	}
	return (strings.HasPrefix(href, "https://") || strings.HasPrefix(href, "http://")) &&
		!openSourceHost.MatchString(href)
}

// linksResolve accepts a component in this document or in another of the set.
func linksResolve(p *part) bool {
	return links(func(l sbom.TagLink) bool {
		return !slices.ContainsFunc(p.doc.Links, func(link catalog.Link) bool {
			return link.Target == nil && "swid:"+link.To == l.Href
		})
	})(p)
}

package conform

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// kind is one of the BSI's four kinds of component, which have different duties.
type kind uint8

const (
	// described is a file or an archive, described in full.
	described kind = iota
	// logical is a product, an operating system or a container, as an abstraction.
	logical
	// identified is the first outside the delivery.
	identified
	// referenced is described in another SBOM.
	referenced
)

var abstractPurposes = []string{"container", "operating-system", "platform", "device"}

// kindOf goes by the signs that docs/rules.md lists, as the guideline gives none.
func kindOf(p *part) kind {
	onlyNeeded := p.in.has(sbom.Needs) && !p.in.has(sbom.Contains, sbom.DependsOn, sbom.Packages, sbom.HasVariant)
	isFile := fileNameOf(p) != silent || len(p.More().Hashes) > 0
	groups := p.nests || p.primary && p.out.includes()
	abstract := p.product || slices.Contains(abstractPurposes, p.Purpose) || p.facts != nil && p.facts.Image()
	switch {
	case p.referenced && !p.primary:
		return referenced
	case !p.primary && (p.Mark == sbom.External || onlyNeeded):
		return identified
	case !isFile && (abstract || groups):
		return logical
	}
	return described
}

func ofKind(wanted ...kind) func(*part) bool {
	return func(p *part) bool { return delivered(p) && slices.Contains(wanted, kindOf(p)) }
}

func bsiFormat(s *subject) bool {
	oldest := map[string]string{sbom.CycloneDX: "1.6", sbom.SPDX: "3.0.1"}[s.Format]
	encoded := s.Encoding == "json" || s.Encoding == "xml"
	released := !slices.ContainsFunc(s.Problems, func(p sbom.Problem) bool { return p.Code == "newer-version" })
	return oldest != "" && encoded && released && versionedFormat(s) && purl.Compare("", s.SpecVersion, oldest) >= 0
}

// wellFormed goes by what the reader had to mend. That is no validation against the format's schema.
func wellFormed(s *subject) bool {
	return !slices.ContainsFunc(s.Problems, func(p sbom.Problem) bool {
		return slices.Contains(formatProblems, p.Code)
	})
}

var formatProblems = []string{
	"trailing-comma", "json-comment", "json-string", "trailing-bytes", "key-case", "duplicate-key", "null-value",
	"wrong-type", "duplicate-id", "dangling-ref", "bad-id", "bad-date", "bad-value", "bare-name", "stray-line",
}

func inUTC(s *subject) bool {
	t, ok := timestamp(s)
	_, offset := t.Zone()
	return !ok || offset == 0
}

func creatorOf(p *part) answer {
	if emailOrURL.MatchString(p.More().Contact + " " + p.Originator) {
		return given
	}
	if producerOf(p) == statedUnknown {
		return statedUnknown
	}
	return silent
}

func licenseIDs(p *part) bool {
	for _, field := range []string{p.Concluded, p.Declared} {
		for _, member := range p.Members(field) {
			if sbom.Stated(member) && !license.IsExpression(member) {
				return false
			}
		}
	}
	return true
}

const bsiProperty = "bsi:component:"

func fileNameOf(p *part) answer {
	names := p.Property(bsiProperty + "filename")
	name := cmp.Or(append(names, p.FileName)...)
	if len(names) > 1 || strings.ContainsAny(strings.TrimPrefix(name, "./"), `/\`) {
		return malformed
	}
	return answerOf(name)
}

// deployableSHA512 takes SPDX 2's own checksums, as that format has no other place for one.
func deployableSHA512(p *part) bool {
	hashes := p.More().Hashes
	if p.doc.Format == sbom.SPDX && !isSPDX3(p.doc.Document) {
		hashes = p.Hashes
	}
	return slices.ContainsFunc(hashes, func(h sbom.Hash) bool { return h.Algorithm == "sha512" && hashBits(h) > 0 })
}

func flagField(name, purpose string) Field {
	return Field{
		`an annotation "` + bsiProperty + name + `: VALUE"`,
		purpose + " in software_additionalPurpose of the File that hasDistributionArtifact leads to",
		"the property " + bsiProperty + name,
	}
}

// flag returns the test of a property that must have one of two values, once. SPDX 3 has purposes of the
// file instead, and there the lack of "executable" or "archive" means no.
func flag(name, yes, no string) func(*part) bool {
	return func(p *part) bool {
		if !isSPDX3(p.doc.Document) {
			values := p.Property(bsiProperty + name)
			return len(values) == 1 && (values[0] == yes || values[0] == no)
		}
		purposes := p.More().Purposes
		saysStructure := slices.Contains(purposes, "container") != slices.Contains(purposes, "firmware")
		return p.More().Deployable && (name != "structured" || saysStructure)
	}
}

var (
	sourceField = Field{
		"a GENERATED_FROM relationship to the source", "an externalRef of type sourceArtifact",
		"an external reference of type source-distribution",
	}
	downloadField = Field{
		"downloadLocation", "an externalRef of type binaryArtifact on the File",
		"an external reference of type distribution",
	}
)

func sourceURI(p *part) bool { return p.More().Source != "" || p.out.has(sbom.GeneratedFrom) }

func deployableURI(p *part) bool {
	return isGiven(p.More().Location) || p.doc.Format == sbom.SPDX && isGiven(p.Download)
}

// referencePasses leaves a reference that cannot be followed to the rule on that.
func referencePasses(s *subject, link *catalog.Link) bool {
	return !reachable(s, link) || s.allBehind(link, s.passesAlone)
}

// passesAlone reports whether a document keeps the requirements on its own contents.
func (g *Grader) passesAlone(d *catalog.Document) bool {
	passes, known := g.alone.Load(d)
	if !known {
		s := g.newSubject(d)
		passes = !slices.ContainsFunc(bsiRequired, func(r Rule) bool {
			f, _ := r.check(s, terms{gradesFiles: true})
			return f.Count > 0
		})
		g.alone.Store(d, passes)
	}
	return passes.(bool)
}

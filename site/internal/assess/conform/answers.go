package conform

import (
	"iter"
	"regexp"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// This file has the questions that several regulators ask.

// answerOf tells a value from a statement that there is none to give, and both from silence.
func answerOf(text string) answer {
	switch strings.ToLower(strings.Trim(text, "[]<>() ")) {
	case "":
		return silent
	case "noassertion", "no assertion", "none", unknown, "withheld", "redacted":
		return statedUnknown
	}
	return given
}

func nameOf(p *part) bool        { return answerOf(p.Name) == given || p.redacted }
func supplierOf(p *part) answer  { return partyAnswer(p.Supplier) }
func producerOf(p *part) answer  { return partyAnswer(p.Originator) }
func hasAuthor(s *subject) bool  { return slices.ContainsFunc(s.Authors, isParty) }
func hasPrimary(s *subject) bool { return len(s.Primaries) > 0 }
func hasSerial(s *subject) bool  { return s.Namespace != "" }
func isGiven(text string) bool   { return answerOf(text) == given }

// versionOf takes neither a range nor a tool's placeholder, such as "(devel)", for a version.
func versionOf(p *part) answer {
	said := answerOf(p.Version)
	if said == given && !purl.Exact(p.Version) {
		return malformed
	}
	return said
}

// bareAddress is what stands for a party that has only a URL, or an id that leads nowhere.
var bareAddress = regexp.MustCompile(`^(https?://|urn:|_:)\S*$`)

func partyAnswer(text string) answer {
	if bareAddress.MatchString(text) {
		return malformed
	}
	return answerOf(text)
}

func isParty(text string) bool { return partyAnswer(text) == given }

// licenseAnswer takes "none" for a value, as a work can have no licence.
func licenseAnswer(field string) answer {
	if field == sbom.None {
		return given
	}
	return answerOf(field)
}

func licensed(p *part) answer { return max(licenseAnswer(p.Declared), licenseAnswer(p.Concluded)) }

// ownHashes returns the well-formed hashes of a component or of its deployable file. A verification
// code is made from the files inside it, and is neither.
func ownHashes(p *part) []sbom.Hash {
	return slices.DeleteFunc(slices.Concat(p.Hashes, p.More().Hashes), func(h sbom.Hash) bool {
		return h.Algorithm == sbom.VerificationCode || hashBits(h) == 0
	})
}

func hashed(p *part) answer {
	if len(ownHashes(p)) > 0 {
		return given
	}
	// No format has a place for an unknown hash.
	if slices.ContainsFunc(p.Property("hash"), func(value string) bool { return answerOf(value) == statedUnknown }) {
		return statedUnknown
	}
	return silent
}

func anyIdentifier(p *part) bool { return globalID(p) || p.More().OwnID }

// delivered reports whether a component is part of the software. One that is only an ancestor, or only
// serves the build, is not.
func delivered(p *part) bool {
	aside := p.Mark.ForBuild() || p.in.has(sbom.BuiltWith, sbom.GeneratedFrom, sbom.DescendsFrom)
	return p.primary || p.in.includes() || !aside
}

// saysDependencies reports whether a component has dependencies, or says that it has none or does not know.
func saysDependencies(p *part) bool {
	return p.out.includes() || p.Completeness != sbom.Undeclared && !deniesItsParts(p)
}

// deniesItsParts reports whether a primary says that it has no dependencies, and components are listed
// that nothing includes.
func deniesItsParts(p *part) bool {
	return p.primary && p.Completeness == sbom.NoDependencies && !p.out.includes() && p.doc.any(func(other *part) bool {
		return !other.primary && delivered(other) && !other.in.includes() && !other.hasSource
	})
}

func dependenciesOf(p *part) answer {
	switch {
	case p.out.includes() || p.Completeness == sbom.NoDependencies || p.referenced:
		return given
	case p.Completeness != sbom.Undeclared:
		return statedUnknown
	}
	return silent
}

var emailOrURL = regexp.MustCompile(`[^\s@(]+@[^\s@.]+\.\w|https?://\w`)

func reachableAuthor(s *subject) bool {
	return emailOrURL.MatchString(s.Contact) || slices.ContainsFunc(s.Authors, emailOrURL.MatchString)
}

// timestamp parses RFC 3339, and the suffixes in brackets that RFC 9557 adds.
func timestamp(s *subject) (time.Time, bool) {
	text, _, _ := strings.Cut(s.CreatedText, "[")
	t, err := time.Parse(time.RFC3339, strings.ToUpper(text))
	return t, err == nil
}

func hasTimestamp(s *subject) bool {
	_, ok := timestamp(s)
	return ok
}

var buildWords = regexp.MustCompile(`(?i)\b(before|during|after|pre|post)[- ](the )?build|\bbuild[- ]time\b`)

func hasContext(s *subject) bool { return len(s.Lifecycles) > 0 || buildWords.MatchString(s.Comment) }

// signedByAuthor reports whether a recipient gets a signature: the document's own, or the site's if the
// config says that the publisher is this author. An envelope's does not count, as it is taken off.
func signedByAuthor(s *subject) bool {
	return s.Signed || s.signer != "" && slices.ContainsFunc(s.Authors, func(author string) bool {
		name, _, _ := strings.Cut(author, " (")
		return strings.EqualFold(author, s.signer) || strings.EqualFold(name, s.signer)
	})
}

const signatureFix = "sign the site, and name yourself as the SBOM does in grades.publisher"

// references yields the links by which a document leaves some component to another.
func references(d *catalog.Document) iter.Seq[*catalog.Link] {
	return func(yield func(*catalog.Link) bool) {
		for i := range d.Links {
			if link := &d.Links[i]; link.Declared != nil && link.Declared.Element >= 0 && !yield(link) {
				return
			}
		}
	}
}

// allBehind reports whether a link, and every link behind it, leads to a published document that passes a test.
func (g *Grader) allBehind(first *catalog.Link, passes func(*catalog.Document) bool) bool {
	seen := map[*catalog.Document]bool{first.Source: true}
	for queue := []*catalog.Link{first}; len(queue) > 0; queue = queue[1:] {
		target, status := queue[0].Target, queue[0].Status
		if target == nil || status == catalog.Unresolved || status == catalog.Mismatch ||
			sbom.Restricted(target.TLP, g.tlp) {
			return false
		}
		if seen[target] {
			continue
		}
		if !passes(target) {
			return false
		}
		seen[target], queue = true, slices.AppendSeq(queue, references(target))
	}
	return true
}

func reachable(s *subject, link *catalog.Link) bool {
	return s.allBehind(link, func(*catalog.Document) bool { return true })
}

const reachableFix = "publish that SBOM beside this one, and each that it refers to, or correct the reference"

package spdx2

import (
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read/tree"
)

// A field says in which object, and under which JSON key, a tag belongs. The
// tag whose key is the object's first starts a new one.
type field struct{ spelling, object, key string }

var fields = func() map[string]field {
	all := map[string]field{}
	for object, pairs := range map[string]string{
		"": "SPDXVersion=spdxVersion DataLicense=dataLicense DocumentName=name DocumentNamespace=documentNamespace " +
			"SPDXID=SPDXID ExternalDocumentRef= Relationship= DocumentComment=comment",
		"creationInfo": "Creator=creators Created=created CreatorComment=comment LicenseListVersion=licenseListVersion",
		"packages": "PackageName=name PackageVersion=versionInfo PackageFileName=packageFileName " +
			"PackageSupplier=supplier " +
			"PackageOriginator=originator PackageDownloadLocation=downloadLocation PackageHomePage=homepage " +
			"PackageSourceInfo=sourceInfo PackageLicenseConcluded=licenseConcluded " +
			"PackageLicenseDeclared=licenseDeclared " +
			"PackageLicenseInfoFromFiles=licenseInfoFromFiles PackageCopyrightText=copyrightText " +
			"PackageSummary=summary " +
			"PackageDescription=description PackageAttributionText=attributionTexts " +
			"PrimaryPackagePurpose=primaryPackagePurpose ValidUntilDate=validUntilDate " +
			"PackageVerificationCode=packageVerificationCode PackageChecksum=checksums ExternalRef=externalRefs",
		"files":                      "FileName=fileName",
		"snippets":                   "SnippetSPDXID=SPDXID SnippetName=name",
		"hasExtractedLicensingInfos": "LicenseID=licenseId ExtractedText=extractedText LicenseName=name",
		"annotations":                "Annotator=annotator AnnotationComment=comment SPDXREF=target",
	} {
		for pair := range strings.FieldsSeq(pairs) {
			tag, key, _ := strings.Cut(pair, "=")
			all[strings.ToLower(tag)] = field{tag, object, key}
		}
	}
	return all
}()

var starters = map[string]bool{
	"PackageName": true, "FileName": true, "SnippetSPDXID": true, "LicenseID": true, "Annotator": true,
}

// IsTagValue reports whether one of the first lines of src that are not comments
// has a tag that a document's header has.
func IsTagValue(src string) bool {
	strays := 0
	for line := range strings.Lines(src) {
		line = strings.TrimSpace(line)
		if line == "" || line[0] == '#' {
			continue
		}
		tag, _, found := strings.Cut(line, ":")
		tag = strings.ToLower(strings.TrimSpace(tag))
		if found && (tag == "spdxversion" || tag == "spdxid") {
			return true
		}
		strays++
		if strings.HasPrefix(line, "```") || strays > 8 {
			break
		}
	}
	return false
}

// section is an object and the tags that it has gathered.
type section struct {
	object string
	pairs  [][2]string
}

func (s *section) get(key string) string {
	for _, pair := range s.pairs {
		if pair[0] == key {
			return pair[1]
		}
	}
	return ""
}

type tagParser struct {
	report   tree.Reporter
	sections []*section
	// latest holds the newest section of each object, and owner the package or
	// file that the next SPDXID belongs to.
	latest map[string]*section
	owner  *section
}

// TagValue rewrites a tag-value document into the shape of SPDX JSON.
func TagValue(src string, report tree.Reporter) (*tree.Tree, error) {
	p := tagParser{report: report, latest: map[string]*section{}}
	p.owner = p.open("")
	p.open("creationInfo")
	for rest := src; rest != ""; {
		start := len(src) - len(rest)
		line, after, ended := strings.Cut(rest, "\n")
		tag, value, found := strings.Cut(line, ":")
		tag = strings.TrimSpace(tag)
		if tag == "" || tag[0] == '#' {
			rest = after
			continue
		}
		if opening := strings.Index(value, "<text>"); opening >= 0 {
			var closed bool
			value, after, closed = strings.Cut(rest[len(line)-len(value)+opening+len("<text>"):], "</text>")
			if !closed {
				return nil, fault.New(fault.HintCutOff, "the file ends inside the <text> of %.60s", tag).At(src, start)
			}
		} else if !ended &&
			(strings.TrimSpace(value) == "" || tag == "Relationship" && len(strings.Fields(value)) < 3) {
			return nil, fault.New(fault.HintCutOff, "the file ends in the middle of a line").At(src, len(src))
		}
		rest = after
		if found {
			p.pair(tag, strings.TrimSpace(value))
		} else {
			report("stray-line", "a line that is neither a tag nor a comment is passed over")
		}
	}
	if p.owner.get("SPDXID") == "" && p.owner.object != "" && !strings.HasSuffix(src, "\n") {
		return nil, fault.New(fault.HintCutOff, "the file ends inside an element, before its SPDXID").At(src, len(src))
	}
	return p.tree(), nil
}

func (p *tagParser) open(object string) *section {
	s := &section{object: object}
	p.sections, p.latest[object] = append(p.sections, s), s
	return s
}

func (p *tagParser) pair(tag, value string) {
	f, known := fields[strings.ToLower(tag)]
	if !known {
		return
	}
	if tag != f.spelling {
		p.report("key-case", "the tag "+tag+" should be spelt "+f.spelling)
	}
	s := p.latest[f.object]
	switch {
	case starters[f.spelling]:
		s = p.open(f.object)
		if f.object == "packages" || f.object == "files" {
			p.owner = s
		}
	case f.spelling == "SPDXID":
		s = p.owner
		// Files that follow a package belong to it.
		if pkg := p.latest["packages"]; pkg != nil && s.object == "files" {
			pkg.pairs = append(pkg.pairs, [2]string{"hasFiles", value})
		}
	case f.key == "":
		f.key = f.spelling
	case s == nil:
		p.report("stray-line", "the tag "+f.spelling+" comes before the element that it belongs to")
		return
	}
	s.pairs = append(s.pairs, [2]string{f.key, value})
}

func (p *tagParser) tree() *tree.Tree {
	var b tree.Builder
	b.Open("")
	for _, s := range p.sections {
		if s.object != "" {
			b.Open(s.object)
		}
		for _, pair := range s.pairs {
			writePair(&b, pair[0], pair[1])
		}
		if s.object != "" {
			b.Close()
		}
	}
	return b.Tree(p.report)
}

// writePair writes a tag's value, splitting those that hold several fields.
func writePair(b *tree.Builder, key, value string) {
	first, rest := cutWord(value)
	second, third := cutWord(rest)
	switch key {
	case "Relationship":
		third, _ = cutWord(third)
		b.Object("relationships", "spdxElementId", first, "relationshipType", second, "relatedSpdxElement", third)
	case "ExternalDocumentRef":
		b.Open("externalDocumentRefs")
		b.Text("externalDocumentId", first)
		b.Text("spdxDocument", second)
		writePair(b, "checksum", third)
		b.Close()
	case "checksum", "checksums":
		algorithm, sum, _ := strings.Cut(value, ":")
		b.Object(key, "algorithm", algorithm, "checksumValue", sum)
	case "externalRefs":
		b.Object(key, "referenceType", second, "referenceLocator", third)
	case "packageVerificationCode":
		code, _, _ := strings.Cut(first, "(")
		b.Text(key, code)
	default:
		b.Text(key, value)
	}
}

func cutWord(s string) (word, rest string) {
	if at := strings.IndexAny(s, " \t"); at >= 0 {
		return s[:at], strings.TrimSpace(s[at:])
	}
	return s, ""
}

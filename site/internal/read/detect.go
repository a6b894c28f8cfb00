package read

import (
	"errors"
	"path"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/read/spdx2"
	"sbomsite/site/internal/read/tree"
)

var (
	jsonStart = regexp.MustCompile(`^(?:\s|//[^\n]*\n|/\*(?s:.*?)\*/)*[{\[]`)
	// marker finds what only an SBOM, a VEX document or an envelope would say.
	marker = regexp.MustCompile(`(?i)"(spdxVersion|SPDXID|bomFormat|bom-ref|documentNamespace|csaf_version|` +
		`payloadType|predicateType|dsseEnvelope)"\s*:\s*["{]\s*[^\s"]|` +
		`"serialNumber"\s*:\s*"urn:|spdx\.org/rdf/|cyclonedx\.org/schema/bom/1|openvex\.dev/ns|` +
		`<(\w+:)?(SoftwareIdentity|spdxVersion|SPDXID)\b`)
	// declaration is stricter: no schema or report says this.
	declaration = regexp.MustCompile(`"bomFormat"\s*:\s*"CycloneDX"|"spdxVersion"\s*:\s*"SPDX-\d`)
	// sbomName matches app.spdx.json, app.cdx.xml, sbom.json, a.swidtag and so on.
	sbomName = regexp.MustCompile(`(?i)(\.(` + strings.Join(formats.Suffixes(), "|") + `)|` +
		`(^|[._-])(s?bom|spdx3?|cdx|cyclonedx|openvex)\.(json|jsonld|xml|rdf|yaml|yml|tag|cbor))(\.(gz|bz2|xz|zst))*$`)
	dataName = regexp.MustCompile(`(?i)\.(json|jsonl|jsonld|xml|rdf|cbor)(\.(gz|bz2|xz|zst))*$`)
)

// window is how much of a text is searched for a marker or a declaration.
const window = 1 << 20

// namedLikeSBOM is false for "._app.spdx.json", where macOS keeps a file's attributes.
func namedLikeSBOM(name string) bool {
	base := path.Base(name)
	return sbomName.MatchString(base) && !strings.HasPrefix(base, "._")
}

// syntax tells from how a text starts which parser it needs, if any.
func syntax(text string) string {
	trimmed := strings.TrimLeft(text, " \t\n")
	switch {
	case strings.HasPrefix(trimmed, "{"), strings.HasPrefix(trimmed, `"{`),
		jsonStart.MatchString(text[:min(len(text), 1<<14)]):
		return "json"
	case strings.HasPrefix(trimmed, "<"):
		return "xml"
	}
	versioned, nested, early := false, false, false
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "```") {
			break
		}
		key, value, _ := strings.Cut(line, ":")
		switch strings.ToLower(strings.Trim(key, `"'`)) {
		case "spdxversion", "bomformat", "spdxid":
			versioned = true
		case "document":
			early = strings.TrimSpace(value) == ""
		case "creationinfo", "packages", "components", "metadata", "relationships":
			nested = nested || strings.TrimSpace(value) == "" || strings.ContainsAny(value, "[{&#")
		case "packagename", "documentname", "creator":
			if spdx2.IsTagValue(text) {
				return "tag-value"
			}
		}
		earlyVersion := early && strings.HasSuffix(key, "Version") && strings.Contains(value, "SPDX-")
		if versioned && nested || earlyVersion {
			return "yaml"
		}
	}
	if spdx2.IsTagValue(text) {
		return "tag-value"
	}
	return ""
}

// text reads the documents in a text, whose bytes are data.
func (f *file) text(text string, data []byte, d *draft.Draft, l layer) error {
	encoding := syntax(text)
	var (
		t   *tree.Tree
		err error
	)
	if encoding != "json" && encoding != "" {
		text, err = withoutZeros(text, d.Report)
		if err != nil {
			return f.unparsed(text, encoding, err)
		}
		text = withoutControls(text, encoding, d.Report)
	}
	switch encoding {
	case "json":
		t, err = tree.JSON(text, f.limits.tree(), d.Report)
	case "xml":
		t, err = tree.XML(text, f.limits.tree(), d.Report)
	case "yaml":
		t, err = tree.YAML(text, f.limits.tree(), d.Report)
	case "tag-value":
		t, err = spdx2.TagValue(text, d.Report)
	default:
		if strings.TrimSpace(text) == "" && (namedLikeSBOM(f.name) || dataName.MatchString(f.name)) {
			return fault.New("the program that wrote it probably failed; generate it again", "the file is empty").
				At("", 0)
		}
		if strings.HasPrefix(text, "version https://git-lfs.") {
			return f.pointer()
		}
		return f.buried(text, "remove the text around the document, such as a tool's messages",
			&Skipped{Reason: "it is text in no SBOM or VEX format"})
	}
	if err != nil {
		return f.unparsed(text, encoding, err)
	}
	if err := f.limits.checkLists(t); err != nil {
		return err
	}
	roots := t.Roots()
	if len(roots) == 1 && document(d, roots[0], &encoding) {
		return f.finish(d, text, encoding, data, l)
	}
	if encoding != "json" {
		isDocument := func(root tree.Value) bool { return formats.ReaderOf(root) != nil || root.Key() == "RDF" }
		if len(roots) > 1 && slices.ContainsFunc(roots, isDocument) {
			return fault.New("put each document in a file of its own", "the file holds %d top-level %s documents",
				len(roots), strings.ToUpper(encoding))
		}
		return &Skipped{Reason: "it is " + strings.ToUpper(encoding) + " in no SBOM or VEX format"}
	}
	if len(roots) == 1 && roots[0].IsText() {
		l = l.within("json-string")
	}
	l.problems = append(l.problems[:len(l.problems):len(l.problems)], d.Problems...)
	err = f.unwrapAll(roots, l)
	if errors.Is(err, errNoSBOMInJSON) {
		return f.buried(text, "put the document in a file of its own, for example with jq", err)
	}
	return err
}

// pointer is the verdict on what a checkout without Git LFS has in a large file's place.
func (f *file) pointer() error {
	const reason = "it is a Git LFS pointer, not the file itself"
	if dataName.MatchString(f.name) || namedLikeSBOM(f.name) || NamesSBOM(f.name) {
		return fault.New("run git lfs pull, or turn on LFS in the checkout step", reason)
	}
	return &Skipped{Reason: reason + "; git lfs pull fetches it", Lookalike: true}
}

// buried turns a skip into a failure when a data file has an SBOM somewhere inside,
// which would otherwise go unpublished unnoticed.
func (f *file) buried(text, hint string, skipped error) error {
	if !dataName.MatchString(f.name) {
		return skipped
	}
	if at := declaration.FindStringIndex(text[:min(len(text), window)]); at != nil {
		return fault.New(hint, "there is an SBOM here, inside something that is no known wrapper").At(text, at[0])
	}
	return skipped
}

// unparsed decides whether a text that does not parse was meant to be an SBOM.
func (f *file) unparsed(text, encoding string, err error) error {
	known, _ := errors.AsType[*fault.Error](err)
	// Any other fault is a limit or a cut, which may come before any marker.
	suspect := known != nil && known.Fix != fault.HintDamaged && dataName.MatchString(f.name)
	byLines := encoding == "yaml" || encoding == "tag-value"
	if suspect || byLines || namedLikeSBOM(f.name) || markedAtAnEnd(text) {
		if !strings.HasSuffix(f.name, ".html") && !strings.HasSuffix(f.name, ".md") {
			return err
		}
	}
	return &Skipped{Reason: "it is neither well-formed " + strings.ToUpper(encoding) + " nor marked as an SBOM"}
}

func markedAtAnEnd(text string) bool {
	return marker.MatchString(text[:min(len(text), window)]) || marker.MatchString(text[max(0, len(text)-window):])
}

// finish adds a document, unless it is a line-based one that was cut short.
// Those have no closing bracket to miss, so what is missing has to tell.
func (f *file) finish(d *draft.Draft, text, encoding string, data []byte, l layer) error {
	if encoding == "yaml" || encoding == "tag-value" {
		if d.Len() == 1 && (d.CreatedText == "" || !strings.HasSuffix(text, "\n")) {
			return fault.New(fault.HintCutOff, "the file ends before any package").At(text, len(text))
		}
		if !strings.HasSuffix(text, "\n") {
			d.Report(sbom.LineEndings, "the last line has no line end; check that the file is not cut off")
		}
	}
	d.Redacted = strings.Contains(text, redacted)
	f.add(d, encoding, data, l)
	return nil
}

// document fills d from root, if root is a document. It corrects the encoding
// when XML turns out to be RDF.
func document(d *draft.Draft, root tree.Value, encoding *string) bool {
	if root.Markup() && root.Key() == "RDF" {
		rewritten := spdx2.RDF(root, d.Report)
		if rewritten == nil {
			return false
		}
		root, *encoding = rewritten.Roots()[0], "rdf"
	}
	return formats.Read(d, root)
}

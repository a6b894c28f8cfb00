package read

import (
	"io"
	"path"
	"regexp"
	"strings"

	"sbomsite/site/internal/read/tree"
)

var (
	// commonName matches the names of SBOMs that source trees use for other things:
	// Maven's bill of materials, tests of byte-order marks, lists of licences.
	commonName = regexp.MustCompile(`(?i)((^|[._-])bom|(^|[_-])spdx)\.\w+$`)
	// sbomArchiveName matches sboms.zip, image.spdx.tar.zst and so on.
	sbomArchiveName = regexp.MustCompile(
		`(?i)((^|[._-])sboms?([._-].*)?|\.(spdx3?|cdx|cyclonedx))\.(zip|tgz|tar(\.(gz|bz2|xz|zst))*)$`)
	otherFormatName = regexp.MustCompile(
		`(?i)(^|[._-])(sbom|spdx3?|cdx|cyclonedx)\.(ttl|nt|n3|pb|bin|protobuf|xlsx?|ods|csv)(\.(gz|bz2|xz|zst))*$`)

	turtle = regexp.MustCompile(
		`(?im)^\s*@?prefix\s+\w*:\s*<https?://spdx\.org/rdf/|^[<_]\S+ <\S+> <https?://spdx\.org/rdf/`)
	// protobuf matches CycloneDX's first field, its version, and the tag of a later one.
	protobuf = regexp.MustCompile(`^\n\x031\.\d[\x10\x1a\x22\x2a]`)
)

// NamesSBOM reports whether a name alone says that a file is an SBOM, or an archive of them.
func NamesSBOM(name string) bool {
	base := path.Base(name)
	return namedLikeSBOM(base) && !commonName.MatchString(base) || sbomArchiveName.MatchString(base)
}

// LooksLikeSBOM reports whether a file that is not read has a name that an SBOM might have.
func LooksLikeSBOM(name string) bool {
	return namedLikeSBOM(name) || NamesSBOM(name) || otherFormatName.MatchString(path.Base(name))
}

// Marked reports whether content, compressed or not, starts as an SBOM or an envelope does.
func Marked(content *io.SectionReader, limits Limits) bool {
	return marked(fromStart(content), NewQuota(limits))
}

func marked(r io.Reader, quota *Quota) bool {
	s, _ := peel(r, quota.limits.Wrappers, quota)
	defer s.close()
	// What comes before an error is all that there is to judge.
	head, _ := io.ReadAll(io.LimitReader(s, HeadSize))
	text, _ := decode(head, func(string, string) {})
	encoding := syntax(text)
	return encoding == "yaml" || encoding == "tag-value" || marker.MatchString(text)
}

// otherEncoding returns the verdict on an SBOM in an encoding that is not read, or nil.
func otherEncoding(data []byte) *Skipped {
	head := data[:min(len(data), 4096)]
	switch {
	case protobuf.Match(head):
		return &Skipped{Reason: "it is CycloneDX as Protocol Buffers; write it as JSON or XML", Lookalike: true}
	case strings.Contains(view(head), "spdx.org/rdf/") && turtle.Match(head):
		return &Skipped{Reason: "it is SPDX as Turtle; write it as JSON", Lookalike: true}
	}
	return nil
}

// otherJSON returns the verdict on JSON that stands in for an SBOM, or nil.
func otherJSON(v tree.Value, l layer) *Skipped {
	switch {
	case isSyft(v):
		return scannerReport("Syft", syftSource(v.Get("source")), l)
	case isTrivy(v):
		return scannerReport("Trivy", trivyArtifact(v), l)
	case v.Has("scanner") && isTrivy(v.Get("scanner").Get("result")):
		return otherJSON(v.Get("scanner").Get("result"), l.within("cosign-vuln"))
	case v.Has("bom") && (v.Has("project") || v.Has("projectName")):
		return &Skipped{Lookalike: true,
			Reason: "it is an upload to Dependency-Track; take the SBOM out with: jq -r .bom | base64 -d"}
	case v.Has("detector") && v.Has("manifests"):
		return &Skipped{Reason: "it is a GitHub dependency snapshot; write it as SPDX or CycloneDX", Lookalike: true}
	}
	return nil
}

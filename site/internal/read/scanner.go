package read

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read/tree"
)

// Scan is what is known of a report in Syft's or Trivy's own JSON.
type Scan struct {
	// Name and Version say what was scanned. Either may be empty.
	Name, Version string

	tool     string
	wrappers []string
}

func isSyft(v tree.Value) bool {
	return v.Has("descriptor") && (v.Has("artifacts") || v.Has("artifactRelationships"))
}

func isTrivy(v tree.Value) bool {
	return v.Has("SchemaVersion") && (v.Has("ArtifactName") || v.Has("ArtifactType"))
}

// syftSource reads Syft's source. Early schemas have only a target: a path, or an image.
func syftSource(source tree.Value) Scan {
	scan := Scan{Name: source.Str("name"), Version: source.Str("version")}
	target := source.Get("target")
	switch {
	case scan.Name != "":
		return scan
	case target.IsText():
		return Scan{Name: target.Text()}
	}
	return imageReference(cmp.Or(target.Str("userInput"), source.Get("metadata").Str("userInput")))
}

func trivyArtifact(report tree.Value) Scan {
	if report.Str("ArtifactType") == "container_image" {
		return imageReference(report.Str("ArtifactName"))
	}
	return Scan{Name: report.Str("ArtifactName")}
}

// imageReference splits "host:5000/app:1.2@sha256:…". The tag is the version, or else the digest.
func imageReference(reference string) Scan {
	name, digest, _ := strings.Cut(reference, "@")
	colon := strings.LastIndexByte(name, ':')
	if colon > strings.LastIndexByte(name, '/') {
		return Scan{Name: name[:colon], Version: name[colon+1:]}
	}
	return Scan{Name: name, Version: digest}
}

func scannerReport(tool string, scan Scan, l layer) *Skipped {
	// The strings point into the file's bytes, whose memory is used again.
	scan = Scan{strings.Clone(scan.Name), strings.Clone(scan.Version), tool, l.wrappers}
	return &Skipped{Reason: "it is " + tool + "'s own JSON", Lookalike: true, Scan: &scan}
}

// unwrapCommands holds the filter that takes off each wrapper.
var unwrapCommands = map[string]string{
	"gzip": "gzip -dc", "bzip2": "bzip2 -dc", "xz": "xz -dc", "zstd": "zstd -dc",
	"sigstore-bundle": "jq '.. | .dsseEnvelope? // empty'",
	"cosign-bundle":   "jq -r .base64Signature | base64 -d",
	"dsse":            "jq -r .payload | base64 -d",
	"in-toto":         "jq .predicate",
	"cosign":          "jq -r .Data",
	"cosign-vuln":     "jq .scanner.result",
	"sbom-key":        "jq -r .sbom",
	"json-string":     "jq -r .",
}

var reportSuffix = regexp.MustCompile(`(?i)(\.(syft|trivy|cdx|spdx|intoto|att|jsonl?|gz|bz2|xz|zst))+$`)

// advice gives the shell command that converts the report in the named file.
func (s *Scan) advice(name string, inArchive bool) string {
	lead := "convert it with: "
	if inArchive {
		lead, name = "unpack it, and convert it with: ", path.Base(name)
	}
	stem := reportSuffix.ReplaceAllString(name, "")
	in, out := fault.ShellWord(name), fault.ShellWord(stem+".cdx.json")
	if strings.EqualFold(in, out) {
		out = fault.ShellWord(stem + ".converted.cdx.json")
	}
	if len(s.wrappers) > 0 {
		lead += "cat " + in
		for _, wrapper := range s.wrappers {
			lead += " | " + cmp.Or(unwrapCommands[wrapper], "cat")
		}
		in = fault.ShellWord(stem + ".plain.json")
		lead += " > " + in + " && "
	}
	if s.tool == "Syft" {
		return fmt.Sprintf("%ssyft convert %s -o cyclonedx-json=%s", lead, in, out)
	}
	return fmt.Sprintf("%strivy convert --format cyclonedx --output %s %s", lead, out, in)
}

package datatree

import (
	"path"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/slug"
)

var wrapperSuffix = regexp.MustCompile(`(?i)(\.(gz|bz2|xz|zst|zstd|jsonl|intoto|att|dsse|sigstore|bundle))+$`)

func active(d *catalog.Document) bool {
	return slices.ContainsFunc(d.Problems, func(p sbom.Problem) bool { return p.Code == sbom.ActiveContent })
}

// fileName makes a portable name from the source file's. Hosts choose the media
// type by extension, so the name always ends in one that fits the content.
func fileName(d *catalog.Document) string {
	name := wrapperSuffix.ReplaceAllString(path.Base(d.Sources[0]), "")
	extension := formats.Extensions[d.Encoding][0]
	if own := path.Ext(name); slices.Contains(formats.Extensions[d.Encoding], strings.ToLower(own)) {
		extension = extensionChain.FindString(name)
		name = strings.TrimSuffix(name, extension)
		extension = strings.TrimSuffix(extension, own) + strings.ToLower(own)
	}
	if release := releaseName(d); release != "" && place.Generic(name) {
		name, extension = release, formatExtension(d, extension)
	} else if d.Part != "" {
		name += "-" + d.Part
	}
	if active(d) {
		extension += ".txt"
	}
	return slug.Portable(name) + extension
}

// releaseName returns the product, version and architecture that a document describes, or "".
func releaseName(d *catalog.Document) string {
	if len(d.Releases) == 0 {
		return ""
	}
	r := d.Releases[0]
	// A digest in place of a version is cut short.
	words := []string{r.Family.Name, r.Version[:min(len(r.Version), 40)], r.Arch}
	return strings.Join(
		strings.FieldsFunc(strings.Join(words, " "), func(c rune) bool { return strings.ContainsRune(" /@:", c) }),
		"-",
	)
}

// formatExtension makes an extension say the format too, as in .spdx.json.
func formatExtension(d *catalog.Document, extension string) string {
	word := formats.Named(d.Format).Extension
	if last := path.Ext(extension); last != word {
		return word + last
	}
	return word
}

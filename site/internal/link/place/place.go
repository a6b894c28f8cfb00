// Package place reads a product's name and version from where a file is kept, for
// SBOMs that do not say them.
//
//	shop/1.0/any.json    shop 1.0
//	shop/1.0.cdx.json    shop 1.0
//	shop-1.0.cdx.json    shop 1.0
//	shop/sbom.json       shop
//	shop.json            shop
//
// Folders above those do not count, and neither do words such as "sboms" or "amd64".
package place

import (
	"cmp"
	"path"
	"slices"
	"strings"
)

// Origin says which part of a path gave the name.
type Origin uint8

// The origins. With Nowhere the path has only words that fit any product.
const (
	Nowhere Origin = iota
	File
	Folder
)

// Place is what a path says.
type Place struct {
	Name, Version string
	Origin        Origin
	// Dir is the file's folder, and Stem its name without extensions and words for formats.
	Dir, Stem string
	// Part tells apart the files of one release, as "backend" does in shop/1.0/backend.json.
	Part string
	// Platform holds the path's words for systems and architectures.
	Platform string

	// folders holds the names among the folders above the version, outermost first.
	folders []string
}

// Of reads a path with forward slashes.
func Of(name string) Place {
	p := Place{Dir: path.Dir(name), Stem: bare(path.Base(name)), Platform: platforms(name)}
	// labels holds the segments that say anything, innermost first. The file's is always there.
	file := parse(path.Base(name))
	if numbered.MatchString(path.Base(name)) {
		file = label{}
	}
	labels := []label{file}
	for _, segment := range slices.Backward(strings.Split(p.Dir, "/")) {
		if folder := parse(segment); folder.name != "" || folder.version != "" || folder.vague {
			labels = append(labels, folder)
		}
	}
	p.Part = file.name
	if !p.fromVersionFolder(labels) {
		p.fromNearest(labels)
	}
	return p
}

// fromVersionFolder reads PRODUCT/VERSION, where the version may be the file's name or
// span several folders. What is below the version is only a part of the release.
func (p *Place) fromVersionFolder(labels []label) bool {
	start := slices.IndexFunc(labels, label.isVersion)
	if start < 0 {
		return false
	}
	end := start
	for end < len(labels) && labels[end].isVersion() {
		end++
	}
	version, below := joinVersions(labels[start:end]), labels[:start]
	// A folder such as 2025 or latest may only gather things that have names of their own.
	gathers := slices.ContainsFunc(below, func(l label) bool { return dotted.MatchString(l.version) }) ||
		len(below) > 1 && below[1].name != "" && IsDate(version)
	if end == len(labels) || gathers && !dotted.MatchString(version) {
		return false
	}
	p.Name, p.Version, p.Origin = labels[end].whole, version, Folder
	for _, l := range below[min(1, len(below)):] {
		p.Part += "/" + l.whole
	}
	p.setFolders(labels[end:])
	return true
}

// joinVersions makes one version of nested folders, which come innermost first:
// 1.x/1.2.0 is 1.2.0, 9.0/17 is 9.0-17, and 2025/01/03 is 2025-01-03.
func joinVersions(labels []label) string {
	// A date, a commit or a branch below a version only says which build of it this is.
	release := slices.IndexFunc(labels, func(l label) bool { return dotted.MatchString(l.version) })
	var parts []string
	for i, l := range labels {
		if i < release {
			parts = slices.Insert(parts, 0, l.version)
			continue
		}
		if len(parts) > 0 && !isNumber(l.version) && !dotted.MatchString(l.version) {
			break
		}
		parts = slices.Insert(parts, 0, l.version)
		if !isNumber(l.version) || IsDate(l.version) {
			break
		}
	}
	return strings.Join(parts, "-")
}

// fromNearest takes the innermost name, and the innermost version.
func (p *Place) fromNearest(labels []label) {
	file := labels[0]
	for _, l := range labels {
		p.Version = cmp.Or(p.Version, l.version)
	}
	p.setFolders(labels[1:])
	at := slices.IndexFunc(labels, func(l label) bool { return l.name != "" })
	// The files in a folder such as shop-1.0 are about that release, unless they have versions.
	if len(labels) > 1 && labels[1].name != "" && labels[1].version != "" && !dotted.MatchString(file.version) {
		at, p.Version = 1, labels[1].version
	}
	switch {
	case at == 0:
		p.Name, p.Origin = file.name, File
	case at > 0:
		p.Name, p.Origin = labels[at].name, Folder
	default:
		p.unnamed(file)
	}
}

func (p *Place) setFolders(labels []label) {
	for _, l := range slices.Backward(labels) {
		if l.name != "" {
			p.folders = append(p.folders, l.name)
		}
	}
	// The product's own folder is no owner, though it ends in what looks like a version.
	if p.Origin == Folder && labels[0].name != "" {
		p.folders[len(p.folders)-1] = p.Name
	}
}

// unnamed settles for the file's own name. Any folder then tells two products apart.
func (p *Place) unnamed(file label) {
	p.Name = p.Stem
	switch {
	case file.version == "":
	case isNumber(file.version) && !IsDate(file.version):
		// A lone number, as in 1.json, only counts the files.
		p.Version = ""
	default:
		p.Name = "unnamed"
	}
	for segment := range strings.SplitSeq(p.Dir, "/") {
		if segment != "." && parse(segment).version == "" {
			p.folders = append(p.folders, segment)
		}
	}
}

// Owner returns the folders that tell a product from others of its name: "team-a" for
// team-a/api/1.0/sbom.json.
func (p Place) Owner(product string) string {
	own := func(folder string) bool { return strings.EqualFold(folder, product) }
	return strings.Join(slices.DeleteFunc(slices.Clone(p.folders), own), "/")
}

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
	// Part is the name in the file's own name, such as "backend" in shop/1.0/backend.json.
	Part string

	// folders holds the names among the folders, outermost first.
	folders []string
}

// Of reads a path with forward slashes.
func Of(name string) Place {
	p := Place{Dir: path.Dir(name), Stem: bare(path.Base(name))}
	file := parse(path.Base(name))
	p.Part = file.name
	folders := readFolders(p.Dir, file)
	var above label
	for _, folder := range folders {
		above.name, above.version = cmp.Or(above.name, folder.name), cmp.Or(above.version, folder.version)
		if folder.name != "" {
			p.folders = slices.Insert(p.folders, 0, folder.name)
		}
	}
	switch {
	case len(folders) > 0 && isRelease(folders[0], above, file):
		p.Name, p.Version, p.Origin = above.name, above.version, Folder
	case file.name != "":
		p.Name, p.Version, p.Origin = file.name, cmp.Or(file.version, above.version), File
	case above.name != "":
		p.Name, p.Version, p.Origin = above.name, cmp.Or(file.version, above.version), Folder
	default:
		p.unnamed(file, above)
	}
	return p
}

// readFolders returns the folders that say anything, innermost first.
func readFolders(dir string, file label) (folders []label) {
	// wantsName is set from a version up to the name that it belongs to.
	wantsName := file.version != "" && file.name == ""
	for _, segment := range slices.Backward(strings.Split(dir, "/")) {
		folder := parse(segment)
		if wantsName && folder.vague != "" {
			folder.name = folder.vague
		}
		if folder.name != "" || folder.version != "" {
			folders, wantsName = append(folders, folder), folder.name == ""
		}
	}
	return folders
}

// unnamed settles for the file's own name. Any folder then tells two products apart.
func (p *Place) unnamed(file, above label) {
	p.Name, p.Version = p.Stem, above.version
	// A lone number, as in 1.json, only counts the files.
	if strings.Trim(file.version, "0123456789") != "" || IsDate(file.version) {
		p.Name, p.Version = "unnamed", file.version
	}
	for segment := range strings.SplitSeq(p.Dir, "/") {
		if segment != "." && parse(segment).version == "" {
			p.folders = append(p.folders, segment)
		}
	}
}

// isRelease reports whether the folder that holds a file is that of one release, so
// that the file's name does not count. Files that have versions of their own in a folder
// such as 2025 or suite-2.0 are only gathered there.
func isRelease(folder, above, file label) bool {
	if folder.version == "" || above.name == "" {
		return false
	}
	gathers := IsDate(folder.version) || folder.name != "" || !dotted.MatchString(folder.version)
	return !gathers || !dotted.MatchString(file.version)
}

// Owner returns the folders that tell a product from others of its name: "team-a" for
// team-a/api/1.0/sbom.json.
func (p Place) Owner(product string) string {
	own := func(folder string) bool { return strings.EqualFold(folder, product) }
	return strings.Join(slices.DeleteFunc(slices.Clone(p.folders), own), "/")
}

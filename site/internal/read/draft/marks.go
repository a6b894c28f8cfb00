package draft

import (
	"slices"

	"sbomsite/site/internal/model/sbom"
)

// RelateOptional is Relate for a child that the parent can do without.
func (d *Draft) RelateOptional(parent, child ID, kind sbom.Kind, typeName string) {
	if parent == child {
		return
	}
	if d.optional == nil {
		d.optional = map[int]bool{}
	}
	d.optional[len(d.edges)] = true
	d.Relate(parent, child, kind, typeName)
}

// markOptional marks the packages that only optional edges include.
func (d *Draft) markOptional() {
	if d.optional == nil {
		return
	}
	required := map[ID]bool{}
	for i, edge := range d.edges {
		if edge.Kind.Includes() && !d.optional[i] {
			required[edge.To] = true
		}
	}
	for i := range d.optional {
		if edge := d.edges[i]; edge.Kind.Includes() && !required[edge.To] {
			d.entries[edge.To].Mark = sbom.Optional
		}
	}
}

// separateFiles takes the files out of the packages. A primary stays, as a scanner
// calls the folder or program that it looked at a file.
func (d *Draft) separateFiles() {
	described := map[ID]bool{}
	for _, id := range d.Primaries {
		described[id] = true
	}
	for id := range d.entries {
		e := &d.entries[id]
		if e.isPackage && !described[ID(id)] && d.isFile(e.Info) {
			e.isPackage, e.Purpose = false, sbom.File
		}
	}
}

// trivyFile marks the entry that Trivy makes for a lock file or a program, under its
// path. In SPDX the property is a note.
var trivyFile = []sbom.Property{
	{Name: "aquasecurity:trivy:Class", Value: "lang-pkgs"},
	{Name: "Class", Value: "lang-pkgs"},
}

func (d *Draft) isFile(info *sbom.Info) bool {
	switch {
	case len(info.Purls) > 0, len(info.CPEs) > 0 && sbom.Stated(info.Version):
		return false
	case info.Purpose == sbom.File:
		// SPDX has elements of its own for files, so this is one only if it is no more than a name.
		return d.Format == sbom.CycloneDX || !sbom.Stated(info.Version)
	}
	return slices.ContainsFunc(info.Properties, func(p sbom.Property) bool { return slices.Contains(trivyFile, p) })
}

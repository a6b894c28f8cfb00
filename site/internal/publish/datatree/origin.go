package datatree

import (
	"path"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/publish/state"
	"sbomsite/site/internal/slug"
)

// This file says where in the input a published document came from, without keeping the path.

func slots(d *catalog.Document) (slots []string) {
	for _, source := range d.Sources {
		slots = append(slots, slot(d.Input.Document, source, d.Part))
		// A scan's own name may be that of a temporary folder, and new each time.
		if len(d.Releases) > 0 && d.Releases[0].Version != "" {
			slots = append(slots, slug.Hash(strings.Join([]string{source, d.Part, d.Releases[0].Slug}, "\n"))[:20])
		}
	}
	return slots
}

// reissues reports whether an entry is in the place of an earlier document.
func (e *Entry) reissues(earlier state.Record) bool {
	return slices.ContainsFunc(e.Slots, func(slot string) bool { return slices.Contains(earlier.Slots, slot) })
}

func slot(d *sbom.Document, source, part string) string {
	name, version := d.Name, ""
	if subject := d.Subject(); subject != nil && !d.VEX {
		name, version = subject.Name, subject.Version
	} else if d.VEX {
		name = ""
	}
	return slug.Hash(strings.Join([]string{source, part, name, version}, "\n"))[:20]
}

// Origin returns what stands for a path of the input in Record.Origins.
func Origin(source string) string { return slug.Hash("path\n" + source)[:12] }

func origins(d *catalog.Document) (all []string) {
	for _, source := range d.Sources {
		for at := source; at != "." && at != "/"; at = path.Dir(at) {
			all = append(all, Origin(at))
		}
	}
	return lists.Distinct(all)
}

// CameFrom reports whether a record's document, which is d, was read from a file. It serves
// for a record of version 1, which has no Origins.
func CameFrom(r state.Record, d *sbom.Document, source string) bool {
	// A document of a file that held several has its part at the end of its name.
	stem := strings.TrimSuffix(r.Path, extensionChain.FindString(r.Path))
	parts := []string{"", stem[strings.LastIndexByte(stem, '-')+1:]}
	return slices.ContainsFunc(parts, func(part string) bool { return slices.Contains(r.Slots, slot(d, source, part)) })
}

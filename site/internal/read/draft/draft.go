// Package draft collects what a reader finds, in any order and by the file's
// own ids, and turns it into a document. What every format gets wrong in the
// same way is handled here: duplicate ids, dangling references and odd dates.
package draft

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"
)

// Draft is a document under construction. Readers set the header fields of the
// embedded Document themselves.
type Draft struct {
	sbom.Document
	room    *Room
	entries []entry
	byRef   map[string]ID
	edges   []sbom.Edge
	types   map[string]uint16
	counts  map[string]int
	seen    map[string]bool
	// optional holds the edges, by index, that the document calls optional.
	optional map[int]bool
}

// ID names an element of a draft. Finish renumbers them.
type ID = int32

// Self is the element that stands for the document.
const Self ID = 0

type entry struct {
	sbom.Element
	isPackage bool
}

// New returns an empty draft.
func New(room *Room) *Draft {
	room.take(0, documentCost)
	return &Draft{
		room:    room,
		entries: []entry{{Element: sbom.Element{Info: new(sbom.Info)}}},
		byRef:   map[string]ID{}, types: map[string]uint16{}, counts: map[string]int{}, seen: map[string]bool{},
	}
}

// shownPerCode is how many different messages of one code a document keeps.
const shownPerCode = 5

// Report records a defect, once however often it recurs.
func (d *Draft) Report(code, message string) {
	if d.seen[message] {
		return
	}
	d.seen[message] = true
	d.counts[code]++
	if d.counts[code] <= shownPerCode {
		d.Problems = append(d.Problems, sbom.Problem{Code: code, Message: message})
	}
}

// Reportf is Report with a format. Use %.80q for text from the file.
func (d *Draft) Reportf(code, format string, args ...any) {
	d.Report(code, fmt.Sprintf(format, args...))
}

// AddPackage adds a package. A second entry with one id and the same facts is
// the same package; one with other facts is kept, but the id names the first.
func (d *Draft) AddPackage(ref string, info *sbom.Info) ID {
	if first, taken := d.byRef[ref]; taken {
		if reflect.DeepEqual(d.entries[first].Info, info) {
			d.Reportf("duplicate-id", "the package %.80q is listed twice", ref)
			return first
		}
		d.Reportf("duplicate-id", "the id %.80q is used for different elements; references go to the first", ref)
	}
	return d.add(ref, info, true)
}

// AddOther adds an element that can be related to but is not a package.
func (d *Draft) AddOther(ref, name string) ID {
	if id, known := d.byRef[ref]; known {
		return id
	}
	info := new(sbom.Info)
	info.Name = name
	return d.add(ref, info, false)
}

// AddFile adds a file of SPDX's list of files.
func (d *Draft) AddFile(ref, name string) {
	if e := &d.entries[d.AddOther(ref, name)]; !e.isPackage && name != "" {
		e.Name, e.Purpose = name, sbom.Described
	}
	d.FileCount++
}

func (d *Draft) add(ref string, info *sbom.Info, isPackage bool) ID {
	if isPackage {
		d.room.take(1, 0)
	} else {
		d.room.take(0, 1)
	}
	id := ID(len(d.entries))
	d.entries = append(d.entries, entry{sbom.Element{Ref: ref, Info: info}, isPackage})
	d.Alias(ref, id)
	return id
}

// Alias makes ref a name of an element, unless it names another already.
func (d *Draft) Alias(ref string, id ID) {
	if _, taken := d.byRef[ref]; !taken && ref != "" {
		d.byRef[ref] = id
	}
}

// Lookup finds an element by one of its names.
func (d *Draft) Lookup(ref string) (ID, bool) {
	id, ok := d.byRef[ref]
	return id, ok
}

// Dangling reports a reference to an element that the document lacks.
func (d *Draft) Dangling(ref string) {
	d.Reportf("dangling-ref", "%.120q is referred to, but the document does not define it", ref)
}

// Element returns an element for reading or change, until the next is added.
func (d *Draft) Element(id ID) *sbom.Element { return &d.entries[id].Element }

// Len returns the number of elements so far; their IDs are below it.
func (d *Draft) Len() ID { return ID(len(d.entries)) }

// Describe marks an element as a primary.
func (d *Draft) Describe(id ID) {
	if id != Self {
		d.Primaries = append(d.Primaries, id)
	}
}

// Relate adds an edge from parent to child under the format's own type name.
func (d *Draft) Relate(parent, child ID, kind sbom.Kind, typeName string) {
	index, known := d.types[typeName]
	if !known && len(d.EdgeTypes) < math.MaxUint16 {
		index = uint16(len(d.EdgeTypes))
		d.types[typeName] = index
		d.EdgeTypes = append(d.EdgeTypes, typeName)
	}
	if parent != child {
		d.edges = append(d.edges, sbom.Edge{From: parent, To: child, Kind: kind, Type: index})
	}
}

// Pending returns the edges so far, for reading or change.
func (d *Draft) Pending() []sbom.Edge { return d.edges }

// Remote returns the stand-in for an element of another document, and records
// the reference the first time that name is used.
func (d *Draft) Remote(name string, reference sbom.Reference) ID {
	if id, known := d.byRef[name]; known {
		return id
	}
	reference.Element = d.AddOther(name, name)
	d.References = append(d.References, reference)
	return reference.Element
}

// Finish returns the document.
func (d *Draft) Finish() *sbom.Document {
	d.separateFiles()
	d.markOptional()
	doc := d.Document
	index := make([]int32, len(d.entries))
	doc.Elements = make([]sbom.Element, 0, len(d.entries))
	for _, packages := range []bool{true, false} {
		doc.PackageCount = len(doc.Elements)
		for id, e := range d.entries {
			if e.isPackage == packages {
				index[id] = int32(len(doc.Elements))
				doc.Elements = append(doc.Elements, e.Element)
			}
		}
	}
	described := map[ID]bool{}
	doc.Primaries = nil
	for _, id := range d.Primaries {
		if !described[id] {
			described[id] = true
			doc.Primaries = append(doc.Primaries, index[id])
		}
	}
	for i := range d.edges {
		d.edges[i].From, d.edges[i].To = index[d.edges[i].From], index[d.edges[i].To]
	}
	doc.Edges = d.edges
	for i, reference := range doc.References {
		if reference.Element >= 0 {
			doc.References[i].Element = index[reference.Element]
		}
	}
	if len(d.entries) == 1 && !doc.VEX {
		d.Report("no-packages", "the document lists no packages")
	}
	doc.Problems = d.problems()
	return &doc
}

// problems returns the defects by code, with a count of those not shown.
func (d *Draft) problems() []sbom.Problem {
	problems := slices.Clone(d.Problems)
	for code, count := range d.counts {
		if count > shownPerCode {
			problems = append(problems, sbom.Problem{
				Code:    code,
				Message: fmt.Sprintf("and %d more of this kind", count-shownPerCode),
			})
		}
	}
	slices.SortStableFunc(problems, func(a, b sbom.Problem) int { return strings.Compare(a.Code, b.Code) })
	return problems
}

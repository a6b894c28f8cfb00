package catalog

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// class is how the walk treats an edge.
type class uint8

const (
	includes class = iota
	// depends is includes, but the linking application may overrule it.
	depends
	generates
	heritage
	// archive is heritage, but the libraries in the child are compiled in.
	archive
	build
	// needs leads to what is needed to run, and is not delivered.
	needs
)

// edge leads to an element of the same document.
type edge struct {
	to    int32
	label uint16
	class class
}

// The labels of edges that no document spells out.
const (
	labelListed = iota
	labelSource
	labelDescribes
	labelRequired
)

func (d *Document) out(element int32) []edge { return d.edges[d.first[element]:d.first[element+1]] }

// connect classifies every document's edges.
func (c *Catalog) connect() {
	c.labels = []string{labelListed: "listed in the SBOM", labelSource: "source package", labelDescribes: "describes",
		labelRequired: "scope: required"}
	index := map[string]uint16{}
	for _, d := range c.Documents {
		for _, name := range d.EdgeTypes {
			if _, known := index[name]; !known && len(c.labels) < math.MaxUint16 {
				index[name], c.labels = uint16(len(c.labels)), append(c.labels, name)
			}
		}
	}
	parallel.All(c.Documents, func(d *Document) {
		g := graph{c: c, d: d, orphan: make([]bool, len(d.Elements)), list: make([]arc, 0, len(d.Edges)+2)}
		for _, name := range d.EdgeTypes {
			g.labels = append(g.labels, index[name])
		}
		g.classify()
		g.adopt()
		g.markShipped()
		g.shipRequired()
		g.noteResolution()
	})
}

// graph is one document's edges while they are being classified.
type graph struct {
	c               *Catalog
	d               *Document
	labels          []uint16
	list            []arc
	orphan, shipped []bool
}

type arc struct {
	from int32
	edge
}

func (g *graph) facts(element int32) *Facts { return g.c.Facts(g.d.Node(element)) }

func (g *graph) add(from, to int32, label uint16, class class) {
	if from != to {
		g.list = append(g.list, arc{from, edge{to, label, class}})
	}
}

// owners returns the primaries that have a release, or else the document.
func (g *graph) owners() []int32 {
	owners := slices.DeleteFunc(slices.Clone(g.d.Roots), func(e int32) bool {
		return g.c.nodes[g.d.Node(e)].flags&isPrimary == 0
	})
	if len(owners) == 0 {
		return g.d.Roots
	}
	return owners
}

func (g *graph) classify() {
	self, owners := g.d.Self(), g.owners()
	for _, e := range lists.Distinct(slices.Concat(g.d.Primaries, g.d.Described)) {
		g.add(self, e, labelDescribes, includes)
	}
	for _, e := range g.d.Edges {
		switch {
		case e.Kind == sbom.Unrelated || e.To == self:
		case e.From == self && !slices.Contains(owners, self):
			// What the document holds, its primary holds.
			for _, owner := range owners {
				if !slices.Contains(g.d.Roots, e.To) {
					e.From = owner
					g.classifyOne(e)
				}
			}
		default:
			g.classifyOne(e)
		}
	}
	g.pack()
}

func (g *graph) classifyOne(e sbom.Edge) {
	parent, child, label := g.facts(e.From), g.facts(e.To), g.labels[e.Type]
	fromSource, toSource := parent != nil && parent.Source(), child != nil && child.Source()
	switch {
	case e.Kind == sbom.BuiltWith:
		g.add(e.From, e.To, label, build)
	case e.Kind == sbom.Needs:
		g.add(e.From, e.To, label, needs)
	case e.Kind.Heritage() && child.Builds(parent):
		g.add(e.To, e.From, label, generates)
		g.add(e.From, e.To, label, heritage)
	case parent.Builds(child) &&
		(e.Kind != sbom.DependsOn && !e.Kind.Heritage() || parent.Names[0].Version == child.Names[0].Version):
		g.add(e.From, e.To, label, generates)
		g.add(e.To, e.From, labelSource, heritage)
	case fromSource && (e.Kind.Heritage() && !toSource || isArchive(child, parent)):
		g.add(e.From, e.To, label, archive)
	case e.Kind.Heritage():
		g.add(e.From, e.To, label, heritage)
	case e.Kind == sbom.DependsOn:
		g.add(e.From, e.To, label, depends)
	default:
		g.add(e.From, e.To, label, includes)
	}
}

var archiveName = regexp.MustCompile(`(?i)\.(tar|tgz|tbz2?|txz|zip|7z|gem|crate|tar\.\w+)$`)

// isArchive tells the source archives in a source package from the libraries
// that are bundled in it.
func isArchive(f, source *Facts) bool {
	if f == nil || f.Source() {
		return false
	}
	if f.Purpose == "source" || f.Purpose == "archive" ||
		sbom.Stated(f.FileName) && archiveName.MatchString(f.FileName) {
		return true
	}
	if len(f.Names) == 0 {
		return archiveName.MatchString(f.Name) || archiveName.MatchString(f.Download)
	}
	name := f.Names[0]
	return name.Type == "generic" && (name.Get("download_url") != "" || name.Get("vcs_url") != "" ||
		archiveName.MatchString(f.Download) || strings.EqualFold(name.Name, source.Names[0].Name))
}

// pack sorts the edges by parent, keeping their order.
func (g *graph) pack() {
	d := g.d
	d.first, d.edges = make([]int32, len(d.Elements)+2), make([]edge, len(g.list))
	for _, a := range g.list {
		d.first[a.from+2]++
	}
	for i := 2; i < len(d.first); i++ {
		d.first[i] += d.first[i-1]
	}
	for _, a := range g.list {
		d.edges[d.first[a.from+1]] = a.edge
		d.first[a.from+1]++
	}
}

func sortedVersions(versions []*Version) []*Version {
	slices.SortFunc(versions, func(a, b *Version) int { return int(a.Number - b.Number) })
	return slices.Clip(slices.Compact(versions))
}

package catalog

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/sbom"
	"sbomsite/site/internal/work"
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
)

func (d *Document) out(element int32) []edge { return d.edges[d.first[element]:d.first[element+1]] }

// connect classifies every document's edges.
func (c *Catalog) connect() {
	c.labels = []string{labelListed: "listed in the SBOM", labelSource: "source package", labelDescribes: "describes"}
	index := map[string]uint16{}
	for _, d := range c.Documents {
		for _, name := range d.EdgeTypes {
			if _, known := index[name]; !known && len(c.labels) < math.MaxUint16 {
				index[name], c.labels = uint16(len(c.labels)), append(c.labels, name)
			}
		}
	}
	for _, label := range c.labels {
		c.labelSums = append(c.labelSums, digest.Of(label))
	}
	work.All(c.Documents, func(d *Document) {
		g := graph{c: c, d: d, orphan: make([]bool, len(d.Elements)), list: make([]arc, 0, len(d.Edges)+2)}
		for _, name := range d.EdgeTypes {
			g.labels = append(g.labels, index[name])
		}
		g.classify()
		g.adopt()
		g.markShipped()
	})
}

// graph is one document's edges while they are being classified.
type graph struct {
	c      *Catalog
	d      *Document
	labels []uint16
	list   []arc
	orphan []bool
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
	owners := slices.DeleteFunc(slices.Clone(g.d.roots), func(e int32) bool { return g.c.nodes[g.d.Node(e)].flags&isPrimary == 0 })
	if len(owners) == 0 {
		return g.d.roots
	}
	return owners
}

func (g *graph) classify() {
	self, owners := g.d.Self(), g.owners()
	for _, e := range g.d.Primaries {
		g.add(self, e, labelDescribes, includes)
	}
	for _, e := range g.d.Edges {
		switch {
		case e.Kind == sbom.Unrelated || e.To == self:
		case e.From == self && !slices.Contains(owners, self):
			// What the document holds, its primary holds.
			for _, owner := range owners {
				if !slices.Contains(g.d.roots, e.To) {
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
	fromSource := parent != nil && parent.Source()
	switch {
	case e.Kind == sbom.BuiltWith:
		g.add(e.From, e.To, label, build)
	case e.Kind.Heritage() && child.Builds(parent):
		g.add(e.To, e.From, label, generates)
		g.add(e.From, e.To, label, heritage)
	case parent.Builds(child) && (e.Kind != sbom.DependsOn && !e.Kind.Heritage() || parent.Names[0].Version == child.Names[0].Version):
		g.add(e.From, e.To, label, generates)
		g.add(e.To, e.From, labelSource, heritage)
	case fromSource && (e.Kind.Heritage() && (child == nil || !child.Source()) || isArchive(child, parent)):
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
	if f.Purpose == "source" || f.Purpose == "archive" || sbom.Stated(f.FileName) && archiveName.MatchString(f.FileName) {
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

// reach clears the orphan mark of all that start leads to.
func (g *graph) reach(start int32) {
	g.orphan[start] = false
	for stack := []int32{start}; len(stack) > 0; {
		last := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, e := range g.d.out(last) {
			if g.orphan[e.to] {
				g.orphan[e.to], stack = false, append(stack, e.to)
			}
		}
	}
}

// adopt gives the primaries whatever they cannot otherwise reach: first what
// nothing else holds, then one member of each cycle that remains.
func (g *graph) adopt() {
	standIn := func(e int32) bool { return g.c.nodes[g.d.Node(e)].flags&isStandIn != 0 }
	for i := range g.orphan {
		g.orphan[i] = true
	}
	for _, root := range g.d.roots {
		g.reach(root)
	}
	held := make([]bool, len(g.orphan))
	for _, e := range g.d.Edges {
		held[e.To] = held[e.To] || e.Kind != sbom.Unrelated && g.orphan[e.From] && e.From != g.d.Self() && !standIn(e.From)
	}
	before, owners := len(g.list), g.owners()
	for _, inCycle := range []bool{false, true} {
		var adopted []int32
		for e := range int32(len(g.orphan)) {
			wanted := e < g.d.Self() || e > g.d.Self() && !standIn(e) && len(g.d.out(e)) > 0
			if !g.orphan[e] || !wanted || held[e] != inCycle {
				continue
			}
			if adopted = append(adopted, e); inCycle {
				g.reach(e)
			}
		}
		for _, e := range adopted {
			g.reach(e)
			for _, owner := range owners {
				g.classifyListed(owner, e)
			}
		}
	}
	if len(g.list) > before {
		g.pack()
	}
}

func (g *graph) classifyListed(owner, orphan int32) {
	g.labels = append(g.labels[:len(g.d.EdgeTypes)], labelListed)
	g.classifyOne(sbom.Edge{From: owner, To: orphan, Kind: sbom.Contains, Type: uint16(len(g.d.EdgeTypes))})
}

// markShipped flags what the document itself ships, and notes the packages that
// its depends-on edges lead to.
func (g *graph) markShipped() {
	d := g.d
	seen := make([]bool, len(d.Elements))
	for stack := slices.Clone(d.roots); len(stack) > 0; {
		last := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, e := range d.out(last) {
			if e.class <= generates {
				g.c.nodes[d.Node(e.to)].flags |= isShipped
			}
			if (e.class <= generates || e.class == archive) && !seen[e.to] {
				seen[e.to], stack = true, append(stack, e.to)
			}
		}
	}
	for _, root := range d.roots {
		g.c.nodes[d.Node(root)].flags |= isShipped
		// An image holds what it "depends on", whatever its user has resolved.
		if f := g.facts(root); f != nil && (f.Image() || f.Purpose == "operating-system") {
			return
		}
	}
	for _, e := range d.edges {
		if f := g.facts(e.to); e.class == depends && f != nil {
			d.dependencies = append(d.dependencies, f.Main().Version)
		}
	}
	d.dependencies = sortedVersions(d.dependencies)
}

func sortedVersions(versions []*Version) []*Version {
	slices.SortFunc(versions, func(a, b *Version) int { return int(a.Number - b.Number) })
	return slices.Clip(slices.Compact(versions))
}

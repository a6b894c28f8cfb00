package pages

import (
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/link/catalog"
)

// role is a column of the provenance picture.
type role uint8

const (
	upstream role = iota
	midstream
	source
	binary
	image
	product
	roles
)

var roleNames = [roles]string{"Upstream", "Midstream", "Source", "Binary", "Image", "Product"}

func roleOf(a *catalog.Artifact) role {
	switch {
	case a.Image:
		return image
	case a.Source:
		return source
	case len(a.Derived) == 0:
		return binary
	case len(a.From) > 0:
		return midstream
	}
	return upstream
}

func roleWord(a *catalog.Artifact) string {
	if roleOf(a) == binary && a.Arch == "" {
		return "package"
	}
	return strings.ToLower(roleNames[roleOf(a)])
}

// perColumn is how many boxes a column has. When there are more things, the last
// box counts the rest.
const perColumn = 4

// picture is a provenance picture being put together.
type picture struct {
	columns [roles]column
	edges   [roles * perColumn][roles * perColumn]bool
	// current is the box of the page's own subject, and more the anchor of the
	// tables that list what a column's last box counts.
	current spot
	more    [roles]string
	// branches holds, by parent and role, the box from which such an item hangs.
	branches map[*catalog.Facts][roles]spot
}

// clear starts a new picture in the memory of the last.
func (p *picture) clear() *picture {
	for r, c := range p.columns {
		p.columns[r] = column{c.shown[:0], c.others[:0]}
	}
	clear(p.branches)
	*p = picture{columns: p.columns, branches: p.branches}
	return p
}

type column struct {
	// shown holds the first few things, and others the numbers of the rest.
	shown  []thing
	others []int32
}

// thing is a release or a version.
type thing struct {
	release *catalog.Release
	version *catalog.Version
}

// spot is a box: its column times perColumn, plus its row.
type spot uint8

func (s spot) role() role { return role(s / perColumn) }

func (p *picture) place(r role, t thing) spot {
	c := &p.columns[r]
	row := slices.Index(c.shown, t)
	if row < 0 && len(c.shown) < perColumn {
		row, c.shown = len(c.shown), append(c.shown, t)
	} else if row < 0 {
		row, c.others = perColumn-1, append(c.others, t.number())
	}
	return spot(r)*perColumn + spot(row)
}

func (t thing) number() int32 {
	if t.release != nil {
		return t.release.Number
	}
	return t.version.Number
}

func (p *picture) artifact(a *catalog.Artifact) spot {
	return p.place(roleOf(a), thing{version: a.Version})
}

// release places an image or a source package in its own column.
func (p *picture) release(c *catalog.Catalog, r *catalog.Release) spot {
	if f := c.Facts(r.Roots[0]); f != nil && !r.Product && (f.Main().Source || f.Main().Image) {
		return p.artifact(f.Main())
	}
	return p.place(product, thing{release: r})
}

func (p *picture) join(a, b spot) {
	if a.role() != b.role() || a.role() == image && a != b {
		p.edges[min(a, b)][max(a, b)] = true
	}
}

// follow draws the path from a release's box to an item, and returns the box that
// the item hangs from. Of a chain of dependencies it draws only the last.
func (p *picture) follow(from spot, item catalog.Item) (before spot) {
	var buffer [8]catalog.PathStep
	steps, _ := item.Path(buffer[:])
	for i, step := range steps {
		if i+1 < len(steps) && !step.Image && roleOf(steps[i+1].Artifact) == roleOf(step.Artifact) {
			continue
		}
		before, from = from, p.artifact(step.Artifact)
		p.join(before, from)
	}
	return before
}

// branch is follow for the many items of one release, which share few parents.
func (p *picture) branch(item catalog.Item) {
	if item.Image && item.Scope() == catalog.Upstream {
		// In the column of images, a parent image would look shipped.
		if parent := item.Parent(); parent == nil {
			p.join(p.current, p.place(upstream, thing{version: item.Version}))
		} else if parent.Main().Image {
			p.join(p.artifact(parent.Main()), p.place(upstream, thing{version: item.Version}))
		}
		return
	}
	if p.branches == nil {
		p.branches = map[*catalog.Facts][roles]spot{}
	}
	parent, own := item.Parent(), roleOf(item.Artifact)
	// The boxes are kept plus one, so that zero means none yet.
	if known := p.branches[parent]; known[own] == 0 {
		known[own] = p.follow(p.current, item) + 1
		p.branches[parent] = known
	} else {
		p.join(known[own]-1, p.artifact(item.Artifact))
	}
}

// The measures of the picture, in pixels.
const (
	boxWidth, boxHeight = 156, 40
	columnGap, rowGap   = 34, 8
	headingHeight       = 22
	boxChars            = 20
)

func (m *markup) numbers(separator string, values ...int) *markup {
	for i, value := range values {
		if i > 0 {
			m.raw(separator)
		}
		m.b = strconv.AppendInt(m.b, int64(value), 10)
	}
	return m
}

func (m *markup) attribute(name string, value int) *markup {
	return m.raw(" ", name, `="`).numbers("", value).raw(`"`)
}

// draw writes the picture as SVG, or nothing if it has only one column.
func (p *picture) draw(m *markup) *markup {
	var x [roles]int
	used, rows := 0, 0
	for r, c := range p.columns {
		if len(c.shown) > 0 {
			x[r], used, rows = used*(boxWidth+columnGap)+1, used+1, max(rows, len(c.shown))
		}
	}
	if used < 2 {
		return m
	}
	y := func(s spot) int { return headingHeight + int(s%perColumn)*(boxHeight+rowGap) }
	lane := headingHeight + rows*(boxHeight+rowGap)
	width, height := used*(boxWidth+columnGap)-columnGap*2/3, lane+4
	m.raw(`<div class="picture"><svg role="group" aria-label="Provenance; the tables on this page give the same facts"`).
		attribute("width", width).attribute("height", height).raw(` viewBox="`).numbers(" ", 0, 0, width, height).raw(`"><path d="`)
	for a := range p.edges {
		for b, joined := range p.edges[a] {
			if joined {
				from, to := spot(a), spot(b)
				edge(m, x[from.role()]+boxWidth, y(from)+boxHeight/2, x[to.role()], y(to)+boxHeight/2, lane)
			}
		}
	}
	m.raw(`"/>`)
	for r, c := range p.columns {
		if len(c.shown) > 0 {
			m.raw(`<text class="role"`).attribute("x", x[r]).raw(` y="13">`, roleNames[r], "</text>")
		}
		for row := range c.shown {
			at := spot(r*perColumn + row)
			p.box(m, at, x[r], y(at))
		}
	}
	return m.raw("</svg></div>\n")
}

// edge draws a curve. One that skips a column runs along a lane below the boxes,
// so that it does not seem to touch them.
func edge(m *markup, x1, y1, x2, y2, lane int) {
	curve := func(x1, y1, x2, y2 int) { m.raw("C").numbers(" ", (x1+x2)/2, y1, (x1+x2)/2, y2, x2, y2) }
	m.raw("M").numbers(" ", x1, y1)
	if x2 < x1 { // within a column
		m.raw("C").numbers(" ", x1+columnGap/3, y1, x1+columnGap/3, y2, x1, y2)
		return
	}
	if x2-x1 > columnGap {
		curve(x1, y1, x1+columnGap, lane)
		x1, y1 = x2-columnGap, lane
		m.raw("H").numbers("", x1)
	}
	curve(x1, y1, x2, y2)
}

func (p *picture) box(m *markup, at spot, x, y int) {
	c := &p.columns[at.role()]
	var name, detail string
	m.raw(`<a href="`)
	switch t := c.shown[at%perColumn]; {
	case at%perColumn == perColumn-1 && len(c.others) > 0:
		slices.Sort(c.others)
		m.raw("#", p.more[at.role()])
		name, detail = number(len(slices.Compact(c.others))+1)+" more", "see the tables"
	case t.release != nil:
		m.raw(m.root, "products/", t.release.Stem, ".html")
		name, detail = t.release.Family.Name, releaseLabel(t.release)
	default:
		m.raw(m.root, "packages/", t.version.Package.Stem, ".html#", t.version.Anchor)
		name, detail = t.version.Package.Name, label(t.version)
		if a := t.version.Artifacts[0]; a.Image && a.Arch != "" {
			detail = clip(detail, 14) + " " + a.Arch
		}
	}
	m.raw(`"`)
	if at == p.current {
		m.raw(` class="current"`)
	}
	m.raw(">")
	if len(name) > boxChars || len(detail) > boxChars {
		m.raw("<title>").text(clip(name, 200)).raw(" ").text(detail).raw("</title>")
	}
	// Of a long path, the end says the most.
	if tail := name[strings.LastIndexByte(name, '/')+1:]; len(name) > boxChars && len(tail) < len(name) {
		name = "…/" + tail
	}
	m.raw("<rect").attribute("x", x).attribute("y", y).attribute("width", boxWidth).attribute("height", boxHeight).raw(` rx="5"/><text`).
		attribute("x", x+8).attribute("y", y+17).raw(">").text(clip(name, boxChars)).raw(`</text><text class="detail"`).
		attribute("x", x+8).attribute("y", y+32).raw(">").text(clip(detail, boxChars+1)).raw("</text></a>")
}

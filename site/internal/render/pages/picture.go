package pages

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// Picture is a provenance picture, with its measures in pixels. The partial "picture" draws it.
type Picture struct {
	Width, Height int
	// Edges is the data of an SVG path.
	Edges   string
	Columns []PictureColumn
}

// PictureColumn is the boxes of one role.
type PictureColumn struct {
	X     int
	Role  markup.Text
	Boxes []Box
}

// Box is a release or a version, or stands for those that do not fit.
type Box struct {
	URL     string
	Current bool
	// Tooltip is set when Name or Detail is cut short.
	Name, Detail, Tooltip markup.Text
	// Transform puts the box in its place.
	Transform string
}

const (
	boxWidth, boxHeight = 156, 40
	columnGap, rowGap   = 34, 8
	headingHeight       = 22
	boxChars            = 20
)

func (s spot) y() int { return headingHeight + int(s%perColumn)*(boxHeight+rowGap) }

// picture lays a graph out. It returns nil if that has only one column.
func (p *page) picture(g *provenance) *Picture {
	var x [roles]int
	used, rows := 0, 0
	for r, c := range g.columns {
		if len(c.shown) > 0 {
			x[r] = used*(boxWidth+columnGap) + 1
			used, rows = used+1, max(rows, len(c.shown))
		}
	}
	if used < 2 {
		return nil
	}
	lane := headingHeight + rows*(boxHeight+rowGap)
	picture := &Picture{Width: used*(boxWidth+columnGap) - columnGap*2/3, Height: lane + 4}
	var edges []byte
	for from := range spot(len(g.edges)) {
		for to := range spot(len(g.edges)) {
			if g.edges[from][to] {
				edges = appendEdge(edges, x[from.role()]+boxWidth, from.y()+boxHeight/2, x[to.role()],
					to.y()+boxHeight/2, lane)
			}
		}
	}
	picture.Edges = string(edges)
	for r, c := range g.columns {
		if len(c.shown) == 0 {
			continue
		}
		column := PictureColumn{X: x[r], Role: markup.Show(capital(p.word(roleNames[r])))}
		for row := range c.shown {
			column.Boxes = append(column.Boxes, p.box(g, spot(r*perColumn+row), x[r]))
		}
		picture.Columns = append(picture.Columns, column)
	}
	return picture
}

func capital(word string) string {
	_, size := utf8.DecodeRuneInString(word)
	return strings.ToUpper(word[:size]) + word[size:]
}

// appendEdge appends a curve. One that skips a column runs along a lane below the boxes,
// so that it does not seem to touch them.
func appendEdge(path []byte, x1, y1, x2, y2, lane int) []byte {
	command := func(letter byte, numbers ...int) {
		path = append(path, letter)
		for _, n := range numbers {
			path = append(strconv.AppendInt(path, int64(n), 10), ' ')
		}
		path = path[:len(path)-1]
	}
	curve := func(x1, y1, x2, y2 int) { command('C', (x1+x2)/2, y1, (x1+x2)/2, y2, x2, y2) }
	command('M', x1, y1)
	switch {
	case x2 < x1: // within a column
		command('C', x1+columnGap/3, y1, x1+columnGap/3, y2, x1, y2)
	case x2-x1 > columnGap:
		curve(x1, y1, x1+columnGap, lane)
		command('H', x2-columnGap)
		curve(x2-columnGap, lane, x2, y2)
	default:
		curve(x1, y1, x2, y2)
	}
	return path
}

func (p *page) box(g *provenance, at spot, x int) Box {
	c, row, y := &g.columns[at.role()], at%perColumn, at.y()
	box := Box{Current: at == g.current, Transform: "translate(" + strconv.Itoa(x) + " " + strconv.Itoa(y) + ")"}
	var name, detail string
	switch t := c.shown[row]; {
	case row == perColumn-1 && len(c.others) > 0:
		slices.Sort(c.others)
		box.URL = "#" + g.more[at.role()]
		name, detail = p.word("n_more", markup.Number(len(slices.Compact(c.others))+1)), p.word("see_tables")
	case t.release != nil:
		box.URL = p.head.Root + urls.ReleasePage(t.release)
		name, detail = t.release.Family.Name, p.releaseLabel(t.release)
	default:
		box.URL = p.head.Root + p.URLs.Version(t.version)
		name, detail = t.version.Package.Name, p.versionName(t.version.Label)
		if t.version.Artifacts[0].Image && c.arches[row] != "" {
			detail = markup.Clip(detail, 14) + " " + c.arches[row]
		} else if digest := digestOf(t.version); digest != "" {
			detail = markup.Clip(detail, 12) + " " + digest
		}
	}
	if len(name) > boxChars || len(detail) > boxChars {
		box.Tooltip = markup.Show(markup.Clip(name, 200) + " " + detail)
	}
	// Of a long path, the end says the most.
	if tail := name[strings.LastIndexByte(name, '/')+1:]; len(name) > boxChars && len(tail) < len(name) {
		name = "…/" + tail
	}
	box.Name, box.Detail = markup.ShowUpTo(name, boxChars), markup.ShowUpTo(detail, boxChars+1)
	return box
}

package downloads

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/markup"
)

// appendLines appends a text, indented. Without an indent it is kept to one line.
func appendLines(out []byte, indent, text string) []byte {
	for part := range strings.Lines(printable(text, indent != "")) {
		out = append(append(append(out, indent...), strings.TrimRight(part, "\n")...), '\n')
	}
	return out
}

// credit is one shipped version, with what all its entries say.
type credit struct {
	version *catalog.Version
	// fields holds its licence fields, and copyrights its copyright lines, each once.
	fields, copyrights []string
	// under names the licence below which those have been written. A package can have fifty
	// licences and 50 kB of copyright lines, so the others only refer to it.
	under string
}

// group is the versions under one licence.
type group struct {
	credits []*credit
	// texts holds those that the SBOMs give for the licence, and owners the packages of each.
	texts  []string
	owners map[string][]string
	// textless is set if some version gives none.
	textless bool
	// links holds the addresses that the SBOMs give for it.
	links []string
}

// notice is a release's shipped versions by licence. The nil licence has those that state none.
type notice struct {
	groups map[*catalog.License]*group
	// total and unstated count the versions, without the release itself.
	total, unstated int
}

func newNotice(c *catalog.Catalog, contents *catalog.Contents) *notice {
	n := &notice{groups: map[*catalog.License]*group{}}
	var (
		last    catalog.Item
		entries []catalog.Node
	)
	for i := range contents.Len() {
		item := contents.Item(i)
		if item.Scope() != catalog.Shipped || item.Facts().Main() != item.Artifact {
			continue
		}
		if last.Artifact == nil || item.Version != last.Version {
			n.add(c, last, entries)
			last, entries = item, entries[:0]
		}
		entries = slices.AppendSeq(entries, contents.Entries(item))
	}
	n.add(c, last, entries)
	return n
}

// add files a version under each licence of its entries.
func (n *notice) add(c *catalog.Catalog, item catalog.Item, entries []catalog.Node) {
	if len(entries) == 0 {
		return
	}
	own, licensed := &credit{version: item.Version}, false
	for _, node := range entries {
		f := c.Facts(node)
		if field := licenseOf(f); sbom.Stated(field) && !slices.Contains(own.fields, field) {
			own.fields = append(own.fields, field)
		}
		if sbom.Stated(f.Copyright) && !slices.Contains(own.copyrights, f.Copyright) {
			own.copyrights = append(own.copyrights, f.Copyright)
		}
		for _, member := range c.LicensingOf(node).Members {
			for _, mention := range member.Mentions {
				g := n.file(mention.License, own)
				g.addText(textFor(f, mention), item.Version.Package.Name)
				g.addLinks(f, mention)
				licensed = true
			}
		}
	}
	// The release itself is only listed if it has something to say.
	if !licensed && item.Root() && len(own.copyrights) == 0 {
		return
	}
	if !item.Root() {
		n.total++
		n.unstated += lists.Rank(!licensed)
	}
	if !licensed {
		n.file(nil, own)
	}
}

func textFor(f *catalog.Facts, mention catalog.Mention) string {
	for _, own := range f.Texts {
		if own.ID == mention.Label {
			return own.Text
		}
	}
	return cmp.Or(mention.Own, mention.Text)
}

func (n *notice) file(l *catalog.License, c *credit) *group {
	g := n.groups[l]
	if g == nil {
		g = &group{owners: map[string][]string{}}
		n.groups[l] = g
	}
	if len(g.credits) == 0 || g.credits[len(g.credits)-1] != c {
		g.credits = append(g.credits, c)
	}
	return g
}

func (g *group) addText(text, owner string) {
	if text == "" {
		g.textless = true
		return
	}
	if g.owners[text] == nil {
		g.texts = append(g.texts, text)
	}
	g.owners[text] = append(g.owners[text], owner)
}

func (g *group) addLinks(f *catalog.Facts, mention catalog.Mention) {
	for _, link := range f.More().LicenseLinks {
		if link.ID == mention.Label && !slices.Contains(g.links, link.Text) {
			g.links = append(g.links, link.Text)
		}
	}
}

func packages(n int) string {
	if n == 1 {
		return "1 package"
	}
	return markup.Number(n) + " packages"
}

// Notice appends what a release ships, grouped by licence, with copyright lines and texts. The
// notice of a component links to a standard text: that of the product around it has them all.
func (m *Maker) Notice(out []byte, release *input.Release) []byte {
	n := newNotice(m.catalog, release.Contents)
	unstated := cmp.Or(n.groups[nil], &group{})
	delete(n.groups, nil)
	out = appendLines(out, "", "NOTICE for "+release.Title())
	out = fmt.Appendf(out,
		"Made from the release's SBOMs. They say that it ships %s, and state no licence for %s of them.\n",
		packages(n.total), markup.Number(n.unstated))
	if len(release.Contents.Gaps) > 0 {
		out = append(out, "They do not give all its contents, so it may ship more. Its page says where.\n"...)
	}
	for _, l := range slices.SortedFunc(maps.Keys(n.groups), func(a, b *catalog.License) int {
		return int(a.Number - b.Number)
	}) {
		out = n.groups[l].appendCredits(out, cmp.Or(l.Name, l.ID))
		standard := ""
		if release.Listed {
			standard = m.texts[l.Number]
		}
		out = n.groups[l].appendTexts(out, l, standard)
	}
	if len(unstated.credits) > 0 {
		out = unstated.appendCredits(out, "No licence stated")
	}
	return out
}

func (g *group) appendCredits(out []byte, name string) []byte {
	out = appendLines(append(out, "\n== "...), "", name+" ("+packages(len(g.credits))+")")
	out = append(out, '\n')
	for _, c := range g.credits {
		out = append(out, printable(c.version.Package.Name, false)...)
		if c.version.Label != "" {
			out = append(append(out, ' '), printable(c.version.Label, false)...)
		}
		out = append(out, '\n')
		if c.under != "" {
			out = appendLines(out, "  ", "See "+c.under+" above")
			continue
		}
		c.under = markup.Clip(name, 80)
		for _, field := range c.fields {
			if field != name || len(c.fields) > 1 {
				out = appendLines(out, "  ", "Licence: "+field)
			}
		}
		for _, copyright := range c.copyrights {
			out = appendLines(out, "  ", copyright)
		}
	}
	return out
}

func (g *group) appendTexts(out []byte, l *catalog.License, standard string) []byte {
	for _, text := range g.texts {
		heading := "Text, as an SBOM gives it:"
		if len(g.texts) > 1 || g.textless {
			heading = "Text, as an SBOM gives it for " + strings.Join(lists.Distinct(g.owners[text]), ", ") + ":"
		}
		out = appendLines(appendLines(append(out, '\n'), "", heading), "  ", text)
	}
	switch {
	case !g.textless:
	case !l.Listed && len(g.texts) > 0:
	case !l.Listed && len(g.links) > 0:
		out = appendLines(append(out, '\n'), "", "Text: "+strings.Join(g.links, " or "))
	case !l.Listed:
		out = append(out, "\nNo SBOM gives the text.\n"...)
	case standard != "":
		out = append(out, "\nStandard text, see also "+license.Address(l.ID)+"\n"...)
		out = append(out, standard...)
	default:
		out = append(out, "\nText: "+license.Address(l.ID)+"\n"...)
	}
	return out
}

package site

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/naming"
)

// This file words the config that Init writes.

const configStart = `# The settings of sbomsite. Every key is optional; its docs/config.md lists them all.

title = "Software bills of materials"

# Where the site will be served. A pipeline passes --base-url instead.
# base_url = "https://security.example.com/"
`

const configEnd = `
[publish]
# Stop the build if anything that it would publish matches one of these.
# deny = ['corp\.example\.com']

[grades]
# Each SBOM's grade is on the site, unless this is false.
public = true
`

// The most products that the config lists, and the most entries that it offers.
const (
	listedProducts = 50
	offeredEntries = 4
)

// firstConfig returns a config for an archive. Its [[products]] entries are comments, because
// an entry does more than name: it makes a product of a standalone component, for one.
func firstConfig(c *catalog.Catalog, host string) string {
	var b strings.Builder
	comment := func(text string) { b.WriteString("# " + printable(text) + "\n") }
	b.WriteString(configStart + "\n")
	comment("These products were found. A build finds them, and new ones, with no entry here.")
	products := productLines(c)
	for _, line := range products[:min(len(products), listedProducts)] {
		comment("  " + line)
	}
	if len(products) > listedProducts {
		comment(fmt.Sprintf("  and %d more", len(products)-listedProducts))
	}
	if entries := entriesToOffer(c); len(entries) > 0 {
		b.WriteString("\n")
		comment("To name a product yourself, uncomment its entries and edit them. The source is a pattern")
		comment("for the path inside the archive, and $1 is what its first * matched.")
		for _, entry := range entries {
			b.WriteString("\n")
			for line := range strings.SplitSeq(entry, "\n") {
				comment(strings.TrimSpace(line))
			}
		}
	}
	b.WriteString(configEnd)
	if host != "" {
		fmt.Fprintf(&b, "\n[host]\n# Warn when the site passes this host's limits.\nname = %q\n", host)
	}
	return b.String()
}

// entriesToOffer returns entries for a few products, first for those that their SBOMs do not name.
func entriesToOffer(c *catalog.Catalog) (entries []string) {
	var guessed, named []*catalog.Release
	for _, f := range c.Families {
		latest := f.Latest()
		if latest == nil {
			continue
		}
		if slices.ContainsFunc(latest.Documents, isGuessed) {
			guessed = append(guessed, latest)
		} else {
			named = append(named, latest)
		}
	}
	candidates := slices.Concat(guessed, named)
	for _, r := range candidates[:min(len(candidates), listedProducts)] {
		own := entriesFor(c, r.Family, r.Family.Name)
		if len(entries)+len(own) <= offeredEntries {
			entries = append(entries, own...)
		}
	}
	return entries
}

func isGuessed(d *catalog.Document) bool { return d.Naming > naming.NamedByConfig }

// printable spells out each character that could end a comment, make the file invalid, or
// mislead its reader.
func printable(text string) string {
	var b strings.Builder
	for _, r := range text {
		if strconv.IsPrint(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

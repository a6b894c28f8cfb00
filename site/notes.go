package site

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/assess/scanner"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/read/source"
)

// This file says what a publisher would want to know without opening the report.

// shownNotes is how many things of one kind the summary names.
const shownNotes = 12

type notes []Note

// add makes a note of each text, up to a limit, and counts the rest.
func (n *notes) add(topic string, limit int, texts ...string) {
	for _, text := range texts[:min(len(texts), limit)] {
		*n = append(*n, Note{topic, text})
	}
	if len(texts) > limit {
		*n = append(*n, Note{topic, fmt.Sprintf("and %d more", len(texts)-limit)})
	}
}

// some joins the first texts of a list, and counts the rest.
func some(texts []string, limit int) string {
	if len(texts) > limit {
		return fmt.Sprintf("%s and %d more", strings.Join(texts[:limit], ", "), len(texts)-limit)
	}
	return strings.Join(texts, ", ")
}

func (b *build) notes() []Note {
	n := notes{}
	n.add("products", shownNotes, productLines(b.site.Catalog)...)
	n.addGuesses(b.site.Catalog)
	n.addConstantVersions(b.site.Catalog)
	n.addGathered(b.site.Catalog)
	n.addGaps(b.site.Catalog)
	n.addStatements(b.site.VEX)
	n.addOmissions(b.site.Scanners)
	n.add("csaf", shownNotes, b.csafLines()...)
	var lookalikes []string
	for _, f := range b.set.Files {
		if f.Status == source.Skipped && f.Lookalike {
			lookalikes = append(lookalikes, f.Path+": "+f.Notes[0].Message)
		}
	}
	n.add("skipped", shownNotes/2, lookalikes...)
	if own := b.theme.OwnContent; len(own) > 0 {
		n.add("pages", 1, "published from "+b.site.Config.Content+": "+some(own, shownNotes/2))
	}
	n.add("kept", shownNotes, b.keptLines()...)
	n.add("ended", shownNotes, b.endedLines()...)
	if b.site.BaseURL != "" && b.BaseURL+b.site.Config.BaseURL == "" {
		n.add("base URL", 1, b.site.BaseURL+", as in the last build")
	}
	if b.site.ShowsGrades() {
		n.add("grades", 1,
			"they are public, on quality/ and on each SBOM's page; to hide them, set grades.public = false")
	}
	if b.previous == nil {
		n.add("state", 1,
			"this is a first publication; if the site is already published, build again with --previous URL")
	}
	return n
}

func (b *build) keptLines() (lines []string) {
	for _, o := range b.kept {
		lines = append(lines, fmt.Sprintf("data/%s stays published, though %s failed", o.Path, o.file.Path))
	}
	slices.Sort(lines)
	return lines
}

// endedLines names the namespace URLs that no longer answer.
func (b *build) endedLines() (lines []string) {
	for _, r := range b.plan.LostCopies() {
		lines = append(lines,
			fmt.Sprintf("%s%s, the namespace that data/%s had, no longer answers", b.previous.BaseURL, r.Copy, r.Path))
	}
	return lines
}

// addStatements counts the subjects of statements that could not be applied.
func (n *notes) addStatements(result *vex.Result) {
	var reasons []string
	for _, v := range result.Vulnerabilities {
		for _, u := range v.Unmatched {
			reasons = append(reasons, u.Reason)
		}
	}
	n.addReasons("vex", "unmatched; each vulnerability's page lists its own", reasons)
}

// addOmissions counts the statuses that the OpenVEX files of releases leave out.
func (n *notes) addOmissions(exports []*scanner.Export) {
	var reasons []string
	for _, export := range exports {
		for _, o := range cmp.Or(export, &scanner.Export{}).Omitted {
			reasons = append(reasons, o.Reason)
		}
	}
	n.addReasons("openvex", "left out, as OpenVEX cannot say them exactly; each release's page lists its own", reasons)
}

// addReasons counts some things, in all and by their most frequent reasons.
func (n *notes) addReasons(topic, what string, reasons []string) {
	if len(reasons) == 0 {
		return
	}
	counts := map[string]int{}
	for _, reason := range reasons {
		counts[reason]++
	}
	frequent := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], strings.Compare(a, b))
	})
	n.add(topic, 1, fmt.Sprintf("%d %s", len(reasons), what))
	for _, reason := range frequent[:min(len(frequent), 3)] {
		n.add(topic, 1, fmt.Sprintf("  %d: %s", counts[reason], reason))
	}
}

// addGaps names the releases whose pages say that they may hold more than is listed.
func (n *notes) addGaps(c *catalog.Catalog) {
	var titles []string
	for _, r := range c.Releases {
		if r.Listed && len(c.Contents(r).Gaps) > 0 {
			titles = append(titles, r.Title())
		}
	}
	if len(titles) > 0 {
		n.add("gaps", 1, "some parts have no SBOM, or an incomplete one; see the pages of "+some(titles, 3))
	}
}

// productLines names each product with its number of releases, then each standalone component.
func productLines(c *catalog.Catalog) []string {
	var products, standalone []string
	for _, f := range c.Families {
		if f.Latest() == nil {
			continue
		}
		line := f.Name
		if f.Qualifier != "" {
			line += " (" + f.Qualifier + ")"
		}
		line += ": " + strconv.Itoa(len(f.Releases)) + " release"
		if len(f.Releases) > 1 {
			line += "s"
		}
		if f.IsProduct() {
			products = append(products, line)
		} else {
			standalone = append(standalone, line)
		}
	}
	return append(products, standalone...)
}

// unusedProducts describes the entries of [[products]] that are for no SBOM.
func (b *build) unusedProducts() (unused []string) {
	for _, p := range b.site.Config.Products {
		matches := func(f *source.File) bool { return f.Status != source.Skipped && p.Matches(f.Path) }
		if !slices.ContainsFunc(b.set.Files, matches) {
			unused = append(unused, fmt.Sprintf("the [[products]] pattern %q matches no SBOM", p.Source))
		}
	}
	return unused
}

// releasesWithoutSBOM describes the releases that have only a scanner's own JSON.
func (b *build) releasesWithoutSBOM() (warnings []string) {
	if !slices.ContainsFunc(b.set.Files, func(f *source.File) bool { return f.Scanned != nil }) {
		return nil
	}
	key := func(name, version string) string { return strings.ToLower(name) + "\n" + purl.WithoutV(version) }
	placeKey := func(p place.Place) string {
		if p.Origin == place.Nowhere {
			return key(p.Dir+"/", p.Version)
		}
		return key(p.Owner(p.Name)+"/"+p.Name, p.Version)
	}
	published := map[string]bool{}
	for _, r := range b.site.Releases {
		published[key(r.Family.Name, r.Version)] = true
		for _, d := range r.Documents {
			for _, file := range d.Sources {
				published[placeKey(place.Of(file))] = true
			}
		}
	}
	for _, f := range b.set.Files {
		if f.Scanned == nil {
			continue
		}
		where, own := place.Of(f.Path), purl.ParseReference(f.Scanned.Name)
		name, version := where.Name, where.Version
		if configured, ok := b.site.Config.Product(f.Path); ok {
			name, version = configured.Name, cmp.Or(configured.Version, version)
		} else if own.Repository != "" && !place.MayBePath(own.Repository) &&
			purl.Ordered(cmp.Or(own.Tag, f.Scanned.Version)) {
			name, version = own.Repository, cmp.Or(own.Tag, f.Scanned.Version)
		}
		if !published[key(name, version)] && !published[placeKey(where)] {
			warnings = append(warnings,
				fmt.Sprintf("%s has no SBOM, and is not on the site: %s is in a scanner's own format",
					strings.TrimSpace(name+" "+version), f.Path))
		}
	}
	if len(warnings) > shownNotes {
		return append(warnings[:shownNotes], fmt.Sprintf("%d more releases have no SBOM", len(warnings)-shownNotes))
	}
	return warnings
}

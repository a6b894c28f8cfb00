package pages

import (
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/urls"
)

// This file writes VEX statements into cells.

func (c cell) status(status string) { c.Tag(status, c.site.word(status)) }

// maxOpenReason is the length past which a reason is folded away.
const maxOpenReason = 140

// claim writes a statement's reasons and its source.
func (c cell) claim(claim vex.Claim) {
	c.reason("justification", spaced(claim.Justification))
	c.reason("impact", claim.Detail)
	c.reason("remedy", claim.Remedy)
	if claim.RemedyURL != "" {
		c.Raw("<div>").External(claim.RemedyURL).Raw("</div>")
	}
	c.Raw(`<div class="quiet">`)
	c.document(claim.Document)
	c.Raw(" <time>").Text(day(claim.Time / int64(time.Second))).Raw("</time></div>")
}

func (c cell) reason(word, text string) {
	if len(text) > maxOpenReason {
		c.Raw("<details><summary>").Text(c.site.word(word)).Raw("</summary>").Text(text).Raw("</details>")
	} else if text != "" {
		c.Raw("<div>").Quiet(c.site.word(word)).Space().Text(text).Raw("</div>")
	}
}

// verdict writes a status, with what limits it.
func (c cell) verdict(v *vex.Verdict) {
	c.status(v.Status)
	c.detail(strings.Join(v.Arches, ", "))
	c.flag(v.Conflict, "warn", "conflict")
	if v.Doubt != "" {
		c.line(c.site.word("doubt", v.Doubt))
	}
}

// product writes what a verdict is limited to.
func (c cell) product(p *vex.Product) {
	switch {
	case p == nil:
		c.Quiet(c.site.word("every_product"))
	case p.Release != nil:
		c.release(p.Release)
	default:
		c.artifact(p.Artifact)
	}
}

func (c cell) vulnerability(v *vex.Vulnerability) { c.Link(urls.VulnerabilityPage(v.ID), v.ID) }

// standingPackage writes the part of a release that a standing is about.
func (c cell) standingPackage(s vex.Standing) {
	switch {
	case s.Absent != "":
		c.Text(s.Absent)
		c.detail(c.site.word("not_identified"))
	case len(s.Artifacts) == 0:
		c.Quiet(c.site.word("whole_release"))
	default:
		c.pkg(s.Version())
		c.Space().Text(c.site.versionName(s.Version().Label))
		if s.InRelease {
			c.Space()
			c.scope(s.Item.Scope())
		}
	}
}

// writeTally writes how many of some things have each status.
func writeTally[T any](c cell, things []T, status func(T) string) {
	var counts [4]int
	for _, thing := range things {
		counts[sbom.Safety(status(thing))]++
	}
	for i, status := range sbom.Statuses {
		if counts[i] > 0 {
			c.Tag(status, markup.Number(counts[i])+" "+c.site.word(status)).Space()
		}
	}
}

func standingStatus(s vex.Standing) string { return s.Status }

// tally counts the statuses of one version in one release.
func (c cell) tally(standings []vex.Standing) {
	writeTally(c, standings, standingStatus)
	if slices.ContainsFunc(standings, func(s vex.Standing) bool { return len(s.Arches) > 0 }) {
		c.Quiet(c.site.word("by_architecture")).Space()
	}
}

package pages

import (
	"cmp"
	"slices"

	"sbomsite/site/internal/assess/support"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
)

// This file shows how long releases are supported.

// unsupported marks a release whose support has ended.
func (c cell) unsupported(r *catalog.Release) {
	state := c.site.Support.Of(r).State
	c.flag(state == support.Ended, "warn", "unsupported")
	c.flag(state == support.EndOfLife, "warn", "end_of_life")
}

// period writes a release's dates.
func (c cell) period(r *catalog.Release) {
	period := c.site.Support.Of(r)
	switch {
	case period.State == support.Unstated:
		c.Filler(c.site.word("not_stated"))
	case period.Over():
		c.Text(c.site.word("ended_on", string(period.Until)))
	default:
		c.Text(c.site.word("until", string(period.Until)))
	}
	c.unsupported(r)
}

// supportedFirst sorts some things, and otherwise keeps their order. Those of no release stay in front.
func supportedFirst[T any](r *Renderer, things []T, release func(T) *catalog.Release) []T {
	over := func(thing T) int { return lists.Rank(release(thing) != nil && r.Support.Of(release(thing)).Over()) }
	slices.SortStableFunc(things, func(a, b T) int { return over(a) - over(b) })
	return things
}

// releaseOf returns the release that a verdict is limited to, or nil.
func releaseOf(v *vex.Verdict) *catalog.Release { return cmp.Or(v.Product, &vex.Product{}).Release }

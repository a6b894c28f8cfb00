// Package support finds how long each release is supported: by the config, or else by its SBOMs.
package support

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
)

// State is where a release stands on some day. The states are in the order in which pages list them.
type State uint8

// The states.
const (
	Supported State = iota
	Unstated
	Ended
	EndOfLife
)

// Period is a release's support. The time of the build is only in State, so a page changes only when a
// date passes.
type Period struct {
	// Until is the last day of support, and EndOfLife the last of all. Until is the latter if only that is stated.
	Until, EndOfLife config.Day
	State            State
}

// Over reports whether support has ended.
func (p Period) Over() bool { return p.State >= Ended }

// Result holds the periods of a catalog.
type Result struct {
	// Warnings names the entries of the config that are for no release, and the dates that cannot be read.
	Warnings []string

	periods []Period
}

// Of returns a release's period.
func (r *Result) Of(release *catalog.Release) Period { return r.periods[release.Number] }

// Find returns the periods as they stand at some time. A day ends at midnight in UTC.
func Find(c *catalog.Catalog, entries []config.Support, now time.Time) *Result {
	result, used := &Result{periods: make([]Period, len(c.Releases))}, make([]bool, len(entries))
	today := config.Day(now.UTC().Format(time.DateOnly))
	for _, r := range c.Releases {
		var p Period
		for i, e := range entries {
			named := strings.EqualFold(strings.TrimSpace(e.Product), r.Family.Name) || e.Product == r.Family.Slug
			if p == (Period{}) && named && e.Versions.Holds(r.Family.Ecosystem, r.Version) {
				p.Until, p.EndOfLife = e.Days()
				used[i] = true
			}
		}
		if p == (Period{}) {
			p = result.stated(c, r)
		}
		result.periods[r.Number] = p.on(today)
	}
	for i, e := range entries {
		if !used[i] {
			result.warn("the [[support]] entry for %q matches no release, or none that an entry before it does not",
				strings.TrimSpace(e.Product+" "+string(e.Versions)))
		}
	}
	return result
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// stated returns each date from the newest SBOM that gives it for its primary.
func (r *Result) stated(c *catalog.Catalog, release *catalog.Release) (p Period) {
	for _, d := range release.Documents {
		day := func(text string) config.Day {
			day, err := config.ParseDay(text)
			if err != nil && sbom.Stated(text) && release.Listed {
				r.warn("%s: a date of support is left out, as %v", d.Source(), err)
			}
			return day
		}
		for _, root := range release.Roots {
			if f := c.Facts(root); f != nil && c.DocumentOf(root) == d {
				p.Until = cmp.Or(p.Until, day(f.More().EndOfSupport))
				p.EndOfLife = cmp.Or(p.EndOfLife, day(f.More().EndOfLife))
			}
		}
		if p.EndOfLife != "" && p.EndOfLife < p.Until {
			r.warn("%s: its end of life is before its end of support, and is taken for both", d.Source())
			p.Until = p.EndOfLife
		}
	}
	return p
}

func (p Period) on(today config.Day) Period {
	p.Until = cmp.Or(p.Until, p.EndOfLife)
	switch {
	case p.Until == "":
		p.State = Unstated
	case p.EndOfLife != "" && today > p.EndOfLife:
		p.State = EndOfLife
	case today > p.Until:
		p.State = Ended
	}
	return p
}

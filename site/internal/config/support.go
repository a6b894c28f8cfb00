package config

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2/unstable"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/purl"
)

// Support gives some versions of a product their period of support.
type Support struct {
	Product string `toml:"product"`
	// Versions is all of them if it is not set.
	Versions Versions `toml:"versions"`
	// A date is TOML's own or one in quotes. Days reads them.
	EndOfSupport any `toml:"end_of_support"`
	EndOfLife    any `toml:"end_of_life"`
}

// Days returns the dates of an entry that is valid.
func (s *Support) Days() (endOfSupport, endOfLife Day) {
	endOfSupport, _ = dayOf(s.EndOfSupport)
	endOfLife, _ = dayOf(s.EndOfLife)
	return endOfSupport, endOfLife
}

// Day is a date as YYYY-MM-DD, or "".
type Day string

// ParseDay reads a date, or a time, of which only the date as written counts.
func ParseDay(text string) (Day, error) {
	day, rest := text[:min(len(text), len(time.DateOnly))], text[min(len(text), len(time.DateOnly)):]
	if _, err := time.Parse(time.DateOnly, day); err != nil || rest != "" && !timeOfDay.MatchString(rest) {
		return "", fmt.Errorf("%.40q is no date like 2030-06-30", text)
	}
	return Day(day), nil
}

func dayOf(value any) (Day, error) {
	if value == nil {
		return "", nil
	}
	return ParseDay(fmt.Sprint(value))
}

var timeOfDay = regexp.MustCompile(`^[Tt ]\d\d:\d\d`)

// Versions is a range as it was written.
type Versions string

// Holds reports whether the range is sure to have a version of a purl type. A pre-release goes with the
// version that it leads to, unless the range itself names one: 3.0-rc1 is not in "<3".
func (v Versions) Holds(kind, version string) bool {
	namesEarly := slices.ContainsFunc(bounds.FindAllStringSubmatch(string(v), -1), func(m []string) bool {
		return !wildcard.MatchString(m[2]) && !purl.Final(kind, m[2])
	})
	if number := leadingNumber.FindString(version); number != "" && !purl.Final(kind, version) && !namesEarly {
		version = number
	}
	r, err := purl.ParseManifestRange("", string(v))
	return v == "" || err == nil && r.Holds(kind, version) == purl.Yes
}

var (
	leadingNumber = regexp.MustCompile(`^v?\d+(\.\d+)*`)
	bounds        = regexp.MustCompile(`(?:([<>])=?\s*|^|[\s,|=/])(v?\d[^\s,|]*)`)
	sentence      = regexp.MustCompile(`(^|\s)\pL+\s|\s\pL+$`)
	wildcard      = regexp.MustCompile(`\.[*xX]$`)
)

// validate also refuses what parses, and would not mean what it seems to.
func (v Versions) validate() error {
	if _, err := purl.ParseManifestRange("", string(v)); err != nil && v != "" {
		return err
	}
	if sentence.MatchString(string(v)) {
		return errors.New("it is a sentence, and no list of comparisons")
	}
	limits := map[string]string{}
	for _, m := range bounds.FindAllStringSubmatch(string(v), -1) {
		if m[1] != "" && wildcard.MatchString(m[2]) {
			return errors.New("a bound cannot have a wildcard")
		}
		if m[1] != "" && limits[m[1]] != "" && !strings.Contains(string(v), "|") {
			return errors.New("it has two bounds on one side; write an entry for each interval")
		}
		limits[m[1]] = m[2]
	}
	low, high := limits[">"], limits["<"]
	if low != "" && high != "" && !strings.Contains(string(v), "|") && purl.Compare("", low, high) > 0 {
		return errors.New("its lower bound is above its upper one")
	}
	return nil
}

const supportHint = `write product = "App", versions = ">=2.0, <3" and end_of_support = 2030-06-30`

func (s *Support) validate() (key string, err error) {
	if err := s.Versions.validate(); err != nil {
		return "versions", fmt.Errorf("the range %.60q is not valid: %w", s.Versions, err)
	}
	if _, err := dayOf(s.EndOfSupport); err != nil {
		return "end_of_support", err
	}
	if _, err := dayOf(s.EndOfLife); err != nil {
		return "end_of_life", err
	}
	switch support, life := s.Days(); {
	case strings.TrimSpace(s.Product) == "":
		return "", errors.New("an entry of [[support]] needs a product")
	case support+life == "":
		return "", errors.New("an entry of [[support]] needs end_of_support or end_of_life")
	case life != "" && life < support:
		return "end_of_life", errors.New("end_of_life is before end_of_support")
	}
	return "", nil
}

func (c *Config) validateSupport() error {
	for i := range c.Support {
		if key, err := c.Support[i].validate(); err != nil {
			f := fault.New(supportHint, "%v", err)
			f.Line, f.Column = position(c.Text, i, key)
			return f
		}
	}
	return nil
}

// position returns the line and column of a key of one entry of [[support]], or with no key of the entry.
func position(text string, entry int, key string) (line, column int) {
	var parser unstable.Parser
	parser.Reset([]byte(text))
	place := func(node *unstable.Node) (int, int) {
		start := parser.Shape(node.Raw).Start
		return start.Line, start.Column
	}
	// An inline list has no header for each entry, and so gets its own position.
	for at := -1; parser.NextExpression(); {
		expression := parser.Expression()
		names := expression.Key()
		names.Next()
		switch name := string(names.Node().Data); {
		case name == "support" && at < entry:
			at++
			line, column = place(names.Node())
		case expression.Kind != unstable.KeyValue && at == entry:
			return line, column
		case at == entry && name == key:
			return place(names.Node())
		}
	}
	return line, column
}

package purl

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/git-pkgs/vers"
)

// Fit is an answer that may be uncertain. The lesser of two is their conjunction.
type Fit uint8

// The answers.
const (
	No Fit = iota
	Maybe
	Yes
)

// FitIf turns a certain answer into a Fit.
func FitIf(certain bool) Fit {
	if certain {
		return Yes
	}
	return No
}

// Range is a set of versions, by the rules of the vers specification.
type Range struct {
	scheme      string
	all         bool
	constraints []constraint
}

type constraint struct{ operator, version string }

var (
	constraintForm = regexp.MustCompile(`^(>=|<=|!=|==|=|<|>)?([^<>=^~*\s,\[\]()][^<>=*\s,\[\]()]*)$`)
	operatorSpace  = regexp.MustCompile(`([<>=|/,])\s+`)
	// separator also takes what people write between two bounds: ">=1, <2" and ">=1 <2".
	separator = regexp.MustCompile(`\s*[|,]+\s*|\s+`)
)

// ParseRange reads a range in vers syntax, or its constraints alone, which CSAF allows.
func ParseRange(text string) (Range, error) {
	var r Range
	text = operatorSpace.ReplaceAllString(strings.TrimSpace(text), "$1")
	if len(text) > 5 && strings.EqualFold(text[:5], "vers:") {
		r.scheme, text, _ = strings.Cut(text[5:], "/")
		r.scheme = strings.ToLower(strings.TrimSpace(r.scheme))
	}
	if text == "*" {
		r.all = r.scheme != "none"
		return r, nil
	}
	for _, part := range separator.Split(strings.Trim(text, "|"), -1) {
		m := constraintForm.FindStringSubmatch(part)
		if m == nil {
			return r, fmt.Errorf("%.60q is no comparison with a version", part)
		}
		version, err := url.PathUnescape(m[2])
		if err != nil {
			return r, fmt.Errorf("%.60q has a bad escape", part)
		}
		c := constraint{cmp.Or(strings.Replace(m[1], "==", "=", 1), "="), version}
		if IsRange(version) || c.bounds() && !Ordered(version) {
			return r, fmt.Errorf("%.60q is no version that can be compared", version)
		}
		r.constraints = append(r.constraints, c)
	}
	if strings.ContainsAny(text, " \t") && slices.ContainsFunc(r.constraints, constraint.isWord) {
		return r, errors.New("it is a sentence, and no list of comparisons")
	}
	return r, nil
}

func (c constraint) bounds() bool { return c.operator[0] == '<' || c.operator[0] == '>' }

func (c constraint) isWord() bool { return !strings.ContainsAny(c.version, "0123456789") }

// ParseManifestRange is ParseRange, but also reads what an ecosystem's manifests
// write, such as ^1.2 or [1.0,2.0).
func ParseManifestRange(kind, text string) (Range, error) {
	r, err := ParseRange(text)
	if err == nil || strings.HasPrefix(text, "vers:") {
		return r, err
	}
	own := cmp.Or(scheme(kind), "npm")
	if strings.ContainsAny(text, "[(") {
		own = "maven"
	} else if !slices.Contains([]string{"pypi", "gem", "cargo", "composer", "hex", "pub"}, own) {
		own = "npm"
	}
	native, nativeErr := vers.ParseNative(text, own)
	if nativeErr != nil {
		return r, err
	}
	r, nativeErr = ParseRange(vers.ToVersString(native, own))
	if nativeErr != nil {
		return r, err
	}
	return r, nil
}

// All reports whether the range holds every version.
func (r Range) All() bool { return r.all }

// Holds says whether a version of a purl type is in the range. It is Maybe for a
// version that has no order, and where the answer turns on an epoch or a packager's
// suffix that only one side states.
func (r Range) Holds(kind, version string) Fit {
	if r.all || len(r.constraints) == 0 {
		return FitIf(r.all)
	}
	if scheme(kind) == "" {
		kind = r.scheme
	}
	if !Ordered(version) {
		return r.holdsUnordered(version)
	}
	plain := r.contains(kind, version, func(bound string) int { return compareToBound(kind, version, bound) })
	loose := r.contains(kind, version, func(bound string) int { return compareLoosely(kind, version, bound) })
	if plain != loose {
		return Maybe
	}
	return FitIf(plain)
}

func (r Range) holdsUnordered(version string) Fit {
	fit := No
	for _, c := range r.constraints {
		switch {
		case c.version == version:
			return FitIf(c.operator == "=")
		case c.operator != "=" || !Exact(version):
			fit = Maybe
		}
	}
	return fit
}

// compareToBound takes a bound without an epoch to mean the version's own.
func compareToBound(kind, version, bound string) int {
	if epoch, _ := CutEpoch(bound); epoch == "" {
		_, version = CutEpoch(version)
	}
	return Compare(kind, version, bound)
}

// compareLoosely leaves out an epoch that only the bound has, and a packager's
// suffix that only the version has: 3.0.7-18 may be meant by "<=3.0.7".
func compareLoosely(kind, version, bound string) int {
	if epoch, _ := CutEpoch(version); epoch == "" {
		_, bound = CutEpoch(bound)
	}
	if Upstream(kind, bound) == bound {
		version = Upstream(kind, version)
	}
	return compareToBound(kind, version, bound)
}

// contains is the containment test of vers. A version is inside if the nearest bound
// below it opens an interval, or the nearest above it closes one.
func (r Range) contains(kind, version string, compareTo func(bound string) int) bool {
	var below, above *constraint
	included, onOpenEnd, onlyExclusions := false, false, true
	for i, c := range r.constraints {
		onlyExclusions = onlyExclusions && c.operator == "!="
		if !Ordered(c.version) && c.version != version {
			continue
		}
		switch order := compareTo(c.version); {
		case order == 0 && c.operator == "!=":
			return false
		case order == 0:
			included = included || strings.HasSuffix(c.operator, "=")
			onOpenEnd = true
		case !c.bounds():
		case order > 0 && (below == nil || nearer(kind, c, *below, 1)):
			below = &r.constraints[i]
		case order < 0 && (above == nil || nearer(kind, c, *above, -1)):
			above = &r.constraints[i]
		}
	}
	if onOpenEnd {
		return included
	}
	return onlyExclusions || below != nil && below.operator[0] == '>' || above != nil && above.operator[0] == '<'
}

// nearer reports whether c lies further than other in a direction: up for 1, and down
// for -1. Of two bounds at one version, "<2" lies before ">=2", and ">=2" before "<=2".
func nearer(kind string, c, other constraint, direction int) bool {
	place := func(c constraint) int { return slices.Index([]string{"<", ">=", "<=", ">"}, c.operator) }
	return direction*cmp.Or(Compare(kind, c.version, other.version), place(c)-place(other)) > 0
}

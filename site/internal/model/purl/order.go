package purl

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/git-pkgs/vers"
)

// scheme returns the vers scheme that orders a purl type's versions, or "".
func scheme(kind string) string {
	switch kind {
	case "rpm", "deb", "golang", "maven", "pypi", "apk", "npm", "cargo", "gem", "nuget", "composer", "hex", "pub",
		"alpm":
		return kind
	case "alpine":
		return "apk"
	case "semver", "swift":
		return "npm"
	}
	return ""
}

// Ordered reports whether a version has a place in an order. Digests, commit ids,
// ranges and words such as "latest" have none.
func Ordered(version string) bool {
	if !strings.ContainsAny(version, "0123456789") || Digest(version) != "" || !Exact(version) {
		return false
	}
	number := len(version) < 20 && strings.Trim(version, "0123456789") == ""
	commit := len(version) >= 7 && strings.Trim(strings.ToLower(version), "0123456789abcdef") == ""
	return number || !commit
}

// Compare orders two versions as the ecosystem of a purl type does. Sorting, diffs
// and ranges all use it. An absent epoch orders as 0, unless all the rest is equal.
func Compare(kind, a, b string) int {
	if a == b {
		return 0
	}
	a, b = unpinned(a), unpinned(b)
	kind = scheme(kind)
	switch kind {
	case "rpm", "deb", "alpm":
		return compareWithEpochs(kind, a, b)
	case "apk":
		return vers.CompareWithScheme(alpineVersion(a), alpineVersion(b), kind)
	case "gem":
		return vers.CompareWithScheme(VersionKey(kind, a), VersionKey(kind, b), kind)
	case "golang":
		return compareSemantic(goVersion(a), goVersion(b), kind)
	case "npm", "cargo", "hex", "pub":
		return compareSemantic(WithoutV(a), WithoutV(b), kind)
	case "":
		return vers.CompareWithScheme(freeForm(a), freeForm(b), "rpm")
	}
	return vers.CompareWithScheme(a, b, kind)
}

func compareWithEpochs(kind, a, b string) int {
	epochA, restA := CutEpoch(a)
	epochB, restB := CutEpoch(b)
	rest := vers.CompareWithScheme(restA, restB, kind)
	if rest == 0 && (epochA == "" || epochB == "") {
		return 0
	}
	return cmp.Or(vers.CompareWithScheme(cmp.Or(epochA, "0"), cmp.Or(epochB, "0"), "rpm"), rest)
}

var semantic = regexp.MustCompile(`^v?(0|[1-9]\d*)(\.(0|[1-9]\d*)){0,2}(-[0-9A-Za-z.-]+)?(\+.*)?$`)

// compareSemantic falls back on the free order for a version such as 2.4.0.7, which
// the library would put before every valid one.
func compareSemantic(a, b, kind string) int {
	if !semantic.MatchString(a) || !semantic.MatchString(b) {
		return Compare("", a, b)
	}
	return vers.CompareWithScheme(a, b, kind)
}

var alpinePatch = regexp.MustCompile(`^([\d.]+[a-z])(\d+)`)

// alpineVersion rewrites the number after a letter, as in sudo's 1.9.5p2, into a patch
// suffix. The library stops reading at such a number.
func alpineVersion(version string) string { return alpinePatch.ReplaceAllString(version, "${1}_p$2") }

// preRelease matches a word that marks a version as coming before its number. A lone
// letter counts only before a digit, as OpenSSL's 1.1.1b comes after 1.1.1.
var preRelease = regexp.MustCompile(`(\d)[-._ ]?((?:alpha|beta|rc|preview|pre|dev|snapshot)(?:[^a-z]|$)|[abm]\d+$)`)

var earlyWord = regexp.MustCompile(
	`\d[-._ ](canary|nightly|next|eap?|cr|milestone|unstable|test|testing|experimental|insiders?|draft|wip)([^a-z]|$)`)

// Final reports whether a version is one to recommend: no branch, snapshot or pre-release. The
// 3 of 2.1.0-3 is a build's number, unless the ecosystem says otherwise.
func Final(kind, version string) bool {
	lower := strings.ToLower(version)
	core, _, _ := strings.Cut(lower, "+")
	switch scheme(kind) {
	case "npm", "cargo", "hex", "pub", "golang", "nuget":
		if semantic.MatchString(lower) {
			return !strings.Contains(core, "-")
		}
	case "rpm", "deb", "alpm", "apk":
		// What follows the hyphen is the packager's, as in 1.2-3.el9. But 1.2-0.1.rc1 comes before 1.2-1.
		if upstream, release, _ := strings.Cut(core, "-"); !strings.HasPrefix(release, "0.") {
			core = upstream
		}
	}
	early := strings.Contains(core, "~") || preRelease.MatchString(core) || earlyWord.MatchString(core)
	return !Moving(version) && (!early || !Ordered(version))
}

// freeForm prepares a version of no known ecosystem for RPM's comparison, which
// copes with any text: a pre-release word gets the tilde that sorts it first.
func freeForm(version string) string {
	version = withoutZeros(WithoutV(strings.ToLower(version)))
	version = preRelease.ReplaceAllString(version, "$1~$2")
	// RPM would take what comes before a colon for an epoch.
	return strings.ReplaceAll(version, ":", ".")
}

package purl

import (
	"cmp"
	"strings"

	"github.com/git-pkgs/vers"
)

// scheme returns the vers scheme that orders a purl type's versions.
func scheme(kind string) string {
	switch kind {
	case "rpm", "deb", "golang", "maven", "pypi", "apk", "npm", "cargo", "gem", "nuget", "composer", "hex", "pub", "alpm":
		return kind
	case "alpine":
		return "apk"
	}
	return ""
}

// Ordered reports whether a version has a place in an order. Digests, commit
// ids and words such as "latest" have none.
func Ordered(version string) bool {
	digits := strings.Trim(version, "0123456789") == ""
	hex := len(version) >= 7 && strings.Trim(strings.ToLower(version), "0123456789abcdef") == ""
	return strings.ContainsAny(version, "0123456789") && Digest(version) == "" && (!hex || digits && len(version) < 20)
}

// Compare orders two versions as the ecosystem of a purl type does. An absent
// epoch orders as 0, unless all the rest is equal.
func Compare(kind, a, b string) int {
	switch kind = scheme(kind); kind {
	case "rpm", "deb", "alpm":
		epochA, restA := CutEpoch(a)
		epochB, restB := CutEpoch(b)
		rest := vers.CompareWithScheme(restA, restB, kind)
		if rest == 0 && (epochA == "" || epochB == "") {
			return 0
		}
		return cmp.Or(vers.CompareWithScheme(cmp.Or(epochA, "0"), cmp.Or(epochB, "0"), "rpm"), rest)
	case "golang":
		return vers.CompareWithScheme(goVersion(a), goVersion(b), kind)
	case "":
		return vers.CompareWithScheme(freeForm(a), freeForm(b), "rpm")
	}
	return vers.CompareWithScheme(a, b, kind)
}

// goVersion gives the toolchain's "go1.22.1" and a bare "1.22.1" module form.
func goVersion(v string) string {
	return "v" + strings.TrimPrefix(strings.TrimPrefix(v, "go"), "v")
}

// freeForm prepares a version of no known ecosystem for RPM's comparison, which
// copes with any text: a pre-release word gets the tilde that sorts it first.
func freeForm(v string) string {
	v = strings.ToLower(v)
	if len(v) > 1 && v[0] == 'v' && v[1] >= '0' && v[1] <= '9' {
		v = v[1:]
	}
	for _, word := range []string{"alpha", "beta", "rc", "pre", "dev", "snapshot"} {
		if at := strings.Index(v, word); at > 0 && strings.ContainsRune("-.0123456789", rune(v[at-1])) {
			v = strings.TrimRight(v[:at], "-.") + "~" + v[at:]
		}
	}
	return strings.ReplaceAll(v, ":", ".")
}

// InRange reports whether version lies in a range in vers syntax. CSAF allows
// the constraints alone; they are then read in the package's own scheme.
func InRange(kind, version, text string) bool {
	if !Ordered(version) {
		return false
	}
	if !strings.HasPrefix(text, "vers:") {
		text = "vers:" + cmp.Or(scheme(kind), "generic") + "/" + text
	}
	if !strings.HasPrefix(text, "vers:rpm/") && !strings.HasPrefix(text, "vers:deb/") || !strings.Contains(text[5:], ":") {
		_, version = CutEpoch(version)
	}
	parsed, err := vers.Parse(strings.ReplaceAll(text, " ", ""))
	return err == nil && parsed.Contains(version)
}

package draft

import (
	"encoding/base64"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"sbomsite/site/internal/model/sbom"
)

// oddLayouts are the unambiguous ways in which real files misspell a date.
var oddLayouts = []string{
	"2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00",
	"2006-01-02T15:04",
	"2006-01-02 15:04:05Z07:00", "2006-01-02 15:04:05 Z07:00", "2006-01-02 15:04:05 -0700 MST",
	"2006-01-02 15:04:05 -0700",
	"2006-01-02 15:04:05 MST", "2006-01-02 15:04:05", "2006-01-02 15:04", "2006-01-02T15:04:05Z07:00Z", "2006-1-2",
	"2006/1/2 15:04:05", "2006/1/2", "20060102T150405Z0700", "20060102150405", "20060102",
	time.RFC1123, time.RFC1123Z, time.UnixDate, time.ANSIC, "2 Jan 2006", "2 January 2006", "Jan 2, 2006",
	"January 2, 2006", "2-Jan-2006",
}

// Time reads a date. One without a zone is taken as UTC. It returns the zero
// time for an absent, ambiguous or impossible date.
func (d *Draft) Time(text string) time.Time {
	if text == "" {
		return time.Time{}
	}
	t, err := time.Parse(time.RFC3339, text)
	odd := err != nil
	for _, layout := range append([]string{time.RFC3339}, oddLayouts...) {
		if err == nil {
			break
		}
		// RFC 9557 adds the name of the zone in brackets.
		bare, _, _ := strings.Cut(text, "[")
		t, err = time.Parse(layout, strings.ToUpper(bare))
	}
	if seconds, notNumber := strconv.ParseInt(text, 10, 64); err != nil && notNumber == nil &&
		(len(text) == 10 || len(text) == 13) {
		t, err = time.Unix(seconds, 0), nil
		if len(text) == 13 {
			t = time.UnixMilli(seconds)
		}
	}
	switch {
	case err != nil || t.Year() < 1970 || t.Year() > 2200:
		d.Reportf("bad-date", "the date %.60q is impossible or ambiguous, and is ignored", text)
		return time.Time{}
	case odd:
		d.Reportf("bad-date", "the date %.60q is not in RFC 3339 form; it is read as %s", text,
			t.UTC().Format(time.RFC3339))
	}
	return t
}

// Nanos is Time as Unix nanoseconds, with zero for no time.
func (d *Draft) Nanos(text string) int64 {
	if t := d.Time(text); !t.IsZero() {
		return t.UnixNano()
	}
	return 0
}

// SetCreated sets the creation date from its text.
func (d *Draft) SetCreated(text string) {
	d.CreatedText, d.Created = text, d.Nanos(text)/int64(time.Second)
}

// SetVersion sets the specification version, and reports one after newest.
func (d *Draft) SetVersion(version string, newestMajor, newestMinor int) {
	d.SpecVersion = version
	parts := append(strings.Split(version, "."), "0")
	major, err := strconv.Atoi(parts[0])
	minor, _ := strconv.Atoi(parts[1])
	if err != nil {
		d.Reportf("unknown-version", "the specification version %.40q is missing or unknown", version)
	} else if major > newestMajor || major == newestMajor && minor > newestMinor {
		d.Reportf("newer-version", "version %.40s is newer than %d.%d; it is read as far as it is understood", version,
			newestMajor, newestMinor)
	}
}

// SetTLP sets the distribution label from any spelling of it.
func (d *Draft) SetTLP(label string) {
	label = strings.TrimPrefix(strings.ToUpper(label), "TLP:")
	d.TLP = strings.NewReplacer("_AND_", "+", "WHITE", "CLEAR").Replace(strings.TrimSpace(label))
}

// Assertion brings the spellings of "no assertion" and "none" to the model's.
func Assertion(s string) string {
	switch {
	case strings.EqualFold(s, sbom.NoAssertion):
		return sbom.NoAssertion
	case strings.EqualFold(s, sbom.None):
		return sbom.None
	}
	return s
}

// License is Assertion for a licence, for which Python's metadata has "UNKNOWN".
func License(s string) string {
	if strings.EqualFold(strings.TrimPrefix(s, "LicenseRef-"), "unknown") {
		return sbom.NoAssertion
	}
	return Assertion(s)
}

// Add appends the values that are not empty and not in list already. A long
// list is not searched, as that would take quadratic time.
func Add[T comparable](list []T, values ...T) []T {
	var zero T
	for _, value := range values {
		if value != zero && (len(list) > 1000 || !slices.Contains(list, value)) {
			list = append(list, value)
		}
	}
	return list
}

// AddHash appends a hash, unless it has no value.
func AddHash(list []sbom.Hash, algorithm, value string) []sbom.Hash {
	if !sbom.Stated(value) {
		return list
	}
	return Add(list, sbom.NewHash(algorithm, value))
}

// ListLicenses returns the text of a licence field for licences that were listed with
// no operator, and notes the list in info.
func ListLicenses(info *sbom.Info, licenses []string) string {
	licenses = slices.Clone(licenses)
	for i := range licenses {
		licenses[i] = License(licenses[i])
	}
	joined := JoinLicenses(licenses, "AND")
	members := slices.DeleteFunc(licenses, func(s string) bool { return !sbom.Stated(s) })
	if len(members) > 1 {
		info.Lists = append(info.Lists, sbom.LicenseList{Joined: joined, Members: members})
	}
	return joined
}

// JoinLicenses makes one expression of several, joined by an operator.
func JoinLicenses(licenses []string, operator string) string {
	if len(licenses) > 1 {
		licenses = slices.DeleteFunc(slices.Clone(licenses), func(s string) bool { return !sbom.Stated(s) })
	}
	if len(licenses) == 1 {
		return licenses[0]
	}
	for i, license := range licenses {
		if strings.Contains(license, " OR ") || strings.Contains(license, " AND ") || strings.Contains(license, "|") {
			licenses[i] = "(" + license + ")"
		}
	}
	return strings.Join(licenses, " "+operator+" ")
}

var toolVersion = regexp.MustCompile(`^(.*?)(?:[-@ ]+\(?|:)(v?\d[\w.+~-]*)\)?$`)

// SplitTool separates a tool's name from the version at its end.
func SplitTool(text string) sbom.Tool {
	if m := toolVersion.FindStringSubmatch(text); m != nil && m[1] != "" {
		return sbom.Tool{Name: m[1], Version: m[2]}
	}
	return sbom.Tool{Name: text}
}

// IsPurl reports whether s starts like a purl.
func IsPurl(s string) bool { return len(s) > 4 && strings.EqualFold(s[:4], "pkg:") }

// IsCPE reports whether s starts like a CPE.
func IsCPE(s string) bool { return len(s) > 4 && strings.EqualFold(s[:4], "cpe:") }

// Base64 decodes either alphabet, with or without padding and line breaks.
func Base64(text string) ([]byte, error) {
	text = strings.TrimRight(strings.Join(strings.Fields(text), ""), "=")
	if strings.ContainsAny(text, "-_") {
		return base64.RawURLEncoding.DecodeString(text)
	}
	return base64.RawStdEncoding.DecodeString(text)
}

// Package slug makes file names from untrusted text. Every result is
// portable: it needs no escaping in a URL, is safe on any file system, and
// differs from the others in more than case.
package slug

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"regexp"
	"strings"
)

// maxStem keeps names, with their suffixes, well below 255 bytes.
const maxStem = 100

// Hash returns the SHA-256 of a text as hex.
func Hash(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:])
}

// Stem names a page after a slash-separated path. A plain path keeps its text,
// with "_" for "/". Any other is simplified, and gets "__" and ten digits of its
// hash. docs/site.md states this rule for programs that compute addresses.
func Stem(path string) string {
	plain := len(path) <= maxStem && path != "index" && !Reserved(path)
	for segment := range strings.SplitSeq(path, "/") {
		plain = plain && isPlain(segment)
	}
	if plain {
		return strings.ReplaceAll(path, "/", "_")
	}
	return Keyed(path, path)
}

// isPlain reports whether a segment has only letters and digits, with dots and hyphens between.
func isPlain(segment string) bool {
	other := func(r rune) bool { return !isAlnum(r) && r != '.' && r != '-' }
	return segment != "" && strings.Trim(segment, ".-") == segment && !strings.ContainsFunc(segment, other)
}

// Folder is Stem for a folder that stands beside a list, whose page is index.html.
func Folder(name string) string {
	if name == "index.html" {
		return Keyed(name, name)
	}
	return Stem(name)
}

// Keyed returns a readable form of label, made unique by the hash of key.
func Keyed(label, key string) string {
	var b []byte
	for _, r := range strings.ToLower(label) {
		if isAlnum(r) {
			b = append(b, byte(r))
		} else if len(b) > 0 && b[len(b)-1] != '-' {
			b = append(b, '-')
		}
	}
	readable := strings.TrimSuffix(string(b[:min(len(b), maxStem)]), "-")
	if readable == "" {
		readable = "x"
	}
	return readable + "__" + Hash(key)[:10]
}

func isAlnum(r rune) bool { return r >= 'a' && r <= 'z' || r >= '0' && r <= '9' }

// Reserved reports whether Windows keeps a name for a device.
func Reserved(name string) bool {
	name, _, _ = strings.Cut(name, ".")
	if len(name) != 3 && len(name) != 4 {
		return false
	}
	name = strings.ToLower(name)
	switch name[:3] {
	case "con", "prn", "aux", "nul":
		return len(name) == 3
	case "com", "lpt":
		return len(name) == 4 && name[3] >= '0' && name[3] <= '9'
	}
	return false
}

func portableRune(r rune) bool {
	return isAlnum(r) || r >= 'A' && r <= 'Z' || r == '.' || r == '_' || r == '-'
}

// IsPortable reports whether name can be a file's name as it is.
func IsPortable(name string) bool {
	// The room left is for the suffixes of sidecars and pages.
	return name != "" && len(name) <= 230 && name[0] != '.' && name[0] != '_' && !strings.HasSuffix(name, ".") &&
		!Reserved(name) && !strings.ContainsFunc(name, func(r rune) bool { return !portableRune(r) })
}

// Portable returns name with what is not portable replaced, keeping its case.
func Portable(name string) string {
	name = strings.Map(func(r rune) rune {
		if portableRune(r) {
			return r
		}
		return '-'
	}, name)
	name = strings.TrimRight(strings.TrimLeft(name[:min(len(name), 180)], "._-"), ".")
	if Reserved(name) {
		return "sbom-" + name
	}
	return cmp.Or(name, "sbom")
}

var (
	runnable = regexp.MustCompile(`(?i)\.(s?html?|xht(ml)?|svgz?|mht(ml)?|xslt?|m?js|php\d?|phtml|aspx?|jsp|cgi)$`)
	sidecar  = regexp.MustCompile(`(?i)\.(sha256|sha512|asc|bz2)$`)
)

// Runnable reports whether a host would serve a file as a page, or run it.
func Runnable(name string) bool { return runnable.MatchString(name) }

// FitsFeed reports whether a portable name is safe for a document in the feed.
func FitsFeed(name string) bool { return !sidecar.MatchString(name) && !Runnable(name) }

package purl

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/git-pkgs/vers"
)

// placeholders are what producers write when they know no version, in lower case.
var placeholders = []string{
	"unknown", "noassertion", "none", "null", "undefined", "n/a", "-", "<none>", "(none)", "<unknown>", "(unknown)",
	"(devel)", "devel", "v0.0.0-00010101000000-000000000000", // Go, for a module that was built from a folder
	"unspecified",          // Gradle
	"0.0.0-use.local",      // Yarn, for a workspace
	"1.0.0+no-version-set", // Composer
	"no version", "not found",
}

// Known returns a version, or "" if it is a producer's way to say that there is none.
func Known(version string) string {
	if slices.ContainsFunc(placeholders, func(word string) bool { return strings.EqualFold(word, version) }) {
		return ""
	}
	return version
}

var (
	// pinned matches a manifest's way to ask for one version, such as "== 1.2.3".
	pinned = regexp.MustCompile(`^={1,3} ?(v?\d[\w.+!-]*)$`)
	// wildcard matches 1.x, 1.2.X and Gradle's 1.+.
	wildcard = regexp.MustCompile(`^v?\d+(\.\d+)*(\.[xX+])+$`)
	// protocol matches what a package.json has in place of a version, such as "workspace:^".
	protocol = regexp.MustCompile(`^(workspace|file|link|npm|portal|catalog|github|git|git\+\w+|https?):`)
)

// IsRange reports whether a version is what a manifest asks for, such as ^7.2.0, and
// not what was installed.
func IsRange(version string) bool {
	switch {
	case version == "":
		return false
	case strings.ContainsAny(version[:1], "^~<>=![("):
		return !pinned.MatchString(version) && Known(version) != ""
	case strings.ContainsAny(version, "*|"), strings.Contains(version, " - "), strings.Contains(version, "${"):
		return true
	case strings.Contains(version, ":"):
		return !isDigit(version[0]) && protocol.MatchString(version)
	}
	return strings.ContainsAny(version[len(version)-1:], "xX+") && wildcard.MatchString(version)
}

// Exact reports whether a version names one build of a package.
func Exact(version string) bool { return Known(version) != "" && !IsRange(version) }

var branch = regexp.MustCompile(
	`(?i)^(main|master|trunk|head|latest|dev|develop|development|nightly|edge|next|canary|` +
		`stable|unstable|staging|snapshot|current|(refs/heads|origin|release|releases|feature|hotfix|stable)/.+|` +
		`dev-[a-z].*|.+[-.]snapshot|.+\.x-dev)$`)

// Moving reports whether a version is the name of a branch or a snapshot, which
// stands for other contents from one day to the next.
func Moving(version string) bool { return branch.MatchString(version) }

// VersionKey returns the text that all spellings of a version share in an ecosystem.
// It leaves out an epoch, which only counts when both sides state it.
func VersionKey(kind, version string) string {
	if digest := Digest(version); digest != "" {
		return digest
	}
	version = unpinned(Known(version))
	if version == "" || IsRange(version) {
		return version
	}
	switch scheme(kind) {
	case "rpm", "deb", "alpm":
		_, version = CutEpoch(version)
	case "golang":
		return strings.TrimSuffix(goVersion(version), "+incompatible")
	case "gem":
		return gemPlatform.ReplaceAllString(version, "")
	case "pypi":
		return pythonVersion(version)
	case "nuget":
		version, _, _ = strings.Cut(strings.ToLower(version), "+")
		return withoutZeros(version)
	case "npm", "cargo", "composer", "hex", "pub":
		return WithoutV(version)
	}
	return version
}

// gemPlatform matches the platform that scanners leave at the end of a gem's version.
var gemPlatform = regexp.MustCompile(`-(x86|x64|aarch64|arm|universal|java|jruby|mswin|mingw)[\w.-]*$`)

// packaging matches what a packager adds to a version, in each kind of ecosystem.
var (
	distributionSuffix = regexp.MustCompile(`([.+~](dfsg|ds|repack|orig).*|\+.*|-[^-]*)$`)
	otherSuffix        = regexp.MustCompile(`(\+.*|[.-](?i:jre|android|release|final|ga|redhat-\d+)([.-]redhat-\d+)?)$`)
)

// Upstream returns a version without what its packager has added: 2.5.0 for Debian's
// 2.5.0+dfsg-1, 2.1.0 for 2.1.0+cu118, and 31.1 for 31.1-jre.
func Upstream(kind, version string) string {
	if Distribution(kind) {
		return distributionSuffix.ReplaceAllString(version, "")
	}
	return otherSuffix.ReplaceAllString(version, "")
}

func unpinned(version string) string {
	if !strings.HasPrefix(version, "=") {
		return version
	}
	return pinned.ReplaceAllString(version, "$1")
}

// WithoutV drops the v of a version such as v1.2.
func WithoutV(version string) string {
	if len(version) > 1 && version[0]|0x20 == 'v' && isDigit(version[1]) {
		return version[1:]
	}
	return version
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// toolchain matches the short forms of Go's own versions: 1.20, 1.21rc2, and any
// version with the experiments that it was built with.
var toolchain = regexp.MustCompile(`^(\d+\.\d+)(\.\d+)?(?:(rc|beta)(\d+))?(?:[ -]X:.*)?$`)

// goVersion gives a module's or the toolchain's version the form of a module's.
func goVersion(version string) string {
	bare := WithoutV(strings.TrimPrefix(version, "go"))
	if bare == "" || !isDigit(bare[0]) || !Ordered(bare) {
		return version
	}
	if strings.Count(bare, ".") > 1 && !strings.ContainsAny(bare, "rtX") {
		return "v" + bare // as nearly all modules have it
	}
	m := toolchain.FindStringSubmatch(bare)
	if m == nil {
		return "v" + bare
	}
	if m[2] == "" {
		m[2] = ".0"
	}
	if m[3] != "" {
		return "v" + m[1] + m[2] + "-" + m[3] + "." + m[4]
	}
	return "v" + m[1] + m[2]
}

// pythonVersion returns the normal form of PEP 440, in which 1.0 is also 1.0.0.
func pythonVersion(version string) string {
	normal, err := vers.NormalizeWithScheme(version, "pypi")
	if err != nil {
		return version
	}
	if epoch, rest, found := strings.Cut(normal, "!"); found {
		return epoch + "!" + withoutZeros(rest)
	}
	return withoutZeros(normal)
}

var numbers = regexp.MustCompile(`^\d+(\.\d+)*`)

// withoutZeros drops the zeros that do not change the numbers at a version's start:
// 1.02.0-rc1 becomes 1.2-rc1.
func withoutZeros(version string) string {
	start := numbers.FindString(version)
	if start == "" {
		return version
	}
	parts := strings.Split(start, ".")
	for i, part := range parts {
		parts[i] = strings.TrimLeft(part[:len(part)-1], "0") + part[len(part)-1:]
	}
	for len(parts) > 1 && parts[len(parts)-1] == "0" {
		parts = parts[:len(parts)-1]
	}
	return strings.Join(parts, ".") + version[len(start):]
}

// CutEpoch splits "1:2.3" into "1" and "2.3".
func CutEpoch(version string) (epoch, rest string) {
	epoch, rest, found := strings.Cut(version, ":")
	if found && epoch != "" && strings.Trim(epoch, "0123456789") == "" {
		return epoch, rest
	}
	return "", version
}

// Digest returns version as "<algorithm>:<hex>" if it is a digest, else "".
// Some producers write the algorithm twice.
func Digest(version string) string {
	algorithm, _, found := strings.Cut(version, ":")
	value := version[strings.LastIndexByte(version, ':')+1:]
	if !found || len(value) < 32 || !strings.HasPrefix(strings.ToLower(algorithm), "sh") {
		return ""
	}
	return strings.ToLower(algorithm + ":" + value)
}

// Dotted returns a version with each run of punctuation as one dot.
func Dotted(version string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(WithoutV(Known(version))), func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}), ".")
}

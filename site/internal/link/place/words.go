package place

import (
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/purl"
)

// label is what one segment of a path says.
type label struct {
	name, version string
	// whole is the segment as a name, with nothing taken for a version.
	whole string
	// vague is set for a word such as "docs", which names a product only above a version.
	vague bool
}

func (l label) isVersion() bool { return l.name == "" && l.version != "" }

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

var platformWord = regexp.MustCompile(`(?i)(^|[-_./ ])` + platform + `([-_.]` + platform + `)*([-_./ ]|$)`)

func platforms(path string) string { return strings.Join(platformWord.FindAllString(path, -1), "") }

const (
	formatWord = `(?:spdx(?:[-_ ]?v?[23](?:\.\d){0,2})?|(?:cyclonedx|cdx)(?:[-_ ]?v?1\.[0-7])?|s?boms?)(?:[-_]json)?`
	platform   = `(?:linux|windows|win(?:32|64)?|darwin|macos|osx|freebsd|amd64|x86[-_]64|x64|x86|i[36]86|386|` +
		`aarch64|arm(?:64|hf|v\d)?|ppc64le|s390x|riscv64|noarch|universal)`
	// packed holds the extensions of what is scanned, or holds SBOMs.
	packed = `tar|tgz|tbz2?|txz|tzst|zip|gz|bz2|xz|zstd?|[jwe]ar|whl|exe|dll|so|bin|img|iso|deb|rpm|apk|msi|dmg|rootfs`
	date   = `(?:19|20)\d\d(?:[-_]?[01]\d(?:[-_]?[0-3]\d(?:[-_T]?[\d:.-]+Z?)?)?)?`
	commit = `[0-9a-f]{7,40}`
)

var (
	extension = regexp.MustCompile(
		`(?i)\.(` + packed + `|json(l|ld)?|xml|rdf|ya?ml|tag|tv|txt|cbor|spdx3?|cdx|cyclonedx|` +
			`swidtag|coswid|uswid|intoto|att|dsse|sigstore|bundle|syft|trivy)$`,
	)
	leadingFormat  = regexp.MustCompile(`(?i)^` + formatWord + `[-_. ]+`)
	trailingFormat = regexp.MustCompile(`(?i)[-_. ]+(` + formatWord + `|syft|trivy)$`)
	trailingTarget = regexp.MustCompile(`(?i)([-_. ]+` + platform + `)+$`)
	formatOnly     = regexp.MustCompile(`(?i)^(` + formatWord + `|` + platform + `([-_.]` + platform + `)*)$`)

	// numbered matches a file such as bom-2.json, whose number counts files and is no version.
	numbered = regexp.MustCompile(`(?i)^` + formatWord + `[-_ ]\d\d?\.[a-z]`)

	dotted   = regexp.MustCompile(`^[vV]?\d+\.\d`)
	dateOnly = regexp.MustCompile(`^` + date + `$`)
	// versionOnly leaves out names that start with a digit, such as 3scale and 389-ds-base.
	versionOnly = regexp.MustCompile(
		`^([vV]?\d+\.(\d.*|x)|[vVrR]?\d+([-_]\d+)*([-_]?(?i:rc|beta|alpha|[qhr])\.?\d+)?|` + date + `)$`,
	)
	commitOnly = regexp.MustCompile(`^` + commit + `$`)

	dottedEnd = regexp.MustCompile(`^(.+?)[-_ @/]+([vV]?\d+\.\d.*)$`)
	otherEnd  = regexp.MustCompile(
		`^(.+?)[-_ @]+([vV]?\d+|` + date + `|` + commit + `|main|master|latest|nightly|develop)$`,
	)
)

var (
	// gathering holds the names of folders and files that fit any product.
	gathering = strings.Fields(
		`. .. alpha beta rc prerelease archive archives archived artifact artifacts assets attestation attestations bin
		build builds default dependencies deps dist download downloads export exports files generated images in input
		json manifest _manifest merged mnt new old opt out output outputs previous products projects public release
		releases report reports result results root rootfs scans sources src tags target tmp temp unknown usr var
		version versions work workdir xml yaml`,
	)
	// vague holds those that mostly do, but that some products have.
	vague = strings.Fields(`compliance context data deploy docs github gitlab grype home image index inventory project
		repo repository runner scan security source syft trivy workspace`)
)

func isCommon(word string) bool {
	word = strings.ToLower(word)
	return slices.Contains(gathering, word) || slices.Contains(vague, word) || formatOnly.MatchString(word)
}

// bare takes the extensions and the words for formats off a name.
func bare(name string) string {
	for before := ""; before != name; {
		before = name
		for _, noise := range []*regexp.Regexp{extension, trailingFormat, leadingFormat} {
			if rest := noise.ReplaceAllString(name, ""); rest != "" && rest != name && !formatOnly.MatchString(name) {
				name = rest
			}
		}
	}
	return name
}

func parse(segment string) label {
	text := bare(segment)
	switch {
	case slices.Contains(vague, strings.ToLower(text)):
		return label{whole: text, vague: true}
	case isCommon(text):
		return label{}
	case isVersion(text):
		return label{version: trailingTarget.ReplaceAllString(text, "")}
	}
	text = trailingTarget.ReplaceAllString(text, "")
	l := label{name: text, whole: text}
	for _, end := range []*regexp.Regexp{dottedEnd, otherEnd} {
		if m := end.FindStringSubmatch(l.name); m != nil && isVersion(m[2]) {
			l.name, l.version = m[1], m[2]
			break
		}
	}
	isVague := slices.Contains(vague, strings.ToLower(l.name)) && dotted.MatchString(l.version)
	if isCommon(l.name) && !isVague || temporary.MatchString(l.name) {
		l.name = ""
	}
	return l
}

func isVersion(text string) bool {
	isCommit := commitOnly.MatchString(text) && strings.ContainsAny(text, "0123456789")
	isBranch := purl.Moving(text) && !dottedEnd.MatchString(text)
	return versionOnly.MatchString(text) || isCommit || isBranch
}

// IsDate reports whether a version is a year, a day or a time.
func IsDate(version string) bool { return dateOnly.MatchString(version) }

// Split separates a name such as shop-1.2.jar into a name and a version. The version
// must have a dot, as many names end in a number.
func Split(text string) (name, version string, ok bool) {
	m := dottedEnd.FindStringSubmatch(trailingTarget.ReplaceAllString(bare(text), ""))
	if m == nil || slices.Contains(gathering, strings.ToLower(m[1])) || formatOnly.MatchString(m[1]) {
		return "", "", false
	}
	return m[1], m[2], true
}

var (
	pathStart = regexp.MustCompile(
		`^(/|~[/\\]|\.\.?([/\\]|$)|[A-Za-z]:[/\\]|(?i:file|dir|oci-dir|oci-archive|docker-archive):)`,
	)
	fileEnd   = regexp.MustCompile(`(?i)\.(` + packed + `|lock|json|txt|xml|mod|toml|ya?ml|csproj|sln|gradle)$`)
	temporary = regexp.MustCompile(
		`(?i)^(\.?tmp[._-]?\w+|temp[._\d-][\w-]*|[0-9a-f-]{12,}|[\w.-]*[a-z][._-]?\d{9,10})$`)
)

// IsPath reports whether a name can only be a path on the machine that made the SBOM.
func IsPath(name string) bool {
	return pathStart.MatchString(name) || strings.Contains(name, `\`) ||
		strings.HasSuffix(name, "/") && !strings.Contains(name, "://")
}

// MayBePath reports whether the name of something that was scanned looks like that of a
// folder or file, such as build/out, app.jar or tmp.x7Kq2.
func MayBePath(name string) bool {
	if strings.Contains(name, "://") || strings.HasPrefix(name, "@") {
		return IsPath(name)
	}
	first, _, _ := strings.Cut(name, "/")
	last := name[strings.LastIndexByte(name, '/')+1:]
	return IsPath(name) || fileEnd.MatchString(name) || isCommon(first) || isCommon(last) ||
		temporary.MatchString(first) || temporary.MatchString(last)
}

// IsWord reports whether a name is a word such as "docs", which a product may have
// though it is more often a folder's.
func IsWord(name string) bool { return slices.Contains(vague, strings.ToLower(name)) }

// generic matches a name of only words for an SBOM or for a tool's output, with perhaps a
// platform and a version after them.
var generic = regexp.MustCompile(
	`(?i)^[._]?((` + formatWord + `|manifest|output|out|stdout|results?|report|scan|syft|trivy|attestation|predicate|` +
		`merged|default|dependencies|deps|document|export|image|index|inventory)([-_. ]+|$))+(` + platform +
		`([-_. ]+|$))*(v?\d[\d.]*)?$`,
)

// Generic reports whether the stem of a file's name, such as "sbom", says nothing of its product.
func Generic(stem string) bool { return generic.MatchString(stem) }

// Package purl says when two package URLs name one package or one artifact,
// and how their versions are ordered. Parsing is packageurl-go's.
package purl

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	packageurl "github.com/package-url/packageurl-go"
)

// PURL is a parsed, decoded package URL.
type PURL struct {
	Type, Namespace, Name, Version, Subpath string
	Qualifiers                              packageurl.Qualifiers
	// written is the namespace and name of a Go module in their own case.
	written string
	// spelt is the path before Identify changed it.
	spelt string
	// repository and tags are an image's, once Identify has gathered them.
	repository string
	tags       []string
}

// Parse parses s as the specification demands.
func Parse(s string) (PURL, error) {
	parsed, err := packageurl.FromString(s)
	if err != nil {
		return PURL{}, err
	}
	p := PURL{Type: parsed.Type, Namespace: parsed.Namespace, Name: parsed.Name,
		Version: parsed.Version, Subpath: parsed.Subpath, Qualifiers: parsed.Qualifiers}
	if p.Type == "golang" {
		p.written = ownCase(s, p.Path())
	}
	return p, nil
}

// ownCase finds a lower-cased module path in the purl that it came from.
func ownCase(s, path string) string {
	if decoded, err := url.PathUnescape(s); err == nil {
		s = decoded
	}
	_, s, _ = strings.Cut(s, "/")
	if len(s) >= len(path) && strings.EqualFold(s[:len(path)], path) {
		return s[:len(path)]
	}
	return ""
}

var strayPercent = regexp.MustCompile(`%([0-9A-Fa-f]{2})?`)

// Repair parses a purl that Parse refused, when its meaning is still plain: it
// has a bare % or ;, a qualifier twice or with a bad key, or a bad subpath.
func Repair(s string) (PURL, bool) {
	s = strayPercent.ReplaceAllStringFunc(strings.TrimSpace(s), func(m string) string {
		if m == "%" {
			return "%25"
		}
		return m
	})
	s, _, _ = strings.Cut(s, "#")
	base, query, _ := strings.Cut(s, "?")
	p, err := Parse(base)
	if err != nil {
		return PURL{}, false
	}
	for pair := range strings.SplitSeq(query, "&") {
		key, value, _ := strings.Cut(pair, "=")
		key = strings.ToLower(strings.TrimSpace(key))
		value, _ = url.PathUnescape(value)
		if value != "" && p.Get(key) == "" {
			p.Set(key, value)
		}
	}
	return p, true
}

// Read parses and identifies a purl that stands alone, with repairs if need be.
func Read(s string) (PURL, bool) { return ReadEntry(s, Entry{}) }

// ReadEntry is Read for the purl of an SBOM's entry.
func ReadEntry(s string, e Entry) (PURL, bool) {
	p, err := Parse(s)
	ok := err == nil
	if !ok {
		p, ok = Repair(s)
	}
	if !ok {
		return PURL{}, false
	}
	return p.Identify(e), true
}

// New returns the text of a purl with an architecture.
func New(kind, namespace, name, version, arch string) string {
	qualifiers := packageurl.Qualifiers{{Key: "arch", Value: arch}}
	return packageurl.NewPackageURL(kind, namespace, name, version, qualifiers, "").ToString()
}

// Get returns a qualifier, or "".
func (p *PURL) Get(key string) string {
	for _, q := range p.Qualifiers {
		if q.Key == key {
			return q.Value
		}
	}
	return ""
}

// Set adds a qualifier that the purl lacks. Copies of the purl do not get it.
func (p *PURL) Set(key, value string) {
	p.Qualifiers = append(slices.Clip(p.Qualifiers), packageurl.Qualifier{Key: key, Value: value})
}

// Path returns the namespace and name, joined by a slash.
func (p *PURL) Path() string {
	if p.Namespace == "" {
		return p.Name
	}
	return p.Namespace + "/" + p.Name
}

// Base returns the purl without qualifiers, at the given version or at none.
func (p *PURL) Base(version string) string {
	namespace, name := p.Namespace, p.Name
	if cut := strings.LastIndexByte(p.written, '/') + 1; cut > 0 {
		namespace, name = p.written[:cut-1], p.written[cut:]
	}
	return packageurl.NewPackageURL(p.Type, namespace, name, version, nil, "").ToString()
}

// DisplayName returns the name by which the package's ecosystem knows it.
func (p *PURL) DisplayName() string {
	switch p.Type {
	case "golang", "npm", "composer", "github", "gitlab", "bitbucket", "swift", "huggingface":
		return cmp.Or(p.written, p.Path())
	}
	return p.Name
}

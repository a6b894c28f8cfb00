// Package purl says when two package URLs name one package or one artifact,
// and how their versions are ordered. Parsing is packageurl-go's.
package purl

import (
	"cmp"
	"net/url"
	"regexp"
	"strings"

	packageurl "github.com/package-url/packageurl-go"
)

// PURL is a parsed, decoded package URL.
type PURL struct {
	Type, Namespace, Name, Version, Subpath string
	Qualifiers                              packageurl.Qualifiers
	// written is the namespace and name of a Go module in their own case.
	written string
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
		if value, _ = url.PathUnescape(value); value != "" && p.Get(key) == "" {
			p.Qualifiers = append(p.Qualifiers, packageurl.Qualifier{Key: key, Value: value})
		}
	}
	return p, true
}

// Read parses s, with repairs if need be.
func Read(s string) (PURL, bool) {
	if p, err := Parse(s); err == nil {
		return p, true
	}
	return Repair(s)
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

// Path returns the namespace and name, joined by a slash.
func (p *PURL) Path() string {
	if p.Namespace == "" {
		return p.Name
	}
	return p.Namespace + "/" + p.Name
}

// Package returns the key that all versions of the package share.
func (p *PURL) Package() string { return p.Type + "/" + p.Path() }

// Base returns the purl without qualifiers, at the given version or at none.
func (p *PURL) Base(version string) string {
	namespace, name := p.Namespace, p.Name
	if cut := len(p.written) - len(name); cut > 0 {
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

// Image reports whether the purl names a container image.
func (p *PURL) Image() bool { return p.Type == "oci" || p.Type == "docker" }

// Source reports whether the purl names a distribution's source package.
func (p *PURL) Source() bool {
	arch := p.Get("arch")
	return arch == "src" || arch == "nosrc" || arch == "source"
}

// Digest returns an image's digest as "sha256:<hex>", or "".
func (p *PURL) Digest() string {
	if !p.Image() {
		return ""
	}
	return Digest(p.Version)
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

// Epoch splits off the epoch, which producers put either in a qualifier or in
// front of the version.
func (p *PURL) Epoch() (epoch, version string) {
	if p.Type == "rpm" || p.Type == "deb" || p.Type == "alpm" {
		epoch, version = CutEpoch(p.Version)
		return cmp.Or(p.Get("epoch"), epoch), version
	}
	return p.Get("epoch"), p.Version
}

// CutEpoch splits "1:2.3" into "1" and "2.3".
func CutEpoch(version string) (epoch, rest string) {
	if epoch, rest, found := strings.Cut(version, ":"); found && epoch != "" && strings.Trim(epoch, "0123456789") == "" {
		return epoch, rest
	}
	return "", version
}

// Variant joins the identity qualifiers other than arch.
func (p *PURL) Variant() string {
	variant := p.Get("classifier")
	switch kind := p.Get("type"); {
	case p.Type == "maven" && kind != "" && kind != "jar":
		variant += "\x00" + kind
	case p.Type == "generic" && p.Get("download_url") != "":
		variant += "\x00" + p.Get("download_url")
	}
	return variant
}

// Artifact returns the key that purls of one artifact share; see also
// Compatible. It is "" for a purl too vague to name one.
func (p *PURL) Artifact() string {
	if digest := p.Digest(); digest != "" && p.Type == "oci" {
		return digest
	}
	_, version := p.Epoch()
	if version == "" && p.Get("download_url") == "" {
		return ""
	}
	return p.Type + "/" + p.Path() + "\x00" + version + "\x00" + p.Get("arch") + "\x00" + p.Variant()
}

// Compatible checks the qualifiers that count only when both sides state them.
func (p *PURL) Compatible(q *PURL) bool {
	agree := func(a, b string) bool { return a == "" || b == "" || a == b }
	mine, _ := p.Epoch()
	theirs, _ := q.Epoch()
	return agree(mine, theirs) && agree(p.Get("rpmmod"), q.Get("rpmmod"))
}

// Same reports whether two purls name one artifact.
func (p *PURL) Same(q *PURL) bool {
	key := p.Artifact()
	return key != "" && key == q.Artifact() && p.Compatible(q)
}

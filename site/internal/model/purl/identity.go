package purl

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/sbom"

	packageurl "github.com/package-url/packageurl-go"
)

// Entry is what an SBOM says of a package beside its purl.
type Entry struct {
	Name, Version string
	// SHA256 is the package's hash, in hex.
	SHA256 string
}

// Identify settles which package and version a purl names, with the help of its entry.
// Linking, pages, queries, diffs and VEX all go by its result. A purl that stands
// alone, as in a query, has the zero Entry.
func (p PURL) Identify(e Entry) PURL {
	p.spelt = p.Path()
	p.splitEscapedVersion(e.Version)
	if p.Image() {
		p.identifyImage(e)
		return p
	}
	p.Version = cmp.Or(Known(p.Version), Known(e.Version))
	// Some exports drop a range's operator from the purl, and keep it in the entry.
	if IsRange(e.Version) && strings.Contains(e.Version, p.Version) {
		p.Version = e.Version
	}
	// The entry's version may have an epoch that the purl leaves out.
	if epoch, rest := CutEpoch(e.Version); epoch != "" && rest == p.Version && p.Get("epoch") == "" &&
		Distribution(p.Type) {
		p.Set("epoch", epoch)
	}
	if module, ok := p.Module(); ok && strings.EqualFold(module.Path(), e.Name) {
		module.written = e.Name
		return module
	}
	return p
}

// splitEscapedVersion mends pkg:nuget/Map%4010.1, whose producer escaped the @ before
// the version. Homebrew's names have an @ of their own, as in openssl@3.
func (p *PURL) splitEscapedVersion(stated string) {
	at := strings.LastIndexByte(p.Name, '@')
	if p.Version != "" || at <= 0 || p.Type == "brew" {
		return
	}
	version := p.Name[at+1:]
	if version == stated || Digest(version) != "" || stated == "" && Ordered(version) {
		p.Name, p.Version, p.written = p.Name[:at], version, ""
	}
}

// Module returns the Go module that a purl names if its subpath is part of the module's
// path, as Syft writes it: pkg:golang/example.com/sdk#v2 for example.com/sdk/v2.
// cyclonedx-gomod marks the subpaths that are only packages of a module.
func (p PURL) Module() (PURL, bool) {
	if p.Type != "golang" || p.Subpath == "" || p.Get("type") == "package" {
		return p, false
	}
	path := p.Path() + "/" + strings.ToLower(p.Subpath)
	at := strings.LastIndexByte(path, '/')
	p.written = cmp.Or(p.written, p.Path()) + "/" + p.Subpath
	p.Namespace, p.Name, p.Subpath = path[:at], path[at+1:], ""
	return p, true
}

// WithoutVersion returns the purl of the package at any version.
func (p PURL) WithoutVersion() PURL {
	p.Version, p.tags = "", nil
	p.Qualifiers = slices.DeleteFunc(slices.Clone(p.Qualifiers),
		func(q packageurl.Qualifier) bool { return q.Key == "epoch" })
	return p
}

// Spelt returns the namespace and name as the purl had them before Identify.
func (p *PURL) Spelt() string { return cmp.Or(p.spelt, p.Path()) }

// Package returns the key that all versions and spellings of the package share.
func (p *PURL) Package() string { return p.Type + "/" + FoldName(p.Type, p.Path()) }

var pythonSeparators = regexp.MustCompile(`[-_.]+`)

// FoldName returns the text that all spellings of a name share in a purl type's
// registry. packageurl-go has already lowered the types that are missing here, where
// case does not count.
func FoldName(kind, name string) string {
	switch kind {
	case "nuget", "hex", "oci", "docker", "pub", "conda", "luarocks", "otp", "gitlab", "githubactions",
		"vscode-extension":
		return strings.ToLower(name)
	case "pypi":
		return pythonSeparators.ReplaceAllString(strings.ToLower(name), "-")
	case "cargo":
		// crates.io gives a name to one crate, whatever its case, dashes and underscores.
		return strings.ReplaceAll(strings.ToLower(name), "_", "-")
	case "swift":
		return strings.TrimSuffix(strings.ToLower(name), ".git")
	}
	return name
}

// Distribution reports whether a purl type is that of an operating system's packages.
func Distribution(kind string) bool {
	return kind == "rpm" || kind == "deb" || kind == "alpm" || kind == "apk" || kind == "alpine"
}

// Resolves reports whether a purl type has a package manager that chooses the versions
// of a library's dependencies anew for each application.
func Resolves(kind string) bool {
	switch kind {
	case "maven", "npm", "pypi", "golang", "cargo", "gem", "nuget", "composer", "hex", "pub", "swift", "cocoapods",
		"conan", "cran", "hackage", "cpan", "luarocks":
		return true
	}
	return false
}

// Source reports whether the purl names a distribution's source package.
func (p *PURL) Source() bool {
	arch := p.Get("arch")
	return arch == "src" || arch == "nosrc" || arch == "source"
}

// Epoch splits off the epoch, which producers put either in a qualifier or in
// front of the version.
func (p *PURL) Epoch() (epoch, version string) {
	if p.Type == "rpm" || p.Type == "deb" || p.Type == "alpm" {
		epoch, version = CutEpoch(p.Version)
		return cmp.Or(p.Get("epoch"), epoch), version
	}
	return "", p.Version
}

// Variant joins what tells apart the artifacts of one version, other than arch.
func (p *PURL) Variant() string {
	variant := p.Get("classifier")
	switch kind := p.Get("type"); {
	case p.Type == "maven" && kind != "" && kind != "jar":
		variant += "\x00" + kind
	case p.Type == "generic" && p.Get("download_url") != "":
		variant += "\x00" + p.Get("download_url")
	case p.Image() && p.Digest() == "" && p.repository != "":
		variant += "\x00" + p.repository
	}
	return variant
}

// Artifact returns the key that purls of one artifact share; see also Same. It is ""
// for a purl too vague to name one.
func (p *PURL) Artifact() string {
	switch {
	case p.Digest() != "":
		return p.Digest()
	case p.Image() && p.Tag() != "":
		return p.TagKeys()[0]
	case !Exact(p.Version) && p.Get("download_url") == "":
		return ""
	}
	return p.Package() + "\x00" + VersionKey(p.Type, p.Version) + "\x00" + p.Get("arch") + "\x00" + p.Variant()
}

func agree(a, b string) bool { return a == "" || b == "" || a == b }

// Compatible checks the qualifiers that count only when both sides state them.
func (p *PURL) Compatible(q *PURL) bool {
	mine, _ := p.Epoch()
	theirs, _ := q.Epoch()
	return agree(mine, theirs) && SameModuleStream(p.Get("rpmmod"), q.Get("rpmmod"))
}

// SameModuleStream compares two values of rpmmod as far as both go: nodejs:18 agrees
// with nodejs:18:9040020240422150739:rhel9.
func SameModuleStream(a, b string) bool {
	return agree(a, b) || strings.HasPrefix(a, b+":") || strings.HasPrefix(b, a+":")
}

// Same reports whether two purls name one artifact.
func (p *PURL) Same(q *PURL) bool {
	if p.Image() && q.Image() {
		return p.sameImage(q)
	}
	key := p.Artifact()
	return key != "" && key == q.Artifact() && p.Compatible(q)
}

// EntryOf returns what bears on the meaning of an entry's purls.
func EntryOf(info *sbom.Info) Entry {
	e := Entry{Name: info.Name, Version: info.Version}
	if info.Group != "" {
		e.Name = info.Group + "/" + info.Name
	}
	for _, hash := range info.Hashes {
		if hash.Algorithm == "sha256" && len(hash.Value) == 64 {
			e.SHA256 = hash.Value
		}
	}
	return e
}

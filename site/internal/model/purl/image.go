package purl

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Reference is the name of a container image, such as reg.example/acme/web:1.0.
type Reference struct{ Repository, Tag, Digest string }

var referenceForm = regexp.MustCompile(`^(.+?)(?::(\w[\w.+-]*))?(?:@(\w+:[0-9a-f]{32,}))?$`)

// ParseReference splits an image's name. A text that has neither tag nor digest is
// all repository.
func ParseReference(name string) Reference {
	// Some image builders name the image by its digest.
	if digest := Digest(name); strings.EqualFold(digest, name) {
		return Reference{Digest: digest}
	}
	m := referenceForm.FindStringSubmatch(name)
	if m == nil {
		return Reference{Repository: name}
	}
	return Reference{m[1], m[2], Digest(m[3])}
}

// Image reports whether the purl names a container image.
func (p *PURL) Image() bool { return p.Type == "oci" || p.Type == "docker" }

// OfImage returns the purl of a container whose entry has none, if its digest is known.
func OfImage(e Entry) (PURL, bool) {
	reference := ParseReference(e.Name)
	name := strings.ToLower(lastSegment(reference.Repository))
	if name == "" || cmp.Or(Digest(e.Version), reference.Digest, e.SHA256) == "" {
		return PURL{}, false
	}
	return PURL{Type: "oci", Name: name}.Identify(e), true
}

func lastSegment(path string) string { return path[strings.LastIndexByte(path, '/')+1:] }

// identifyImage gathers the digest, tags and repository from wherever they are written.
func (p *PURL) identifyImage(e Entry) {
	own, named := ParseReference(p.Name), ParseReference(e.Name)
	p.Name = cmp.Or(own.Repository, p.Name)
	// Some producers put the whole reference in the qualifier.
	qualifier := p.Get("tag")
	qualifier = qualifier[strings.LastIndexByte(qualifier, ':')+1:]
	p.tags = nil
	for _, tag := range []string{p.Version, e.Version, qualifier, own.Tag, named.Tag} {
		if Known(tag) != "" && Digest(tag) == "" && !slices.Contains(p.tags, tag) {
			p.tags = append(p.tags, tag)
		}
	}
	digest := cmp.Or(Digest(p.Version), own.Digest, Digest(p.Get("digest")), Digest(e.Version), named.Digest)
	if digest == "" && len(e.SHA256) == 64 {
		digest = "sha256:" + e.SHA256
	}
	p.Version = cmp.Or(digest, p.Tag())
	p.repository = p.statedRepository()
	if p.repository == "" && strings.HasSuffix(strings.ToLower(named.Repository), "/"+strings.ToLower(p.Name)) {
		p.repository = normalRepository(named.Repository)
	}
}

// Digest returns an image's digest as "sha256:<hex>", or "".
func (p *PURL) Digest() string {
	if !p.Image() {
		return ""
	}
	return Digest(p.Version)
}

// Tags returns the tags that an image is known by.
func (p *PURL) Tags() []string { return p.tags }

// Tag returns the first of Tags, or "".
func (p *PURL) Tag() string {
	if len(p.tags) == 0 {
		return ""
	}
	return p.tags[0]
}

// Repository returns where an image is kept, in lower case, or "" if nothing says. It
// lacks the host if only the path is known.
func (p *PURL) Repository() string { return p.repository }

// ImageName returns the last segment of an image's repository, in lower case.
func (p *PURL) ImageName() string { return strings.ToLower(lastSegment(p.Name)) }

// statedRepository reads repository_url, which by the specification is the whole
// repository of an oci purl and the host of a docker purl. Producers mix the two up.
func (p *PURL) statedRepository() string {
	path := strings.ToLower(p.Path())
	_, base, hasScheme := strings.Cut(p.Get("repository_url"), "://")
	if !hasScheme {
		base = p.Get("repository_url")
	}
	base = strings.ToLower(strings.Trim(base, "/"))
	switch {
	case strings.Contains(base, "/") && lastSegment(ParseReference(base).Repository) == p.ImageName():
		return normalRepository(ParseReference(base).Repository)
	case base != "":
		return normalRepository(base + "/" + path)
	case p.Type == "docker" && !hasHost(path):
		return normalRepository("docker.io/" + path)
	case strings.Contains(path, "/"):
		return normalRepository(path)
	}
	return ""
}

func hasHost(repository string) bool {
	first, _, found := strings.Cut(repository, "/")
	return found && (strings.ContainsAny(first, ".:") || first == "localhost")
}

// normalRepository gives Docker Hub's many names one spelling.
func normalRepository(repository string) string {
	repository = strings.ToLower(repository)
	host, path, _ := strings.Cut(repository, "/")
	if !slices.Contains([]string{"docker.io", "index.docker.io", "registry-1.docker.io", "hub.docker.com"}, host) {
		return repository
	}
	return "docker.io/" + strings.TrimPrefix(path, "library/")
}

// SameRepository compares two results of Repository. It is Maybe if one of them says
// less than the other.
func SameRepository(a, b string) Fit {
	endsIn := func(long, short string) bool { return !hasHost(short) && strings.HasSuffix(long, "/"+short) }
	switch {
	case a == b:
		return Yes
	case a == "" || b == "" || endsIn(a, b) || endsIn(b, a):
		return Maybe
	}
	return No
}

// TagKeys returns the keys under which a purl without a digest finds this image.
func (p *PURL) TagKeys() (keys []string) {
	for _, tag := range p.tags {
		keys = append(keys, "image/"+p.ImageName()+"\x00"+tag)
	}
	return keys
}

// sameImage compares digests, and where one is missing, repository and tag.
func (p *PURL) sameImage(q *PURL) bool {
	if p.Digest() != "" && q.Digest() != "" {
		return p.Digest() == q.Digest()
	}
	shared := slices.ContainsFunc(p.tags, func(tag string) bool { return slices.Contains(q.tags, tag) })
	return shared && p.ImageName() == q.ImageName() && agree(p.Get("arch"), q.Get("arch")) &&
		SameRepository(p.repository, q.repository) != No
}

package scanner

import (
	"maps"
	"slices"
	"strings"

	packageurl "github.com/package-url/packageurl-go"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// spelling is a purl by which a scanner may know an artifact, or a release.
type spelling struct {
	packageurl.PackageURL
	artifact *catalog.Artifact
	// release is set for the name that Grype makes up for what it scans.
	release *catalog.Release
}

type name struct{ kind, namespace, name string }

func nameOf(p packageurl.PackageURL) name { return name{p.Type, p.Namespace, p.Name} }

// purls holds every spelling of a catalog.
type purls struct {
	byName     map[name][]spelling
	byArtifact map[*catalog.Artifact][]spelling
	// madeUp holds Grype's name for each release that has a version.
	madeUp map[*catalog.Release]spelling
	// subjects holds the releases that each artifact is.
	subjects map[*catalog.Artifact][]*catalog.Release
}

func newPurls(c *catalog.Catalog) *purls {
	x := &purls{
		byName: map[name][]spelling{}, byArtifact: map[*catalog.Artifact][]spelling{},
		madeUp: map[*catalog.Release]spelling{}, subjects: map[*catalog.Artifact][]*catalog.Release{},
	}
	for _, f := range c.AllFacts {
		for _, n := range f.Names {
			at := slices.IndexFunc(f.Artifacts, func(a *catalog.Artifact) bool { return a.Purl.Artifact() == n.Key })
			for _, p := range spellingsOf(n) {
				x.add(spelling{PackageURL: p, artifact: f.Artifacts[max(at, 0)]})
			}
		}
	}
	for _, r := range c.Releases {
		for _, a := range rootsOf(c, r) {
			x.subjects[a] = append(x.subjects[a], r)
		}
		name := packageurl.PackageURL{Type: "generic", Name: strings.ToLower(r.Family.Name), Version: r.Version}
		if at := strings.LastIndexByte(name.Name, '/'); at >= 0 {
			name.Namespace, name.Name = strings.Trim(name.Name[:at], "/"), name.Name[at+1:]
		}
		if p, err := packageurl.FromString(name.ToString()); err == nil && r.Version != "" {
			x.madeUp[r] = spelling{PackageURL: p, release: r}
			x.byName[nameOf(p)] = append(x.byName[nameOf(p)], x.madeUp[r])
		}
	}
	return x
}

func (x *purls) add(s spelling) {
	same := func(other spelling) bool {
		return nameOf(other.PackageURL) == nameOf(s.PackageURL) && other.Version == s.Version &&
			maps.Equal(other.Qualifiers.Map(), s.Qualifiers.Map())
	}
	if !slices.ContainsFunc(x.byArtifact[s.artifact], same) {
		x.byArtifact[s.artifact] = append(x.byArtifact[s.artifact], s)
		x.byName[nameOf(s.PackageURL)] = append(x.byName[nameOf(s.PackageURL)], s)
	}
}

// rootsOf returns the artifacts that a release is.
func rootsOf(c *catalog.Catalog, r *catalog.Release) (roots []*catalog.Artifact) {
	for _, n := range r.Roots {
		if f := c.Facts(n); f != nil {
			roots = append(roots, f.Artifacts...)
		}
	}
	slices.SortFunc(roots, (*catalog.Artifact).Order)
	return slices.Compact(roots)
}

// spellingsOf returns a purl as a scan of the SBOM has it, and as a scan of the software would.
func spellingsOf(n *catalog.Name) (all []packageurl.PackageURL) {
	if written, err := packageurl.FromString(n.Text); err == nil {
		written.Subpath = ""
		all = append(all, written)
	}
	found, err := packageurl.FromString(n.Base(n.Version))
	found.Qualifiers = n.Qualifiers
	if n.Digest() != "" {
		found = packageurl.PackageURL{Type: "oci", Name: n.ImageName(), Version: n.Digest()}
		if repository := n.Repository(); repository != "" {
			found.Qualifiers = packageurl.Qualifiers{{Key: "repository_url", Value: registryName(repository)}}
		}
	} else if err != nil || n.Image() {
		return all
	}
	return append(all, found)
}

// registryName spells a repository as both scanners do.
func registryName(repository string) string {
	path, onHub := strings.CutPrefix(repository, "docker.io/")
	switch {
	case !onHub:
		return repository
	case strings.Contains(path, "/"):
		return "index.docker.io/" + path
	}
	return "index.docker.io/library/" + path
}

// matches returns what go-vex takes a statement's purl to name.
func (x *purls) matches(p packageurl.PackageURL) (found []spelling) {
	for _, s := range x.byName[nameOf(p)] {
		lacks := func(q packageurl.Qualifier) bool { return !slices.Contains(s.Qualifiers, q) }
		if (p.Version == "" || p.Version == s.Version) && !slices.ContainsFunc(p.Qualifiers, lacks) {
			found = append(found, s)
		}
	}
	return found
}

// repositories returns those of the images that a purl names.
func (x *purls) repositories(text string) (found []string) {
	if !strings.HasPrefix(text, "pkg:oci/") {
		return nil
	}
	p, _ := packageurl.FromString(text)
	for _, s := range x.matches(p) {
		found = append(found, s.Qualifiers.Map()["repository_url"])
	}
	return found
}

// pinned reports whether a spelling has a version, or an image's tag.
func (s spelling) pinned() bool { return purl.Exact(s.Version) || s.Qualifiers.Map()["tag"] != "" }

// exact reports whether a spelling says all that we know of which build it is. A tag does not,
// where the digest is known.
func (s spelling) exact() bool {
	return s.artifact != nil && s.pinned() && s.artifact.Purl.Digest() == purl.Digest(s.Version)
}

// incidental lists the qualifiers that say where a package came from. A scanner seldom sees them.
var incidental = []string{
	"repository_id", "repository_url", "download_url", "vcs_url", "file_name", "checksum", "upstream", "package-id",
	"tag", "vers", "epoch",
}

// choose returns the purl with the fewest qualifiers that passes a test. It has those to keep, then
// all that tell builds apart, then all. If none passes, it is the last.
func (s spelling) choose(keep []string, passes func(packageurl.PackageURL) bool) (text string, ok bool) {
	digest := purl.Digest(s.Version) != ""
	byTag := !digest && (s.Type == "oci" || s.Type == "docker")
	telling := func(q packageurl.Qualifier) bool {
		return !digest && !slices.Contains(incidental, q.Key) && q != packageurl.Qualifier{Key: "type", Value: "jar"}
	}
	needed := func(q packageurl.Qualifier) bool { return byTag && (q.Key == "tag" || q.Key == "repository_url") }
	for _, wanted := range []func(packageurl.Qualifier) bool{
		func(q packageurl.Qualifier) bool { return needed(q) || telling(q) && slices.Contains(keep, q.Key) },
		func(q packageurl.Qualifier) bool { return needed(q) || telling(q) || q.Key == "epoch" },
		func(packageurl.Qualifier) bool { return true },
	} {
		p := s.PackageURL
		p.Qualifiers = slices.DeleteFunc(slices.Clone(p.Qualifiers), func(q packageurl.Qualifier) bool {
			return !wanted(q)
		})
		text = p.ToString()
		if passes(p) {
			return text, true
		}
	}
	return text, false
}

// limit is how a statement narrows the packages that it names, beyond their versions.
type limit struct {
	qualifiers []string
	// beyondPurl is set if it gives a hash or another thing beside the purl.
	beyondPurl bool
}

func (x *index) limitOf(s *sbom.Statement) limit {
	if known, ok := x.limits.Load(s); ok {
		return known.(limit)
	}
	keys, l := map[string]bool{}, limit{}
	for _, subject := range s.Subjects {
		id := subject.Chain[len(subject.Chain)-1]
		p, _ := purl.Read(id.Purl)
		for _, q := range p.Qualifiers {
			keys[q.Key] = true
		}
		keys["arch"], keys["rpmmod"] = keys["arch"] || id.Arch != "", keys["rpmmod"] || id.Module != ""
		l.beyondPurl = l.beyondPurl || id.Hashes+id.Patch+p.Get("checksum") != ""
	}
	maps.DeleteFunc(keys, func(_ string, used bool) bool { return !used })
	l.qualifiers = slices.Collect(maps.Keys(keys))
	x.limits.Store(s, l)
	return l
}

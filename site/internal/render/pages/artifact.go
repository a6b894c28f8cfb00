package pages

import (
	"cmp"
	"html/template"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// versionFacts lists what the documents say of a version as a whole. Where they
// differ, each answer is shown.
func (s *sheet) versionFacts(v *catalog.Version) template.HTML {
	f := &s.facts
	var all []*catalog.Facts
	for _, a := range v.Artifacts {
		all = append(all, a.Facts...)
	}
	// distinct returns the first facts to give each answer. A real answer hides
	// "no assertion".
	distinct := func(value func(*catalog.Facts) string) (found []*catalog.Facts) {
		for _, one := range all {
			text := value(one)
			if text != "" && len(found) < 6 && !slices.ContainsFunc(found, func(g *catalog.Facts) bool { return value(g) == text }) {
				found = append(found, one)
			}
		}
		if len(found) > 1 {
			found = slices.DeleteFunc(found, func(g *catalog.Facts) bool { return value(g) == sbom.NoAssertion })
		}
		return found
	}
	field := func(name string, value func(*catalog.Facts) string) {
		found := distinct(value)
		f.add(name, s.list(len(found), 5, func(i int) {
			if text := value(found[i]); strings.HasPrefix(text, "http") {
				s.external(text, text)
			} else {
				s.value(text)
			}
		}))
	}
	if v.Label != v.Version {
		f.add("Digest", s.code(v.Version))
	}
	f.add("Epoch", s.text(v.Epoch))
	licensed := distinct(func(g *catalog.Facts) string {
		field, _ := g.Licensing()
		return field
	})
	f.add("Licence", s.list(len(licensed), 5, func(i int) { s.license(licensed[i].First) }))
	field("Declared licence", func(g *catalog.Facts) string {
		if g.Declared == g.License() {
			return ""
		}
		return g.Shown(sbom.Value(g.Declared))
	})
	field("Licences in files", func(g *catalog.Facts) string {
		if _, evidence := g.Licensing(); evidence {
			return ""
		}
		return g.Shown(sbom.Value(g.Observed))
	})
	field("Supplier", func(g *catalog.Facts) string { return g.Supplier })
	field("Originator", func(g *catalog.Facts) string { return g.Originator })
	field("Copyright", func(g *catalog.Facts) string { return g.Copyright })
	field("Home page", func(g *catalog.Facts) string { return sbom.Value(g.Homepage) })
	releases := s.ReleasesOf(v)
	f.add("Contents", s.list(len(releases), 10, func(i int) { s.release(releases[i]) }))
	if len(s.VEX.Of(v)) == 0 {
		f.add("Vulnerabilities", s.quiet("no statement"))
	}
	return f.html()
}

// artifactRow writes what the documents say of one architecture or download.
func (s *sheet) artifactRow(a *catalog.Artifact) {
	info := a.Merged()
	s.cell().text(cmp.Or(strings.TrimSpace(a.Arch+" "+a.Purl.Get("classifier")+" "+a.Purl.Get("type")), roleWord(a)))
	s.raw(`<td><dl class="details">`)
	row := func(name string, n int, item func(i int)) {
		if n > 0 {
			s.raw("<dt>", name, "<dd>").list(n, 100, item)
		}
	}
	texts := func(name string, write func(string) *markup, values ...string) {
		row(name, len(values), func(i int) { write(values[i]) })
	}
	single := func(name, value string) {
		if value != "" {
			row(name, 1, func(int) { s.value(value) })
		}
	}
	single("File", sbom.Value(info.FileName))
	if download := cmp.Or(sbom.Value(info.Download), a.Purl.Get("download_url")); download != "" {
		row("Download", 1, func(int) { s.external(download, download) })
	} else if info.Download == sbom.None {
		single("Download", sbom.None)
	}
	repositories, modules, pulls := locations(info.Purls)
	texts("Module", s.text, modules...)
	texts("Pull", s.code, pulls...)
	row("Hash", len(info.Hashes), func(i int) { s.quiet(info.Hashes[i].Algorithm).raw(" ").code(info.Hashes[i].Value) })
	folded := len(info.Purls) > 2
	if folded {
		texts("Purl", s.code, info.Purls[0])
	} else {
		texts("Purl", s.code, info.Purls...)
	}
	if info.TagID != "" {
		texts("Tag id", s.code, info.TagID)
	}
	// What is long, or seldom wanted, is folded away.
	if !folded && len(repositories)+len(info.CPEs)+len(info.Properties)+len(info.OtherIDs) == 0 && info.Tag == nil {
		s.raw("</dl>")
		return
	}
	s.raw("</dl><details><summary>", moreSummary(info, len(repositories), folded), `</summary><dl class="details">`)
	row("Repository", len(repositories), func(i int) { s.repository(repositories[i]) })
	if folded {
		texts("Purl", s.code, info.Purls[1:]...)
	}
	texts("CPE", s.code, info.CPEs...)
	texts("Identifier", s.code, info.OtherIDs...)
	if info.Tag != nil {
		row("Entity", len(info.Tag.Entities), func(i int) {
			e := info.Tag.Entities[i]
			s.text(e.Name).raw(" ").quiet(e.RegID + " " + strings.Join(e.Roles, ", "))
		})
	}
	row("Property", len(info.Properties), func(i int) { s.quiet(info.Properties[i].Name).raw(" ").text(info.Properties[i].Value) })
	s.raw("</dl></details>")
}

func moreSummary(info *sbom.Info, repositories int, folded bool) string {
	var parts []string
	count := func(n int, noun string) {
		if n > 0 {
			parts = append(parts, strings.Replace(plural(n, noun), "ys", "ies", 1))
		}
	}
	count(repositories, "repository")
	if folded {
		count(len(info.Purls)-1, "more purl")
	}
	count(len(info.CPEs), "CPE")
	count(len(info.Properties), "property")
	return cmp.Or(strings.Join(parts, ", "), "More")
}

// repository writes a repository, with what the publisher's file says of its id.
func (s *sheet) repository(id string) {
	known := s.Repositories.Data[id]
	if s.text(id); len(known.CPEs)+len(known.URLs) > 0 {
		s.raw(" ").quiet(strings.Join(slices.Concat(known.CPEs, known.URLs), " "))
	}
}

// locations gathers from purls where an artifact is published.
func locations(purls []string) (repositories, modules, pulls []string) {
	for _, text := range purls {
		if !strings.Contains(text, "repository_") && !strings.Contains(text, "rpmmod") && !strings.HasPrefix(text, "pkg:oci") && !strings.HasPrefix(text, "pkg:docker") {
			continue
		}
		p, _ := purl.Read(text)
		repositories, modules = append(repositories, cmp.Or(p.Get("repository_id"), p.Get("repository_url"))), append(modules, p.Get("rpmmod"))
		pulls = append(pulls, pullCommand(&p))
	}
	tidy := func(list []string) []string {
		return slices.DeleteFunc(lists.Distinct(list), func(s string) bool { return s == "" })
	}
	return tidy(repositories), tidy(modules), tidy(pulls)
}

// imageReference admits nothing that a shell would act on.
var imageReference = regexp.MustCompile(`^[a-z0-9][\w.:/-]*(@sha\d+:[0-9a-f]+)?$`)

// pullCommand returns the command for an image whose purl says where it is.
func pullCommand(p *purl.PURL) string {
	repository := strings.TrimSuffix(strings.TrimPrefix(p.Get("repository_url"), "https://"), "/")
	switch {
	case !p.Image(), repository == "" && p.Type == "oci" && !strings.Contains(p.Path(), "/"):
		return ""
	case repository == "":
		repository = p.Path()
	case !strings.HasSuffix(repository, "/"+p.Name):
		repository += "/" + p.Path()
	}
	if tag := cmp.Or(p.Version, p.Get("tag")); p.Digest() != "" {
		repository += "@" + p.Digest()
	} else if tag != "" {
		repository += ":" + tag
	}
	if !imageReference.MatchString(repository) {
		return ""
	}
	return "podman pull " + repository
}

// registries holds where each ecosystem's public registry shows a package.
var registries = map[string]string{
	"npm": "https://www.npmjs.com/package/", "pypi": "https://pypi.org/project/", "golang": "https://pkg.go.dev/",
	"maven": "https://central.sonatype.com/artifact/", "cargo": "https://crates.io/crates/", "gem": "https://rubygems.org/gems/",
	"nuget": "https://www.nuget.org/packages/", "composer": "https://packagist.org/packages/", "hex": "https://hex.pm/packages/",
	"pub": "https://pub.dev/packages/", "cocoapods": "https://cocoapods.org/pods/", "hackage": "https://hackage.haskell.org/package/",
	"cran": "https://cran.r-project.org/package=", "github": "https://github.com/", "bitbucket": "https://bitbucket.org/",
	"huggingface": "https://huggingface.co/",
}

// registryPage returns the public page that a package's purls imply. One that is marked
// private, or comes from another repository or a folder, has none: someone else may own its
// name there.
func registryPage(p *catalog.Package) string {
	base := registries[p.Ecosystem]
	public := func(v *catalog.Version) bool {
		own := v.Artifacts[0].Purl
		return own.Get("repository_url") == "" && !strings.HasPrefix(own.Get("download_url"), "file:")
	}
	if base == "" || p.Private || !slices.ContainsFunc(p.Versions, public) {
		return ""
	}
	name := p.Versions[0].Artifacts[0].Purl.Path()
	switch host, _, _ := strings.Cut(name, "/"); {
	case p.Ecosystem == "golang" && name == "stdlib":
		name = "std"
	case p.Ecosystem == "golang" && !strings.Contains(host, "."), p.Ecosystem == "maven" && p.Namespace == "", strings.Contains(name, ".."):
		return ""
	case p.Ecosystem == "golang":
		name = p.Name
	}
	return base + (&url.URL{Path: name}).EscapedPath()
}

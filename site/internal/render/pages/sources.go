package pages

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
)

// This file says where an artifact can be had.

// locations gathers from purls where an artifact is published.
func locations(purls []string) (repositories, modules, pulls []string) {
	for _, text := range purls {
		image := strings.HasPrefix(text, "pkg:oci") || strings.HasPrefix(text, "pkg:docker")
		if !image && !strings.Contains(text, "repository_") && !strings.Contains(text, "rpmmod") {
			continue
		}
		p, _ := purl.Read(text)
		repositories = append(repositories, cmp.Or(p.Get("repository_id"), p.Get("repository_url")))
		modules = append(modules, p.Get("rpmmod"))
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
	"npm":         "https://www.npmjs.com/package/",
	"pypi":        "https://pypi.org/project/",
	"golang":      "https://pkg.go.dev/",
	"maven":       "https://central.sonatype.com/artifact/",
	"cargo":       "https://crates.io/crates/",
	"gem":         "https://rubygems.org/gems/",
	"nuget":       "https://www.nuget.org/packages/",
	"composer":    "https://packagist.org/packages/",
	"hex":         "https://hex.pm/packages/",
	"pub":         "https://pub.dev/packages/",
	"cocoapods":   "https://cocoapods.org/pods/",
	"hackage":     "https://hackage.haskell.org/package/",
	"cran":        "https://cran.r-project.org/package=",
	"github":      "https://github.com/",
	"bitbucket":   "https://bitbucket.org/",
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
	case p.Ecosystem == "golang" && !strings.Contains(host, "."), p.Ecosystem == "maven" && p.Namespace == "",
		strings.Contains(name, ".."):
		return ""
	case p.Ecosystem == "golang":
		name = p.Name
	}
	return base + (&url.URL{Path: name}).EscapedPath()
}

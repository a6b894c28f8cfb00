package site

import (
	"bytes"
	_ "embed" // for the pipelines
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read/source"
)

// Each pipeline is valid as it stands, for an archive in "sboms".
var (
	//go:embed pipelines/github.yml
	githubPipeline string
	//go:embed pipelines/gitlab.yml
	gitlabPipeline string
)

// ciPipeline is a file that makes a CI service publish the site.
type ciPipeline struct {
	file, text string
	// host is the value for host.name.
	host string
	// next says what the publisher must still do.
	next []string
}

var ciPipelines = map[string]ciPipeline{
	"github": {
		file: ".github/workflows/sbomsite.yml", text: githubPipeline, host: "github-pages",
		next: []string{
			"in .github/workflows/sbomsite.yml, name sbomsite's repository and a tag below CHANGE THIS",
			"in your repository's Settings > Pages, set the source to GitHub Actions",
		},
	},
	"gitlab": {
		file: ".gitlab-ci.yml", text: gitlabPipeline, host: "gitlab-pages",
		next: []string{
			"in .gitlab-ci.yml, name sbomsite's image below CHANGE THIS",
			"in your project's settings, make Pages visible to everyone",
		},
	},
}

// gitlabInclude takes the job in a project that has a pipeline of its own.
const gitlabInclude = ".gitlab/sbomsite.yml"

// steps says what the publisher must still do.
func (p ciPipeline) steps() []string {
	here := source.Real(".")
	if root := repositoryAround(here); root != "" && root != here {
		return []string{"a pipeline only runs from a repository's root, so remove it here, and run init in " + root}
	}
	return p.next
}

// repositoryAround returns the root of the Git repository that a folder is in, or "".
func repositoryAround(dir string) string {
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, ".git")); err == nil {
			return dir
		}
	}
	return ""
}

// newPipeline returns a service's pipeline for the archive in src, or the zero value for no service.
func newPipeline(service, src string) (ciPipeline, error) {
	if service == "" {
		return ciPipeline{}, nil
	}
	if err := config.OneOf("the pipeline", service, slices.Sorted(maps.Keys(ciPipelines))); err != nil {
		return ciPipeline{}, err
	}
	inside, err := filepath.Rel(source.Real("."), source.Real(src))
	if err != nil || !filepath.IsLocal(inside) {
		return ciPipeline{}, fault.In(src, fault.New("run init at the root of the repository that holds the SBOMs",
			"a pipeline cannot reach SBOMs outside the working folder"))
	}
	// Both services expand what follows a $, even in quotes.
	if strings.Contains(inside, "$") || printable(inside) != inside {
		return ciPipeline{}, fault.In(src, fault.New("rename the folder",
			"a pipeline cannot name a path that has a $ or an unprintable character"))
	}
	p := ciPipelines[service]
	own, err := os.ReadFile(p.file)
	if service == "gitlab" && err == nil && !bytes.Contains(own, []byte("sbomsite build")) {
		p.next = append([]string{"in " + p.file + ", add " + gitlabInclude + " to include, and deploy to any stages"},
			strings.Replace(p.next[0], p.file, gitlabInclude, 1), p.next[1])
		p.file = gitlabInclude
	}
	// YAML's escapes are Go's for printable text.
	p.text = strings.Replace(p.text, `"sboms"`, strconv.Quote(filepath.ToSlash(inside)), 1)
	return p, nil
}

// Package config reads sbomsite.toml. Every key is optional; docs/config.md
// describes them.
package config

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"sbomsite/site/internal/charset"
	"sbomsite/site/internal/deny"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
)

// DefaultFile is read from the working folder when no file is named.
const DefaultFile = "sbomsite.toml"

// Config is the settings of a site. Paths are resolved against the file's folder.
type Config struct {
	Title       string `toml:"title"`
	Description string `toml:"description"`
	BaseURL     string `toml:"base_url"`
	Logo        string `toml:"logo"`
	Accent      string `toml:"accent"`
	Content     string `toml:"content"`
	Templates   string `toml:"templates"`
	Static      string `toml:"static"`

	Navigation  []Link      `toml:"navigation"`
	Products    []Product   `toml:"products"`
	Support     []Support   `toml:"support"`
	Limits      Limits      `toml:"limits"`
	Publish     Publish     `toml:"publish"`
	Host        Host        `toml:"host"`
	SecurityTxt SecurityTxt `toml:"security_txt"`
	Grades      Grades      `toml:"grades"`
	CSAF        CSAF        `toml:"csaf"`

	// File is the file read, or "" if there was none, and Text its content.
	File string `toml:"-"`
	Text string `toml:"-"`
}

// Link is an entry of the navigation.
type Link struct {
	Title string `toml:"title"`
	URL   string `toml:"url"`
}

// Product names the product that some source files describe.
type Product struct {
	// Source is a pattern for paths below SRC. In Name, Version and CPEs, $1 stands
	// for what its first * matched.
	Source  string   `toml:"source"`
	Name    string   `toml:"name"`
	Version string   `toml:"version"`
	CPEs    []string `toml:"cpes"`

	pattern *regexp.Regexp
}

// Matches reports whether the entry is for a source file.
func (p *Product) Matches(source string) bool { return p.pattern.MatchString(source) }

// Limits bounds what one file can make the reader do.
type Limits struct {
	// DocumentSize is the most plain bytes in one document.
	DocumentSize int64 `toml:"document_size"`
	// Nesting is the deepest nesting of values, and Wrappers that of wrappers.
	Nesting  int `toml:"nesting"`
	Wrappers int `toml:"wrappers"`
	// Aliases is the most values that YAML aliases may add.
	Aliases int `toml:"yaml_aliases"`
	// ArchiveEntries is the most entries in an archive, with those of archives inside it.
	ArchiveEntries int `toml:"archive_entries"`
	// Packages is the most packages in one file.
	Packages int `toml:"packages"`
	// WhiteSpace is the longest run of white space, in bytes.
	WhiteSpace int64 `toml:"white_space"`
}

// DefaultLimits are above anything that real files need.
var DefaultLimits = Limits{
	DocumentSize: 2 << 30, Nesting: 1000, Wrappers: 10, Aliases: 1_000_000, ArchiveEntries: 100_000,
	Packages: 2_000_000, WhiteSpace: 256 << 20,
}

// Publish says what is published, and what must not be.
type Publish struct {
	TLP           string   `toml:"tlp"`
	Deny          []string `toml:"deny"`
	Bzip2         bool     `toml:"bzip2"`
	Archive       bool     `toml:"archive"`
	Repositories  string   `toml:"repositories"`
	CompleteSBOMs bool     `toml:"complete_sboms"`
	RetainYears   int      `toml:"retain_years"`
	// DetailedReleases is 0 for all.
	DetailedReleases int `toml:"detailed_releases"`

	// Patterns holds Deny, compiled.
	Patterns deny.Patterns `toml:"-"`
}

// Host holds the limits that the summary warns of. Name sets known ones.
type Host struct {
	Name           string `toml:"name"`
	MaxFiles       int    `toml:"max_files"`
	MaxBytes       int64  `toml:"max_bytes"`
	MaxFileBytes   int64  `toml:"max_file_bytes"`
	MaxFolderFiles int    `toml:"max_folder_files"`
}

// CountsFolders reports whether folders count towards MaxFiles.
func (h Host) CountsFolders() bool { return h.Name == "gitlab-pages" }

// Grades chooses the profiles and what becomes of their results.
type Grades struct {
	Profiles []string `toml:"profiles"`
	Public   bool     `toml:"public"`
	// Require maps a profile to the level that every SBOM must reach.
	Require map[string]string `toml:"require"`
	// Publisher is the publisher's name as an author of SBOMs.
	Publisher string `toml:"publisher"`
	RedHat    RedHat `toml:"redhat"`
}

// RedHat holds what a vendor who adopts Red Hat's conventions would change.
type RedHat struct {
	Vendor          string `toml:"vendor"`
	PurlNamespace   string `toml:"purl_namespace"`
	NamespaceHost   string `toml:"namespace_host"`
	DataHost        string `toml:"data_host"`
	MavenRepository string `toml:"maven_repository"`
}

// Profile is the name of a profile of grades, and its levels.
type Profile struct {
	Name   string
	Levels []string
}

// Load reads a config file. With no name it reads DefaultFile if that exists. The
// profiles are those that [grades] may name.
func Load(name string, profiles []Profile) (*Config, error) {
	c := &Config{
		Title:  "Software bills of materials",
		Limits: DefaultLimits,
		Grades: Grades{Profiles: []string{"cisa"}, Public: true},
	}
	data, err := os.ReadFile(cmp.Or(name, DefaultFile))
	if name == "" && errors.Is(err, fs.ErrNotExist) {
		return c, c.resolvePaths()
	}
	c.File = cmp.Or(name, DefaultFile)
	if err != nil {
		return nil, fault.In(c.File,
			fault.New("check the path given to --config", "cannot read the config: %v", errors.Unwrap(err)))
	}
	text, ok := charset.Unicode(data)
	if !ok {
		return nil, fault.In(c.File,
			fault.New("save it as UTF-8", "the config is in a code page, and nothing says which"))
	}
	c.Text = text
	if err := toml.NewDecoder(strings.NewReader(c.Text)).DisallowUnknownFields().Decode(c); err != nil {
		return nil, decodeFault(c.File, err)
	}
	if err := cmp.Or(c.resolvePaths(), c.validate(), c.Grades.validate(profiles)); err != nil {
		return nil, fault.In(c.File, err)
	}
	return c, nil
}

func (c *Config) resolvePaths() error {
	dir := filepath.Dir(c.File)
	if info, err := os.Stat(filepath.Join(dir, "content")); c.Content == "" && err == nil && info.IsDir() {
		c.Content = "content"
	}
	for _, setting := range []*string{&c.Logo, &c.Content, &c.Templates, &c.Static, &c.Publish.Repositories} {
		if *setting == "" {
			continue
		}
		if !filepath.IsAbs(*setting) {
			*setting = filepath.Join(dir, *setting)
		}
		if _, err := os.Stat(*setting); err != nil {
			return fault.New("paths are relative to the config file", "%s does not exist", *setting)
		}
	}
	return nil
}

// Product returns the product that the config names for a source file.
func (c *Config) Product(source string) (sbom.ProductName, bool) {
	for _, p := range c.Products {
		if match := p.pattern.FindStringSubmatchIndex(source); match != nil {
			expand := func(text string) string {
				return placeholder.ReplaceAllStringFunc(text, func(found string) string {
					return string(p.pattern.ExpandString(nil, found, source, match))
				})
			}
			name := sbom.ProductName{Name: expand(p.Name), Version: expand(p.Version)}
			for _, cpe := range p.CPEs {
				name.CPEs = append(name.CPEs, expand(cpe))
			}
			return name, true
		}
	}
	return sbom.ProductName{}, false
}

// placeholder matches $1, ${1} and $$. Any other $ is itself.
var placeholder = regexp.MustCompile(`\$(\d|\{\d+\}|\$)`)

// Graded reports whether a profile is shown or required.
func (g Grades) Graded(profile string) bool {
	return g.Require[profile] != "" || slices.Contains(g.Profiles, profile)
}

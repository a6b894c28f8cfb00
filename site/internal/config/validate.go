package config

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"github.com/pelletier/go-toml/v2"

	"sbomsite/site/internal/deny"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
)

// hosts holds the limits that the hosts document.
var hosts = map[string]Host{
	"github-pages":          {MaxBytes: 1_000_000_000},
	"gitlab-pages":          {MaxBytes: 1_000_000_000, MaxFiles: 200_000},
	"netlify":               {MaxFolderFiles: 54_000},
	"cloudflare-pages":      {MaxFiles: 20_000, MaxFileBytes: 25 << 20},
	"cloudflare-pages-paid": {MaxFiles: 100_000, MaxFileBytes: 25 << 20},
}

var hexColour = regexp.MustCompile(`^#([0-9a-fA-F]{3}){1,2}$`)

func (l Limits) inRange() bool {
	// Offsets into a document are 32 bits, and transcoding can make it longer.
	size := l.DocumentSize >= 1 && l.DocumentSize <= 3<<30
	nesting := l.Nesting >= 1 && l.Nesting <= 100_000
	return size && nesting && l.Wrappers >= 0 && l.Aliases >= 0 && l.ArchiveEntries >= 1 && l.Packages >= 1 &&
		l.Packages <= 1e8 && l.WhiteSpace >= 1
}

func (c *Config) validate() error {
	if c.Accent != "" && !hexColour.MatchString(c.Accent) {
		return fault.New(`write it like "#0b6e75"`, "accent %q is not a hex colour", c.Accent)
	}
	if !c.Limits.inRange() {
		return fault.New(
			"document_size is in bytes, up to 3 GiB; nesting is up to 100000; archive_entries, packages and "+
				"white_space are 1 or more",
			"a value in [limits] is out of range")
	}
	if s := c.SecurityTxt; !reflect.ValueOf(s).IsZero() && (len(s.Contact) == 0 || s.Expires.IsZero()) {
		return fault.New(`give contact = ["mailto:…"] and expires = 2030-01-01T00:00:00Z`,
			"[security_txt] needs both contact and expires")
	}
	for _, link := range c.Navigation {
		if u, err := url.Parse(link.URL); err != nil || link.Title == "" || link.URL == "" ||
			!slices.Contains([]string{"", "http", "https", "mailto"}, u.Scheme) {
			return fault.New("give a title, and a path in the site or an http(s) or mailto URL",
				"the navigation entry %q is not valid", link.Title+link.URL)
		}
	}
	return cmp.Or(c.SecurityTxt.validate(), c.CSAF.validate(), c.validateProducts(), c.validateSupport(),
		c.validatePublish())
}

var wildcards = strings.NewReplacer(`\*\*/`, `(?:.*/)?`, `\*\*`, `(?:.*)`, `\*`, `([^/]*)`)

// Pattern compiles the source of a [[products]] entry. Each single * is a group.
func Pattern(source string) *regexp.Regexp {
	return regexp.MustCompile("^" + wildcards.Replace(regexp.QuoteMeta(strings.ToValidUTF8(source, "*"))) + "$")
}

func (c *Config) validateProducts() error {
	for i, p := range c.Products {
		if p.Source == "" || p.Name == "" {
			return fault.New(`write source = "app-*.json", name = "App", version = "$1"`,
				"entry %d of [[products]] needs a source and a name", i+1)
		}
		c.Products[i].pattern = Pattern(p.Source)
	}
	return nil
}

func (c *Config) validatePublish() error {
	c.Publish.TLP = strings.TrimPrefix(strings.ToUpper(cmp.Or(c.Publish.TLP, "CLEAR")), "TLP:")
	for _, text := range c.Publish.Deny {
		pattern, err := deny.Compile(text)
		if err != nil || pattern.MatchString("") {
			return fault.New(`patterns are regular expressions, such as 'corp\.example\.com'`,
				"the deny pattern %#q is not valid, or matches everything", text)
		}
		c.Publish.Patterns = append(c.Publish.Patterns, pattern)
	}
	if years := c.Publish.RetainYears; years < 0 || years > 1000 {
		return fault.New("give a number of years, such as 10", "publish.retain_years %d is out of range", years)
	}
	if c.Publish.DetailedReleases < 0 {
		return fault.New("give a number of releases, such as 20, or leave it out to keep all",
			"publish.detailed_releases is negative")
	}
	if c.Host.Name != "" {
		if err := OneOf("host.name", c.Host.Name, slices.Sorted(maps.Keys(hosts))); err != nil {
			return err
		}
		known := hosts[c.Host.Name]
		c.Host = Host{
			c.Host.Name, cmp.Or(c.Host.MaxFiles, known.MaxFiles), cmp.Or(c.Host.MaxBytes, known.MaxBytes),
			cmp.Or(c.Host.MaxFileBytes, known.MaxFileBytes), cmp.Or(c.Host.MaxFolderFiles, known.MaxFolderFiles),
		}
	}
	return OneOf("publish.tlp", c.Publish.TLP, sbom.TLPLevels)
}

func (g Grades) validate(profiles []Profile) error {
	var names []string
	for _, p := range profiles {
		names = append(names, p.Name)
	}
	for _, name := range slices.Concat(g.Profiles, slices.Sorted(maps.Keys(g.Require))) {
		if err := OneOf("the profile", name, names); err != nil {
			return err
		}
		if level, required := g.Require[name]; required {
			if err := OneOf("grades.require."+name, level, profiles[slices.Index(names, name)].Levels); err != nil {
				return err
			}
		}
	}
	return nil
}

// OneOf returns a fault that lists the choices, unless value is among them.
func OneOf(what, value string, choices []string) error {
	if slices.Contains(choices, value) {
		return nil
	}
	return fault.New("choose one of: "+strings.Join(choices, ", "), "%s %q is unknown", what, value)
}

// BaseURL checks a base URL and makes it end in a slash.
func BaseURL(text string) (string, error) {
	if text == "" {
		return "", nil
	}
	u, err := url.Parse(text)
	onWeb := err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != ""
	if !onWeb || u.User != nil || strings.ContainsAny(text, "?# ") {
		return "", fault.New("write it like https://example.com/sboms/",
			"the base URL is not an http(s) URL without query or password")
	}
	return strings.TrimRight(text, "/") + "/", nil
}

// decodeFault places TOML's errors, and suggests the key that was meant.
func decodeFault(file string, err error) error {
	place := func(f *fault.Error, at *toml.DecodeError) error {
		f.Line, f.Column = at.Position()
		return fault.In(file, f)
	}
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		var all []error
		for i := range unknown.Errors {
			key := strings.Join(unknown.Errors[i].Key(), ".")
			all = append(all,
				place(fault.New(fmt.Sprintf("did you mean %q?", nearest(key)), "the key %q is unknown", key),
					&unknown.Errors[i]))
		}
		return errors.Join(all...)
	}
	f := fault.New("docs/config.md gives the form of each key", "%s", strings.TrimPrefix(err.Error(), "toml: "))
	if at, ok := errors.AsType[*toml.DecodeError](err); ok {
		return place(f, at)
	}
	return fault.In(file, f)
}

// nearest returns the key most like a misspelt one, or one in the wrong table.
func nearest(key string) string {
	key = strings.ToLower(key)
	last := func(key string) string { return key[strings.LastIndexByte(key, '.')+1:] }
	distance := func(known string) int {
		return min(2*levenshtein.ComputeDistance(key, known), 2*levenshtein.ComputeDistance(last(key), last(known))+1)
	}
	return slices.MinFunc(Keys(), func(a, b string) int { return distance(a) - distance(b) })
}

// Keys lists every key and table.
func Keys() []string { return keys(reflect.TypeFor[Config](), "") }

func keys(t reflect.Type, prefix string) (all []string) {
	if t.Kind() == reflect.Slice {
		t = t.Elem()
	}
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		if name := t.Field(i).Tag.Get("toml"); name != "" && name != "-" {
			all = append(append(all, prefix+name), keys(t.Field(i).Type, prefix+name+".")...)
		}
	}
	return all
}

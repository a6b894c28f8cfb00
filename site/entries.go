package site

import (
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/lists"
)

// This file works out the [[products]] entries that init and the summary suggest. They cover all of
// a product, or editing the name would split it. They pin no version, which a later SBOM would get too.

// entriesFor returns the config that names a family with a listed release: one entry if a pattern
// fits all its files and no others, and otherwise one a file.
func entriesFor(c *catalog.Catalog, f *catalog.Family, name string) (entries []string) {
	var files []string
	for _, r := range f.Releases {
		for _, d := range slices.Concat(r.Documents, r.History) {
			if belongs(r, f) {
				files = append(files, d.Sources...)
			}
		}
	}
	slices.Sort(files)
	files = slices.Compact(files)
	newest := f.Latest().Version
	at := slices.IndexFunc(files, func(file string) bool { return newest != "" && strings.Contains(file, newest) })
	// A version that the SBOM gives is safer than what a * may match later.
	if at >= 0 && slices.ContainsFunc(f.Latest().Documents, isGuessed) {
		for _, source := range withWildcards(files[at], newest) {
			if reproduces(c, f, config.Pattern(source)) {
				return []string{productEntry(source, name, "$1")}
			}
		}
	}
	for _, source := range widerPatterns(files[0], f.Name) {
		if fits(c, f, config.Pattern(source)) {
			return []string{productEntry(source, name, "")}
		}
	}
	for _, file := range files {
		entries = append(entries, productEntry(file, name, ""))
	}
	return entries
}

// belongs reports whether an entry for a family is to cover a release. It would merge the
// architectures of an image index into one.
func belongs(r *catalog.Release, f *catalog.Family) bool {
	return r.Family == f && (r.Listed || r.Arch == "")
}

// widerPatterns returns patterns that may match a file and those of the product's later releases.
func widerPatterns(file, product string) (patterns []string) {
	where := place.Of(file)
	if where.Version != "" && strings.Contains(file, where.Version) {
		patterns = withWildcards(file, where.Version)
	}
	// Any other folder may get the files of another product later.
	for dir := path.Dir(file); dir != "."; dir = path.Dir(dir) {
		if strings.EqualFold(path.Base(dir), product) || where.Origin == place.Folder && path.Base(dir) == where.Name {
			patterns = append(patterns, dir+"/**")
		}
	}
	return patterns
}

// withWildcards returns patterns for a file at any version, the widest first.
func withWildcards(file, version string) []string {
	at := strings.LastIndex(file, version)
	own := file[:at] + "*" + file[at+len(version):]
	// In 1.0/shop.json only the file's name tells the product.
	if place.Of(file).Origin == place.File {
		return []string{own}
	}
	return lists.Distinct([]string{withWildcard(file, version), own})
}

// withWildcard returns the pattern for a file at any version. All that is in the folder
// of a version is about that release.
func withWildcard(file, version string) string {
	at := strings.LastIndex(path.Dir(file), version)
	if at >= 0 {
		rest, _, _ := strings.Cut(file[at+len(version):], "/")
		return file[:at] + "*" + rest + "/**"
	}
	return strings.Replace(file, path.Base(file), strings.Replace(path.Base(file), version, "*", 1), 1)
}

// fits reports whether a pattern matches the files of a family, and else only parts that they refer to.
func fits(c *catalog.Catalog, family *catalog.Family, pattern *regexp.Regexp) bool {
	for _, d := range c.SBOMs() {
		own := slices.ContainsFunc(d.Releases, func(r *catalog.Release) bool { return belongs(r, family) })
		missed := func(source string) bool { return !pattern.MatchString(source) }
		if own && slices.ContainsFunc(d.Sources, missed) {
			return false
		}
		if !own && !isPart(d) && slices.ContainsFunc(d.Sources, pattern.MatchString) {
			return false
		}
	}
	return true
}

// isPart reports whether a document is a component that another declares, and so keeps its name under an entry.
func isPart(d *catalog.Document) bool {
	return !slices.ContainsFunc(d.Releases, func(r *catalog.Release) bool { return r.Listed }) &&
		slices.ContainsFunc(d.Inbound, func(link *catalog.Link) bool { return link.Declared != nil })
}

// reproduces reports whether a pattern matches the files of a family with their versions,
// and no others.
func reproduces(c *catalog.Catalog, family *catalog.Family, pattern *regexp.Regexp) bool {
	for _, d := range c.SBOMs() {
		var versions, matched []string
		for _, r := range d.Releases {
			if belongs(r, family) {
				versions = append(versions, r.Version)
			}
		}
		for _, source := range d.Sources {
			if m := pattern.FindStringSubmatch(source); m != nil {
				matched = append(matched, m[min(1, len(m)-1)])
			}
		}
		slices.Sort(versions)
		slices.Sort(matched)
		isOthersPart := len(versions) == 0 && isPart(d)
		if !isOthersPart && !slices.Equal(slices.Compact(versions), slices.Compact(matched)) {
			return false
		}
	}
	return true
}

var unprintable = regexp.MustCompile(`[\x00-\x1f\x7f]`)

// productEntry words an entry. Without a version, each SBOM keeps its own.
func productEntry(source, name, version string) string {
	// TOML's escapes are Go's for printable text.
	quote := func(text string) string { return strconv.Quote(unprintable.ReplaceAllString(text, "*")) }
	// A $ in a name could be taken for a placeholder.
	entry := "  [[products]]\n  source = " + quote(source) + "\n  name = " + quote(strings.ReplaceAll(name, "$", "$$"))
	if version != "" {
		entry += "\n  version = " + quote(version)
	}
	return entry
}

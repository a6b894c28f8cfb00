package site

import (
	"cmp"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
)

// This file says in the summary where names were guessed, with the config that settles them.

func (n *notes) addGuesses(c *catalog.Catalog) {
	var guessed, files []string
	var example *catalog.Release
	var unnamed []*catalog.Release
	for _, r := range c.Releases {
		for _, d := range r.Documents {
			switch d.Naming {
			case naming.NamedByFolder, naming.NamedByFile:
				guessed, example = append(guessed, r.Family.Name), cmp.Or(example, r)
			case naming.Unnamed:
				files, unnamed = append(files, d.Sources[0]), append(unnamed, r)
			}
		}
	}
	if example != nil {
		n.add("guessed", 2, "names were taken from folders and file names: "+some(lists.Distinct(guessed), shownNotes),
			"to settle one, put in sbomsite.toml:")
		n.addEntries("guessed", entriesFor(c, example, example.Family.Name))
	}
	if len(unnamed) == 0 {
		return
	}
	slices.Sort(files)
	n.add("unnamed", 2, "neither the SBOM nor its path names the product of "+some(files, shownNotes/2),
		"to name it, put in sbomsite.toml:")
	var entries []string
	for _, r := range unnamed[:min(len(unnamed), shownNotes)] {
		entries = append(entries, entriesFor(c, r, "NAME")...)
	}
	n.addEntries("unnamed", entries)
}

func (n *notes) addEntries(topic string, entries []string) {
	const shown = 4
	entries = lists.Distinct(entries)
	for _, entry := range entries[:min(len(entries), shown)] {
		n.add(topic, shown, strings.Split(entry, "\n")...)
	}
	if len(entries) > shown {
		n.add(topic, 1, fmt.Sprintf("  # and so on, for %d more", len(entries)-shown))
	}
}

// addConstantVersions points out a release whose documents are kept under several
// versions. Some tools write one version whatever they build, as Yocto does 1.0.
func (n *notes) addConstantVersions(c *catalog.Catalog) {
	var found []string
	var entries []string
	for _, r := range c.Releases {
		var versions []string
		var file string
		for _, d := range slices.Concat(r.Documents, r.History) {
			where := place.Of(d.Sources[0])
			if d.Naming == naming.NamedBySBOM && where.Origin == place.Folder && strings.Contains(where.Version, ".") {
				versions, file = append(versions, purl.WithoutV(where.Version)), d.Sources[0]
			}
		}
		slices.Sort(versions)
		versions = slices.Compact(versions)
		if !r.Listed || len(versions) < 2 {
			continue
		}
		found = append(
			found,
			fmt.Sprintf("%s is one release, as its SBOMs say, but they are kept under %s", r.Title(),
				some(versions, 4)),
		)
		where := place.Of(file)
		entries = append(entries, productEntry(withWildcard(file, where.Version), where.Name, "$1"))
	}
	if len(found) > 0 {
		n.add("versions", shownNotes/2, found...)
		n.add("versions", 1, "to take versions from the folders, put in sbomsite.toml:")
		n.addEntries("versions", entries)
	}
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

// entriesFor returns the config that names a release. It is one entry for the whole
// product if that gives every file the release that it has now, and otherwise one a file.
func entriesFor(c *catalog.Catalog, r *catalog.Release, name string) (entries []string) {
	// Copies of one file may be the SBOMs of several releases, each by its folder.
	fileOf := func(d *catalog.Document) string {
		return d.Sources[max(0, slices.IndexFunc(d.Sources,
			func(s string) bool { return strings.Contains(s, r.Version) }))]
	}
	if file := fileOf(r.Documents[0]); r.Version != "" && strings.Contains(file, r.Version) {
		if source := withWildcard(file, r.Version); reproduces(c, r.Family, config.Pattern(source)) {
			return []string{productEntry(source, name, "$1")}
		}
	}
	for _, d := range r.Documents {
		entries = append(entries, productEntry(fileOf(d), name, cmp.Or(r.Version, "VERSION")))
	}
	return entries
}

// reproduces reports whether a pattern matches the files of a family with their versions,
// and no others.
func reproduces(c *catalog.Catalog, family *catalog.Family, pattern *regexp.Regexp) bool {
	for _, d := range c.Documents {
		var versions, matched []string
		for _, r := range d.Releases {
			if r.Family == family {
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
		if !d.VEX && !slices.Equal(slices.Compact(versions), slices.Compact(matched)) {
			return false
		}
	}
	return true
}

var unprintable = regexp.MustCompile(`[\x00-\x1f\x7f]`)

func productEntry(source, name, version string) string {
	// TOML's escapes are Go's for printable text.
	quote := func(text string) string { return strconv.Quote(unprintable.ReplaceAllString(text, "*")) }
	return fmt.Sprintf("  [[products]]\n  source = %s\n  name = %s\n  version = %s",
		quote(source), quote(name), quote(version))
}

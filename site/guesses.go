package site

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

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
				guessed = append(guessed, r.Family.Name)
				example = cmp.Or(example, r.Family.Latest())
			case naming.Unnamed:
				files, unnamed = append(files, d.Sources[0]), append(unnamed, r)
			}
		}
	}
	if len(guessed) > 0 {
		n.add("guessed", 1, "names were taken from folders and file names: "+some(lists.Distinct(guessed), shownNotes))
	}
	if example != nil {
		n.add("guessed", 1, "to settle one, put in sbomsite.toml:")
		n.addEntries("guessed", entriesFor(c, example.Family, example.Family.Name))
	}
	if len(unnamed) == 0 {
		return
	}
	slices.Sort(files)
	n.add("unnamed", 2, "neither the SBOM nor its path names the product of "+some(files, shownNotes/2),
		"to name it, put in sbomsite.toml:")
	var entries []string
	for _, r := range unnamed[:min(len(unnamed), shownNotes)] {
		for _, d := range r.Documents {
			entries = append(entries, productEntry(d.Sources[0], "NAME", cmp.Or(r.Version, "VERSION")))
		}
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
		if !r.Listed || len(r.Documents)+len(r.History) < 2 {
			continue
		}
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
		if len(versions) < 2 {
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

// addGathered points out a product whose config takes in SBOMs of several names. That may be meant,
// or shop-*.json may have caught shop-admin-1.0.json.
func (n *notes) addGathered(c *catalog.Catalog) {
	var found []string
	for _, f := range c.Families {
		var examples []string
		seen := map[string]bool{"": true}
		for _, r := range f.Releases {
			for _, d := range r.Documents {
				if name := strings.ToLower(d.OwnName); !seen[name] {
					seen[name], examples = true, append(examples, d.OwnName+" ("+d.Source()+")")
				}
			}
		}
		if len(examples) > 1 {
			found = append(found, "the config makes one product, "+f.Name+", of "+some(examples, 3))
		}
	}
	n.add("gathered", shownNotes/2, found...)
}

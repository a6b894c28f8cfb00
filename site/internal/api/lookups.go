package api

import (
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/layout"
	"sbomsite/site/internal/sbom"
)

// Lookups holds the rows of hashes/ and names/ by file, until each is written.
type Lookups struct{ files map[string][]lookupRow }

type lookupRow struct {
	key string
	// artifact stands for its version in hashes/, and for its package in names/.
	artifact  *catalog.Artifact
	versioned bool
}

// NewLookups sorts every name and hash into its file.
func NewLookups(c *catalog.Catalog) Lookups {
	l := Lookups{map[string][]lookupRow{}}
	add := func(table, key string, a *catalog.Artifact) {
		name := layout.Lookup(table, key)
		l.files[name] = append(l.files[name], lookupRow{key, a, table == "hashes"})
	}
	for _, p := range c.Packages {
		for _, name := range p.Names() {
			add("names", strings.ToLower(name), p.Versions[0].Artifacts[0])
		}
		for _, v := range p.Versions {
			for _, a := range v.Artifacts {
				if _, value, ok := strings.Cut(a.Purl.Digest(), ":"); ok {
					add("hashes", value, a)
				}
				var last sbom.Hash
				for _, f := range a.Facts {
					for _, hash := range f.Hashes {
						if hash.Algorithm != sbom.VerificationCode && hash != last {
							add("hashes", hash.Value, a)
						}
						last = hash
					}
				}
			}
		}
	}
	return l
}

// Files returns the paths of the files that have rows.
func (l Lookups) Files() []string { return slices.Sorted(maps.Keys(l.files)) }

// Inputs stands for the content of a file.
func (l Lookups) Inputs(name string) digest.Sum {
	sum := digest.Of(name)
	for _, row := range l.files[name] {
		sum = sum.Text(row.key).Mix(row.artifact.Sum)
	}
	return sum
}

// File returns the content of a file.
func (l Lookups) File(name string) Lookup {
	file := Lookup{}
	for _, row := range l.files[name] {
		p := row.artifact.Version.Package
		ref := Ref{Purl: p.Purl, Name: p.Name, API: layout.PackageAPI(p.Stem)}
		if row.versioned {
			ref.Version = row.artifact.Version.Version
		}
		if refs := file[row.key]; len(refs) == 0 || refs[len(refs)-1] != ref {
			file[row.key] = append(refs, ref)
		}
	}
	return file
}

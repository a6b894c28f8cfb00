package api

import (
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/urls"
)

// Lookups holds the rows of hashes/ and names/ by file, until each is written.
type Lookups struct {
	urls  *urls.Map
	files map[string][]lookupRow
}

type lookupRow struct {
	key string
	// artifact stands for its version in hashes/, and for its package in names/.
	artifact  *catalog.Artifact
	versioned bool
	// file is set for the hash of a file. It is the artifact's, or else the release's.
	file    *sbom.Info
	release *catalog.Release
}

// NewLookups sorts every name and hash into its file.
func NewLookups(c *catalog.Catalog, addresses *urls.Map) Lookups {
	l := Lookups{addresses, map[string][]lookupRow{}}
	for _, p := range c.Packages {
		for _, name := range append(p.Names(), purl.FoldName(p.Ecosystem, p.Name)) {
			l.add("names", lookupRow{key: strings.ToLower(name), artifact: p.Versions[0].Artifacts[0]})
		}
		for _, v := range p.Versions {
			for _, a := range v.Artifacts {
				l.addArtifact(a)
			}
		}
	}
	l.addFiles(c)
	return l
}

func (l Lookups) add(table string, row lookupRow) {
	name := urls.Lookup(table, row.key)
	if rows := l.files[name]; len(rows) == 0 || rows[len(rows)-1] != row {
		l.files[name] = append(rows, row)
	}
}

func (l Lookups) addHashes(hashes []sbom.Hash, row lookupRow) {
	for _, hash := range hashes {
		if hash.Algorithm != sbom.VerificationCode {
			row.key, row.versioned = hash.Value, true
			l.add("hashes", row)
		}
	}
}

func (l Lookups) addArtifact(a *catalog.Artifact) {
	if _, value, ok := strings.Cut(a.Purl.Digest(), ":"); ok {
		l.add("hashes", lookupRow{key: value, artifact: a, versioned: true})
	}
	var last []sbom.Hash
	for _, f := range a.Facts {
		if !slices.Equal(f.Hashes, last) {
			l.addHashes(f.Hashes, lookupRow{artifact: a})
		}
		last = f.Hashes
	}
}

func (l Lookups) addFiles(c *catalog.Catalog) {
	for _, d := range c.Documents {
		if d.VEX || d.Superseded {
			continue
		}
		owners := c.Owners(d)
		for e, file := range d.Files() {
			if owner := owners[e]; owner != nil {
				l.addHashes(file.Hashes, lookupRow{artifact: owner.Main(), file: file.Info})
			} else {
				l.addHashes(file.Hashes, lookupRow{release: d.Releases[0], file: file.Info})
			}
		}
	}
}

// Files returns the paths of the files that have rows.
func (l Lookups) Files() []string { return slices.Sorted(maps.Keys(l.files)) }

func (l Lookups) ref(row lookupRow) (ref Ref) {
	if row.release != nil {
		ref = Ref{Name: row.release.Family.Name, Version: row.release.Version, API: urls.ReleaseAPI(row.release.Slug)}
	} else {
		p := row.artifact.Version.Package
		ref = Ref{Purl: p.Purl, Name: p.Name, API: l.urls.Package(p).API}
	}
	if row.versioned && row.release == nil {
		ref.Version = row.artifact.Version.Version
	}
	if row.file != nil {
		ref.File = row.file.Name
	}
	return ref
}

// File returns the content of a file.
func (l Lookups) File(name string) Lookup {
	file := Lookup{}
	for _, row := range l.files[name] {
		file[row.key] = append(file[row.key], l.ref(row))
	}
	for key, refs := range file {
		file[key] = lists.Distinct(refs)
	}
	return file
}

// NewNameList lists the names of all packages.
func NewNameList(c *catalog.Catalog) NameList {
	names := make([]string, len(c.Packages))
	for i, p := range c.Packages {
		names[i] = p.Name
	}
	return NameList{sorted(names)}
}

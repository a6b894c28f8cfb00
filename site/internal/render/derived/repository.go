package derived

import (
	"archive/tar"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"time"

	packageurl "github.com/package-url/packageurl-go"

	"sbomsite/site/internal/assess/scanner"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/slug"
)

// Manifest is vex-repository.json, by version 0.1 of the VEX Repository specification.
type Manifest struct {
	Name        string            `json:"name"`
	Description string            `json:"description"`
	Versions    []ManifestVersion `json:"versions"`
}

// ManifestVersion says where the archive is. Trivy keeps this for good, so the URL can never change.
type ManifestVersion struct {
	SpecVersion string     `json:"spec_version"`
	Locations   []Location `json:"locations"`
	Interval    string     `json:"update_interval"`
}

// Location is an address of the archive.
type Location struct {
	URL string `json:"url"`
}

// NewManifest returns the manifest of a site that has a base URL.
func NewManifest(s *input.Site) Manifest {
	return Manifest{
		Name:        s.Config.Title,
		Description: "Derived from the VEX documents at " + s.BaseURL + "data/vex/, which are authoritative.",
		Versions:    []ManifestVersion{{"0.1", []Location{{s.BaseURL + urls.VEXArchive}}, "24h"}},
	}
}

type indexEntry struct {
	ID       string `json:"id"`
	Location string `json:"location"`
	Format   string `json:"format"`
}

// Archive returns the repository: an OpenVEX document for each product's purl, and their index.
func Archive(s *input.Site) ([]byte, error) {
	byID := map[string][]scanner.Statement{}
	updated := time.Unix(0, 0)
	for _, export := range s.Scanners {
		for _, one := range cmp.Or(export, &scanner.Export{}).Statements {
			for _, id := range lookupIDs(one) {
				byID[id], updated = append(byID[id], one), later(updated, s.Of(one.Document).Time)
			}
		}
	}
	files, entries := map[string][]byte{}, []indexEntry{}
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		name := "pkg/" + slug.Keyed(id[len("pkg:"):], id) + ".openvex.json"
		data, err := document(s, urls.VEXArchive+"/"+name, byID[id], time.Unix(0, 0))
		if err != nil {
			return nil, err
		}
		files[name], entries = data, append(entries, indexEntry{id, name, "openvex"})
	}
	index, err := json.Marshal(map[string]any{"updated_at": updated.UTC(), "packages": entries})
	if err != nil {
		return nil, err
	}
	files["index.json"] = index
	return pack(files, updated)
}

// lookupIDs returns the keys under which Trivy looks for a statement: the purl without version or
// qualifiers, and for an image with its repository too.
func lookupIDs(one scanner.Statement) (ids []string) {
	p, err := packageurl.FromString(one.Purl)
	if err != nil || !one.General {
		return nil
	}
	repositories := []string{p.Qualifiers.Map()["repository_url"]}
	if p.Type != packageurl.TypeOCI {
		repositories = []string{""}
	} else if repositories[0] == "" {
		repositories = append(repositories, one.Repositories...)
	}
	for _, repository := range lists.Distinct(repositories) {
		id := packageurl.PackageURL{Type: p.Type, Namespace: p.Namespace, Name: p.Name}
		if repository != "" {
			id.Qualifiers = packageurl.Qualifiers{{Key: "repository_url", Value: repository}}
		}
		ids = append(ids, id.ToString())
	}
	return ids
}

func pack(files map[string][]byte, when time.Time) ([]byte, error) {
	var out bytes.Buffer
	compressor := gzip.NewWriter(&out)
	archive := tar.NewWriter(compressor)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		err := archive.WriteHeader(&tar.Header{Name: name, Mode: 0o644, Size: int64(len(files[name])), ModTime: when})
		if err == nil {
			_, err = archive.Write(files[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := errors.Join(archive.Close(), compressor.Close())
	return out.Bytes(), err
}

// Files returns all that is derived, by path.
func Files(s *input.Site) map[string]func() ([]byte, error) {
	files := map[string]func() ([]byte, error){}
	for _, r := range s.Releases {
		if s.Scanners[r.Number] == nil {
			continue
		}
		content := func() ([]byte, error) { return Release(s, r) }
		files[urls.OpenVEX(r.Slug)] = content
		for _, old := range s.Moved.Releases[r] {
			files[urls.OpenVEX(old.Slug)] = content
		}
	}
	if s.Repository {
		files[urls.VEXArchive] = func() ([]byte, error) { return Archive(s) }
	}
	return files
}

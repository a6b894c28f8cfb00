package host

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
)

// Repositories is repository-to-cpe.json.
type Repositories struct {
	Data map[string]Repository `json:"data"`
	// Text is the publisher's file as it was read.
	Text string `json:"-"`
}

// Repository is what one repository_id stands for.
type Repository struct {
	CPEs []string `json:"cpes"`
	URLs []string `json:"repo_relative_urls"`
}

// ReadRepositories reads the publisher's own file. No name gives no entries.
func ReadRepositories(name string) (Repositories, error) {
	r := Repositories{}
	if name == "" {
		return r, nil
	}
	data, err := os.ReadFile(name)
	if err == nil {
		r.Text = string(data)
		err = json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &r)
	}
	const hint = `publish.repositories names a file like {"data": {"<id>": {"cpes": [], "repo_relative_urls": []}}}`
	if err != nil {
		return r, fault.In(name, fault.New(hint, "%v", err))
	} else if r.Data == nil {
		return r, fault.In(name, fault.New(hint, `the file has no "data"`))
	}
	return r, nil
}

// WithDerived adds the repositories that a product's own SBOM gives for its RPMs.
// Scanners trust this file, so that is only done where the product has a single
// CPE: with several, nothing says which repository belongs to which.
func (r Repositories) WithDerived(c *catalog.Catalog) Repositories {
	all := map[string]Repository{}
	for _, release := range c.Releases {
		if !release.Product || len(release.CPEs) != 1 {
			continue
		}
		for _, root := range release.Roots {
			for _, id := range repositoriesOf(c.DocumentOf(root), root) {
				all[id] = Repository{CPEs: append(all[id].CPEs, release.CPEs[0])}
			}
		}
	}
	for id, derived := range all {
		slices.Sort(derived.CPEs)
		all[id] = Repository{CPEs: slices.Compact(derived.CPEs)}
	}
	maps.Copy(all, r.Data)
	for id, entry := range all {
		all[id] = Repository{append([]string{}, entry.CPEs...), append([]string{}, entry.URLs...)}
	}
	return Repositories{Data: all}
}

// repositoriesOf returns the repository ids of a product's direct components.
func repositoriesOf(d *catalog.Document, product catalog.Node) (ids []string) {
	for _, e := range d.Edges {
		if d.Node(e.From) != product || !e.Kind.Includes() {
			continue
		}
		for _, text := range d.Elements[e.To].Purls {
			if !strings.Contains(text, "repository_id") {
				continue
			}
			if p, ok := purl.Read(text); ok && p.Type == "rpm" && p.Get("repository_id") != "" {
				ids = append(ids, p.Get("repository_id"))
			}
		}
	}
	return ids
}

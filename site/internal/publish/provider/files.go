package provider

import (
	"encoding/json"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"time"

	"github.com/gocsaf/csaf/v3/csaf"

	"sbomsite/site/internal/render/markup"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
)

type object = map[string]any

// rolieCategory says that a feed holds CSAF.
var rolieCategory = csaf.ROLIECategory{Scheme: "urn:ietf:params:rolie:category:information-type", Term: "csaf"}

const categoryFile = urls.CSAFFolder + "category-white.json"

// Files returns all of the provider but the advisories, by path. Changed is when the site's VEX
// documents last changed.
func (t *Tree) Files(look *theme.Theme, changed time.Time) (map[string][]byte, error) {
	files, err := t.lists(look)
	if err != nil {
		return nil, err
	}
	categories := object{"category": []csaf.ROLIECategory{rolieCategory}}
	collection := object{"title": t.title(), "href": t.url(urls.CSAFFeed), "categories": categories}
	workspace := object{"title": t.site.Config.CSAF.Name, "collection": []object{collection}}
	for name, value := range map[string]any{
		urls.CSAFMetadata: t.metadata(changed.UTC()),
		urls.CSAFService:  object{"service": object{"workspace": []object{workspace}}},
		urls.CSAFFeed:     t.feed(changed.UTC()),
		categoryFile:      object{"categories": categories},
	} {
		data, err := json.MarshalIndent(value, "", " ")
		if err != nil {
			return nil, err
		}
		files[name] = append(data, '\n')
	}
	return files, nil
}

func (t *Tree) title() string {
	return "CSAF advisories of " + t.site.Config.CSAF.Name + " (TLP:WHITE)"
}

func (t *Tree) url(name string) string { return t.site.BaseURL + name }

func (t *Tree) metadata(changed time.Time) object {
	publisher := t.site.Config.CSAF
	rolie := object{
		"feeds":      []object{{"summary": t.title(), "tlp_label": "WHITE", "url": t.url(urls.CSAFFeed)}},
		"categories": []string{t.url(categoryFile)},
		"services":   []string{t.url(urls.CSAFService)},
	}
	metadata := object{
		"canonical_url":              t.url(urls.CSAFMetadata),
		"last_updated":               changed,
		"list_on_CSAF_aggregators":   true,
		"mirror_on_CSAF_aggregators": true,
		"metadata_version":           "2.0",
		"publisher": object{"category": publisher.Category, "name": publisher.Name,
			"namespace": publisher.Namespace},
		"role":          csaf.MetadataRoleProvider,
		"distributions": []object{{"rolie": rolie}, {"directory_url": t.url(urls.CSAFFolder)}},
	}
	if fingerprint := t.site.Fingerprint; fingerprint != "" {
		metadata["role"] = csaf.MetadataRoleTrustedProvider
		metadata["public_openpgp_keys"] = []object{{"fingerprint": fingerprint, "url": t.url(urls.PublicKey)}}
	}
	return metadata
}

func (t *Tree) feed(changed time.Time) csaf.ROLIEFeed {
	feed := csaf.FeedData{
		ID: strings.TrimSuffix(path.Base(urls.CSAFFeed), ".json"), Title: t.title(), Updated: csaf.TimeStamp(changed),
		Link: []csaf.Link{{Rel: "self", HRef: t.url(urls.CSAFFeed)},
			{Rel: "service", HRef: t.url(urls.CSAFService)}},
		Category: []csaf.ROLIECategory{rolieCategory}, Entry: []*csaf.Entry{},
	}
	for _, a := range t.Advisories {
		address := t.url(urls.CSAFFolder + a.Path)
		entry := &csaf.Entry{
			ID: a.Namespace, Titel: a.Name, Published: csaf.TimeStamp(a.Initial), Updated: csaf.TimeStamp(a.Current),
			Content: csaf.Content{Type: "application/json", Src: address},
			Format: csaf.Format{Schema: "https://docs.oasis-open.org/csaf/csaf/v2.0/csaf_json_schema.json",
				Version: "2.0"},
			Link: []csaf.Link{
				{Rel: "self", HRef: address}, {Rel: "hash", HRef: address + ".sha256"},
				{Rel: "hash", HRef: address + ".sha512"},
				// gocsaf's checker fails an entry without this link, even of a provider that does not sign.
				{Rel: "signature", HRef: address + ".asc"},
			},
		}
		feed.Entry = append(feed.Entry, entry)
	}
	return csaf.ROLIEFeed{Feed: feed}
}

// lists returns index.txt, changes.csv and the listing of each folder.
func (t *Tree) lists(look *theme.Theme) (map[string][]byte, error) {
	var changes, index []byte
	var paths []string
	for _, a := range t.Advisories {
		changes = fmt.Appendf(changes, "%q,%q\n", a.Path, a.Current.UTC().Format(time.RFC3339Nano))
		paths = append(paths, a.Path)
	}
	slices.Sort(paths)
	folders := map[string][]string{"": {"changes.csv", "index.txt", path.Base(urls.CSAFFeed)}}
	for _, name := range paths {
		index = append(append(index, name...), '\n')
		year, base := path.Split(name)
		if folders[year] == nil {
			folders[""] = append(folders[""], year+urls.Home)
		}
		folders[year] = append(folders[year], base)
	}
	files := map[string][]byte{urls.CSAFFolder + "changes.csv": changes, urls.CSAFFolder + "index.txt": index}
	for _, folder := range slices.Sorted(maps.Keys(folders)) {
		title := markup.Show(strings.TrimSpace(t.title() + " " + strings.TrimSuffix(folder, "/")))
		html, err := look.Partial("listing", pages.Listing{Title: title, Files: folders[folder]})
		if err != nil {
			return nil, err
		}
		files[urls.CSAFFolder+folder+urls.Home] = []byte(html + "\n")
	}
	return files, nil
}

// Package provider lays out the publisher's own CSAF documents as section 7 of CSAF 2.0 asks of a
// provider: metadata, a ROLIE feed, and folders by year with their lists.
package provider

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/gocsaf/csaf/v3/csaf"
	"github.com/gocsaf/csaf/v3/util"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/slug"
)

// Tree is the documents of a provider.
type Tree struct {
	// Advisories is sorted by the date of the current release, newest first.
	Advisories []Advisory
	// Refused holds the publisher's documents that the tree cannot take.
	Refused []Refusal

	site *input.Site
}

// Advisory is a document in the tree.
type Advisory struct {
	*catalog.Document
	dates
	// Path is below the tree's folder, such as 2026/acme-2026-0001.json.
	Path string
}

// Refusal says why a document is not in the tree.
type Refusal struct {
	*catalog.Document
	Reason string
}

// dates is what a look at a document's bytes finds.
type dates struct {
	Initial, Current time.Time
	// Fault says why a client would refuse it.
	Fault string
}

// Reader calls use with a document's plain bytes.
type Reader func(d *sbom.Input, use func([]byte) error) error

// New chooses the newest document for each tracking id of the publisher. If the tree cannot take
// that one it takes none, as an older one may call safe what no longer is.
func New(ctx context.Context, s *input.Site, read Reader, store *cache.Store) (*Tree, error) {
	newest := map[string]*catalog.Document{}
	for _, d := range s.Documents {
		key := cmp.Or(d.Namespace, d.ID)
		own := d.Format == sbom.CSAF && s.Config.CSAF.Owns(d.Publisher)
		if own && (newest[key] == nil || vex.Revises(d.Input.Document, newest[key].Input.Document)) {
			newest[key] = d
		}
	}
	var all []Advisory
	for _, id := range slices.Sorted(maps.Keys(newest)) {
		all = append(all, Advisory{Document: newest[id]})
	}
	err := parallel.Each(ctx, len(all), func(i int) error { return all[i].inspect(read, store) })
	tree, taken := &Tree{site: s}, map[string]string{}
	for _, a := range all {
		name := util.CleanFileName(a.Namespace)
		a.Path = strconv.Itoa(a.Initial.UTC().Year()) + "/" + name
		if reason := a.refusal(name, taken[name]); reason != "" {
			tree.Refused = append(tree.Refused, Refusal{a.Document, reason})
		} else {
			tree.Advisories, taken[name] = append(tree.Advisories, a), a.Namespace
		}
	}
	slices.SortStableFunc(tree.Advisories, func(a, b Advisory) int { return b.Current.Compare(a.Current) })
	return tree, err
}

// refusal says why an advisory cannot have a file's name, which a rival id may have already.
func (a *Advisory) refusal(name, rival string) string {
	switch {
	case a.Fault != "":
		return a.Fault
	case a.TLP != "" && a.TLP != sbom.TLPLevels[0]:
		return fmt.Sprintf("it is marked TLP:%s, and the provider's only feed is TLP:WHITE", a.TLP)
	case len(name) > 230 || slug.Reserved(name):
		return "its tracking id cannot be a file's name"
	case rival != "":
		return fmt.Sprintf("its tracking id gives the same file name as %q", rival)
	}
	return ""
}

// inspect holds a document to the schema, as clients do. One bad file would fail the whole provider.
func (a *Advisory) inspect(read Reader, store *cache.Store) error {
	key := "csaf " + a.ID
	if store.Load(key, &a.dates) {
		return nil
	}
	return read(a.Input, func(data []byte) error {
		var document any
		var head struct {
			Document struct {
				Tracking struct {
					Initial time.Time `json:"initial_release_date"`
					Current time.Time `json:"current_release_date"`
				}
			}
		}
		if json.Unmarshal(data, &document) != nil || !utf8.Valid(data) {
			a.Fault = "it is not strict JSON in UTF-8 without a byte-order mark"
			return nil
		}
		faults, err := csaf.ValidateCSAF(document)
		if len(faults) > 0 {
			a.Fault = fmt.Sprintf("it breaks the schema of CSAF 2.0: %.200s", mostTelling(faults))
		} else if json.Unmarshal(data, &head) != nil {
			a.Fault = "a release date is not written as RFC 3339 has it"
		}
		a.Initial, a.Current = head.Document.Tracking.Initial, head.Document.Tracking.Current
		if err == nil && cmp.Or(a.TLP, sbom.TLPLevels[0]) == sbom.TLPLevels[0] {
			store.Save(key, a.dates)
		}
		return err
	})
}

// mostTelling picks the first fault that is not only the sum of others.
func mostTelling(faults []string) string {
	slices.Sort(faults)
	at := slices.IndexFunc(faults, func(fault string) bool { return !strings.HasSuffix(fault, "validation failed") })
	fault := faults[max(at, 0)]
	if _, top, isTop := strings.Cut(fault, "#: "); isTop {
		return top
	}
	return fault
}

// Aliases returns where each advisory's bytes go.
func (t *Tree) Aliases() (all []input.Alias) {
	for _, a := range t.Advisories {
		all = append(all, input.Alias{Document: a.Document, Path: urls.CSAFFolder + a.Path})
	}
	return all
}

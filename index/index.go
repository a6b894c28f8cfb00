// Package index is a site's search: a bleve index for the command line and the
// server, and the same terms as small static shards for browsers.
//
// Ranking uses nothing but which terms an entry has, so that both give the same
// results. Entries with equal scores come in the order of their numbers: by kind,
// then by weight, then shorter names first.
package index

import (
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// Hit is what a search shows of an entry.
type Hit struct {
	// Kind is product, package, license, vulnerability, release or document.
	Kind   string `json:"kind"`
	Name   string `json:"name"`
	Detail string `json:"detail"`
	// URL is relative to the site's root.
	URL       string `json:"url"`
	Ecosystem string `json:"ecosystem"`
}

// Entry is something that can be found.
type Entry struct {
	Hit
	// Aliases are other names. Text is matched by word, and Tags only whole.
	Aliases, Text, Tags, Versions []string
	// Identifiers are purls, CPEs, hashes and namespaces.
	Identifiers []string
	// Weight puts the entry before the others of its kind that match as well.
	Weight int
}

var kinds = []string{"product", "package", "license", "vulnerability", "release", "document"}

// Index is a set of analysed entries.
type Index struct {
	// These are by an entry's number. Its terms are joined by spaces.
	records, terms []string
	// ids holds each entry's id in bleve. It comes from the content, so that an entry
	// keeps it when others are added.
	ids []string
	// numbers holds each entry's number in the export.
	numbers []int32
}

// An id is a letter for the kind, and a hash.
const idSize = 16

func idPrefix(kind string) string { return string(rune('A' + slices.Index(kinds, kind))) }

// New analyses entries, which it reorders.
func New(entries []Entry) *Index {
	slices.SortFunc(entries, func(a, b Entry) int {
		if a.Kind != b.Kind {
			return slices.Index(kinds, a.Kind) - slices.Index(kinds, b.Kind)
		}
		return cmp.Or(b.Weight-a.Weight, len(a.Name)-len(b.Name), strings.Compare(a.Name, b.Name),
			strings.Compare(a.URL, b.URL))
	})
	x := &Index{
		records: make([]string, len(entries)),
		terms:   make([]string, len(entries)),
		ids:     make([]string, len(entries)),
		numbers: number(entries),
	}
	var cores sync.WaitGroup
	for first, size := 0, len(entries)/runtime.GOMAXPROCS(0)+1; first < len(entries); first += size {
		cores.Go(func() { x.analyse(first, entries[first:min(first+size, len(entries))]) })
	}
	cores.Wait()
	return x
}

// analyse fills in the entries from a given number on.
func (x *Index) analyse(first int, entries []Entry) {
	var terms []string
	for at := range entries {
		i, e := first+at, &entries[at]
		terms = terms[:0]
		e.terms(func(class, text, source string) {
			if text != "" {
				terms = append(terms, class+text+source)
			}
		})
		slices.Sort(terms)
		record, _ := json.Marshal([]string{e.Kind, e.Name, e.Detail, e.URL, e.Ecosystem})
		x.records[i], x.terms[i] = string(record), strings.Join(slices.Compact(terms), " ")
		sum := sha256.Sum256(append(record, x.terms[i]...))
		x.ids[i] = (idPrefix(e.Kind) + base64.RawURLEncoding.EncodeToString(sum[:12]))[:idSize]
	}
}

// Sum changes whenever the index would. bleve's own files differ on every build,
// so they cannot tell.
func (x *Index) Sum() string {
	return fmt.Sprintf("2-%016x", xxhash.Sum64String(fmt.Sprint(strings.Join(x.ids, ""), x.numbers)))
}

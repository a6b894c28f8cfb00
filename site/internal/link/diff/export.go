package diff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// This file works out all that comparing needs to know of versions and licences, so that a
// browser can compare any two releases by looking things up.

// Export knows the id of every entry of a catalog.
type Export struct {
	// byFacts is by the number of facts. byDocument has the entries that one document reads in
	// its own way, as it defines their licences.
	byFacts    []string
	byDocument map[ownReading]string
}

type ownReading struct {
	facts    *catalog.Facts
	document *catalog.Document
}

// Package is all entries that can be compared with each other.
type Package struct {
	Entries map[string]*Entry `json:"entries" jsonschema:"by the entry of a release's package"`
	Order   map[string]int    `json:"order" jsonschema:"the place of each label, also with each epoch; equal versions have one"`
	// Unordered and Apart are mostly empty.
	Unordered []string    `json:"unordered,omitempty" jsonschema:"the keys of order that only sort, and say nothing of what is newer"`
	Apart     [][2]string `json:"apart,omitempty" jsonschema:"pairs of repositories whose images do not replace each other"`
}

// Entry is an entry as a diff sees it.
type Entry struct {
	// ID is that of its package, then a hash of the rest.
	ID      string           `json:"-" key:"-"`
	Version *catalog.Version `json:"-" key:"-"`
	Page    string           `json:"page" key:"-"`

	Package    string   `json:"-"`
	Name       string   `json:"name"`
	Spelt      string   `json:"version"`
	Label      string   `json:"label,omitempty" jsonschema:"the version for people, if that is another"`
	Key        string   `json:"key,omitempty" jsonschema:"what the spellings of the version share, if that is another"`
	Dotted     string   `json:"dotted,omitempty" jsonschema:"the label's parts with dots between, if that is another"`
	Epoch      string   `json:"epoch,omitempty"`
	Arch       string   `json:"arch,omitempty"`
	ImageArch  string   `json:"imageArch,omitempty"`
	Variant    string   `json:"variant,omitempty"`
	Digest     bool     `json:"digest,omitempty"`
	Repository string   `json:"repository,omitempty"`
	Hashes     []string `json:"hashes,omitempty" jsonschema:"each is an algorithm, a space and a short hash of the value"`
	License    *Terms   `json:"license,omitempty"`
	Declared   *Terms   `json:"declared,omitempty" jsonschema:"if that is another"`
	Evidence   bool     `json:"evidence,omitempty"`
}

// Terms is a licence field.
type Terms struct {
	Text     string `json:"text"`
	Meaning  string `json:"meaning" jsonschema:"equal for expressions that mean the same"`
	Licenses string `json:"licenses,omitempty" jsonschema:"equal for those that name the same licences"`
	List     bool   `json:"list,omitempty" jsonschema:"it has no operator, so only licenses counts"`
}

// idDigits is the length of each half of an id.
const idDigits = 7

func shortHash(values ...any) string {
	return fmt.Sprintf("%016x", uint64(cache.KeyOf(values...)))[:idDigits]
}

// NewExport describes every entry of a catalog, in files by the first two digits of their ids. The
// export keeps only the ids, so that the files can be dropped once they are written.
func NewExport(c *catalog.Catalog, index *Index) (x *Export, files map[string][]*Entry) {
	x = &Export{byFacts: make([]string, len(c.AllFacts)), byDocument: map[ownReading]string{}}
	entries := make([]*Entry, len(c.AllFacts))
	var plain sync.Map
	parallel.All(c.AllFacts, func(f *catalog.Facts) {
		e := index.describe(f, nil, &plain)
		entries[f.Number], x.byFacts[f.Number] = e, e.ID
	})
	for _, d := range c.SBOMs() {
		if len(d.Licenses) == 0 {
			continue
		}
		var own sync.Map
		for element := range d.Self() {
			if f := c.Facts(d.Node(element)); strings.Contains(f.Concluded+f.Declared+f.Observed, "Ref-") {
				e := index.describe(f, d, &own)
				entries, x.byDocument[ownReading{f, d}] = append(entries, e), e.ID
			}
		}
	}
	files = map[string][]*Entry{}
	for _, e := range entries {
		files[e.ID[:2]] = append(files[e.ID[:2]], e)
	}
	return x, files
}

// ID returns the id of an item's entry.
func (x *Export) ID(it catalog.Item) string {
	if len(x.byDocument) > 0 {
		if own, ok := x.byDocument[ownReading{it.Facts(), it.Document()}]; ok {
			return own
		}
	}
	return x.byFacts[it.Facts().Number]
}

// describe returns the entry of some facts in the light of a document, which may be nil. Known
// holds the *Terms that have been read in that light.
func (x *Index) describe(f *catalog.Facts, d *catalog.Document, known *sync.Map) *Entry {
	e, a := &x.entries[f.Number], f.Main()
	unless := func(value, implied string) string {
		if value == implied {
			return ""
		}
		// An empty value that is not implied has to be told from an absent one.
		return cmp.Or(value, " ")
	}
	out := &Entry{
		Version: a.Version, Package: e.pkg, Name: e.Name, Spelt: e.Spelt, Epoch: e.statedEpoch,
		Label: unless(e.Label, e.Spelt), Key: unless(e.key, e.Spelt), Dotted: unless(e.dotted, e.Label),
		Arch: a.Arch, ImageArch: e.imageArch(a), Variant: a.Purl.Variant(),
		Digest: e.purl.Digest() != "", Repository: e.purl.Repository(),
	}
	for _, h := range f.Hashes {
		if h.Algorithm != sbom.VerificationCode {
			out.Hashes = append(out.Hashes, fmt.Sprintf("%s %016x", h.Algorithm, uint64(cache.KeyOf(h.Value))))
		}
	}
	field, evidence := f.Licensing()
	out.License, out.Evidence = newTerms(f, field, d, known), evidence
	if f.Declared != field {
		out.Declared = newTerms(f, f.Declared, d, known)
	}
	out.ID = shortHash(e.pkg) + shortHash(out)
	return out
}

func newTerms(f *catalog.Facts, field string, d *catalog.Document, known *sync.Map) *Terms {
	if !sbom.Stated(field) {
		return nil
	}
	key := [2]string{field, f.Shown(field)}
	if terms, ok := known.Load(key); ok {
		return terms.(*Terms)
	}
	meaning, licenses := catalog.ParseLicense(d, field).Forms()
	terms := &Terms{Text: key[1], Meaning: shortHash(meaning), List: len(f.Members(field)) > 1}
	if licenses != "" {
		terms.Licenses = shortHash(licenses)
	}
	known.Store(key, terms)
	return terms
}

// Packages groups the entries of one file by the key of their package.
func Packages(entries []*Entry, page func(*catalog.Version) string) map[string]*Package {
	slices.SortFunc(entries, func(a, b *Entry) int {
		return cmp.Or(strings.Compare(a.Package, b.Package), int(a.Version.Number-b.Version.Number))
	})
	packages := map[string]*Package{}
	for own := range lists.Runs(entries, func(e *Entry) string { return e.Package }) {
		p := &Package{Entries: map[string]*Entry{}}
		for _, e := range own {
			e.Page = page(e.Version)
			p.Entries[e.ID] = e
		}
		p.order(own)
		p.findApart(own)
		packages[own[0].Package] = p
	}
	return packages
}

// order gives a place to every text that Side.ordering can return.
func (p *Package) order(entries []*Entry) {
	epochs, texts := []string{""}, []string{}
	for _, e := range entries {
		epochs = append(epochs, e.Epoch)
	}
	epochs = lists.Distinct(epochs)
	for _, epoch := range epochs {
		for _, e := range entries {
			texts = append(texts, withEpoch(epoch, cmp.Or(e.Label, e.Spelt)))
		}
	}
	slices.Sort(texts)
	texts = slices.Compact(texts)
	kind := entries[0].Version.Artifacts[0].Purl.Type
	compare := func(a, b string) int {
		// Only a stated epoch of 0 keeps the order whole, as an absent one equals any other.
		if len(epochs) > 1 {
			a, b = withZeroEpoch(a), withZeroEpoch(b)
		}
		return purl.Compare(kind, a, b)
	}
	slices.SortStableFunc(texts, compare)
	p.Order = make(map[string]int, len(texts))
	place := 0
	for i, text := range texts {
		if i > 0 && compare(texts[i-1], text) != 0 {
			place++
		}
		p.Order[text] = place
		if !purl.Ordered(text) {
			p.Unordered = append(p.Unordered, text)
		}
	}
}

func withZeroEpoch(version string) string {
	epoch, _ := purl.CutEpoch(version)
	return withEpoch(cmp.Or(epoch, "0"), version)
}

func (p *Package) findApart(entries []*Entry) {
	var repositories []string
	for _, e := range entries {
		repositories = append(repositories, e.Repository)
	}
	slices.Sort(repositories)
	repositories = slices.Compact(repositories)
	for i, a := range repositories {
		for _, b := range repositories[:i] {
			if !oneRepository(a, b) {
				p.Apart = append(p.Apart, [2]string{b, a})
			}
		}
	}
}

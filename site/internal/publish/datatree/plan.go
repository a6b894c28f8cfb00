// Package datatree names and writes the data/ tree that mirrors read: documents at stable
// URLs, checksums, signatures and change lists.
package datatree

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/publish/state"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/slug"
)

// Options says how to lay out the data tree.
type Options struct {
	// BaseURL ends in a slash, or is empty.
	BaseURL string
	Now     time.Time
	Bzip2   bool
	// Taken reports whether a path outside data/sbom and data/vex is not free for
	// a namespace copy.
	Taken func(name string) bool
	// Denied reports whether a file name may no longer be published.
	Denied func(name string) bool
	// Kept reports whether a document is a published copy that stands in for its file.
	Kept func(id string) bool
}

// Plan gives every document its URL and time.
type Plan struct {
	// Entries is in the order of the catalog's documents.
	Entries []*Entry
	// Dropped lists the published URLs that this build removes.
	Dropped []state.Record

	options  Options
	previous *state.State
	removed  []state.Record
	ids      map[string]bool
}

// Entry is a document's place in the data tree.
type Entry struct {
	state.Record
	Document *catalog.Document
	// problems says what stands in the way of serving the document at its namespace.
	problems []sbom.Problem
	// listedSum is the SHA-256 of the listed form, once it is written.
	listedSum string
	// aliases holds its further paths.
	aliases []string
}

// Of returns a document's entry.
func (p *Plan) Of(d *catalog.Document) *Entry { return p.Entries[d.Number] }

// Published returns the plan as rendering takes it.
func (p *Plan) Published() []input.Published {
	all := make([]input.Published, len(p.Entries))
	for i, e := range p.Entries {
		all[i].Download = urls.Download{URL: e.URL(), Copy: e.Copy, Time: e.Time, Bzip2: e.Bzip2}
		all[i].Problems = slices.Concat(e.Document.Problems, e.problems)
	}
	return all
}

// URL returns the plain document's path from the site's root.
func (e *Entry) URL() string { return "data/" + e.Path }

// Name returns the document's file name.
func (e *Entry) Name() string { return path.Base(e.Path) }

// NewPlan names the documents. In order of precedence a document gets: the name
// that its namespace sets; the URL that it had; that of the document that it
// reissues; a URL never used before.
func NewPlan(documents []*catalog.Document, previous *state.State, options Options) *Plan {
	p := &Plan{options: options, previous: cmp.Or(previous, &state.State{}), ids: map[string]bool{}}
	kept := map[string]state.Record{}
	for _, r := range p.previous.Documents {
		if options.Kept(r.ID) {
			kept[r.ID] = r
		}
	}
	for _, d := range documents {
		e := &Entry{
			Document: d,
			Record:   state.Record{ID: d.ID, Slots: slots(d), Origins: origins(d), Bzip2: options.Bzip2},
		}
		if r, ok := kept[d.ID]; ok {
			e.Slots, e.Origins = r.Slots, r.Origins
		}
		p.Entries, p.ids[d.ID] = append(p.Entries, e), true
	}
	n := namer{
		used:   map[string]state.Record{},
		held:   map[string]bool{},
		wanted: map[string]bool{},
		losers: map[*Entry]string{},
	}
	history := slices.Concat(p.previous.Documents, p.previous.Removed)
	for _, r := range slices.Backward(history) {
		n.used[key(r.Path)] = r
	}
	history = slices.DeleteFunc(history, func(r state.Record) bool { return options.Denied(path.Base(r.Path)) })
	claims := p.claims()
	n.byNamespace(claims, history, p.ids)
	n.byHistory(p.Entries, history, func(r state.Record) []string { return []string{r.ID} })
	n.byHistory(p.Entries, history, func(r state.Record) []string { return r.Slots })
	for _, e := range p.Entries {
		if e.Path == "" {
			n.fresh(e)
		}
	}
	p.placeCopies(claims)
	p.stamp()
	return p
}

// key is what must be unique across the feed: the base name, in any case.
func key(name string) string { return strings.ToLower(path.Base(name)) }

func folder(d *catalog.Document) string {
	if d.VEX {
		return "vex/" + d.Format + "/"
	}
	return "sbom/" + d.Format + "/"
}

type namer struct {
	// used maps every key of earlier builds to its record, and held has this build's.
	used map[string]state.Record
	held map[string]bool
	// wanted has the keys that a namespace copy would stand on.
	wanted map[string]bool
	// losers maps a document to the name that another claimant got.
	losers map[*Entry]string
}

func (n *namer) give(e *Entry, name string) { e.Path, n.held[key(name)] = name, true }

// byNamespace gives documents the names that their namespaces set. Present holds the ids
// of this build.
func (n *namer) byNamespace(claims []*claim, history []state.Record, present map[string]bool) {
	placed := map[string]bool{}
	for _, r := range history {
		for _, k := range append([]string{r.ID}, r.Slots...) {
			placed[k] = true
		}
	}
	for _, c := range claims {
		e := c.entries[0]
		name, inFeed := strings.CutPrefix(c.path, "data/")
		if !inFeed || c.refusal != "" {
			continue
		}
		n.wanted[key(name)] = true
		base, own := strings.CutPrefix(name, folder(e.Document))
		if !own || !slug.IsPortable(base) || !slug.FitsFeed(base) || n.held[key(name)] {
			continue
		}
		// A document that has a URL already keeps it, and gets a copy at its namespace.
		hasURL := placed[e.ID] || slices.ContainsFunc(e.Slots, func(slot string) bool { return placed[slot] })
		if holder, used := n.used[key(name)]; !used && !hasURL || holder.Path == name && c.succeeds(holder, present) {
			n.give(e, name)
			for _, loser := range c.entries[1:] {
				n.losers[loser] = base
			}
		}
	}
}

// succeeds reports whether a claim may have the URL of an earlier document: one that had
// the same namespace, or that a claimant reissues.
func (c *claim) succeeds(holder state.Record, present map[string]bool) bool {
	return holder.Copy == c.path || slices.ContainsFunc(c.entries, func(e *Entry) bool {
		return e.ID == holder.ID || e.reissues(holder) && !present[holder.ID]
	})
}

// byHistory gives back earlier URLs to documents that share a key with them.
func (n *namer) byHistory(entries []*Entry, history []state.Record, keys func(state.Record) []string) {
	earlier := map[string][]string{}
	for _, r := range history {
		for _, k := range keys(r) {
			earlier[k] = append(earlier[k], r.Path)
		}
	}
	for _, e := range entries {
		for _, k := range keys(e.Record) {
			for _, name := range earlier[k] {
				// A document keeps its URL if we come to read it as VEX, or as an SBOM.
				fits := strings.HasPrefix(name, folder(e.Document)) || k == e.ID
				harmless := !active(e.Document) || strings.HasSuffix(name, ".txt")
				if e.Path == "" && !n.held[key(name)] && fits && harmless {
					n.give(e, name)
				}
			}
		}
	}
}

var extensionChain = regexp.MustCompile(`(?i)(\.(spdx3?|cdx|cyclonedx|openvex|vex|rdf|xml))?\.[a-z]+$`)

func (n *namer) fresh(e *Entry) {
	name := cmp.Or(n.losers[e], fileName(e.Document))
	extension := extensionChain.FindString(name)
	stem := strings.TrimSuffix(name, extension)
	stem = stem[:min(len(stem), 150)]
	for digits := 8; n.held[key(name)] || n.wanted[key(name)] || n.used[key(name)].Path != ""; digits += 4 {
		name = stem + "-" + (e.ID + slug.Hash(name))[:min(digits, 72)] + extension
	}
	n.give(e, folder(e.Document)+name)
}

// stamp sets each entry's time, and works out what has been removed.
func (p *Plan) stamp() {
	now := p.options.Now.UTC().Truncate(time.Second)
	byPath, listed := map[string]*Entry{}, map[string]bool{}
	byID := map[string]*Entry{}
	for _, e := range p.Entries {
		byID[e.ID] = e
		e.Time, byPath[e.Path], listed[e.Path], listed[e.Listed()] = now, e, true, true
	}
	for _, r := range p.previous.Removed {
		if !listed[r.Listed()] {
			p.removed = append(p.removed, r)
		}
	}
	for _, r := range p.previous.Documents {
		e := byPath[r.Path]
		if e != nil && e.ID == r.ID {
			e.Signatures = r.Signatures
			if e.Bzip2 == r.Bzip2 {
				e.Time = r.Time
			}
		}
		// A mirror knows new bytes only by a new time, even if the clock has not moved.
		if e != nil && e.ID != r.ID && !e.Time.After(r.Time) {
			e.Time = r.Time.Add(time.Second)
		}
		if same := byID[r.ID]; same != nil && !same.Time.Equal(r.FirstPublished()) {
			same.First = r.FirstPublished()
		}
		if !listed[r.Listed()] {
			p.removed = append(p.removed, state.Record{
				Path:  r.Path,
				ID:    r.ID,
				Slots: r.Slots,
				Time:  now,
				Bzip2: r.Bzip2,
				Copy:  r.Copy,
			})
		}
	}
	for _, r := range p.previous.Documents {
		if byPath[r.Path] == nil && !p.Has(r.ID) {
			p.Dropped = append(p.Dropped, r)
		}
	}
}

// LastChange returns when a document of a feed was last published or removed, or the zero time.
func (p *Plan) LastChange(feed string) (latest time.Time) {
	note := func(r state.Record) {
		if strings.HasPrefix(r.Path, feed+"/") && r.Time.After(latest) {
			latest = r.Time
		}
	}
	for _, e := range p.Entries {
		note(e.Record)
	}
	for _, r := range p.removed {
		note(r)
	}
	return latest
}

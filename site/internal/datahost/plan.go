package datahost

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/address"
	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/sbom"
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
}

// Plan gives every document its URL and time.
type Plan struct {
	// Entries is in the order of the catalog's documents.
	Entries []*Entry
	// Dropped lists the published URLs that this build removes.
	Dropped []Record

	options  Options
	previous *State
	removed  []Record
}

// Entry is a document's place in the data tree.
type Entry struct {
	Record
	Document *catalog.Document
	// listedSum is the SHA-256 of the listed form, once it is written.
	listedSum string
}

// Of returns a document's entry.
func (p *Plan) Of(d *catalog.Document) *Entry { return p.Entries[d.Number] }

// URL returns the plain document's path from the site's root.
func (e *Entry) URL() string { return "data/" + e.Path }

// Name returns the document's file name.
func (e *Entry) Name() string { return path.Base(e.Path) }

// NewPlan names the documents. In order of precedence a document gets: the name
// that its namespace sets; the URL that it had; that of the document that it
// reissues; a URL never used before.
func NewPlan(documents []*catalog.Document, previous *State, options Options) *Plan {
	p := &Plan{options: options, previous: cmp.Or(previous, &State{})}
	for _, d := range documents {
		e := &Entry{Document: d, Record: Record{ID: d.ID, Slots: slots(d), Bzip2: options.Bzip2}}
		p.Entries = append(p.Entries, e)
	}
	n := namer{used: map[string]string{}, held: map[string]bool{}, wanted: map[string]bool{}, losers: map[*Entry]string{}}
	history := slices.Concat(p.previous.Documents, p.previous.Removed)
	for _, r := range slices.Backward(history) {
		n.used[key(r.Path)] = r.Path
	}
	claims := p.claims()
	n.byNamespace(claims)
	n.byHistory(p.Entries, history, func(r Record) []string { return []string{r.ID} })
	n.byHistory(p.Entries, history, func(r Record) []string { return r.Slots })
	for _, e := range p.Entries {
		if e.Path == "" {
			n.fresh(e)
		}
	}
	p.placeCopies(claims)
	p.stamp()
	return p
}

func slots(d *catalog.Document) (slots []string) {
	name, version := d.Name, ""
	if subject := d.Subject(); subject != nil && !d.VEX {
		name, version = subject.Name, subject.Version
	} else if d.VEX {
		name = ""
	}
	for _, source := range d.Sources {
		slots = append(slots, address.Hash(strings.Join([]string{source, d.Part, name, version}, "\n"))[:20])
	}
	return slots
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
	// used maps every key of earlier builds to its path, and held has this build's.
	used map[string]string
	held map[string]bool
	// wanted has the keys that a namespace copy would stand on.
	wanted map[string]bool
	// losers maps a document to the name that another claimant got.
	losers map[*Entry]string
}

func (n *namer) give(e *Entry, name string) { e.Path, n.held[key(name)] = name, true }

func (n *namer) byNamespace(claims []*claim) {
	for _, c := range claims {
		e := c.entries[0]
		name, inFeed := strings.CutPrefix(c.path, "data/")
		if !inFeed || c.refusal != "" {
			continue
		}
		n.wanted[key(name)] = true
		base, own := strings.CutPrefix(name, folder(e.Document))
		if earlier := n.used[key(name)]; own && address.IsPortable(base) && feedName(base) && !n.held[key(name)] && (earlier == "" || earlier == name) {
			n.give(e, name)
			for _, loser := range c.entries[1:] {
				n.losers[loser] = base
			}
		}
	}
}

// byHistory gives back earlier URLs to documents that share a key with them.
func (n *namer) byHistory(entries []*Entry, history []Record, keys func(Record) []string) {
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
				if e.Path == "" && !n.held[key(name)] && fits && (!active(e.Document) || strings.HasSuffix(name, ".txt")) {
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
	for digits := 8; n.held[key(name)] || n.wanted[key(name)] || n.used[key(name)] != ""; digits += 4 {
		name = stem + "-" + (e.ID + address.Hash(name))[:min(digits, 72)] + extension
	}
	n.give(e, folder(e.Document)+name)
}

var (
	wrapperSuffix = regexp.MustCompile(`(?i)(\.(gz|bz2|xz|zst|zstd|jsonl|intoto|att|dsse|sigstore|bundle))+$`)
	// runnable matches what a host would serve as a page, or run.
	runnable = regexp.MustCompile(`(?i)\.(s?html?|xht(ml)?|svgz?|mht(ml)?|xslt?|m?js|php\d?|phtml|aspx?|jsp|cgi)(\.|/|$)`)
	sidecar  = regexp.MustCompile(`(?i)\.(sha256|sha512|asc|bz2)$`)
	// extensions lists those that fit each encoding, the default first.
	extensions = map[string][]string{
		"json": {".json", ".jsonld"}, "xml": {".xml", ".swidtag"}, "rdf": {".rdf", ".xml"}, "yaml": {".yaml", ".yml"},
		"tag-value": {".spdx", ".tag", ".txt"}, "cbor": {".coswid", ".cbor"},
	}
)

// feedName reports whether a portable name is safe for a document in the feed.
func feedName(name string) bool {
	return !sidecar.MatchString(name) && !runnable.MatchString(path.Ext(name))
}

func active(d *catalog.Document) bool {
	return slices.ContainsFunc(d.Problems, func(p sbom.Problem) bool { return p.Code == sbom.ActiveContent })
}

// fileName makes a portable name from the source file's. Hosts choose the media
// type by extension, so the name always ends in one that fits the content.
func fileName(d *catalog.Document) string {
	name := wrapperSuffix.ReplaceAllString(path.Base(d.Sources[0]), "")
	extension := extensions[d.Encoding][0]
	if own := path.Ext(name); slices.Contains(extensions[d.Encoding], strings.ToLower(own)) {
		extension = extensionChain.FindString(name)
		name = strings.TrimSuffix(name, extension)
		extension = strings.TrimSuffix(extension, own) + strings.ToLower(own)
	}
	if d.Part != "" {
		name += "-" + d.Part
	}
	if active(d) {
		extension += ".txt"
	}
	return address.Portable(name) + extension
}

// stamp sets each entry's time, and works out what has been removed.
func (p *Plan) stamp() {
	now := p.options.Now.UTC().Truncate(time.Second)
	byPath, listed := map[string]*Entry{}, map[string]bool{}
	for _, e := range p.Entries {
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
			if e.Signatures = r.Signatures; e.Bzip2 == r.Bzip2 {
				e.Time = r.Time
			}
		}
		if !listed[r.Listed()] {
			p.removed = append(p.removed, Record{Path: r.Path, ID: r.ID, Slots: r.Slots, Time: now, Bzip2: r.Bzip2})
		}
	}
	kept := map[string]bool{}
	for _, e := range p.Entries {
		kept[e.ID] = true
	}
	for _, r := range p.previous.Documents {
		if byPath[r.Path] == nil && !kept[r.ID] {
			p.Dropped = append(p.Dropped, r)
		}
	}
}

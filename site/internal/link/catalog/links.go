package catalog

import (
	"slices"
	"strings"

	"sbomsite/site/internal/link/naming"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// The statuses of a link.
const (
	Resolved   = "resolved"
	Mismatch   = "checksum-mismatch"
	Ambiguous  = "ambiguous"
	Unresolved = "unresolved"
)

// Link is a link between documents, or a declared one that could not be made.
type Link struct {
	Source *Document
	// Target is nil when no document was found.
	Target *Document
	// From and To are the refs of the elements at either end.
	From, To   string
	By, Status string
	// Reason says why the status is not Resolved.
	Reason string
	// Declared is the reference behind the link, if there is one.
	Declared *sbom.Reference
	// FromNode and ToNode are -1 when the link is not followed.
	FromNode, ToNode Node
}

// hop leads from a node to the same thing in another document.
type hop struct {
	to       Node
	mismatch bool
	// byFile is set when the link is to one of the package's files.
	byFile bool
	// claim is set when the hop rests on a document that has only relationships.
	claim *Document
}

// linkArtifacts links packages to the documents whose primary they are.
func (c *Catalog) linkArtifacts(subjects []*naming.Subject) {
	superseded := map[Node]bool{}
	for _, s := range subjects {
		superseded[c.nodeOf(s)] = s.Superseded
	}
	byKey, byHash := map[string][]Node{}, map[sbom.Hash][]Node{}
	for _, d := range c.SBOMs() {
		for _, e := range d.Described {
			n := d.Node(e)
			f := c.Facts(n)
			for _, key := range f.linkKeys(superseded[n]) {
				byKey[key] = append(byKey[key], n)
			}
			for _, hash := range f.Hashes {
				key := namedHash(f, hash)
				byHash[key] = append(byHash[key], n)
			}
		}
	}
	delete(byKey, "")
	parallel.All(c.AllFacts, func(f *Facts) {
		c.matchPurls(f, byKey)
		if len(f.targets) == 0 {
			c.matchHashes(f, byHash)
		}
		// A clean link is tried before a flagged one.
		slices.SortStableFunc(f.targets, func(a, b hop) int { return lists.Rank(a.mismatch) - lists.Rank(b.mismatch) })
	})
	parallel.All(c.SBOMs(), c.listLinks)
	for _, d := range c.Documents {
		for i := range d.Links {
			if target := d.Links[i].Target; target != nil {
				target.Inbound, target.Referenced = append(target.Inbound, &d.Links[i]), true
			}
		}
	}
}

// linkKeys returns the keys under which purls may be the same artifact. An image has
// one for each tag too. Only a digest still finds what a moving version once was.
func (f *Facts) linkKeys(superseded bool) (keys []string) {
	for _, name := range f.Names {
		if !superseded || name.Digest() != "" {
			keys = append(keys, name.Key)
		}
		if !superseded {
			keys = append(keys, name.TagKeys()...)
		}
	}
	return lists.Distinct(keys)
}

// namedHash joins a hash to a name, as a hash alone is never enough.
func namedHash(f *Facts, hash sbom.Hash) sbom.Hash {
	return sbom.Hash{Algorithm: hash.Algorithm + " " + strings.ToLower(f.Name), Value: hash.Value}
}

func (f *Facts) addTarget(h hop) {
	if n := len(f.targets); n == 0 || f.targets[n-1] != h && (n > 64 || !slices.Contains(f.targets, h)) {
		f.targets = append(f.targets, h)
	}
}

func (c *Catalog) matchPurls(f *Facts, byKey map[string][]Node) {
	for _, key := range f.linkKeys(false) {
		for _, n := range byKey[key] {
			if other := c.Facts(n); f.same(other) {
				f.by = sbom.ByPurl
				f.addTarget(hop{to: n, mismatch: sbom.Conflict(f.Hashes, other.Hashes)})
			}
		}
	}
}

// agree reports whether two values are equal, or one of them is not stated.
func agree(a, b string) bool { return a == b || a == "" || b == "" }

func (c *Catalog) matchHashes(f *Facts, byHash map[sbom.Hash][]Node) {
	for _, hash := range f.Hashes {
		if hash.Algorithm == sbom.VerificationCode || f.Name == "" {
			continue
		}
		for _, n := range byHash[namedHash(f, hash)] {
			other := c.Facts(n)
			if agree(purl.Dotted(f.Version), purl.Dotted(other.Version)) && agree(f.Main().Arch, other.Main().Arch) {
				f.by = sbom.ByHash
				f.addTarget(hop{to: n, mismatch: sbom.Conflict(f.Hashes, other.Hashes)})
			}
		}
	}
}

// listLinks lists a document's links by purl and hash.
func (c *Catalog) listLinks(d *Document) {
	for e, p := range d.Packages() {
		n := d.Node(int32(e))
		if c.nodes[n].flags&isPrimary != 0 {
			continue
		}
		for _, h := range c.Facts(n).targets {
			link := Link{Source: d, Target: c.DocumentOf(h.to), From: p.Ref, To: c.Element(h.to).Ref,
				By: c.Facts(n).by, Status: Resolved, FromNode: n, ToNode: h.to}
			if h.mismatch {
				link.Status, link.Reason = Mismatch, "the two documents state different hashes for the package"
			}
			if link.Target != d {
				d.Links = append(d.Links, link)
			}
		}
	}
	c.noteShipped(d)
}

package catalog

import (
	"fmt"
	"slices"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Facts is an Info with its purls understood. Equal entries share one.
type Facts struct {
	*sbom.Info
	// Names holds one parsed purl for each artifact that the purls name.
	Names []*Name
	// Artifacts has at least one entry; the first is the main one.
	Artifacts []*Artifact
	// First is the first node with these facts.
	First Node
	// Number is the place in Catalog.AllFacts.
	Number int32

	main    *Artifact
	flags   uint16
	invalid []string
	// source is the implied source package, or 0.
	source Node
	// targets are the primaries that are the same artifact.
	targets   []hop
	by        string
	licensing *Licensing
}

// Name is a valid purl and its artifact key. Text is "" for that of an image which
// states only its digest.
type Name struct {
	purl.PURL
	Text, Key string
	origins   *[]origin
}

// Main returns the artifact of the first purl.
func (f *Facts) Main() *Artifact { return f.main }

// Source reports whether the facts are those of a source package.
func (f *Facts) Source() bool { return f.main.Source }

// Builds reports whether f is a source package and binary one of its kind. Either
// may be nil.
func (f *Facts) Builds(binary *Facts) bool {
	return f != nil && binary != nil && f.Source() && len(binary.Names) > 0 && !binary.Source() &&
		binary.Names[0].Type == f.Names[0].Type
}

// Image reports whether the facts are those of a container image.
func (f *Facts) Image() bool {
	return f.main.Image || f.Purpose == "container"
}

// same reports whether two entries are the same artifact.
func (f *Facts) same(g *Facts) bool {
	for _, mine := range f.Names {
		for _, theirs := range g.Names {
			if mine.same(theirs) {
				return true
			}
		}
	}
	return false
}

// same is PURL.Same, with the keys that are already made.
func (n *Name) same(other *Name) bool {
	if n.Image() {
		return n.Same(&other.PURL)
	}
	return n.Key != "" && n.Key == other.Key && n.Compatible(&other.PURL)
}

func (f *Facts) parse() {
	f.parsePurls()
	if len(f.Names) == 0 && f.Purpose == "container" {
		if p, ok := purl.OfImage(purl.EntryOf(f.Info)); ok {
			f.Names = []*Name{{PURL: p, Key: p.Artifact()}}
		}
	}
}

func (f *Facts) parsePurls() {
	for _, text := range f.Purls {
		p, err := purl.Parse(text)
		if err != nil {
			var repaired bool
			p, repaired = purl.Repair(text)
			f.invalid = append(f.invalid, fmt.Sprintf("%.120q is not a valid purl: %.80v", text, err))
			if !repaired {
				continue
			}
		}
		p = p.Identify(purl.EntryOf(f.Info))
		name := &Name{PURL: p, Text: text, Key: p.Artifact()}
		at := slices.IndexFunc(f.Names, func(n *Name) bool {
			sameImage := n.Repository() == name.Repository() && n.Tag() == name.Tag()
			return n.Key == name.Key && n.Name == name.Name && n.Namespace == name.Namespace && sameImage
		})
		if at < 0 {
			f.Names = append(f.Names, name)
			continue
		}
		// One purl may state the epoch or module that another leaves out.
		for _, q := range p.Qualifiers {
			if (q.Key == "epoch" || q.Key == "rpmmod" || q.Key == "upstream") && f.Names[at].Get(q.Key) == "" {
				f.Names[at].Set(q.Key, q.Value)
			}
		}
	}
}

package catalog

import (
	"fmt"
	"slices"

	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/purl"
	"sbomsite/site/internal/sbom"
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

	main *Artifact
	// compared stands for all that a diff looks at.
	compared digest.Sum
	flags    uint8
	invalid  []string
	// source is the implied source package, or 0.
	source Node
	// targets are the primaries that are the same artifact.
	targets []hop
	by      string
	license *expression
}

// Name is a valid purl and its artifact key.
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
	return f != nil && binary != nil && f.Source() && len(binary.Names) > 0 && !binary.Source() && binary.Names[0].Type == f.Names[0].Type
}

// Image reports whether the facts are those of a container image.
func (f *Facts) Image() bool {
	return f.main.Image || f.Purpose == "container"
}

// same reports whether two entries are the same artifact.
func (f *Facts) same(g *Facts) bool {
	for _, mine := range f.Names {
		for _, theirs := range g.Names {
			if mine.Key != "" && mine.Key == theirs.Key && mine.Compatible(&theirs.PURL) {
				return true
			}
		}
	}
	return false
}

func (f *Facts) parse() {
	f.parsePurls()
	f.compared = digest.Of(f.License(), f.Declared)
	for _, hash := range f.Hashes {
		f.compared = f.compared.Text(hash.Algorithm, hash.Value)
	}
	for _, name := range f.Names {
		epoch, _ := name.Epoch()
		f.compared = f.compared.Text(epoch)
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
		if p.Version == "" && sbom.Stated(f.Version) {
			p.Version = f.Version
		}
		name := &Name{PURL: p, Text: text, Key: p.Artifact()}
		at := slices.IndexFunc(f.Names, func(n *Name) bool { return n.Key == name.Key && n.Name == name.Name && n.Namespace == name.Namespace })
		if at < 0 {
			f.Names = append(f.Names, name)
			continue
		}
		// One purl may state the epoch or module that another leaves out.
		for _, q := range p.Qualifiers {
			if (q.Key == "epoch" || q.Key == "rpmmod" || q.Key == "upstream") && f.Names[at].Get(q.Key) == "" {
				f.Names[at].Qualifiers = append(f.Names[at].Qualifiers, q)
			}
		}
	}
}

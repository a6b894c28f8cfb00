package input

import (
	"path"
	"slices"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/formats"
	"sbomsite/site/internal/render/urls"
)

// Latest is a folder that always has a product's latest release.
type Latest struct {
	*catalog.Release
	// Slug is the family's, or one that it had. ForArch is set if the folder is for one architecture.
	Slug, ForArch string
	// SBOMs holds the release's preferred document in each format and encoding.
	SBOMs []Alias
}

// Alias is a further path at which a document is published, with its checksums and signature.
type Alias struct {
	*catalog.Document
	Path string
}

// Folder returns the folder's path, with a slash at the end.
func (l Latest) Folder() string { return urls.Latest(l.Slug, l.ForArch) }

// Page returns the path of the page that leads to the release's.
func (l Latest) Page() string { return l.Folder() + urls.Home }

// OpenVEX returns the path of the copy of its OpenVEX document.
func (l Latest) OpenVEX() string { return l.Folder() + "openvex.json" }

// SlugsOf returns a family's slug, then those that lead to it alone.
func (s *Site) SlugsOf(f *catalog.Family) []string {
	return append([]string{f.Slug}, s.Moved.Heirs[f]...)
}

// LatestOf returns the folders of a family at a slug: none unless it can be followed.
func (s *Site) LatestOf(f *catalog.Family, slug string) (all []Latest) {
	if !s.Journal.Follows(f) {
		return nil
	}
	all = append(all, newLatest(f.Newest(), slug, ""))
	if byArch := f.BestByArch(func(*catalog.Release) bool { return true }); len(byArch) > 1 {
		for _, r := range byArch {
			all = append(all, newLatest(r, slug, r.Arch))
		}
	}
	return all
}

// AllLatest returns the folders of every family, at every slug.
func (s *Site) AllLatest() (all []Latest) {
	for _, f := range s.Families {
		for _, slug := range s.SlugsOf(f) {
			all = append(all, s.LatestOf(f, slug)...)
		}
	}
	return all
}

func newLatest(r *catalog.Release, slug, arch string) Latest {
	l := Latest{Release: r, Slug: slug, ForArch: arch}
	for _, d := range r.Documents {
		name := l.Folder() + "sbom" + extension(d)
		if !slices.ContainsFunc(l.SBOMs, func(a Alias) bool { return a.Path == name }) {
			l.SBOMs = append(l.SBOMs, Alias{d, name})
		}
	}
	return l
}

// extension returns one that says format and encoding, such as .cdx.json. A document that a browser
// would run is served as text.
func extension(d *catalog.Document) string {
	text := formats.Named(d.Format).Extension
	if last := formats.Extensions[d.Encoding][0]; path.Ext(text) != last {
		text += last
	}
	if slices.ContainsFunc(d.Problems, func(p sbom.Problem) bool { return p.Code == sbom.ActiveContent }) {
		return text + ".txt"
	}
	return text
}

package naming

import (
	"slices"

	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Subject is an element that gets a release: a primary, a product, or a
// document that stands in for the primary that it lacks.
type Subject struct {
	Document *Document
	Element  int32
	// Renamed replaces the Info of a primary that does not say what it is.
	Renamed *sbom.Info
	// Superseded is set when a newer document describes the same moving version.
	Superseded bool

	// twin is the package that a scan found under the subject's own name and version, or -1.
	twin          int32
	name, version string
	// purl is the subject's own or its twin's. Its Type is "" if there is none.
	purl purl.PURL
	// digest tells apart images that share a tag.
	digest, arch string
	image        bool
	// product is also set for a primary that only has a CPE, and declared only when the
	// document or the config says that it is a product.
	product, declared bool
	cpes              []string
	place             place.Place
	// placed is set when the SBOM's own name and version do not say which release it is.
	placed bool
	// owner is its folder, when only that tells its product from another.
	owner  string
	naming Origin
}

func (s *Subject) info() *sbom.Info { return s.Document.Elements[s.Element].Info }

// maxPrimaries is the most primaries that each get a release. Some tools
// describe every package; such a document is one release under its own name.
const maxPrimaries = 32

// Subjects finds and names the subjects of some SBOMs, which must come newest first.
func Subjects(documents []*Document, options Options) (subjects []*Subject) {
	configured := configuredNames(documents, options)
	for _, d := range documents {
		named := configured[d]
		products := findRoots(d, named != nil)
		where := place.Of(options.Folder + d.Source())
		for i, e := range slices.Clone(d.Roots) {
			s := newSubject(d, e, products[e], where)
			if named != nil && i == 0 {
				if s.naming == NamedBySBOM {
					d.OwnName = s.name
				}
				s.configure(named)
			}
			findTwin(s)
			s.rename()
			if i == 0 {
				d.name(s)
			}
			subjects = append(subjects, s)
		}
		subjects = append(subjects, copiesOf(subjects[len(subjects)-1], options)...)
	}
	supersede(subjects)
	return subjects
}

// copiesOf returns a subject for each further release that has the same bytes, when it
// is their places or the config that tell them apart.
func copiesOf(first *Subject, options Options) (copies []*Subject) {
	d := first.Document
	if len(d.Roots) > 1 || len(d.Sources) < 2 || !first.placed && first.naming != NamedByConfig {
		return nil
	}
	known := map[[2]string]bool{{first.name, first.version}: true}
	for _, source := range d.Sources {
		s := newSubject(d, d.Roots[0], first.declared && first.naming != NamedByConfig, place.Of(options.Folder+source))
		if name, ok := options.product(source); ok {
			s.configure(&name)
		} else if first.naming == NamedByConfig {
			continue
		}
		key := [2]string{s.name, s.version}
		if !known[key] && s.naming != Unnamed && s.version != "" && !purl.Moving(s.version) {
			known[key], copies = true, append(copies, s)
		}
	}
	return copies
}

// findRoots decides which elements of a document get a release. It returns those that
// the document calls products.
func findRoots(d *Document, configured bool) (products map[int32]bool) {
	primaries := slices.DeleteFunc(slices.Clone(d.Primaries), func(e int32) bool { return e >= d.Self() })
	if len(d.Primaries) == 0 {
		primaries = soleRoot(d)
	}
	d.Described = slices.Clone(primaries)
	if len(primaries) > 1 {
		primaries = withoutInputs(d, primaries)
	}
	if len(primaries) > maxPrimaries || len(primaries) > 1 && configured {
		primaries = nil
	}
	d.Roots, products = primaries, map[int32]bool{}
	for _, e := range d.Edges {
		if e.Kind != sbom.Packages || e.From >= d.Self() || products[e.From] {
			continue
		}
		products[e.From] = true
		if !slices.Contains(primaries, e.From) {
			d.Roots = append(d.Roots, e.From)
		}
	}
	if len(d.Roots) == 0 || len(primaries) == 0 && configured {
		d.Roots = []int32{d.Self()}
	}
	return products
}

// soleRoot returns the one package that leads to others and that nothing leads to, if
// there is exactly one package that nothing leads to.
func soleRoot(d *Document) []int32 {
	isParent, isChild := make([]bool, len(d.Elements)), make([]bool, len(d.Elements))
	for _, e := range d.Edges {
		if e.Kind != sbom.Unrelated && e.From != d.Self() {
			isParent[e.From], isChild[e.To] = true, true
		}
	}
	var roots []int32
	for e, p := range d.Packages() {
		if !isChild[e] && p.Purpose != sbom.Service {
			roots = append(roots, int32(e))
		}
	}
	if len(roots) != 1 || !isParent[roots[0]] {
		return nil
	}
	return roots
}

// withoutInputs drops the primaries that are only a download or a tool of another, and
// that have neither purl nor version. Yocto describes those beside each recipe.
func withoutInputs(d *Document, primaries []int32) []int32 {
	described, input := map[int32]bool{}, map[int32]bool{}
	for _, e := range primaries {
		described[e] = true
	}
	for _, e := range d.Edges {
		child := d.Elements[e.To]
		anonymous := len(child.Purls) == 0 && !sbom.Stated(child.Version)
		if described[e.From] && anonymous && (e.Kind == sbom.GeneratedFrom || e.Kind == sbom.BuiltWith) {
			input[e.To] = true
		}
	}
	kept := slices.DeleteFunc(slices.Clone(primaries), func(e int32) bool { return input[e] })
	if len(kept) == 0 {
		return primaries
	}
	return kept
}

// configuredNames returns the names that the config gives to documents. A pattern for a
// whole folder does not rename the documents in it that the others use as their parts.
func configuredNames(documents []*Document, options Options) map[*Document]*sbom.ProductName {
	names := map[*Document]*sbom.ProductName{}
	releases := map[[2]string][]*Document{}
	for _, d := range documents {
		for _, source := range d.Sources {
			if name, ok := options.product(source); ok {
				key := [2]string{name.Name, name.Version}
				names[d], releases[key] = &name, append(releases[key], d)
				break
			}
		}
	}
	for _, documents := range releases {
		for _, d := range partsAmong(documents) {
			delete(names, d)
		}
	}
	return names
}

// partsAmong returns the documents that others among them refer to as a part or an
// input, unless that is all of them.
func partsAmong(documents []*Document) []*Document {
	used, mentioned := map[string]bool{}, map[string]bool{}
	for _, d := range documents {
		if len(d.References) == 0 {
			continue
		}
		isChild := map[int32]bool{}
		for _, e := range d.Edges {
			isChild[e.To] = isChild[e.To] || e.Kind != sbom.Unrelated && e.Kind != sbom.DescendsFrom
		}
		for _, reference := range d.References {
			if reference.Namespace != d.Namespace {
				mentioned[reference.Namespace] = true
				used[reference.Namespace] = used[reference.Namespace] || isChild[reference.Element]
			}
		}
	}
	parts := slices.DeleteFunc(slices.Clone(documents), func(d *Document) bool {
		isPart := used[d.Namespace] || mentioned[d.Namespace] && d.PackageCount == 0
		return d.Namespace == "" || !isPart
	})
	if len(parts) == len(documents) {
		return nil
	}
	return parts
}

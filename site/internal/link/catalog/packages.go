package catalog

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Package is all versions of one purl type, namespace and name. Without a purl
// it is those of one supplier and name.
type Package struct {
	Key string
	// Ecosystem is the purl type, or NoPurl. Purl has no version, and may be "".
	Ecosystem, Namespace, Name, Purl string
	// Spellings holds the ways in which purls write it. Without any, it is known by Plain.
	Spellings []Spelling
	Plain     PlainName
	// Number is the place in Catalog.Packages.
	Number int32
	// Private is set when an SBOM marks it as one that no public registry has.
	Private bool
	// Versions is newest first.
	Versions []*Version
}

// Spelling is a purl's namespace and name: Path as it was identified, and Spelt as it was written.
type Spelling struct{ Path, Spelt string }

// NoPurl is the ecosystem of packages without a valid purl.
const NoPurl = "other"

// Version is one version of a package.
type Version struct {
	Package *Package
	Version string
	// Spellings holds the other ways in which SBOMs write it.
	Spellings []string
	// Label is the version for people: for an image, its tag or stated version.
	Label string
	// Epoch is the one that any entry states.
	Epoch string
	// Artifacts are the version's architectures and other variants.
	Artifacts []*Artifact
	// Nodes are its entries, in the order of the documents.
	Nodes []Node
	// Number is the place among all versions, in the order of packages.
	Number int32

	// holders has the listed releases that hold it.
	holders []holder
	created int64
	// impliedEpoch is that of an earlier version, when the SBOM leaves epochs out.
	impliedEpoch string
}

// Ordering returns the text by which the version is compared, with any epoch.
func (v *Version) Ordering() string {
	if epoch := cmp.Or(v.Epoch, v.impliedEpoch); epoch != "" {
		_, bare := purl.CutEpoch(v.Label)
		return epoch + ":" + bare
	}
	return v.Label
}

// Artifact is a row of a version: one architecture, classifier or download.
type Artifact struct {
	Version *Version
	// Purl is the first that named it; its Type is "" if none did.
	Purl *purl.PURL
	Arch string
	// Source and Image are what Purl says.
	Source, Image bool
	// Facts holds the different things that documents say about it.
	Facts []*Facts
	// From lists what it was made from, and Derived what was made from it.
	From, Derived []Relative

	id int32
}

// Order compares artifacts by the order of packages.
func (a *Artifact) Order(b *Artifact) int { return int(a.id - b.id) }

// Relative is one step of heritage.
type Relative struct {
	*Artifact
	Relation string
}

// Names returns the names by which a package is known, its own first.
func (p *Package) Names() []string {
	names := []string{p.Name}
	add := func(name string) {
		if name != "" && name != names[len(names)-1] {
			names = append(names, name)
		}
	}
	if p.Ecosystem == "maven" && p.Namespace != "" {
		add(p.Namespace + ":" + p.Name)
	}
	if p.Ecosystem != NoPurl {
		add(p.Name[strings.LastIndexByte(p.Name, '/')+1:])
	}
	for _, v := range p.Versions {
		for _, a := range v.Artifacts {
			for _, f := range a.Facts {
				add(f.Name)
			}
		}
	}
	return lists.Distinct(names)
}

// Merged returns what all documents say of the artifact together.
func (a *Artifact) Merged() *sbom.Info { return Merge(a.Facts) }

// maxKin is how many artifacts an entry may name and still be repeated in full for each.
const maxKin = 100

// Brief is Merged, but of an entry that names a crowd of artifacts it has only this one's purls. Whole is
// then the artifact that has them all.
func (a *Artifact) Brief() (info *sbom.Info, whole *Artifact) {
	crowded := func(f *Facts) bool { return len(f.Artifacts) > maxKin && f.Main() != a }
	at := slices.IndexFunc(a.Facts, crowded)
	if at < 0 {
		return a.Merged(), nil
	}
	own := *a.Merged()
	own.Purls = nil
	for _, f := range a.Facts {
		for _, n := range f.Names {
			if !crowded(f) || n.Name == a.Purl.Name && n.Namespace == a.Purl.Namespace {
				own.Purls = append(own.Purls, n.Text)
			}
		}
	}
	own.Purls = lists.Distinct(own.Purls)
	return &own, a.Facts[at].Main()
}

// Merge joins the lists of some facts, and takes each text from the first that
// states it. The result must not be changed.
func Merge(facts []*Facts) *sbom.Info {
	if len(facts) == 1 {
		return facts[0].Info
	}
	m := &sbom.Info{}
	texts := func(i *sbom.Info) [13]*string {
		return [...]*string{
			&i.Name, &i.Group, &i.Version, &i.Purpose, &i.Description, &i.Supplier, &i.Originator, &i.Observed,
			&i.Copyright, &i.Download, &i.Homepage, &i.FileName, &i.TagID,
		}
	}
	for _, f := range facts {
		if !sbom.Stated(m.Supplier) {
			m.SupplierIsPerson = f.SupplierIsPerson
		}
		if !sbom.Stated(m.Originator) {
			m.OriginatorIsPerson = f.OriginatorIsPerson
		}
		m.Lists, m.Private = append(m.Lists, f.Lists...), m.Private || f.Private
		for i, text := range texts(f.Info) {
			if mine := texts(m)[i]; *mine == "" || !sbom.Stated(*mine) && sbom.Stated(*text) {
				*mine = *text
			}
		}
		if m.License() == "" || !sbom.Stated(m.License()) && sbom.Stated(f.License()) {
			m.Concluded, m.Declared = f.Concluded, f.Declared
		}
		m.Tag = cmp.Or(m.Tag, f.Tag)
		m.Purls = append(m.Purls, f.Purls...)
		m.CPEs = append(m.CPEs, f.CPEs...)
		m.OtherIDs = append(m.OtherIDs, f.OtherIDs...)
		m.Hashes, m.Properties = append(m.Hashes, f.Hashes...), append(m.Properties, f.Properties...)
	}
	m.Purls = lists.Distinct(m.Purls)
	m.CPEs = lists.Distinct(m.CPEs)
	m.OtherIDs = lists.Distinct(m.OtherIDs)
	m.Hashes = lists.Distinct(m.Hashes)
	m.Properties = lists.Distinct(m.Properties)
	return m
}

// Ecosystems returns the packages in groups of one ecosystem, sorted by its name.
func (c *Catalog) Ecosystems() [][]*Package {
	byName := map[string][]*Package{}
	for _, p := range c.Packages {
		byName[p.Ecosystem] = append(byName[p.Ecosystem], p)
	}
	return slices.SortedFunc(maps.Values(byName), func(a, b []*Package) int {
		return strings.Compare(a[0].Ecosystem, b[0].Ecosystem)
	})
}

// ReleasesOf returns the releases that a version is the subject of.
func (c *Catalog) ReleasesOf(v *Version) (releases []*Release) {
	for _, n := range v.Nodes {
		for _, r := range c.DocumentOf(n).Releases {
			if slices.Contains(r.Roots, n) {
				releases = append(releases, r)
			}
		}
	}
	return lists.Distinct(releases)
}

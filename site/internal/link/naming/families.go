package naming

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/slug"
)

// Family is the releases of one product or component.
type Family struct {
	FamilyName
	Releases []*Release
}

// FamilyName tells a family from the others.
type FamilyName struct {
	Name string
	// Ecosystem is the purl type of a component that has one.
	Ecosystem string
	// Qualifier tells the family from another of its name: a folder, a repository or a purl.
	Qualifier string
	// Slug is the family's lasting id.
	Slug string
}

// Families sorts subjects into releases, and those into families.
func Families(subjects []*Subject) []*Family {
	groups := groupFamilies(subjects)
	families := nameFamilies(groups)
	for i, f := range families {
		f.gather(groups[i])
	}
	return families
}

// identity returns what the subjects of one family share: a package, an image's
// repository, or else only a name.
func (s *Subject) identity() string {
	repository := s.purl.Repository()
	switch {
	case s.product || s.purl.Type == "":
	case !s.purl.Image():
		return "pkg:" + s.purl.Package()
	case repository != "" && strings.HasSuffix("/"+repository, "/"+strings.ToLower(s.name)):
		return "image:" + repository
	}
	return byName + s.name
}

// byName starts the identity of a subject that has only a name.
const byName = "name:"

// groupFamilies returns the subjects of each family.
func groupFamilies(subjects []*Subject) (groups [][]*Subject) {
	byIdentity, identified := map[string][]*Subject{}, map[string][]*Subject{}
	var order []string
	for _, s := range subjects {
		if !strings.HasPrefix(s.identity(), byName) {
			identified[s.name] = append(identified[s.name], s)
		}
	}
	for _, s := range subjects {
		key := s.identity()
		if strings.HasPrefix(key, byName) {
			key = cmp.Or(s.joins(identified[s.name]), key)
		}
		if byIdentity[key] == nil {
			order = append(order, key)
		}
		byIdentity[key] = append(byIdentity[key], s)
	}
	for _, key := range order {
		groups = append(groups, splitByOwner(byIdentity[key])...)
	}
	return groups
}

// joins returns the identity that a subject with only a name takes from its namesakes,
// or "". Only some tools give a purl, so an image joins the one image of its name, and
// anything else the one package of its name that is kept in the same place.
func (s *Subject) joins(namesakes []*Subject) (identity string) {
	if s.product || s.Document.PackageCount == 0 {
		return ""
	}
	owner := s.place.Owner(s.name)
	for _, other := range namesakes {
		switch {
		case s.image != other.image:
		case s.image && s.digest != "" && s.digest == other.digest:
			return other.identity()
		case !s.image && other.place.Owner(s.name) != owner:
		case identity != "" && identity != other.identity():
			identity = "several"
		default:
			identity = other.identity()
		}
	}
	if identity == "several" {
		return ""
	}
	return identity
}

// splitByOwner separates subjects that share a name or a purl, when it is their place that
// says which release they are, and they are kept in different folders.
func splitByOwner(subjects []*Subject) [][]*Subject {
	var owners []string
	byOwner := map[string][]*Subject{}
	for _, s := range subjects {
		if owner := s.place.Owner(s.name); s.placed && byOwner[owner] == nil {
			owners, byOwner[owner] = append(owners, owner), []*Subject{}
		}
	}
	if len(owners) < 2 {
		return [][]*Subject{subjects}
	}
	for _, s := range subjects {
		owner := s.place.Owner(s.name)
		if byOwner[owner] == nil {
			owner = ""
		}
		if byOwner[owner] == nil {
			owners = append(owners, owner)
		}
		byOwner[owner], s.owner = append(byOwner[owner], s), owner
	}
	groups := make([][]*Subject, len(owners))
	for i, owner := range owners {
		groups[i] = byOwner[owner]
	}
	return groups
}

// newFamily names the family of some subjects.
func newFamily(subjects []*Subject) *Family {
	at := slices.IndexFunc(subjects, func(s *Subject) bool { return strings.HasPrefix(s.identity(), "pkg:") })
	if at < 0 {
		// An image's longest name is the one with most of its repository.
		longest := slices.MaxFunc(subjects, func(a, b *Subject) int { return len(a.name) - len(b.name) })
		return &Family{FamilyName: FamilyName{Name: longest.name, Slug: slug.Folder(longest.name)}}
	}
	p := &subjects[at].purl
	name := packageName(subjects, p)
	key := strings.TrimSuffix(p.Type+"/"+p.Namespace, "/") + "\n" + name
	return &Family{FamilyName: FamilyName{Name: name, Ecosystem: p.Type, Slug: slug.Keyed(name, key)}}
}

// packageName returns the name that agrees with a purl. A name that does not is kept if
// all have it, except from npm, which names its CycloneDX root after the folder.
func packageName(subjects []*Subject, p *purl.PURL) string {
	for _, s := range slices.Backward(subjects) {
		if agreesWith(s.name, p) {
			return s.name
		}
	}
	name := subjects[0].name
	if p.Type == "npm" || slices.ContainsFunc(subjects, func(s *Subject) bool { return s.name != name }) {
		return p.DisplayName()
	}
	return name
}

// strongest returns the identity of a group: a purl's or a repository's, if it has one.
func strongest(subjects []*Subject) string {
	at := slices.IndexFunc(subjects, func(s *Subject) bool { return !strings.HasPrefix(s.identity(), byName) })
	return subjects[max(at, 0)].identity()
}

// qualifier returns what tells the family of some subjects from others of its name.
func qualifier(subjects []*Subject) string {
	for _, s := range subjects {
		if s.owner != "" {
			return s.owner
		}
		if !strings.HasPrefix(s.identity(), byName) {
			return cmp.Or(s.purl.Repository(), s.purl.Base(""))
		}
	}
	return ""
}

// nameFamilies makes a family of each group. Those that would share a slug are
// told apart by their qualifiers.
func nameFamilies(groups [][]*Subject) []*Family {
	families, claims := make([]*Family, len(groups)), map[string]int{}
	for i, group := range groups {
		families[i] = newFamily(group)
		claims[families[i].Slug]++
	}
	for i, f := range families {
		if claims[f.Slug] == 1 {
			continue
		}
		f.Qualifier = qualifier(groups[i])
		if f.Qualifier != "" {
			f.Slug = slug.Keyed(f.Name+" "+f.Qualifier, f.Slug+"\n"+f.Qualifier+"\n"+strongest(groups[i]))
		}
	}
	return families
}

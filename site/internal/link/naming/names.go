package naming

import (
	"cmp"
	"slices"
	"strings"

	"sbomsite/site/internal/link/place"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Origin says where a release's name came from.
type Origin uint8

// The sources of a name. With Unnamed, neither the SBOM nor its path has one.
const (
	NamedBySBOM Origin = iota
	NamedByConfig
	NamedByFolder
	NamedByFile
	Unnamed
)

var namings = map[place.Origin]Origin{place.Folder: NamedByFolder, place.File: NamedByFile, place.Nowhere: Unnamed}

func newSubject(d *Document, e int32, product bool, where place.Place) *Subject {
	info := d.Elements[e].Info
	s := &Subject{Document: d, Element: e, twin: -1, cpes: info.CPEs, place: where, declared: product,
		name: cmp.Or(sbom.Value(info.Name), sbom.Value(d.Name)), version: purl.Known(info.Version)}
	s.product = product || len(info.CPEs) > 0 && len(info.Purls) == 0
	if len(info.Purls) > 0 {
		s.purl, _ = purl.ReadEntry(info.Purls[0], purl.EntryOf(info))
	} else if info.Purpose == "container" && !s.product {
		s.purl, _ = purl.OfImage(purl.EntryOf(info))
	}
	switch {
	case s.product || s.purl.Type != "" && !s.purl.Image():
		s.version = cmp.Or(s.version, s.purl.Version)
	default:
		s.readReference()
	}
	if !s.product {
		s.arch = cmp.Or(s.purl.Get("arch"), platformOf(d))
	}
	s.fillFromPlace()
	return s
}

// platformOf returns the architecture of one of the documents that docker buildx
// exports together, whose Part is like "linux/arm/v7".
func platformOf(d *Document) string {
	_, arch, _ := strings.Cut(d.Part, "/")
	return arch
}

// readReference takes a name such as acme/web:1.0 apart. Only some tools say that they
// have scanned an image, so a name of that form counts unless it has another version.
func (s *Subject) readReference() {
	reference, stated := purl.ParseReference(s.name), s.version
	scannedFile := s.info().Purpose == sbom.File
	if purl.Digest(stated) != "" {
		s.version = ""
	}
	if !scannedFile {
		s.digest = cmp.Or(s.purl.Digest(), purl.Digest(stated), reference.Digest)
	}
	s.image = s.purl.Image() || s.info().Purpose == "container" || s.digest != ""
	if place.IsPath(s.name) {
		return
	}
	if s.image || s.version == reference.Tag || !purl.Ordered(s.version) {
		s.name, s.version = cmp.Or(reference.Repository, s.purl.Name), cmp.Or(reference.Tag, s.version)
	}
	s.version = cmp.Or(s.version, s.purl.Tag(), s.digest)
}

// scanned reports whether the subject may be a folder or file that a scanner was
// pointed at: nothing identifies it.
func (s *Subject) scanned() bool { return s.purl.Type == "" && len(s.info().CPEs) == 0 && !s.image }

// calledFile reports whether the producer says that the subject is a folder or file.
func (s *Subject) calledFile() bool {
	return s.scanned() && (s.info().Purpose == sbom.File || s.info().Purpose == "source")
}

// hasUsableName reports whether the subject's name is that of a product.
func (s *Subject) hasUsableName() bool {
	switch {
	case s.name == "" || place.IsPath(s.name):
		return false
	case s.image:
		return !strings.HasSuffix(s.name, ".tar") && !strings.HasSuffix(s.name, ".tar.gz")
	case s.calledFile() && s.version == "" && strings.Contains(s.name, "/") && !strings.Contains(s.name, "://"):
		return strings.HasPrefix(s.name, "@")
	case s.scanned() && (s.version == "" || s.calledFile()):
		return !place.MayBePath(s.name)
	}
	return true
}

// hasDefaultVersion reports whether the version is what a tool writes when it is told
// none: cdxgen's "latest", SCALIBR's 0 and cyclonedx-dotnet's 0.0.0.
func (s *Subject) hasDefaultVersion() bool {
	return !s.image && slices.Contains([]string{"latest", "0", "0.0.0"}, s.version)
}

// fillFromPlace takes from the file's path what the SBOM does not say.
func (s *Subject) fillFromPlace() {
	if s.Document.PackageCount == 0 && len(s.Document.References) > 0 && s.name != "" {
		return
	}
	if s.hasDefaultVersion() && s.place.Version != "" && !place.IsDate(s.place.Version) {
		s.version = ""
	}
	if place.IsPath(s.purl.Name) {
		s.purl = purl.PURL{}
	}
	usable, own := s.hasUsableName(), s.name
	if !usable && s.purl.Type != "" && !s.image {
		s.name, usable = s.purl.DisplayName(), true
	}
	if usable && s.version != "" {
		return
	}
	s.placed = true
	folderSaysAll := s.place.Origin != place.Nowhere && s.place.Version != ""
	name, version, split := place.Split(own)
	noPath := !place.IsPath(own) && (usable || !strings.Contains(own, "/"))
	split = split && s.version == "" && s.scanned() && noPath
	switch {
	case split && (usable && !s.calledFile() || !folderSaysAll):
		s.name, s.version, s.placed = name, version, false
	case !usable && s.place.Origin == place.Nowhere && place.IsWord(own):
		s.naming = Unnamed
	case !usable, s.calledFile() && folderSaysAll && !strings.Contains(own, " "):
		s.name, s.naming = s.place.Name, namings[s.place.Origin]
	}
	s.version = cmp.Or(s.version, s.place.Version, s.digest)
}

// configure gives the subject the name that the config has for it.
func (s *Subject) configure(named *sbom.ProductName) {
	s.name, s.version = named.Name, cmp.Or(named.Version, s.version)
	s.cpes = slices.Concat(named.CPEs, s.cpes)
	s.product, s.declared, s.placed, s.naming, s.arch = true, true, false, NamedByConfig, ""
}

// findTwin looks among what a scan found for the release itself, such as the root of a
// package-lock.json. It becomes a root too, and lends the release its purl.
func findTwin(s *Subject) {
	d := s.Document
	if !s.scanned() || s.version == "" || len(d.Roots) > 1 {
		return
	}
	for i, p := range d.Packages() {
		if len(p.Purls) == 0 || purl.WithoutV(p.Version) != purl.WithoutV(s.version) {
			continue
		}
		found, ok := purl.ReadEntry(p.Purls[0], purl.EntryOf(p.Info))
		if !ok || found.Image() || !agreesWith(s.name, &found) && !strings.EqualFold(s.name, p.Name) {
			continue
		}
		if s.twin >= 0 && found.Package() != s.purl.Package() {
			// Two packages claim the name, so neither is known to be the release.
			s.twin, s.purl = -1, purl.PURL{}
			return
		}
		if s.twin < 0 {
			s.twin, s.purl = int32(i), found
		}
	}
	if s.twin >= 0 && s.Element == d.Self() {
		s.Element, s.twin = s.twin, -1
		d.Roots, d.Described = []int32{s.Element}, []int32{s.Element}
	}
}

// agreesWith reports whether a name is the one that a purl has.
func agreesWith(name string, p *purl.PURL) bool {
	same := func(own string) bool {
		return strings.EqualFold(purl.FoldName(p.Type, name), purl.FoldName(p.Type, own))
	}
	return p.Type != "" && (same(p.Name) || same(p.Path()) || same(p.Namespace+":"+p.Name))
}

// rename gives the subject's own entry the name that it has been found to have.
func (s *Subject) rename() {
	if s.Element == s.Document.Self() {
		return
	}
	info := *s.info()
	switch {
	case s.twin >= 0:
		info = *s.Document.Elements[s.twin].Info
	case s.purl.Type != "" && !place.IsPath(info.Name) && (!s.image || s.naming <= NamedByConfig):
		return
	case s.purl.Type != "" && !s.image:
		info.Name = s.name
	case s.digest != "" && info.Purpose == "container":
		info.Name, info.Version, info.Purls = s.name+"@"+s.digest, s.version, nil
	case s.name == info.Name && s.version == purl.Known(info.Version):
		return
	default:
		if s.name != info.Name {
			info.Group = ""
		}
		info.Name, info.Version, info.Purls = s.name, s.version, nil
	}
	if place.IsPath(info.FileName) {
		info.FileName = ""
	}
	s.Renamed = &info
}

// name gives the document a title in place of one that is a path.
func (d *Document) name(s *Subject) {
	d.Naming = s.naming
	own := cmp.Or(sbom.Value(s.info().Name), d.Name)
	replaced := s.naming > NamedByConfig || s.naming == NamedByConfig && s.scanned() && place.MayBePath(own)
	if place.IsPath(d.Name) || replaced && strings.HasPrefix(d.Name, own) {
		d.title = strings.TrimSpace(s.name + " " + s.version)
	}
}

package naming

import (
	"strings"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// supersede marks the older documents of each moving version, such as main. They stay
// published as its history, but give it no contents and take no links. So does a
// list of what some statements are about, where the release has a real SBOM.
//
// Documents that only share a release through its name are about different parts of
// it, as backend.json and frontend.json are, and do not replace each other.
func supersede(subjects []*Subject) {
	type series struct{ product, version, part, arch, format string }
	newest := map[series]int64{}
	whole := map[[2]string]bool{}
	for _, s := range subjects {
		if !s.Document.OnlySubjects {
			whole[[2]string{s.identity(), s.version}] = true
		}
	}
	// The subjects come newest first.
	for _, s := range subjects {
		s.Superseded = s.Document.OnlySubjects && s.version != "" && whole[[2]string{s.identity(), s.version}]
		if s.Superseded || !purl.Moving(s.version) {
			continue
		}
		key := series{
			s.identity(), strings.ToLower(s.version), s.part(), s.arch + s.purl.Get("classifier"), s.Document.Format,
		}
		key.arch += s.place.Platform
		if s.placed {
			key.product += "\n" + s.place.Owner(s.name)
		}
		if _, known := newest[key]; !known {
			newest[key] = s.Document.Created
		}
		s.Superseded = s.Document.Created < newest[key] && s.Document.Created != 0
	}
}

// part tells apart the documents that a folder or the config gathers in one release.
func (s *Subject) part() string {
	switch {
	case s.naming == NamedBySBOM:
		return s.purl.Get("type")
	case s.purl.Type != "" && s.twin < 0:
		return s.purl.Package()
	case s.scanned() && s.info().Purpose != sbom.File && s.Document.title == "":
		return s.info().Name
	}
	return s.place.Part
}

// pinned reports whether another document names a superseded image by its digest. The
// image then stays a release of its own.
func (s *Subject) pinned() bool { return s.Superseded && s.digest != "" && s.Document.Referenced }

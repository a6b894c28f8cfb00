package scanner

import (
	"slices"

	packageurl "github.com/package-url/packageurl-go"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
)

// place is a vulnerability in a release.
type place struct {
	of      *vex.Vulnerability
	release *catalog.Release
}

// finding is what the site says of one place. The nil finding says nothing.
type finding struct {
	// safe says, for each artifact that has a status, whether that is a safe one.
	safe map[*catalog.Artifact]bool
	// cleared is set if the release's own status is safe, and open if that of any part is not.
	cleared, open bool
	// wholeSafe and wholeOpen are set by a statement on the release itself.
	wholeSafe, wholeOpen bool
	// absent holds the components that are not safe, and that the SBOMs lack.
	absent []packageurl.PackageURL
}

func newFindings(c *catalog.Catalog, result *vex.Result) map[place]*finding {
	all := map[place]*finding{}
	for _, r := range c.Releases {
		for own := range lists.Runs(result.In(r), func(s vex.Standing) *vex.Vulnerability { return s.Of }) {
			all[place{own[0].Of, r}] = newFinding(own)
		}
	}
	return all
}

func newFinding(standings []vex.Standing) *finding {
	f := &finding{safe: map[*catalog.Artifact]bool{}}
	f.cleared = sbom.Safe(vex.LeastSafe(standings)[standings[0].Of.ID])
	for _, s := range standings {
		safe := sbom.Safe(s.Status)
		f.open = f.open || !safe
		for _, a := range s.Artifacts {
			f.safe[a] = safe && !f.flags(a)
		}
		if p, err := packageurl.FromString(s.Absent); err == nil && !safe {
			f.absent = append(f.absent, p)
		}
		if isWhole(s) {
			f.wholeSafe, f.wholeOpen = f.wholeSafe || safe && f.cleared, f.wholeOpen || !safe
		}
	}
	return f
}

// isWhole reports whether a standing is about the release itself.
func isWhole(s vex.Standing) bool {
	return len(s.Artifacts) == 0 && s.Absent == "" || s.InRelease && s.Item.Root()
}

// clears reports whether an artifact is safe, by a status of its own or by that of the whole release.
func (f *finding) clears(a *catalog.Artifact) bool {
	return f != nil && (f.safe[a] || f.wholeSafe && !f.flags(a))
}

// flags reports whether an artifact has a status that is not safe.
func (f *finding) flags(a *catalog.Artifact) bool {
	if f == nil {
		return false
	}
	safe, stated := f.safe[a]
	return stated && !safe
}

// flagsAbsent reports whether a purl may also name a component that is not safe, and that the SBOMs lack.
func (f *finding) flagsAbsent(p packageurl.PackageURL) bool {
	return f != nil && slices.ContainsFunc(f.absent, func(open packageurl.PackageURL) bool {
		differs := func(q packageurl.Qualifier) bool {
			value := open.Qualifiers.Map()[q.Key]
			return value != "" && value != q.Value
		}
		otherVersion := p.Version != "" && open.Version != "" && p.Version != open.Version
		return nameOf(open) == nameOf(p) && !otherVersion && !slices.ContainsFunc(p.Qualifiers, differs)
	})
}

// safeEverywhere reports whether a statement clears an artifact in every product, and none says
// otherwise for any.
func (x *index) safeEverywhere(of *vex.Vulnerability, a *catalog.Artifact) (safe bool) {
	for _, v := range x.result.Of(a.Version) {
		if v.Of != of || !slices.Contains(v.Artifacts, a) {
			continue
		}
		if !sbom.Safe(v.Status) {
			return false
		}
		safe = safe || v.Product == nil
	}
	return safe
}

// holders returns the listed releases that hold an artifact's version.
func holders(a *catalog.Artifact) (releases []*catalog.Release) {
	for item := range a.Version.Holders() {
		releases = append(releases, item.Release())
	}
	return releases
}

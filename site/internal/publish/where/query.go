package where

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/render/api"
)

// query is one reading of what the user asked for.
type query struct {
	// One of purl, hash and name is set.
	purl       *purl.PURL
	hash, name string
	// version is a version or a range, or "" for all.
	version string
}

var (
	hashForm = regexp.MustCompile(`^(?:[a-z0-9-]+:)?([0-9a-f]{8,})$`)
	// nameAndRange matches a range that follows a name without an @, as in "minimist <1.2.6".
	nameAndRange = regexp.MustCompile(`^(.+?)\s*((?:[<>=]|!=|vers:).*)$`)
)

// parse returns the readings of a text, the most literal first. A name can hold an @, and
// can look like a hash.
func parse(text string) ([]query, error) {
	lower := strings.ToLower(text)
	if strings.HasPrefix(lower, "pkg:") {
		return parsePurl(text)
	}
	readings := []query{{name: text}}
	if m := hashForm.FindStringSubmatch(lower); m != nil {
		return append(readings, query{hash: m[1]}), nil
	}
	if at := strings.LastIndexByte(text, '@'); at > 0 {
		return append(readings, query{name: strings.TrimSpace(text[:at]), version: strings.TrimSpace(text[at+1:])}), nil
	}
	if m := nameAndRange.FindStringSubmatch(text); m != nil {
		return append(readings, query{name: m[1], version: m[2]}), nil
	}
	if at := strings.LastIndexAny(text, " :"); at > 0 && (purl.Ordered(text[at+1:]) || purl.Moving(text[at+1:])) {
		return append(readings, query{name: text[:at], version: text[at+1:]}), nil
	}
	return readings, nil
}

func parsePurl(text string) ([]query, error) {
	// A range in vers syntax has a slash, which would end the version.
	text, ranged, _ := strings.Cut(text, "@vers:")
	p, ok := purl.Read(text)
	if !ok {
		return nil, fault.New("write it like pkg:npm/lodash@4.17.21", "%q is not a valid purl", text)
	}
	if _, hex, found := strings.Cut(p.Digest(), ":"); found {
		return []query{{hash: hex}}, nil
	}
	version := cmp.Or(p.Ordering(), p.Get("vers"))
	if ranged != "" {
		version = "vers:" + ranged
	}
	module, hasSubpath := p.Module()
	if !hasSubpath {
		return []query{{purl: &p, version: version}}, nil
	}
	// The subpath is part of a module's path, or else a package inside the module. A
	// major version is never that.
	readings := []query{{purl: &module, version: version}}
	if !majorVersion.MatchString(p.Subpath) {
		readings = append(readings, query{purl: &p, version: version})
	}
	return readings, nil
}

var majorVersion = regexp.MustCompile(`^v\d+$`)

func (q query) isRange() bool {
	return purl.IsRange(q.version) || strings.HasPrefix(q.version, "vers:")
}

// String says what was understood.
func (q query) String() string {
	what := fmt.Sprintf("the name %q", q.name)
	if q.purl != nil {
		what = "the package " + q.purl.Base("")
	} else if q.hash != "" {
		what = "the hash " + q.hash
	}
	switch {
	case q.isRange():
		return fmt.Sprintf("%s in the range %q", what, q.version)
	case q.version != "":
		return fmt.Sprintf("%s at the version %q", what, q.version)
	}
	return what
}

// fits says whether a version of a package is one that the query asks for.
func (q query) fits(p *api.Package, v *api.Version) (purl.Fit, error) {
	if q.purl != nil && q.purl.Image() && !q.fitsRepository(v) {
		return purl.No, nil
	}
	if q.version == "" {
		return purl.Yes, nil
	}
	own := spellings(v)
	if q.isRange() && !slices.Contains(own, q.version) {
		r, err := purl.ParseManifestRange(p.Ecosystem, q.version)
		if err != nil {
			return purl.No, fault.New(`write it like "<1.2.6", ">=1.0|<2.0" or "vers:npm/<1.2.6"`,
				"the range %q is not valid: %v", q.version, err)
		}
		return r.Holds(p.Ecosystem, own[0]), nil
	}
	best := purl.SameVersion(p.Ecosystem, q.version, own[0])
	for _, version := range own[1:] {
		if version == q.version {
			return purl.Yes, nil
		}
	}
	// A version without its packager's suffix, such as 3.0.7 for 3.0.7-18.el9.
	return max(best, purl.SameVersion(p.Ecosystem, q.version, purl.Upstream(p.Ecosystem, own[0]))), nil
}

// spellings returns what a version is known as: first the form that orders it, with any
// epoch, then an image's digest and further tags.
func spellings(v *api.Version) []string {
	all := []string{cmp.Or(v.Label, v.Version), v.Version}
	for _, text := range v.Purls {
		p, _ := purl.Read(text)
		if epoch, _ := p.Epoch(); epoch != "" && p.Version != "" {
			all[0] = p.Ordering()
		}
		all = append(all, p.Tags()...)
	}
	return all
}

// fitsRepository reports whether an image may be in the repository that the purl names.
func (q query) fitsRepository(v *api.Version) bool {
	return len(v.Purls) == 0 || slices.ContainsFunc(v.Purls, func(text string) bool {
		p, _ := purl.Read(text)
		return purl.SameRepository(q.purl.Repository(), p.Repository()) != purl.No
	})
}

package conform

import (
	"regexp"
	"slices"
	"strings"

	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// This file has the tests that Red Hat's rules share.

var (
	imageDigest = regexp.MustCompile(`^(sha256:[0-9a-f]{64}|sha512:[0-9a-f]{128})$`)
	floatingTag = regexp.MustCompile(`^(latest|stable|main|master|edge|nightly|v?\d{1,4}(\.\d+)?)$`)
	buildNumber = regexp.MustCompile(`-\d+$`)
)

func isSPDX2(s *subject) bool { return s.Format == sbom.SPDX && !strings.HasPrefix(s.SpecVersion, "3") }

// inSPDX makes a rule about an SPDX 2 field hold for every other format.
func inSPDX(test func(*subject) bool) func(*subject) bool {
	return func(s *subject) bool { return !isSPDX2(s) || test(s) }
}

func namespaceForm(s *subject) bool {
	for _, prefix := range []string{
		"https://" + s.settings.NamespaceHost + "/", "https://" + s.settings.DataHost + "/data/sbom/spdx/",
	} {
		if id, ok := strings.CutPrefix(s.Namespace, prefix); ok && strings.HasSuffix(id, ".spdx.json") &&
			!strings.ContainsAny(id, "/ #?") {
			return true
		}
	}
	return false
}

// is tests a package's purl type.
func is(kind string) func(*part) bool {
	return func(p *part) bool { return len(p.purls()) > 0 && p.parsed[0].Type == kind }
}

// all tests each purl of a type, or each purl if the type is "".
func all(kind string, test func(*part, *purl.PURL) bool) func(*part) bool {
	return func(p *part) bool {
		return !slices.ContainsFunc(p.purls(), func(u purl.PURL) bool {
			return (kind == "" || u.Type == kind) && !test(p, &u)
		})
	}
}

func lacks(qualifier string) func(*part, *purl.PURL) bool {
	return func(_ *part, u *purl.PURL) bool { return u.Get(qualifier) == "" }
}

func product(p *part) bool      { return p.product }
func binaryRPM(p *part) bool    { return is("rpm")(p) && !p.facts.Source() }
func primaryImage(p *part) bool { return p.primary && is("oci")(p) }
func forArch(p *part) bool      { return p.parsed[0].Get("arch") != "" && !p.out.has(sbom.HasVariant) }

// vendorRPM leaves out gpg-pubkey, which is a key in RPM's database and no package.
func vendorRPM(p *part) bool {
	return is("rpm")(p) && p.parsed[0].Namespace == p.doc.settings.PurlNamespace && p.Name != "gpg-pubkey"
}

func vendorBuild(p *part) bool {
	return is("maven")(p) && buildNumber.MatchString(p.parsed[0].Version) &&
		strings.HasSuffix(buildNumber.ReplaceAllString(p.parsed[0].Version, ""), p.doc.settings.PurlNamespace)
}

func inVendorRepository(p *part, u *purl.PURL) bool {
	return strings.TrimSuffix(u.Get("repository_url"), "/") == strings.TrimSuffix(p.doc.settings.MavenRepository, "/")
}

// distributed picks what the document itself shows to be the vendor's.
func distributed(p *part) bool {
	return p.primary || p.product || p.in.has(sbom.Packages, sbom.HasVariant) || vendorRPM(p) || vendorBuild(p)
}

// sourceArchive picks the generic packages that a source RPM comes from.
func sourceArchive(p *part) bool {
	return is("generic")(p) && p.doc.primaryIsSource() && len(p.facts.Main().Derived) > 0
}

func (s *subject) primaryIsSource() bool {
	return slices.ContainsFunc(s.Primaries, func(e int32) bool { return e < s.Self() && s.parts[e].facts.Source() })
}

func sha256Of(p *part) string {
	for _, h := range p.Hashes {
		if h.Algorithm == "sha256" && hashBits(h) > 0 {
			return h.Value
		}
	}
	return ""
}

// namedAsPurl allows a name with its namespace in front, as ecosystems write it.
func namedAsPurl(p *part) bool {
	u := &p.parsed[0]
	fold := strings.NewReplacer("_", "-").Replace
	_, version := purl.CutEpoch(p.Version)
	name := strings.TrimSuffix(p.Name, "/"+u.Subpath)
	return strings.HasSuffix(fold(strings.ToLower(name)), fold(strings.ToLower(u.Name))) &&
		(u.Version == "" || u.Version == version || u.Version == p.Version)
}

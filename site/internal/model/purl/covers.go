package purl

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Covers says whether a purl in a query or a statement speaks of an artifact. What the
// purl leaves out may be anything, and all that it states narrows it. The answer is
// Maybe where the artifact's purl does not say enough to tell.
func (p *PURL) Covers(artifact *PURL) Fit {
	if p.Image() && artifact.Image() {
		return p.coversImage(artifact)
	}
	return min(p.coversPackage(artifact),
		p.CoversVersion(artifact.Type, artifact.Ordering()), p.coversQualifiers(artifact))
}

// Ordering returns the version, with its epoch if it has one.
func (p *PURL) Ordering() string {
	if epoch, version := p.Epoch(); epoch != "" && version != "" {
		return epoch + ":" + version
	}
	return p.Version
}

// coversPackage reads a Go subpath as part of the module's path first. If the artifact
// is the shorter module, the purl may mean a package in it, or another module.
func (p *PURL) coversPackage(artifact *PURL) Fit {
	module, hasSubpath := p.Module()
	switch {
	case hasSubpath && module.Package() == artifact.Package():
		return Yes
	case p.Package() != artifact.Package():
		return No
	case p.Subpath == "" || p.Subpath == artifact.Subpath:
		return Yes
	}
	return Maybe
}

// CoversVersion checks the purl's version, and the range in its vers qualifier.
func (p *PURL) CoversVersion(kind, version string) Fit {
	fit := SameVersion(kind, p.Ordering(), version)
	if text := p.Get("vers"); text != "" {
		r, err := ParseRange(text)
		if err != nil {
			return min(fit, Maybe)
		}
		return min(fit, r.Holds(kind, version))
	}
	return fit
}

// SameVersion says whether a version is the wanted one, which is any if it is "".
func SameVersion(kind, wanted, version string) Fit {
	wantedEpoch, _ := CutEpoch(wanted)
	epoch, _ := CutEpoch(version)
	switch {
	case wanted == "" || wanted == version:
		return Yes
	case !Exact(version):
		return mayBe(kind, wanted, version)
	case !agree(wantedEpoch, epoch):
		return No
	}
	return FitIf(WithoutV(VersionKey(kind, wanted)) == WithoutV(VersionKey(kind, version)))
}

// mayBe says whether a package with no version, or a manifest's range, may be at one.
func mayBe(kind, wanted, version string) Fit {
	if r, err := ParseManifestRange(kind, version); IsRange(version) && err == nil {
		return min(r.Holds(kind, wanted), Maybe)
	}
	return Maybe
}

// stated compares a qualifier that narrows a purl if it has it.
func stated(wanted, own string) Fit {
	if wanted != "" && own == "" {
		return Maybe
	}
	return FitIf(wanted == "" || wanted == own)
}

var archSynonyms = map[string]string{"amd64": "x86_64", "x64": "x86_64", "arm64": "aarch64", "source": "src"}

// arch returns a purl's architecture under one of its names.
func arch(p *PURL) string {
	own := strings.ToLower(p.Get("arch"))
	return cmp.Or(archSynonyms[own], own)
}

func (p *PURL) coversQualifiers(artifact *PURL) Fit {
	fit := stated(arch(p), arch(artifact))
	// A binary that does not state its architecture is still no source package.
	if p.Source() && !artifact.Source() {
		fit = No
	}
	if wanted, own := p.Get("rpmmod"), artifact.Get("rpmmod"); !SameModuleStream(wanted, own) {
		fit = No
	} else if wanted != "" && own == "" {
		fit = min(fit, Maybe)
	}
	// One version of a name is another build in another release of a distribution.
	fit = min(fit, p.CoversDistribution(artifact), p.coversBuild(artifact))
	// A Maven purl with neither type nor classifier names the jar, not every file of the version.
	if p.Variant() != artifact.Variant() && (p.Variant() != "" || p.Type == "maven" && p.Version != "") {
		fit = No
	}
	return fit
}

// buildKeys lists the qualifiers that tell apart the builds of one version, in some type.
var buildKeys = strings.Fields("platform os variant build subdir channel user rrev prev file_name compiler build_type")

func (p *PURL) coversBuild(artifact *PURL) Fit {
	fit := Yes
	for _, key := range buildKeys {
		wanted, own := strings.ToLower(p.Get(key)), strings.ToLower(artifact.Get(key))
		// What nearly every build has is seldom written down.
		if own != "" || key+wanted != "oslinux" && key+wanted != "platformruby" {
			fit = min(fit, stated(wanted, own))
		}
	}
	// The same file may be in two repositories, and so may two builds with one name.
	if !agree(p.Get("repository_id"), artifact.Get("repository_id")) {
		fit = min(fit, Maybe)
	}
	return fit
}

var (
	distributionNumber = regexp.MustCompile(`\d+(\.\d+)*`)
	distributionName   = regexp.MustCompile(`^[a-z]*`)
	codeNames          = strings.NewReplacer(
		"stretch",
		"debian-9",
		"buster",
		"debian-10",
		"bullseye",
		"debian-11",
		"bookworm",
		"debian-12",
		"trixie",
		"debian-13",
		"forky",
		"debian-14",
		"xenial",
		"ubuntu-16.04",
		"bionic",
		"ubuntu-18.04",
		"focal",
		"ubuntu-20.04",
		"jammy",
		"ubuntu-22.04",
		"noble",
		"ubuntu-24.04",
		"redhat",
		"rhel",
		"amazon",
		"amzn",
	)
)

// CoversDistribution compares only the qualifier distro.
func (p *PURL) CoversDistribution(artifact *PURL) Fit {
	return sameDistribution(p.Get("distro"), artifact.Get("distro"))
}

// sameDistribution compares two values of distro, as far as both go. Producers write
// debian-12, debian-12.5 and bookworm, or alpine-3.19.1 and 3.19.
func sameDistribution(a, b string) Fit {
	if agree(a, b) {
		return Yes
	}
	a, b = codeNames.Replace(strings.ToLower(a)), codeNames.Replace(strings.ToLower(b))
	x, y := distributionNumber.FindString(a), distributionNumber.FindString(b)
	if !agree(x, y) && !strings.HasPrefix(x, y+".") && !strings.HasPrefix(y, x+".") {
		return No
	}
	if !agree(distributionName.FindString(a), distributionName.FindString(b)) || a != b && x+y == "" {
		return Maybe
	}
	return Yes
}

// coversImage compares digests, and without one the repository, tag and architecture.
func (p *PURL) coversImage(image *PURL) Fit {
	if p.Digest() != "" && image.Digest() != "" {
		return FitIf(p.Digest() == image.Digest())
	}
	if p.ImageName() != image.ImageName() {
		return No
	}
	fit := min(stated(arch(p), arch(image)), p.coversBuild(image))
	if p.repository != "" {
		fit = min(fit, SameRepository(p.repository, image.repository))
	}
	if p.Tag() != "" && !slices.Contains(image.tags, p.Tag()) {
		fit = min(fit, stated(p.Tag(), image.Tag()))
	}
	if p.Digest() != "" {
		fit = min(fit, Maybe)
	}
	if p.Get("vers") != "" {
		ranged := PURL{Qualifiers: p.Qualifiers}
		fit = min(fit, ranged.CoversVersion("", image.Tag()))
	}
	return fit
}

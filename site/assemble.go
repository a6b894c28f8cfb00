package site

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"sbomsite/internal/cpe"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/link/assemble"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
)

// Assemble writes a release of c.Source and all that it links to as one SBOM. The
// format is "spdx" or "cyclonedx". The product is a purl, a CPE, a name, or a name and a
// version; it must fit just one release.
func Assemble(ctx context.Context, c Config, product, format string) ([]byte, error) {
	if err := config.OneOf("the format", format, []string{sbom.SPDX, sbom.CycloneDX}); err != nil {
		return nil, &UsageError{err}
	}
	in, err := c.openWhole(ctx, true)
	if err != nil {
		return nil, err
	}
	release, err := findRelease(in.Catalog, product)
	if err != nil {
		return nil, err
	}
	if format == sbom.SPDX {
		return assemble.New(in.Catalog, release).SPDX()
	}
	return assemble.New(in.Catalog, release).CycloneDX()
}

func findRelease(c *catalog.Catalog, product string) (*catalog.Release, error) {
	pattern := cpe.Parse(product)
	byCPE := func(match func(cpe.Name) bool) func(*catalog.Release) bool {
		return func(r *catalog.Release) bool {
			return pattern.Valid() &&
				slices.ContainsFunc(r.CPEs, func(name string) bool { return match(cpe.Parse(name)) })
		}
	}
	equal := func(name cpe.Name) bool { return name == pattern }
	included := func(name cpe.Name) bool { return pattern.Compare(name) == cpe.Includes }
	byName := func(r *catalog.Release) bool {
		full := strings.TrimSpace(r.Family.Name + " " + r.Version)
		return slices.ContainsFunc([]string{
			r.Family.Name, full, r.Family.Name + "@" + r.Version, full + " " + r.Arch, r.Slug,
		},
			func(name string) bool { return strings.EqualFold(name, product) })
	}
	keep := func(releases []*catalog.Release, test func(*catalog.Release) bool) []*catalog.Release {
		return slices.DeleteFunc(slices.Clone(releases), func(r *catalog.Release) bool { return !test(r) })
	}
	listed := func(r *catalog.Release) bool { return r.Listed }
	for _, test := range []func(*catalog.Release) bool{byName, byPurl(c, product), byCPE(equal), byCPE(included)} {
		found := keep(c.Releases, test)
		// An image index and its variants share a name, and only the index is listed.
		if narrowed := keep(found, listed); len(narrowed) > 0 &&
			!slices.ContainsFunc(found, func(r *catalog.Release) bool { return r.Version != found[0].Version }) {
			found = narrowed
		}
		if len(found) == 1 {
			return found[0], nil
		} else if len(found) > 1 {
			return nil, fault.New("name one of: "+choices(found), "%d releases fit %q", len(found), product)
		}
	}
	return nil, fault.New("name one of: "+choices(keep(c.Releases, listed)), "no release fits %q", product)
}

// byPurl returns a test for the releases whose subject a purl names. What the purl leaves
// out, such as the version, may be anything.
func byPurl(c *catalog.Catalog, text string) func(*catalog.Release) bool {
	wanted, ok := purl.Read(text)
	return func(r *catalog.Release) bool {
		return ok && slices.ContainsFunc(r.Roots, func(root catalog.Node) bool {
			f := c.Facts(root)
			return f != nil && slices.ContainsFunc(f.Names, func(name *catalog.Name) bool {
				return wanted.Covers(&name.PURL) != purl.No
			})
		})
	}
}

// choices names some releases, each in a way that fits only it.
func choices(releases []*catalog.Release) string {
	const shown = 12
	var names []string
	for _, r := range releases[:min(len(releases), shown)] {
		name := r.Title()
		if slices.ContainsFunc(releases, func(other *catalog.Release) bool {
			return other != r && other.Title() == name
		}) {
			name = r.Slug
		}
		names = append(names, fmt.Sprintf("%q", name))
	}
	if len(releases) > shown {
		names = append(names, fmt.Sprintf("and %d more", len(releases)-shown))
	}
	return strings.Join(names, ", ")
}

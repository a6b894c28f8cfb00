package site

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/publish/datatree"
	"sbomsite/site/internal/publish/provider"
	"sbomsite/site/internal/render/urls"
)

// This file makes the site a CSAF provider, and says what stands in the way.

func (b *build) chooseAdvisories(ctx context.Context) (err error) {
	s := &b.site
	s.Provider = s.Config.CSAF.Namespace != "" && s.BaseURL != ""
	if s.Provider {
		b.provider, err = provider.New(ctx, s, b.set.WithBytes, b.store)
	}
	return err
}

func (b *build) addProvider(data *datatree.Writer) error {
	if b.provider == nil {
		return nil
	}
	files, err := b.provider.Files(b.theme, cmp.Or(b.plan.LastChange("vex"), b.plan.LastChange("sbom")))
	for name, content := range files {
		data.Derived[name] = func() ([]byte, error) { return content, nil }
	}
	data.Aliases = append(data.Aliases, b.provider.Aliases()...)
	return err
}

// otherPublishers returns the CSAF publishers that the config does not name, the most frequent first.
func (b *build) otherPublishers() (names, namespaces []string) {
	counts, nameOf := map[string]int{}, map[string]string{}
	for _, d := range b.site.Documents {
		if d.Format == sbom.CSAF && !b.site.Config.CSAF.Owns(d.Publisher) {
			counts[d.Publisher]++
			namespaces, nameOf[d.Publisher] = append(namespaces, d.Publisher), strings.Join(d.Authors, ", ")
		}
	}
	namespaces = lists.Distinct(namespaces)
	slices.SortStableFunc(namespaces, func(a, b string) int { return counts[b] - counts[a] })
	for _, namespace := range namespaces {
		names = append(names, nameOf[namespace])
	}
	return names, namespaces
}

func (b *build) csafLines() (lines []string) {
	s := &b.site
	names, namespaces := b.otherPublishers()
	if b.provider == nil {
		if s.Config.CSAF.Namespace != "" || len(names) == 0 {
			return nil
		}
		return []string{
			"to offer your own advisories as a CSAF provider, give a base URL and add this to sbomsite.toml:",
			"  [csaf]",
			fmt.Sprintf("  name = %.200q", names[0]), fmt.Sprintf("  namespace = %.200q", namespaces[0]),
		}
	}
	role := "provider"
	if s.Fingerprint != "" {
		role = "trusted provider"
	}
	lines = []string{fmt.Sprintf("%d in the %s at %s", len(b.provider.Advisories), role, s.BaseURL+urls.CSAFMetadata)}
	if len(namespaces) > 0 {
		lines = append(lines, "those of other publishers are only in data/vex/: "+some(namespaces, 3))
	}
	if len(s.Config.SecurityTxt.Contact) == 0 {
		lines = append(lines, "with [security_txt] in the config, security.txt would lead to it")
	}
	return lines
}

func (b *build) csafWarnings() (warnings []string) {
	s := &b.site
	switch {
	case s.Config.CSAF.Namespace != "" && s.BaseURL == "":
		return []string{"[csaf] needs a base URL, so the site is no CSAF provider; pass --base-url"}
	case b.provider == nil && b.previous != nil && b.previous.Provider:
		return []string{"the site was a CSAF provider, and the config has no [csaf]: its files are gone"}
	case b.provider == nil:
		return nil
	case !strings.HasPrefix(s.BaseURL, "https://"):
		warnings = append(warnings, "CSAF clients accept only https, and the base URL has http")
	}
	for _, r := range b.provider.Refused {
		warnings = append(warnings, fmt.Sprintf("%s is not in the CSAF provider: %s", r.Source(), r.Reason))
	}
	return warnings
}

// outdatedByWithheld warns of each published document whose later revision is withheld. Taking its
// statements away would tell the world that something has changed, so that is left to the publisher.
func (b *build) outdatedByWithheld() (warnings []string) {
	const warning = "%s stays in force, as its later revision %s is withheld for its TLP label"
	for _, f := range b.set.Files {
		for _, later := range f.Restricted {
			for _, d := range b.site.Named(later.Namespace) {
				if d.Format == later.Format && vex.Revises(later, d.Input.Document) {
					warnings = append(warnings, fmt.Sprintf(warning, d.Source(), f.Path))
				}
			}
		}
	}
	return warnings
}

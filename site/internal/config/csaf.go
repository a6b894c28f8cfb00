package config

import (
	"cmp"
	"net/url"
	"strings"

	"sbomsite/site/internal/fault"
)

// CSAF names the publisher whose advisories the site offers as a CSAF provider.
type CSAF struct {
	Name      string `toml:"name"`
	Namespace string `toml:"namespace"`
	Category  string `toml:"category"`
}

var csafCategories = []string{"vendor", "coordinator", "discoverer", "translator", "user", "other"}

func (c *CSAF) validate() error {
	if *c == (CSAF{}) {
		return nil
	}
	const hint = `give name and namespace as the advisories' document.publisher has them, such as ` +
		`namespace = "https://example.com"`
	if strings.TrimSpace(c.Name) == "" || c.Namespace == "" {
		return fault.New(hint, "[csaf] needs both name and namespace")
	}
	if u, err := url.Parse(c.Namespace); err != nil || !u.IsAbs() || strings.ContainsAny(c.Namespace, " \t\n") {
		return fault.New(hint, "csaf.namespace %q is no URL", c.Namespace)
	}
	c.Category = cmp.Or(c.Category, csafCategories[0])
	return OneOf("csaf.category", c.Category, csafCategories)
}

// Owns reports whether a namespace is the publisher's. Letter case and a last slash do not count.
func (c *CSAF) Owns(namespace string) bool {
	return c.Namespace != "" && strings.EqualFold(strings.TrimRight(namespace, "/"),
		strings.TrimRight(c.Namespace, "/"))
}

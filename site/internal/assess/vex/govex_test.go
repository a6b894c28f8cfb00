package vex

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	govex "github.com/openvex/go-vex/pkg/vex"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/catalog/catalogtest"
)

// TestAgainstGoVex holds the differences from go-vex to those that docs/vex.md lists.
func TestAgainstGoVex(t *testing.T) {
	const product, library = "pkg:generic/app@1", "pkg:rpm/acme/tls@3-1?arch=x86_64"
	hash := strings.Repeat("ab", 32)
	listed := []string{"location", "spelling", "open", "hash", "range"}
	subjects := map[string]string{
		"location": `"@id": "pkg:rpm/acme/tls@3-1?repository_url=mirror.example"`,
		"spelling": `"@id": "pkg:rpm/acme/tls@3-1?arch=amd64"`,
		"open":     `"@id": "pkg:rpm/acme/tls"`,
		"hash":     `"@id": "` + library + `", "hashes": {"sha-256": "` + strings.Repeat("cd", 32) + `"}`,
		"range":    `"@id": "pkg:rpm/acme/tls@3-1?vers=vers:rpm%2F%3C4"`,
		"module":   `"@id": "pkg:rpm/acme/tls@3-1?rpmmod=tls:3"`,
		"second":   `"identifiers": {"purl": "` + library + `"}`,
		"name":     `"@id": "tls"`,
	}
	for _, outer := range []string{"", product, "pkg:generic/app", "pkg:generic/app@2", "pkg:generic/other@1"} {
		for _, inner := range []string{
			library, "pkg:rpm/acme/tls@3-1", "pkg:rpm/acme/tls@3-2", "pkg:rpm/other/tls@3-1", "pkg:deb/acme/tls@3-1",
			"pkg:rpm/acme/tls@3-1?arch=s390x",
		} {
			subjects[outer+" "+inner] = fmt.Sprintf(`"@id": %q, "subcomponents": [{"@id": %q}]`, outer, inner)
			if outer == "" {
				subjects[outer+" "+inner] = fmt.Sprintf(`"@id": %q`, inner)
			}
		}
	}
	for name, subject := range subjects {
		text := `{"@context": "https://openvex.dev/ns/v0.2.0", "timestamp": "2026-03-01T00:00:00Z",
			"statements": [{"vulnerability": {"name": "V-1"}, "status": "fixed", "products": [{` + subject + `}]}]}`
		theirs, err := govex.Parse([]byte(text))
		testkit.Must(t, err)
		want := len(theirs.Matches("V-1", product, []string{library}))+len(theirs.Matches("V-1", library, nil)) > 0
		result := Apply(catalogtest.New(t, testkit.SPDX("app", "p "+product, "l "+library+" sha256="+hash), text))
		got := slices.ContainsFunc(result.Find("V-1").Standings, func(s Standing) bool { return s.InRelease })
		testkit.Equal(t, name+" differs", got != want, slices.Contains(listed, name))
	}
}

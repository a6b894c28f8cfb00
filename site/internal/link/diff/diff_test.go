package diff_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/catalog/catalogtest"
	"sbomsite/site/internal/link/diff"
)

func changes(d *diff.Diff) string {
	var lines []string
	for _, h := range d.Added {
		lines = append(lines, "+"+h.Name+"@"+h.Label)
	}
	for _, h := range d.Removed {
		lines = append(lines, "-"+h.Name+"@"+h.Label)
	}
	for _, g := range d.Groups() {
		for _, c := range g.Changes {
			from, to := c.Labels()
			lines = append(lines, fmt.Sprint(g.ID, " ", from, ">", to))
		}
	}
	return strings.Join(lines, ", ")
}

func TestDiff(t *testing.T) {
	for name, c := range map[string]struct{ before, after, want string }{
		"added and removed":     {"pkg:npm/a@1", "pkg:npm/b@1", "+b@1, -a@1"},
		"numbers, not text":     {"pkg:npm/a@1.9.0", "pkg:npm/a@1.10.0", "upgraded 1.9.0>1.10.0"},
		"a pre-release":         {"pkg:rpm/x/a@1.0-1", "pkg:rpm/x/a@1.0~rc1-1", "downgraded 1.0-1>1.0~rc1-1"},
		"an epoch":              {"pkg:rpm/x/a@9-1", "pkg:rpm/x/a@1-1?epoch=1", "upgraded 9-1>1:1-1"},
		"a lower epoch":         {"pkg:rpm/x/a@1-1?epoch=2", "pkg:rpm/x/a@3-1?epoch=1", "downgraded 2:1-1>1:3-1"},
		"the same epoch":        {"pkg:rpm/x/a@1-1?epoch=2", "pkg:rpm/x/a@3-1?epoch=2", "upgraded 1-1>3-1"},
		"an epoch left out":     {"pkg:rpm/x/a@1-1?epoch=2", "pkg:rpm/x/a@1-1", ""},
		"an epoch moved":        {"pkg:rpm/x/a@1-1?epoch=2", "pkg:rpm/x/a@2:1-1", ""},
		"only the epoch":        {"pkg:rpm/x/a@1-1?epoch=1", "pkg:rpm/x/a@1-1?epoch=2", "upgraded 1:1-1>2:1-1"},
		"versions side by side": {"pkg:npm/a@1.0.0; pkg:npm/a@2.0.0", "pkg:npm/a@2.0.0; pkg:npm/a@1.0.0", ""},
		"each line on its own": {"pkg:npm/a@1.0.0; pkg:npm/a@2.0.0",
			"pkg:npm/a@1.1.0; pkg:npm/a@2.0.0; pkg:npm/a@3.0.0", "+a@3.0.0, upgraded 1.0.0>1.1.0"},
		"each scope on its own": {"pkg:npm/a@1.0.0", "pkg:npm/a@1.1.0; pkg:npm/a@1.0.1 build",
			"+a@1.0.1, upgraded 1.0.0>1.1.0"},
		"no downgrade on a tie": {"pkg:npm/a@1.0.0; pkg:npm/a@5.0.0", "pkg:npm/a@2.0.0",
			"-a@5.0.0, upgraded 1.0.0>2.0.0"},
		"architectures": {"pkg:rpm/x/a@1-1?arch=x86_64 sha256=aa",
			"pkg:rpm/x/a@1-1?arch=s390x sha256=bb; pkg:rpm/x/a@1-1?arch=x86_64 sha256=aa", ""},
		"another hash":       {"pkg:npm/a@1 sha256=aa", "pkg:npm/a@1 sha256=bb", "rebuilt 1>1"},
		"another algorithm":  {"pkg:npm/a@1 sha256=aa", "pkg:npm/a@1 sha1=bb", ""},
		"another licence":    {"pkg:npm/a@1 license=MIT", "pkg:npm/a@1 license=ISC", "relicensed 1>1"},
		"a licence respelt":  {"pkg:npm/a@1 license=MIT~OR~ISC", "pkg:npm/a@1 license=(ISC~OR~mit)", ""},
		"a licence left out": {"pkg:npm/a@1 license=MIT", "pkg:npm/a@1 license=NOASSERTION", ""},
		"commits have no order": {"pkg:github/x/a@433dec61d526", "pkg:github/x/a@0a1b2c3d4e5f",
			"replaced 433dec61d526>0a1b2c3d4e5f"},
	} {
		t.Run(name, func(t *testing.T) {
			document := func(version, packages string) string {
				lines := []string{"p cpe:/a:acme:suite name=Suite version=" + version}
				for i, line := range strings.Split(packages, "; ") {
					line, forBuild := strings.CutSuffix(line, " build")
					if forBuild {
						lines = append(lines, fmt.Sprint("n", i, " DEV_DEPENDENCY_OF p"))
					}
					lines = append(lines, fmt.Sprint("n", i, " ", strings.ReplaceAll(line, "~rc", "%7Erc")))
				}
				return testkit.SPDX(version, lines...)
			}
			old, now := document("1", c.before), document("2", c.after)
			items := func(c *catalog.Catalog, title string) diff.Contents {
				at := slices.IndexFunc(c.Releases, func(r *catalog.Release) bool { return r.Title() == title })
				return diff.NewIndex(c).Contents(c.Contents(c.Releases[at]).Components())
			}
			both := catalogtest.New(t, old, now)
			testkit.Equal(t, "in one catalog", changes(diff.Compare(items(both, "Suite 1"), items(both, "Suite 2"))),
				c.want)
			testkit.Equal(t, "in two",
				changes(diff.Compare(items(catalogtest.New(t, old), "Suite 1"),
					items(catalogtest.New(t, now), "Suite 2"))), c.want)
		})
	}
}

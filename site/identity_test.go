package site

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/render/api"
)

// twoReleases is shop 1 and shop 2, with components that are separated by "; ".
func twoReleases(before, after string) testkit.Files {
	files := testkit.Files{}
	for i, list := range []string{before, after} {
		lines := []string{"root type=file name=.", on(i + 1), fmt.Sprint("self pkg:npm/shop@", i+1)}
		for j, line := range strings.Split(list, "; ") {
			lines = append(lines, fmt.Sprint("c", j, " ", line))
		}
		files[fmt.Sprint("shop/", i+1, "/sbom.json")] = cdx(lines...)
	}
	return files
}

// TestChanges also holds the command, the page and the feed to one answer.
func TestChanges(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ before, after, want string }{
		"names follow their registry": {"pkg:nuget/Acme.Map@1; pkg:pypi/Zope.Event@1; pkg:hex/Plug@1; pkg:cargo/a_b@1",
			"pkg:nuget/acme.map@1; pkg:pypi/zope_event@1; pkg:hex/plug@1; pkg:cargo/a-b@1", ""},
		"case counts in npm": {"pkg:npm/JSONStream@1", "pkg:npm/jsonstream@1", "+jsonstream 1; -JSONStream 1"},
		"spellings of a version": {"pkg:golang/stdlib@go1.20; pkg:pypi/a@1.0RC1; pkg:nuget/n@1.0; pkg:deb/d/z@1:2-1",
			"pkg:golang/stdlib@v1.20.0; pkg:pypi/a@1.0.0rc1; pkg:nuget/n@1.0.0.0; pkg:deb/d/z@2-1?epoch=1", ""},
		"an escaped @": {"pkg:nuget/Map%401.2", "pkg:nuget/Map@1.2", ""},
		"a subpath that is a module": {"pkg:golang/x.example/sdk@v1.1.0#s3 name=x.example/sdk/s3; " +
			"pkg:golang/x.example/y@v2.0.0#v2 name=x.example/y/v2",
			"pkg:golang/x.example/sdk@v1.0.0#sqs name=x.example/sdk/sqs; pkg:golang/x.example/y/v2@v2.0.0",
			"+x.example/sdk/sqs v1.0.0; -x.example/sdk/s3 v1.1.0"},
		"placeholders": {"pkg:npm/a@UNKNOWN; name=b version=NOASSERTION", "pkg:npm/a; name=b version=unspecified",
			""},
		"ranges":            {"pkg:npm/a@%5E9.0.0", "pkg:npm/a@%5E10.0.0", "unordered a ^9.0.0 ^10.0.0"},
		"an epoch left out": {"pkg:rpm/x/a@3-24?epoch=1", "pkg:rpm/x/a@3-27", "upgrade a 3-24 3-27"},
		"Alpine's letters": {"pkg:apk/a/sudo@1.9.5p2-r1", "pkg:apk/a/sudo@1.9.5p2-r10",
			"upgrade sudo 1.9.5p2-r1 1.9.5p2-r10"},
		"a changed scope": {"pkg:npm/a@1 scope=excluded", "pkg:npm/a@1", "scope a build shipped"},
		"only a name": {"name=SHA-1 type=cryptographic-asset", "name=SHA-256 type=cryptographic-asset",
			"+SHA-256; -SHA-1"},
		"an image in either type": {"pkg:docker/acme/web@1.0?repository_url=r.example; " +
			"pkg:oci/db?tag=1&repository_url=r.example/a/db",
			"pkg:oci/web?tag=1.1&repository_url=r.example/acme/web; pkg:oci/db?tag=2&repository_url=r.example/b/db",
			"+db 2; -db 1; upgrade web 1.0 1.1"},
		"licences respelt": {"pkg:npm/a@1 expression=LicenseRef-ASL-2.0; pkg:npm/b@1 expression=GPL-2.0+~&~MIT; " +
			"pkg:npm/c@1 license=MIT license=ISC",
			"pkg:npm/a@1 license=Apache~License~2.0; pkg:npm/b@1 expression=MIT~AND~GPL-2.0-or-later; pkg:npm/c@1 " +
				"expression=ISC~OR~MIT", ""},
		"ecosystems' own spellings": {"pkg:cargo/a@1 license=MIT/Apache-2.0; pkg:pypi/b@1 " +
			"license=License~::~OSI~Approved~::~MIT~License; pkg:pypi/c@1 license=UNKNOWN; pkg:gem/d@1.0-java",
			"pkg:cargo/a@1 expression=Apache-2.0~OR~MIT; pkg:pypi/b@1 license=MIT; pkg:pypi/c@1 license=MIT; " +
				"pkg:gem/d@1.0", ""},
		"an ambiguous licence": {"pkg:npm/a@1 license=BSD", "pkg:npm/a@1 license=BSD-3-Clause",
			"licence a BSD > BSD-3-Clause"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := built(t, twoReleases(c.before, c.after))
			testkit.Equal(t, "the site's changes", p.changes("shop 2"), c.want)
			side := func(version string) Config {
				return Config{Source: filepath.Join(p.Source, "shop", version, "sbom.json")}
			}
			direct, err := Diff(t.Context(), side("1"), side("2"))
			testkit.Must(t, err)
			var published api.Changes
			p.json(p.release("shop 2").Changes, &published)
			published.From, published.To = nil, nil
			testkit.Equal(t, "diff", direct, &published)
			lead := p.page(strings.Replace(p.release("shop 2").Page, ".html", "__changes.html", 1)).Find(".lead").Text()
			testkit.Contains(t, p.read("feed.xml"), strings.Replace(lead, "Since ", "Since shop ", 1))
		})
	}
}

func TestEverySpellingsAddressAnswers(t *testing.T) {
	t.Parallel()
	p := built(t, twoReleases("pkg:pypi/zope.event@1.0; pkg:golang/x.example/sdk@v2.0.0#v2 name=x.example/sdk/v2",
		"pkg:pypi/zope-event@1.0.0"))
	for old, now := range map[string]string{
		"pypi/zope.event":      "pypi/zope-event",
		"golang/x.example_sdk": "golang/x.example_sdk_v2",
	} {
		var moved api.Package
		p.json("api/v1/packages/"+old+".json", &moved)
		testkit.Equal(t, "movedTo", moved.MovedTo, "api/v1/packages/"+now+".json")
		testkit.Equal(t, "versions", len(moved.Versions), 1)
		testkit.Equal(t, "redirect", p.redirect("packages/"+old+".html"), "packages/"+now+".html")
	}
	testkit.Equal(t, "anchors", p.page("packages/pypi/zope-event.html").Find(`[id="v-1.0"], [id="v-1.0.0"]`).Length(),
		2)
}

func TestWhereQueries(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{"a.json": cdx("app name=app version=1",
		"a pkg:npm/minimist@1.2.5", "b pkg:npm/minimist@1.2.10", "c pkg:npm/minimist@%5E1.0.0",
		"z pkg:pypi/zope.event@5.0",
		"s pkg:deb/debian/libssl3@3.0.11-1?arch=amd64&upstream=openssl", "e pkg:rpm/x/tls@3.0.7-18?epoch=1",
		"m pkg:golang/x.example/sdk@v1.0.0 name=x.example/sdk",
		"n pkg:golang/x.example/sdk@v1.5.0#s3 name=x.example/sdk/s3",
		"o pkg:golang/x.example/y@v2.0.0#v2 name=x.example/y/v2",
		"w pkg:oci/web?tag=1.0&repository_url=r.example/a/web")})
	for query, want := range map[string]string{
		"minimist@<1.2.6":                         "minimist@1.2.5 minimist@^1.0.0?",
		"minimist >=1.2.6":                        "minimist@1.2.10 minimist@^1.0.0?",
		"pkg:npm/minimist@vers:npm/>1.2.5|<1.3.0": "minimist@1.2.10 minimist@^1.0.0?",
		"minimist@~1.2.6":                         "minimist@1.2.10 minimist@^1.0.0?",
		"minimist@0.1.0": `error: no package on the site fits "minimist@0.1.0", which ` +
			`was read as the name "minimist" at the version "0.1.0"`,
		"Zope_Event@5":                      "zope.event@5.0",
		"pkg:pypi/zope-event":               "zope.event@5.0",
		"openssl@<3.0.12":                   "openssl@3.0.11-1 libssl3@3.0.11-1",
		"tls@3.0.7":                         "tls@3.0.7-18",
		"tls@<1:3.0.7-27":                   "tls@3.0.7-18",
		"pkg:golang/x.example/sdk#s3":       "x.example/sdk/s3@v1.5.0",
		"pkg:golang/x.example/sdk/s3@1.5.0": "x.example/sdk/s3@v1.5.0",
		"pkg:golang/x.example/sdk":          "x.example/sdk@v1.0.0",
		"pkg:golang/x.example/y": `error: no package on the site fits ` +
			`"pkg:golang/x.example/y", which was read as the package pkg:golang/x.example/y`,
		"pkg:docker/a/web@1.0?repository_url=r.example": "web@1.0",
	} {
		testkit.Equal(t, query, p.where(query), want)
	}
	_, err := Where(t.Context(), p.Out, "minimst")
	testkit.Equal(t, "hint", err.(interface{ Hint() string }).Hint(), "the nearest names are minimist")
	testkit.Contains(t, p.where("minimist@<"), "is not valid")
}

func TestLicencePages(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{"a.json": cdx("app name=app version=1", "a pkg:npm/a@1 license=The~MIT~License",
		"b pkg:npm/b@1 expression=(mit)AND(ISC)",
		"c pkg:npm/c@1 evidence=MIT", "d pkg:npm/d@1 license=ISC evidence=MIT", "e pkg:npm/e@1 license=MIT license=BSD",
		"f pkg:npm/f@1 expression=LicenseRef-BSD")})
	testkit.Equal(t, "under MIT", p.page("licenses/mit.html").Find("#packages td:first-child").Text(), "abce")
	testkit.Equal(t, "licences", p.page("licenses/index.html").Find("td:first-child").Text(), "MITISCBSD")
	for name, want := range map[string]string{"a": "The MIT License", "c": "MIT evidence", "e": "MIT, BSD"} {
		testkit.Contains(t, p.page("packages/npm/"+name+".html").Find(".version .facts").Text(), want)
	}
}

func TestAPrivatePackageHasNoRegistryLink(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{
		"a.json": cdx("a pkg:npm/own@1 +cdx:npm:package:private=true", "b pkg:npm/open@1"),
		"b.json": spdx("b", "a pkg:npm/own@2"),
	})
	links := func(name string) int {
		return p.page("packages/npm/" + name + ".html").Find(`a[href*="npmjs"]`).Length()
	}
	testkit.Equal(t, "links", []int{links("own"), links("open")}, []int{0, 1})
}

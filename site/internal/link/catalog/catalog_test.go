package catalog_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/catalog/catalogtest"
)

var spdx = testkit.SPDX

func release(t *testing.T, c *catalog.Catalog, title string) *catalog.Release {
	t.Helper()
	at := slices.IndexFunc(c.Releases, func(r *catalog.Release) bool { return r.Title() == title })
	if at < 0 {
		t.Fatalf("there is no release %q", title)
	}
	return c.Releases[at]
}

func describe(it catalog.Item) string {
	text := strings.TrimSuffix(it.Version.Package.Name+"@"+it.Version.Label+"."+it.Arch, ".") + "=" +
		it.Scope().String()
	if it.Mismatch() {
		text += "!"
	}
	return text
}

const product = "p cpe:/a:acme:suite:1 name=Suite version=1"

var (
	digestA = "sha256:" + strings.Repeat("a1", 32)
	digestB = "sha256:" + strings.Repeat("b2", 32)
	tlsRPM  = spdx("tls", "src pkg:rpm/acme/tls@3-1?arch=src", "libs pkg:rpm/acme/tls-libs@3-1?arch=x86_64",
		"perl pkg:rpm/acme/tls-perl@3-1?arch=x86_64",
		"mid pkg:generic/tls@3?download_url=https://acme.example/tls.tgz",
		"up pkg:generic/tls-up@3?download_url=https://up.example/tls.tgz",
		"z pkg:cargo/zip@2", "libs GENERATED_FROM src", "perl GENERATED_FROM src", "src CONTAINS mid",
		"mid GENERATED_FROM up", "mid CONTAINS z")
	library = spdx("lib", "lib pkg:npm/lib@1 sha256=aa", "dep pkg:npm/dep@1", "lib DEPENDS_ON dep")
)

// TestWhereUsed has a case for each linking rule. It lists all that Suite 1 holds;
// "!" marks a checksum mismatch on the way.
func TestWhereUsed(t *testing.T) {
	holding := func(lines ...string) string { return spdx("suite", append([]string{product}, lines...)...) }
	for name, c := range map[string]struct {
		documents []string
		want      string
	}{
		"a source package generates its binaries, and its bundled libraries ship": {
			[]string{holding("s pkg:rpm/acme/tls@3-1?arch=src&repository_id=x", "s PACKAGE_OF p"), tlsRPM},
			"tls-libs@3-1.x86_64=shipped tls-perl@3-1.x86_64=shipped tls-up@3=upstream tls@3-1.src=shipped " +
				"tls@3=upstream zip@2=shipped"},
		"a binary reaches its source in any document, but not its siblings": {
			[]string{holding("b pkg:rpm/acme/tls-libs@3-1?arch=x86_64&epoch=1"), tlsRPM},
			"tls-libs@3-1.x86_64=shipped tls-up@3=upstream tls@3-1.src=upstream tls@3=upstream zip@2=upstream"},
		"another architecture is another artifact": {
			[]string{holding("b pkg:rpm/acme/tls-libs@3-1?arch=s390x"), tlsRPM}, "tls-libs@3-1.s390x=shipped"},
		"epochs that are both stated must agree": {
			[]string{
				holding("a pkg:rpm/acme/a@1-1?epoch=1"), spdx("a", "a pkg:rpm/acme/a@1-1?epoch=2", "x pkg:npm/x@1"),
			}, "a@1:1-1=shipped"},
		"a Maven jar is the default type, and a classifier is identity": {
			[]string{holding("a pkg:maven/g/a@1?type=jar", "b pkg:maven/g/b@1?classifier=tests"),
				spdx("a", "a pkg:maven/g/a@1", "x pkg:npm/x@1"), spdx("b", "b pkg:maven/g/b@1", "y pkg:npm/y@1")},
			"a@1=shipped b@1=shipped x@1=shipped"},
		"an image is its digest, whatever its name": {
			[]string{holding("i pkg:oci/app@" + digestA + " version=1"),
				spdx("i", "i pkg:oci/app@"+strings.Replace(digestA, ":", "%3A", 1)+"?tag=1 version=1",
					"v pkg:oci/app@"+digestB+"?arch=arm64 version=1",
					"base pkg:oci/base@sha256:"+strings.Repeat("c3", 32)+" version=9", "go pkg:generic/go@1",
					"v VARIANT_OF i", "v DESCENDANT_OF base", "go BUILD_TOOL_OF v")},
			"app@1.arm64=shipped app@1=shipped base@9=upstream go@1=build"},
		"a purl without a version names no artifact": {
			[]string{holding("a pkg:npm/a"), spdx("a", "a pkg:npm/a", "x pkg:npm/x@1")}, "a@=shipped"},
		"only a primary is linked to": {
			[]string{
				holding("d pkg:npm/lib@1"),
				spdx("other", "o pkg:npm/other@1", "l pkg:npm/lib@1", "x pkg:npm/x@1", "l DEPENDS_ON x"),
			}, "lib@1=shipped"},
		"a mismatch is followed and flagged": {
			[]string{holding("l pkg:npm/lib@1 sha256=bb"), library}, "dep@1=shipped! lib@1=shipped"},
		"the application's version overrules the library's": {
			[]string{holding("l pkg:npm/lib@1", "d pkg:npm/dep@2"), library}, "dep@2=shipped lib@1=shipped"},
		"a hash links with the same name and version": {
			[]string{
				holding("l name=data version=1_0 sha256=AB"),
				spdx("data", "d name=data version=1.0 sha256=ab", "x pkg:npm/x@1"),
			},
			"data@1.0=shipped data@1_0=shipped x@1=shipped"},
		"a hash alone does not link": {
			[]string{
				holding("l name=other version=1 sha256=ab"),
				spdx("data", "d name=data version=1 sha256=ab", "x pkg:npm/x@1"),
			}, "other@1=shipped"},
		"a declared reference is found by checksum": {
			[]string{
				holding("ref e https://moved.example SHA256="+catalogtest.ID(library), "p CONTAINS e:lib"), library,
			}, "dep@1=shipped lib@1=shipped"},
		"cycles between documents end": {
			[]string{
				holding("a pkg:npm/a@1"), spdx("a", "a pkg:npm/a@1", "b pkg:npm/b@1"),
				spdx("b", "b pkg:npm/b@1", "a pkg:npm/a@1"),
			}, "a@1=shipped b@1=shipped"},
		"a cycle that nothing reaches belongs to the primary": {
			[]string{holding("a pkg:npm/a@1", "b pkg:npm/b@1", "a DEPENDS_ON b", "b DEPENDS_ON a")},
			"a@1=shipped b@1=shipped"},
		"the strongest scope counts": {
			[]string{holding("a pkg:npm/a@1", "t pkg:npm/t@1", "u pkg:npm/u@1", "t TEST_TOOL_OF p", "t DEPENDS_ON a",
				"t DEPENDS_ON u", "p CONTAINS a")},
			"a@1=shipped t@1=build u@1=build"},
		"a scanner's source package is upstream": {
			[]string{holding("a pkg:rpm/acme/tls-libs@3-1?arch=noarch&upstream=tls-3-1.src.rpm")},
			"tls-libs@3-1.noarch=shipped tls@3-1.src=upstream"},
		"documents with one product name and version merge": {
			[]string{holding("a pkg:npm/a@1"), spdx("advisory", product, "b pkg:npm/b@1")}, "a@1=shipped b@1=shipped"},
	} {
		t.Run(name, func(t *testing.T) {
			linked := catalogtest.New(t, c.documents...)
			var got []string
			for _, it := range linked.Contents(release(t, linked, "Suite 1")).Components() {
				got = append(got, describe(it))
			}
			slices.Sort(got)
			testkit.Equal(t, "contents", strings.Join(got, " "), c.want)
		})
	}
}

func TestDeclaredLinks(t *testing.T) {
	const at = "https://sboms.example/lib"
	other := spdx("lib", "lib pkg:npm/other@2")
	for name, c := range map[string]struct {
		reference, target string
		others            []string
		want              string
	}{
		"by checksum": {"https://moved.example SHA256=" + catalogtest.ID(library), "lib",
			[]string{library}, "resolved"},
		"by namespace": {at, "lib", []string{library}, "resolved"},
		"checksum before namespace": {at + " SHA256=" + catalogtest.ID(library), "lib", []string{library, other},
			"resolved"},
		"with another checksum": {at + " SHA256=" + strings.Repeat("0", 64), "lib", []string{library},
			"checksum-mismatch"},
		"two artifacts fit": {at, "lib", []string{library, other}, "ambiguous ambiguous"},
		"two documents of one thing": {at, "lib", []string{library, spdx("lib", "lib pkg:npm/lib@1")},
			"resolved resolved"},
		"no such document": {at, "lib", nil, "unresolved"},
		"no such element":  {at, "gone", []string{library}, "unresolved"},
	} {
		t.Run(name, func(t *testing.T) {
			linked := catalogtest.New(t,
				append([]string{spdx("suite", product, "ref e "+c.reference, "p CONTAINS e:"+c.target)},
					c.others...)...)
			var got []string
			for _, link := range catalogtest.Document(linked, 0).Links {
				got = append(got, link.Status)
				if (link.Reason == "") != (link.Status == catalog.Resolved) {
					t.Errorf("the status %s has the reason %q", link.Status, link.Reason)
				}
				if link.Target != nil && len(link.Target.Inbound) != 1 {
					t.Errorf("the target has %d inbound links", len(link.Target.Inbound))
				}
			}
			testkit.Equal(t, "statuses", strings.Join(got, " "), c.want)
			followed := c.want != "unresolved" && !strings.HasPrefix(c.want, "ambiguous")
			testkit.Equal(t, "followed", len(linked.Contents(release(t, linked, "Suite 1")).Components()) > 0, followed)
		})
	}
}

func TestReleases(t *testing.T) {
	on := func(day int) string { return fmt.Sprintf("set created=2026-01-%02dT00:00:00Z", day) }
	for name, c := range map[string]struct {
		documents []string
		want      []string
	}{
		"what another document includes is a component": {[]string{spdx("s", product, "l pkg:npm/lib@1"), library},
			[]string{"component lib 1", "product Suite 1"}},
		"a tag is the version, in version order": {
			[]string{spdx("a", on(1), "i name=acme/app:1.10"), spdx("b", on(2), "i name=acme/app:1.9")},
			[]string{"standalone acme/app 1.10", "standalone acme/app 1.9"}},
		"digests go by date": {
			[]string{
				spdx("a", on(2), "i pkg:oci/app@"+digestA), spdx("b", on(1), "i pkg:oci/app@"+digestB),
			}, []string{"standalone app " + digestA, "standalone app " + digestB}},
		"primaries without a version never merge": {[]string{spdx("a", "i name=app"), spdx("b", "i name=app")},
			[]string{"standalone app", "standalone app"}},
		"a document stands in for its primary": {[]string{spdx("scan", "set primary=none", "a pkg:npm/a@1")},
			[]string{"standalone scan"}},
		"documents that only include each other are listed": {
			[]string{
				spdx("a", "a pkg:npm/a@1", "b pkg:npm/b@1"), spdx("b", "b pkg:npm/b@1", "a pkg:npm/a@1"),
			}, []string{"standalone a 1", "standalone b 1"}},
		"the target of PACKAGE_OF is a product": {
			[]string{spdx("a", "a pkg:npm/a@1", "p name=Suite version=2", "a PACKAGE_OF p")},
			[]string{"standalone a 1", "product Suite 2"}},
	} {
		t.Run(name, func(t *testing.T) {
			var got []string
			for _, r := range catalogtest.New(t, c.documents...).Releases {
				got = append(got, r.Kind()+" "+r.Title())
			}
			testkit.Equal(t, "releases", got, c.want)
		})
	}
}

func TestAComponentsAddressDoesNotDependOnWhoIncludesIt(t *testing.T) {
	alone, held := catalogtest.New(t, library), catalogtest.New(t, library, spdx("s", product, "l pkg:npm/lib@1"))
	testkit.Equal(t, "stem", release(t, held, "lib 1").Slug, release(t, alone, "lib 1").Slug)
}

func TestPathsAreShortestAndBounded(t *testing.T) {
	// A complete graph of 60 packages has more paths than could ever be listed.
	lines := []string{product, "p CONTAINS n0"}
	for i := range 160 {
		lines = append(lines, fmt.Sprintf("n%d pkg:npm/n%[1]d@1", i),
			fmt.Sprintf("n%d DEPENDS_ON n%d", i, min(i+1, 159)))
		for j := 0; j < 60 && i < 60; j++ {
			lines = append(lines, fmt.Sprintf("n%d DEPENDS_ON n%d", i, j))
		}
	}
	c := catalogtest.New(t, spdx("dense", lines...))
	lengths := map[string]string{}
	for _, it := range c.Contents(release(t, c, "Suite 1")).Components() {
		path, cut := it.Path(nil)
		lengths[it.Version.Package.Name] = fmt.Sprint(len(path), cut)
	}
	testkit.Equal(t, "paths", []string{lengths["n0"], lengths["n59"], lengths["n61"], lengths["n159"]},
		[]string{"1 false", "2 false", "4 false", "24 true"})
}

package site

import (
	"archive/tar"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	govex "github.com/openvex/go-vex/pkg/vex"
	packageurl "github.com/package-url/packageurl-go"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/derived"
)

// scanned is a release as a scanner sees it, beside what the site says of it.
type scanned struct {
	api.Release
	// products holds its own purls, and Grype's name for it.
	products []string
}

func (p *publisher) scanned() (all []scanned) {
	in, err := p.open(p.t.Context(), true)
	testkit.Must(p.t, err)
	for _, r := range in.Releases {
		one := scanned{products: []string{"pkg:generic/" + strings.ToLower(r.Family.Name) + "@" + r.Version}}
		p.json("api/v1/products/"+r.Slug+".json", &one.Release)
		for _, root := range r.Roots {
			if f := in.Facts(root); f != nil {
				one.products = append(one.products, f.Purls...)
			}
		}
		all = append(all, one)
	}
	return all
}

// siteSays reports whether the site's JSON calls a package safe in a release, or open.
func (s scanned) siteSays(id string, c api.Component) (safe, open bool) {
	p, _ := packageurl.FromString(c.Purl)
	own, whole := "", false
	for _, v := range s.Vulnerabilities {
		itself := v.Package == nil && v.Component == "" || len(v.Path) == 1
		whole = whole || v.ID == id && itself && sbom.Safe(v.Status)
		if v.ID != id || v.Package == nil || v.Package.API != c.API || v.Package.Version != c.Version {
			continue
		}
		covered := len(v.Arches) == 0 || slices.Contains(v.Arches, p.Qualifiers.Map()["arch"])
		if covered && v.Arches != nil {
			return sbom.Safe(v.Status), !sbom.Safe(v.Status)
		}
		if covered && (own == "" || sbom.Safe(own)) {
			own = v.Status
		}
	}
	return sbom.Safe(own) || own == "" && whole && sbom.Safe(s.Statuses[id]), own != "" && !sbom.Safe(own)
}

// lookup returns the document in which a scanner looks for a product, or nil.
type lookup func(product string) *govex.VEX

// clears tries a package by itself, then in each product. Trivy takes the last statement that matches
// and Grype the first, so any that is safe counts.
func clears(find lookup, id string, products []string, purl string) bool {
	safe := func(product string, parts ...string) bool {
		document := find(product)
		return document != nil && slices.ContainsFunc(document.Matches(id, product, parts),
			func(s govex.Statement) bool { return sbom.Safe(string(s.Status)) })
	}
	return purl != "" && (safe(purl) || slices.ContainsFunc(products, func(p string) bool { return safe(p, purl) }))
}

func parseVEX(t *testing.T, text string) *govex.VEX {
	t.Helper()
	document, err := govex.Parse([]byte(text))
	testkit.Must(t, err)
	for _, s := range document.Statements {
		testkit.Must(t, s.Validate())
	}
	return document
}

func (p *publisher) file(name string) lookup {
	document := parseVEX(p.t, p.read(name))
	return func(string) *govex.VEX { return document }
}

// repository reads the manifest and the archive, and looks products up, as Trivy does.
func (p *publisher) repository() lookup {
	var manifest derived.Manifest
	p.json(".well-known/vex-repository.json", &manifest)
	testkit.Equal(p.t, "the version", manifest.Versions[0].SpecVersion, "0.1")
	unzipped, err := gzip.NewReader(strings.NewReader(p.read(manifest.Versions[0].Locations[0].URL[len(p.BaseURL):])))
	testkit.Must(p.t, err)
	files, archive := map[string][]byte{}, tar.NewReader(unzipped)
	for header, err := archive.Next(); err == nil; header, err = archive.Next() {
		files[header.Name], _ = io.ReadAll(archive)
	}
	var index struct {
		Packages []struct{ ID, Location, Format string }
	}
	testkit.Must(p.t, json.Unmarshal(files["index.json"], &index))
	documents := map[string]*govex.VEX{}
	for _, entry := range index.Packages {
		testkit.Equal(p.t, entry.ID, []any{entry.Format, documents[entry.ID] == nil}, []any{"openvex", true})
		documents[entry.ID] = parseVEX(p.t, string(files[entry.Location]))
	}
	return func(product string) *govex.VEX {
		id, _ := packageurl.FromString(product)
		id.Version, id.Subpath = "", ""
		id.Qualifiers = slices.DeleteFunc(id.Qualifiers, func(q packageurl.Qualifier) bool {
			return id.Type != "oci" || q.Key != "repository_url"
		})
		return documents[id.String()]
	}
}

// neverClearsMore scans each release with the repository, and with the file of every release. It counts
// what the site clears, and what of that the release's own file does.
func (p *publisher) neverClearsMore() (bySite, byFile int) {
	releases, sources := p.scanned(), map[string]lookup{"the repository": p.repository()}
	for _, r := range releases {
		testkit.Equal(p.t, "a file for "+r.API, r.OpenVEX != "", len(r.Vulnerabilities) > 0)
		if r.OpenVEX != "" {
			sources[r.OpenVEX] = p.file(r.OpenVEX)
		}
	}
	var list api.VulnerabilityList
	p.json("api/v1/vulnerabilities.json", &list)
	for _, v := range list.Vulnerabilities {
		for _, r := range releases {
			for _, c := range r.Packages {
				// The JSON cannot list "no architecture" among some.
				byArch := func(s api.Standing) bool { return s.ID == v.ID && s.Arches != nil && s.Package.API == c.API }
				if !strings.Contains(c.Purl, "arch=") && slices.ContainsFunc(r.Vulnerabilities, byArch) {
					continue
				}
				safe, open := r.siteSays(v.ID, c)
				// In go-vex, a statement on the parts of a product also matches the product. The site
				// has that on the product's own page, so here it only must not clear what is open.
				isProduct := func(s scanned) bool { return slices.Contains(s.products, c.Purl) }
				excused := !open && (strings.HasPrefix(c.Purl, "pkg:oci/") || slices.ContainsFunc(releases, isProduct))
				for name, find := range sources {
					// What holds for an image in a product does not hold for the image alone.
					inProduct := r.Kind == "component" && name != r.OpenVEX && name != "the repository"
					if !safe && !inProduct && !excused && clears(find, v.ID, r.products, c.Purl) {
						p.t.Errorf("%s clears %s of %s in %s", name, c.Purl, v.ID, r.API)
					}
				}
				if !safe {
					continue
				}
				bySite++
				if clears(sources[r.OpenVEX], v.ID, r.products, c.Purl) {
					byFile++
				} else if c.Purl != "" && !slices.ContainsFunc(r.Omitted,
					func(o api.Omission) bool { return o.ID == v.ID }) {
					p.t.Errorf("%s leaves out %s of %s, and does not say so", r.OpenVEX, c.Purl, v.ID)
				}
			}
		}
	}
	return bySite, byFile
}

func TestOpenVEXNeverClearsMoreInTheSharedCases(t *testing.T) {
	t.Parallel()
	cases, _ := filepath.Glob(filepath.Join(testkit.Shared(t, "cases/vex"), "*", "in"))
	bySite, byFile := 0, 0
	for _, source := range cases {
		p := newPublisher(t, nil)
		p.Source = source
		if _, err := os.Stat(filepath.Join(source, "../sbomsite.toml")); err == nil {
			p.File = filepath.Join(source, "../sbomsite.toml")
		}
		p.build()
		a, b := p.neverClearsMore()
		bySite, byFile = bySite+a, byFile+b
	}
	t.Logf("in %d cases the site clears %d packages, and the files %d", len(cases), bySite, byFile)
	if byFile == 0 {
		t.Error("nothing is cleared")
	}
}

func TestOpenVEXNeverClearsMoreInRandomSites(t *testing.T) {
	t.Parallel()
	image := "pkg:oci/web@" + digestOf("a1") + "?repository_url=r.example/web"
	packages := []string{
		"pkg:npm/lib@1", "pkg:npm/lib@2", "pkg:npm/lib", "pkg:rpm/x/r@1-1?arch=s390x", "pkg:rpm/x/r@1-1?arch=x86_64",
		"pkg:rpm/x/r@1-1", "pkg:npm/deep@1",
	}
	products := []string{"pkg:npm/app@1", "pkg:npm/app@2", "pkg:npm/app", "cpe:/a:x:suite:1", image, "pkg:npm/lib@1"}
	byFile := 0
	for seed := range uint64(60) {
		a := archive{rand.New(rand.NewPCG(seed, 9)), testkit.Files{}}
		for i, root := range []string{
			"pkg:npm/app@1", "pkg:npm/app@2", "cpe:/a:x:suite:1 name=suite version=1", image, "pkg:npm/lib@1",
		} {
			lines := []string{"root " + root}
			for j, entry := range append(slices.Clone(packages), image) {
				if entry != root && a.IntN(2) == 0 && (i < 3 || entry != image) {
					lines = append(lines, fmt.Sprint("p", j, " ", entry))
				}
			}
			a.files[fmt.Sprint(i, ".json")] = spdx(fmt.Sprint(i), lines...)
		}
		var statements []string
		for range 8 {
			subject := a.pick(a.pick(packages...), a.pick(products...), a.pick(products...)+" "+a.pick(packages...))
			statements = append(statements, words(a.pick("CVE-1", "CVE-2", "CVE-3"),
				a.pick("affected", "fixed", "not_affected"), subject, "day="+a.pick("1", "2")))
		}
		a.files["vex.json"] = testkit.OpenVEX(statements...)
		_, cleared := built(t, a.files).neverClearsMore()
		byFile += cleared
		if t.Failed() {
			t.Fatalf("seed %d: %q", seed, statements)
		}
	}
	if byFile < 100 {
		t.Errorf("only %d packages are cleared", byFile)
	}
}

func TestWhatOpenVEXSays(t *testing.T) {
	t.Parallel()
	const rpm = "pkg:rpm/x/r@1-1?arch="
	web := "pkg:oci/web@" + digestOf("a1")
	p := built(t, testkit.Files{
		"app.json": spdx("app", "app pkg:npm/app@1", "lib pkg:npm/lib@1", "deep pkg:npm/deep@1",
			"bare name=bare version=1",
			"a "+rpm+"s390x&repository_id=base", "b "+rpm+"x86_64", "s3 pkg:golang/go.example/sdk@v1.0.0#s3",
			"app DEPENDS_ON lib", "lib DEPENDS_ON deep"),
		"suite.json": spdx("suite", "p cpe:/a:x:suite:1 name=Suite version=1", "web "+web, "in pkg:npm/inner@1",
			"p CONTAINS web", "web CONTAINS in"),
		"image.json": spdx("image", "db pkg:docker/acme/db@"+digestOf("b2"), "in pkg:npm/inner@1"),
		"vex.json": testkit.OpenVEX(
			"CVE-1 not_affected pkg:npm/lib@1",
			"CVE-2 fixed pkg:npm/app@1 "+rpm+"s390x",
			"CVE-3 affected pkg:npm/app@1 day=1", "CVE-3 fixed pkg:npm/app@1 pkg:npm/lib@1 day=2",
			"CVE-4 fixed cpe:/a:x:suite:1 pkg:npm/inner@1",
			"CVE-5 not_affected pkg:oci/db@"+digestOf("b2"),
			"CVE-6 fixed pkg:npm/app@1 pkg:npm/unlisted@1"),
	})
	p.neverClearsMore()
	app, suite, repository := p.release("app 1"), p.release("Suite 1"), p.repository()
	seenDB := "pkg:oci/db@" + digestOf("b2") + "?arch=amd64&repository_url=index.docker.io%2Facme%2Fdb"
	for _, c := range []struct {
		find              lookup
		id, product, purl string
		want              bool
	}{
		{repository, "CVE-1", "", "pkg:npm/lib@1", true},
		{repository, "CVE-1", "pkg:npm/lib@1", "pkg:npm/deep@1", false},
		{repository, "CVE-2", "pkg:npm/app@1", rpm + "s390x&distro=x-9", true},
		{repository, "CVE-2", "pkg:npm/app@2", rpm + "s390x", false},
		{p.file(app.OpenVEX), "CVE-2", "pkg:generic/app@1", rpm + "s390x", true},
		{p.file(app.OpenVEX), "CVE-2", "pkg:npm/app@1", rpm + "aarch64", false},
		{p.file(app.OpenVEX), "CVE-3", "", "pkg:npm/app@1", false},
		{p.file(app.OpenVEX), "CVE-6", "pkg:npm/app@1", "pkg:npm/unlisted@1", true},
		{p.file(suite.OpenVEX), "CVE-4", "pkg:generic/suite@1", "pkg:npm/inner@1", true},
		{p.file(suite.OpenVEX), "CVE-4", web + "?arch=amd64", "pkg:npm/inner@1", true},
		{p.file(suite.OpenVEX), "CVE-4", seenDB, "pkg:npm/inner@1", false},
		{repository, "CVE-4", web, "pkg:npm/inner@1", false},
		{repository, "CVE-5", seenDB, "pkg:npm/inner@1", true},
	} {
		testkit.Equal(t, words(c.id, c.product, c.purl), clears(c.find, c.id, []string{cmp.Or(c.product, "x")}, c.purl),
			c.want)
	}
	testkit.Equal(t, "omitted", app.Omitted, []api.Omission{{
		ID: "CVE-3", Status: "fixed", Subject: "lib 1",
		Reason: "a scanner would take it to clear the product itself, which is not cleared",
	}})
	testkit.Contains(t, p.page(app.Page).Find("#openvex").Text(), "derived", "grype sbom:app.json --vex 1.openvex.json",
		"trivy sbom app.json --vex 1.openvex.json", "CVE-3")
	testkit.Contains(t, p.page(suite.Page).Find("#openvex").Text(), "The same goes for Trivy")
	testkit.Contains(t, p.page(p.releases()[1].Page).Find("#openvex").Text(), "trivy image docker.io/acme/db@sha256:b2")
	testkit.Contains(t, p.read(app.OpenVEX), `"role":"Derived`, "Derived from "+base+"data/vex/openvex/vex.json")
	testkit.Equal(t, "the feed", p.read("data/vex/index.txt"), "openvex/vex.json\n")
	testkit.Contains(t, summaryOf(p.build()), "1 left out")
}

func TestTheRepositoryDoesNotClearWhatOnlyAHolderLists(t *testing.T) {
	t.Parallel()
	p := built(t, testkit.Files{
		"lib.json": spdx("lib", "lib pkg:npm/lib@1", "deep pkg:npm/deep@1", "lib DEPENDS_ON deep"),
		"app.json": spdx("app", "app pkg:npm/app@1", "lib pkg:npm/lib@1", "deep pkg:npm/deep@2",
			"app DEPENDS_ON lib", "lib DEPENDS_ON deep"),
		"vex.json": testkit.OpenVEX("CVE-1 not_affected pkg:npm/lib@1",
			"CVE-2 not_affected pkg:npm/lib@1 pkg:npm/deep@2", "CVE-3 not_affected pkg:npm/lib@1 pkg:npm/deep@1"),
	})
	for _, c := range []struct {
		id, purl string
		want     bool
	}{{"CVE-1", "pkg:npm/deep@2", false}, {"CVE-2", "pkg:npm/deep@2", false}, {"CVE-3", "pkg:npm/deep@1", true}} {
		testkit.Equal(t, c.id, clears(p.repository(), c.id, []string{"pkg:npm/lib@1"}, c.purl), c.want)
	}
}

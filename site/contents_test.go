package site

import (
	"fmt"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

// spdx3 writes app 1 with relationships such as "app contains lib test". An id that starts
// with "build" is a Build, and any other a package; "=" gives its purpose.
func spdx3(relationships ...string) string {
	graph := []string{`{"type": "SpdxDocument", "spdxId": "urn:doc", "rootElement": ["app"]}`}
	defined := map[string]bool{}
	define := func(word string) string {
		id, purpose, _ := strings.Cut(word, "=")
		if class := "software_Package"; !defined[id] {
			if strings.HasPrefix(id, "build") {
				class = "build_Build"
			}
			graph = append(graph, fmt.Sprintf(`{"type": %q, "spdxId": %q, "name": %[2]q, "software_packageVersion": "1",
				"software_primaryPurpose": %q}`, class, id, purpose))
		}
		defined[id] = true
		return id
	}
	for _, line := range relationships {
		w := append(strings.Fields(line), "")
		from, to := define(w[0]), define(w[2])
		graph = append(graph,
			fmt.Sprintf(`{"type": "LifecycleScopedRelationship", "from": %q, "relationshipType": %q, "to": [%q],
			"scope": %q}`, from, w[1], to, w[3]))
	}
	return `{"@context": "https://spdx.org/rdf/3.0.1/spdx-context.jsonld", "@graph": [` + strings.Join(graph, ",") +
		`]}`
}

func swid(id, name string, links ...string) string {
	text := fmt.Sprintf(`<SoftwareIdentity tagId=%q name=%q version="1">`, id, name)
	for _, link := range links {
		rel, href, _ := strings.Cut(link, " ")
		text += fmt.Sprintf(`<Link rel=%q href="swid:%s"/>`, rel, href)
	}
	return text + "</SoftwareIdentity>"
}

// sdk writes a document with the packages sdk, zlib and gcc, and the file f.
func sdk(relationships ...string) string {
	return strings.Replace(spdx("sdk", append([]string{"sdk", "zlib", "gcc"}, relationships...)...),
		`"packages"`, `"files": [{"SPDXID": "SPDXRef-f", "fileName": "f"}], "packages"`, 1)
}

func TestWhatAReleaseHolds(t *testing.T) {
	t.Parallel()
	const app, maven = "app name=app version=1", "app pkg:maven/g/app@1"
	library := cdx("l pkg:maven/g/lib@1", "d pkg:maven/g/dep@1", "j pkg:npm/script@1", "l -> d j")
	shaded := spdx("lib", "l pkg:maven/g/lib@1", "s pkg:maven/g/shaded@1", "d pkg:maven/g/dep@1", "l CONTAINS s",
		"l DEPENDS_ON d")
	for name, c := range map[string]struct {
		documents []string
		want      string
	}{
		"each producer's mark": {[]string{cdx(app, "a +cdx:npm:package:development=true scope=required",
			"b +cdx:maven:package:test=true",
			"c +cdx:maven:package:test=false", "d +cdx:composer:package:isDevRequirement=true",
			"e +cdx:poetry:group=docs",
			"f +cdx:poetry:group=dev +cdx:poetry:group=main", "g +BR_TYPE=host", "h +BR_TYPE=target",
			"i +cdx:pipenv:category=develop",
			"j +cdx:maven:component_scope=provided scope=excluded")},
			"a@:build b@:build c@ d@:build e@:build f@ g@:build h@ i@:build j@:external"},
		"optional ships, and is marked": {[]string{cdx(app, "a scope=optional"),
			spdx("b", app, "b", "c", "b OPTIONAL_DEPENDENCY_OF app", "c OPTIONAL_DEPENDENCY_OF app", "b DEPENDS_ON c")},
			"a@? b@? c@"},
		"required ships wherever it hangs": {[]string{cdx(app, "t scope=excluded", "r scope=required", "u", "v",
			"app -> t", "t -> r u", "r -> v")},
			"r@ t@:build u@:build v@"},
		"external": {[]string{cdx(app, "e isExternal", "s type=service version=2", "l", "app -> s e", "s -> l"),
			spdx("b", app, "p", "p PROVIDED_DEPENDENCY_OF app")}, "e@:external l@ p@:external s@2:external"},
		"files are no packages": {[]string{cdx(app, "f type=file name=/opt/a", "g pkg:generic/blob@1 type=file",
			"lock type=application name=go.mod +aquasecurity:trivy:Class=lang-pkgs", "l", "app -> lock", "lock -> l")},
			"blob@1 l@"},
		"an exact copy ships": {[]string{spdx("a", app, "c", "z", "app CONTAINS c", "c COPY_OF z")}, "c@ z@"},
		"lifecycle scopes": {[]string{spdx3("app contains a test", "app hasDynamicLink b build",
			"app hasStaticLink c build",
			"app usesTool d runtime", "app hasProvidedDependency e runtime",
			"app hasOptionalDependency f development")},
			"a@1:build b@1:build c@1 d@1 e@1:external f@1:build"},
		"the inputs of an image's build": {[]string{spdx3("build1 hasOutput app=archive build",
			"build1 hasInput libz=install build",
			"build2 hasOutput libz build", "build2 hasInput zlib=source build", "build2 dependsOn build3 build",
			"build3 hasInput gcc=source build")},
			"gcc@1:build libz@1 zlib@1:upstream"},
		"SWID links": {[]string{swid("app", "app", "requires z%20lib%2F1", "supersedes old"), swid("z lib/1", "zlib"),
			swid("part", "part", "parent app"), swid("old", "old")}, "part@1 zlib@1"},
		"the application has resolved the library": {[]string{cdx(maven, "l pkg:maven/g/lib@1", "app -> l", "l ->"),
			library, shaded},
			"lib@1 script@1 shaded@1"},
		"the application has no entry for it": {[]string{cdx(maven, "l pkg:maven/g/lib@1", "app -> l"), library},
			"dep@1 lib@1 script@1"},
		"the entry is declared incomplete": {[]string{strings.Replace(cdx(maven, "l pkg:maven/g/lib@1", "l ->"), "{",
			`{"compositions": [{"aggregate": "incomplete", "dependencies": ["l"]}],`, 1), library},
			"dep@1 lib@1 script@1"},
		"a product does not resolve": {[]string{cdx("app pkg:generic/app@1", "l pkg:maven/g/lib@1", "l ->"), library},
			"dep@1 lib@1 script@1"},
		"one application's choice is not another's, however deep": {[]string{cdx(app, "a pkg:npm/a@1", "b pkg:npm/b@1"),
			spdx("a", "a pkg:npm/a@1", "m pkg:npm/mid@1", "d pkg:npm/dep@2"),
			spdx("b", "b pkg:npm/b@1", "m pkg:npm/mid@1"),
			spdx("mid", "m pkg:npm/mid@1", "l pkg:npm/low@1"),
			spdx("low", "l pkg:npm/low@1", "d pkg:npm/dep@1", "l DEPENDS_ON d")},
			"a@1 b@1 dep@1 dep@2 low@1 mid@1"},
		"a placeholder or a range links nothing": {[]string{cdx(app, "a pkg:golang/x/a@(devel)", "b pkg:npm/b@%5E1.0"),
			cdx("a pkg:golang/x/a@(devel)", "x"), cdx("b pkg:npm/b@%5E1.0", "y")}, "b@^1.0 x/a@"},
		"an image by repository and tag": {[]string{cdx(app, "i pkg:docker/acme/web@1.0?repository_url=r.example"),
			cdx("i type=container name=r.example/acme/web:1.0 version="+digestOf("a1"), "in"),
			cdx("i type=container name=r.example/other/web:1.0 version="+digestOf("b2"), "out")},
			"in@ web@1.0 web@" + digestOf("a1")},
		"each image has its own runtime documents": {[]string{
			spdx("image", app, "ref p https://sboms.example/sh", "ref r https://sboms.example/own", "app CONTAINS p:p",
				"app OTHER r:DOCUMENT"),
			spdx("image2", "i name=other version=1", "ref r https://sboms.example/theirs", "i OTHER r:DOCUMENT"),
			spdx("sh", "p name=sh"), spdx("c1", "p name=libc version=1"), spdx("c2", "p name=libc version=2"),
			spdx("own", "ref p https://sboms.example/sh", "ref c https://sboms.example/c1",
				"c:p RUNTIME_DEPENDENCY_OF p:p"),
			spdx("theirs", "ref p https://sboms.example/sh", "ref c https://sboms.example/c2",
				"c:p RUNTIME_DEPENDENCY_OF p:p")}, "libc@1 sh@"},
		"a source file leads to its package": {[]string{
			spdx("app", app, "ref s https://sboms.example/sdk", "app GENERATED_FROM s:f"),
			sdk("zlib CONTAINS f", "gcc DEPENDS_ON f", "sdk CONTAINS f")}, "zlib@:upstream"},
		"a shipped file ships its package alone": {[]string{
			spdx("app", app, "ref s https://sboms.example/sdk", "app STATIC_LINK s:f"),
			sdk("zlib CONTAINS f", "zlib DEPENDS_ON gcc", "gcc STATIC_LINK f")}, "zlib@"},
		"a file of no package leads nowhere": {[]string{
			spdx("app", app, "own", "ref s https://sboms.example/sdk", "app CONTAINS s:f"), sdk()}, "own@"},
		"spdx-maven-plugin's direction": {[]string{strings.Replace(spdx("a", app, "j", "l", "app TEST_DEPENDENCY_OF j",
			"app DYNAMIC_LINK l"),
			"testkit-1", "spdx-maven-plugin", 1)}, "j@:build l@"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			files := testkit.Files{}
			for i, text := range c.documents {
				files[fmt.Sprint(i)] = text
			}
			p := built(t, files)
			testkit.Equal(t, "contents", p.holds("app 1"), c.want)
			sameAnswers(t, p.Source)
		})
	}
}

func TestTooManyViewsCountTooMuchAndSaySo(t *testing.T) {
	t.Parallel()
	suite := func(applications int) (holdsOld bool, problems []Problem) {
		top := []string{"s name=suite version=1"}
		library := []string{"l pkg:npm/lib@1", "v pkg:npm/weak@1", "l DEPENDS_ON v"}
		files := testkit.Files{}
		for i := range applications {
			own := fmt.Sprintf("a%d pkg:npm/a%[1]d@1", i)
			top = append(top, own)
			library = append(library, fmt.Sprintf("d%d pkg:npm/d%[1]d@1", i), fmt.Sprint("l DEPENDS_ON d", i))
			files[fmt.Sprint("a", i)] = spdx(own, own, "l pkg:npm/lib@1", "v pkg:npm/weak@2",
				fmt.Sprintf("d pkg:npm/d%d@2", i))
		}
		files["lib"], files["suite"] = spdx("lib", library...), spdx("suite", top...)
		p := newPublisher(t, files)
		result := p.build()
		return strings.Contains(p.holds("suite 1"), "weak@1"), result.Files[len(result.Files)-1].Problems
	}
	holds, problems := suite(64)
	testkit.Equal(t, "within the bound", fmt.Sprint(holds, problems), "false []")
	holds, problems = suite(65)
	testkit.Contains(t, fmt.Sprint(holds, problems), "true [{overcounted")
}

func TestAFileIsFoundByItsHash(t *testing.T) {
	t.Parallel()
	hash := strings.Repeat("c3", 32)
	p := built(t, testkit.Files{"a.json": cdx("a pkg:npm/app@1", "f type=file name=/opt/tool sha256="+hash)})
	testkit.Contains(t, p.read(p.documents()[0].API), `"name":"/opt/tool"`, `"file":true`)
	found, err := Where(t.Context(), p.Out, hash)
	testkit.Must(t, err)
	testkit.Equal(t, "files", found[0].Versions[0].Found.Files, []string{"/opt/tool"})
	testkit.Equal(t, "release", found[0].Versions[0].Products[0].Name, "app")
	testkit.Contains(t, p.where("/opt/tool"), "no package")
}

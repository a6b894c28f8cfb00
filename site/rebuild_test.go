package site

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/model/sbom"
)

// archive is an input that changes at random. Its few packages collide in every way that we know
// of: by spelling, architecture, tag, hash, licence and supplier.
type archive struct {
	*rand.Rand
	files testkit.Files
}

func (a archive) pick(choices ...string) string { return choices[a.IntN(len(choices))] }

func (a archive) purl() string {
	return a.pick(
		"pkg:npm/lib@"+a.pick("1", "2"),
		"pkg:pypi/"+a.pick("Py_Lib", "py-lib")+"@"+a.pick("1.0", "1.0.0", "2"),
		"pkg:golang/go.example/mod@"+a.pick("v1.0.0", "1.0.0"),
		"pkg:rpm/x/r@1-"+a.pick("1", "2")+"?arch="+a.pick("src", "s390x", "noarch")+a.pick("", "&epoch=1"),
		"pkg:docker/x/web@7?arch="+a.pick("amd64", "arm64"),
		"pkg:generic/app@"+a.pick("1", "2", "3"),
	)
}

func (a archive) document() string {
	if a.IntN(5) == 0 {
		statement := words(a.pick("CVE-1", "CVE-2"), a.pick(sbom.Statuses...), a.pick("", "pkg:generic/app@2"),
			a.purl())
		return testkit.OpenVEX(statement + " day=" + a.pick("1", "2"))
	}
	product := "cpe:/a:x:suite name=suite version=" + a.pick("1", "2", "3", "main")
	lines := []string{"p0 " + a.pick(a.purl(), product, "name=. version=UNKNOWN"), on(1 + a.IntN(3))}
	for i := 1; i < 5; i++ {
		lines = append(lines,
			fmt.Sprint("p", i, " ", a.purl(), a.pick("", " license=MIT", " license=Own"), a.pick("", " supplier=S"),
				a.pick("", " sha256=aa", " sha256=bb")),
			fmt.Sprint("p", a.IntN(i), a.pick(" CONTAINS ", " DEPENDS_ON ", " GENERATED_FROM "), "p", i))
	}
	return spdx(a.pick("one", "two"), append(lines, "set namespace="+base+a.pick("x", "y", "z"))...)
}

func (a archive) name() string {
	return a.pick("", "tool/1.0/", "tool/2.0/") + a.pick("a", "b", "c", "sbom") + a.pick(".json", ".json", ".txt")
}

// edits each change one thing, and so perhaps only one part of some page. The first fits any document.
var edits = [][2]string{
	{"{", "{ "}, {"MIT", "ISC"}, {"Own", "MIT"}, {"@7", "@8"}, {"amd64", "arm64"}, {"Py_Lib", "py-lib"},
	{"CONTAINS", "BUILD_TOOL_OF"}, {"DEPENDS_ON", "CONTAINS"}, {"01-01", "01-09"}, {": S", ": T"},
	{`"affected"`, `"fixed"`}, {`"fixed"`, `"affected"`},
}

// change adds, reissues, edits, renames or removes a file.
func (a archive) change() {
	name := a.pick(slices.Sorted(maps.Keys(a.files))...)
	text := a.files[name]
	switch a.IntN(9) {
	case 0:
		a.files[name] = a.document()
	case 1, 6, 7, 8:
		misses := func(edit [2]string) bool { return !strings.Contains(text, edit[0]) }
		fitting := slices.DeleteFunc(slices.Clone(edits), misses)
		edit := fitting[a.IntN(len(fitting))]
		a.files[name] = strings.Replace(text, edit[0], edit[1], 1)
	case 2:
		delete(a.files, name)
		a.files[a.name()] = text
	case 3:
		delete(a.files, name)
		fallthrough
	default:
		a.files[a.name()] = a.document()
	}
}

// TestCachedBuildEqualsCold builds two sites from one changing input, one of them with a cache.
func TestCachedBuildEqualsCold(t *testing.T) {
	t.Parallel()
	for seed := range uint64(3) {
		a := archive{rand.New(rand.NewPCG(seed, 2)), testkit.Files{}}
		for range 8 {
			a.files[a.name()] = a.document()
		}
		cached := newPublisher(t, nil).configure("[grades]\nprofiles = ['cisa', 'redhat']", nil)
		cached.AllowRemovals = true
		cold := *cached
		cached.CacheDir, cold.Out = t.TempDir(), t.TempDir()
		for step := 0; step < 30 && !t.Failed(); step++ {
			a.change()
			a.files["anchor.json"] = app("anchor", "1")
			testkit.Equal(t, "the files", cached.input(a.files).build().Files, cold.build().Files)
			sameTree(t, cached.tree(), cold.tree())
		}
	}
}

func TestARenameCanChangeAFilesStatus(t *testing.T) {
	t.Parallel()
	// An empty payload is passed over, unless the file's name says that it holds data.
	text := testkit.Attested(app("a", "1")) + "\n" +
		`{"payloadType": "application/vnd.in-toto+json", "payload": "IA=="}`
	p := newPublisher(t, nil)
	p.CacheDir, p.KeepGoing = t.TempDir(), true
	for _, step := range [][2]string{{"a.att", "published"}, {"a.jsonl", "failed"}} {
		result := p.input(testkit.Files{step[0]: text, "b.json": app("b", "1")}).build()
		testkit.Equal(t, step[0], statuses(result)[step[0]], step[1])
	}
}

func TestAnEditedTemplateIsUsed(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, testkit.Files{"a.json": app("a", "1")})
	p.CacheDir = t.TempDir()
	for _, word := range []string{"First", "Second"} {
		p.configure("templates = 't'", testkit.Files{"t/footer.html": word}).build()
		testkit.Contains(t, p.read("packages/npm/a.html"), word)
	}
}

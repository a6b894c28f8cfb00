package purl

import (
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestSameArtifact(t *testing.T) {
	digest := strings.Repeat("ab", 32)
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"rpm/x/a@1+b?arch=src&repository_id=one&distro=d", "rpm/x/a@1%2Bb?repository_id=two&arch=src", true},
		{"rpm/x/a@1?arch=src", "rpm/x/a@1?arch=x86_64", false},
		{"rpm/x/a@1?arch=src", "rpm/x/a@1", false},
		{"rpm/x/a@1?epoch=1&rpmmod=m:1", "rpm/x/a@1", true},
		{"rpm/x/a@1?epoch=1", "rpm/x/a@1?epoch=2", false},
		{"rpm/x/a@1?rpmmod=m:1", "rpm/x/a@1?rpmmod=m:2", false},
		{"deb/x/a@1:2.0", "deb/x/a@2.0?epoch=1", true},
		{"maven/g/a@1?type=jar&repository_url=r", "maven/g/a@1", true},
		{"maven/g/a@1?type=pom", "maven/g/a@1", false},
		{"maven/g/a@1?classifier=sources", "maven/g/a@1", false},
		{"generic/a@1?download_url=https://up", "generic/a@1?download_url=https://mid", false},
		{"oci/a@sha256:" + digest + "?arch=amd64&tag=1", "oci/b@sha256%3Asha256%3A" + digest, true},
		{"golang/x.example/Big/Lib@v1", "golang/x.example/big/lib@v1", true},
		{"npm/a", "npm/a", false},
		{"generic/a@1?note=100%;x&arch=src&arch=src", "generic/a@1?arch=src", true},
	} {
		a, okA := Read("pkg:" + c.a)
		b, okB := Read("pkg:" + c.b)
		if !okA || !okB || a.Same(&b) != c.same {
			t.Errorf("%s and %s: want same=%v", c.a, c.b, c.same)
		}
	}
}

func TestGoModulesKeepTheirCase(t *testing.T) {
	p, _ := Parse("pkg:golang/x.example/Big/Lib@v1")
	if got := p.DisplayName() + " " + p.Base(""); got != "x.example/Big/Lib pkg:golang/x.example/Big/Lib" {
		t.Errorf("got %s", got)
	}
}

func TestVersionOrder(t *testing.T) {
	for kind, ascending := range map[string]string{
		"rpm":     "1.0~rc1-1 1.0-1 1.0-2.el9 1.0-10.el9 1.0^git1-1 1.10-1 1:0.9-1 2:0.1-1",
		"deb":     "1.0~beta-1 1.0-1 1.0-1+deb12u1 1.0+dfsg-1 1.10-1 1:0.5-1",
		"npm":     "1.0.0-alpha 1.0.0-alpha.2 1.0.0-alpha.10 1.0.0 1.2.0 1.10.0",
		"golang":  "v0.0.0-20200101000000-abcdefabcdef v0.9.0 v1.0.0-rc.1 v1.0.0 go1.9.1 go1.22.1 v2.0.0+incompatible",
		"maven":   "1.0-alpha-1 1.0-rc1 1.0-SNAPSHOT 1.0 1.0-sp1 1.0.1 1.10",
		"pypi":    "1.0.dev1 1.0a1 1.0rc1 1.0 1.0.post1 1.10 1!0.1",
		"apk":     "1.0_rc1-r0 1.0-r0 1.0-r2 1.0-r10 1.0_p1-r0 1.10-r0",
		"generic": "1.0-beta 1.0-rc1 1.0 v1.1 1.1.1k 1.1.1w 1.10",
	} {
		versions := strings.Fields(ascending)
		for i, a := range versions {
			for _, b := range versions[i+1:] {
				if Compare(kind, a, b) >= 0 || Compare(kind, b, a) <= 0 {
					t.Errorf("%s: want %s before %s", kind, a, b)
				}
			}
		}
	}
	if Compare("rpm", "1:3.0-1", "3.0-1") != 0 {
		t.Error("an absent epoch must not count when version and release are equal")
	}
	for version, want := range map[string]bool{
		"1": true, "20240101": true, "9.2 EUS": true, "latest": false, "": false, "433dec61d526": false,
		"sha256:" + strings.Repeat("12", 32): false,
	} {
		if Ordered(version) != want {
			t.Errorf("Ordered(%q) is not %v", version, want)
		}
	}
}

// TestSpecificationCases runs the specification's parse cases. One may fail only if
// docs/formats.md lists its input as a deviation.
func TestSpecificationCases(t *testing.T) {
	documented, cases := testkit.Read(t, testkit.Path("docs", "formats.md")), 0
	for name, text := range testkit.Tree(t, testkit.Shared(t, "corpus/purl")) {
		var file struct {
			Tests []struct {
				Type    string          `json:"test_type"`
				Input   any             `json:"input"`
				Output  json.RawMessage `json:"expected_output"`
				Failure bool            `json:"expected_failure"`
			}
		}
		testkit.Must(t, json.Unmarshal([]byte(text), &file))
		for _, c := range file.Tests {
			if c.Type != "parse" {
				continue
			}
			cases++
			var want struct {
				Type, Namespace, Name, Version, Subpath string
				Qualifiers                              map[string]string
			}
			_ = json.Unmarshal(c.Output, &want)
			input := c.Input.(string)
			p, err := Parse(input)
			passes := (err != nil) == c.Failure && (c.Failure || maps.Equal(p.Qualifiers.Map(), want.Qualifiers) &&
				[5]string{p.Type, p.Namespace, p.Name, p.Version, p.Subpath} == [5]string{want.Type, want.Namespace,
					want.Name, want.Version, want.Subpath})
			if listed := strings.Contains(documented, "`"+input+"`"); !passes && !listed {
				t.Errorf("%s: %s: got %s, want %+v (failure %v)", name, input, fmt.Sprint(p, err), want, c.Failure)
			}
		}
	}
	t.Logf("%d parse cases", cases)
	if cases < 100 {
		t.Errorf("only %d cases ran", cases)
	}
}

func TestFinal(t *testing.T) {
	for text, want := range map[string]bool{
		" 2.1": true, " 2.1.0-3": true, " 9.2 EUS": true, " 2.13.8.Final": true, " 1.1.1b": true, " 3f2a1b9": true,
		" 3.0-rc.1": false, " 2.0 Beta": false, " 1.0a1": false, " 5.0.0.CR1": false, " main": false, " 21-ea": false,
		"npm 1.0.0+build-1": true, "npm 1.0.0-0": false, "maven 1.0-M2": false, "maven 1.0-SNAPSHOT": false,
		" 2.0.0-unstable.1": false, " 2.0-test": false, " 2.0-testament": true,
		"rpm 2.0-0.1.rc1.el9": false, "rpm 2.0-0.1.el9": true,
		"rpm 1.2-3.el9": true, "rpm 1.2~rc1-1": false, "deb 1.2-1~deb12u1": true,
	} {
		kind, version, _ := strings.Cut(text, " ")
		testkit.Equal(t, text, Final(kind, version), want)
	}
}

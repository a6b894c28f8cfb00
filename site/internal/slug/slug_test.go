package slug

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// These are published addresses, and must never change.
func TestStem(t *testing.T) {
	for path, want := range map[string]string{
		"redhat/openssl":         "redhat_openssl",
		"github.com/spf13/cobra": "github.com_spf13_cobra",
		"@types/node":            "types-node__" + Hash("@types/node")[:10],
		"a_b":                    "a-b__" + Hash("a_b")[:10],
		"index":                  "index__" + Hash("index")[:10],
		"con.js":                 "con-js__" + Hash("con.js")[:10],
		"../..":                  "x__" + Hash("../..")[:10],
	} {
		if got := Stem(path); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}

func TestNamesArePortableAndStemsDistinct(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 2)), map[string]string{}
	pieces := []string{"a", "A", "/", "_", "-", ".", "nul", "é", " ", "+", strings.Repeat("z", 90)}
	for range 20_000 {
		text := ""
		for range random.IntN(6) {
			text += pieces[random.IntN(len(pieces))]
		}
		stem := Stem(text)
		if other, clash := seen[strings.ToLower(stem)]; !IsPortable(stem) || !IsPortable(Portable(text)) ||
			clash && other != text {
			t.Fatalf("%q gives the stem %q and the name %q", text, stem, Portable(text))
		}
		seen[strings.ToLower(stem)] = text
	}
}

package license

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/github/go-spdx/v2/spdxexp"
)

func checkInvariants(t *testing.T, text string) {
	t.Helper()
	e := Parse(text, stated)
	for _, term := range e.Terms {
		if term.Written != text[term.Start:term.End] || term.ID == "" || term.Key == "" {
			t.Fatalf("%q: bad term %+v", text, term)
		}
	}
	out := e.SPDX(func(Term) string { return "LicenseRef-x" })
	if out == "NOASSERTION" || out == "NONE" {
		return
	}
	valid, _ := spdxexp.ValidateLicenses([]string{out})
	if !valid {
		t.Fatalf("%q: invalid expression %s", text, out)
	}
	if !strings.Contains(out, "LicenseRef-x") && !Same(e, Parse(out, nil), false) {
		t.Fatalf("%q: the meaning changed in %s", text, out)
	}
}

func TestEveryIDGivesValidSPDX(t *testing.T) {
	for _, id := range allIDs() {
		checkInvariants(t, id+"+ OR "+id+" WITH LLVM-exception OR MIT WITH "+id)
	}
}

func TestRandomTextGivesValidSPDX(t *testing.T) {
	operands := strings.Split("MIT,GPL-2.0+,EPL-1.0+,eCos-2.0,LLVM-exception,NOASSERTION,NONE,Foo Bar,later,(,),"+
		"LicenseRef-3,LicenseRef-a+,AdditionRef-b,DocumentRef-d:LicenseRef-c,LicenseRef--GPLv2--or-BSD-", ",")
	operators := []string{" AND ", " OR ", " WITH ", " and ", " or ", " with ", "&", " | ", " ", "+"}
	random := rand.New(rand.NewPCG(1, 2))
	var generate func(depth int) string
	generate = func(depth int) string {
		if depth == 0 || random.IntN(4) == 0 {
			return operands[random.IntN(len(operands))]
		}
		text := generate(depth-1) + operators[random.IntN(len(operators))] + generate(depth-1)
		if random.IntN(2) == 0 {
			return "(" + text + ")"
		}
		return text
	}
	for range 5000 {
		checkInvariants(t, generate(3))
	}
}

func FuzzParse(f *testing.F) {
	for _, row := range strings.Split(readings, "\n") {
		text, _, _ := strings.Cut(row, " => ")
		f.Add(text)
	}
	f.Fuzz(checkInvariants)
}

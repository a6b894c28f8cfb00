package license

import (
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"mit": "MIT", "NOASSERTION": "", "Apache-2.0+": "Apache-2.0",
		"(MIT OR Apache-2.0) AND LicenseRef-a":            "Apache-2.0|LicenseRef-a|MIT",
		"GPL-2.0-only WITH Classpath-exception-2.0":       "Classpath-exception-2.0|GPL-2.0-only",
		"GPLv2+ and (ASL 2.0 or MIT)":                     "ASL 2.0|GPLv2+|MIT",
		"Common Development and Distribution License":     "Common Development and Distribution License",
		"GPL v2 or later":                                 "GPL v2 or later",
		"Eclipse Public License (EPL) AND MIT":            "Eclipse Public License (EPL)|MIT",
		strings.Repeat("(ISC OR MIT) AND ", 200) + "0BSD": "0BSD|ISC|MIT",
	} {
		if got := strings.Join(Parse(text).IDs, "|"); got != want {
			t.Errorf("%.50s: got %s, want %s", text, got, want)
		}
	}
}

func TestCanonicalFormIgnoresOrderButNotOperators(t *testing.T) {
	a := Parse("(ISC AND mit) AND (Zlib OR 0BSD)").Canonical
	if a != Parse("(0BSD OR Zlib) AND MIT AND ISC").Canonical || a == Parse("ISC AND MIT AND Zlib AND 0BSD").Canonical {
		t.Errorf("got %s", a)
	}
}

func TestRewrite(t *testing.T) {
	if got := Rewrite("GPLv2+ and (mit or ISC)", func(string) string { return "LicenseRef-x" }); got != "(ISC OR MIT) AND LicenseRef-x" {
		t.Errorf("got %s", got)
	}
}

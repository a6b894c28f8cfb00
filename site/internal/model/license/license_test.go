package license

import (
	"slices"
	"strings"
	"testing"

	"github.com/github/go-spdx/v2/spdxexp/spdxlicenses"
)

func stated(ref string) string {
	return map[string]string{
		"LicenseRef-1": "GPLv2+", "LicenseRef-2": "Acme Terms", "LicenseRef-3": "MIT or BSD",
		"LicenseRef-ISC": "Acme ISC variant", "LicenseRef-Zlib": "NOASSERTION", "LicenseRef-self": "LicenseRef-self",
	}[ref]
}

func bracket(t Term) string { return "<" + t.ID + ">" }

// Each row is a text and, after " => ", its SPDX form with the defined terms in angle brackets.
const readings = `
mit or isc and zlib => MIT OR (ISC AND Zlib)
(MIT)AND(ISC OR(Zlib)) => MIT AND (ISC OR Zlib)
MIT&ISC | Foo => (MIT AND ISC) OR <Foo>
GPLv2+ and (ASL 2.0 or MIT) => GPL-2.0-or-later AND (Apache-2.0 OR MIT)
GPL-2.0+ with classpath-exception-2.0 => GPL-2.0-or-later WITH Classpath-exception-2.0
GPL-2.0-with-classpath-exception => GPL-2.0-only WITH Classpath-exception-2.0
GNU General Public License, version 2, with the Classpath Exception => GPL-2.0-only WITH Classpath-exception-2.0
GPL v2 or later or MIT => GPL-2.0-or-later OR MIT
GPL version 3 or (at your option) any later version => GPL-3.0-or-later
Common Development and Distribution License and MIT => <Common Development and Distribution License> AND MIT
Acme Research and Development License or MIT => <Acme Research and Development License> OR MIT
Eclipse Public License (EPL) AND MIT => <Eclipse Public License (EPL)> AND MIT
GPLv2+ with exceptions and BSD with advertising => <GPLv2+ with exceptions> AND <BSD with advertising>
AT&T => <AT&T>
MIT AND => <MIT AND>
(MIT OR ISC => <(MIT OR ISC>
EPL-1.0+ => EPL-1.0+
The Apache Software License, Version 2.0 => Apache-2.0
Apache 2 | Expat | GPL-2+ | LGPLv2.1+ => Apache-2.0 OR MIT OR GPL-2.0-or-later OR LGPL-2.1-or-later
MPLv2.0 | LGPL-2+ | EDL 1.0 => MPL-2.0 OR LGPL-2.0-or-later OR BSD-3-Clause
New BSD License | 3-Clause BSD => BSD-3-Clause OR BSD-3-Clause
GNU Lesser General Public License v3 or later (LGPLv3+) => LGPL-3.0-or-later
https://www.apache.org/licenses/LICENSE-2.0.txt => Apache-2.0
http://opensource.org/licenses/mit-license.php => MIT
https://spdx.org/licenses/GPL-2.0-or-later.html => GPL-2.0-or-later
https://creativecommons.org/publicdomain/zero/1.0/ => CC0-1.0
LicenseRef-ASL-2.0 AND LicenseRef-GPLv2- => Apache-2.0 AND GPL-2.0-or-later
LicenseRef-1 AND LicenseRef-3 => GPL-2.0-or-later AND (MIT OR <BSD>)
LicenseRef-ISC AND LicenseRef-Zlib AND LicenseRef-self => <Acme ISC variant> AND Zlib AND <self>
DocumentRef-a:LicenseRef-Foo+ => <Foo+>
MIT AND NOASSERTION => MIT AND <NOASSERTION>
GPL-2.0-only WITH AdditionRef-acme => <GPL-2.0-only WITH acme>
MIT WITH ISC OR LLVM-exception => <MIT WITH ISC> OR <LLVM-exception>
NONE => NONE
 => NOASSERTION`

func TestReadings(t *testing.T) {
	for _, row := range strings.Split(readings, "\n")[1:] {
		text, want, _ := strings.Cut(row, " => ")
		got := Parse(text, stated).SPDX(bracket)
		if got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestAmbiguousNamesAreNotGuessed(t *testing.T) {
	for _, text := range []string{
		"BSD", "BSD License", "BSD 2.0", "GPL", "GPL+", "LGPL", "LGPLv2", "LGPLv2+", "Apache", "Apache 1", "MPL 1",
		"Apache Software License", "Public Domain", "Artistic", "CDDL", "Intel License", "UNLICENSED", "MIT?",
		"The W3C License", "GPL (< 3)", "GPLv2, GPLv2+", "MIT-like", "GNU Lesser General Public License v2 (LGPLv2)",
		"LicenseRef-GPL--version-2-", "LicenseRef-GPL----2", "https://opensource.org/licenses/bsd-license.php",
		"https://www.gnu.org/licenses/gpl.html", "https://example.org/licenses/MIT",
	} {
		terms := Parse(text, nil).Terms
		if len(terms) != 1 || terms[0].Listed {
			t.Errorf("%s: got %+v", text, terms)
		}
	}
}

func TestTermsKeepWhatWasWritten(t *testing.T) {
	got := Parse(" (ASL  2.0 or NONE) AND DocumentRef-d:LicenseRef-Foo", nil).Terms
	ref := "DocumentRef-d:LicenseRef-Foo"
	want := []Term{
		{Start: 2, End: 10, Written: "ASL  2.0", ID: "Apache-2.0", Key: "Apache-2.0", Listed: true},
		{Start: 24, End: 52, Written: ref, ID: "Foo", Key: "name:foo", Ref: ref},
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestSame(t *testing.T) {
	hash := strings.Repeat("0a", 32)
	for _, c := range []struct {
		a, b        string
		exact, list bool
	}{
		{"(ISC AND mit) AND (Zlib OR 0BSD)", "(0BSD OR Zlib) AND MIT AND ISC AND MIT", true, true},
		{"((MIT AND ISC) OR (ISC AND MIT)) AND Zlib", "Zlib AND ISC AND MIT", true, true},
		{"MIT OR ISC", "MIT AND ISC", false, true},
		{"LicenseRef-Foo-Bar", "foo bar", true, true},
		{"LicenseRef-2", "Acme Terms", true, true},
		{"LicenseRef-" + hash, "sha256:" + hash, true, true},
		{"LicenseRef-GPLv2--and-LGPLv2-", "GPLv2+ and LGPLv2+", true, true},
		{"LicenseRef--BSD-or-GPLv2--and-GPLv3-", "(BSD or GPLv2) and GPLv3+", true, true},
		{"LicenseRef--GPL--or-LGPLv3---and-MIT", "(GPL+ or LGPLv3+) and MIT", true, true},
		{"LicenseRef-GPLv2--with-exceptions", "GPLV2+ WITH EXCEPTIONS", true, true},
		{"LicenseRef-LGPLv2-", "LGPLv2", false, false},
		{"LicenseRef-LGPL--version-2-", "LGPLv2", false, false},
		{"Apache-2.0+", "Apache-2.0", false, false},
		{"", "NOASSERTION", true, true},
		{"NONE", "NOASSERTION", false, false},
	} {
		a, b := Parse(c.a, stated), Parse(c.b, stated)
		if Same(a, b, false) != c.exact || Same(a, b, true) != c.list {
			t.Errorf("%s, %s: got %t and, as lists, %t", c.a, c.b, Same(a, b, false), Same(a, b, true))
		}
	}
}

func allIDs() []string {
	return slices.Concat(spdxlicenses.GetLicenses(), spdxlicenses.GetDeprecated(), spdxlicenses.GetExceptions())
}

func TestTableAgreesWithLibrary(t *testing.T) {
	for _, id := range allIDs() {
		name := FullName(id)
		if name == "" {
			t.Fatalf("%s has no full name; run go generate", id)
		}
		want := Parse("0BSD AND "+id, nil)
		for _, spelling := range []string{name, strings.ToUpper(name), strings.ToLower(id), "LicenseRef-" + id} {
			got := Parse("0BSD AND "+spelling, nil)
			if !Same(got, want, false) {
				t.Errorf("%s: got %s, want %s", spelling, got.SPDX(bracket), id)
			}
		}
	}
	for id := range fullNames() {
		for _, term := range Parse(id, nil).Terms {
			_, onList := Listed(term.ID)
			// Net-SNMP was split into several licences, and has no one successor.
			if !onList || isDeprecated(term.ID) && id != "Net-SNMP" {
				t.Errorf("%s: got %s", id, term.ID)
			}
		}
	}
}

func TestCommonNamesCollideWithNothing(t *testing.T) {
	for id, names := range commonNames {
		for _, name := range names {
			got := Parse(name, nil).Terms[0].Key
			if got != id || FullName(id) == "" {
				t.Errorf("%s: got %s, want %s", name, got, id)
			}
		}
	}
}

var hostile = []string{"(", "a or ", "a with ", "a or later ", "LicenseRef-", "(MIT) AND ", "&"}

func TestHostileTextEqualsOnlyItself(t *testing.T) {
	for _, unit := range hostile {
		e := Parse(strings.Repeat(unit, 2000)+"x", stated)
		if !Same(e, e, false) || Same(e, Parse("MIT", stated), false) || e.SPDX(bracket) == "" {
			t.Errorf("%q is not read as a licence of its own", unit)
		}
	}
}

func BenchmarkHostileText(b *testing.B) {
	for _, unit := range hostile {
		b.Run(unit, func(b *testing.B) {
			for b.Loop() {
				e := Parse(strings.Repeat(unit, 20_000)+"x", stated)
				Same(e, e, false)
				e.SPDX(bracket)
			}
		})
	}
}

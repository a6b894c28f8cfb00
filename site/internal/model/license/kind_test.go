package license

import (
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestKinds(t *testing.T) {
	for id, want := range map[string]Kind{
		"MIT": Permissive, "BSL-1.0": Permissive, "CC0-1.0": Permissive, "LGPL-2.1-or-later": WeakCopyleft,
		"MPL-2.0": WeakCopyleft, "GPL-2.0-only": StrongCopyleft, "AGPL-3.0-or-later": StrongCopyleft,
		"BUSL-1.1": Other, "CC-BY-NC-4.0": Other, "Classpath-exception-2.0": Other, "no-such-licence": Unknown,
	} {
		testkit.Equal(t, id, KindOf(id), want)
	}
}

func TestStandardTexts(t *testing.T) {
	for id := range textFiles {
		if _, listed := Listed(id); !listed || len(StandardText(id)) < 500 {
			t.Errorf("%s is not on the list, or has no text", id)
		}
	}
	testkit.Contains(t, StandardText("GPL-2.0-or-later"), "Version 2, June 1991", "END OF TERMS AND CONDITIONS")
	testkit.Equal(t, "the text of a rare licence", StandardText("Sleepycat"), "")
}

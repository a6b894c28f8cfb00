package deny

import (
	"testing"

	"sbomsite/internal/tooling/testkit"
)

func TestSeesThroughEscapes(t *testing.T) {
	pattern, err := Compile(`Zürich R&D|🦅`)
	testkit.Must(t, err)
	for text, line := range map[string]int{
		"a\nZÜRICH r&d": 2, `Z\u00fcrich R\u0026D`: 1, "Z&#252;rich R&amp;D": 1, "Z&uuml;rich&#x20;R&D": 1,
		"Z%C3%BCrich%20R%26D": 1,
		`Z\xFCrich R\&D`:      1, `\ud83e\udd85`: 1, `\U0001F985`: 1, `Z%25C3%25BCrich R\\u0026D`: 1,
		"Zu\u0308rich R&D":                1,
		"%0A\\n&#10;\nZ\\u00fcrich\\nR&D": 2, "Zurich R&D": 0, `100% \u12 & \`: 0,
	} {
		got := 0
		if found := (Patterns{pattern}).Find("it", text); found != nil {
			got = found.Line
		}
		testkit.Equal(t, text, got, line)
	}
}

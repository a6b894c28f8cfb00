package license

import (
	"regexp"
	"strings"
)

var reference = regexp.MustCompile(`^(DocumentRef-[\w.-]+:)?(LicenseRef|AdditionRef)-[A-Za-z0-9.-]+$`)

// IsExpression reports whether a text is an SPDX expression as it stands: ids from the list and
// references, with operators between. It mends nothing.
func IsExpression(text string) bool {
	words := strings.Fields(strings.NewReplacer("(", " ", ")", " ").Replace(text))
	for i, word := range words {
		_, listed := Listed(strings.TrimSuffix(word, "+"))
		operator := strings.Contains(" AND OR WITH and or with ", " "+word+" ")
		if i%2 == 0 && !listed && !reference.MatchString(word) || i%2 == 1 && !operator {
			return false
		}
	}
	return len(words)%2 == 1 && strings.Count(text, "(") == strings.Count(text, ")")
}

package license

import (
	"regexp"
	"slices"
	"strings"
)

// A ref is a LicenseRef or an AdditionRef.
type ref struct {
	// id is the whole id, and body is what follows its prefixes. Neither includes a final "+".
	id, body string
	plus     bool
}

var refPrefix = regexp.MustCompile(`(?i)^(?:DocumentRef-[^\s:]+:)?(?:License|Addition)Ref-`)

func parseRef(text string) (ref, bool) {
	prefix := refPrefix.FindString(text)
	id, plus := strings.CutSuffix(text, "+")
	if prefix == "" || id == prefix {
		return ref{}, false
	}
	return ref{id: id, body: id[len(prefix):], plus: plus}, true
}

const (
	// maxRefDepth allows for a stated name that is itself a ref, around another ref.
	maxRefDepth = 3
	// maxRefName bounds the work that one short ref can cause. Anything longer is a licence's text and not its name.
	maxRefName = 1000
)

// placeholders are stated names that state nothing.
var placeholders = []string{"", "NOASSERTION", "NONE", "UNKNOWN"}

// resolve reads a ref by its stated name or, failing that, by its spelling. Either may be a whole expression.
func (r ref) resolve(names Names, depth int) node {
	plus := ""
	if r.plus {
		plus = "+"
	}
	name := r.statedName(names)
	if name == "" {
		restored, certain := restore(r.body)
		if !certain || depth >= maxRefDepth {
			return unrestored(restored + plus)
		}
		name = restored
	}
	return parse(name+plus, nil, depth+1)
}

// lostPlus matches the dashes that may have been a "+" after a GNU licence.
var lostPlus = regexp.MustCompile(`(?i)gpl[v-]?[0-9.]*--|gpl(.*[0-9])?-$`)

// unrestored makes a term of a ref that cannot be read. Its key keeps dashes that may tell it from another licence.
func unrestored(body string) node {
	n := unlisted(body)
	if lostPlus.MatchString(body) {
		n.term.Key = unlistedPrefix + strings.ToLower(body)
	}
	return n
}

func (r ref) statedName(names Names) string {
	if names == nil {
		return ""
	}
	name := strings.TrimSpace(names(r.id))
	if len(name) > maxRefName || slices.Contains(placeholders, strings.ToUpper(name)) {
		return ""
	}
	return name
}

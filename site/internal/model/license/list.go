package license

import (
	_ "embed"
	"strings"
	"sync"

	"github.com/github/go-spdx/v2/spdxexp/spdxlicenses"
)

//go:generate go run ./gen

//go:embed names.tsv
var namesTable string

var fullNames = sync.OnceValue(func() map[string]string {
	names := map[string]string{}
	for line := range strings.SplitSeq(namesTable, "\n") {
		id, name, isRow := strings.Cut(line, "\t")
		if isRow {
			names[id] = strings.TrimSpace(name)
		}
	}
	return names
})

// Listed returns the SPDX list's spelling of a licence or exception id.
func Listed(id string) (string, bool) {
	for _, find := range []func(string) (bool, string){
		spdxlicenses.IsActiveLicense, spdxlicenses.IsDeprecatedLicense, spdxlicenses.IsException,
	} {
		found, spelt := find(id)
		if found {
			return spelt, true
		}
	}
	return id, false
}

// FullName returns the SPDX list's full name for a licence or exception id, or "".
func FullName(id string) string {
	id, _ = Listed(id)
	return fullNames()[id]
}

func isException(id string) bool {
	found, _ := spdxlicenses.IsException(id)
	return found
}

func isDeprecated(id string) bool {
	found, _ := spdxlicenses.IsDeprecatedLicense(id)
	return found
}

package license

import (
	"maps"
	"regexp"
	"strings"
	"sync"
)

// An index finds the target, as lookup returns it, of a name that is no SPDX id.
type index struct {
	// bySpelling is keyed by names in lower case.
	bySpelling map[string]string
	byForm     formTable
}

// A formTable is keyed by normal forms. A form that two licences share has the target "".
type formTable map[string]string

func (t formTable) add(form, target string) {
	other, taken := t[form]
	if taken && other != target {
		target = ""
	}
	t[form] = target
}

var theIndex = sync.OnceValue(func() index {
	x := index{bySpelling: maps.Clone(debianNames), byForm: formTable{}}
	for id, name := range fullNames() {
		x.bySpelling[strings.ToLower(name)] = current(id)
		x.byForm.add(normalForm(name), current(id))
		// An id of one word says too little once "License" is dropped: not every "Intel License" is Intel.
		if strings.Contains(id, "-") {
			x.byForm.add(normalForm(id), current(id))
		}
	}
	for id, names := range commonNames {
		for _, name := range names {
			x.byForm.add(normalForm(name), id)
		}
	}
	x.byForm.addMajorVersions()
	return x
})

var (
	minorVersion    = regexp.MustCompile(`(\.[0-9]+)+`)
	nonZeroFraction = regexp.MustCompile(`\.0*[1-9]`)
)

// addMajorVersions lets "2" stand for "2.0" where no other 2.x exists. So "GPLv2" is known, but "LGPLv2", which Fedora
// used for both 2.0 and 2.1, is not.
func (t formTable) addMajorVersions() {
	short := formTable{}
	for form, target := range t {
		if nonZeroFraction.MatchString(form) {
			target = ""
		}
		short.add(minorVersion.ReplaceAllString(form, ""), target)
	}
	for form, target := range short {
		_, taken := t[form]
		if !taken {
			t[form] = target
		}
	}
}

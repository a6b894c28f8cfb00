package license

import (
	"regexp"
	"strings"
)

// identify turns one name into a term, or into two for a deprecated id that includes an exception.
func identify(name string) node {
	switch strings.ToUpper(name) {
	case "", "NOASSERTION":
		return node{}
	case "NONE":
		return node{kind: none}
	}
	target, found := lookup(name)
	if !found {
		return unlisted(name)
	}
	licence, exception, hasException := strings.Cut(target, " WITH ")
	if hasException {
		return node{kind: with, operands: []node{listed(licence), listed(exception)}}
	}
	return listed(target)
}

func listed(key string) node {
	return node{kind: leaf, term: Term{ID: strings.TrimSuffix(key, "+"), Key: key, Listed: true}}
}

// unlistedPrefix keeps the keys of unlisted names apart from SPDX ids, which hold no colon.
const unlistedPrefix = "name:"

// digest matches how Syft names a licence text that it cannot identify: with the prefix in CycloneDX, without in SPDX.
var digest = regexp.MustCompile(`^(?:sha256[:-])?([0-9a-f]{64})$`)

func unlisted(name string) node {
	name = strings.Join(strings.Fields(name), " ")
	lower := strings.ToLower(name)
	form := normalForm(name)
	hash := digest.FindStringSubmatch(lower)
	switch {
	case hash != nil:
		form = hash[1]
	case form == "":
		form = lower
	default:
		form = withoutEcho(form)
	}
	return node{kind: leaf, term: Term{ID: name, Key: unlistedPrefix + form}}
}

// maxListedName is more than the length of any name or URL that lookup knows.
const maxListedName = 250

// lookup returns what a name means in current SPDX ids: "id", "id+" or "id WITH id".
func lookup(name string) (target string, found bool) {
	if len(name) > maxListedName {
		return "", false
	}
	target, found = lookupSpelling(name)
	if found {
		return target, true
	}
	base, hasPlus := strings.CutSuffix(name, "+")
	target, found = lookupSpelling(base)
	if hasPlus && found {
		return orLater(target)
	}
	form := normalForm(name)
	for _, form := range []string{form, withoutEcho(form)} {
		target, found = lookupForm(form)
		if found {
			return target, true
		}
	}
	return lookupURL(form)
}

// lookupSpelling knows the names whose exact spelling matters, in any letter case.
func lookupSpelling(name string) (string, bool) {
	id, found := Listed(name)
	if found {
		return current(id), true
	}
	target, found := theIndex().bySpelling[strings.ToLower(name)]
	return target, found
}

func lookupForm(form string) (string, bool) {
	byForm := theIndex().byForm
	target := byForm[form]
	if target != "" {
		return target, true
	}
	base, hasPlus := strings.CutSuffix(form, " +")
	if hasPlus && byForm[base] != "" {
		return orLater(byForm[base])
	}
	return "", false
}

// orLater extends a target to later versions. SPDX cannot say that of an exception.
func orLater(target string) (string, bool) {
	if strings.Contains(target, " ") || isException(target) {
		return "", false
	}
	if strings.HasSuffix(target, "-or-later") || strings.HasSuffix(target, "+") {
		return target, true
	}
	id, found := Listed(strings.TrimSuffix(target, "-only") + "-or-later")
	if found {
		return id, true
	}
	return target + "+", true
}

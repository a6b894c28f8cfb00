package index

import (
	"fmt"
	"hash/fnv"
	"net/url"
	"regexp"
	"strings"
	"unicode"

	"sbomsite/internal/cpe"
)

// This file is the analyser. static/analyse.js does the same to a query in the
// browser, and a test holds the two together.
//
// A term is a class letter and a text. Words and names end in "!" and a letter
// that says where they came from, so all uses of one text share a shard.
const (
	classWord       = "w"
	className       = "n"
	classVersion    = "v"
	classIdentifier = "x"
	classFilter     = "f"

	ofName     = "!w" // a word of the name
	ofText     = "!m" // a word of the supplier or namespace
	ofJoined   = "!j" // the name without its punctuation
	ofSuffix   = "!s" // the end of a word; derived, so not in bleve
	exactName  = "!n"
	exactAlias = "!a"
	exactTag   = "!g"
)

// maxText bounds a term, in characters.
const maxText = 200

// fold lowers a text's case, and makes one token of it.
func fold(text string) string {
	text = strings.Join(strings.Fields(strings.ToLower(text)), "␣")
	if len(text) > maxText {
		runes := []rune(text)
		return string(runes[:min(len(runes), maxText)])
	}
	return text
}

// words splits a folded text at all but letters and digits.
func words(folded string) []string {
	return strings.FieldsFunc(folded, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) })
}

// joined returns the last segment of a folded name without its punctuation.
func joined(folded string) string {
	return strings.Join(words(folded[strings.LastIndexByte(folded, '/')+1:]), "")
}

// version drops the v of v1.2.
func version(folded string) string {
	if len(folded) > 1 && folded[0] == 'v' && folded[1] >= '0' && folded[1] <= '9' {
		return folded[1:]
	}
	return folded
}

// minPart is the shortest part of a word that can be searched for, and maxWord
// the longest word that has parts and typos. Longer ones are ids.
const (
	minPart = 3
	maxWord = 32
)

// suffixes returns the ends of a word by which its parts are found.
func suffixes(word string) (ends []string) {
	starts := make([]int, 0, maxWord+1)
	for i := range word {
		starts = append(starts, i)
	}
	for i := 1; i+minPart <= len(starts) && len(starts) <= maxWord; i++ {
		ends = append(ends, word[starts[i]:])
	}
	return ends
}

var hashText = regexp.MustCompile(`^(?:[a-z0-9-]+(?::|=|␣)+)*([0-9a-f]{12,})$`)

// hashKey shortens a hash. Its start stays readable, so that a short id finds it.
func hashKey(hex string) string {
	if len(hex) < 32 {
		return hex[:12]
	}
	sum := fnv.New32a()
	_, _ = sum.Write([]byte(hex))
	return fmt.Sprintf("%s%08x", hex[:12], sum.Sum32())
}

func unescape(text string) string {
	for range 3 {
		plain, err := url.PathUnescape(text)
		if err != nil || plain == text {
			break
		}
		text = plain
	}
	return text
}

// identifiers returns the keys of a purl, CPE, hash or namespace, the most exact
// first. With prefix, longer keys match too.
func identifiers(text string) (keys []string, prefix bool) {
	text = strings.ToLower(strings.TrimSpace(text))
	switch {
	case len(text) == 64 && strings.Trim(text, "0123456789abcdef") == "":
		return []string{hashKey(text)}, false
	case strings.HasPrefix(text, "pkg:"), strings.HasPrefix(text, "pkg%"):
		return purlKeys(text), false
	case strings.HasPrefix(text, "cpe:"):
		return []string{fold("cpe:" + strings.Join(cpe.Fields(text), ":") + ":")}, true
	case strings.HasPrefix(text, "urn:cdx:"), strings.HasPrefix(text, "urn:uuid:"):
		text = strings.SplitN(text, ":", 3)[2]
		return []string{fold(text[:strings.IndexAny(text+"/", "/#")])}, false
	}
	if m := hashText.FindStringSubmatch(fold(text)); m != nil {
		return []string{hashKey(m[1])}, len(m[1]) < 32
	}
	return []string{fold(text)}, false
}

func purlKeys(text string) (keys []string) {
	if strings.HasPrefix(text, "pkg%") {
		text = unescape(text)
	}
	path := strings.Trim(unescape(text[min(len(text), 4):strings.IndexAny(text+"?", "?#")]), "/")
	if at := strings.LastIndexByte(path, '@'); at > 0 && path[at-1] != '/' {
		if m := hashText.FindStringSubmatch(path[at+1:]); m != nil && strings.Contains(path[at:], ":") {
			keys = append(keys, hashKey(m[1]))
		}
		path = path[:at]
	}
	if strings.HasPrefix(path, "pypi/") {
		path = strings.ReplaceAll(path, "_", "-")
	}
	return append(keys, fold("pkg:"+strings.ToLower(path)))
}

// terms calls add with each term of an entry, some more than once.
func (e *Entry) terms(add func(class, text, source string)) {
	name := func(text, source string) {
		folded := fold(text)
		add(className, folded, source)
		parts := words(folded)
		for _, word := range parts {
			add(classWord, word, ofName)
		}
		if short := joined(folded); len(parts) > 1 && short != parts[len(parts)-1] && len(short) <= maxWord &&
			e.Kind != "document" {
			add(classWord, short, ofJoined)
		}
	}
	name(e.Name, exactName)
	for _, alias := range e.Aliases {
		name(alias, exactAlias)
	}
	for _, text := range e.Text {
		for _, word := range words(fold(text)) {
			add(classWord, word, ofText)
		}
	}
	for _, tag := range e.Tags {
		add(className, fold(tag), exactTag)
	}
	for _, text := range e.Versions {
		add(classVersion, version(fold(text)), "")
	}
	for _, text := range e.Identifiers {
		keys, _ := identifiers(text)
		add(classIdentifier, keys[0], "")
	}
	add(classFilter, fold(e.Kind), "!k")
	add(classFilter, fold(e.Ecosystem), "!e")
}

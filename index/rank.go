package index

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// This file ranks. static/rank.js is its twin; change both together.

// store is where terms are looked up.
type store interface {
	// get returns the entries that have a term.
	get(term string) []int
	// scan returns the first maxExpansions terms with a prefix, in order.
	scan(prefix string) []string
	// vocabulary returns word terms, among them all that are one typo from word.
	vocabulary(word string) []string
}

// maxExpansions bounds how many terms a prefix stands for, and so what a browser
// has to fetch.
const maxExpansions = 200

// What a match is worth.
const (
	scoreName           = 3000
	scoreIdentifier     = 2000
	scoreAlias          = 1000
	scoreNameAndVersion = 500
	scoreWholeTag       = 40
	scoreWord           = 10
	scorePrefix         = 7
	scoreTag            = 6
	scorePart           = 4
	scoreTypo           = 3
	scoreRelease        = 2
	scoreText           = 2
)

// scores maps entries to their scores.
type scores map[int]int

// raise gives entries a score, unless they have a higher one.
func (s scores) raise(ids []int, score int) {
	for _, id := range ids {
		s[id] = max(s[id], score)
	}
}

func (s scores) merge(other scores) {
	for id, score := range other {
		s[id] = max(s[id], score)
	}
}

// every returns the entries that match all items, with their scores added.
func every(items []string, match func(string) scores) scores {
	all := scores{}
	for i, item := range items {
		found := match(item)
		if i == 0 {
			all = found
			continue
		}
		for id := range all {
			all[id] += found[id]
			if found[id] == 0 {
				delete(all, id)
			}
		}
	}
	return all
}

type ranker struct{ store }

const (
	advisory = `((?:cve|ghsa|[a-z-]+-\d{4})[-:][^␣]+)`
	status   = `(fixed|affected|not[_␣]affected|under[_␣]investigation)`
)

var (
	opaque      = regexp.MustCompile(`^(pkg[:%]|cpe:|urn:|https?://)`)
	versionLike = regexp.MustCompile(`^v?\d`)
	idAndStatus = regexp.MustCompile(`^` + advisory + `␣` + status + `$|^` + status + `␣` + advisory + `$`)
	// nameAndVersion splits openssl-3.0.7, lodash@4 and alpine:3.20.
	nameAndVersion = regexp.MustCompile(`^([^␣]+?)(?:[@:]|==?)(v?\d[^␣]*)$|^([^␣]+?)[-_](v?\d+\.[^␣]*)$`)
)

// rank returns the ids of the entries that match a query, best first.
func (r ranker) rank(q Query) []int {
	found := r.match(q.Text)
	for _, filter := range [][2]string{{q.Kind, "!k"}, {q.Ecosystem, "!e"}} {
		if filter[0] == "" {
			continue
		}
		allowed := scores{}
		allowed.raise(r.get(classFilter+fold(filter[0])+filter[1]), 1)
		if filter[0] == "product" {
			allowed.raise(r.get(classFilter+"release!k"), 1)
		}
		if found == nil {
			found = allowed
		}
		maps.DeleteFunc(found, func(id, _ int) bool { return allowed[id] == 0 })
	}
	return slices.SortedFunc(maps.Keys(found), func(a, b int) int {
		if found[a] != found[b] {
			return found[b] - found[a]
		}
		return a - b
	})
}

// match scores the entries for a text. It returns nil for no text.
func (r ranker) match(text string) scores {
	whole := fold(text)
	if whole == "" {
		return nil
	}
	// An id and a status count only as a pair: "fixed" may be said of another vulnerability.
	if m := idAndStatus.FindStringSubmatch(whole); m != nil {
		found := scores{}
		found.raise(r.get(className+m[1]+m[4]+"␣"+m[2]+m[3]+exactTag), scoreWholeTag)
		return found
	}
	found := r.identified(text)
	found.raise(r.get(className+whole+exactName), scoreName)
	found.raise(r.get(className+whole+exactAlias), scoreAlias)
	found.raise(r.get(className+whole+exactTag), scoreWholeTag)
	if opaque.MatchString(whole) || hashText.MatchString(whole) && len(whole) >= 32 {
		return found
	}
	found.merge(r.parts(strings.Split(whole, "␣")))
	if m := nameAndVersion.FindStringSubmatch(whole); m != nil {
		found.merge(r.parts([]string{m[1] + m[3], m[2] + m[4]}))
	}
	// A typo may have hit the punctuation, or a word too short to be mended alone.
	if short := joined(whole); len(found) == 0 && short != whole {
		found.raise(r.get(classWord+short+ofJoined), scoreWord)
		found.merge(r.word(short))
	}
	return found
}

func (r ranker) identified(text string) scores {
	found := scores{}
	keys, prefix := identifiers(text)
	for i, key := range keys {
		found.raise(r.get(classIdentifier+key), scoreIdentifier-i)
		if prefix {
			for _, term := range r.scan(classIdentifier + key) {
				found.raise(r.get(term), scoreIdentifier-len(keys))
			}
		}
	}
	// A product's own package has its CPE too, and its release says more.
	if len(found) > 1 && strings.HasPrefix(keys[0], "cpe:") {
		for _, id := range r.get(classFilter + "release!k") {
			if found[id] > 0 {
				found[id] += scoreRelease
			}
		}
	}
	return found
}

// parts matches all parts of a query, and lifts the entries whose name is just
// the parts that are not versions.
func (r ranker) parts(parts []string) scores {
	parts = slices.DeleteFunc(parts[:min(len(parts), 12)], func(part string) bool { return len(words(part)) == 0 })
	found := every(parts, r.part)
	name := slices.DeleteFunc(slices.Clone(parts), versionLike.MatchString)
	if len(name) > 0 && len(name) < len(parts) {
		for i, source := range []string{exactAlias, exactName} {
			for _, id := range r.get(className + strings.Join(name, "␣") + source) {
				if found[id] > 0 {
					found[id] += scoreNameAndVersion * (i + 1) / 4
				}
			}
		}
	}
	return found
}

func (r ranker) part(part string) scores {
	own := words(part)
	found := every(own[:min(len(own), 12)], r.word)
	for id := range found {
		found[id] = max(1, found[id]/len(own))
	}
	found.raise(r.get(className+part+exactTag), scoreTag)
	if versionLike.MatchString(part) {
		wanted := classVersion + version(part)
		found.raise(r.get(wanted), scoreWord)
		// 3.0 finds 3.0.7 and 3.0-1, but not 3.01.
		for _, separator := range []string{".", "-", "+"} {
			for _, term := range r.scan(strings.TrimSuffix(wanted, separator) + separator) {
				found.raise(r.get(term), scorePrefix)
			}
		}
	}
	return found
}

func (r ranker) word(word string) scores {
	found, length := scores{}, utf8.RuneCountInString(word)
	exact := r.get(classWord + word + ofName)
	found.raise(exact, scoreWord)
	found.raise(r.get(classWord+word+ofText), scoreText)
	if strings.Trim(word, "0123456789") == "" {
		return found
	}
	known := len(found) > 0
	if length > 1 {
		for _, term := range r.scan(classWord + word) {
			if strings.HasSuffix(term, ofName) || strings.HasSuffix(term, ofJoined) {
				found.raise(r.get(term), scorePrefix)
			} else if strings.HasSuffix(term, ofSuffix) && length >= minPart {
				found.raise(r.get(term), scorePart)
			}
		}
	}
	if !known && length >= minPart && length <= maxWord {
		near := slices.DeleteFunc(slices.Clone(r.vocabulary(word)), func(term string) bool {
			other := []rune(wordOf(term))
			return len(other) < minPart || len(other) > maxWord || !oneTypo([]rune(word), other)
		})
		slices.Sort(near)
		for _, term := range near[:min(len(near), maxTypos)] {
			found.raise(r.get(term), scoreTypo)
		}
	}
	return found
}

// maxTypos bounds how many words a misspelt one may stand for.
const maxTypos = 12

// oneTypo reports whether two words differ by one letter added, dropped or
// changed, or by two neighbours swapped.
func oneTypo(a, b []rune) bool {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) == 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// versionStart matches the version, and what follows it, in lib@^1.2, lib-1.2.jar or lib==1.2.
var versionStart = regexp.MustCompile(`(.)(@|[-_]v?\d|[<>=~^]).*`)

// nearest returns the first name in a query that has hits by itself, or "". The index knows versions
// only as they are written, so "lib 1.x" must not read as "we do not ship it".
func (r ranker) nearest(q Query) string {
	for _, word := range strings.Fields(q.Text) {
		for _, name := range []string{word, versionStart.ReplaceAllString(word, "$1")} {
			isName := name != q.Text && len(name) > 2 && !strings.ContainsAny(name[:1], "0123456789<>=~^")
			if isName && !isAdvisory.MatchString(word) && len(r.rank(Query{name, q.Kind, q.Ecosystem, 1})) > 0 {
				return name
			}
		}
	}
	return ""
}

var isAdvisory = regexp.MustCompile(`(?i)^(cve|ghsa)-`)

package index

import (
	"slices"
	"strings"
)

// An entry's number in the export must keep the order of entries, and should not change when another is
// added, or every shard would. So entries are spread out: each starts from the slot that its sort key
// gives it, and takes the first free number. A new one moves only those after it in its own slot.

const (
	maxWeight = 31
	maxLength = 63
	// letters is how a name's first two bytes are graded. All between two of these have one grade.
	letters = "0159AGNTabcdefghijklmnopqrstuvwxyz{"
)

// number returns the numbers of some sorted entries. Each slot starts a block of records.
func number(entries []Entry) []int32 {
	numbers, next := make([]int32, len(entries)), 0
	for i := range entries {
		next = max(next, slot(&entries[i])*blockSize)
		numbers[i] = int32(next)
		next++
	}
	return numbers
}

// slot packs the start of an entry's sort key. It need not be exact, as number keeps the order anyway, but
// it must never decrease along the order. So what follows a part that is not exact counts for nothing.
func slot(e *Entry) int {
	packed, exact := slices.Index(kinds, e.Kind), true
	add := func(value, limit int, isExact bool) {
		packed *= limit + 1
		if exact {
			packed += value
		}
		exact = exact && isExact
	}
	add(maxWeight-min(max(e.Weight, 0), maxWeight), maxWeight, e.Weight < maxWeight)
	add(min(len(e.Name), maxLength), maxLength, len(e.Name) < maxLength)
	for _, c := range []byte((e.Name + "\x00\x00")[:2]) {
		grade := strings.LastIndexFunc(letters, func(letter rune) bool { return byte(letter) <= c }) + 1
		add(grade, len(letters), c >= 'a' && c <= 'z')
	}
	return packed
}

// Package lists has the few helpers for lists that the standard library lacks.
package lists

import (
	"iter"
	"slices"
)

// Distinct drops repeats from a list, in place, and keeps its order.
func Distinct[T comparable](list []T) []T {
	if len(list) < 2 {
		return list
	}
	seen := make(map[T]bool, min(len(list), 8))
	return slices.DeleteFunc(list, func(item T) bool {
		repeated := seen[item]
		seen[item] = true
		return repeated
	})
}

// Rank returns 1 for true and 0 for false, so that what has a property sorts after what has not.
func Rank(later bool) int {
	if later {
		return 1
	}
	return 0
}

// Runs yields the longest runs of adjacent items that have one key.
func Runs[T any, K comparable](items []T, key func(T) K) iter.Seq[[]T] {
	return func(yield func([]T) bool) {
		for len(items) > 0 {
			n, first := 1, key(items[0])
			for n < len(items) && key(items[n]) == first {
				n++
			}
			if !yield(items[:n:n]) {
				return
			}
			items = items[n:]
		}
	}
}

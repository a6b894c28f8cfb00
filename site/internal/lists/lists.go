// Package lists has what the standard library's slices lacks.
package lists

import "slices"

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

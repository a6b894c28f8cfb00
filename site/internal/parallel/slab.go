package parallel

// Slab hands out slices that all end their life together. Short-lived slices made
// anew would each be garbage, and collecting is what slows a large build.
type Slab[T any] struct{ items []T }

// Take returns an empty slice with room for n items. It is never nil.
func (s *Slab[T]) Take(n int) []T {
	start := len(s.items)
	if s.items == nil || start+n > cap(s.items) {
		start, s.items = 0, make([]T, 0, max(2*cap(s.items), n, 64))
	}
	s.items = s.items[:start+n]
	return s.items[start : start : start+n]
}

// Reset ends the life of all that was taken.
func (s *Slab[T]) Reset() { s.items = s.items[:0] }

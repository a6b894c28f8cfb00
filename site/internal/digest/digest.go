// Package digest sums up the inputs of a page, so that a rebuild can tell
// whether the page would come out the same. It is not for integrity.
package digest

import (
	"math/bits"

	"github.com/cespare/xxhash/v2"
)

// Sum is a running digest. The order of additions counts.
type Sum uint64

// Mix adds another digest or a number.
func (s Sum) Mix(n Sum) Sum {
	high, low := bits.Mul64(uint64(s)^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
	high, low = bits.Mul64(high^low^uint64(n), 0x8ebc6af09c88c6e3)
	return Sum(high ^ low)
}

// Text adds strings.
func (s Sum) Text(texts ...string) Sum {
	for _, text := range texts {
		s = s.Mix(Sum(xxhash.Sum64String(text)))
	}
	return s.Mix(Sum(len(texts)))
}

// Flag adds a boolean.
func (s Sum) Flag(set bool) Sum {
	if set {
		return s.Mix(2)
	}
	return s.Mix(1)
}

// Of returns the digest of some strings.
func Of(texts ...string) Sum { return Sum(0).Text(texts...) }

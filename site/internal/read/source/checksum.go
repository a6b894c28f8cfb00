package source

import (
	"crypto/md5"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"encoding/hex"
	"fmt"
	"hash"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/crypto/blake2b"

	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
)

// hasher returns a hash by the model's name for it, or nil. The weak ones are
// here because references to documents use them.
func hasher(algorithm string) hash.Hash {
	switch algorithm {
	case "md5":
		return md5.New()
	case "sha224":
		return sha256.New224()
	case "sha384":
		return sha512.New384()
	case "sha3-256":
		return sha3.New256()
	case "sha3-384":
		return sha3.New384()
	case "sha3-512":
		return sha3.New512()
	}
	if size, ok := strings.CutPrefix(algorithm, "blake2b-"); ok {
		bits, _ := strconv.Atoi(size)
		if h, err := blake2b.New(bits/8, nil); err == nil {
			return h
		}
	}
	return nil
}

// Checksums returns the documents' checksums by id, in those of the algorithms that we
// have. They are cached, as one reference by MD5 has every document read again.
func (s *Set) Checksums(documents []*catalog.Document, algorithms []string) map[string][]sbom.Hash {
	key := fmt.Sprint("checksums ", s.src, slices.Sorted(slices.Values(algorithms)))
	var known map[string][]sbom.Hash
	if !s.options.Cache.Load(key, &known) {
		known = nil
	}
	var mu sync.Mutex
	byID := make(map[string][]sbom.Hash, len(documents))
	parallel.All(documents, func(d *catalog.Document) {
		sums := known[d.ID]
		if sums == nil {
			sums = s.checksums(d, algorithms)
		}
		mu.Lock()
		defer mu.Unlock()
		byID[d.ID] = sums
	})
	s.options.Cache.Save(key, byID)
	return byID
}

func (s *Set) checksums(d *catalog.Document, algorithms []string) (sums []sbom.Hash) {
	// A file that cannot be read again fails the build when it is published.
	_ = s.WithBytes(d, func(data []byte) error {
		for _, algorithm := range algorithms {
			if h := hasher(algorithm); h != nil {
				h.Write(data)
				sums = append(sums, sbom.Hash{Algorithm: algorithm, Value: hex.EncodeToString(h.Sum(nil))})
			}
		}
		return nil
	})
	return sums
}

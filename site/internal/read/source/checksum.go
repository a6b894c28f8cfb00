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

	"golang.org/x/crypto/blake2b"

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

// addChecksums gives the documents their checksums in the algorithms that references use,
// beside the three that every document has. They are cached, as one reference by MD5 has
// every document read again.
func (s *Set) addChecksums(documents []*sbom.Input) {
	algorithms := referenced(documents)
	if len(algorithms) == 0 {
		return
	}
	key := fmt.Sprint("checksums ", s.src, slices.Sorted(slices.Values(algorithms)))
	var known map[string][]sbom.Hash
	if !s.options.Cache.Load(key, &known) {
		known = nil
	}
	parallel.All(documents, func(d *sbom.Input) {
		d.Checksums = known[d.ID]
		if d.Checksums == nil {
			d.Checksums = s.checksums(d, algorithms)
		}
	})
	byID := make(map[string][]sbom.Hash, len(documents))
	for _, d := range documents {
		byID[d.ID] = d.Checksums
	}
	s.options.Cache.Save(key, byID)
}

// referenced returns the further algorithms in which references state a document's checksum.
func referenced(documents []*sbom.Input) (algorithms []string) {
	for _, d := range documents {
		for _, reference := range d.References {
			for _, h := range reference.Hashes {
				if !slices.Contains(algorithms, h.Algorithm) && hasher(h.Algorithm) != nil {
					algorithms = append(algorithms, h.Algorithm)
				}
			}
		}
	}
	return algorithms
}

func (s *Set) checksums(d *sbom.Input, algorithms []string) (sums []sbom.Hash) {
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

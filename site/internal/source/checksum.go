package source

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha3"
	"crypto/sha512"
	"encoding/hex"
	"hash"
	"strconv"
	"strings"

	"golang.org/x/crypto/blake2b"

	"sbomsite/site/internal/catalog"
	"sbomsite/site/internal/sbom"
)

// hasher returns a hash by the model's name for it, or nil. The weak ones are
// here because references to documents use them.
func hasher(algorithm string) hash.Hash {
	switch algorithm {
	case "md5":
		return md5.New()
	case "sha1":
		return sha1.New()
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

// Checksum returns a document's checksums in those of the algorithms that we have.
func (s *Set) Checksum(d *catalog.Document, algorithms []string) (sums []sbom.Hash) {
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

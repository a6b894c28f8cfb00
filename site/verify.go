package site

import (
	"context"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/publish/sign"
	"sbomsite/site/internal/publish/verify"
)

// Verified counts what Verify checked.
type Verified struct {
	Documents, Signatures, Copies int
}

// Verify checks a site, in a folder or at a URL, as a careful mirror would: every
// row, checksum, signature and namespace copy. The error joins all the faults.
//
// With an OpenPGP public key, a missing signature is a fault. Without one, any
// signatures are checked with the site's own key, which proves nothing of origin.
func Verify(ctx context.Context, location string, key []byte) (Verified, error) {
	site, err := remote.Open(location)
	if err != nil {
		return Verified{}, err
	}
	keys, err := publicKeys(key)
	if err != nil {
		return Verified{}, err
	}
	counts, err := verify.Check(ctx, site, keys)
	return Verified(counts), err
}

// publicKeys returns nil for no key.
func publicKeys(key []byte) (*sign.Keys, error) {
	if key == nil {
		return nil, nil
	}
	keys, err := sign.ReadKeys(key)
	if err != nil {
		return nil, fault.In("the key", err)
	}
	return &keys, nil
}

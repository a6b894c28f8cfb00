// Package sign makes and checks detached, armored OpenPGP signatures. No error
// of it ever quotes a key.
package sign

import (
	"bytes"
	"crypto"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/armor"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"sbomsite/site/internal/fault"
)

// Keys is a set of public keys.
type Keys struct{ ring openpgp.EntityList }

// Signer is a secret key, and the Keys that check what it signs.
type Signer struct {
	Keys
	// Fingerprint is the primary key's, in upper case.
	Fingerprint string
}

// ReadKeys reads armored or binary keys.
func ReadKeys(data []byte) (Keys, error) {
	read := openpgp.ReadKeyRing
	if bytes.Contains(data, []byte("-----BEGIN PGP")) {
		read = openpgp.ReadArmoredKeyRing
	}
	ring, err := read(bytes.NewReader(data))
	if err != nil || len(ring) == 0 {
		return Keys{}, fault.New("export it with gpg --armor --export, or --export-secret-keys for signing",
			"this is not an OpenPGP key")
	}
	return Keys{ring}, nil
}

// ID returns the fingerprints of the keys.
func (k Keys) ID() string {
	var fingerprints []string
	for _, key := range k.ring {
		fingerprints = append(fingerprints, fmt.Sprintf("%X", key.PrimaryKey.Fingerprint))
	}
	return strings.Join(fingerprints, ",")
}

// NewSigner reads a secret key and unlocks it.
func NewSigner(data []byte, passphrase string) (*Signer, error) {
	keys, err := ReadKeys(data)
	if err != nil {
		return nil, err
	}
	if len(keys.ring) > 1 {
		return nil, fault.New("export only the key to sign with", "there are %d keys, not one", len(keys.ring))
	}
	key, ok := keys.ring[0].SigningKey(time.Now())
	switch {
	case !ok:
		return nil, fault.New("extend it, or use another key", "the key has expired, is revoked, or cannot sign")
	case key.PrivateKey == nil || key.PrivateKey.Dummy():
		return nil, fault.New("export it with gpg --armor --export-secret-keys", "this is only a public key")
	case key.PrivateKey.Encrypted && key.PrivateKey.Decrypt([]byte(passphrase)) != nil:
		return nil, fault.New("set SBOMSITE_SIGN_PASSPHRASE", "the key's passphrase is missing or wrong")
	}
	return &Signer{keys, fmt.Sprintf("%X", keys.ring[0].PrimaryKey.Fingerprint)}, nil
}

// Public returns the public key alone, armored.
func (s *Signer) Public() ([]byte, error) {
	var out bytes.Buffer
	w, err := armor.Encode(&out, openpgp.PublicKeyType, nil)
	if err != nil {
		return nil, err
	}
	if err := s.ring[0].Serialize(w); err != nil {
		return nil, err
	}
	err = w.Close()
	return append(out.Bytes(), '\n'), err
}

// Sign returns a signature of data: the earlier one if it still holds, so that an
// unchanged file keeps its signature, or else a new one.
func (s *Signer) Sign(data []byte, earlier string) (string, error) {
	if earlier != "" && s.Verify(data, []byte(earlier)) == nil {
		return earlier, nil
	}
	var out strings.Builder
	if err := openpgp.ArmoredDetachSign(&out, s.ring[0], bytes.NewReader(data),
		&packet.Config{DefaultHash: crypto.SHA256}); err != nil {
		return "", fmt.Errorf("cannot sign: %w", err)
	}
	_, _ = io.WriteString(&out, "\n")
	return out.String(), nil
}

// Verify checks a signature of data.
func (k Keys) Verify(data, signature []byte) error {
	_, err := openpgp.CheckArmoredDetachedSignature(k.ring, bytes.NewReader(data), bytes.NewReader(signature), nil)
	return err
}

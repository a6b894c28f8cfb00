package site

import (
	"bytes"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ProtonMail/go-crypto/openpgp"
	"github.com/ProtonMail/go-crypto/openpgp/packet"

	"sbomsite/internal/tooling/testkit"
)

const passphrase = "open sesame"

// newKey makes a locked secret key and its public half.
func newKey(t *testing.T) (secret, public []byte) {
	entity, err := openpgp.NewEntity("Test", "", "test@host.example", &packet.Config{Algorithm: packet.PubKeyAlgoEdDSA})
	testkit.Must(t, err)
	var locked, open bytes.Buffer
	testkit.Must(t, entity.Serialize(&open))
	testkit.Must(t, entity.EncryptPrivateKeys([]byte(passphrase), &packet.Config{}))
	testkit.Must(t, entity.SerializePrivateWithoutSigning(&locked, nil))
	return locked.Bytes(), open.Bytes()
}

func signedSite(t *testing.T) (p *publisher, public []byte) {
	p = newPublisher(t, testkit.Files{"a.json": app("a", "1", "set namespace="+base+"ns/a"), "b.json": app("b", "1")})
	p.SignKey, public = newKey(t)
	p.SignPassphrase, p.CacheDir = passphrase, t.TempDir()
	p.build()
	return p, public
}

func TestGpgvAcceptsTheSignatures(t *testing.T) {
	t.Parallel()
	gpgv := testkit.Program(t, "gpgv")
	p, public := signedSite(t)
	home := testkit.Files{"key.gpg": string(public)}.Write(t, t.TempDir())
	for _, name := range []string{"data/sbom/spdx/a.json", "data/SHA256SUMS"} {
		name = filepath.Join(p.Out, name)
		if out, err := exec.CommandContext(t.Context(), gpgv, "--homedir", home, "--keyring",
			filepath.Join(home, "key.gpg"), name+".asc", name).CombinedOutput(); err != nil {
			t.Errorf("%v: %s", err, out)
		}
	}
}

func TestSignaturesLastUntilTheKeyChanges(t *testing.T) {
	t.Parallel()
	p, public := signedSite(t)
	first := p.tree()
	if key := first["data/pgp-key.asc"]; !strings.HasPrefix(key, "-----BEGIN PGP PUBLIC KEY") {
		t.Errorf("the published key is %q", key)
	}
	p.Previous, p.Out = p.Out, t.TempDir()
	p.build()
	sameTree(t, p.tree(), first)

	p.SignPassphrase = "wrong"
	p.refused("passphrase")
	var other []byte
	p.SignKey, other = newKey(t)
	p.SignPassphrase = passphrase
	p.build()
	counts, err := Verify(t.Context(), p.Out, other)
	testkit.Must(t, err)
	testkit.Equal(t, "verified", counts, Verified{Documents: 2, Signatures: 6, Copies: 1})
	_, err = Verify(t.Context(), p.Out, public)
	testkit.Fails(t, err, "a.json.asc: the signature does not hold")
}

func TestVerifyFindsEachFault(t *testing.T) {
	t.Parallel()
	p, public := signedSite(t)
	server := httptest.NewServer(Handler(p.Out))
	defer server.Close()
	good := p.tree()
	for _, c := range []struct{ name, text, want string }{
		{"data/sbom/spdx/a.json", "{}", "does not match a.json.sha256"},
		{"data/sbom/spdx/a.json.sha512", strings.ToUpper(good["data/sbom/spdx/a.json.sha512"]),
			"does not match a.json.sha512"},
		{"data/sbom/spdx/b.json.asc", "", "b.json.asc: the file is missing"},
		{"data/sbom/spdx/b.json", "", "b.json: the file is missing"},
		{"data/sbom/changes.csv", "path,time\n" + good["data/sbom/changes.csv"], "changes.csv:1: the row"},
		{"data/sbom/deletions.csv", good["data/sbom/changes.csv"], "in both"},
		{"data/sbom/index.txt", "spdx/a.json\n", "does not list the same"},
		{"data/SHA256SUMS", "\n", "SHA256SUMS.asc: the signature"},
		{"ns/a", "{}", "ns/a: the checksum"},
	} {
		(testkit.Files{c.name: c.text}).Write(t, p.Out)
		if c.text == "" {
			testkit.Must(t, os.Remove(filepath.Join(p.Out, c.name)))
		}
		for _, location := range []string{p.Out, server.URL} {
			_, err := Verify(t.Context(), location, public)
			testkit.Fails(t, err, c.want)
		}
		testkit.Files{c.name: good[c.name]}.Write(t, p.Out)
	}
	_, err := Verify(t.Context(), server.URL, public)
	testkit.Must(t, err)
}

func TestFetch(t *testing.T) {
	t.Parallel()
	const serial = "11111111-2222-4333-8444-555555555555"
	bom := func(version string) string {
		return `{"bomFormat": "CycloneDX", "specVersion": "1.6", "serialNumber": "urn:uuid:` + serial +
			`", "version": ` + version + `, "components": [{"name": "a"}]}`
	}
	a := app("a", "1", "set namespace=https://elsewhere.example/a+b")
	p := newPublisher(t, testkit.Files{"a.json": a, "1.json": bom("1"), "2.json": bom("2")})
	p.build()
	server := httptest.NewServer(Handler(p.Out))
	defer server.Close()
	for name, want := range map[string]string{
		"https://elsewhere.example/a+b": a, "https://elsewhere.example/a+b#SPDXRef-app": a, id(a): a,
		"urn:cdx:" + serial + "/1#a": bom("1"), "urn:uuid:" + serial + "/2": bom("2"),
	} {
		got, _, err := Fetch(t.Context(), server.URL, name)
		testkit.Must(t, err)
		testkit.Equal(t, name, string(got), want)
	}
	_, _, err := Fetch(t.Context(), server.URL, "urn:cdx:"+serial+"/3")
	testkit.Fails(t, err, "has no document")
	_, _, err = Fetch(t.Context(), server.URL+"/mistyped", id(a))
	testkit.Fails(t, err, "not a site")
	testkit.Files{"data/sbom/spdx/a.json": "{}"}.Write(t, p.Out)
	_, _, err = Fetch(t.Context(), server.URL, id(a))
	testkit.Fails(t, err, "the checksum is")
}

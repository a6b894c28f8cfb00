package site

import (
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
)

const providerConfig = `
[csaf]
name = "Acme"
namespace = "https://acme.example"
[security_txt]
contact = ["security@acme.example"]
expires = 2040-01-01T00:00:00Z
`

// validAdvisory returns a whole CSAF document, with some of its text replaced.
func validAdvisory(id string, version int, replacements ...string) string {
	return strings.NewReplacer(replacements...).Replace(fmt.Sprintf(`{"document": {
		"category": "csaf_vex", "csaf_version": "2.0", "title": "About %[1]s",
		"distribution": {"tlp": {"label": "WHITE"}},
		"publisher": {"category": "vendor", "name": "Acme", "namespace": "https://acme.example/"},
		"tracking": {"id": %[1]q, "status": "final", "version": "%[2]d",
			"initial_release_date": "2025-12-31T23:30:00-02:00", "current_release_date": "2026-02-%02[2]dT10:00:00.5Z",
			"revision_history": [{"date": "2026-02-01T00:00:00Z", "number": "%[2]d", "summary": "Made"}]}},
		"product_tree": {"full_product_names": [{"name": "a", "product_id": "a",
			"product_identification_helper": {"purl": "pkg:npm/a@1"}}]},
		"vulnerabilities": [{"cve": "CVE-2026-1000", "product_status": {"fixed": ["a"]}}]}`, id, version))
}

func advisories() testkit.Files {
	return testkit.Files{
		"a.json":     spdx("a", "a pkg:npm/a@1 cpe:/a:acme:a:1"),
		"old.json":   validAdvisory("ACME-2026:1", 1),
		"new.json":   validAdvisory("ACME-2026:1", 2),
		"two.json":   validAdvisory("Acme+2", 3, "2025-12-31", "2024-05-05"),
		"other.json": validAdvisory("OTHER-1", 1, "acme.example", "other.example"),
		// The tree cannot take these.
		"clash.json": validAdvisory("acme-2026/1", 1),
		"bom.json":   "\ufeff" + validAdvisory("ACME-3", 1),
		"good4.json": validAdvisory("ACME-4", 1),
		"bad4.json":  validAdvisory("ACME-4", 2, `"category": "vendor"`, `"category": "maker"`),
		"green.json": validAdvisory("ACME-5", 1, "WHITE", "GREEN"),
	}
}

func TestWhatTheProviderHolds(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, advisories())
	testkit.Contains(t, summaryOf(p.build()), "[csaf]", `namespace = "https://acme.example/"`)
	result := p.configure("publish.tlp = 'GREEN'"+providerConfig, nil).build()
	testkit.Equal(t, "changes", p.read("data/csaf/white/changes.csv"),
		"\"2024/acme+2.json\",\"2026-02-03T10:00:00.5Z\"\n\"2026/acme-2026_1.json\",\"2026-02-02T10:00:00.5Z\"\n")
	testkit.Equal(t, "the newer", p.read("data/csaf/white/2026/acme-2026_1.json"), advisories()["new.json"])
	testkit.Contains(t, strings.Join(result.Summary.Warnings, "\n"),
		`clash.json is not in the CSAF provider: its tracking id gives the same file name as "ACME-2026:1"`,
		"bom.json is not in the CSAF provider: it is not strict JSON",
		"bad4.json is not in the CSAF provider: it breaks the schema of CSAF 2.0: /document/publisher/category",
		"green.json is not in the CSAF provider: it is marked TLP:GREEN")
	testkit.Contains(t, summaryOf(result), "2 in the provider", "only in data/vex/: https://other.example/")
	testkit.Contains(t, p.read("data/vex/index.txt"), "other.json", "old.json", "bad4.json")
	testkit.Contains(t, p.read(".well-known/security.txt"), "CSAF: "+base+".well-known/csaf/provider-metadata.json\n")
	testkit.Equal(t, "written again", p.build().Summary.Written, 0)

	p.configure("publish.deny = ['secret']"+strings.Replace(providerConfig, "Acme", "Secret", 1), nil).refused("[csaf]")
	p.configure("[csaf]\nname = 'Acme'", nil).refused("needs both name and namespace")
	p.configure("publish.tlp = 'GREEN'", nil)
	testkit.Contains(t, strings.Join(p.build().Summary.Warnings, "\n"), "was a CSAF provider")
}

func TestVerifyCoversWhatToolsPull(t *testing.T) {
	t.Parallel()
	p := newPublisher(t, advisories()).configure(providerConfig, nil)
	var key []byte
	p.SignKey, key = newKey(t)
	p.SignPassphrase = passphrase
	p.build()
	_, err := Verify(t.Context(), p.Out, key)
	testkit.Must(t, err)
	own := path.Base(path.Dir(p.release("a 1").Page))
	for name, edit := range map[string][2]string{
		"data/csaf/white/2026/acme-2026_1.json":           {"fixed", "first_fixed"},
		"data/csaf/white/2026/acme-2026_1.json.sha512":    {"  ", "0  "},
		"data/csaf/white/csaf-feed-tlp-white.json":        {"host.example", "evil.example"},
		".well-known/csaf/provider-metadata.json":         {"white/csaf-feed", "other/csaf-feed"},
		".well-known/vex-repository.json":                 {"derived/", ""},
		"data/derived/vex-repository.tar.gz":              {"\x1f", "x"},
		"data/derived/openvex/" + own + "/1.openvex.json": {"CVE-2026-1000", "CVE-2026-1001"},
		"products/" + own + "/latest/openvex.json":        {"CVE-2026-1000", "CVE-2026-1001"},
		"products/" + own + "/latest/sbom.spdx.json":      {"npm", "deb"},
		"products/" + own + "/latest/index.html":          {"1.html", "2.html"},
	} {
		text := p.read(name)
		testkit.Files{name: strings.ReplaceAll(text, edit[0], edit[1])}.Write(t, p.Out)
		_, err := Verify(t.Context(), p.Out, key)
		testkit.Fails(t, err, strings.TrimSuffix(name, ".sha512"))
		testkit.Files{name: text}.Write(t, p.Out)
	}
}

func TestGocsafAcceptsTheProvider(t *testing.T) {
	t.Parallel()
	checker, downloader := testkit.Program(t, "csaf_checker"), testkit.Program(t, "csaf_downloader")
	for _, role := range []string{"csaf_provider", "csaf_trusted_provider"} {
		p, work := newPublisher(t, advisories()).configure(providerConfig, nil), t.TempDir()
		server := httptest.NewTLSServer(http.StripPrefix("/sub", http.FileServer(http.Dir(p.Out))))
		t.Cleanup(server.Close)
		p.BaseURL = server.URL + "/sub/"
		if role == "csaf_trusted_provider" {
			p.SignKey, _ = newKey(t)
			p.SignPassphrase = passphrase
		}
		p.build()
		certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw})
		testkit.Files{"ca.pem": string(certificate)}.Write(t, work)
		run := func(program string, args ...string) []byte {
			cmd := exec.Command(program, append(args, p.BaseURL+".well-known/csaf/provider-metadata.json")...)
			cmd.Dir, cmd.Env = work, append(os.Environ(), "HOME="+work, "SSL_CERT_FILE="+filepath.Join(work, "ca.pem"))
			out, err := cmd.Output()
			testkit.Must(t, err)
			return out
		}
		var report struct {
			Domains []struct {
				Role   string
				Passed bool
			}
		}
		text := run(checker)
		testkit.Must(t, json.Unmarshal(text, &report))
		if len(report.Domains) != 1 || !report.Domains[0].Passed || report.Domains[0].Role != role {
			t.Errorf("the checker says of the %s: %s", role, text)
		}
		run(downloader, "--directory", "got")
		var fetched []string
		for name := range testkit.Tree(t, filepath.Join(work, "got")) {
			if path.Ext(name) == ".json" {
				fetched = append(fetched, name)
			}
		}
		slices.Sort(fetched)
		testkit.Equal(t, role, fetched, []string{"white/2024/acme+2.json", "white/2026/acme-2026_1.json"})
	}
}

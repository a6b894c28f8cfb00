package read

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
)

func sample(t testing.TB, name string) string {
	return testkit.Read(t, testkit.Path("testdata", "formats", name))
}

func one(t testing.TB, text string) *sbom.Document {
	t.Helper()
	found, err := File("input", []byte(text), DefaultLimits)
	if err != nil || len(found) != 1 {
		t.Fatalf("got %d documents and error %v", len(found), err)
	}
	return found[0].Document
}

// meaning lists what a document says, in no order of the file's.
func meaning(d *sbom.Document) []string {
	lines := []string{fmt.Sprint("document ", d.Format, d.SpecVersion, d.Name, d.Namespace, d.Revision, d.Created,
		d.Authors, d.Tools)}
	for _, e := range d.Packages() {
		info := *e.Info
		info.Hashes = slices.SortedFunc(slices.Values(info.Hashes), func(a, b sbom.Hash) int {
			return strings.Compare(a.Algorithm, b.Algorithm)
		})
		info.Tag, info.Extra = nil, nil
		lines = append(lines, fmt.Sprintf("package %s %+v %v %v %v", e.Ref, info, e.Tag, e.More(), e.Completeness))
	}
	for _, e := range d.Edges {
		lines = append(lines, fmt.Sprint("edge ", d.Elements[e.From].Ref, " ", e.Kind, " ", d.Elements[e.To].Ref))
	}
	for _, e := range d.Primaries {
		lines = append(lines, "primary "+d.Elements[e].Ref)
	}
	for _, r := range d.References {
		lines = append(lines, fmt.Sprint("reference ", r.By, r.Namespace, r.Revision, r.Hashes, r.From, r.To))
	}
	for _, s := range d.Statements {
		lines = append(lines, fmt.Sprintf("statement %+v", s))
	}
	slices.Sort(lines)
	return slices.Compact(lines)
}

func sameLines(t *testing.T, got, want []string) {
	t.Helper()
	for _, line := range got {
		if !slices.Contains(want, line) {
			t.Errorf("unwanted: %s", line)
		}
	}
	for _, line := range want {
		if !slices.Contains(got, line) {
			t.Errorf("missing:  %s", line)
		}
	}
}

func codes(d *sbom.Document) (codes []string) {
	for _, p := range d.Problems {
		codes = append(codes, p.Code)
	}
	return slices.Compact(codes)
}

func TestSPDXFields(t *testing.T) {
	d := one(t, sample(t, "kettle.spdx.json"))
	want := sbom.Info{
		Name:       "kettle",
		Version:    "1.10",
		Supplier:   "Café Works",
		Originator: sbom.NoAssertion,
		Concluded:  "MIT",
		Declared:   sbom.NoAssertion,
		Copyright:  sbom.None,
		Download:   "https://kettle.example/kettle-1.10.tgz",
		Purls:      []string{"pkg:npm/kettle@1.10"},
		CPEs:       []string{"cpe:/a:cafe:kettle:1.10"},
		Hashes:     []sbom.Hash{{Algorithm: "sha256", Value: "ab12"}},
		Properties: []sbom.Property{{Name: "sigmd5", Value: "4cc6"}},
	}
	if got := *d.Subject(); !reflect.DeepEqual(got, want) {
		t.Errorf("got  %+v\nwant %+v", got, want)
	}
	if spout := d.Elements[1]; spout.Supplier != "" || spout.Completeness != sbom.NoDependencies ||
		len(d.Problems) > 0 {
		t.Errorf("supplier %q, completeness %v, problems %v", spout.Supplier, spout.Completeness, d.Problems)
	}
}

func TestSerialisationsGiveOneModel(t *testing.T) {
	for reference, others := range map[string][]string{
		"kettle.spdx.json": {"kettle.spdx", "kettle.spdx.yaml", "kettle.spdx.xml", "kettle.spdx.rdf"},
		"kettle.cdx.json":  {"kettle.cdx.xml"},
	} {
		for _, name := range others {
			t.Run(name, func(t *testing.T) {
				d := one(t, sample(t, name))
				sameLines(t, meaning(d), meaning(one(t, sample(t, reference))))
				if len(d.Problems) > 0 {
					t.Errorf("problems: %v", d.Problems)
				}
			})
		}
	}
}

func replace(pairs ...string) func(string) string {
	return func(text string) string { return strings.NewReplacer(pairs...).Replace(text) }
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(with func(string) (string, error)) func(string) string {
		return func(text string) string {
			encoded, err := with(text)
			testkit.Must(t, err)
			return encoded
		}
	}
	all := []string{
		"kettle.spdx.json", "kettle.spdx", "kettle.spdx.yaml", "kettle.spdx.xml", "kettle.spdx.rdf", "kettle.cdx.json",
		"kettle.cdx.xml", "kettle.spdx3.json",
	}
	json := []string{"kettle.spdx.json", "kettle.cdx.json", "kettle.spdx3.json"}
	spdx, cdx := json[:1], json[1:2]
	for name, c := range map[string]struct {
		files  []string
		change func(string) string
		code   string
	}{
		"mark": {all, func(s string) string { return "\ufeff" + s }, "encoding"},
		"UTF-16 LE": {all,
			encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String), "encoding"},
		"UTF-16 BE no mark": {all,
			encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String), "encoding"},
		"Latin-1":        {all, encode(charmap.ISO8859_1.NewEncoder().String), "encoding"},
		"CRLF":           {all, replace("\n", "\r\n"), "line-endings"},
		"odd date":       {all, replace("2026-03-01T09:30:00Z", "2026-03-01 09:30:00"), "bad-date"},
		"trailing comma": {json, replace("\n}", ",\n}"), "trailing-comma"},
		"comments": {json, func(s string) string {
			return "// made by hand\n" + strings.Replace(s, "{", "{ /* a, b */", 1)
		}, "json-comment"},
		"padding": {json, func(s string) string { return s + "\x00\x00" }, "trailing-bytes"},
		"a zero byte": {slices.Concat(all[1:5], all[6:7]), replace("spout", "spo\x00ut"),
			"encoding"},
		"a form feed": {slices.Concat(all[2:5], all[6:7]), replace("Café Works", "Café\fWorks"),
			"encoding"},
		"a reference to one": {slices.Concat(all[3:5], all[6:7]),
			replace("Café Works", "Café&#xC;Works"), "encoding"},
		"key case": {json, replace(`"name"`, `"Name"`), "key-case"},
		"tag case": {all[1:2], replace("PackageName", "packagename"), "key-case"},
		"null entry": {json, replace(`"packages": [`, `"packages": [null,`, `"components": [`,
			`"components": [null,`, `"@graph": [`, `"@graph": [null,`), "null-value"},
		"number for string": {json, replace(`: "1.10"`, `: 1.10`), "wrong-type"},
		"string for number": {cdx, replace(`"version": 1,`, `"version": "1",`), "wrong-type"},
		"lone value": {json[:2],
			replace(`["SPDXRef-kettle"]`, `"SPDXRef-kettle"`, `["spout"]`, `"spout"`), "wrong-type"},
		"duplicate package": {spdx,
			replace(`{"SPDXID": "SPDXRef-spout", "name": "spout"}`,
				`{"SPDXID": "SPDXRef-spout", "name": "spout"}, {"SPDXID": "SPDXRef-spout", "name": "spout"}`),
			"duplicate-id"},
		"dangling": {json[:2], replace(`["SPDXRef-kettle"]`,
			`["SPDXRef-kettle", "SPDXRef-gone"]`, `["spout"]`, `["spout", "gone"]`), "dangling-ref"},
		"bare supplier": {spdx, replace(`"supplier": "Organization: `, `"supplier": "`),
			"bare-name"},
		"the document has the primary's id": {all[:4], replace("SPDXRef-DOCUMENT", "SPDXRef-kettle"), "duplicate-id"},
		"and describes nothing": {spdx,
			replace("SPDXRef-DOCUMENT", "SPDXRef-kettle", `"documentDescribes"`, `"unused"`), "duplicate-id"},
		"DESCRIBE":      {all[1:2], replace("DESCRIBES", "DESCRIBE"), "bad-value"},
		"type spelling": {spdx, replace("DEPENDS_ON", "dependsOn"), "bad-value"},
		"unused field": {json, func(s string) string {
			return strings.Replace(s, "{", `{"signature": [[7, {"a": null}]], "declarations": 3,`, 1)
		}, ""},
	} {
		for _, file := range c.files {
			t.Run(name+"/"+file, func(t *testing.T) {
				clean := sample(t, file)
				d := one(t, c.change(clean))
				sameLines(t, meaning(d), meaning(one(t, clean)))
				if got := strings.Join(codes(d), " "); got != c.code {
					t.Errorf("problems %v, want the code %q", d.Problems, c.code)
				}
			})
		}
	}
}

func TestZeroedPartFails(t *testing.T) {
	for _, name := range []string{"kettle.spdx.json", "kettle.spdx", "kettle.spdx.yaml", "kettle.cdx.xml"} {
		data := []byte(sample(t, name))
		clear(data[len(data)/2:][:200])
		_, err := File("app.txt", data, DefaultLimits)
		if _, failed := errors.AsType[*fault.Error](err); !failed {
			t.Errorf("%s: got %v, want a failure", name, err)
		}
	}
}

func TestEarlySPDXLayout(t *testing.T) {
	want := one(t, `{"spdxVersion": "SPDX-2.1", "SPDXID": "SPDXRef-DOCUMENT", "documentNamespace": "urn:n",
		"documentDescribes": ["SPDXRef-p"],
		"creationInfo": {"created": "2019-01-01T00:00:00Z", "creators": ["Person: Ann"]},
		"files": [{"SPDXID": "SPDXRef-f", "fileName": "a.c"}],
		"packages": [{"SPDXID": "SPDXRef-p", "name": "p", "hasFiles": ["SPDXRef-f"], "checksums": [{"algorithm": "SHA1",
		"checksumValue": "ab"}]}]}`)
	body := `{"specVersion": "SPDX-2.1", "id": "urn:n#SPDXRef-DOCUMENT", "namespace": "urn:n",
		"creationInfo": {"created": "2019-01-01T00:00:00Z", "creators": ["Person: Ann"]},
		"documentDescribes": [{"Package": {"id": "urn:n#SPDXRef-p", "name": "p", "filesAnalyzed": true,
		"files": [{"File": {"id": "SPDXRef-f", "name": "a.c"}}],
		"checksums": [{"algorithm": "checksumAlgorithm_sha1", "value": "ab"}]}}]}`
	for _, text := range []string{
		`{"Document": ` + body + "}", "---\nDocument:\n " +
			strings.ReplaceAll(strings.Replace(body, `"specVersion"`, "specVersion", 1), "\t", " ") + "\n",
		`<SpdxDocument><Document><specVersion>SPDX-2.1</specVersion><id>SPDXRef-DOCUMENT</id><namespace>urn:n</` +
			`namespace>
		<creationInfo><created>2019-01-01T00:00:00Z</created><creators>Person: Ann</creators></creationInfo>
		<documentDescribes><Package><SPDXID>SPDXRef-p</SPDXID><name>p</name><files><File><id>SPDXRef-f</id><name>` +
			`a.c</name></File></files>
		<checksums><algorithm>checksumAlgorithm_sha1</algorithm><value>ab</value></checksums></Package></` +
			`documentDescribes></Document></SpdxDocument>`,
	} {
		got := one(t, text)
		sameLines(t, meaning(got), meaning(want))
		testkit.Equal(t, "problems", fmt.Sprint(got.Problems), "[]")
	}
}

func TestCreatorsAsObjects(t *testing.T) {
	d := one(t, `{"spdxVersion": "SPDX-2.2", "creationInfo": {"creators": [{"Person": "Ann"}, "Organization: Acme"]},
		"packages": [{"SPDXID": "SPDXRef-a"}]}`)
	testkit.Equal(t, "authors", d.Authors, []string{"Acme", "Ann"})
	testkit.Equal(t, "problems", fmt.Sprint(d.Problems),
		"[{wrong-type an entry of a list is an object where a string belongs}]")
}

func TestImpossibleDateAndNewerVersion(t *testing.T) {
	d := one(t, replace("2026-03-01", "2026-02-30", `"1.6"`, `"1.9"`)(sample(t, "kettle.cdx.json")))
	if d.Created != 0 || d.PackageCount != 6 || !slices.Equal(codes(d), []string{"bad-date", "newer-version"}) {
		t.Errorf("created %d, %d packages, problems %v", d.Created, d.PackageCount, d.Problems)
	}
}

func TestEdges(t *testing.T) {
	for name, want := range map[string][]string{
		"kettle.cdx.json": {"kettle 2 spout", "kettle 6 pot", "kettle 7 lathe", "spout 1 valve",
			"spout 2 urn:cdx:11111111-2222-4333-8444-555555555555/2#pkg:npm/cork@1?a=b"},
		"kettle.spdx3.json": {"https://kettle.example/kettle 2 https://kettle.example/spout",
			"https://kettle.example/kettle 7 https://tools.example/lathe"},
	} {
		var got []string
		for _, line := range meaning(one(t, sample(t, name))) {
			if edge, ok := strings.CutPrefix(line, "edge "); ok {
				got = append(got, edge)
			}
		}
		sameLines(t, got, want)
	}
}

func TestSPDX3Fields(t *testing.T) {
	d := one(t, sample(t, "kettle.spdx3.json"))
	k := d.Subject()
	if got := fmt.Sprint(k.Name, k.Version, k.Supplier, k.Concluded, k.Declared, k.Purls, d.Elements[0].Completeness,
		d.Lifecycles, d.References[0].To); got !=
		fmt.Sprint("kettle", "1.10", "Café Works", "MIT OR ISC", "MIT", []string{"pkg:npm/kettle@1.10"}, sbom.Known,
			[]string{"build"}, "https://tools.example/lathe") {
		t.Errorf("got %s", got)
	}
}

func TestRepeatedPrimaryIsOneEntry(t *testing.T) {
	d := one(t, `{"bomFormat": "CycloneDX", "specVersion": "1.6", "metadata": {"component": {"name": "a",
		"version": "1", "purl": "pkg:rpm/x/a@1?arch=src"}},
		"components": [{"bom-ref": "r", "name": "a", "version": "1", "purl": "pkg:rpm/x/a@1?arch=src&repository_id=b",
		"hashes": [{"alg": "SHA-256", "content": "AB"}]},
			{"bom-ref": "pkg:rpm/x/a@1?arch=noarch", "name": "a", "version": "1"}], "dependencies": [{"ref": "r",
			"provides": ["pkg:rpm/x/a@1?arch=noarch"]}]}`)
	if p := d.Subject(); d.PackageCount != 2 || len(p.Purls) != 2 || p.Hashes[0].Value != "ab" || len(d.Edges) != 1 ||
		len(d.Elements[1].Purls) != 1 {
		t.Errorf("got %v", meaning(d))
	}
}

func envelope(payload string) string {
	return `{"payloadType": "application/vnd.in-toto+json", "signatures": [], "payload": "` +
		base64.StdEncoding.EncodeToString([]byte(payload)) + `"}`
}

func attestation(kind, predicate string) string {
	return `{"_type": "https://in-toto.io/Statement/v1", "predicateType": "` + kind + `", "predicate": ` + predicate +
		`}`
}

func TestWrappers(t *testing.T) {
	a, b := strings.TrimSpace(sample(t, "kettle.spdx.json")), strings.TrimSpace(sample(t, "kettle.cdx.json"))
	signed := envelope(attestation("https://spdx.dev/Document", a))
	tagValue := strings.TrimSpace(sample(t, "kettle.spdx"))
	for wrappers, c := range map[string]struct {
		text string
		want []string
	}{
		"zstd xz bzip2 gzip": {testkit.Compressed(t, "zstd",
			testkit.Compressed(t, "xz", testkit.Compressed(t, "bzip2", testkit.Compressed(t, "gzip", a)))),
			[]string{a}},
		"gzip sigstore-bundle dsse in-toto": {testkit.Compressed(t, "gzip",
			`{"mediaType": "x", "dsseEnvelope": `+signed+`}`),
			[]string{a}},
		"dsse gzip": {envelope(testkit.Compressed(t, "gzip", b)), []string{b}},
		"dsse in-toto": {signed + "\n" + envelope(attestation("https://slsa.dev/provenance/v1", "{}")) +
			"\n" + envelope(attestation("c", b)), []string{a, b}},
		"in-toto cosign": {attestation("c", fmt.Sprintf(`{"Data": %q, "Timestamp": ""}`, tagValue)),
			[]string{tagValue}},
		"sigstore-bundle dsse in-toto": {`{"attestations": [{"bundle": {"dsseEnvelope": ` + signed +
			`}}]} [{"attestation": {"bundle": {"dsseEnvelope": ` + signed + `}}}]`, []string{a, a}},
		"cosign-bundle dsse in-toto": {`{"base64Signature": "` + base64.StdEncoding.EncodeToString([]byte(signed)) +
			`"}`, []string{a}},
		"json-string": {strconv.Quote(b), []string{b}},
		"":            {"[" + a + "," + b + "]", []string{a, b}},
		"sbom-key":    {`{"id": 7, "sbom": ` + b + `}`, []string{b}},
		"buildx":      {`{"linux/amd64": {"SPDX": ` + a + `}, "linux/arm64": {"SPDX": ` + a + `}}`, []string{a, a}},
	} {
		found, err := File("input", []byte(c.text), DefaultLimits)
		var got []string
		for _, f := range found {
			got = append(got, string(f.Bytes))
		}
		if err != nil || !slices.Equal(got, c.want) || strings.Join(found[0].Wrappers, " ") != wrappers ||
			len(found[0].Problems) > 0 && found[0].Encoding == "json" {
			t.Errorf("%s: %d documents, error %v", wrappers, len(found), err)
		}
	}
}

func TestEveryCutOfAFileFails(t *testing.T) {
	for name, text := range map[string]string{
		"a.spdx.json":   sample(t, "kettle.spdx.json"),
		"a.cdx.xml":     sample(t, "kettle.cdx.xml"),
		"a.cdx.json.gz": testkit.Compressed(t, "gzip", sample(t, "kettle.cdx.json")),
		"a.uswid":       string(container(t, 3, 0, tags(t))),
	} {
		for n := range len(strings.TrimSpace(text)) {
			_, err := File(name, []byte(text[:n]), DefaultLimits)
			if f, ok := errors.AsType[*fault.Error](err); !ok || f.Fix == "" {
				t.Fatalf("%s cut to %d bytes: got %v, want a fault with a hint", name, n, err)
			}
		}
	}
}

// Line-based formats have no closing mark, so a cut may go unseen; but it never
// gives an empty or a clean document.
func TestCutInALineIsNeverSilent(t *testing.T) {
	for _, name := range []string{"kettle.spdx", "kettle.spdx.yaml"} {
		text := sample(t, name)
		for n := 1; n < len(text); n++ {
			found, err := File(name, []byte(text[:n]), DefaultLimits)
			if isSkipped(err) ||
				err == nil && (found[0].PackageCount == 0 || text[n-1] != '\n') && len(found[0].Problems) == 0 {
				t.Errorf("%s cut to %d bytes: error %v", name, n, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	small := Limits{
		DocumentSize: 1 << 20,
		Nesting:      20,
		Wrappers:     2,
		Aliases:      1000,
		Packages:     10_000,
		WhiteSpace:   1 << 30,
	}
	bomb := "spdxVersion: SPDX-2.3\npackages: []\na: &a [x, x, x, x, x, x]\nb: &b [*a, *a, *a, *a, *a, *a]\nc: &c " +
		"[*b, *b, *b, *b, *b, *b]\nd: [*c, *c, *c, *c, *c, *c]\n"
	for _, c := range []struct{ name, text, want string }{
		{"a.json", "{\n \"spdxVersion\": \"SPDX-2.3\",\n \"packages\": [{", `3:16: the file ends inside "packages"`},
		{"a", `{"bomFormat": "CycloneDX" "x": 1}`, `1:27: expected a comma or '}', found '"'`},
		{"a.json", " \n", "1:1: the file is empty"},
		{"a.spdx.json", `{"message": "Not Found"}`, "named like an SBOM"},
		{"a", "SPDXVersion: SPDX-2.3\nDocumentComment: <text>abc", "2:1: the file ends inside the <text>"},
		{"a", attestation("https://cyclonedx.org/bom", "{}"), "holds no such document"},
		{"a.json", strings.Repeat("[", 100), "nested more than 20 deep"},
		{"a.xml", strings.Repeat("<a>", 100), "nested more than 20 deep"},
		{"a", testkit.Compressed(t, "gzip", testkit.Compressed(t, "gzip", testkit.Compressed(t, "gzip", "{}"))),
			"wrappers are nested more than 2 deep"},
		{"a", testkit.Compressed(t, "zstd", strings.Repeat(" ", 2<<20)), "over the limit of 1048576 bytes"},
		{"a", bomb, "aliases expand to more than 1000"},
		{"a", `<!DOCTYPE bom [<!ENTITY x SYSTEM "x">]><bom xmlns="http://cyclonedx.org/schema/bom/1.4">&x;</bom>`,
			"declares XML entities"},
		{"sbom.json", `{"artifacts": [], "descriptor": {"name": "syft"}}`, "skipped"},
		{"sbom.json", `{"SchemaVersion": 2, "ArtifactName": "a"}`, "skipped"},
		{"a.json", "Found an SBOM\n" + `{"spdxVersion": "SPDX-2.3"}`, "2:2: there is an SBOM here"},
		{"a.json", `{"report": {"bomFormat": "CycloneDX"}}`, "1:13: there is an SBOM here"},
		{"make.sh", `echo '{"bomFormat": "CycloneDX"}'`, "skipped"},
		{"a.bundle.json", `{"base64Signature": "MEUCIQ=="}`, "skipped"},
		{"README.md", "# SBOMs\n\n```\nSPDXVersion: SPDX-2.3\n```\n", "skipped"},
		{"package.json", `{"name": "a", "version": "1", "packages": {}}`, "skipped"},
		{"pom.xml", `<project><name>a</name></project>`, "skipped"},
		{"ci.yaml", "packages:\n  - a\n", "skipped"},
		{"logo.png", "\x89PNG\r\n\x1a\n\x00\x00", "skipped"},
		{"a.spdx.json.sha256", "ab12  a.spdx.json\n", "skipped"},
		{".gitkeep", "", "skipped"},
		{"p.intoto.jsonl", envelope(attestation("https://slsa.dev/provenance/v1", "{}")), "skipped"},
	} {
		_, err := File(c.name, []byte(c.text), small)
		if err == nil || isSkipped(err) != (c.want == "skipped") ||
			c.want != "skipped" && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s %.40q: got %v, want %s", c.name, c.text, err, c.want)
		}
	}
}

func TestEncodingKeepsEverything(t *testing.T) {
	var pool sbom.Pool
	for name, text := range testkit.Tree(t, testkit.Path("testdata", "example", "sboms")) {
		d := one(t, text)
		encoded := sbom.Encode(nil, []*sbom.Document{d})
		first, err := pool.Decode(encoded)
		testkit.Must(t, err)
		second, _ := pool.Decode(encoded)
		if !bytes.Equal(sbom.Encode(nil, first), encoded) || !reflect.DeepEqual(first[0].Elements[0], d.Elements[0]) ||
			first[0].Elements[0].Info != second[0].Elements[0].Info {
			t.Errorf("%s changed, or its packages are not shared", name)
		}
		if _, err := pool.Decode(encoded[:len(encoded)/2]); err == nil {
			t.Errorf("%s: half an encoding was accepted", name)
		}
	}
}

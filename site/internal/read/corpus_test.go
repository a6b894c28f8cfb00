package read

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	cdx "github.com/CycloneDX/cyclonedx-go"
	spdxjson "github.com/spdx/tools-golang/json"
	"github.com/spdx/tools-golang/rdf"
	"github.com/spdx/tools-golang/spdx"
	"github.com/spdx/tools-golang/tagvalue"
	spdxyaml "github.com/spdx/tools-golang/yaml"

	"sbomsite/internal/tooling/generate"
	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/model/license"
	"sbomsite/site/internal/model/sbom"
)

func TestSPDXExampleInFiveSerialisations(t *testing.T) {
	// The five files order the operands of licences differently, and the tag-value
	// one has the files follow a package, where the others list hasFiles.
	licenses := func(text string) string {
		var keys []string
		for _, term := range license.Parse(text, nil).Terms {
			keys = append(keys, term.Key)
		}
		slices.Sort(keys)
		return strings.Join(keys, " ")
	}
	read := func(name string) []string {
		d := one(t, testkit.Read(t, testkit.Shared(t, "corpus/formats"), name))
		for _, p := range d.Packages() {
			p.Concluded, p.Declared = licenses(p.Concluded), licenses(p.Declared)
		}
		return meaning(d)
	}
	want := read("spdx2-json/SPDXJSONExample-v2.3.spdx.json")
	for _, name := range []string{
		"spdx2-tag-value/SPDXTagExample-v2.3.spdx", "spdx2-yaml/SPDXYAMLExample-v2.3.spdx.yaml",
		"spdx2-xml-rdf/SPDXXMLExample-v2.3.spdx.xml", "spdx2-xml-rdf/SPDXRdfExample-v2.3.spdx.rdf.xml",
	} {
		t.Run(name, func(t *testing.T) { sameLines(t, read(name), want) })
	}
}

// facts lists a document's packages and edges as the oracles' are listed.
// listed returns the packages, and the files that the document lists among them.
func listed(d *sbom.Document) []sbom.Element {
	all := slices.Clone(d.Packages())
	for _, file := range d.Files() {
		all = append(all, *file)
	}
	return all
}

func facts(d *sbom.Document) map[string]bool {
	all := map[string]bool{}
	for _, p := range listed(d) {
		all["package "+p.Name], all["version "+p.Name+" "+p.Version] = true, true
		for _, text := range slices.Concat(p.Purls, p.CPEs) {
			all["id "+text] = true
		}
		for _, h := range p.Hashes {
			all["hash "+h.Value] = true
		}
		all["license "+p.Name+" "+p.Concluded] = true
	}
	for _, e := range d.Edges {
		from := strings.TrimPrefix(d.Elements[e.From].Ref, "SPDXRef-")
		to := strings.TrimPrefix(d.Elements[e.To].Ref, "SPDXRef-")
		all["edge "+min(from, to)+" "+max(from, to)] = true
	}
	return all
}

func spdxOracle(f Found) (want []string, packages int, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("panic: %v", r)
		}
	}()
	read := map[string]func(io.Reader) (*spdx.Document, error){
		"json": spdxjson.Read, "tag-value": tagvalue.Read, "yaml": spdxyaml.Read, "rdf": rdf.Read,
	}[f.Encoding]
	doc, err := read(bytes.NewReader(f.Bytes))
	if err != nil {
		return nil, 0, err
	}
	ids := map[string]bool{}
	for _, p := range doc.Packages {
		name := strings.TrimSpace(p.PackageName)
		ids[string(p.PackageSPDXIdentifier)] = true
		want = append(want, "version "+name+" "+strings.TrimSpace(p.PackageVersion))
		if f.Encoding != "rdf" { // where the operands have no order
			want = append(want, "license "+name+" "+strings.TrimSpace(p.PackageLicenseConcluded))
		}
		for _, ref := range p.PackageExternalReferences {
			if ref.RefType == "purl" || strings.HasPrefix(ref.RefType, "cpe") {
				want = append(want, "id "+ref.Locator)
			}
		}
		for _, sum := range p.PackageChecksums {
			if sum.Value != "" {
				want = append(want, "hash "+strings.ToLower(sum.Value))
			}
		}
	}
	for _, r := range doc.Relationships {
		if a, b := string(r.RefA.ElementRefID), string(r.RefB.ElementRefID); ids[a] && ids[b] && a != b &&
			r.RefA.DocumentRefID+r.RefB.DocumentRefID == "" {
			want = append(want, "edge "+min(a, b)+" "+max(a, b))
		}
	}
	return want, len(ids), nil
}

func cdxOracle(f Found) (want []string, packages int, err error) {
	var bom cdx.BOM
	if err := cdx.NewBOMDecoder(bytes.NewReader(f.Bytes), map[string]cdx.BOMFileFormat{
		"json": cdx.BOMFileFormatJSON,
		"xml":  cdx.BOMFileFormatXML,
	}[f.Encoding]).Decode(&bom); err != nil {
		return nil, 0, err
	}
	refs := map[string]bool{}
	var walk func(*[]cdx.Component)
	walk = func(list *[]cdx.Component) {
		for i := 0; list != nil && i < len(*list); i++ {
			c := (*list)[i]
			refs[c.BOMRef] = f.Subject() == nil || c.Name != f.Subject().Name
			want = append(want, "package "+strings.TrimSpace(c.Name))
			for _, id := range []string{c.PackageURL, c.CPE} {
				if id != "" {
					want = append(want, "id "+strings.TrimSpace(id))
				}
			}
			for j := 0; c.Hashes != nil && j < len(*c.Hashes); j++ {
				want = append(want, "hash "+strings.ToLower((*c.Hashes)[j].Value))
			}
			walk(c.Components)
		}
	}
	walk(bom.Components)
	for i := 0; bom.Dependencies != nil && i < len(*bom.Dependencies); i++ {
		for d, j := (*bom.Dependencies)[i], 0; d.Dependencies != nil && j < len(*d.Dependencies); j++ {
			if to := (*d.Dependencies)[j]; refs[d.Ref] && refs[to] && to != d.Ref {
				want = append(want, "edge "+min(d.Ref, to)+" "+max(d.Ref, to))
			}
		}
	}
	return want, len(refs), nil
}

func TestAgreesWithTheReferenceLibraries(t *testing.T) {
	compared := 0
	for name, text := range testkit.Tree(t, testkit.Shared(t, "corpus")) {
		found, err := File(name, []byte(text), DefaultLimits)
		if err != nil && !isSkipped(err) {
			t.Errorf("%s: %v", name, err)
		}
		for _, f := range found {
			oracle := map[string]func(Found) ([]string, int, error){
				sbom.SPDX:      spdxOracle,
				sbom.CycloneDX: cdxOracle,
			}[f.Format]
			if oracle == nil ||
				f.Format == sbom.SPDX && (f.Encoding == "xml" || strings.HasPrefix(f.SpecVersion, "3")) {
				continue
			}
			want, packages, err := oracle(f)
			if err != nil {
				continue
			}
			compared++
			got := facts(f.Document)
			if missing := slices.DeleteFunc(want, func(fact string) bool { return got[fact] }); len(missing) > 0 {
				t.Errorf("%s: %d facts are missing, such as %q", name, len(missing), missing[0])
			}
			count := len(listed(f.Document))
			if count < packages ||
				f.Format == sbom.SPDX && count != packages && !slices.Contains(codes(f.Document), "duplicate-id") {
				t.Errorf("%s: %d packages, want %d", name, count, packages)
			}
		}
	}
	t.Logf("compared %d documents", compared)
	if compared < 150 {
		t.Errorf("only %d documents were compared", compared)
	}
}

// BenchmarkSPDXJSON compares reading with tools-golang, on one core.
func BenchmarkSPDXJSON(b *testing.B) {
	data := generate.Flat(5000, 0)
	for name, read := range map[string]func() error{
		"sbomsite":     func() error { _, err := File("a", data, DefaultLimits); return err },
		"tools-golang": func() error { _, err := spdxjson.Read(bytes.NewReader(data)); return err },
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				testkit.Must(b, read())
			}
		})
	}
}

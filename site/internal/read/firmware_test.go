package read

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/fxamacker/cbor/v2"
	"github.com/google/uuid"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/model/sbom"
)

// tags returns three coSWID tags: a driver, its library and its compiler.
func tags(t testing.TB) (payload []byte) {
	id := func(name string) []byte { guid := uuid.NewSHA1(uuid.NameSpaceDNS, []byte(name)); return guid[:] }
	link := func(rel any, href string) map[int]any { return map[int]any{38: href, 40: rel} }
	for _, tag := range []map[int]any{
		{
			0:  id("driver"),
			1:  "Driver",
			13: "1.2.3",
			2:  map[int]any{31: "Ferrule", 32: "ferrule.example", 33: []int{1, 2}},
			6:  map[int]any{17: map[int]any{24: "driver.efi", 7: []any{1, []byte{0xab, 0xcd}}}},
			4: []any{
				link(8, "swid:zlib"), link(9, "swid:gcc"), link(-2, "https://spdx.org/licenses/MIT.html"),
				link(4, "https://ferrule.example/driver"),
			},
		},
		{0: id("zlib"), 1: "zlib", 13: "1.3"},
		{0: id("gcc"), 1: "gcc", 13: "14"},
	} {
		data, err := cbor.Marshal(tag)
		testkit.Must(t, err)
		payload = append(payload, data...)
	}
	return payload
}

func container(t testing.TB, version, compression byte, payload []byte) []byte {
	switch compression {
	case 1:
		var out bytes.Buffer
		w := zlib.NewWriter(&out)
		_, _ = w.Write(payload)
		testkit.Must(t, w.Close())
		payload = out.Bytes()
	case 2:
		payload = []byte(testkit.Compressed(t, "xz", string(payload)))
	}
	extra := []byte{min(compression, 1), compression, 0}[:version-1]
	header := binary.LittleEndian.AppendUint16(append([]byte("SBOM\xd6\xba\x2e\xac\xa3\xe6\x7a\x52\xaa\xee\x3b\xaf"),
		version), uint16(23+len(extra)))
	return slices.Concat(binary.LittleEndian.AppendUint32(header, uint32(len(payload))), extra, payload)
}

func TestCoSWID(t *testing.T) {
	d := one(t, string(tags(t)))
	p := d.Subject()
	if got, want := fmt.Sprint(d.PackageCount, p.Name, p.Supplier, p.Declared, p.Download,
		d.Elements[d.Edges[0].To].Hashes,
		d.Authors),
		fmt.Sprint(3, "Driver", "Ferrule", "MIT", "https://ferrule.example/driver", []sbom.Hash{{
			Algorithm: "sha256",
			Value:     "abcd",
		}}, []string{"Ferrule"}); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if want := []sbom.Edge{
		{From: 0, To: 4, Kind: sbom.Contains}, {From: 0, To: 1, Kind: sbom.Contains, Type: 1},
		{From: 0, To: 2, Kind: sbom.BuiltWith, Type: 2},
	}; !slices.Equal(d.Edges, want) {
		t.Errorf("edges %v, want %v", d.Edges, want)
	}
}

func TestFirmwareImageMayStartLikeText(t *testing.T) {
	for _, start := range []string{"{", "[", "<", "MZ"} {
		found, err := File("bios.rom", slices.Concat([]byte(start), container(t, 1, 0, tags(t))), DefaultLimits)
		testkit.Must(t, err)
		testkit.Equal(t, "documents after "+start, len(found), 1)
	}
}

func TestFirmwareImageGivesOnlyItsSBOMs(t *testing.T) {
	payload, cdx, filler := tags(t), []byte(sample(t, "kettle.cdx.json")), bytes.Repeat([]byte{0xff, 0}, 300)
	strayMagic := append(container(t, 1, 0, nil)[:16], filler...)
	image := slices.Concat(filler, container(t, 1, 0, payload), strayMagic, container(t, 2, 1, payload),
		container(t, 3, 2, payload), filler, container(t, 4, 1, cdx), filler)
	found, err := File("bios.rom", image, DefaultLimits)
	testkit.Must(t, err)
	if !slices.EqualFunc(found, [][]byte{payload, payload, payload, cdx}, func(f Found, want []byte) bool {
		return bytes.Equal(f.Bytes, want)
	}) {
		t.Errorf("got %d documents, or other bytes than the payloads", len(found))
	}
}

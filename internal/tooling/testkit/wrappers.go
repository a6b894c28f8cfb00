package testkit

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/dsnet/compress/bzip2"
	"github.com/fxamacker/cbor/v2"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Compressed returns a text compressed with gzip, bzip2, xz or zstd, by name or by extension.
func Compressed(t testing.TB, method, text string) string {
	var out bytes.Buffer
	var w io.WriteCloser
	var err error
	switch method {
	case "gz", "gzip":
		w = gzip.NewWriter(&out)
	case "bz2", "bzip2":
		w, err = bzip2.NewWriter(&out, nil)
	case "xz":
		w, err = xz.NewWriter(&out)
	default:
		w, err = zstd.NewWriter(&out)
	}
	Must(t, err)
	_, err = io.WriteString(w, text)
	Must(t, errors.Join(err, w.Close()))
	return out.String()
}

// Attested returns a JSON document as the predicate of an in-toto statement, in a DSSE envelope.
func Attested(document string) string {
	statement := `{"_type": "https://in-toto.io/Statement/v1", "subject": [], ` +
		`"predicateType": "https://spdx.dev/Document", "predicate": ` + document + "}"
	return fmt.Sprintf(`{"payloadType": "application/vnd.in-toto+json", "payload": %q, "signatures": []}`,
		base64.StdEncoding.EncodeToString([]byte(statement)))
}

// Firmware returns a binary image with a uSWID container in it. That has a coSWID tag for each
// "name version" line, and the first tag requires the others.
func Firmware(t testing.TB, lines ...string) string {
	var payload []byte
	for i, line := range lines {
		name, version, _ := strings.Cut(line, " ")
		tag := map[int]any{0: name, 1: name, 13: version}
		var links []any
		for _, other := range lines[1:] {
			links = append(links, map[int]any{38: "swid:" + strings.Fields(other)[0], 40: 8})
		}
		if i == 0 {
			tag[4] = links
		}
		data, err := cbor.Marshal(tag)
		Must(t, err)
		payload = append(payload, data...)
	}
	header := []byte("SBOM\xd6\xba\x2e\xac\xa3\xe6\x7a\x52\xaa\xee\x3b\xaf\x01\x17\x00")
	header = binary.LittleEndian.AppendUint32(header, uint32(len(payload)))
	return "\xff\x00\x00\x00 machine code \x00" + string(header) + string(payload) + "\x00\xff more code"
}

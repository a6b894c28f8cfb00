package swid

import (
	"bytes"
	"encoding/binary"

	"sbomsite/site/internal/fault"
)

var magic = []byte("SBOM\xd6\xba\x2e\xac\xa3\xe6\x7a\x52\xaa\xee\x3b\xaf")

// HasMagic reports whether data may hold a uSWID blob.
func HasMagic(data []byte) bool { return bytes.Contains(data, magic) }

// Container is one uSWID blob: an SBOM behind a header.
type Container struct {
	Offset  int
	Payload []byte
	// Compression is "", "zlib" or "xz".
	Compression string
}

// Containers finds every uSWID blob in a firmware image. The magic with no
// sensible header after it is only an error at the start of a file: programs
// that look for the magic hold it too.
func Containers(image []byte) ([]Container, error) {
	var found []Container
	for at := 0; ; {
		n := bytes.Index(image[at:], magic)
		if n < 0 {
			return found, nil
		}
		at += n
		header := image[at:]
		const fixed = 23
		if len(header) < fixed {
			if at == 0 {
				return nil, fault.New(fault.HintCutOff, "byte %d: the file ends inside a uSWID header", len(image))
			}
			return found, nil
		}
		version := int(header[16])
		headerSize, size := int(binary.LittleEndian.Uint16(header[17:])), int64(binary.LittleEndian.Uint32(header[19:]))
		headerFits := headerSize >= fixed+min(version, 4)-1 && headerSize <= 1024
		if version < 1 || version > 15 || !headerFits || size == 0 {
			if at == 0 {
				return nil, fault.New(fault.HintDamaged, "byte 16: the uSWID header is not valid")
			}
			at += len(magic)
			continue
		}
		if int64(headerSize)+size > int64(len(header)) {
			return nil, fault.New(fault.HintCutOff,
				"byte %d: the uSWID header promises %d bytes, but the file ends first", at, size)
		}
		c := Container{Offset: at, Payload: header[headerSize : headerSize+int(size)]}
		switch {
		case version == 2 && header[23]&1 != 0, version > 2 && header[24] == 1:
			c.Compression = "zlib"
		case version > 2 && header[24] == 2:
			c.Compression = "xz"
		case version > 2 && header[24] != 0:
			return nil, fault.New(fault.HintDamaged, "byte %d: uSWID compression %d is unknown", at+24, header[24])
		}
		found, at = append(found, c), at+headerSize+int(size)
	}
}

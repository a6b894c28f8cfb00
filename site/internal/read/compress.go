package read

import (
	"bytes"
	"compress/bzip2"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"sbomsite/site/internal/fault"
)

var compressions = []string{"gzip", "bzip2", "xz", "zstd"}

// compression names the method that data's first bytes announce, if any.
func compression(data []byte) string {
	switch head := string(data[:min(len(data), 6)]) + "      "; {
	case head[:2] == "\x1f\x8b":
		return "gzip"
	case head[:3] == "BZh" && head[3] >= '1' && head[3] <= '9':
		return "bzip2"
	case head[:6] == "\xfd7zXZ\x00":
		return "xz"
	case head[:4] == "\x28\xb5\x2f\xfd", head[0]&0xf0 == 0x50 && head[1:4] == "\x2a\x4d\x18":
		return "zstd"
	}
	return ""
}

func decompressor(method string, source io.Reader) (io.ReadCloser, error) {
	switch method {
	case "gzip":
		return gzip.NewReader(source)
	case "zlib":
		return zlib.NewReader(source)
	case "bzip2":
		return io.NopCloser(bzip2.NewReader(source)), nil
	case "xz":
		r, err := xz.NewReader(source)
		return io.NopCloser(r), err
	}
	r, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(512<<20))
	if err != nil {
		return nil, err
	}
	return r.IOReadCloser(), nil
}

// heldBytes is how much is kept before the whole size is known. A larger stream
// is first only counted, so that a bomb is refused in bounded memory.
const heldBytes = 64 << 20

func (l Limits) tooLarge() error {
	return fault.New("if the file is genuine, raise limits.document_size in the config",
		"the document is over the limit of %d bytes", l.DocumentSize)
}

// inflate decompresses data and reads what comes out.
func (f *file) inflate(method string, data []byte, l layer) error {
	limit := min(f.limits.DocumentSize, f.budget)
	var held bytes.Buffer
	size, err := f.drain(method, data, &held, heldBytes, limit, l)
	f.budget -= size
	switch {
	case errors.Is(err, ErrArchive):
		return err
	case errors.Is(err, errBlank):
		return f.limits.tooBlank()
	case size > limit:
		return f.limits.tooLarge()
	case err == nil && size > heldBytes:
		held = *bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err = f.drain(method, data, &held, size, limit, l)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fault.New(fault.HintCutOff, "byte %d: the file ends inside the %s stream", len(data), method)
	} else if err != nil {
		return fault.New(fault.HintDamaged, "the %s stream is damaged after %d plain bytes: %v", method, size, err)
	}
	return f.read(held.Bytes(), l.within(method))
}

// drain keeps the first bytes of a stream, and counts it to just past limit. It stops
// at the start of an archive, which may be far larger than a document.
func (f *file) drain(method string, data []byte, held *bytes.Buffer, keep, limit int64, l layer) (int64, error) {
	r, err := decompressor(method, bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	defer func() { _ = r.Close() }()
	size, err := held.ReadFrom(io.LimitReader(r, tarBlock))
	if l.opens(held.Bytes()) {
		return 0, ErrArchive
	}
	if err != nil {
		return size, err
	}
	rest, err := held.ReadFrom(io.LimitReader(r, min(keep, limit)-size))
	size += rest
	if err != nil {
		return size, err
	}
	more, err := io.Copy(&blanks{limit: f.limits.WhiteSpace}, io.LimitReader(r, limit+1-size))
	return size + more, err
}

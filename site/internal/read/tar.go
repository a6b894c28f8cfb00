package read

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"sbomsite/site/internal/fault"
)

const tarBlock = 512

// isTar reports whether head starts with a tar header. V7's has no magic, and is told
// by its checksum.
func isTar(head []byte) bool {
	const magicAt, sumAt, sumEnd = 257, 148, 156
	magic := head[min(len(head), magicAt):]
	if bytes.HasPrefix(magic, []byte("ustar\x00")) || bytes.HasPrefix(magic, []byte("ustar  \x00")) {
		return true
	}
	if len(head) < tarBlock || bytes.IndexByte(head[:tarBlock], 0) < 0 {
		return false
	}
	stated, err := strconv.ParseInt(strings.Trim(string(head[sumAt:sumEnd]), " \x00"), 8, 64)
	var unsigned, signed int64
	for i, c := range head[:tarBlock] {
		if i >= sumAt && i < sumEnd {
			c = ' '
		}
		unsigned, signed = unsigned+int64(c), signed+int64(int8(c))
	}
	return err == nil && (stated == unsigned || stated == signed)
}

// position counts the bytes that have been read.
type position struct {
	r  io.Reader
	at int64
}

func (p *position) Read(b []byte) (int, error) {
	n, err := p.r.Read(b)
	p.at += int64(n)
	return n, err
}

// tar reads to the end of the stream: a compression's checksum is there, and
// "cat a.tar b.tar" leaves a second archive after the first one's end mark.
func (w *walker) tar(s *stream) error {
	for isTar(s.head()) {
		err := w.tarEntries(s)
		if err != nil {
			return err
		}
		for bytes.Count(s.head(), []byte{0}) == tarBlock {
			_, _ = s.Discard(tarBlock)
		}
	}
	_, err := io.Copy(io.Discard, s)
	if err != nil {
		return broken("the tar archive", err)
	}
	return nil
}

func (w *walker) tarEntries(s *stream) error {
	in := &position{r: s}
	archive := tar.NewReader(in)
	for {
		end := (in.at + tarBlock - 1) / tarBlock * tarBlock
		header, err := archive.Next()
		switch {
		case errors.Is(err, io.EOF) && in.at <= end:
			return noEndMark(s)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil && !errors.Is(err, tar.ErrInsecurePath):
			return broken(fmt.Sprintf("the tar header at byte %d", end), err)
		}
		err = w.quota.count(1)
		if err != nil {
			return err
		}
		start, content := in.at, &position{r: archive}
		err = w.tarEntry(header, content)
		if err != nil {
			return err
		}
		// A decompressor has charged what it gave, which lacks the holes of a sparse file.
		if len(s.methods) > 0 {
			w.quota.Spend(content.at - (in.at - start))
		} else {
			w.quota.Spend(content.at)
		}
	}
}

// noEndMark is the error for a tar that ends between two entries. Inside a compressed
// stream that is whole, a careless writer is more likely than a cut.
func noEndMark(s *stream) error {
	err := fault.New(hintCutOffArchive, "the tar archive has no end mark")
	if len(s.methods) > 0 {
		return &Unfinished{err}
	}
	return err
}

// tarEntry visits one entry, and reads to its end.
func (w *walker) tarEntry(header *tar.Header, content *position) error {
	name := cleanName(header.Name)
	var readErr, err error
	switch header.Typeflag {
	case tar.TypeDir, tar.TypeXGlobalHeader, gnuDumpDir, gnuVolumeLabel:
	case tar.TypeLink, tar.TypeSymlink:
		err = w.unread(linkEntry(name))
	case tar.TypeReg, tar.TypeCont, tar.TypeGNUSparse:
		readErr, err = w.file(name, header.Size, content)
	default:
		err = w.unread(specialEntry(name))
	}
	if err != nil {
		return err
	}
	if readErr == nil && header.Size-content.at > w.quota.left() {
		// The header is enough to refuse a bomb, without unpacking it.
		w.quota.Spend(w.quota.limits.yield() + 1)
		return w.quota.Err()
	}
	if readErr == nil {
		_, readErr = io.Copy(io.Discard, content)
	}
	if readErr != nil {
		return broken(fmt.Sprintf("the entry %q", name), readErr)
	}
	return nil
}

// GNU tar's entries for a folder of an incremental backup, and for a tape's label.
const (
	gnuDumpDir     = 'D'
	gnuVolumeLabel = 'V'
)

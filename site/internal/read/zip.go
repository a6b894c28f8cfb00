package read

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math"
	"slices"
	"strings"

	"sbomsite/site/internal/fault"
)

// isZip reports whether head starts an entry, an empty archive or a split one.
func isZip(head []byte) bool {
	start := string(head[:min(len(head), 4)])
	return start == "PK\x03\x04" || start == "PK\x05\x06" || start == "PK\x07\x08"
}

// zipMethods names the compressions that we have, besides storing and deflate.
var zipMethods = map[uint16]string{12: "bzip2", 93: "zstd", 95: "xz"}

func (w *walker) zip(content *io.SectionReader) error {
	directory := &zipDirectory{ReaderAt: content, most: int64(w.quota.limits.ArchiveEntries)}
	archive, err := zip.NewReader(directory, content.Size())
	switch {
	case directory.overflows():
		return w.quota.count(w.quota.limits.ArchiveEntries + 1)
	case errors.Is(err, zip.ErrFormat) && !directory.hasEnd:
		return fault.New(hintCutOffArchive, "the file ends before the zip archive's list of entries does")
	case err != nil && !errors.Is(err, zip.ErrInsecurePath):
		return broken("the zip archive's list of entries", err)
	}
	directory.done = true
	if slices.ContainsFunc(archive.File, func(f *zip.File) bool { return packageEntry.MatchString(f.Name) }) {
		w.asPackage()
	}
	err = w.quota.count(len(archive.File))
	if err != nil {
		return err
	}
	for id, method := range zipMethods {
		archive.RegisterDecompressor(id, zipDecompressor(method))
	}
	for _, f := range archive.File {
		err = w.zipEntry(f)
		if err != nil {
			return err
		}
	}
	return nil
}

func (w *walker) zipEntry(f *zip.File) error {
	const encrypted = 1
	name := cleanName(f.Name)
	switch {
	case f.Mode().IsDir(), strings.HasSuffix(f.Name, `\`):
		return nil
	case f.Mode()&fs.ModeSymlink != 0:
		return w.unread(linkEntry(name))
	case !f.Mode().IsRegular() && f.UncompressedSize64 == 0:
		// One with content is what zip makes of its standard input, and is read.
		return w.unread(specialEntry(name))
	case f.Flags&encrypted != 0:
		return w.damaged(name, fault.New("unpack the archive, or pack it without a password", "the entry is encrypted"))
	}
	r, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return w.damaged(name, fault.New("unpack the archive, or pack it with deflate",
			"the entry has zip's compression method %d, which is not supported", f.Method))
	}
	if err != nil {
		return w.damaged(name, broken("the entry", err))
	}
	defer func() { _ = r.Close() }()
	readErr, err := w.file(name, int64(min(f.UncompressedSize64, math.MaxInt64)), &meter{r: r, quota: w.quota})
	if readErr == nil {
		return err
	}
	if _, ours := errors.AsType[*fault.Error](readErr); ours {
		return readErr
	}
	return w.damaged(name, fault.New(hintDamagedArchive, "the entry is damaged: %v", readErr))
}

// damaged visits an entry that cannot be read. In a zip the others still can.
func (w *walker) damaged(name string, err error) error {
	return w.unread(Entry{Name: name, Err: err, Damaged: true})
}

func zipDecompressor(method string) zip.Decompressor {
	return func(r io.Reader) io.ReadCloser {
		plain, err := decompressor(method, r)
		if err != nil {
			return io.NopCloser(&meter{err: err})
		}
		return plain
	}
}

// zipDirectory watches archive/zip read the list of entries. That keeps the whole list
// in memory and does not trust the stated count, so it has to be stopped from below.
type zipDirectory struct {
	io.ReaderAt
	most, entries, bytes int64
	hasEnd, done         bool
}

func (d *zipDirectory) ReadAt(p []byte, offset int64) (int, error) {
	if d.done {
		return d.ReaderAt.ReadAt(p, offset)
	}
	if d.overflows() {
		return 0, zip.ErrFormat
	}
	n, err := d.ReaderAt.ReadAt(p, offset)
	d.bytes += int64(n)
	d.entries += int64(bytes.Count(p[:n], []byte("PK\x01\x02")))
	d.hasEnd = d.hasEnd || bytes.Contains(p[:n], []byte("PK\x05\x06"))
	return n, err
}

// overflows reports whether the list is surely over the limit. Long names count as
// more entries, and the margin is for the archive's tail, which is read twice.
func (d *zipDirectory) overflows() bool {
	const margin = 4096
	return max(d.entries, d.bytes/longestName)-margin > d.most
}

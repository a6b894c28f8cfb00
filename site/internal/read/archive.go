package read

import (
	"bufio"
	"errors"
	"io"
	"path"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"sbomsite/site/internal/fault"
)

// ErrArchive is what File returns for a tar or zip archive, which is for Walk to read.
var ErrArchive = &Skipped{Reason: "it is an archive"}

// Entry is one file of an archive.
type Entry struct {
	// Name is a clean relative path. It is only a label, and need not be unique.
	Name string
	// Depth is how many wrappers are around the entry, its archive included.
	Depth int
	// Content is nil if Err is set. Whoever is given the entry closes it.
	Content *Scratch
	// Err is a *Skipped, or why the entry cannot be read.
	Err error
	// Damaged says that Err is the archive's fault, so the entry might hold anything.
	Damaged bool
}

// archiveKind names the kind of archive that starts with head, if any.
func archiveKind(head []byte) string {
	switch {
	case isTar(head):
		return "tar"
	case isZip(head):
		return "zip"
	}
	return ""
}

// stream is a file's content with its compression taken off.
type stream struct {
	*bufio.Reader
	methods []string
	closers []io.Closer
}

// peel takes off up to most layers of compression. Each draws on the quota.
func peel(r io.Reader, most int, quota *Quota) (*stream, error) {
	s := &stream{Reader: bufio.NewReader(r)}
	for len(s.methods) < most && !isTar(s.head()) {
		method := compression(s.head())
		if method == "" {
			break
		}
		plain, err := decompressor(method, s.Reader)
		if err != nil {
			return s, err
		}
		s.Reader = bufio.NewReader(&meter{r: plain, quota: quota})
		s.methods, s.closers = append(s.methods, method), append(s.closers, plain)
	}
	return s, nil
}

// head returns the next block. An error comes again with the next read.
func (s *stream) head() []byte {
	head, _ := s.Peek(tarBlock)
	return head
}

func (s *stream) close() {
	for _, c := range s.closers {
		_ = c.Close()
	}
}

func fromStart(content *io.SectionReader) io.Reader {
	return io.NewSectionReader(content, 0, content.Size())
}

// IsArchive reports whether content is a tar or zip archive, compressed or not.
func IsArchive(content *io.SectionReader, limits Limits) bool {
	s, err := peel(fromStart(content), limits.Wrappers, NewQuota(limits))
	defer s.close()
	return err == nil && archiveKind(s.head()) != ""
}

// Walk gives each file of an archive to visit, in one pass and in the archive's order.
// Depth is how many wrappers are around the archive. After an error, the entries that
// were visited are not to be trusted. A package, such as a jar, gives a *Skipped.
func Walk(name string, content *io.SectionReader, depth int, quota *Quota, visit func(Entry) error) (err error) {
	defer recovered(&err)
	w := walker{quota: quota, visit: visit}
	if packageName.MatchString(name) {
		w.asPackage()
	}
	err = w.walk(content, depth)
	if w.isPackage {
		return w.skipPackage()
	}
	return err
}

type walker struct {
	quota *Quota
	visit func(Entry) error
	depth int
	// isPackage has the entries only searched for an SBOM, and embedded names the first.
	isPackage bool
	embedded  string
}

func (w *walker) walk(content *io.SectionReader, depth int) error {
	s, err := peel(fromStart(content), w.quota.limits.Wrappers, w.quota)
	defer s.close()
	if err != nil {
		return broken("the archive", err)
	}
	w.depth = depth + len(s.methods) + 1
	if w.depth > w.quota.limits.Wrappers {
		return &TooDeep{w.quota.limits.tooDeep()}
	}
	if isTar(s.head()) {
		return w.tar(s)
	}
	if len(s.methods) == 0 {
		return w.zip(content)
	}
	// A zip is read from its end, which a compressed stream cannot be.
	plain, err := newScratch(s, inMemory)
	if err != nil {
		return broken("the archive", err)
	}
	defer plain.Close()
	return w.zip(plain.SectionReader)
}

// file visits a regular file. It returns the error of reading r apart from that of visit.
func (w *walker) file(name string, size int64, r io.Reader) (readErr, err error) {
	if w.isPackage {
		w.search(name, r)
		return nil, nil
	}
	e := Entry{Name: name, Depth: w.depth}
	if size <= w.quota.limits.DocumentSize {
		e.Content, readErr = newScratch(r, size)
	} else {
		head := make([]byte, min(size, HeadSize))
		_, readErr = io.ReadFull(r, head)
		e.Err = Oversized(name, head, w.quota.limits)
	}
	if readErr != nil {
		return readErr, nil
	}
	return nil, w.visit(e)
}

// unread visits an entry that has no content to give.
func (w *walker) unread(e Entry) error {
	if w.isPackage {
		return nil
	}
	e.Depth = w.depth
	return w.visit(e)
}

func linkEntry(name string) Entry {
	return Entry{Name: name, Err: &Skipped{Reason: "it is a link in an archive", Lookalike: NamesSBOM(name)}}
}

func specialEntry(name string) Entry {
	return Entry{Name: name, Err: &Skipped{Reason: "it is a special file"}}
}

// broken turns an error of a decoder into a fault. One that is ours is left as it is.
func broken(what string, err error) error {
	if _, ours := errors.AsType[*fault.Error](err); ours {
		return err
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return fault.New(hintCutOffArchive, "the file ends inside %s", what)
	}
	return fault.New(hintDamagedArchive, "%s is damaged: %v", what, err)
}

const (
	hintCutOffArchive  = "it looks cut off; download or pack it again"
	hintDamagedArchive = "download or pack the archive again"
)

var drive = regexp.MustCompile(`^[A-Za-z]:/`)

// longestName bounds the memory that names take; a tar allows a MiB for each.
const longestName = 1024

// cleanName makes an entry's name a relative path that stays below its archive:
// `C:\out\..\a.json`, "/a.json" and "../a.json" all become "a.json".
func cleanName(name string) string {
	if !utf8.ValidString(name) {
		// This is zip's own legacy encoding, and as good as any for a tar.
		name, _ = charmap.CodePage437.NewDecoder().String(name)
	}
	name = drive.ReplaceAllString(strings.ReplaceAll(name, `\`, "/"), "")
	name = path.Clean("/" + name)[1:]
	if len(name) > longestName {
		return "…" + strings.ToValidUTF8(name[len(name)-longestName:], "")
	}
	if name == "" {
		return "unnamed"
	}
	return name
}

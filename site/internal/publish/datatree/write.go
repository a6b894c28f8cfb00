package datatree

import (
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/dsnet/compress/bzip2"

	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/publish/output"
	"sbomsite/site/internal/publish/sign"
	"sbomsite/site/internal/publish/state"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// Feeds lists the folders below data/ that a mirror can poll.
var Feeds = []string{"sbom", "vex"}

var fixedFiles = []string{
	urls.ChecksumList, urls.ChecksumList + ".asc", urls.DerivedList, urls.DerivedList + ".asc",
	urls.PublicKey, urls.RepositoryFile, urls.ArchivePointer,
	"data/sbom/changes.csv", "data/sbom/deletions.csv", "data/sbom/index.txt", "data/vex/changes.csv",
	"data/vex/deletions.csv", "data/vex/index.txt",
}

// Writer writes a plan.
type Writer struct {
	*Plan
	Folder *output.Folder
	// WithBytes calls a function with a document's plain bytes.
	WithBytes func(*sbom.Input, func([]byte) error) error
	// Signer is nil when the site is not signed.
	Signer       *sign.Signer
	Archive      bool
	Repositories host.Repositories
	// Aliases holds the further paths of documents.
	Aliases []input.Alias
	// Derived holds what makes each file that is no document. Those below data/ get a checksum list.
	Derived map[string]func() ([]byte, error)
	// State holds what the next build must know of the rest of the site.
	State state.State
	// Step is called for each document written.
	Step func()

	// These hold the lines of the two checksum lists by path below data/.
	sums, derivedSums map[string]string
}

// Write writes the data tree and the state.
func (w *Writer) Write(ctx context.Context) error {
	for _, alias := range w.Aliases {
		w.Of(alias.Document).aliases = append(w.Of(alias.Document).aliases, alias.Path)
	}
	if err := parallel.Each(ctx, len(w.Entries), func(i int) error { return w.document(w.Entries[i]) }); err != nil {
		return err
	}
	w.sums, w.derivedSums = map[string]string{}, map[string]string{}
	for _, e := range w.Entries {
		w.sums[e.Path] = e.ID
		w.sums[e.Listed()] = e.listedSum
		for _, name := range e.aliases {
			w.addDerivedSum(name, e.ID)
		}
	}
	if err := w.derived(ctx); err != nil {
		return err
	}
	for _, feed := range Feeds {
		if err := w.lists(feed); err != nil {
			return err
		}
	}
	repositories, err := json.MarshalIndent(w.Repositories, "", "  ")
	err = cmp.Or(err, w.list(urls.RepositoryFile, append(repositories, '\n')))
	if err == nil && w.Archive {
		err = w.archive()
	}
	if err != nil {
		return err
	}
	return w.finish()
}

func (w *Writer) derived(ctx context.Context) error {
	names := slices.Sorted(maps.Keys(w.Derived))
	sums := make([]string, len(names))
	err := parallel.Each(ctx, len(names), func(i int) error {
		data, err := w.Derived[names[i]]()
		if err != nil {
			return err
		}
		sums[i] = fmt.Sprintf("%x", sha256.Sum256(data))
		return w.Folder.Write(sitefile.Pages, names[i], data)
	})
	for i, name := range names {
		w.addDerivedSum(name, sums[i])
	}
	return err
}

func (w *Writer) addDerivedSum(name, sum string) {
	if below, ok := strings.CutPrefix(name, "data/"); ok {
		w.derivedSums[below] = sum
	}
}

// document writes a document with its sidecars and its copy.
func (w *Writer) document(e *Entry) error {
	defer w.Step()
	// The signatures that the state has are part of the key, so that a memo never brings
	// back others than those published.
	key := cache.KeyOf(e.ID, e.Listed(), e.Copy, e.aliases)
	if w.Signer != nil {
		key = cache.KeyOf(key, w.Signer.Fingerprint, e.Signatures)
	}
	note, err := w.Folder.Once(key, func(out sitefile.Writer) (note string, err error) {
		err = w.WithBytes(e.Document.Input, func(data []byte) error {
			fields, err := w.forms(out, e, data)
			note = strings.Join(fields, "\x00")
			return err
		})
		return note, err
	})
	fields := strings.Split(note, "\x00")
	e.listedSum, e.Signatures = fields[0], fields[1:]
	if w.Signer == nil {
		e.Signatures = nil
	}
	return err
}

// forms writes a document plain, at its namespace and aliases, and compressed. It returns the SHA-256
// of the listed form, then the signatures.
func (w *Writer) forms(out sitefile.Writer, e *Entry, data []byte) ([]string, error) {
	earlier := append(slices.Clone(e.Signatures), "", "")
	signature, err := w.form(out, e.URL(), data, e.ID, e.Document.SHA512, earlier[0])
	if err == nil && e.Copy != "" && e.Copy != e.URL() {
		err = out.Write(sitefile.Documents, e.Copy, data)
	}
	for _, alias := range e.aliases {
		if err == nil {
			_, err = w.form(out, alias, data, e.ID, e.Document.SHA512, signature)
		}
	}
	if err != nil || !e.Bzip2 {
		return []string{e.ID, signature}, err
	}
	data, err = compress(data)
	if err != nil {
		return nil, err
	}
	sum := fmt.Sprintf("%x", sha256.Sum256(data))
	second, err := w.form(out, "data/"+e.Listed(), data, sum, fmt.Sprintf("%x", sha512.Sum512(data)), earlier[1])
	return []string{sum, signature, second}, err
}

// form writes one form of a document, and returns its signature.
func (w *Writer) form(
	out sitefile.Writer, name string, data []byte, sum256, sum512, earlier string,
) (signature string, err error) {
	line := "  " + path.Base(name) + "\n"
	err = errors.Join(out.Write(sitefile.Documents, name, data),
		out.Write(sitefile.Documents, name+".sha256", []byte(sum256+line)),
		out.Write(sitefile.Documents, name+".sha512", []byte(sum512+line)))
	if err != nil || w.Signer == nil {
		return "", err
	}
	signature, err = w.Signer.Sign(data, earlier)
	if err != nil {
		return "", err
	}
	return signature, out.Write(sitefile.Documents, name+".asc", []byte(signature))
}

func compress(data []byte) ([]byte, error) {
	var out bytes.Buffer
	w, err := bzip2.NewWriter(&out, &bzip2.WriterConfig{Level: bzip2.BestCompression})
	if err != nil {
		return nil, err
	}
	_, err = w.Write(data)
	err = errors.Join(err, w.Close())
	return out.Bytes(), err
}

func (w *Writer) records() []state.Record {
	records := make([]state.Record, len(w.Entries))
	for i, e := range w.Entries {
		records[i] = e.Record
	}
	return records
}

func byPath(a, b state.Record) int { return strings.Compare(a.Listed(), b.Listed()) }

// rows writes a feed's records: newest first, then by path.
func rows(records []state.Record, feed string) []byte {
	slices.SortFunc(records, func(a, b state.Record) int { return cmp.Or(b.Time.Compare(a.Time), byPath(a, b)) })
	var out []byte
	for _, r := range records {
		if name, ok := strings.CutPrefix(r.Listed(), feed+"/"); ok {
			out = fmt.Appendf(out, "%q,%q\n", name, r.Time.UTC().Format(state.TimeLayout))
		}
	}
	return out
}

func (w *Writer) lists(feed string) error {
	records := w.records()
	changes := rows(records, feed)
	slices.SortFunc(records, byPath)
	var index []byte
	for _, r := range records {
		if name, ok := strings.CutPrefix(r.Listed(), feed+"/"); ok {
			index = append(append(index, name...), '\n')
		}
	}
	dir := "data/" + feed + "/"
	return cmp.Or(w.list(dir+"changes.csv", changes), w.list(dir+"deletions.csv", rows(w.removed, feed)),
		w.list(dir+"index.txt", index))
}

// list writes a file that the checksum list covers.
func (w *Writer) list(name string, data []byte) error {
	w.sums[strings.TrimPrefix(name, "data/")] = fmt.Sprintf("%x", sha256.Sum256(data))
	return w.Folder.Write(sitefile.Lists, name, data)
}

// checksumList writes a list of checksums, and returns its signature.
func (w *Writer) checksumList(name string, sums map[string]string, earlier string) (signature string, err error) {
	var list []byte
	for _, file := range slices.Sorted(maps.Keys(sums)) {
		list = fmt.Appendf(list, "%s  %s\n", sums[file], file)
	}
	if len(list) == 0 {
		return "", nil
	}
	err = w.Folder.Write(sitefile.Lists, name, list)
	if err != nil || w.Signer == nil {
		return "", err
	}
	signature, err = w.Signer.Sign(list, earlier)
	return signature, cmp.Or(err, w.Folder.Write(sitefile.Lists, name+".asc", []byte(signature)))
}

// finish writes the checksum lists, the public key and the state.
func (w *Writer) finish() (err error) {
	next := w.State
	next.Version, next.BaseURL = state.Version, w.options.BaseURL
	next.Documents, next.Removed = w.records(), append([]state.Record{}, w.removed...)
	slices.SortFunc(next.Documents, byPath)
	slices.SortFunc(next.Removed, byPath)
	next.Hide(w.options.Denied)
	next.ListSignature, err = w.checksumList(urls.ChecksumList, w.sums, w.previous.ListSignature)
	if err == nil {
		next.DerivedSignature, err = w.checksumList(urls.DerivedList, w.derivedSums, w.previous.DerivedSignature)
	}
	if err == nil && w.Signer != nil {
		var key []byte
		key, err = w.Signer.Public()
		err = cmp.Or(err, w.Folder.Write(sitefile.Documents, urls.PublicKey, key))
	}
	if err != nil {
		return err
	}
	encoded, err := json.MarshalIndent(next, "", " ")
	// A folder's first state lands before its feed, so that a feed without one is always a loss.
	phase := sitefile.State
	if !w.Folder.Has(sitefile.StateFile) {
		phase = sitefile.Pages
	}
	return cmp.Or(err, w.Folder.Write(phase, sitefile.StateFile, append(encoded, '\n')))
}

package datatree

import (
	"archive/tar"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"time"

	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"

	"github.com/klauspost/compress/zstd"
)

var archiveName = regexp.MustCompile(`(?i)^data/sbom/sbom_[0-9-]+\.tar\.zst(/|$)`)

// archive writes all of data/sbom as one .tar.zst, with no wrapping folder. It is
// dated by the feed's last change, so the same feed gives the same bytes.
func (w *Writer) archive() error {
	latest := time.Unix(max(w.LastChange("sbom").Unix(), 0), 0).UTC()
	name, sum := "sbom_"+latest.Format(time.DateOnly)+".tar.zst", sha256.New()
	err := w.Folder.Stream(sitefile.Documents, "data/sbom/"+name, func(out io.Writer) error {
		compressor, err := zstd.NewWriter(io.MultiWriter(out, sum))
		if err != nil {
			return err
		}
		archive := tar.NewWriter(compressor)
		for _, file := range w.Folder.Names() {
			if member, ok := strings.CutPrefix(file, "data/sbom/"); ok && err == nil {
				err = w.addMember(archive, file, &tar.Header{Name: member, Mode: 0o644, ModTime: latest})
			}
		}
		return errors.Join(err, archive.Close(), compressor.Close())
	})
	if err != nil {
		return err
	}
	w.sums["sbom/"+name] = fmt.Sprintf("%x", sum.Sum(nil))
	return w.list(urls.ArchivePointer, []byte(name))
}

func (w *Writer) addMember(archive *tar.Writer, name string, header *tar.Header) error {
	file, err := w.Folder.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	header.Size = info.Size()
	if err := archive.WriteHeader(header); err != nil {
		return err
	}
	_, err = io.Copy(archive, file)
	return err
}

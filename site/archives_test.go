package site

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sbomsite/internal/tooling/testkit"
	"sbomsite/site/internal/fault"
)

// tarOf packs names and contents, given in turn. The content "-> x" makes a link to x.
func tarOf(t *testing.T, format tar.Format, entries ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for entry := range slices.Chunk(entries, 2) {
		header, content := &tar.Header{Name: entry[0], Size: int64(len(entry[1])), Format: format}, entry[1]
		if target, ok := strings.CutPrefix(content, "-> "); ok {
			header.Typeflag, header.Linkname, header.Size, content = tar.TypeSymlink, target, 0, ""
		}
		testkit.Must(t, w.WriteHeader(header))
		_, err := io.WriteString(w, content)
		testkit.Must(t, err)
	}
	testkit.Must(t, w.Close())
	return out.String()
}

// v7Of packs one entry with the oldest header, which has no magic.
func v7Of(t *testing.T, name, content string) string {
	data := []byte(tarOf(t, tar.FormatUSTAR, name, content))
	clear(data[156:512])
	copy(data[148:], "        ")
	sum := 0
	for _, c := range data[:512] {
		sum += int(c)
	}
	copy(data[148:], fmt.Sprintf("%06o\x00", sum))
	return string(data)
}

// zipOf is tarOf for a zip. Entries are stored, so that a test can find their bytes.
func zipOf(t *testing.T, entries ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for entry := range slices.Chunk(entries, 2) {
		header := &zip.FileHeader{Name: entry[0]}
		if strings.HasPrefix(entry[1], "-> ") {
			header.SetMode(fs.ModeSymlink)
		}
		file, err := w.CreateHeader(header)
		testkit.Must(t, err)
		_, err = io.WriteString(file, entry[1])
		testkit.Must(t, err)
	}
	testkit.Must(t, w.Close())
	return out.String()
}

// withZipByte sets a byte of the first entry's record in a zip's list of entries.
func withZipByte(archive string, offset int, value byte) string {
	data := []byte(archive)
	data[strings.Index(archive, "PK\x01\x02")+offset] = value
	return string(data)
}

// listing returns the report as "path status" lines.
func listing(r *Result) (lines []string) {
	for _, f := range r.Files {
		lines = append(lines, f.Path+" "+f.Status)
	}
	return lines
}

func TestArchiveGivesTheSiteOfItsFolder(t *testing.T) {
	t.Parallel()
	long := strings.Repeat("deep/", 30) + "b.json.gz"
	entries := []string{
		"a.spdx.json", app("a", "1"), long, testkit.Compressed(t, "gz", app("b", "2")), "notes.txt", "hello",
	}
	folder := newPublisher(t, testkit.Files{entries[0]: entries[1], entries[2]: entries[3]})
	folder.build()
	pax := tarOf(t, tar.FormatPAX, entries...)
	for kind, archive := range map[string]string{
		"pax":              pax,
		"gnu":              tarOf(t, tar.FormatGNU, entries...),
		"zip":              zipOf(t, entries...),
		"gz":               testkit.Compressed(t, "gz", pax),
		"bz2":              testkit.Compressed(t, "bz2", pax),
		"xz":               testkit.Compressed(t, "xz", pax),
		"zst":              testkit.Compressed(t, "zst", pax),
		"zip.gz":           testkit.Compressed(t, "gz", zipOf(t, entries...)),
		"v7, then another": v7Of(t, entries[0], entries[1]) + tarOf(t, tar.FormatGNU, entries[2:]...),
	} {
		p := newPublisher(t, testkit.Files{"x": archive})
		p.Source = filepath.Join(p.Source, "x")
		testkit.Equal(t, kind, listing(p.build()),
			[]string{"x/a.spdx.json published", "x/" + long + " published", "x/notes.txt skipped"})
		testkit.Equal(t, kind, p.documents(), folder.documents())
		testkit.Equal(t, kind, p.read("data/sbom/spdx/b.json"), app("b", "2"))
	}
}

func TestEntriesOfAnArchive(t *testing.T) {
	t.Parallel()
	const cdx = `{"bomFormat": "CycloneDX", "specVersion": "1.7", "metadata": {%s"component": {"name": "%s"}}}`
	firmware := fmt.Sprintf(cdx, "", "bios")
	firmware = "\xff\x00SBOM\xd6\xba\x2e\xac\xa3\xe6\x7a\x52\xaa\xee\x3b\xaf\x01\x17\x00" +
		string([]byte{byte(len(firmware)), 0, 0, 0}) + firmware
	inner := tarOf(t, tar.FormatGNU, "./bios.rom", firmware, "latest.spdx.json", "-> /etc/passwd",
		"two.json.gz", testkit.Compressed(t, "gz", app("f", "1")+app("g", "1")))
	p := newPublisher(t, testkit.Files{"a.json": app("a", "1"), "._a.spdx.json": "\x00\x05\x16\x07\x00\x02",
		"ci/out.zip": zipOf(t, "../../a.json", app("a", "1"), "/same.json", app("b", "1"), "same.json", app("c", "1"),
			`C:\scans\app-7.json`, app("d", "1"), "caf\x82.json", app("e", "1"), "link", "-> same.json",
			"secret.json", fmt.Sprintf(cdx, `"distributionConstraints": {"tlp": "RED"}, `, "skunkworks"),
			"in.tgz", testkit.Compressed(t, "gz", inner), "__MACOSX/._b.spdx.json", "", "._c.spdx.json", "",
			".git/x.spdx.json", "", "old/x.spdx.json", "", "old/sbomsite/files.txt", "")})
	p.configure("[[products]]\nsource = 'ci/out.zip/scans/app-*.json'\nname = 'Kettle'\nversion = '$1'", nil)
	p.CacheDir = t.TempDir()
	cold := p.build()
	testkit.Equal(t, "files", listing(cold), []string{"._a.spdx.json skipped", "a.json published",
		"ci/out.zip/a.json duplicate", "ci/out.zip/café.json published", "ci/out.zip/in.tgz/bios.rom published",
		"ci/out.zip/in.tgz/latest.spdx.json skipped", "ci/out.zip/in.tgz/two.json.gz published",
		"ci/out.zip/link skipped", "ci/out.zip/same.json published", "ci/out.zip/same.json published",
		"ci/out.zip/scans/app-7.json published", "ci/out.zip/secret.json withheld"})
	testkit.Equal(t, "documents", cold.Summary.Documents, 8)
	testkit.Contains(t, p.page("index.html").Text(), "Kettle")

	before := p.tree()
	p.Out, p.Now = filepath.Join(t.TempDir(), "out"), p.Now.AddDate(0, 0, -1)
	testkit.Equal(t, "from the cache", p.build().Files, cold.Files)
	sameTree(t, p.tree(), before)

	p.configure("publish.deny = ['^same']", nil).KeepGoing = true
	p.refused("same.json: the file's name matches the deny pattern")
}

func TestArchivesWithoutSBOMsAreOneSkippedFile(t *testing.T) {
	t.Parallel()
	sources := tarOf(t, tar.FormatGNU, "main.c", "int main;", "empty.json", "", "bom.xml", "<project/>",
		"testdata/cut.zip", "PK\x03\x04", "testdata/bad.gz", "\x1f\x8b")
	files := testkit.Files{
		"src.tar.gz": testkit.Compressed(t, "gz", sources),
		"huge.tgz":   testkit.Compressed(t, "gz", tarOf(t, tar.FormatGNU, "disk.img", strings.Repeat("\x00", 1<<20))),
		"app.jar":    zipOf(t, "META-INF/sbom/application.cdx.json", app("b", "1")),
		"wheel":      zipOf(t, "b-1.dist-info/WHEEL", "", "b-1.dist-info/sboms/b.json", app("b", "1")),
		"cut.docx":   "PK\x03\x04",
		"site.zip":   zipOf(t, "a.json", app("b", "1"), "sbomsite/files.txt", ""),
		"sbom.zip":   zipOf(t),
		"a.json":     app("a", "1"),
	}
	want := map[string]string{"src.tar.gz": "empty.json cannot be read", "huge.tgz": "unpacks to more than 400000",
		"app.jar": "unpack META-INF/sbom/application.cdx.json", "wheel": "unpack b-1.dist-info/sboms/b.json",
		"cut.docx": "office document", "site.zip": "no SBOM in it", "sbom.zip": "no SBOM in it"}
	result := newPublisher(t, files).configure("limits.document_size = 100_000", nil).build()
	testkit.Equal(t, "files", len(result.Files), len(files))
	for _, f := range result.Files[1:] {
		testkit.Equal(t, f.Path, f.Status, "skipped")
		testkit.Contains(t, f.Problems[0].Message, want[f.Path])
	}
}

func TestBadArchivesFail(t *testing.T) {
	t.Parallel()
	doc := app("b", "1")
	tarred, zipped := tarOf(t, tar.FormatGNU, "b.json", doc), zipOf(t, "b.json", doc)
	tgz := testkit.Compressed(t, "gz", tarred)
	padded := testkit.Compressed(t, "gz", doc+strings.Repeat(" ", 90_000))
	for want, archive := range map[string]string{
		`x: the file ends inside the entry "b.json"`:       tarred[:600],
		"x: the file ends inside the tar header at byte 0": tarred[:300],
		"x: the tar archive has no end mark":               tarred[:len(tarred)-1024],
		"x: the tar header at byte 0 is damaged":           "c" + tarred[1:],
		"x: the file ends inside the tar archive":          tgz[:len(tgz)-4],
		"x: the tar archive is damaged":                    tgz[:len(tgz)-8] + "12345678",
		"x: the file ends before the zip archive's list":   zipped[:len(zipped)-30],
		"b.json: the entry is damaged":                     strings.Replace(zipped, "npm", "gem", 1),
		"b.json: the entry is encrypted":                   withZipByte(zipped, 8, 1),
		"b.json: the entry has zip's compression method 9": withZipByte(zipped, 10, 9),
		"b.spdx.json:1:1: the file is empty":               zipOf(t, "b.spdx.json", ""),
		"the file ends inside \"packages\"":                zipOf(t, "b", `{"spdxVersion": "SPDX-2.3", "packages": [`),
		"b.json:1:1: the file is empty":                    zipOf(t, "sboms.zip", zipOf(t, "b.json", "")),
		"x: the archive has more than 6 entries":           zipOf(t, slices.Repeat([]string{"b", zipped}, 4)...),
		"wrappers are nested more than 2 deep":             zipOf(t, "y", zipOf(t, "z", zipped)),
		"b.json: the document is over the limit":           zipOf(t, "b.json", doc+strings.Repeat(" ", 100_000)),
		"x: the archive unpacks to more than 400000":       zipOf(t, slices.Repeat([]string{"b", padded}, 5)...),
	} {
		p := newPublisher(t, testkit.Files{"a.json": app("a", "1"), "x": archive})
		p.configure("[limits]\ndocument_size = 100_000\nwrappers = 2\narchive_entries = 6", nil).CacheDir = t.TempDir()
		p.refused(want)
		_, err := p.try()
		testkit.Fails(t, err, want)
		known, _ := errors.AsType[*fault.Error](err)
		testkit.Contains(t, known.Hint(), ", or pass --keep-going")
	}
}

// A zip of more than 65,535 entries is a zip64.
func TestManyEntries(t *testing.T) {
	t.Parallel()
	entries := append(slices.Repeat([]string{"dir/", ""}, 1<<16), "a.json", app("a", "1"))
	p := newPublisher(t, testkit.Files{"x.zip": zipOf(t, entries...)})
	testkit.Equal(t, "files", listing(p.build()), []string{"x.zip/a.json published"})
	p.configure("limits.archive_entries = 10", nil).refused("x.zip: the archive has more than 10 entries")
}

func TestScannerReportsAreSkippedWithACommand(t *testing.T) {
	t.Parallel()
	const (
		syft  = `{"artifacts": [], "descriptor": {"name": "syft"}}`
		trivy = `{"SchemaVersion": 2, "ArtifactName": "b"}`
	)
	statement := `{"predicateType": "https://spdx.dev/Document", "predicate": ` + syft + `}`
	envelope := `{"payloadType": "x", "payload": "` + base64.StdEncoding.EncodeToString([]byte(statement)) + `"}`
	result := newPublisher(t, testkit.Files{"a.json": app("a", "1"), "b c.json": trivy,
		"ci.zip": zipOf(t, "s.json", syft), "sbom.json": syft, "t.cdx.json.gz": testkit.Compressed(t, "gz", trivy),
		"u.att": envelope, "x.cdx.json": syft}).build()
	var got []string
	for _, f := range result.Files[1:] {
		testkit.Equal(t, f.Path, f.Status+" "+f.Problems[0].Code, "skipped not-sbom")
		_, command, _ := strings.Cut(f.Problems[0].Message, "convert it with: ")
		got = append(got, command)
	}
	testkit.Equal(t, "commands", got, []string{
		"trivy convert --format cyclonedx --output 'b c.cdx.json' 'b c.json'",
		"syft convert s.json -o cyclonedx-json=s.cdx.json",
		"syft convert sbom.json -o cyclonedx-json=sbom.cdx.json",
		"cat t.cdx.json.gz | gzip -dc > t.plain.json && " +
			"trivy convert --format cyclonedx --output t.cdx.json t.plain.json",
		"cat u.att | jq -r .payload | base64 -d | jq .predicate > u.plain.json && " +
			"syft convert u.plain.json -o cyclonedx-json=u.cdx.json",
		"syft convert x.cdx.json -o cyclonedx-json=x.converted.cdx.json",
	})
}

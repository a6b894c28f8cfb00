package render

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"sbomsite/index"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/purl"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/publish/output"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
)

// search writes the bleve index, then its export. Side by side they would need the
// memory of both.
func (r *renderer) search() error {
	x := index.New(r.entries())
	sum := x.Sum()
	if err := r.bleve(x, sum); err != nil {
		return err
	}
	return r.once(digest.Of("search", sum), func(job *output.Job) error {
		root, err := x.Export(func(name string, data []byte) error { return job.Write(sitefile.Pages, "search/"+name, data) })
		return cmp.Or(err, job.Write(sitefile.Lists, "search/index.json", root))
	})
}

// bleveStamp holds the sum of what was indexed, then each file's checksum.
const bleveStamp = urls.SearchIndex + "/contents.txt"

func stampOf(folder fs.FS, sum string) (stamp string, names []string, err error) {
	stamp = sum + "\n"
	for _, pattern := range []string{"index_meta.json", "store/*.zap", "store/root.bolt"} {
		found, _ := fs.Glob(folder, pattern)
		names = append(names, found...)
	}
	for _, name := range names {
		hash := sha256.New()
		if err := copyFile(hash, folder, name); err != nil {
			return "", nil, err
		}
		stamp += fmt.Sprintf("%x  %s\n", hash.Sum(nil), name)
	}
	return stamp, names, nil
}

func copyFile(to io.Writer, folder fs.FS, name string) error {
	file, err := folder.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	_, err = io.Copy(to, file)
	return err
}

// bleve keeps the site's index if that is intact and has the same entries. Otherwise
// it updates a copy of it, or builds a new one.
func (r *renderer) bleve(x *index.Index, sum string) error {
	existing := os.DirFS(filepath.Join(r.folder.Dir(), urls.SearchIndex))
	old, _ := fs.ReadFile(existing, "contents.txt")
	oldSum, _, _ := strings.Cut(string(old), "\n")
	stamp, names, err := stampOf(existing, oldSum)
	intact := err == nil && stamp == string(old)
	if intact && oldSum == sum {
		for _, name := range names {
			err = cmp.Or(err, r.folder.Keep(sitefile.Pages, urls.SearchIndex+"/"+name))
		}
		return cmp.Or(err, r.folder.Keep(sitefile.Lists, bleveStamp))
	}
	scratch, err := r.folder.Scratch()
	if err != nil {
		return err
	}
	built := filepath.Join(scratch, "updated")
	if !intact || !x.Large() || os.CopyFS(built, existing) != nil || !x.UpdateBleve(built) {
		built = filepath.Join(scratch, "new")
		if err := x.WriteBleve(built, scratch); err != nil {
			return fmt.Errorf("cannot build the search index: %w", err)
		}
	}
	stamp, names, err = stampOf(os.DirFS(built), sum)
	for _, name := range names {
		err = cmp.Or(err, r.folder.Stream(sitefile.Pages, urls.SearchIndex+"/"+name, func(w io.Writer) error { return copyFile(w, os.DirFS(built), name) }))
	}
	return cmp.Or(err, r.folder.Write(sitefile.Lists, bleveStamp, []byte(stamp)))
}

// brief bounds a text that a result shows.
func brief(text string) string {
	if len(text) <= 200 {
		return text
	}
	return strings.ToValidUTF8(text[:200], "") + "…"
}

func hit(kind, name, url string, details ...string) index.Hit {
	details = slices.DeleteFunc(details, func(s string) bool { return s == "" })
	return index.Hit{Kind: kind, Name: brief(name), URL: url, Detail: brief(strings.Join(details, " · "))}
}

func (r *renderer) entries() []index.Entry {
	entries := make([]index.Entry, 0, len(r.Packages)+2*len(r.Documents))
	for _, p := range r.Packages {
		entries = append(entries, r.packageEntry(p))
	}
	for _, f := range r.Families {
		if latest := f.Latest(); latest != nil {
			entries = append(entries, index.Entry{Hit: hit("product", f.Name, urls.FamilyPage(f), latest.Kind(), latest.Version)})
		}
	}
	for _, release := range r.Releases {
		if !release.Listed {
			continue
		}
		e := index.Entry{Hit: hit("release", release.Title(), urls.ReleaseFile(release, urls.Page), release.Kind(), release.Arch, release.Documents[0].Date()),
			Aliases: []string{release.Family.Name}, Versions: []string{release.Version}, Identifiers: release.CPEs}
		for _, standing := range r.VEX.In(release) {
			e.Tags = append(e.Tags, statusTags(standing.Verdict)...)
		}
		entries = append(entries, e)
	}
	for _, d := range r.Documents {
		name := r.Of(d).Name()
		e := index.Entry{Hit: hit("document", d.Title(), r.Of(d).Page(), name, d.Date()),
			Aliases: []string{name}, Identifiers: []string{d.ID, d.SHA512, d.Namespace}}
		for _, file := range d.Files() {
			for _, h := range file.Hashes {
				e.Identifiers = append(e.Identifiers, h.Value)
			}
		}
		entries = append(entries, e)
	}
	for _, l := range r.Licenses {
		entries = append(entries, index.Entry{Hit: hit("license", l.ID, urls.LicensePage(l), l.Name), Aliases: append([]string{l.Name}, l.Spellings...)})
	}
	for _, v := range r.VEX.Vulnerabilities {
		e := index.Entry{Hit: hit("vulnerability", v.ID, urls.VulnerabilityPage(v.Stem), v.Description), Aliases: v.Aliases}
		for _, standing := range v.Standings {
			e.Tags = append(e.Tags, statusTags(standing.Verdict)...)
		}
		e.Tags = lists.Distinct(e.Tags)
		entries = append(entries, e)
	}
	return entries
}

func statusTags(v *vex.Verdict) []string {
	spaced := strings.ReplaceAll(v.Status, "_", " ")
	return append([]string{v.Of.ID, v.Status, spaced, v.Of.ID + " " + v.Status, v.Of.ID + " " + spaced}, v.Of.Aliases...)
}

func (r *renderer) packageEntry(p *catalog.Package) index.Entry {
	const maxAliases = 8
	names := p.Names()
	namespace, versions := p.Namespace, p.Versions[0].Label
	if strings.Contains(p.Name, "/") {
		namespace = ""
	}
	if len(p.Versions) > 1 {
		versions += fmt.Sprintf(" and %d more", len(p.Versions)-1)
	}
	e := index.Entry{Hit: hit("package", p.Name, urls.PackagePage(p), namespace, versions), Aliases: names[1:min(len(names), maxAliases)],
		Text: []string{namespace}, Identifiers: []string{p.Purl}}
	e.Ecosystem = p.Ecosystem
	for _, v := range p.Versions {
		_, bare := purl.CutEpoch(v.Label)
		e.Versions = append(e.Versions, v.Label, bare, v.Ordering())
		for _, a := range v.Artifacts {
			e.Identifiers = append(e.Identifiers, a.Purl.Digest())
			for _, f := range a.Facts {
				e.Text = append(e.Text, sbom.Value(f.Supplier))
				e.Identifiers = append(append(e.Identifiers, f.CPEs...), f.TagID)
				for _, h := range f.Hashes {
					e.Identifiers = append(e.Identifiers, h.Value)
				}
				for _, l := range r.LicensesOf(f.First) {
					e.Tags = append(e.Tags, l.ID, l.Name)
				}
			}
		}
		for _, verdict := range r.VEX.Of(v) {
			e.Tags = append(e.Tags, statusTags(verdict)...)
		}
	}
	for _, list := range []*[]string{&e.Text, &e.Tags, &e.Versions, &e.Identifiers} {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	return e
}

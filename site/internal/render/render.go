// Package render turns a linked and assessed site into files: pages, JSON,
// downloads, feeds and the search index. The data/ tree is datahost's.
//
// The work is a list of independent tasks. A task that says what its inputs are
// (see inputs.go) is skipped when an earlier build had the same.
package render

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"
	"sync"

	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/digest"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/publish/output"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/urls"
	"sbomsite/site/internal/sitefile"
	"sbomsite/site/internal/snippet"
)

type renderer struct {
	*input.Site
	pages  *pages.Renderer
	theme  *pages.Theme
	folder *output.Folder
	// buffers holds *bytes.Buffer, and desks *desk.
	buffers, desks sync.Pool
	// csvRows and noticeEntries are by the number of facts.
	csvRows, noticeEntries *snippet.Table
	// documentSums holds what a link to each document shows.
	documentSums []digest.Sum
}

// desk is the memory that one task uses, and the next uses again.
type desk struct {
	json *api.Builder
	// before and after hold the components of a release's predecessor, and its own.
	before, after []catalog.Item
}

// Site writes everything but the data tree. Progress is told the number of tasks,
// and returns what to call as each ends.
func Site(ctx context.Context, site *input.Site, theme *pages.Theme, folder *output.Folder, progress func(total int) func()) error {
	r := &renderer{Site: site, pages: pages.New(site, theme), theme: theme, folder: folder}
	builder := api.Builders(site)
	r.desks.New = func() any { return &desk{json: builder()} }
	r.csvRows = snippet.New(len(site.AllFacts), func(out []byte, i int) []byte { return csvRow(out, site.AllFacts[i]) })
	r.noticeEntries = snippet.New(len(site.AllFacts), func(out []byte, i int) []byte { return noticeEntry(out, site.AllFacts[i]) })
	for _, d := range site.Documents {
		r.documentSums = append(r.documentSums, d.Sum.Text(site.Of(d).URL))
	}
	// The long tasks come first, so that the short ones fill in around them.
	tasks := []func() error{r.search, r.lookups, r.lists, r.ids, r.sitemap, r.feed, r.fixedFiles}
	for _, list := range r.pages.Lists() {
		tasks = append(tasks, func() error { return list(folder) })
	}
	tasks = appendTasks(tasks, site.Licenses, r.license)
	tasks = appendTasks(tasks, site.VEX.Vulnerabilities, r.vulnerability)
	// Packages need the least memory, so they are what runs beside the search index.
	tasks = appendTasks(tasks, scattered(site.Packages), r.pkg)
	// A document follows its release, whose packages are then still in the CPU's cache.
	for _, release := range site.Releases {
		tasks = append(tasks, func() error { return r.release(release) })
		tasks = appendTasks(tasks, documentsWith(slices.Concat(release.Documents, release.History), release), r.document)
	}
	tasks = appendTasks(tasks, documentsWith(site.Documents, nil), r.document)
	tasks = appendTasks(tasks, site.Families, r.family)
	tasks = appendTasks(tasks, site.Moved.Packages, r.movedPackage)
	tasks = appendTasks(tasks, site.Moved.Families, r.movedFamily)
	tasks = appendTasks(tasks, site.Moved.Licenses, r.movedLicense)
	step := progress(len(tasks))
	return parallel.Each(ctx, len(tasks), func(i int) error {
		defer step()
		return tasks[i]()
	})
}

func appendTasks[T any](tasks []func() error, items []T, run func(T) error) []func() error {
	for _, item := range items {
		tasks = append(tasks, func() error { return run(item) })
	}
	return tasks
}

// documentsWith keeps the documents whose first release is the given one, or that
// have none.
func documentsWith(documents []*catalog.Document, first *catalog.Release) []*catalog.Document {
	return slices.DeleteFunc(slices.Clone(documents), func(d *catalog.Document) bool {
		if len(d.Releases) == 0 {
			return first != nil
		}
		return d.Releases[0] != first
	})
}

// scattered deals packages from both ends of the list. Two workers then seldom
// create files in one folder, which the file system would do one at a time.
func scattered(packages []*catalog.Package) []*catalog.Package {
	dealt := make([]*catalog.Package, len(packages))
	for i := range dealt {
		if dealt[i] = packages[i/2]; i%2 == 1 {
			dealt[i] = packages[len(packages)-1-i/2]
		}
	}
	return dealt
}

func (r *renderer) once(inputs digest.Sum, run func(*output.Job) error) error {
	_, err := r.folder.Once(inputs, run)
	return err
}

// atDesk is once for a job that needs a desk.
func (r *renderer) atDesk(inputs digest.Sum, run func(*output.Job, *desk) error) error {
	d := r.desks.Get().(*desk)
	defer r.desks.Put(d)
	return r.once(inputs, func(job *output.Job) error { return run(job, d) })
}

// write makes a file in a buffer that is used again.
func (r *renderer) write(out pages.Writer, phase sitefile.Phase, name string, fill func(*bytes.Buffer) error) error {
	buffer, ok := r.buffers.Get().(*bytes.Buffer)
	if !ok {
		buffer = new(bytes.Buffer)
	}
	defer r.buffers.Put(buffer)
	buffer.Reset()
	if err := fill(buffer); err != nil {
		return err
	}
	return out.Write(phase, name, buffer.Bytes())
}

func (r *renderer) json(out pages.Writer, phase sitefile.Phase, name string, value any) error {
	return r.write(out, phase, name, func(b *bytes.Buffer) error { return api.Encode(b, value) })
}

func (r *renderer) document(d *catalog.Document) error {
	return r.atDesk(r.documentInputs(d), func(job *output.Job, at *desk) error {
		return cmp.Or(r.pages.Document(job, d), r.json(job, sitefile.Pages, urls.DocumentAPI(d.ID), at.json.Document(d)))
	})
}

func (r *renderer) pkg(p *catalog.Package) error {
	return r.atDesk(r.packageInputs(p), func(job *output.Job, at *desk) error {
		return cmp.Or(r.pages.Package(job, p), r.json(job, sitefile.Pages, urls.PackageAPI(p.Stem), at.json.Packages(p)))
	})
}

func (r *renderer) family(f *catalog.Family) error {
	return r.once(familyInputs(f), func(job *output.Job) error { return r.pages.Family(job, f) })
}

func (r *renderer) license(l *catalog.License) error { return r.pages.License(r.folder, l) }

func (r *renderer) vulnerability(v *vex.Vulnerability) error {
	data, target := api.NewVulnerability(v), pages.Link{Text: v.ID, URL: urls.VulnerabilityPage(v.Stem)}
	err := cmp.Or(r.pages.Vulnerability(r.folder, v), r.json(r.folder, sitefile.Pages, urls.VulnerabilityAPI(v.Stem), data))
	data.MovedTo = urls.VulnerabilityAPI(v.Stem)
	for _, stem := range v.AliasStems {
		err = cmp.Or(err, r.pages.Moved(r.folder, urls.VulnerabilityPage(stem), target),
			r.json(r.folder, sitefile.Pages, urls.VulnerabilityAPI(stem), data))
	}
	return err
}

func (r *renderer) lists() error {
	return cmp.Or(r.json(r.folder, sitefile.Lists, urls.Documents, api.NewDocumentList(r.Site, r.Documents)),
		r.json(r.folder, sitefile.Lists, urls.Products, api.NewProductList(r.Catalog)),
		r.json(r.folder, sitefile.Lists, urls.Names, api.NewNameList(r.Catalog)),
		r.json(r.folder, sitefile.Lists, urls.VulnList, api.NewVulnerabilityList(r.VEX)))
}

func (r *renderer) lookups() error {
	lookups := api.NewLookups(r.Catalog)
	for _, name := range lookups.Files() {
		if err := r.once(lookups.Inputs(name), func(job *output.Job) error { return r.json(job, sitefile.Lists, name, lookups.File(name)) }); err != nil {
			return err
		}
	}
	return nil
}

// ids writes the lookups by namespace: as written, and for a serial number also
// in its usual spelling.
func (r *renderer) ids() error {
	written := map[string]bool{}
	for _, d := range r.Documents {
		for _, namespace := range []string{d.Namespace, sbom.Serial(d.Namespace)} {
			if namespace == "" || written[namespace] {
				continue
			}
			written[namespace] = true
			if err := r.json(r.folder, sitefile.Lists, urls.IDLookup(namespace), api.NewDocumentList(r.Site, r.Named(namespace))); err != nil {
				return err
			}
		}
	}
	return nil
}

// fixedFiles writes the files that do not depend on the documents. The publisher's
// own come last, and replace ours.
func (r *renderer) fixedFiles() error {
	schema, err := api.Schema()
	if err != nil {
		return err
	}
	files := map[string][]byte{urls.Schema: schema, "_headers": host.Headers(pages.BasePath(r.BaseURL))}
	if !r.folder.Foreign(".nojekyll") {
		files[".nojekyll"] = nil
	}
	if len(r.Config.SecurityTxt.Contact) > 0 {
		files[urls.SecurityTxt] = host.SecurityTxt(r.Config.SecurityTxt, r.BaseURL)
	}
	maps.Copy(files, r.theme.Files)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := r.folder.Write(sitefile.Documents, name, files[name]); err != nil {
			return err
		}
	}
	return nil
}

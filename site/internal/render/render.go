// Package render turns a linked and assessed site into files: pages, JSON, downloads, feeds
// and the search index. outputs.go lists them all. The data/ tree is package datatree's.
//
// Every file is made from plain data. A file is left alone when an earlier build wrote it
// from equal data, which for a page saves running its template.
package render

import (
	"context"
	"maps"
	"slices"
	"sync"

	"sbomsite/index"
	"sbomsite/site/internal/cache"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/downloads"
	"sbomsite/site/internal/render/input"
	"sbomsite/site/internal/render/pages"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/sitefile"
)

// part is a piece of an output that can be written by itself.
type part struct {
	// pages holds its pages that the sitemap lists.
	pages []string
	// entries, if set, returns what search finds of it.
	entries func() []index.Entry
	write   func() error
}

type renderer struct {
	site   *input.Site
	theme  *theme.Theme
	pages  *pages.Renderer
	maker  *downloads.Maker
	folder sitefile.Folder
	parts  []part
}

// Site writes every output. Progress is told the number of parts, and returns what to call
// as each ends.
func Site(
	ctx context.Context, site *input.Site, look *theme.Theme, folder sitefile.Folder, progress func(total int) func(),
) error {
	r := newRenderer(site, look, folder)
	step := progress(len(r.parts))
	err := parallel.Each(ctx, len(r.parts), func(i int) error {
		defer step()
		return r.parts[i].write()
	})
	if err != nil {
		return err
	}
	return r.shortenedTables()
}

func newRenderer(site *input.Site, look *theme.Theme, folder sitefile.Folder) *renderer {
	var menu []string
	for _, o := range outputs {
		if o.menu != "" && o.isIn(site) {
			menu = append(menu, o.menu)
		}
	}
	r := &renderer{site: site, theme: look, folder: folder}
	r.pages, r.maker = pages.New(site, look, menu), downloads.NewMaker(site.Catalog)
	for _, o := range outputs {
		if o.isIn(site) {
			r.parts = append(r.parts, o.parts(r)...)
		}
	}
	return r
}

// buffers holds *[]byte. Without it a build allocates twice as much.
var buffers = sync.Pool{New: func() any { return new([]byte) }}

// withBytes calls use with what fill appends to an empty buffer.
func withBytes(fill func([]byte) ([]byte, error), use func([]byte) error) error {
	buffer := buffers.Get().(*[]byte)
	defer buffers.Put(buffer)
	data, err := fill((*buffer)[:0])
	if err != nil {
		return err
	}
	*buffer = data
	return use(data)
}

// write writes a file. With its content as the key, one that is unchanged need not be read.
func (r *renderer) write(phase sitefile.Phase, name string, data []byte) error {
	_, err := r.folder.Once(cache.KeyOf(name, data), func(out sitefile.Writer) (string, error) {
		return "", out.Write(phase, name, data)
	})
	return err
}

// file writes the file that fill appends.
func (r *renderer) file(phase sitefile.Phase, name string, fill func([]byte) ([]byte, error)) error {
	return withBytes(fill, func(data []byte) error { return r.write(phase, name, data) })
}

func (r *renderer) json(phase sitefile.Phase, name string, value any) error {
	return r.file(phase, name, func(out []byte) ([]byte, error) { return api.Append(out, value) })
}

// files writes some files, by path.
func (r *renderer) files(phase sitefile.Phase, files map[string][]byte) error {
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := r.write(phase, name, files[name]); err != nil {
			return err
		}
	}
	return nil
}

// html runs the templates of some pages. A template sees nothing but its view, so the view
// and the templates' text are the key.
func (r *renderer) html(files []pages.File) error {
	for _, f := range files {
		_, err := r.folder.Once(cache.KeyOf(r.theme.Key, f), func(out sitefile.Writer) (string, error) {
			fill := func(b []byte) ([]byte, error) { return r.theme.Page(b, f.Template, f.View) }
			return "", withBytes(fill, func(data []byte) error { return out.Write(sitefile.Pages, f.Path, data) })
		})
		if err != nil {
			return err
		}
	}
	return nil
}

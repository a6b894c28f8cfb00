package site

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"path"
	"slices"

	"sbomsite/site/internal/config"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/publish/datatree"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/publish/state"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/read/source"
)

// This file is about the site as it was published: its state, and its documents whose
// files can no longer be read.

// readState takes the state from the published site, or else from the output.
func (b *build) readState(ctx context.Context) (err error) {
	for _, location := range []string{b.Previous, b.Out} {
		if location == "" || b.previous != nil {
			continue
		}
		b.published, err = remote.Open(location)
		if err != nil {
			return err
		}
		b.previous, err = state.Read(ctx, b.published, location != b.Out || !b.folder.Interrupted())
		if err != nil {
			return err
		}
	}
	b.checkOutput(ctx)
	if b.site.BaseURL == "" && b.previous != nil {
		b.site.BaseURL, err = config.BaseURL(b.previous.BaseURL)
	}
	return err
}

// publishedBytes returns a published document, from the output or else from the published site.
func (b *build) publishedBytes(ctx context.Context, r state.Record) (data []byte, err error) {
	out, err := remote.Open(b.Out)
	if err != nil {
		return nil, err
	}
	for _, site := range []*remote.Site{out, b.published} {
		data, err = site.Get(ctx, "data/"+r.Path, remote.Document)
		if err == nil && fmt.Sprintf("%x", sha256.Sum256(data)) == r.ID {
			return data, nil
		}
	}
	return nil, cmp.Or(err, fmt.Errorf("data/%s is not as it was published", r.Path))
}

// orphan is a published document whose file is still in the input, but gives no document.
type orphan struct {
	state.Record
	file *source.File
	// whole is set if the file is the document's own, and no archive or folder around it.
	whole bool
}

func (b *build) orphans(ctx context.Context) (orphans []orphan) {
	barren := map[string]*source.File{}
	for _, f := range b.set.Files {
		if f.Status == source.Skipped || f.Status == source.Failed {
			barren[datatree.Origin(f.Path)] = f
		}
	}
	if b.previous == nil || len(barren) == 0 {
		return nil
	}
	present := map[string]bool{}
	for _, d := range b.set.Documents() {
		present[d.ID] = true
	}
	for _, r := range b.previous.Documents {
		if present[r.ID] {
			continue
		}
		if len(r.Origins) == 0 {
			r.Origins = b.recoverOrigins(ctx, r, barren)
		}
		if at := slices.IndexFunc(r.Origins, func(origin string) bool { return barren[origin] != nil }); at >= 0 {
			orphans = append(orphans, orphan{r, barren[r.Origins[at]], at == 0})
		}
	}
	return orphans
}

// recoverOrigins finds which of some files a document in a state of version 1 came from.
func (b *build) recoverOrigins(
	ctx context.Context,
	r state.Record,
	files map[string]*source.File,
) (origins []string) {
	// If the document cannot be had, only its name is left to go by.
	data, _ := b.publishedBytes(ctx, r)
	found, _ := read.File(r.Path, data, read.Limits(b.site.Config.Limits))
	for origin, f := range files {
		if len(found) > 0 && datatree.CameFrom(r, found[0].Document, f.Path) ||
			len(found) == 0 && path.Base(f.Path) == path.Base(r.Path) {
			origins = append(origins, origin)
		}
	}
	slices.Sort(origins)
	return origins
}

// keepPublished fails each file that was published and is now no SBOM. With KeepGoing,
// what a failed file held stays published.
func (b *build) keepPublished(ctx context.Context) error {
	for _, o := range b.orphans(ctx) {
		if o.file.Status == source.Skipped {
			o.file.FailAsLost("data/" + o.Path)
		}
		if !b.KeepGoing || o.file.Denied {
			continue
		}
		data, err := b.publishedBytes(ctx, o.Record)
		if err != nil {
			return fault.In(o.file.Path, fault.New("mend the file, or remove it to unpublish the document",
				"the file cannot be read, and neither can its published copy: %v", err))
		}
		name := o.file.Path
		if !o.whole {
			name = path.Join(name, path.Base(o.Path))
		}
		kept, err := b.set.Keep(name, data)
		if err != nil {
			return err
		}
		if kept {
			b.kept[o.ID] = o
		}
	}
	return nil
}

func (b *build) isKept(id string) bool { return b.kept[id].file != nil }

// checkOutput warns when Previous is behind the output, as with an upload that is not yet through.
func (b *build) checkOutput(ctx context.Context) {
	out, err := remote.Open(b.Out)
	if err != nil || b.previous == nil || b.published.Location == b.Out {
		return
	}
	// The output's state is only a second opinion, so it may be damaged.
	own, _ := state.Read(ctx, out, false)
	known := map[string]bool{}
	for _, r := range slices.Concat(b.previous.Documents, b.previous.Removed) {
		known[r.Path] = true
	}
	var unknown []string
	for _, r := range cmp.Or(own, &state.State{}).Documents {
		if !known[r.Path] {
			unknown = append(unknown, "data/"+r.Path)
		}
	}
	if len(unknown) > 0 {
		b.cautions = append(
			b.cautions,
			"the site at --previous lacks documents of the last build here, so they count as never published: "+
				some(unknown, 3),
		)
	}
}

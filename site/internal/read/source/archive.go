package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read"
	"sbomsite/site/internal/sitefile"
)

// archive is a tar or zip file that is being read as a folder.
type archive struct {
	*File
	set     *Set
	quota   *read.Quota
	members []*member
	reading sync.WaitGroup
	// sites holds the folders that are built sites. The root is ".".
	sites map[string]bool
}

// member is what became of one entry: a file, or the files of an archive inside.
type member struct {
	name    string
	damaged bool
	files   []*File
	err     error
}

// unpack reads the entries of f, and returns the files that stand in its place.
func (s *Set) unpack(ctx context.Context, f *File, content *io.SectionReader, quota *read.Quota) ([]*File, error) {
	a := &archive{File: f, set: s, quota: quota, sites: map[string]bool{}}
	err := read.Walk(f.Path, content, f.depth, quota, func(e read.Entry) error {
		a.add(ctx, e)
		return cmp.Or(ctx.Err(), quota.Err())
	})
	a.reading.Wait()
	if isNoRoom(err) {
		return nil, fault.In(f.shown, err)
	}
	for _, m := range a.members {
		if m.err != nil {
			return nil, m.err
		}
	}
	a.members = slices.DeleteFunc(a.members, a.inSite)
	return a.settle(cmp.Or(err, quota.Err())), ctx.Err()
}

// isSource reports whether the archive is SRC itself.
func (a *archive) isSource() bool { return a.real == a.set.src }

// add reads an entry: on another core if one is free, and else before it returns, which
// bounds how many entries are in memory.
func (a *archive) add(ctx context.Context, e read.Entry) {
	if dir, ok := strings.CutSuffix("./"+e.Name, "/"+sitefile.Manifest); ok {
		a.sites[path.Clean(dir)] = true
	}
	if foreignEntry(e.Name) {
		e.Content.Close()
		return
	}
	f := &File{Path: a.Path + "/" + e.Name, shown: a.shown + filepath.FromSlash("/"+e.Name),
		Modified: a.Modified, link: a.link, depth: e.Depth}
	m := &member{name: e.Name, damaged: e.Damaged, files: []*File{f}}
	a.members = append(a.members, m)
	if e.Err != nil {
		f.stop(e.Err)
		// Unless it is damaged, an entry only fails here as an SBOM that is too large.
		f.meant = f.Status == Failed && (!e.Damaged || read.NamesSBOM(e.Name))
		return
	}
	f.Size = e.Content.Size()
	load := func() {
		defer e.Content.Close()
		m.files, m.err = a.set.load(ctx, f, e.Content.SectionReader, a.quota)
	}
	select {
	case a.set.helpers <- struct{}{}:
		a.reading.Go(func() {
			load()
			<-a.set.helpers
		})
	default:
		load()
	}
}

// foreignEntry reports whether an entry is version control's, or macOS's file attributes.
func foreignEntry(name string) bool {
	dir, base := path.Split(name)
	foreign := func(folder string) bool { return slices.Contains(foreignNames, folder) }
	return strings.HasPrefix(base, "._") || slices.ContainsFunc(strings.Split(dir, "/"), foreign)
}

// inSite reports whether an entry is part of a built site. As with a folder, SRC itself
// is never passed over.
func (a *archive) inSite(m *member) bool {
	for dir := path.Dir(m.name); dir != "."; dir = path.Dir(dir) {
		if a.sites[dir] {
			return true
		}
	}
	return a.sites["."] && !a.isSource()
}

// settle decides what stands in the archive's place, given the error of walking it.
// An archive that is there for its SBOMs is a folder. Any other, such as a release's
// sources, is one file, and the broken test data in it is no reason to fail.
func (a *archive) settle(err error) []*File {
	var files []*File
	for _, m := range a.members {
		files = append(files, m.files...)
	}
	holdsSBOM := slices.ContainsFunc(files, func(f *File) bool { return f.meant })
	_, tooDeep := errors.AsType[*read.TooDeep](err)
	_, unfinished := errors.AsType[*read.Unfinished](err)
	a.meant = holdsSBOM || tooDeep || a.isSource() || read.NamesSBOM(a.Path)
	failed := slices.ContainsFunc(files, func(f *File) bool { return f.Status == Failed })
	switch {
	case unfinished && !a.meant:
		a.skip("it is an archive with no SBOM as far as it was read: " + err.Error())
	case err != nil:
		// No entry is kept, as the checksum of a compressed stream covers them all.
		a.stop(err)
	case holdsSBOM:
		return files
	case a.meant && failed:
		// What the archive's name says goes for its entries, also in an archive around it.
		for _, f := range files {
			f.meant = true
		}
		return files
	default:
		return a.withoutSBOM(files)
	}
	a.meant = a.meant && a.Status == Failed
	return []*File{a.File}
}

// withoutSBOM sums up an archive in which no SBOM was seen. Scanners' reports are listed
// in its place, as each has a command that converts it.
func (a *archive) withoutSBOM(files []*File) []*File {
	const reason = "it is an archive with no SBOM in it"
	a.meant = false
	if at := slices.IndexFunc(a.members, func(m *member) bool { return m.damaged }); at >= 0 {
		// Nobody can say what such an entry holds. The first stands for them all.
		return a.members[at].files
	}
	reports := slices.DeleteFunc(slices.Clone(files), func(f *File) bool { return f.Scanned == nil })
	if len(reports) > 0 {
		return reports
	}
	lookalike := slices.IndexFunc(files, func(f *File) bool { return f.Lookalike })
	failed := slices.IndexFunc(files, func(f *File) bool { return f.Status == Failed })
	switch {
	case lookalike >= 0:
		a.skip(reason + "; " + a.mention(files[lookalike], "is skipped"))
		a.Lookalike = true
	case failed >= 0:
		a.skip(reason + "; " + a.mention(files[failed], "cannot be read"))
	default:
		a.skip(reason)
	}
	return []*File{a.File}
}

// mention says what became of an entry that is not listed itself.
func (a *archive) mention(entry *File, what string) string {
	return fmt.Sprintf("%s %s: %s", strings.TrimPrefix(entry.Path, a.Path+"/"), what, entry.Notes[0].Message)
}

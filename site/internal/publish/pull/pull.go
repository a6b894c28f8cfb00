// Package pull mirrors a data host's feed into a folder.
//
// Nothing that the host says is trusted: every write goes through an os.Root, and only a file that
// an earlier pull of the same host fetched, and that nobody has changed, is replaced or removed.
package pull

import (
	"cmp"
	"context"
	"crypto/sha256"
	"crypto/sha512"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/publish/sign"
	"sbomsite/site/internal/slug"
)

// Counts says what became of the feed's files.
type Counts struct {
	Fetched, Unchanged, Removed int
	// Unlisted counts the files that stay, though the feed neither lists them nor says that they are deleted.
	Unlisted int
}

const (
	connections = 6
	// maxUnreachable is how many failed requests end a pull from a host that has gone down.
	maxUnreachable = 10
)

type puller struct {
	host *remote.Site
	// source names the host in the records, and keyID the key.
	source, keyID string
	keys          *sign.Keys
	dir           string
	records       *records

	mu sync.Mutex
	Counts
	faults      map[string]error
	unreachable int
}

// Run pulls a host's feed. With a key, each file needs a signature by it. A file that fails is left
// as it was, and the others are still fetched; the error joins all the faults.
func Run(ctx context.Context, host *remote.Site, dir string, keys *sign.Keys) (Counts, error) {
	f, err := readFeed(ctx, host)
	if err != nil {
		return Counts{}, err
	}
	p := &puller{host: host, source: host.ID(), keys: keys, dir: dir, faults: map[string]error{}}
	if keys != nil {
		p.keyID = keys.ID()
	}
	p.records, err = openRecords(dir)
	if err != nil {
		return Counts{}, err
	}
	defer p.records.close()
	for name, gone := range f.deleted {
		if gone.time.After(f.listed[name].time) {
			delete(f.listed, name)
		}
	}
	// Removals come first, as a new file may take the place of an old folder.
	p.remove(f, func(own record) bool { return f.gone(own.Path, own.Time) })
	names := slices.Sorted(maps.Keys(f.listed))
	err = parallel.With(ctx, connections, len(names), func(i int) error {
		return p.note(names[i], p.update(ctx, f.listed[names[i]]))
	})
	// A plain file gives way to its compressed form only once that is here.
	p.Unlisted = p.remove(f, func(own record) bool {
		packed := own.Path + ".bz2"
		return err == nil && f.listed[packed] != row{} && p.faults[packed] == nil
	})
	all := append(f.faults, err, cmp.Or(p.records.closeLog(), p.records.rewrite()))
	for _, name := range slices.Sorted(maps.Keys(p.faults)) {
		all = append(all, p.faults[name])
	}
	return p.Counts, errors.Join(all...)
}

// unreachable is a request that failed for another reason than a missing file.
type unreachable struct{ error }

// note records a file's fault, if it has one. It returns an error when there is no use in going on.
func (p *puller) note(name string, err error) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if failed, ok := errors.AsType[unreachable](err); ok {
		p.unreachable++
		err = fault.New("pull again; what has arrived is kept", "%v", failed.error)
	}
	if err != nil && !errors.Is(err, context.Canceled) {
		p.faults[name] = fault.In(filepath.Join(p.dir, name), err)
	}
	if p.unreachable >= maxUnreachable {
		return fault.New("pull again later; what has arrived is kept", "%s keeps failing", p.host.Location)
	}
	return nil
}

func (p *puller) count(n *int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	*n++
}

// local returns the SHA-256 of the file at a path, or "" if there is none.
func (p *puller) local(name string) (string, error) {
	info, err := p.records.root.Lstat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	if err != nil || !info.Mode().IsRegular() {
		return "", fault.New(moveHint, "something that is no plain file is in the way")
	}
	file, err := p.records.root.Open(name)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return fmt.Sprintf("%x", hash.Sum(nil)), err
}

const moveHint = "move it away, or pull each host into a folder of its own"

// remove deletes some of the files that we fetched from this host, and that its feed does not list. It
// counts the others.
func (p *puller) remove(f *feed, gone func(record) bool) (kept int) {
	for _, name := range slices.Sorted(maps.Keys(p.records.byPath)) {
		ours := slices.ContainsFunc(p.records.byPath[name], func(r record) bool { return r.Host == p.source })
		if _, listed := f.listed[name]; listed || !ours {
			continue
		}
		sum, err := p.local(name)
		own, known := p.records.find(name, sum)
		switch {
		case err != nil || !known:
			// It is gone, or someone has made it their own.
			p.records.settle(name)
		case own.Host != p.source:
		case !gone(own):
			kept++
		default:
			_ = p.note(name, p.delete(name))
		}
	}
	return kept
}

func (p *puller) delete(name string) error {
	if err := p.records.root.Remove(name); err != nil {
		return err
	}
	p.records.settle(name)
	p.Removed++
	for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
		if info, err := p.records.root.Lstat(dir); err != nil || !info.IsDir() || p.records.root.Remove(dir) != nil {
			break
		}
	}
	return nil
}

// update brings one file up to date.
func (p *puller) update(ctx context.Context, r row) error {
	sum, err := p.local(r.local)
	if err != nil {
		return err
	}
	own, ours := p.records.find(r.local, sum)
	ours = ours && own.Host == p.source
	if ours && own.Time.Equal(r.time) && (p.keys == nil || own.Key == p.keyID) {
		p.records.settle(r.local, own)
		p.count(&p.Unchanged)
		return nil
	}
	data, fetched, err := p.content(ctx, r, sum != "")
	if err != nil {
		return err
	}
	next := record{p.source, r.local, fmt.Sprintf("%x", sha256.Sum256(data)), r.time, p.keyID}
	switch {
	case sum != "" && !ours && sum != next.SHA256:
		return fault.New(moveHint, "a file that this host's pull did not write is in the way")
	case sum != "" && !ours:
		p.count(&p.Unchanged)
		return nil
	}
	if err := p.records.add(next); err != nil {
		return err
	}
	if !fetched {
		p.count(&p.Unchanged)
	} else if err := p.write(r.local, data); err != nil {
		return fault.New("check the free space and permissions, then pull again", "%v", err)
	} else {
		p.count(&p.Fetched)
	}
	p.records.settle(r.local, next)
	return nil
}

// content returns a row's bytes, checked. It does not fetch them if the local file has the right ones.
func (p *puller) content(ctx context.Context, r row, exists bool) (data []byte, fetched bool, err error) {
	matches, err := p.checksum(ctx, r.remote)
	if err != nil {
		return nil, false, err
	}
	if exists && matches != nil {
		data, _ = p.records.root.ReadFile(r.local)
	}
	fetched = !exists || matches == nil || !matches(data)
	if fetched {
		data, err = p.get(ctx, r.remote, remote.Document)
	}
	if err != nil {
		return nil, false, missing(err, "the feed lists it, and the host does not have it")
	}
	if matches != nil && !matches(data) {
		return nil, false, fault.New(hostHint, "the host's file does not match its checksum")
	}
	if p.keys == nil {
		return data, fetched, nil
	}
	signature, err := p.get(ctx, r.remote+".asc", remote.Small)
	if err != nil {
		return nil, false, missing(err, "the host has no signature for it")
	}
	if err := p.keys.Verify(data, signature); err != nil {
		return nil, false, fault.New("check that --key is this host's key", "the signature does not hold: %v", err)
	}
	return data, fetched, nil
}

const hostHint = "if the host was being updated, pull again; otherwise tell its publisher"

func missing(err error, text string) error {
	if errors.Is(err, remote.ErrNotFound) {
		return fault.New(hostHint, "%s", text)
	}
	return err
}

// checksum returns a test by the host's sidecar. With a key, the signature can stand in for one, and
// the test is then nil.
func (p *puller) checksum(ctx context.Context, name string) (func([]byte) bool, error) {
	for _, sidecar := range []struct {
		suffix string
		sum    func([]byte) string
	}{
		{".sha256", func(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }},
		{".sha512", func(data []byte) string { return fmt.Sprintf("%x", sha512.Sum512(data)) }},
	} {
		line, err := p.get(ctx, name+sidecar.suffix, remote.Small)
		if errors.Is(err, remote.ErrNotFound) {
			continue
		}
		words := strings.Fields(strings.ToLower(strings.TrimPrefix(string(line), "\ufeff")))
		return func(data []byte) bool { return slices.Contains(words, sidecar.sum(data)) }, err
	}
	if p.keys != nil {
		return nil, nil
	}
	return nil, fault.New("if the host signs its files, pass --key", "the host has no .sha256 or .sha512 for it")
}

func (p *puller) get(ctx context.Context, name string, limit int64) ([]byte, error) {
	data, err := p.host.Get(ctx, name, limit)
	if err != nil && !errors.Is(err, remote.ErrNotFound) && ctx.Err() == nil {
		return nil, unreachable{err}
	}
	return data, err
}

// write puts a file in place whole.
func (p *puller) write(name string, data []byte) error {
	root, staged := p.records.root, stage+"/"+slug.Hash(name)
	if err := cmp.Or(root.WriteFile(staged, data, 0o644), root.MkdirAll(path.Dir(name), 0o755)); err != nil {
		return err
	}
	return root.Rename(staged, name)
}

// Package verify checks a published site from outside, as a mirror client sees it.
package verify

import (
	"context"
	"crypto/sha256"
	"crypto/sha512"
	"errors"
	"fmt"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/publish/datatree"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/publish/sign"
	"sbomsite/site/internal/render/api"
	"sbomsite/site/internal/render/urls"
)

// Counts says how much was checked.
type Counts struct{ Documents, Signatures, Copies int }

const (
	// connections is how many files are fetched at once.
	connections = 6
	// maxUnreachable is how many failed requests end a check, so that a host that
	// has gone down is not tried once for every file.
	maxUnreachable = 10
)

type checker struct {
	ctx  context.Context
	site *remote.Site
	keys *sign.Keys

	mu sync.Mutex
	Counts
	faults      map[string]bool
	unreachable int
	// sums holds the SHA-256 of each file fetched, or "" if it could not be.
	sums map[string]string
	// promised holds the SHA-256 of each file in the list of derived files.
	promised map[string]string
}

// Check returns all the faults of a site, joined.
func Check(ctx context.Context, site *remote.Site, keys *sign.Keys) (Counts, error) {
	if _, err := site.Get(ctx, "data/sbom/changes.csv", remote.List); err != nil {
		return Counts{}, fault.New("give the site's root, which holds data/", "%v", err)
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	c := &checker{ctx: ctx, site: site, keys: keys, faults: map[string]bool{}, sums: map[string]string{}}
	if own, err := site.Get(ctx, urls.PublicKey, remote.Small); keys == nil && err == nil {
		if read, err := sign.ReadKeys(own); err == nil {
			c.keys = &read
		} else {
			c.fault(urls.PublicKey, "%v", err)
		}
	}
	listed := map[string]bool{}
	for _, feed := range datatree.Feeds {
		c.feed("data/"+feed+"/", listed)
	}
	sums := c.checksumList(urls.ChecksumList)
	for name := range listed {
		if sums != nil && sums[name] == "" {
			c.fault(name, "it is not in %s", urls.ChecksumList)
		}
	}
	c.documents(listed)
	c.derived()

	all := []error{ctx.Err()}
	for _, text := range slices.Sorted(maps.Keys(c.faults)) {
		all = append(all,
			fault.New("if the site was being updated, try again; otherwise build and upload it anew", "%s", text))
	}
	return c.Counts, errors.Join(all...)
}

func (c *checker) fault(name, format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faults[name+": "+fmt.Sprintf(format, args...)] = true
}

func (c *checker) count(n *int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	*n++
}

func (c *checker) each(n int, check func(i int)) {
	_ = parallel.With(c.ctx, connections, n, func(i int) error {
		check(i)
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.unreachable >= maxUnreachable {
			return errors.ErrUnsupported // any error stops the rest; the faults are recorded
		}
		return nil
	})
}

func (c *checker) get(name string, limit int64) ([]byte, bool) {
	data, err := c.site.Get(c.ctx, name, limit)
	sum := ""
	switch {
	case errors.Is(err, remote.ErrNotFound):
		c.fault(name, "the file is missing")
	case err != nil:
		c.fault(name, "%v", errors.Unwrap(err))
		c.count(&c.unreachable)
	default:
		sum = fmt.Sprintf("%x", sha256.Sum256(data))
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.sums[name] = sum
	return data, err == nil
}

// expect checks a file's SHA-256, fetching it only if that has not been done.
func (c *checker) expect(name, wanted, source string) {
	sum := func() (string, bool) {
		c.mu.Lock()
		defer c.mu.Unlock()
		sum, known := c.sums[name]
		return sum, known
	}
	if _, known := sum(); !known {
		c.get(name, remote.Document)
	}
	if got, _ := sum(); got != "" && got != wanted {
		c.fault(name, "the checksum is not the one in %s", source)
	}
}

var row = regexp.MustCompile(`^"([A-Za-z0-9-][\w.-]*(?:/[A-Za-z0-9-][\w.-]*)*)","([^"]+)"\n$`)

// rows reads changes.csv or deletions.csv, and returns its paths.
func (c *checker) rows(name string) (paths []string) {
	data, _ := c.get(name, remote.List)
	var before time.Time
	number := 0
	for line := range strings.Lines(string(data)) {
		number++
		place := fmt.Sprintf("%s:%d", name, number)
		m := row.FindStringSubmatch(line)
		if m == nil {
			c.fault(place, `the row is not "path","time" with a portable path and LF`)
			continue
		}
		when, err := time.Parse(time.RFC3339, m[2])
		if err != nil {
			c.fault(place, "the time is not valid")
		} else if number > 1 && when.After(before) {
			c.fault(place, "the row is newer than the one before it")
		}
		paths, before = append(paths, m[1]), when
	}
	return paths
}

func (c *checker) feed(dir string, listed map[string]bool) {
	paths := c.rows(dir + "changes.csv")
	bases := map[string]bool{}
	for _, name := range paths {
		if base := strings.ToLower(path.Base(name)); bases[base] {
			c.fault(dir+name, "another row has the same base name")
		} else {
			bases[base], listed[dir+name] = true, true
		}
	}
	for _, name := range c.rows(dir + "deletions.csv") {
		if listed[dir+name] {
			c.fault(dir+name, "it is in both changes.csv and deletions.csv")
		}
	}
	if index, ok := c.get(dir+"index.txt", remote.List); ok &&
		!slices.Equal(slices.Sorted(strings.FieldsSeq(string(index))), slices.Sorted(slices.Values(paths))) {
		c.fault(dir+"index.txt", "it does not list the same files as changes.csv")
	}
	c.each(len(paths), func(i int) { c.document(dir + paths[i]) })
}

func (c *checker) document(name string) {
	if c.withSidecars(name) {
		c.count(&c.Documents)
	}
}

// withSidecars checks a file against its checksums and its signature, and reports whether it is there.
func (c *checker) withSidecars(name string) bool {
	data, ok := c.get(name, remote.Document)
	if !ok {
		return false
	}
	for suffix, sum := range map[string]string{
		".sha256": fmt.Sprintf("%x", sha256.Sum256(data)),
		".sha512": fmt.Sprintf("%x", sha512.Sum512(data)),
	} {
		if line, ok := c.get(name+suffix, remote.Small); ok && string(line) != sum+"  "+path.Base(name)+"\n" {
			c.fault(name, "it does not match %s", path.Base(name)+suffix)
		}
	}
	c.signature(name, data)
	return true
}

func (c *checker) signature(name string, data []byte) {
	if c.keys == nil {
		return
	}
	if signature, ok := c.get(name+".asc", remote.Small); !ok {
		return
	} else if err := c.keys.Verify(data, signature); err != nil {
		c.fault(name+".asc", "the signature does not hold: %v", err)
	} else {
		c.count(&c.Signatures)
	}
}

// checksumList checks a list that ties files to the key, and returns their checksums by path.
func (c *checker) checksumList(list string) map[string]string {
	data, ok := c.get(list, remote.List)
	if !ok {
		return nil
	}
	c.signature(list, data)
	var names []string
	sums := map[string]string{}
	for line := range strings.Lines(string(data)) {
		sum, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		names, sums["data/"+name] = append(names, "data/"+name), sum
	}
	c.each(len(names), func(i int) { c.expect(names[i], sums[names[i]], list) })
	return sums
}

// documents checks what the JSON promises: downloads, namespace copies, lookups.
func (c *checker) documents(listed map[string]bool) {
	var list api.DocumentList
	if err := c.site.JSON(c.ctx, urls.Documents, &list); err != nil {
		c.fault(urls.Documents, "%v", err)
		return
	}
	if len(list.Documents) != len(listed) {
		c.fault(urls.Documents, "it has %d documents, and the feeds have %d", len(list.Documents), len(listed))
	}
	c.each(len(list.Documents), func(i int) {
		d := list.Documents[i]
		c.expect(d.URL, d.ID, urls.Documents)
		if !listed[d.URL] && !listed[d.URL+".bz2"] {
			c.fault(d.URL, "it is in no changes.csv")
		}
		if d.Copy != "" {
			c.expect(d.Copy, d.ID, urls.Documents)
			c.count(&c.Copies)
		}
		if d.DocumentID == "" {
			return
		}
		if lookup, ok := c.get(urls.IDLookup(d.DocumentID), remote.List); ok &&
			!strings.Contains(string(lookup), `"`+d.ID+`"`) {
			c.fault(urls.IDLookup(d.DocumentID), "it does not list %s", d.URL)
		}
	})
}

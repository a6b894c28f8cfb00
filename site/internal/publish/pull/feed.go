package pull

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"
	"time"
	"unicode"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/sitefile"
	"sbomsite/site/internal/slug"
)

// row is a file of a feed, and when it was last changed or removed.
type row struct {
	// remote is its path from the host's address, and local that from the folder.
	remote, local string
	time          time.Time
}

// feed is what a host's lists say, by local path.
type feed struct {
	listed, deleted map[string]row
	// faults holds those of rows that cannot be used.
	faults []error
}

// gone reports whether a file that is not listed was deleted since some time.
func (f *feed) gone(name string, since time.Time) bool {
	deleted := func(name string) bool { return f.deleted[name] != row{} && !f.deleted[name].time.Before(since) }
	return deleted(name) || deleted(name+".bz2")
}

// layouts lists where feeds may be: at the address itself, or below a site's root, or below its data
// folder. Each entry maps a feed's folder at the host to ours.
var layouts = [][][2]string{
	{{"", ""}},
	{{"data/sbom/", "sbom/"}, {"data/vex/", "vex/"}},
	{{"sbom/", "sbom/"}, {"vex/", "vex/"}},
}

// readFeed reads the lists of the first layout that the host has.
func readFeed(ctx context.Context, host *remote.Site) (*feed, error) {
	f := &feed{listed: map[string]row{}, deleted: map[string]row{}}
	for _, layout := range layouts {
		found := false
		for _, folders := range layout {
			err := f.read(ctx, host, folders, "changes.csv", f.listed)
			if errors.Is(err, remote.ErrNotFound) {
				continue
			}
			found = true
			if err == nil {
				err = f.read(ctx, host, folders, "deletions.csv", f.deleted)
			}
			if err != nil && !errors.Is(err, remote.ErrNotFound) {
				return nil, err
			}
		}
		if found {
			return f, nil
		}
	}
	return nil, fault.In(host.Location, fault.New(feedHint, "there is no changes.csv here, or below data/sbom/"))
}

const feedHint = "give the folder that holds the host's changes.csv, or the root of a site that sbomsite built"

// read adds the rows of a list. Of two rows for one path, the later counts.
func (f *feed) read(ctx context.Context, host *remote.Site, folders [2]string, list string, rows map[string]row) error {
	data, err := host.Get(ctx, folders[0]+list, remote.List)
	if errors.Is(err, remote.ErrNotFound) {
		return err
	} else if err != nil {
		return fault.New("try again; for a feed that is not at the address itself, the host must answer 404 there",
			"%v", err)
	}
	where := strings.TrimSuffix(host.Location, "/") + "/" + folders[0] + list
	text := strings.TrimPrefix(string(data), "\ufeff")
	// Some hosts answer every address with their home page.
	if strings.HasPrefix(strings.TrimSpace(text), "<") {
		return remote.ErrNotFound
	}
	for i, line := range strings.Split(text, "\n") {
		name, when, err := parseRow(line)
		switch {
		case errors.Is(err, io.EOF), i == 0 && err != nil && !strings.ContainsAny(line, "0123456789"):
			// This is an empty line, or a header.
		case err != nil:
			problem := fault.New("tell the host's publisher", "%v", err)
			problem.Line = i + 1
			f.faults = append(f.faults, fault.In(where, problem))
		case !when.Before(rows[folders[1]+name].time):
			rows[folders[1]+name] = row{folders[0] + name, folders[1] + name, when}
		}
	}
	return nil
}

func parseRow(line string) (name string, when time.Time, err error) {
	reader := csv.NewReader(strings.NewReader(strings.TrimSpace(line)))
	reader.TrimLeadingSpace = true
	cells, err := reader.Read()
	if errors.Is(err, io.EOF) {
		return "", when, err
	}
	if err != nil || len(cells) < 2 {
		return "", when, errors.New(`the row is not "path","time"`)
	}
	name = strings.TrimPrefix(cells[0], "./")
	if !isSafe(name) {
		return "", when, fmt.Errorf("the path %.200q is not one of a plain file below the feed", name)
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05", time.DateTime} {
		if when, err := time.Parse(layout, strings.TrimSpace(cells[1])); err == nil {
			return name, when.UTC(), nil
		}
	}
	return "", when, fmt.Errorf("the time %.60q is not valid", cells[1])
}

// isSafe reports whether a path stays below a folder on every system, and names nothing hidden there.
func isSafe(name string) bool {
	for segment := range strings.SplitSeq(name, "/") {
		if strings.HasPrefix(segment, ".") || strings.TrimRight(segment, ". ") != segment || slug.Reserved(segment) {
			return false
		}
	}
	// A folder with this file is taken for a built site, which a build passes over.
	hidesFolder := strings.HasSuffix("/"+strings.ToLower(name), "/"+sitefile.Manifest)
	return fs.ValidPath(name) && !strings.ContainsAny(name, `\:`) && !strings.ContainsFunc(name, unicode.IsControl) &&
		!hidesFolder
}

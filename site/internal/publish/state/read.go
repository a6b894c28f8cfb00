package state

import (
	"context"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/publish/remote"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/sitefile"
	"sbomsite/site/internal/slug"
)

const restoreHint = "restore it from the published site or a backup, or name a whole copy of the site with " +
	"--previous; " +
	"starting afresh would restamp the whole feed"

// Read returns a site's state, or nil if nothing is published there yet. With whole,
// no build of the site was cut short, so its feed and its state must agree.
func Read(ctx context.Context, site *remote.Site, whole bool) (*State, error) {
	where := strings.TrimSuffix(site.Location, "/") + "/" + sitefile.StateFile
	var s State
	err := site.JSON(ctx, sitefile.StateFile, &s)
	if known, ok := errors.AsType[*fault.Error](err); ok {
		known.Fix += "; if the file is damaged, " + restoreHint
		return nil, known
	}
	missing := errors.Is(err, remote.ErrNotFound)
	if err != nil && !missing {
		return nil, unreadable(err)
	}
	listed, err := readFeed(ctx, site)
	switch {
	case err != nil:
		return nil, unreadable(err)
	case missing && listed == nil:
		return nil, nil
	case missing:
		return nil, fault.In(where, fault.New(restoreHint, "the site has a feed but no state"))
	case s.Version > Version:
		return nil, fault.In(
			where,
			fault.New("upgrade sbomsite", "the state has version %d, and this sbomsite knows up to %d", s.Version,
				Version),
		)
	case s.Version < 1 || !s.reveal() || !s.valid():
		return nil, fault.In(where, fault.New(restoreHint, "the state is damaged"))
	case len(s.Documents) == 0 || whole && s.lacksAny(listed):
		return nil, fault.In(where,
			fault.New(restoreHint, "the state is damaged: it lacks documents that were published"))
	case s.Version == 1:
		s.BaseURL, err = readBaseURL(ctx, site)
	}
	if err != nil {
		return nil, unreadable(err)
	}
	return &s, nil
}

func unreadable(err error) error {
	return fault.New("only a 404 means a first publication; S3 answers 403 unless s3:ListBucket is allowed",
		"cannot read the previous state: %v", err)
}

// readFeed returns the time of each SBOM in a site's feed, or nil if it has no feed.
func readFeed(ctx context.Context, site *remote.Site) (map[string]time.Time, error) {
	data, err := site.Get(ctx, "data/sbom/changes.csv", remote.List)
	if errors.Is(err, remote.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	// A feed that is damaged is written anew, so what cannot be read of it does not matter.
	rows, _ := csv.NewReader(strings.NewReader(string(data))).ReadAll()
	listed := map[string]time.Time{}
	for _, row := range rows {
		if when, err := time.Parse(TimeLayout, row[len(row)-1]); err == nil {
			listed["sbom/"+strings.TrimSuffix(row[0], ".bz2")] = when
		}
	}
	return listed, nil
}

// lacksAny reports whether the feed lists a document that the state should know and does not.
// One that is later than all in the state is of an upload that did not finish.
func (s *State) lacksAny(listed map[string]time.Time) bool {
	known, latest := map[string]bool{}, time.Time{}
	for _, r := range slices.Concat(s.Documents, s.Removed) {
		known[r.Path] = true
		if r.Time.After(latest) {
			latest = r.Time
		}
	}
	for name, when := range listed {
		if !known[name] && !when.After(latest) {
			return true
		}
	}
	return false
}

// readBaseURL finds the base URL of a site whose state, of version 1, does not have it.
func readBaseURL(ctx context.Context, site *remote.Site) (string, error) {
	data, err := site.Get(ctx, "feed.xml", remote.List)
	if err != nil && !errors.Is(err, remote.ErrNotFound) {
		return "", err
	}
	var feed struct {
		ID string `xml:"id"`
	}
	// The id is a URL only if the site was built with a base URL.
	if xml.Unmarshal(data, &feed) == nil && strings.HasPrefix(feed.ID, "http") {
		return strings.TrimSuffix(feed.ID, "feed.xml"), nil
	}
	return "", nil
}

func (s *State) valid() bool {
	live := map[string]bool{}
	for i, r := range slices.Concat(s.Documents, s.Removed) {
		if !validPath(r.Path) || r.Time.IsZero() || len(r.ID) != 64 {
			return false
		}
		if name := strings.ToLower(path.Base(r.Path)); i < len(s.Documents) {
			if live[name] || !slug.FitsFeed(name) {
				return false
			}
			live[name] = true
		}
	}
	return !slices.ContainsFunc(s.Pages, func(r moved.Record) bool { return !r.Valid() })
}

// validPath reports whether a path is like sbom/FORMAT/NAME or vex/FORMAT/NAME.
func validPath(name string) bool {
	parts := strings.Split(name, "/")
	if len(parts) != 3 || parts[0] != "sbom" && parts[0] != "vex" {
		return false
	}
	return fs.ValidPath(name) && slug.IsPortable(parts[1]) && slug.IsPortable(parts[2])
}

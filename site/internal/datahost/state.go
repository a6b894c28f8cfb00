// Package datahost writes the data/ tree that mirrors read: documents at stable
// URLs, checksums, signatures and change lists.
package datahost

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"time"

	"sbomsite/site/internal/address"
	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/moved"
	"sbomsite/site/internal/remote"
)

const (
	// StateFile is where the state travels inside the site. Its path has no dot
	// segment, as some hosts drop those.
	StateFile    = "sbomsite/state.json"
	stateVersion = 2
)

// State is what one build must know of those before it.
type State struct {
	Version   int      `json:"version"`
	Documents []Record `json:"documents"`
	// Removed keeps every URL that was ever used, so that none is used again.
	Removed []Record `json:"removed"`
	// Pages holds the addresses of releases, and of all pages that have moved. Version 1
	// has none; see moved.Recover.
	Pages []moved.Record `json:"pages"`
	// ListSignature is that of the checksum list.
	ListSignature string `json:"listSignature,omitempty"`
}

// Record is one URL of the feed.
type Record struct {
	// Path is below data/, such as sbom/spdx/app.spdx.json.
	Path string `json:"path"`
	ID   string `json:"id"`
	// Slots holds a hash of source path, name and version for each source file.
	// New bytes in a slot are a reissue. The paths themselves stay private.
	Slots []string `json:"slots,omitempty"`
	// Time is when these bytes were first published here, or removed.
	Time time.Time `json:"time"`
	// Bzip2 is set when the feed lists the compressed form.
	Bzip2 bool `json:"bzip2,omitempty"`
	// Copy is the path of the copy at the document's namespace.
	Copy string `json:"copy,omitempty"`
	// Signatures holds those of the plain and the compressed form, so that a build
	// from a clean checkout need not sign again.
	Signatures []string `json:"signatures,omitempty"`
}

// Listed returns the path that the feed lists.
func (r *Record) Listed() string {
	if r.Bzip2 {
		return r.Path + ".bz2"
	}
	return r.Path
}

// ReadState returns a site's state, or nil if nothing is published there yet.
func ReadState(ctx context.Context, site *remote.Site) (*State, error) {
	var s State
	err := site.JSON(ctx, StateFile, &s)
	if errors.Is(err, remote.ErrNotFound) {
		return nil, nil
	}
	const hint = "restore it from the published site; starting afresh would restamp the whole feed"
	if _, known := errors.AsType[*fault.Error](err); known {
		return nil, err
	} else if err != nil {
		return nil, fault.New("only a 404 means a first publication; S3 answers 403 unless s3:ListBucket is allowed", "cannot read the previous state: %v", err)
	}
	where := strings.TrimSuffix(site.Location, "/") + "/" + StateFile
	if s.Version > stateVersion {
		return nil, fault.In(where, fault.New("upgrade sbomsite", "the state has version %d, and this sbomsite knows up to %d", s.Version, stateVersion))
	}
	if s.Version < 1 || !s.valid() {
		return nil, fault.In(where, fault.New(hint, "the state is damaged"))
	}
	return &s, nil
}

func (s *State) valid() bool {
	live := map[string]bool{}
	for i, r := range append(s.Documents[:len(s.Documents):len(s.Documents)], s.Removed...) {
		parts := strings.Split(r.Path, "/")
		if len(parts) != 3 || !fs.ValidPath(r.Path) || parts[0] != "sbom" && parts[0] != "vex" || !address.IsPortable(parts[1]) ||
			!address.IsPortable(parts[2]) || r.Time.IsZero() || len(r.ID) != 64 {
			return false
		}
		if name := strings.ToLower(parts[2]); i < len(s.Documents) {
			if live[name] || !feedName(name) {
				return false
			}
			live[name] = true
		}
	}
	return !slices.ContainsFunc(s.Pages, func(r moved.Record) bool { return !r.Valid() })
}

// Package state is what one build must know of those before it. It travels inside the site.
package state

import (
	"encoding/hex"
	"path"
	"time"

	"sbomsite/site/internal/render/journal"
	"sbomsite/site/internal/render/moved"
)

const (
	// Version is the format that this program writes.
	Version = 2
	// TimeLayout is the form of times in changes.csv and deletions.csv.
	TimeLayout = "2006-01-02T15:04:05+00:00"
)

// State is what one build must know of those before it.
type State struct {
	Version int `json:"version"`
	// BaseURL serves for a build that is given none.
	BaseURL string `json:"baseURL,omitempty"`
	// Settings is a short hash of the config, by which a preview knows whether it has the same.
	Settings  string   `json:"settings,omitempty"`
	Documents []Record `json:"documents"`
	// Removed keeps every URL that was ever used, so that none is used again.
	Removed []Record `json:"removed"`
	// Pages holds the addresses of releases, and of all pages that have moved. Version 1
	// has none; see RecoverPages.
	Pages []moved.Record `json:"pages"`
	// Journal holds the VEX statuses of releases, and their changes.
	Journal *journal.Journal `json:"vex,omitempty"`
	// Provider is set if the site is a CSAF provider.
	Provider bool `json:"csafProvider,omitempty"`
	// These are the signatures of the two checksum lists.
	ListSignature    string `json:"listSignature,omitempty"`
	DerivedSignature string `json:"derivedSignature,omitempty"`
}

// Record is one URL of the feed.
type Record struct {
	// Path is below data/, such as sbom/spdx/app.spdx.json.
	Path string `json:"path,omitempty"`
	// HiddenPath is Path in hexadecimal, in its place, if a deny pattern matches it.
	HiddenPath string `json:"hiddenPath,omitempty"`
	ID         string `json:"id"`
	// Slots holds a hash of source path, name and version for each source file, and one with its release.
	// New bytes in a slot are a reissue. The paths themselves stay private.
	Slots []string `json:"slots,omitempty"`
	// Origins holds a hash of each source path, and of each folder or archive around it.
	Origins []string `json:"origins,omitempty"`
	// First is when these bytes were first published in any form, if that was before Time.
	First time.Time `json:"first,omitzero"`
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

// Files returns every file that a document may have in the feed, from the site's root.
func (r *Record) Files() (names []string) {
	for _, suffix := range []string{"", ".sha256", ".sha512", ".asc", ".bz2", ".bz2.sha256", ".bz2.sha512",
		".bz2.asc"} {
		names = append(names, "data/"+r.Path+suffix)
	}
	return names
}

// Hide takes denied names out of the state's text. Only deletions.csv goes on naming them,
// so that mirrors drop their copies.
func (s *State) Hide(denied func(name string) bool) {
	for i := range s.Removed {
		r := &s.Removed[i]
		if denied(path.Base(r.Path)) {
			r.Path, r.HiddenPath = "", hex.EncodeToString([]byte(r.Path))
		}
		if denied(r.Copy) {
			r.Copy = ""
		}
	}
}

// reveal undoes Hide, and reports whether it could.
func (s *State) reveal() bool {
	for i := range s.Removed {
		r := &s.Removed[i]
		name, err := hex.DecodeString(r.HiddenPath)
		if err != nil {
			return false
		}
		r.Path, r.HiddenPath = r.Path+string(name), ""
	}
	return true
}

// FirstPublished returns when the document's bytes were first published in any form.
func (r *Record) FirstPublished() time.Time {
	if r.First.IsZero() {
		return r.Time
	}
	return r.First
}

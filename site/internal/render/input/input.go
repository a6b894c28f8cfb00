// Package input holds all that a build has worked out, as rendering takes it.
package input

import (
	"sync/atomic"

	"sbomsite/site/internal/assess/conform"
	"sbomsite/site/internal/assess/scanner"
	"sbomsite/site/internal/assess/support"
	"sbomsite/site/internal/assess/vex"
	"sbomsite/site/internal/config"
	"sbomsite/site/internal/link/catalog"
	"sbomsite/site/internal/link/diff"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/parallel"
	"sbomsite/site/internal/render/host"
	"sbomsite/site/internal/render/journal"
	"sbomsite/site/internal/render/moved"
	"sbomsite/site/internal/render/urls"
)

// Site is the input of rendering. Nothing changes it, so files are rendered in parallel.
type Site struct {
	*catalog.Catalog
	Config *config.Config
	// BaseURL ends in a slash, or is empty.
	BaseURL string
	URLs    *urls.Map
	Diffs   *diff.Index
	Export  *diff.Export
	// Comparable holds the files of the compare page, until rendering takes them.
	Comparable map[string][]*diff.Entry
	// Published is by the number of a document.
	Published []Published
	VEX       *vex.Result
	// Scanners is by the number of a release, and nil for one that has no statement.
	Scanners []*scanner.Export
	Support  *support.Result
	Journal  *journal.Journal
	Moved    *moved.Plan
	// Reports has an entry for each SBOM, with the grades that may be shown.
	Reports map[*catalog.Document]*conform.Report
	// Repositories is the publisher's own file.
	Repositories host.Repositories
	// Fingerprint is the signing key's, or empty.
	Fingerprint string
	// Provider is set when the site is a CSAF provider, and Repository when it is a VEX repository.
	Provider, Repository bool

	statuses       statuses
	dependencies   dependencies
	latestWithGaps map[*catalog.Family]*catalog.Release
	// These are by the number of a release.
	latest    []bool
	places    []int32
	summaries []atomic.Pointer[Summary]
}

// Published is how a document is published.
type Published struct {
	urls.Download
	// Problems holds those of reading, of linking and of serving it.
	Problems []sbom.Problem
}

// Of returns how a document is published.
func (s *Site) Of(d *catalog.Document) *Published { return &s.Published[d.Number] }

// ShowsGrades reports whether the site has a page of grades.
func (s *Site) ShowsGrades() bool {
	return s.Config.Grades.Public && len(conform.Chosen(s.Config.Grades)) > 0
}

// Index works out what many files ask for. The catalog, URLs and VEX must be set.
func (s *Site) Index() {
	s.Diffs = diff.NewIndex(s.Catalog)
	parallel.All([]func(){
		func() { s.Export, s.Comparable = diff.NewExport(s.Catalog, s.Diffs) },
		func() { s.Scanners = scanner.Translate(s.Catalog, s.VEX) },
		s.indexDependencies,
		s.indexStatuses,
		s.indexReleases,
	}, func(index func()) { index() })
}

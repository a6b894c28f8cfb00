package site

import (
	"fmt"
	"slices"
	"time"

	"sbomsite/site/internal/lists"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read/source"
	"sbomsite/site/internal/render/theme"
	"sbomsite/site/internal/render/urls"
)

// Result is what a build did. As JSON it is the report.
type Result struct {
	Files []File `json:"files"`
	// Summary is nil when the build failed.
	Summary *Summary `json:"summary,omitempty"`
	// Failures holds the faults of the files that KeepGoing passed over.
	Failures error `json:"-"`
}

// File is what became of one input file.
type File struct {
	// Path is relative to the source folder.
	Path string `json:"path"`
	// Status is published, duplicate, skipped, withheld or failed.
	Status string `json:"status"`
	// Documents holds the ids of the file's documents.
	Documents []string  `json:"documents"`
	Problems  []Problem `json:"problems"`
}

// Problem is a defect of a file, or the reason why it is not published.
type Problem struct {
	Code    string `json:"code"`
	Message string `json:"message"`
}

// Summary counts what the site holds.
type Summary struct {
	Documents       int `json:"documents"`
	Removed         int `json:"removedDocuments"`
	Products        int `json:"productReleases"`
	Standalone      int `json:"standaloneReleases"`
	Packages        int `json:"packages"`
	Vulnerabilities int `json:"vulnerabilities"`
	// Links counts the links between documents by status.
	Links map[string]int `json:"links"`
	// Files and Bytes are the size of the site. Written and Deleted are the files
	// that this build changed.
	Files   int   `json:"files"`
	Bytes   int64 `json:"bytes"`
	Written int   `json:"filesWritten"`
	Deleted int   `json:"filesDeleted"`
	// Key is the public key as URL#FINGERPRINT, if the site is signed.
	Key string `json:"key,omitempty"`
	// Notes says what was published and what had to be guessed.
	Notes    []Note   `json:"notes"`
	Warnings []string `json:"warnings"`
}

// Note is a line of the summary, for people.
type Note struct {
	// Topic is one word, such as "products".
	Topic string `json:"topic"`
	Text  string `json:"text"`
}

func (b *build) result() *Result {
	r := &Result{Files: []File{}}
	if b.set == nil {
		return r
	}
	linked := map[string][]sbom.Problem{}
	if b.site.Catalog == nil {
		b.set.Documents() // which gives the files their statuses
	} else {
		for _, d := range b.site.Documents {
			linked[d.ID] = b.site.Of(d).Problems
		}
	}
	for _, f := range b.set.Files {
		r.Files = append(r.Files, newFile(f, linked))
	}
	if b.totals != nil {
		r.Summary, r.Failures = b.summary(), b.set.Errors(false)
	}
	return r
}

func newFile(f *source.File, linked map[string][]sbom.Problem) File {
	out := File{Path: f.Path, Status: f.Status, Documents: []string{}, Problems: []Problem{}}
	problems := slices.Clone(f.Notes)
	for _, d := range f.Documents {
		out.Documents, problems = append(out.Documents, d.ID), slices.Concat(problems, d.Problems, linked[d.ID])
	}
	for _, p := range lists.Distinct(problems) {
		out.Problems = append(out.Problems, Problem(p))
	}
	out.Documents = lists.Distinct(out.Documents)
	return out
}

func (b *build) summary() *Summary {
	s := &b.site
	out := &Summary{
		Documents:       len(s.Documents),
		Removed:         len(b.plan.Dropped),
		Packages:        len(s.Packages),
		Vulnerabilities: len(s.VEX.Vulnerabilities),
		Links:           map[string]int{},
		Files:           b.totals.Files,
		Bytes:           b.totals.Bytes,
		Written:         b.totals.Written,
		Deleted:         b.totals.Removed,
		Notes:           b.notes(),
		Warnings:        b.warnings(),
	}
	for _, r := range s.Releases {
		if r.Product {
			out.Products++
		} else if r.Listed {
			out.Standalone++
		}
	}
	for _, d := range s.Documents {
		for _, link := range d.Links {
			out.Links[link.Status]++
		}
	}
	if s.Fingerprint != "" {
		out.Key = s.BaseURL + urls.PublicKey + "#" + s.Fingerprint
	}
	return out
}

func (b *build) warnings() []string {
	warnings := append([]string{}, slices.Concat(b.cautions, b.unusedProducts(), b.releasesWithoutSBOM(),
		b.csafWarnings(), b.outdatedByWithheld())...)
	if all := b.site.Support.Warnings; len(all) > shownNotes {
		warnings = append(append(warnings, all[:shownNotes]...),
			fmt.Sprintf("and %d more on support", len(all)-shownNotes))
	} else {
		warnings = append(warnings, all...)
	}
	settings := b.site.Config
	warn := func(when bool, format string, args ...any) {
		if when {
			warnings = append(warnings, fmt.Sprintf(format, args...))
		}
	}
	warn(len(b.theme.Ignored) > 0, "only %s and NAME.html are read from the templates folder, so these are not: %s",
		theme.LabelsFile, some(b.theme.Ignored, shownNotes))
	warnings = append(warnings, b.hostWarnings()...)
	warn(b.previous != nil && b.previous.ListSignature != "" && b.signer == nil,
		"the site was signed before, and this build has no key: its signatures are gone")
	expires := settings.SecurityTxt.Expires
	warn(!expires.IsZero() && expires.Before(b.Now), "security.txt expired on %s", expires.Format(time.DateOnly))
	return warnings
}

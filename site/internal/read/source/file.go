package source

import (
	"errors"
	"io"
	"os"
	"sync"
	"time"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/model/sbom"
	"sbomsite/site/internal/read"
)

// The statuses of a file.
const (
	Published = "published"
	Duplicate = "duplicate"
	Skipped   = "skipped"
	Withheld  = "withheld"
	Failed    = "failed"
)

// File is one input file and what became of it.
type File struct {
	// Path is relative to SRC, with forward slashes. An archive counts as a folder, as in
	// "dir/x.tar.zst/app.spdx.json", and two of its entries may have one path.
	Path   string
	Status string
	// Documents is empty unless the file is published or a duplicate.
	Documents []*sbom.Document
	// Restricted holds those that are withheld for their TLP label, with only what identifies them.
	Restricted []*sbom.Document
	// Notes says why the file, or a part of it, is not published.
	Notes []sbom.Problem
	// Err is set when the file failed. Denied marks a failure that no flag excuses.
	Err    error
	Denied bool
	// Lookalike marks a skipped file that someone may have taken for an SBOM.
	Lookalike bool
	// Scanned is set for Syft's and Trivy's own JSON.
	Scanned *Scanned

	Size     int64
	Modified time.Time

	// real is where the file is, and shown how the user would write that.
	real, shown string
	link        bool

	// depth is how many wrappers are around an entry of an archive; 0 for any other file.
	depth int
	// meant says that the file is an SBOM or was meant to be one, whatever became of it.
	meant bool
	// spooled is the content of an entry whose documents have yet to be unwrapped.
	spooled *io.SectionReader
	// unwrapping is held while the documents are unwrapped again.
	unwrapping sync.Mutex
}

// Scanned is what a scanner's report says that it scanned. Either part may be empty.
type Scanned struct{ Name, Version string }

func (f *File) skip(reason string) {
	f.Status, f.Notes = Skipped, []sbom.Problem{{Code: "not-sbom", Message: reason}}
	f.Err, f.Lookalike = nil, read.LooksLikeSBOM(f.Path)
}

func (f *File) fail(err error) { f.failAs("unreadable", err) }

func (f *File) failAs(code string, err error) {
	f.Status, f.Documents, f.Err = Failed, nil, fault.In(f.shown, err)
	f.Notes = append(f.Notes, sbom.Problem{Code: code, Message: fault.In("", err).Error()})
}

// FailAsLost fails a file that was skipped, since a published document came from it.
func (f *File) FailAsLost(url string) {
	reason := f.Notes[0].Message
	f.Notes = nil
	f.fail(
		fault.New("restore the file, or remove it to unpublish the document",
			"it is published as %s, but now %s", url, reason),
	)
}

// stop gives the file the status that an error of reading it stands for.
func (f *File) stop(err error) {
	skipped, isSkipped := errors.AsType[*read.Skipped](err)
	pathErr, isPathErr := errors.AsType[*os.PathError](err)
	switch {
	case isSkipped:
		f.skip(skipped.Reason)
		f.Lookalike = f.Lookalike || skipped.Lookalike
		if skipped.Scan != nil {
			f.Scanned = &Scanned{Name: skipped.Scan.Name, Version: skipped.Scan.Version}
		}
	case isPathErr:
		f.fail(fault.New("check its permissions", "cannot read the file: %v", pathErr.Err))
	case f.Denied:
		f.failAs("denied", err)
	default:
		f.fail(err)
	}
}

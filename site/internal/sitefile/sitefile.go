// Package sitefile holds the few facts about a site's files that several phases share.
package sitefile

import (
	"io"

	"sbomsite/site/internal/cache"
)

const (
	// Manifest is the list of our files, one path a line. A folder that has it is a built site.
	Manifest = "sbomsite/files.txt"
	// StateFile is where the state travels inside the site. Its path has no dot segment, as
	// some hosts drop those.
	StateFile = "sbomsite/state.json"
	// PullFolder is where pull keeps its records, in the folder that it fills.
	PullFolder = ".sbomsite-pull"
)

// Phase orders the files of a commit: each may name those of earlier phases.
type Phase uint8

// The phases.
const (
	Documents Phase = iota
	Pages
	Lists
	State
)

// Writer takes the files of a site. It does not keep the data.
type Writer interface {
	Write(phase Phase, name string, data []byte) error
}

// Job writes some files. It may return a note, which is remembered with them.
type Job func(Writer) (note string, err error)

// Folder is a site's folder as rendering uses it. Package output implements it.
type Folder interface {
	Writer
	// Once runs a job, unless one with the same key wrote files that are still untouched.
	Once(key cache.Key, run Job) (note string, err error)
	// Stream is Write for a file too large to hold in memory.
	Stream(phase Phase, name string, write func(io.Writer) error) error
	// Keep makes a file that an earlier build wrote part of the site as it is.
	Keep(phase Phase, name string) error
	// Holds reports whether this build has a file so far.
	Holds(name string) bool
	// Foreign reports whether a file that is not ours is at name, or in its way.
	Foreign(name string) bool
	// Dir returns the folder's path, and Scratch a new temporary one on its file system.
	Dir() string
	Scratch() (string, error)
}

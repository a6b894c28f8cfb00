// Package sitefile holds the few facts about a site's files that several phases share.
package sitefile

const (
	// Manifest is the list of our files, one path a line. A folder that has it is a built site.
	Manifest = "sbomsite/files.txt"
	// StateFile is where the state travels inside the site. Its path has no dot segment, as
	// some hosts drop those.
	StateFile = "sbomsite/state.json"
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

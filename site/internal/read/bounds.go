package read

import (
	"bytes"
	"errors"
	"slices"

	"sbomsite/site/internal/fault"
	"sbomsite/site/internal/read/draft"
	"sbomsite/site/internal/read/tree"
)

// This file bounds input that is small as a file or as a document, and huge as a model.

func tooMany(full draft.Full) error {
	return fault.New("if the file is genuine, raise limits.packages in the config",
		"the file has more than %d %s", full.Limit, full.What)
}

func (l Limits) tooBlank() error {
	return fault.New("if the file is genuine, raise limits.white_space in the config",
		"the file has more than %d bytes of white space in a row", l.WhiteSpace)
}

var errBlank = errors.New("too much white space")

// blanks measures runs of white space, in whole blocks so that it costs next to nothing.
type blanks struct{ run, limit int64 }

func (b *blanks) count(data []byte) error {
	for block := range slices.Chunk(data, 4096) {
		b.run += int64(len(block))
		if len(bytes.TrimLeft(block, " \t\r\n")) > 0 {
			b.run = 0
		} else if b.run > b.limit {
			return errBlank
		}
	}
	return nil
}

func (b *blanks) Write(data []byte) (int, error) { return len(data), b.count(data) }

// checkLists refuses a tree with a list that no SBOM within the limit of packages needs.
func (l Limits) checkLists(t *tree.Tree) error {
	if limit := 4 * l.Packages; t.HasListOver(limit) {
		return tooMany(draft.Full{Limit: limit, What: "entries in one list"})
	}
	return nil
}

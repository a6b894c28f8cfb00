package index

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/document"
)

// maxSegments bounds the updates that one index takes, as each adds a segment.
const maxSegments = 8

// Large reports whether UpdateBleve is worth trying in place of WriteBleve.
func (x *Index) Large() bool { return len(x.records) > batchSize }

// UpdateBleve brings the bleve index in dir up to date by adding a segment. If it
// returns false, the index is of no further use, and must be written anew.
//
// A replaced entry stays in its old segment, hidden. So there is no update once a
// document is gone: what only that document said must leave the files too.
func (x *Index) UpdateBleve(dir string) (updated bool) {
	if segments, _ := filepath.Glob(filepath.Join(dir, "store", "*.zap")); len(segments) >= maxSegments {
		return false
	}
	index, err := bleve.Open(dir)
	if err != nil {
		return false
	}
	return errors.Join(x.update(index), index.Close()) == nil
}

var errRewrite = errors.New("the index must be written anew")

func (x *Index) update(index bleve.Index) error {
	order, err := index.Document(orderID)
	if err != nil || order == nil {
		return errRewrite
	}
	old, batch := places(stored(order)), index.NewBatch()
	add := func(id, terms, record string) {
		doc := document.NewDocument(id)
		fill(doc, terms, record)
		doc.AddIDField()
		err = errors.Join(err, batch.IndexAdvanced(doc))
	}
	for i, id := range x.ids {
		if _, known := old[id]; !known {
			add(id, x.terms[i], x.records[i])
		}
		delete(old, id)
		if batch.Size() > len(x.ids)/8+1 {
			return errRewrite
		}
	}
	for id := range old {
		if strings.HasPrefix(id, idPrefix("document")) {
			return errRewrite
		}
		batch.Delete(id)
	}
	add(orderID, orderID, strings.Join(x.ids, ""))
	if err != nil {
		return err
	}
	return index.Batch(batch)
}

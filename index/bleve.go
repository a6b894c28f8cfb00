package index

import (
	"errors"
	"strconv"
	"strings"

	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/analysis/analyzer/custom"
	"github.com/blevesearch/bleve/v2/analysis/tokenizer/whitespace"
	"github.com/blevesearch/bleve/v2/document"
	"github.com/blevesearch/bleve/v2/mapping"
	api "github.com/blevesearch/bleve_index_api"
)

// The fields of the bleve index.
const (
	termsField  = "terms"
	recordField = "record"
)

// WriteBleve builds the bleve index in dir, with temporary files in scratch.
func (x *Index) WriteBleve(dir, scratch string) error {
	if len(x.records) == 0 {
		return errors.New("there is nothing to index")
	}
	// Any program can open the index, as its mapping names only bleve's own parts.
	m := bleve.NewIndexMapping()
	if err := m.AddCustomAnalyzer(termsField, map[string]any{"type": custom.Name, "tokenizer": whitespace.Name}); err != nil {
		return err
	}
	m.DefaultAnalyzer, m.DefaultField = termsField, termsField
	// A batch is built in memory, and merging several costs a third more time.
	builder, err := bleve.NewBuilder(dir, leanMapping{m}, map[string]any{"buildPathPrefix": scratch, "batchSize": 16_000, "mergeMax": 100})
	if err != nil {
		return err
	}
	for id := range x.records {
		if err := builder.Index(strconv.Itoa(id), [2]string{x.terms[id], x.records[id]}); err != nil {
			return err
		}
	}
	return builder.Close()
}

// leanMapping hands bleve terms that are analysed already. That halves the time
// of building, against mapping by reflection and tokenising again.
type leanMapping struct{ *mapping.IndexMappingImpl }

func (leanMapping) MapDocument(doc *document.Document, data any) error {
	entry := data.([2]string)
	terms := make(api.TokenFrequencies, strings.Count(entry[0], " ")+1)
	for term := range strings.SplitSeq(entry[0], " ") {
		terms[term] = present
	}
	doc.AddField(analysedField{document.NewTextFieldWithIndexingOptions(termsField, nil, nil, api.IndexField|api.SkipFreqNorm), terms})
	doc.AddField(document.NewTextFieldWithIndexingOptions(recordField, nil, []byte(entry[1]), api.StoreField))
	return nil
}

// present is all that is recorded of a term in an entry.
var present = new(api.TokenFreq)

type analysedField struct {
	*document.TextField
	terms api.TokenFrequencies
}

func (analysedField) Analyze() {}

func (f analysedField) AnalyzedLength() int { return len(f.terms) }

func (f analysedField) AnalyzedTokenFrequencies() api.TokenFrequencies { return f.terms }

package index

import (
	"errors"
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

// orderID is the id of the one bleve document that is no entry. Its record is the
// ids of all entries, in the order of their numbers.
const orderID = "order"

// batchSize is how many entries are built in memory at once. Merging several batches
// costs a third more time.
const batchSize = 16_000

// places maps the ids in the order document to their entries' numbers.
func places(order string) map[string]int {
	numbers := make(map[string]int, len(order)/idSize)
	for i := range len(order) / idSize {
		numbers[order[i*idSize:][:idSize]] = i
	}
	return numbers
}

// stored returns a document's record.
func stored(doc api.Document) (record string) {
	doc.VisitFields(func(field api.Field) {
		if field.Name() == recordField {
			record = string(field.Value())
		}
	})
	return record
}

// WriteBleve builds the bleve index in dir, with temporary files in scratch.
func (x *Index) WriteBleve(dir, scratch string) error {
	if len(x.records) == 0 {
		return errors.New("there is nothing to index")
	}
	// Any program can open the index, as its mapping names only bleve's own parts.
	m := bleve.NewIndexMapping()
	if err := m.AddCustomAnalyzer(termsField,
		map[string]any{"type": custom.Name, "tokenizer": whitespace.Name}); err != nil {
		return err
	}
	m.DefaultAnalyzer, m.DefaultField = termsField, termsField
	builder, err := bleve.NewBuilder(dir, leanMapping{m},
		map[string]any{"buildPathPrefix": scratch, "batchSize": batchSize, "mergeMax": 100})
	if err != nil {
		return err
	}
	for i, id := range x.ids {
		if err := builder.Index(id, [2]string{x.terms[i], x.records[i]}); err != nil {
			return err
		}
	}
	return errors.Join(builder.Index(orderID, [2]string{orderID, strings.Join(x.ids, "")}), builder.Close())
}

// leanMapping hands bleve terms that are analysed already. That halves the time
// of building, against mapping by reflection and tokenising again.
type leanMapping struct{ *mapping.IndexMappingImpl }

func (leanMapping) MapDocument(doc *document.Document, data any) error {
	entry := data.([2]string)
	fill(doc, entry[0], entry[1])
	return nil
}

func fill(doc *document.Document, terms, record string) {
	analysed := make(api.TokenFrequencies, strings.Count(terms, " ")+1)
	for term := range strings.SplitSeq(terms, " ") {
		analysed[term] = present
	}
	doc.AddField(analysedField{
		document.NewTextFieldWithIndexingOptions(termsField, nil, nil, api.IndexField|api.SkipFreqNorm), analysed,
	})
	doc.AddField(document.NewTextFieldWithIndexingOptions(recordField, nil, []byte(record), api.StoreField))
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

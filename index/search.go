package index

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/blevesearch/bleve/v2"
	api "github.com/blevesearch/bleve_index_api"
)

// Query is a search.
type Query struct {
	Text string
	// Kind and Ecosystem keep only entries that have them, when set.
	Kind, Ecosystem string
	// Limit is the most hits to return; 20 if zero.
	Limit int
}

// Results is the best hits of a search, and the number of all.
type Results struct {
	Total int   `json:"total"`
	Hits  []Hit `json:"results"`
	// Nearest is set when there is no hit, but a name in the query has some.
	Nearest string `json:"nearest,omitempty"`
}

// Search runs a query on the bleve index in dir, which it does not change.
func Search(ctx context.Context, dir string, q Query) (results *Results, err error) {
	index, err := bleve.OpenUsing(dir, map[string]any{"read_only": true, "bolt_timeout": "5s"})
	if err != nil {
		return nil, fmt.Errorf("cannot open the search index: %w", err)
	}
	defer func() { err = errors.Join(err, index.Close()) }()
	advanced, err := index.Advanced()
	if err != nil {
		return nil, err
	}
	reader, err := advanced.Reader()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, reader.Close()) }()

	order, err := reader.Document(orderID)
	if err != nil || order == nil {
		return nil, errors.Join(errors.New("the search index is incomplete"), err)
	}
	s := &bleveStore{ctx: ctx, reader: reader, order: stored(order), ids: map[string]int{}}
	s.numbers = places(s.order)
	ids := ranker{s}.rank(q)
	results = &Results{Total: len(ids), Hits: []Hit{}}
	for _, id := range ids[:min(len(ids), max(0, cmp.Or(q.Limit, 20)))] {
		results.Hits = append(results.Hits, s.hit(id))
	}
	if len(ids) == 0 {
		results.Nearest = ranker{s}.nearest(q)
	}
	return results, s.err
}

// bleveStore looks terms up in bleve. It keeps its first error, and finds nothing
// from then on.
type bleveStore struct {
	ctx    context.Context
	reader api.IndexReader
	// order is the order document's record, and numbers its places.
	order   string
	numbers map[string]int
	// ids maps bleve's internal ids to the entries' numbers.
	ids map[string]int
	// words holds every term of a name's word, once it is needed.
	words []string
	// derived maps the suffix terms that scan has returned to the words' terms.
	derived map[string][]string
	err     error
}

func (s *bleveStore) ok(err error) bool {
	s.err = cmp.Or(s.err, err, s.ctx.Err())
	return s.err == nil
}

func (s *bleveStore) get(term string) (ids []int) {
	if words, ok := s.derived[term]; ok {
		for _, word := range words {
			ids = append(ids, s.get(word)...)
		}
		return ids
	}
	postings, err := s.reader.TermFieldReader(s.ctx, []byte(term), termsField, false, false, false)
	if !s.ok(err) {
		return nil
	}
	defer func() { s.ok(postings.Close()) }()
	for {
		posting, err := postings.Next(nil)
		if !s.ok(err) || posting == nil {
			return ids
		}
		id, known := s.ids[string(posting.ID)]
		if !known {
			external, err := s.reader.ExternalID(posting.ID)
			s.ok(err)
			id = s.numbers[external]
			s.ids[string(posting.ID)] = id
		}
		ids = append(ids, id)
	}
}

// dictionary returns up to limit terms with a prefix, or all if limit is 0.
func (s *bleveStore) dictionary(prefix string, limit int) (terms []string) {
	dict, err := s.reader.FieldDictPrefix(termsField, []byte(prefix))
	if !s.ok(err) {
		return nil
	}
	defer func() { s.ok(dict.Close()) }()
	for limit == 0 || len(terms) < limit {
		entry, err := dict.Next()
		if !s.ok(err) || entry == nil {
			break
		}
		terms = append(terms, entry.Term)
	}
	return terms
}

func (s *bleveStore) vocabulary(string) []string {
	if s.words == nil {
		s.words = slices.DeleteFunc(s.dictionary(classWord, 0), func(term string) bool {
			return strings.HasSuffix(term, ofText)
		})
	}
	return s.words
}

// scan adds the suffix terms, which the export stores and bleve's dictionary
// implies.
func (s *bleveStore) scan(prefix string) []string {
	terms := s.dictionary(prefix, maxExpansions)
	part, isWord := strings.CutPrefix(prefix, classWord)
	if !isWord {
		return terms
	}
	s.derived = map[string][]string{}
	for _, term := range s.vocabulary(part) {
		if !strings.HasSuffix(term, ofName) || !strings.Contains(term[2:], part) {
			continue
		}
		for _, end := range suffixes(wordOf(term)) {
			if key := classWord + end + ofSuffix; strings.HasPrefix(end, part) {
				s.derived[key] = append(s.derived[key], term)
			}
		}
	}
	terms = slices.AppendSeq(terms, maps.Keys(s.derived))
	slices.Sort(terms)
	return terms[:min(len(terms), maxExpansions)]
}

func (s *bleveStore) hit(id int) Hit {
	var record [5]string
	if document, err := s.reader.Document(s.order[id*idSize:][:idSize]); s.ok(err) && document != nil {
		s.ok(json.Unmarshal([]byte(stored(document)), &record))
	}
	return Hit{record[0], record[1], record[2], record[3], record[4]}
}

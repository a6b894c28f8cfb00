package index

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// The export is one sorted table of keys and values, cut into shards. index.json
// lists directories, a directory lists shards, and both are [first key, name]
// pairs. A shard is [key, value] pairs, where a value is one of:
//
//	a term:           the ids of its entries, each as a step from the one before
//	h or z, for typos: the terms of the words with that start or end, and length
//	r and a number:    a block of records
const (
	shardBytes    = 8 << 10
	directorySize = 64
	blockSize     = 16
)

// Export writes the shards through emit, with names relative to search/; emit
// must not keep data. It returns index.json, which must land after them.
func (x *Index) Export(emit func(name string, data []byte) error) ([]byte, error) {
	table := x.table()
	shards := shardWriter{emit: emit}
	var value []byte
	for _, c := range table {
		value = c.append(value[:0])
		shards.add(c.key, value)
	}
	shards.flush()
	directories := shardWriter{emit: emit}
	for chunk := range slices.Chunk(shards.list, directorySize) {
		data, _ := json.Marshal(chunk)
		directories.write(chunk[0][0], data)
	}
	if shards.err != nil {
		return nil, shards.err
	}
	root, _ := json.Marshal(directories.list)
	return root, directories.err
}

// cell is a value of the table: ids, or JSON values.
type cell struct {
	key    string
	ids    []int32
	values []string
}

func (c *cell) append(out []byte) []byte {
	out = append(out, '[')
	slices.Sort(c.ids)
	slices.Sort(c.values)
	before := int32(0)
	for _, id := range slices.Compact(c.ids) {
		out, before = append(strconv.AppendInt(out, int64(id-before), 10), ','), id
	}
	for _, value := range c.values {
		out = append(append(out, value...), ',')
	}
	return append(out[:len(out)-1], ']')
}

// table returns the cells, sorted by key.
func (x *Index) table() []*cell {
	table := make(map[string]*cell, 8*len(x.terms))
	at := func(key string) *cell {
		c := table[key]
		if c == nil {
			c = &cell{key: key}
			table[key] = c
		}
		return c
	}
	var vocabulary []string
	for id, terms := range x.terms {
		for term := range strings.SplitSeq(terms, " ") {
			c := at(term)
			if c.ids = append(c.ids, int32(id)); len(c.ids) == 1 && term[:1] == classWord && !strings.HasSuffix(term, ofText) {
				vocabulary = append(vocabulary, term)
			}
		}
	}
	for _, term := range vocabulary {
		word := []rune(wordOf(term))
		if len(word) >= minPart && len(word) <= maxWord {
			for _, key := range typoKeys(word, len(word)) {
				c := at(key)
				c.values = append(c.values, `"`+term[1:]+`"`)
			}
		}
		if strings.HasSuffix(term, ofName) {
			for _, end := range suffixes(wordOf(term)) {
				c := at(classWord + end + ofSuffix)
				c.ids = append(c.ids, table[term].ids...)
			}
		}
	}
	for start := 0; start < len(x.records); start += blockSize {
		at(fmt.Sprintf("r%06d", start/blockSize)).values = []string{strings.Join(x.records[start:min(start+blockSize, len(x.records))], ",")}
	}
	return slices.SortedFunc(maps.Values(table), func(a, b *cell) int { return strings.Compare(a.key, b.key) })
}

// wordOf returns the text of a word's term.
func wordOf(term string) string { return term[1 : len(term)-len(ofName)] }

// typoKeys returns where words of a length are filed that start or end like word.
// The two parts leave a gap, so one typo, or a swap, cannot touch both.
func typoKeys(word []rune, length int) []string {
	n := (length - 1) / 2
	tail := slices.Clone(word[len(word)-n:])
	slices.Reverse(tail)
	return []string{"h" + string(word[:n]) + "!" + strconv.Itoa(length), "z" + string(tail) + "!" + strconv.Itoa(length)}
}

type shardWriter struct {
	emit func(name string, data []byte) error
	// list holds the first key and the name of each shard written.
	list        [][2]string
	data        []byte
	first, last string
	err         error
}

// add puts a large value in a shard of its own, so that its neighbours are cheap.
func (w *shardWriter) add(key string, value []byte) {
	if len(w.data) >= shardBytes || len(value) >= shardBytes {
		w.flush()
	}
	if len(w.data) == 0 {
		w.first = separator(w.last, key)
	}
	w.data = appendQuoted(append(w.data, ",["...), key)
	w.data, w.last = append(append(append(w.data, ','), value...), ']'), key
}

func appendQuoted(out []byte, text string) []byte {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r == '"' || r == '\\' || r == utf8.RuneError }) {
		quoted, _ := json.Marshal(text)
		return append(out, quoted...)
	}
	return append(append(append(out, '"'), text...), '"')
}

// separator returns the shortest start of key that sorts after before.
func separator(before, key string) string {
	for i := range key {
		if key[:i] > before {
			return key[:i]
		}
	}
	return key
}

func (w *shardWriter) flush() {
	if len(w.data) > 0 {
		w.data[0] = '['
		w.write(w.first, append(w.data, ']'))
		w.data = w.data[:0]
	}
}

func (w *shardWriter) write(first string, data []byte) {
	sum := sha256.Sum256(data)
	name := hex.EncodeToString(sum[:6])
	if w.list = append(w.list, [2]string{first, name}); w.err == nil {
		w.err = w.emit("terms/"+name+".json", data)
	}
}

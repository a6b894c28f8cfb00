package index

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/cespare/xxhash/v2"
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
	directorySize = 256
	blockSize     = 16
)

// Export writes the shards through emit, with names relative to search/; emit
// must not keep data. It returns index.json, which must land after them.
func (x *Index) Export(emit func(name string, data []byte) error) ([]byte, error) {
	rows, vocabulary := x.table()
	shards := shardWriter{emit: emit}
	var value []byte
	for len(rows) > 0 {
		same := run(rows)
		value, rows = x.appendValue(value[:0], same, vocabulary), rows[len(same):]
		shards.add(same[0].key, value)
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

// row is one item of a key's value. Number is an entry's place in the index, or a place in the vocabulary.
type row struct {
	key    string
	number int32
	// head is the start of the key, so that sorting seldom has to fetch it.
	head uint64
}

func newRow(key string, number int) row {
	var head [8]byte
	copy(head[:], key)
	return row{key, int32(number), binary.BigEndian.Uint64(head[:])}
}

func compareRows(a, b row) int {
	if a.head != b.head {
		return cmp.Compare(a.head, b.head)
	}
	return cmp.Or(strings.Compare(a.key, b.key), int(a.number-b.number))
}

// run returns the first rows that share a key.
func run(rows []row) []row {
	n := 1
	for n < len(rows) && rows[n].key == rows[0].key {
		n++
	}
	return rows[:n]
}

func (x *Index) appendValue(out []byte, rows []row, vocabulary []string) []byte {
	out = append(out, '[')
	before := int32(0)
	for _, r := range rows {
		switch r.key[0] {
		case 'h', 'z':
			out = append(appendQuoted(out, vocabulary[r.number][1:]), ',')
		case 'r':
			out = append(append(out, x.records[r.number]...), ',')
		default:
			id := x.numbers[r.number]
			out, before = append(strconv.AppendInt(out, int64(id-before), 10), ','), id
		}
	}
	return append(out[:len(out)-1], ']')
}

// table returns the rows, sorted, and the terms of the words that can have typos.
func (x *Index) table() (rows []row, vocabulary []string) {
	count, words := len(x.records), map[string][]int{}
	for id, terms := range x.terms {
		for term := range strings.SplitSeq(terms, " ") {
			count++
			if term[:1] == classWord && !strings.HasSuffix(term, ofText) {
				words[term], count = append(words[term], id), count+min(len(wordOf(term)), maxWord)
			}
		}
	}
	rows, vocabulary = make([]row, 0, count), slices.Sorted(maps.Keys(words))
	for id, terms := range x.terms {
		for term := range strings.SplitSeq(terms, " ") {
			rows = append(rows, newRow(term, id))
		}
		rows = append(rows, newRow(fmt.Sprintf("r%08d", x.numbers[id]/blockSize), id))
	}
	for place, term := range vocabulary {
		if word := []rune(wordOf(term)); len(word) >= minPart && len(word) <= maxWord {
			for _, key := range typoKeys(word, len(word)) {
				rows = append(rows, newRow(key, place))
			}
		}
		if !strings.HasSuffix(term, ofName) {
			continue
		}
		for _, end := range suffixes(wordOf(term)) {
			key := classWord + end + ofSuffix
			for _, id := range words[term] {
				rows = append(rows, newRow(key, id))
			}
		}
	}
	slices.SortFunc(rows, compareRows)
	return slices.Compact(rows), vocabulary
}

// wordOf returns the text of a word's term.
func wordOf(term string) string { return term[1 : len(term)-len(ofName)] }

// typoKeys returns where words of a length are filed that start or end like word.
// The two parts leave a gap, so one typo, or a swap, cannot touch both.
func typoKeys(word []rune, length int) []string {
	n := (length - 1) / 2
	tail := slices.Clone(word[len(word)-n:])
	slices.Reverse(tail)
	return []string{
		"h" + string(word[:n]) + "!" + strconv.Itoa(length), "z" + string(tail) + "!" + strconv.Itoa(length),
	}
}

type shardWriter struct {
	emit func(name string, data []byte) error
	// list holds the first key and the name of each shard written.
	list        [][2]string
	data        []byte
	first, last string
	err         error
}

// add puts a large value in a shard of its own, so that its neighbours are cheap. Otherwise a key's hash
// decides whether it starts a shard, so that a shard which grows does not move the starts of those after it.
func (w *shardWriter) add(key string, value []byte) {
	starts := len(w.data) >= shardBytes/4 && int(xxhash.Sum64String(key)%(shardBytes*3/4)) < len(key)+len(value)
	if starts || len(w.data) >= 2*shardBytes || len(value) >= shardBytes {
		w.flush()
	}
	if len(w.data) == 0 {
		w.first = separator(w.last, key)
	}
	w.data = appendQuoted(append(w.data, ",["...), key)
	w.data, w.last = append(append(append(w.data, ','), value...), ']'), key
}

func appendQuoted(out []byte, text string) []byte {
	if strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' || r == '"' || r == '\\' || r == utf8.RuneError
	}) {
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
	w.list = append(w.list, [2]string{first, name})
	if w.err == nil {
		w.err = w.emit("terms/"+name+".json", data)
	}
}

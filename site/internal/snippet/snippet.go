// Package snippet keeps small texts that many files repeat, such as a package's
// row. Making a row anew reads a dozen places in memory, and copying it reads one.
package snippet

import "sync"

// blockSize is how many snippets are made at once. They lie side by side, so
// reading them in order is quick, and a small rebuild makes few.
const blockSize = 64

// Table holds a snippet for each number below its size. It is safe for use by many
// goroutines.
type Table struct {
	size   int
	make   func(out []byte, number int) []byte
	blocks []block
}

type block struct {
	once sync.Once
	text string
	// starts has one entry more than there are snippets.
	starts [blockSize + 1]int32
}

// New returns a table that makes a snippet, when it is first needed, by calling a
// function that appends it to out.
func New(size int, appendSnippet func(out []byte, number int) []byte) *Table {
	return &Table{size, appendSnippet, make([]block, size/blockSize+1)}
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

// Get returns a snippet.
func (t *Table) Get(number int32) string {
	b, i := &t.blocks[number/blockSize], number%blockSize
	b.once.Do(func() {
		buffer := buffers.Get().(*[]byte)
		defer buffers.Put(buffer)
		text, first := (*buffer)[:0], int(number-i)
		for n := first; n < min(first+blockSize, t.size); n++ {
			text = t.make(text, n)
			b.starts[n-first+1] = int32(len(text))
		}
		b.text, *buffer = string(text), text
	})
	return b.text[b.starts[i]:b.starts[i+1]]
}

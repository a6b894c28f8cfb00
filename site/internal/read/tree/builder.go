package tree

import (
	"math"
	"strings"
)

// textKey holds the character data of an XML element that also has attributes.
const textKey = "#text"

// Builder makes a tree from a text that is not JSON. A list is a repeated key.
type Builder struct {
	src   strings.Builder
	nodes []node
	open  []int
	keys  map[string]uint32
}

func (b *Builder) add(key string, k kind, value string) {
	key = key[:min(len(key), math.MaxUint16)]
	at, known := b.keys[key]
	if !known {
		if b.keys == nil {
			b.keys = map[string]uint32{}
		}
		at = uint32(b.src.Len())
		b.keys[key] = at
		b.src.WriteString(key)
	}
	start := uint32(b.src.Len())
	b.src.WriteString(value)
	b.nodes = append(b.nodes, node{key: at, keyLen: uint16(len(key)), kind: k,
		start: start, end: uint32(b.src.Len()), next: uint32(len(b.nodes) + 1)})
}

// Text adds a string to the open object.
func (b *Builder) Text(key, value string) { b.add(key, text, value) }

// Open starts an object, which takes what is added until Close.
func (b *Builder) Open(key string) { b.start(key, object) }

func (b *Builder) start(key string, k kind) {
	b.open = append(b.open, len(b.nodes))
	b.add(key, k, "")
}

// Close ends the innermost open object.
func (b *Builder) Close() {
	last := len(b.open) - 1
	b.nodes[b.open[last]].next = uint32(len(b.nodes))
	b.open = b.open[:last]
}

// Object adds an object of strings, given as keys and values in turn.
func (b *Builder) Object(key string, pairs ...string) {
	b.Open(key)
	for i := 0; i+1 < len(pairs); i += 2 {
		b.Text(pairs[i], pairs[i+1])
	}
	b.Close()
}

// Tree closes what is still open and returns the result.
func (b *Builder) Tree(report Reporter) *Tree {
	for len(b.open) > 0 {
		b.Close()
	}
	return &Tree{src: b.src.String(), nodes: b.nodes, markup: true, report: report}
}

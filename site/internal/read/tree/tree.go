// Package tree holds a parsed JSON, YAML or XML text as one flat array, and
// gives readers a forgiving view of it.
//
// A reader asks for the shape that it expects. Where the file has another (a
// key in another case, a number for a string, a lone value for a list, a null)
// the view gives what the clean file would and reports the defect. Fields that
// no reader asks for are never looked at, so they cannot sink a file.
package tree

import (
	"fmt"
	"iter"
	"strings"
)

type kind uint8

const (
	null kind = iota
	text
	literal // a number, true or false
	object
	array
)

const (
	keyEscaped = 1 << iota
	valueEscaped
)

// node is a value. Its children follow it directly, and next is the index of
// the first node after them. Offsets are into Tree.src.
type node struct {
	key, start, end, next uint32
	keyLen                uint16
	kind                  kind
	flags                 uint8
}

// Limits bounds the memory and stack that one text can take.
type Limits struct {
	// Depth is the deepest nesting, and Values the most values.
	Depth, Values int
	// Aliases is the most values that YAML aliases may add.
	Aliases int
}

// Reporter takes the defects that are found while a tree is parsed and read.
type Reporter func(code, message string)

// Tree is a parsed text.
type Tree struct {
	src   string
	nodes []node
	// markup is set where a list is a repeated key and every scalar is text.
	markup bool
	report Reporter
}

// Value is a place in a tree. The zero Value is an absent one, and every
// method works on it.
type Value struct {
	t *Tree
	i uint32
}

// Roots returns the top-level values. JSON Lines and YAML can have several.
func (t *Tree) Roots() []Value {
	var roots []Value
	for i := uint32(0); int(i) < len(t.nodes); i = t.nodes[i].next {
		roots = append(roots, Value{t, i})
	}
	return roots
}

// HasListOver reports whether an array or an object has more members than limit.
func (t *Tree) HasListOver(limit int) bool {
	for i := 0; i < len(t.nodes)-limit; i++ {
		end, members := int(t.nodes[i].next), 0
		for at := i + 1; end-i > limit && at < end; at = int(t.nodes[at].next) {
			members++
			if members > limit {
				return true
			}
		}
	}
	return false
}

func (v Value) is(k kind) bool { return v.t != nil && v.t.nodes[v.i].kind == k }

// Exists reports whether the value is present and not null.
func (v Value) Exists() bool { return v.t != nil && !v.is(null) }

// IsObject reports whether the value has keys.
func (v Value) IsObject() bool { return v.is(object) }

// IsArray reports whether the value is a list.
func (v Value) IsArray() bool { return v.is(array) }

// IsText reports whether the value is a string.
func (v Value) IsText() bool { return v.is(text) }

// Markup reports whether the value came from XML or a form like it.
func (v Value) Markup() bool { return v.t != nil && v.t.markup }

// Raw returns a JSON object's or array's own text.
func (v Value) Raw() string {
	n := &v.t.nodes[v.i]
	return v.t.src[n.start:n.end]
}

// Key returns the key under which the value stands.
func (v Value) Key() string {
	n := &v.t.nodes[v.i]
	key := v.t.src[n.key : n.key+uint32(n.keyLen)]
	if n.flags&keyEscaped != 0 {
		return unescape(key)
	}
	return key
}

func (v Value) defect(code, format string, args ...any) {
	if !v.t.markup || code == "key-case" {
		v.t.report(code, fmt.Sprintf(format, args...))
	}
}

func (v Value) wrongType(is string) {
	if v.Key() == "" {
		v.defect("wrong-type", "an entry of a list is %s", is)
	} else {
		v.defect("wrong-type", "%q is %s", v.Key(), is)
	}
}

// Children yields the members of an object or array, as they are.
func (v Value) Children() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		if v.t == nil {
			return
		}
		for i, end := v.i+1, v.t.nodes[v.i].next; i < end && yield(Value{v.t, i}); {
			i = v.t.nodes[i].next
		}
	}
}

// find returns the first member called key, in any case, at or after index i.
func (v Value) find(key string, i uint32) Value {
	nodes := v.t.nodes
	for end := nodes[v.i].next; i < end; i = nodes[i].next {
		if n := &nodes[i]; int(n.keyLen) != len(key) && n.flags&keyEscaped == 0 {
			continue
		}
		child := Value{v.t, i}
		if written := child.Key(); written == key {
			return child
		} else if strings.EqualFold(written, key) {
			v.defect("key-case", "the key %q should be spelt %q", written, key)
			return child
		}
	}
	return Value{}
}

// Get returns a member of an object. A list of one object reads as the object.
func (v Value) Get(key string) Value {
	if !v.is(object) {
		if v.is(array) && v.t.nodes[v.i].next > v.i+1 && v.t.nodes[v.i+1].kind == object {
			v.wrongType("a list where one object belongs")
			return Value{v.t, v.i + 1}.Get(key)
		}
		return Value{}
	}
	found := v.find(key, v.i+1)
	if found.t == nil {
		return found
	}
	// As in other JSON readers, the last of two equal keys counts.
	for !v.t.markup {
		again := v.find(key, v.t.nodes[found.i].next)
		if again.t == nil {
			break
		}
		v.defect("duplicate-key", "the key %q appears twice in one object; the last is used", key)
		found = again
	}
	if found.is(null) {
		v.defect("null-value", "%q is null", key)
	}
	return found
}

// Has reports whether an object has a member.
func (v Value) Has(key string) bool { return v.is(object) && v.find(key, v.i+1).Exists() }

// Text returns the value as a string without surrounding space.
func (v Value) Text() string {
	if v.t == nil {
		return ""
	}
	n := &v.t.nodes[v.i]
	switch n.kind {
	case text:
		if n.flags&valueEscaped != 0 {
			return strings.TrimSpace(unescape(v.t.src[n.start:n.end]))
		}
		return strings.TrimSpace(v.t.src[n.start:n.end])
	case literal:
		v.wrongType("a number or a boolean where a string belongs")
		return v.t.src[n.start:n.end]
	case array:
		v.wrongType("a list where a string belongs")
		if n.next > v.i+1 {
			return Value{v.t, v.i + 1}.Text()
		}
	case object:
		v.wrongType("an object where a string belongs")
		return v.Get(textKey).Text()
	}
	return ""
}

// Str returns a member as a string.
func (v Value) Str(key string) string { return v.Get(key).Text() }

// Scalar returns a member that may rightly be a number or a string.
func (v Value) Scalar(key string) string { return v.Get(key).Digits() }

// Digits is Text for a value that may rightly be a number.
func (v Value) Digits() string {
	if v.is(literal) {
		return v.Raw()
	}
	return v.Text()
}

// Flag returns a member that should be a boolean. XML also writes true as 1.
func (v Value) Flag(key string) bool {
	member := v.Get(key)
	if member.is(literal) {
		return member.Raw() == "true"
	}
	return strings.EqualFold(member.Text(), "true") || member.Text() == "1"
}

// Number returns the digits of a member that should be a number.
func (v Value) Number(key string) string {
	member := v.Get(key)
	if member.is(literal) {
		return member.Raw()
	}
	if member.is(text) && member.t.nodes[member.i].flags&plain == 0 {
		member.defect("wrong-type", "%q is a string where a number belongs", key)
	}
	return member.Text()
}

// plain marks a YAML scalar without quotes, which may be read as any type.
const plain = 1 << 2

// List yields the entries of a member that should be a list.
func (v Value) List(key string) iter.Seq[Value] {
	return func(yield func(Value) bool) { v.each(key, true, yield) }
}

// Any is List for a member that may rightly be one value or several.
func (v Value) Any(key string) iter.Seq[Value] {
	return func(yield func(Value) bool) { v.each(key, false, yield) }
}

// Items is List for a member that XML writes as <key><item/><item/></key>.
func (v Value) Items(key, item string) iter.Seq[Value] {
	return func(yield func(Value) bool) { v.items(key, item, yield) }
}

func (v Value) items(key, item string, yield func(Value) bool) {
	if v.Markup() {
		v, key = v.Get(key), item
	}
	v.each(key, true, yield)
}

func (v Value) each(key string, wantList bool, yield func(Value) bool) {
	if !v.is(object) {
		return
	}
	for member := v.find(key, v.i+1); member.t != nil; member = v.find(key, v.t.nodes[member.i].next) {
		switch {
		case member.is(null):
			v.defect("null-value", "%q is null", key)
		case member.is(array):
			if !member.entries(key, yield) {
				return
			}
		default:
			if wantList {
				v.defect("wrong-type", "%q is a lone value where a list belongs", key)
			}
			if !yield(member) {
				return
			}
		}
	}
}

func (v Value) entries(key string, yield func(Value) bool) bool {
	for entry := range v.Children() {
		switch {
		case entry.is(null):
			v.defect("null-value", "the list %q has a null entry", key)
		case entry.is(array):
			v.defect("wrong-type", "the list %q has a list inside it", key)
			if !entry.entries(key, yield) {
				return false
			}
		case !yield(entry):
			return false
		}
	}
	return true
}

// Texts collects the non-empty strings of a list.
func Texts(list iter.Seq[Value]) []string {
	var texts []string
	for entry := range list {
		if s := entry.Text(); s != "" {
			texts = append(texts, s)
		}
	}
	return texts
}

// Named returns a string, or the member key of an object: formats write people,
// tools and vulnerabilities both ways.
func (v Value) Named(key string) string {
	if v.is(array) || v.is(object) && !v.Has(textKey) {
		return v.Str(key)
	}
	return v.Text()
}

package cache

import (
	"encoding/binary"
	"reflect"
	"sync"

	"github.com/cespare/xxhash/v2"
)

// Key stands for a value. It is not for integrity.
type Key uint64

// KeyOf returns the key of some plain data: strings, numbers and booleans, and the structs,
// slices, pointers and interfaces that hold them. Every field counts, unless it has the tag
// key:"-". So no list of what matters is kept by hand, and none can fall behind.
func KeyOf(values ...any) Key {
	var room [4 << 10]byte
	return Key(xxhash.Sum64(appendValue(room[:0], reflect.ValueOf(values))))
}

// appendValue appends what stands for a value: each text as its hash, and each list with its length.
func appendValue(out []byte, v reflect.Value) []byte {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		return number(out, xxhash.Sum64String(v.String()))
	case kind == reflect.Struct:
		for _, i := range keyedFields(v.Type()) {
			out = appendValue(out, v.Field(i))
		}
		return out
	case kind == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		return number(out, xxhash.Sum64(v.Bytes()))
	case kind == reflect.Slice:
		out = number(out, uint64(v.Len()))
		for i := range v.Len() {
			out = appendValue(out, v.Index(i))
		}
		return out
	case v.CanInt():
		return number(out, uint64(v.Int()))
	case v.CanUint():
		return number(out, v.Uint())
	case kind != reflect.Bool && kind != reflect.Pointer && kind != reflect.Interface:
		panic("cache: " + v.Type().String() + " is not plain data")
	case v.IsZero():
		return append(out, 0)
	case kind == reflect.Interface:
		out = number(append(out, 1), xxhash.Sum64String(v.Elem().Type().String()))
		return appendValue(out, v.Elem())
	case kind == reflect.Pointer:
		return appendValue(append(out, 1), v.Elem())
	}
	return append(out, 1)
}

func number(out []byte, n uint64) []byte { return binary.LittleEndian.AppendUint64(out, n) }

// fields holds the result of keyedFields by type.
var fields sync.Map

func keyedFields(t reflect.Type) []int {
	if known, ok := fields.Load(t); ok {
		return known.([]int)
	}
	var keyed []int
	for i := range t.NumField() {
		if t.Field(i).Tag.Get("key") != "-" {
			keyed = append(keyed, i)
		}
	}
	fields.Store(t, keyed)
	return keyed
}

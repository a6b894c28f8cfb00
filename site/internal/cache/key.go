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
	var h hasher
	h.Reset()
	h.value(reflect.ValueOf(values))
	return Key(h.Sum64())
}

type hasher struct{ xxhash.Digest }

func (h *hasher) number(n uint64) {
	var bytes [8]byte
	binary.LittleEndian.PutUint64(bytes[:], n)
	_, _ = h.Write(bytes[:])
}

func (h *hasher) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		h.number(uint64(v.Len()))
		_, _ = h.WriteString(v.String())
	case kind == reflect.Struct:
		for _, i := range keyedFields(v.Type()) {
			h.value(v.Field(i))
		}
	case kind == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		h.number(uint64(v.Len()))
		_, _ = h.Write(v.Bytes())
	case kind == reflect.Slice:
		h.number(uint64(v.Len()))
		for i := range v.Len() {
			h.value(v.Index(i))
		}
	case v.CanInt():
		h.number(uint64(v.Int()))
	case v.CanUint():
		h.number(v.Uint())
	case kind != reflect.Bool && kind != reflect.Pointer && kind != reflect.Interface:
		panic("cache: " + v.Type().String() + " is not plain data")
	case v.IsZero():
		h.number(0)
	case kind == reflect.Bool:
		h.number(1)
	default:
		h.number(xxhash.Sum64String(v.Elem().Type().String()))
		h.value(v.Elem())
	}
}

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

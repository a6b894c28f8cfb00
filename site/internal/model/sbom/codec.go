package sbom

import (
	"encoding/binary"
	"errors"
	"reflect"
	"sync"
)

// Encode appends a compact binary form of documents to out. The form follows the
// Go types, so it is only good for the binary that wrote it. It is every Info, then
// the rest, then the length of the rest.
func Encode(out []byte, documents []*Document) []byte {
	count := 0
	for _, d := range documents {
		count += len(d.Elements)
	}
	e := encoder{infos: out}
	body := e.value(make([]byte, 0, 72*count+512), reflect.ValueOf(documents))
	return binary.BigEndian.AppendUint64(append(e.infos, body...), uint64(len(body)))
}

// Pool decodes documents so that equal packages share one Info. A portfolio
// repeats most packages many times, and this is what keeps it in memory.
type Pool struct {
	// There are several, so that cores seldom wait for each other.
	shards [61]struct {
		mu    sync.Mutex
		infos map[string]*Info
	}
}

var errDamaged = errors.New("damaged encoding")

// Decode reverses Encode. The result keeps no reference to data.
func (pool *Pool) Decode(data []byte) ([]*Document, error) {
	end := len(data) - 8
	if end < 0 || binary.BigEndian.Uint64(data[end:]) > uint64(end) {
		return nil, errDamaged
	}
	start := end - int(binary.BigEndian.Uint64(data[end:]))
	d := decoder{pool: pool, rest: string(data[start:end]), infos: data[:start]}
	var documents []*Document
	d.value(reflect.ValueOf(&documents).Elem())
	if d.failed || d.rest != "" {
		return nil, errDamaged
	}
	return documents, nil
}

func (pool *Pool) info(encoded []byte) (*Info, bool) {
	if len(encoded) == 0 {
		return nil, false
	}
	p := &pool.shards[(len(encoded)+int(encoded[len(encoded)/2]))%len(pool.shards)]
	p.mu.Lock()
	defer p.mu.Unlock()
	if info, ok := p.infos[string(encoded)]; ok {
		return info, true
	}
	if p.infos == nil {
		p.infos = map[string]*Info{}
	}
	key, info := string(encoded), new(Info)
	d := decoder{rest: key}
	d.value(reflect.ValueOf(info).Elem())
	if !d.failed {
		p.infos[key] = info
	}
	return info, !d.failed
}

var elementsType = reflect.TypeFor[[]Element]()

type encoder struct{ infos []byte }

func appendString(b []byte, s string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(s))), s...)
}

func (e *encoder) value(b []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.String:
		return appendString(b, v.String())
	case reflect.Struct:
		for i := range v.NumField() {
			b = e.value(b, v.Field(i))
		}
		return b
	case reflect.Slice:
		b = binary.AppendUvarint(b, uint64(v.Len()))
		if v.Type() == elementsType {
			return e.elements(b, v.Interface().([]Element))
		}
		for i := range v.Len() {
			b = e.value(b, v.Index(i))
		}
		return b
	case reflect.Bool, reflect.Pointer:
		if v.IsZero() {
			return append(b, 0)
		}
		b = append(b, 1)
		if v.Kind() == reflect.Pointer {
			return e.value(b, v.Elem())
		}
		return b
	case reflect.Uint8, reflect.Uint16:
		return binary.AppendUvarint(b, v.Uint())
	}
	return binary.AppendUvarint(b, uint64(v.Int()))
}

// elements writes each Info apart from the body, so that a decoder can look it
// up whole and keep the body without it.
func (e *encoder) elements(b []byte, elements []Element) []byte {
	for _, element := range elements {
		start := len(e.infos)
		e.infos = e.value(e.infos, reflect.ValueOf(element.Info).Elem())
		// Most CycloneDX refs repeat the purl, and then need no memory of their own.
		if len(element.Purls) > 0 && element.Ref == element.Purls[0] {
			b = append(b, 1)
		} else {
			b = appendString(append(b, 0), element.Ref)
		}
		b = append(b, byte(element.Completeness))
		b = e.value(b, reflect.ValueOf(element.Resolved))
		b = binary.AppendUvarint(b, uint64(len(e.infos)-start))
	}
	return b
}

type decoder struct {
	pool   *Pool
	rest   string
	infos  []byte
	failed bool
}

func (d *decoder) number() (n uint64) {
	for shift := 0; d.rest != "" && shift < 64; shift += 7 {
		c := d.rest[0]
		d.rest = d.rest[1:]
		n |= uint64(c&0x7f) << shift
		if c < 0x80 {
			return n
		}
	}
	d.failed = true
	return 0
}

// length reads a count that cannot be over limit.
func (d *decoder) length(limit int) int {
	n := d.number()
	if n > uint64(min(limit, len(d.rest)+len(d.infos))) {
		d.failed = true
		return 0
	}
	return int(n)
}

func (d *decoder) text() string {
	n := d.length(len(d.rest))
	if n > len(d.rest) {
		d.failed = true
		return ""
	}
	s := d.rest[:n]
	d.rest = d.rest[n:]
	return s
}

func (d *decoder) value(v reflect.Value) {
	switch v.Kind() {
	case reflect.String:
		v.SetString(d.text())
	case reflect.Struct:
		for i := range v.NumField() {
			d.value(v.Field(i))
		}
	case reflect.Slice:
		n := d.length(len(d.rest))
		v.Grow(n)
		v.SetLen(n)
		if v.Type() == elementsType {
			d.elements(v.Interface().([]Element))
			return
		}
		for i := range n {
			d.value(v.Index(i))
		}
	case reflect.Bool:
		v.SetBool(d.number() != 0)
	case reflect.Pointer:
		if d.number() != 0 {
			v.Set(reflect.New(v.Type().Elem()))
			d.value(v.Elem())
		}
	case reflect.Uint8, reflect.Uint16:
		v.SetUint(d.number())
	default:
		v.SetInt(int64(d.number()))
	}
}

func (d *decoder) elements(elements []Element) {
	for i := range elements {
		ref, refIsPurl := "", d.number() != 0
		if !refIsPurl {
			ref = d.text()
		}
		completeness, resolved := Completeness(d.number()), d.number() != 0
		size := d.length(len(d.infos))
		info, ok := d.pool.info(d.infos[:size])
		if ok && refIsPurl && len(info.Purls) > 0 {
			ref = info.Purls[0]
		}
		d.infos, d.failed = d.infos[size:], d.failed || !ok
		elements[i] = Element{ref, info, completeness, resolved}
	}
}

package model

import (
	"errors"
	"fmt"
	"hash/maphash"
	"math/bits"
	"reflect"
	"slices"
	"strconv"

	"github.com/milp/milp/internal/pages"
)

// ErrKey reports a key or a name that is missing, or that is given twice.
var ErrKey = errors.New("bad key")

// Pair is a key of two parts.
type Pair[A, B comparable] struct {
	First  A
	Second B
}

// Pairs returns every pair of one of as and one of bs, as keys for a dense family.
func Pairs[A, B comparable](as []A, bs []B) []Pair[A, B] {
	pairs := make([]Pair[A, B], 0, len(as)*len(bs))
	for _, a := range as {
		for _, b := range bs {
			pairs = append(pairs, Pair[A, B]{a, b})
		}
	}
	return pairs
}

// keySet is a name with an ordered set of keys. Unlike a map, its table does not
// hold the keys a second time, and the garbage collector need not scan it.
type keySet[K comparable] struct {
	name string
	keys []K
	// table holds part of a key's hash above its position plus one, or 0.
	table []uint64
}

var keySeed = maphash.MakeSeed()

// newKeySet takes over keys. Of a repeated key, the first counts.
func newKeySet[K comparable](name string, keys []K) (s *keySet[K], err error) {
	s = &keySet[K]{name, keys, pages.Zeros[uint64](1 << bits.Len(uint(len(keys)+len(keys)/2)))}
	// Hashing a batch first lets the table's cache misses overlap.
	var hashes [64]uint64
	for from := 0; from < len(keys); from += len(hashes) {
		batch := keys[from:min(from+len(hashes), len(keys))]
		for k, key := range batch {
			hashes[k] = maphash.Comparable(keySeed, key)
		}
		for k, key := range batch {
			if slot := s.probe(key, hashes[k]); *slot == 0 {
				*slot = hashes[k]>>32<<32 | uint64(from+k+1)
			} else if err == nil {
				err = fmt.Errorf("%w: %s is given twice", ErrKey, s.nameOf(key))
			}
		}
	}
	return s, err
}

// probe returns the slot that holds key, or the empty one where it belongs.
func (s *keySet[K]) probe(key K, hash uint64) *uint64 {
	for at := hash; ; at++ {
		slot := &s.table[at&uint64(len(s.table)-1)]
		if *slot == 0 || *slot>>32 == hash>>32 && s.keys[uint32(*slot)-1] == key {
			return slot
		}
	}
}

// find returns the position of key, or -1.
func (s *keySet[K]) find(key K) int {
	return int(uint32(*s.probe(key, maphash.Comparable(keySeed, key)))) - 1
}

func (s *keySet[K]) missing(key K) error {
	return fmt.Errorf("%w: there is no %s", ErrKey, s.nameOf(key))
}

func (s *keySet[K]) nameOf(key K) []byte {
	return appendKeyed(nil, s.name, reflect.ValueOf(&key).Elem())
}

func (s *keySet[K]) appendName(dst []byte, i int) []byte {
	return appendKeyed(dst, s.name, reflect.ValueOf(&s.keys[i]).Elem())
}

func appendKeyed(dst []byte, name string, key reflect.Value) []byte {
	dst = append(append(dst, name...), '[')
	first := true
	eachPart(key, "", func(_ string, part reflect.Value) {
		if !first {
			dst = append(dst, ',')
		}
		dst, first = appendPart(dst, part), false
	})
	return append(dst, ']')
}

var stringerType = reflect.TypeFor[fmt.Stringer]()

func isStringer(v reflect.Value) bool { return v.CanInterface() && v.Type().Implements(stringerType) }

// eachPart visits the fields of a struct and the elements of an array, each with
// the name of its field. A value with a String method is one part.
func eachPart(v reflect.Value, field string, visit func(field string, part reflect.Value)) {
	switch {
	case v.Kind() == reflect.Struct && !isStringer(v):
		for i := range v.NumField() {
			eachPart(v.Field(i), v.Type().Field(i).Name, visit)
		}
	case v.Kind() == reflect.Array && !isStringer(v):
		for i := range v.Len() {
			eachPart(v.Index(i), field, visit)
		}
	default:
		visit(field, v)
	}
}

func appendPart(dst []byte, v reflect.Value) []byte {
	switch {
	case isStringer(v):
	case v.Kind() == reflect.String:
		return append(dst, v.String()...)
	case v.CanInt():
		return strconv.AppendInt(dst, v.Int(), 10)
	}
	return fmt.Append(dst, v)
}

// copied returns a copy of keys, in huge pages if it is large.
func copied[K any](keys []K) []K { return slices.Clip(append(pages.Zeros[K](len(keys))[:0], keys...)) }

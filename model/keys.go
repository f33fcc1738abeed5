package model

import (
	"errors"
	"fmt"
	"hash/maphash"
	"math/bits"
	"reflect"
	"slices"
	"sync"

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
	table   []uint64
	indexed sync.Once
	// models keeps alive the models that give names to any handles among the keys.
	models []*Model
}

var keySeed = maphash.MakeSeed()

// newKeySet takes over keys. Of a repeated key, the first counts.
func newKeySet[K comparable](name string, keys []K) (s *keySet[K], err error) {
	s = distinctKeySet(name, keys)
	s.indexed.Do(func() { err = s.index() })
	return s, err
}

// distinctKeySet takes over keys that are known to differ. It puts off hashing them
// until one is looked up, which in a large family may never happen.
func distinctKeySet[K comparable](name string, keys []K) *keySet[K] {
	return &keySet[K]{name: name, keys: keys, models: modelsOf(keys)}
}

// index fills the table, and reports the first key that is repeated.
func (s *keySet[K]) index() (err error) {
	keys := s.keys
	s.table = pages.Zeros[uint64](1 << bits.Len(uint(len(keys)+len(keys)/2)))
	// Hashing a batch first lets the table's cache misses overlap.
	var hashes [64]uint64
	for from := 0; from < len(keys); from += len(hashes) {
		batch := keys[from:min(from+len(hashes), len(keys))]
		for k, key := range batch {
			hashes[k] = maphash.Comparable(keySeed, key)
		}
		for k, key := range batch {
			slot := s.probe(key, hashes[k])
			switch {
			case *slot == 0:
				*slot = hashes[k]>>32<<32 | uint64(from+k+1)
			case err == nil:
				err = fmt.Errorf("%w: %s is given twice", ErrKey, s.nameOf(key))
			}
		}
	}
	return err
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
	s.indexed.Do(func() { _ = s.index() }) // the keys are known to differ
	return int(uint32(*s.probe(key, maphash.Comparable(keySeed, key)))) - 1
}

// findNear is like find, and saves the hashing when keys come in the set's order,
// as those of a product do: it first tries the last position found, and the next.
func (s *keySet[K]) findNear(key K, last int) int {
	for at := last; at < min(last+2, len(s.keys)); at++ {
		if s.keys[at] == key {
			return at
		}
	}
	return s.find(key)
}

func (s *keySet[K]) missing(key K) error {
	return newKeyError(func() string {
		return fmt.Sprintf("there is no %s%s", s.nameOf(key), suggest(s.name, key, slices.Values(s.keys)))
	})
}

func (s *keySet[K]) nameOf(key K) []byte { return keyName(s.name, key) }

func (s *keySet[K]) appendName(dst []byte, i int) []byte {
	return appendKeyed(dst, s.name, reflect.ValueOf(&s.keys[i]).Elem())
}

// copied returns a copy of keys, in huge pages if it is large.
func copied[K any](keys []K) []K { return slices.Clip(append(pages.Zeros[K](len(keys))[:0], keys...)) }

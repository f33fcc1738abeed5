package model

import (
	"bytes"
	"fmt"
	"iter"
	"maps"
	"math"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
)

// Get returns data[key]. Where a Go map would give 0 for a misspelt key, Get makes
// it the model's error, which names the key and the nearest one that data has.
func Get[K comparable, V any](m *Model, data map[K]V, key K) V {
	value, ok := data[key]
	if !ok && m.err == nil {
		m.Fail(fmt.Errorf("%w: the data has no %s%s", ErrKey, keyName("", key), suggest("", key, maps.Keys(data))))
	}
	return value
}

// keyError reports a missing key. Its text is made only when it is wanted, since
// finding the nearest key reads them all.
type keyError struct{ text func() string }

func newKeyError(text func() string) error { return &keyError{sync.OnceValue(text)} }

func (e *keyError) Error() string { return ErrKey.Error() + ": " + e.text() }

func (e *keyError) Unwrap() error { return ErrKey }

func keyName[K any](name string, key K) []byte {
	return appendKeyed(nil, name, reflect.ValueOf(&key).Elem())
}

// suggest returns a clause that names the key whose name is nearest to that of key,
// or nothing if there are no keys. Of two as near, it takes the first by name.
func suggest[K any](name string, key K, keys iter.Seq[K]) string {
	wanted := keyName(name, key)
	var nearest []byte
	least := math.MaxInt
	for other := range keys {
		text := keyName(name, other)
		distance := editDistance(wanted, text, least)
		if distance < least || distance == least && bytes.Compare(text, nearest) < 0 {
			nearest, least = text, distance
		}
	}
	if nearest == nil {
		return ""
	}
	return "; the nearest is " + string(nearest)
}

// editDistance returns the Levenshtein distance, or any number above limit if it is.
func editDistance(a, b []byte, limit int) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			substitution := diagonal
			if a[i] != b[j] {
				substitution++
			}
			diagonal = row[j+1]
			row[j+1] = min(substitution, row[j]+1, row[j+1]+1)
		}
		if least := slices.Min(row); least > limit {
			return least
		}
	}
	return row[len(b)]
}

// missingIndex marks the handle that stands for a missing key. No model is large
// enough to have it, and the handle's other half is a serial number.
const missingIndex = math.MaxInt32

var lastMiss atomic.Uint32

// misses remembers what the latest such handles stand for, so that asking for a
// missing key is an error only if the handle is then used in the model.
type misses struct {
	mu sync.Mutex
	// recent is bounded, since a program may look for absent keys all day.
	recent []miss
}

type miss struct {
	handle uint64
	err    error
}

// add returns a handle for err. Readers of a model may call it concurrently.
func (s *misses) add(err error) uint64 {
	const mostKept = 1024
	s.mu.Lock()
	defer s.mu.Unlock()
	key := handle(lastMiss.Add(1), missingIndex)
	if len(s.recent) == mostKept {
		// The oldest stay, since a long sum reports its first.
		s.recent = slices.Delete(s.recent, mostKept/2, mostKept-1)
	}
	s.recent = append(s.recent, miss{key, err})
	return key
}

// explain returns the error of a handle that add made, and nil for any other.
func (s *misses) explain(key uint64) error {
	if uint32(key) != missingIndex {
		return nil
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, m := range s.recent {
		if m.handle == key {
			return m.err
		}
	}
	return fmt.Errorf("%w: a handle came from a key that its family does not have", ErrKey)
}

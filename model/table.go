package model

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"math"
)

// Solution gives variables their values. A [Point] is one, and so is a solve's result.
type Solution interface{ Value(Linear) float64 }

// ErrNoValue reports a value that a solve did not produce: it found no solution,
// or was of another model, or was no LP and so has no duals.
var ErrNoValue = errors.New("has no value")

// Table holds a number for each key of a family, in the family's order. A number
// that the solve did not produce is NaN.
type Table[K comparable] struct {
	keys    *keySet[K]
	heading string
	values  []float64
	nonzero bool
}

func tableOf[K comparable, T any](keys *keySet[K], heading string, items []T, value func(T) float64) Table[K] {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return Table[K]{keys: keys, heading: heading, values: values}
}

// Values returns the variables' values.
func (f *Family[K]) Values(s Solution) Table[K] {
	return tableOf(f.keys, f.keys.name, f.vars, func(v Var) float64 { return s.Value(v) })
}

// ReducedCosts returns the variables' reduced costs, from the result of an LP.
func (f *Family[K]) ReducedCosts(result interface{ ReducedCost(Var) float64 }) Table[K] {
	return tableOf(f.keys, "reduced cost", f.vars, result.ReducedCost)
}

// Chosen returns the keys whose binaries are 1. Without a solution it is an error.
func (f *Family[K]) Chosen(s Solution) ([]K, error) {
	var chosen []K
	for key, v := range f.All() {
		value := s.Value(v)
		if math.IsNaN(value) && !f.model.removedVar(v.Index()) {
			return nil, fmt.Errorf("%s %w", f.keys.nameOf(key), ErrNoValue)
		}
		if value > 0.5 {
			chosen = append(chosen, key)
		}
	}
	return chosen, nil
}

// Duals returns the rows' duals, from the result of an LP.
func (r *Rows[K]) Duals(result interface{ Dual(Row) float64 }) Table[K] {
	return tableOf(r.keys, "dual", r.rows, result.Dual)
}

// Slacks returns how far each row is from its nearer bound.
func (r *Rows[K]) Slacks(result interface{ Slack(Row) float64 }) Table[K] {
	return tableOf(r.keys, "slack", r.rows, result.Slack)
}

// At returns the number of a key. An unknown key is an error, and so is a number
// that the solve did not produce.
func (t Table[K]) At(key K) (float64, error) {
	if t.keys == nil {
		return math.NaN(), fmt.Errorf("%w: the table is empty", ErrKey)
	}
	switch i := t.keys.find(key); {
	case i < 0:
		return math.NaN(), t.keys.missing(key)
	case math.IsNaN(t.values[i]):
		return math.NaN(), fmt.Errorf("%s %w", t.keys.nameOf(key), ErrNoValue)
	default:
		return t.values[i], nil
	}
}

// Nonzero returns the table without the numbers that are within 1e-9 of 0.
func (t Table[K]) Nonzero() Table[K] {
	t.nonzero = true
	return t
}

// All yields each key with its number.
func (t Table[K]) All() iter.Seq2[K, float64] {
	return func(yield func(K, float64) bool) {
		for i, value := range t.values {
			if t.nonzero && math.Abs(value) <= 1e-9 {
				continue
			}
			if !yield(t.keys.keys[i], value) {
				return
			}
		}
	}
}

// Map returns the numbers by key.
func (t Table[K]) Map() map[K]float64 { return maps.Collect(t.All()) }

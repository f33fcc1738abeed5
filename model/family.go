package model

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/milp/milp/internal/pages"
)

// Family is a set of variables with one for each key. Make one with [Over].
type Family[K comparable] struct {
	model *Model
	keys  *keySet[K]
	vars  []Var
}

// Over adds a variable for each key, which may be of any comparable type. It is
// named after the key's fields, as in ship[Lyon,Nice], or after its String method.
// A repeated key is an error.
func Over[K comparable](m *Model, name string, keys []K, kind Kind, lower, upper float64) *Family[K] {
	return over(m, name, copied(keys), kind, lower, upper)
}

// OverSeq is like [Over], with keys from an iterator. The order of variables can
// decide which optimum a solver finds, so sort the keys of a map for repeatable runs.
func OverSeq[K comparable](m *Model, name string, keys iter.Seq[K], kind Kind, lower, upper float64) *Family[K] {
	return over(m, name, slices.Collect(keys), kind, lower, upper)
}

func over[K comparable](m *Model, name string, keys []K, kind Kind, lower, upper float64) *Family[K] {
	set, err := newKeySet(name, keys)
	m.Fail(err)
	return newFamily(m, set, kind, lower, upper)
}

func newFamily[K comparable](m *Model, set *keySet[K], kind Kind, lower, upper float64) *Family[K] {
	vars := m.family(set.name, set, kind, lower, upper, len(set.keys))
	if vars == nil {
		vars = make([]Var, len(set.keys))
	}
	return &Family[K]{m, set, vars}
}

// At returns the variable of a key. For a key that is missing, it returns a handle
// whose value in any result is NaN. Giving that to the model is an error, which
// names the key and the nearest one.
func (f *Family[K]) At(key K) Var {
	if v, ok := f.Lookup(key); ok {
		return v
	}
	return Var{f.model.misses.add(f.keys.missing(key))}
}

// Lookup returns the variable of a key, and whether there is one.
func (f *Family[K]) Lookup(key K) (Var, bool) {
	if i := f.keys.find(key); i >= 0 {
		return f.vars[i], true
	}
	return Var{}, false
}

// Keys returns the keys, in the order that they were given. Do not change the slice.
func (f *Family[K]) Keys() []K { return f.keys.keys }

// Vars returns the variables, in the order of their keys. Do not change the slice.
func (f *Family[K]) Vars() []Var { return f.vars }

// All yields each key with its variable, in the order that they were given.
func (f *Family[K]) All() iter.Seq2[K, Var] { return zip(f.keys.keys, f.vars) }

func zip[K, V any](keys []K, values []V) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i, key := range keys {
			if !yield(key, values[i]) {
				return
			}
		}
	}
}

// Sum returns the sum of the variables.
func (f *Family[K]) Sum() Expr { return Sum(f.vars...) }

// SumIf returns the sum of the variables whose keys pass a filter. It reads every
// key, so for one sum in each of many rows [GroupBy] is much faster.
func (f *Family[K]) SumIf(keep func(K) bool) Expr {
	var terms []Term
	for i, key := range f.keys.keys {
		if keep(key) {
			terms = append(terms, Term{f.vars[i], 1})
		}
	}
	return Expr{terms: slices.Clip(terms)}
}

// SetBounds gives each variable the bounds for its key, as [Model.SetBounds] does.
func (f *Family[K]) SetBounds(bounds func(K) (lower, upper float64)) {
	for i, key := range f.keys.keys {
		lower, upper := bounds(key)
		f.model.SetBounds(f.vars[i], lower, upper)
	}
}

// Dot returns the sum of coefs[key] × the variable of key. A variable without a
// coefficient is an error, which the model reports when it is given the expression.
func (f *Family[K]) Dot(coefs map[K]float64) Expr {
	var err error
	e := f.DotFunc(func(key K) float64 {
		coef, ok := coefs[key]
		if !ok && err == nil {
			err = fmt.Errorf("%w: there is no coefficient for %s%s", ErrKey, f.keys.nameOf(key), suggest("", key, maps.Keys(coefs)))
		}
		return coef
	})
	if err != nil {
		return failed(err)
	}
	return e
}

// DotFunc returns the sum of coef(key) × the variable of key.
func (f *Family[K]) DotFunc(coef func(K) float64) Expr {
	terms := pages.Zeros[Term](len(f.vars))
	for i, key := range f.keys.keys {
		terms[i] = Term{f.vars[i], coef(key)}
	}
	return Expr{terms: terms}
}

// SumBy returns the sum of the variables in each group, in one pass. Indexing the
// map with a group that has no variable gives the empty sum, 0, and so does a
// misspelt one; [GroupBy] tells the two apart.
func SumBy[K, G comparable](f *Family[K], group func(K) G) map[G]Expr {
	return DotBy(f, group, func(K) float64 { return 1 })
}

// DotBy is like [SumBy], with each variable times coef(key).
func DotBy[K, G comparable](f *Family[K], group func(K) G, coef func(K) float64) map[G]Expr {
	ids := map[G]int32{}
	groupOf := pages.Zeros[int32](len(f.vars))
	// next first counts each group's terms, and then says where its next one goes.
	var next []int
	var last G
	var id int32
	for i, key := range f.keys.keys {
		if g := group(key); i == 0 || g != last {
			var seen bool
			id, seen = ids[g]
			if !seen {
				id = int32(len(next))
				ids[g] = id
				next = append(next, 0)
			}
			last = g
		}
		groupOf[i] = id
		next[id]++
	}
	terms := pages.Zeros[Term](len(f.vars))
	sums := make(map[G]Expr, len(ids))
	from := 0
	for g, id := range ids {
		end := from + next[id]
		sums[g] = Expr{terms: terms[from:end:end]}
		next[id] = from
		from = end
	}
	for i, id := range groupOf {
		terms[next[id]] = Term{f.vars[i], coef(f.keys.keys[i])}
		next[id]++
	}
	return sums
}

// SumSeq returns the sum of the variables, or expressions, that an iterator yields.
func SumSeq[T Linear](xs iter.Seq[T]) (e Expr) {
	for x := range xs {
		e = e.Plus(x)
	}
	return e
}

// Rows is a set of rows with one for each key. Make one with [AddOver].
type Rows[K comparable] struct {
	model *Model
	keys  *keySet[K]
	rows  []Row
}

// AddOver adds a row for each key, named like the variables of [Over].
func AddOver[K comparable](m *Model, name string, keys []K, row func(K) Constraint) *Rows[K] {
	return addOver(m, name, copied(keys), row)
}

// AddOverSeq is like [AddOver], with keys from an iterator.
func AddOverSeq[K comparable](m *Model, name string, keys iter.Seq[K], row func(K) Constraint) *Rows[K] {
	return addOver(m, name, slices.Collect(keys), row)
}

func addOver[K comparable](m *Model, name string, keys []K, row func(K) Constraint) *Rows[K] {
	set, err := newKeySet(name, keys)
	m.Fail(err)
	rows := make([]Row, len(keys))
	stem := m.rowNames.addKeys(set)
	for i, key := range keys {
		rows[i], err = m.appendConstraint(row(key))
		switch {
		case err == nil:
			m.rowNames.addIndexed(stem, []int{i})
		case m.err == nil:
			m.Fail(fmt.Errorf("row %s: %w", set.nameOf(key), err))
		}
	}
	return &Rows[K]{m, set, rows}
}

// At returns the row of a key, and treats a missing key as [Family.At] does.
func (r *Rows[K]) At(key K) Row {
	if row, ok := r.Lookup(key); ok {
		return row
	}
	return Row{r.model.misses.add(r.keys.missing(key))}
}

// Lookup returns the row of a key, and whether there is one.
func (r *Rows[K]) Lookup(key K) (Row, bool) {
	if i := r.keys.find(key); i >= 0 {
		return r.rows[i], true
	}
	return Row{}, false
}

// All yields each key with its row, in the order that they were given.
func (r *Rows[K]) All() iter.Seq2[K, Row] { return zip(r.keys.keys, r.rows) }

package model

import (
	"fmt"
	"slices"

	"github.com/milp/milp/internal/pages"
)

// Groups holds the variables of a family by group. Make one with [GroupBy].
type Groups[K, G comparable] struct {
	family *Family[K]
	groups *keySet[G]
	// Group g has the family's variables at members[start[g]:start[g+1]].
	start, members []int32
}

// GroupBy sorts the variables of f into the given groups, in one pass.
//
// A misspelt key cannot go unnoticed on either side. A variable whose group is not
// among groups is the model's error, and so is asking for such a group; the error
// names the nearest one. A listed group that has no variable is simply empty.
func GroupBy[K, G comparable](f *Family[K], groups []G, groupOf func(K) G) *Groups[K, G] {
	set, err := newKeySet("group ", copied(groups))
	if err != nil {
		f.model.Fail(fmt.Errorf("grouping %s: %w", f.keys.name, err))
	}
	ids := pages.Zeros[int32](len(f.vars))
	start := make([]int32, len(groups)+2)
	id := 0
	for i, key := range f.keys.keys {
		group := groupOf(key)
		id = set.findNear(group, id)
		if id < 0 {
			f.model.Fail(fmt.Errorf("grouping %s: %w", f.keys.nameOf(key), set.missing(group)))
			return &Groups[K, G]{f, set, make([]int32, len(groups)+1), nil}
		}
		ids[i] = int32(id)
		start[id+2]++
	}
	for g := 2; g < len(start); g++ {
		start[g] += start[g-1]
	}
	members := pages.Zeros[int32](len(ids))
	for i, id := range ids {
		members[start[id+1]] = int32(i)
		start[id+1]++
	}
	return &Groups[K, G]{f, set, start[:len(groups)+1], members}
}

// Vars returns the variables in a group, in the family's order. For an unknown group
// it returns one handle, like that of [Family.At] for a missing key.
func (g *Groups[K, G]) Vars(group G) []Var {
	members, err := g.find(group)
	if err != nil {
		return []Var{{g.family.model.misses.add(err)}}
	}
	vars := make([]Var, len(members))
	for k, i := range members {
		vars[k] = g.family.vars[i]
	}
	return vars
}

// Sum returns the sum of the variables in a group. An unknown group is an error,
// which the model reports when it is given the expression.
func (g *Groups[K, G]) Sum(group G) Expr {
	members, err := g.find(group)
	if err != nil {
		return failed(err)
	}
	terms := make([]Term, len(members))
	for k, i := range members {
		terms[k] = Term{g.family.vars[i], 1}
	}
	return Expr{terms: terms}
}

// Dot is like [Groups.Sum], with each variable times coef(key).
func (g *Groups[K, G]) Dot(group G, coef func(K) float64) Expr {
	e := g.Sum(group)
	members, _ := g.find(group) // e carries the error
	for k, i := range members {
		e.terms[k].Coef = coef(g.family.keys.keys[i])
	}
	return e
}

func (g *Groups[K, G]) find(group G) ([]int32, error) {
	id := g.groups.find(group)
	if id < 0 {
		return nil, g.groups.missing(group)
	}
	return slices.Clip(g.members[g.start[id]:g.start[id+1]]), nil
}

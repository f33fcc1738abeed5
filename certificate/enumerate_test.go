package certificate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/model"
)

// exhaust builds a tree for a model of bounded integers, by trying each row alone and
// splitting until every variable is fixed. Where a solution is left, so is an open leaf.
func exhaust(m *model.Model, cutoff float64) *Node {
	a := m.Arrays()
	box := NewBox(a)
	box.SetCutoff(cutoff)
	var grow func(sets int) *Node
	grow = func(sets int) *Node {
		node := &Node{}
		before := box.Mark()
		for row := int32(Objective); int(row) < len(a.RowLower)+len(a.Indicators); row++ {
			for _, step := range []Step{{{row, 1}}, {{row, -1}}} {
				if _, err := box.Apply(step); err == nil {
					node.Steps = append(node.Steps, step)
				}
			}
		}
		if box.Empty() {
			return node
		}
		if box.Mark() != before {
			rest := grow(sets)
			rest.Steps = slices.Concat(node.Steps, rest.Steps)
			return rest
		}
		node.Split, sets = nextSplit(box, sets)
		if node.Split == nil {
			return node
		}
		mark := box.Mark()
		_, _ = box.Enter(node.Split, false)
		node.Left = grow(sets)
		box.Undo(mark)
		_, _ = box.Enter(node.Split, true)
		node.Right = grow(sets)
		return node
	}
	return grow(0)
}

// nextSplit takes a variable that is not fixed, or else the next position of the first set.
func nextSplit(box *Box, position int) (*Split, int) {
	lower, upper := box.Bounds()
	for j := range lower {
		if lower[j] < upper[j] {
			return &Split{Index: []int32{int32(j)}, Value: []float64{1}, At: lower[j]}, position
		}
	}
	if len(box.a.Sets) > 0 && position < len(box.a.Sets[0].Vars) {
		return &Split{Position: position}, position + 1
	}
	return nil, position
}

// least returns the optimum in the units of the objective row.
func least(m *model.Model) float64 {
	best, feasible := oracle.Solve(m)
	a := m.Arrays()
	switch {
	case !feasible:
		return inf
	case a.Maximize:
		return a.Constant - best
	}
	return best - a.Constant
}

func TestTrueBoundsAreProvedAndFalseOnesAreNot(t *testing.T) {
	for seed := range uint64(1500) {
		m := oracle.Random(rand.New(rand.NewPCG(seed, 0)), true)
		optimum := least(m)
		cutoff := optimum - 1e-3
		v, err := Check(t.Context(), m, &Certificate{Tree: exhaust(m, cutoff), Cutoff: cutoff})
		best, feasible := oracle.Solve(m)
		if err != nil || v.Infeasible == feasible || feasible && math.Abs(v.Bound-best) > 1e-9 {
			t.Fatalf("seed %d: %+v, %v; the optimum is %v\n%v", seed, v, err, best, m)
		}
		_, err = Check(t.Context(), m, &Certificate{Tree: exhaust(m, optimum), Cutoff: optimum})
		if feasible && err == nil {
			t.Fatalf("seed %d: the optimum was ruled out\n%v", seed, m)
		}
	}
}

// damage makes one random change to a tree.
func damage(rng *rand.Rand, node *Node, vars int) {
	for node.Split != nil && node.Left != nil && node.Right != nil && rng.IntN(3) > 0 {
		node = []*Node{node.Left, node.Right}[rng.IntN(2)]
	}
	numbers := []float64{0, 1, -1, 0.5, -0.1, 3, 1e30, -1e30, 1e308, 5e-324, inf, -inf, math.NaN()}
	number := func() float64 { return numbers[rng.IntN(len(numbers))] }
	column := func() int32 { return int32(rng.IntN(vars + 1)) }
	row := func() int32 { return int32(rng.IntN(8) - 3) }
	switch rng.IntN(4) {
	case 0:
		node.Steps = append(node.Steps, Step{{row(), number()}, {row(), number()}, {row(), number()}}[:1+rng.IntN(3)])
	case 1:
		node.Split = &Split{Index: []int32{column(), column()}, Value: []float64{number(), number()}, At: number()}
	case 2:
		node.Split = &Split{Set: rng.IntN(2), Position: rng.IntN(7) - 1}
	default:
		node.Left, node.Right = node.Right, node.Left
	}
}

func TestNoDamageRulesOutTheOptimum(t *testing.T) {
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := oracle.Random(rng, true)
		optimum := least(m)
		if optimum == inf {
			continue
		}
		tree := exhaust(m, optimum)
		for range 20 {
			damage(rng, tree, m.NumVars())
			if v, err := Check(t.Context(), m, &Certificate{Tree: tree, Cutoff: optimum}); err == nil {
				t.Fatalf("seed %d: %+v\n%v", seed, v, m)
			}
		}
	}
}

package scip

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/model"
)

// SCIP's heuristics do not see lazy constraints, so a wide model has no point for a long
// time, and until then every LP carries all the columns. A short search of its core, the
// variables of least reduced cost, gives a point that lets SCIP drop most of the others.
const (
	// A core has so many variables for each row, and at least leastCore.
	corePerRow, leastCore = 5, 250
	// A model is wide if it has so many times the variables of its core.
	wideFrom = 4
)

func (s *search) coreSize() int { return max(corePerRow*len(s.a.RowLower), leastCore) }

// wide reports whether a search has lazy constraints, far more variables than rows, and
// nothing to beat as it begins.
func (s *search) wide() bool {
	o := s.o
	return o.Tree != nil && o.Tree.Integer != nil && len(s.a.Cost) >= wideFrom*s.coreSize() && !nonlinear(s.a) &&
		o.Start == nil && (o.Cutoff == nil || *o.Cutoff >= infinity)
}

func (s *search) wantsCore() bool {
	return s.wide() && !s.o.SecondPath && s.o.Native["emphasis/heuristics"] != "off"
}

// searchCore returns a point near that of the node's LP, or nil. It proves nothing.
func (s *search) searchCore() model.Point {
	reduced, order := make([]float64, len(s.a.Cost)), make([]int, len(s.a.Cost))
	for j := range order {
		reduced[j] = s.api.GetVarRedcost(s.scip, s.vars[j])
		order[j] = j
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(math.Abs(reduced[i]), math.Abs(reduced[j])) })
	core := &engine{api: s.api, a: *s.a}
	a, fixed := &core.a, 0
	a.Lower = slices.Clone(a.Lower)
	a.Upper = slices.Clone(a.Upper)
	for _, j := range order[s.coreSize():] {
		at := a.Lower[j]
		if reduced[j] < 0 {
			at = a.Upper[j]
		}
		if size := math.Abs(reduced[j]); size > 1e-6 && size < infinity && math.Abs(at) < infinity && !a.Kind[j].IsSemi() {
			a.Lower[j], a.Upper[j] = at, at
			fixed++
		}
	}
	if 2*fixed < len(order) {
		return nil
	}
	native := map[string]any{"limits/stallnodes": 200, "limits/totalnodes": 2000}
	maps.Copy(native, s.o.Native)
	native["emphasis/heuristics"] = "off"        // so the core has no core of its own
	out, _ := core.search(s.ctx, driver.Options{ // a heuristic's failure is none of the search's
		Seed: s.o.Seed, Tolerance: s.o.Tolerance, Priorities: s.o.Priorities, Native: native, OnSolution: s.o.OnSolution,
		Tree: &driver.Tree{Integer: s.o.Tree.Integer, Fractional: s.o.Tree.Fractional},
	})
	return out.Point
}

package backends

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// maxSplits bounds the effort for a model with more leaks than splitting can stop.
const maxSplits = 64

// split deals with an integer that is whole within the solver's tolerance and yet,
// times a big M, lets something through. It solves with that integer fixed, where
// nothing can leak, and with it below and above that value.
func (s *searcher) split(ctx context.Context, t *trial) (settled bool, err error) {
	j := t.p.culprit(t.leaked)
	if j < 0 || s.splits == maxSplits {
		return false, nil
	}
	whole, bound := math.Round(t.leaked[j]), model.Inf
	outer := s.link
	s.splits, s.depth, s.link = s.splits+1, s.depth+1, &link{solver: outer.solver}
	defer func() {
		s.link.close()
		s.depth, s.link = s.depth-1, outer
	}()
	for _, part := range [][2]float64{{whole, whole}, {whole + 1, model.Inf}, {-model.Inf, whole - 1}} {
		a := t.p.arrays
		a.Lower, a.Upper = slices.Clone(a.Lower), slices.Clone(a.Upper)
		if a.Lower[j], a.Upper[j] = max(a.Lower[j], part[0]), min(a.Upper[j], part[1]); a.Lower[j] > a.Upper[j] {
			continue
		}
		o := t.o
		o.Start, o.OnProgress = nil, nil
		// A hair above the best value, so that the part's own bound does the closing.
		cutoff := min(t.cutoff(), t.value()+10*slack(t.value(), 0))
		if cutoff < t.cutoff() {
			o.Cutoff = &cutoff
		}
		v, err := s.solve(ctx, t.p.variant(a), o)
		if t.best.Nodes += v.Nodes; err != nil {
			return false, err
		}
		if t.offer(v.Point); v.Status == Unbounded {
			t.best = v
			return true, nil
		}
		if v.Status != Infeasible {
			bound = min(bound, v.Bound)
		}
	}
	if t.best.Point != nil {
		bound = min(bound, t.value())
	}
	return t.accept(max(bound, t.best.Bound)), nil
}

// culprit returns the integer that most likely leaks at a solver's point, or -1.
func (p *problem) culprit(raw model.Point) int {
	a, point := &p.arrays, p.rounded(raw)
	culprit, worst := -1, 0.0
	weigh := func(j int, coef float64) {
		// A solver with relative tolerances leaks at whole values too.
		weight := math.Abs(coef) * (math.Abs(raw[j]-point[j]) + 1e-20)
		if a.Kind[j] == model.Integer && a.Lower[j] < a.Upper[j] && weight > worst {
			culprit, worst = j, weight
		}
	}
	for i := range a.RowLower {
		if p.miss(point, i) > strictTolerance {
			for k := a.Start[i]; k < a.Start[i+1]; k++ {
				weigh(int(a.Index[k]), a.Value[k]/p.units.RowUnit(i))
			}
		}
	}
	for j, cost := range a.Cost {
		if raw[j] != point[j] && (culprit < 0 || math.Abs(cost*(raw[j]-point[j])) > 1e-7) {
			weigh(j, cost)
		}
	}
	return culprit
}

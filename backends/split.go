package backends

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/model"
)

const (
	// maxSplits bounds the effort for a model with more leaks than splitting can stop.
	maxSplits = 200
	// fewDominants is how many big Ms are split on before any solver sees them.
	fewDominants = 6
)

// splitDominant settles a problem that has a few big Ms without trusting a solver
// with them. With more, it notes that the claim rests on the solver's arithmetic.
func (s *searcher) splitDominant(ctx context.Context, t *trial) (settled bool, err error) {
	p := t.p
	if !p.survey.Hard || p.special || ctx.Err() != nil {
		return false, nil
	}
	dominants, faint, feasible := condition.Dominants(ctx, p.arrays, p.units, t.cutoff())
	if !feasible {
		return t.accept(model.Inf), nil
	}
	if len(dominants) == 0 && len(faint) <= fewDominants/3 {
		dominants = faint
	}
	if len(dominants) > fewDominants && s.depth == 0 {
		t.best.notes = append(t.best.notes, fmt.Sprintf("row %s and others have a big M, a million times their other terms or more, which solvers' tolerances can turn into a wrong claim; bound the variables in them",
			p.rowName(dominants[0].Row)))
	}
	if len(dominants) == 0 || len(dominants) > fewDominants {
		return false, nil
	}
	return s.split(ctx, t, dominants[0].Column, dominants[0].Lower, dominants[0].Upper)
}

// splitLeak splits on the integer that has let the solver's last point through.
func (s *searcher) splitLeak(ctx context.Context, t *trial) (settled bool, err error) {
	if j := t.p.culprit(t.leaked); j >= 0 {
		return s.split(ctx, t, j, math.Round(t.leaked[j]), math.Round(t.leaked[j]))
	}
	return false, nil
}

// split deals with a variable that is off by less than the solver's tolerance and
// yet, times a big M, lets something through. It solves with the variable between
// lower and upper, where nothing can leak, and then with it above and below those.
func (s *searcher) split(ctx context.Context, t *trial, j int, lower, upper float64) (settled bool, err error) {
	if s.splits == maxSplits {
		return false, nil
	}
	bound, step := model.Inf, 0.0
	if t.p.arrays.Kind[j] == model.Integer {
		step = 1
	}
	outer := s.link
	s.splits, s.depth, s.link = s.splits+1, s.depth+1, &link{solver: outer.solver}
	defer func() {
		s.link.close()
		s.depth, s.link = s.depth-1, outer
	}()
	for _, part := range [][2]float64{{lower, upper}, {upper + step, model.Inf}, {-model.Inf, lower - step}} {
		a := t.p.arrays
		a.Lower, a.Upper = slices.Clone(a.Lower), slices.Clone(a.Upper)
		if a.Lower[j], a.Upper[j] = max(a.Lower[j], part[0]), min(a.Upper[j], part[1]); a.Lower[j] > a.Upper[j] {
			continue
		}
		o := t.o
		if o.Start = nil; o.OnProgress != nil {
			// A part's bound is not the whole's.
			o.OnProgress = func(now Progress) {
				t.o.OnProgress(Progress{Objective: now.Objective, Bound: t.p.sign * t.best.Bound, Nodes: t.best.Nodes + now.Nodes})
			}
		}
		// A hair above the best value, so that the part's own bound does the closing.
		cutoff := min(t.cutoff(), t.value()+10*slack(t.value(), 0))
		if cutoff < t.cutoff() {
			o.Cutoff = &cutoff
		}
		v, err := s.solve(ctx, t.p.variant(ctx, a), o)
		if t.best.Nodes += v.Nodes; err != nil {
			return false, err
		}
		if t.offer(v.Point); v.Status == Unbounded {
			t.best = v
			return true, nil
		}
		if t.best.Ignored, t.best.Stop = v.Ignored, cmp.Or(t.best.Stop, v.Stop); v.Status != Infeasible {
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

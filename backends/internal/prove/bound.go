package prove

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/duality"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// solution is what an LP has given, in the model's units.
type solution struct {
	// point is the optimum, or nil, and value its objective.
	point model.Point
	value float64
	// step holds the duals or the Farkas ray, or is nil.
	step certificate.Step
	// closes says that, by the solver's account, the step empties the box.
	closes    bool
	unbounded bool
	// least is the bound that the step has proved.
	least float64
}

// bound solves an LP at the present box, applies its multipliers, and records them in a
// proof. If iterations is above 0 it limits the solve, which may then give no point.
func (w *worker) bound(ctx context.Context, r *relaxation, proof *certificate.Node, iterations int) solution {
	if r == nil {
		return solution{least: -model.Inf}
	}
	objective, _ := w.box.Row(certificate.Objective)
	stop := func() bool { return w.interrupted(ctx) }
	s := r.solve(ctx, objective.Upper, iterations, stop)
	w.take(r, proof, &s)
	if s.closes && s.point == nil && !w.box.Empty() && iterations == 0 && objective.Upper < model.Inf {
		// The duals at which the solver stopped are not quite enough.
		s = r.solve(ctx, model.Inf, 0, stop)
		w.take(r, proof, &s)
	}
	if s.unbounded && !r.withHuge {
		r.withHuge = true
		return w.bound(ctx, r, proof, iterations)
	}
	return s
}

// take applies a solution's step, repaired if rounding errors keep it from what the
// solver has claimed.
func (w *worker) take(r *relaxation, proof *certificate.Node, s *solution) {
	s.least = -model.Inf
	if s.step == nil {
		return
	}
	before := w.box.Mark()
	s.least = w.apply(s.step)
	lagging := s.closes || s.point != nil && s.least < s.value-w.marginAt(s.value)
	if lagging && r.hasWide && !w.box.Empty() {
		w.box.Undo(before)
		s.step = w.repair(s.step)
		s.least = w.apply(s.step)
	}
	w.record(proof, s.step)
}

// solve runs the solver in spells, between which stop is asked.
func (r *relaxation) solve(ctx context.Context, cutoff float64, iterations int, stop func() bool) solution {
	r.sync()
	limits := driver.LPLimits{Cutoff: model.Inf, Iterations: iterations, Tolerance: r.tolerance}
	if !r.feasibility {
		limits.Cutoff = (cutoff-r.constant)/r.costUnit + 1e-9*(1+math.Abs(cutoff)/r.costUnit)
	}
	if iterations == 0 {
		const spell = 50_000 * microsecond
		perIteration := r.size().solving(1) - r.size().solving(0)
		limits.Iterations = max(int(spell/perIteration), 50)
	}
	for left := 1000 + 10*r.size().lines; ; left -= limits.Iterations {
		out, err := r.lp.Solve(ctx, limits)
		*r.work += r.size().solving(out.Iterations)
		atLimit := out.Status == driver.Unknown && out.Iterations >= int64(limits.Iterations)
		switch {
		case err != nil:
			return solution{}
		case out.Status == driver.Infeasible && len(out.Farkas) == 0:
			return solution{step: r.multipliers(r.elasticDuals(ctx), false), closes: true}
		case !atLimit || iterations > 0:
			return r.translate(out, cutoff, atLimit)
		case left < 0 || stop():
			return solution{}
		}
	}
}

// elasticDuals returns a Farkas ray for a solver that gives none: the duals of the LP in
// which every row may give way. It returns nil if that fails.
func (r *relaxation) elasticDuals(ctx context.Context) []float64 {
	lp, err := r.newLP(duality.Elastic(r.arrays(), func(int) float64 { return 1 }))
	if err != nil {
		return nil
	}
	defer lp.Close()
	out, _ := lp.Solve(ctx, driver.LPLimits{Cutoff: model.Inf, Tolerance: r.tolerance})
	*r.work += 3 * r.size().solving(out.Iterations)
	return out.Duals
}

func (r *relaxation) translate(out driver.Outcome, cutoff float64, atLimit bool) solution {
	var s solution
	switch out.Status {
	case driver.Unbounded:
		return solution{unbounded: true}
	case driver.Infeasible:
		return solution{step: r.multipliers(out.Farkas, false), closes: true}
	case driver.Optimal:
		if len(out.Point) != len(r.columns) {
			return s
		}
		s.point, s.value = slices.Clone(r.baseLower), r.constant
		for k, j := range r.columns {
			s.point[j] = out.Point[k] * r.unit[j]
			s.value += r.a.Cost[j] * s.point[j]
		}
		if math.IsNaN(s.value) {
			return solution{}
		}
		s.closes = s.value > cutoff && !r.feasibility
	default:
		s.closes = !atLimit
	}
	if !r.feasibility {
		s.step = r.multipliers(out.Duals, true)
	}
	return s
}

// multipliers turns an LP's duals, or its Farkas ray, into a step. It leaves out noise,
// and any multiplier of a bound that the row lacks.
func (r *relaxation) multipliers(y []float64, withObjective bool) certificate.Step {
	if len(y) != len(r.rows) {
		return nil
	}
	largest, count := 0.0, 1
	for _, value := range y {
		if value != 0 {
			largest = max(largest, math.Abs(value))
			count++
		}
	}
	if !(largest < model.Inf) {
		return nil
	}
	step := make(certificate.Step, 0, count)
	noise, factor := 1e-13*largest, 1/max(largest, 1e-300)
	if withObjective {
		step = append(step, certificate.Multiplier{Row: certificate.Objective, Value: -1})
		noise, factor = 1e-13*min(largest, 1), r.costUnit
	}
	for i, value := range y {
		row := &r.rows[i]
		if value > noise && row.lower > -model.Inf || value < -noise && row.upper < model.Inf {
			step = append(step, certificate.Multiplier{Row: row.number, Value: value * row.scale * factor})
		}
	}
	return step
}

// shiftCosts makes each variable that has only one usable bound a little cheaper to move
// away from it. Reduced costs that would be 0 then have the safe sign, at a small price
// in the bound. It reports whether it has changed the LP, which it does at most once.
func (r *relaxation) shiftCosts(ctx context.Context, solve primal.SolveLP) bool {
	if r == nil || r.shifted || !r.hasWide {
		return false
	}
	r.shifted, r.tolerance = true, 1e-9
	away := make([]float64, len(r.columns))
	for k, j := range r.columns {
		lower, upper := r.baseLower[j]/r.unit[j], r.baseUpper[j]/r.unit[j]
		if lower > -huge && upper >= huge {
			away[k] = 1
		} else if upper < huge && lower <= -huge {
			away[k] = -1
		}
	}
	r.spareFlatRays(ctx, away, solve)
	r.costs = slices.Clone(r.costs)
	for k, direction := range away {
		r.costs[k] -= direction * 4 * r.tolerance * max(math.Abs(r.costs[k]), 1)
	}
	r.lp.SetCosts(r.costs)
	return true
}

// spareFlatRays clears away for the columns that can move for ever at no cost, as the two
// halves of a free variable can. A shift would make the LP unbounded along them.
func (r *relaxation) spareFlatRays(ctx context.Context, away []float64, solve primal.SolveLP) {
	cone, columns := duality.Recession(r.arrays(), 0)
	// Its last row is the objective, which is now to stay at 0 or below.
	cone.RowLower[len(cone.RowLower)-1], cone.RowUpper[len(cone.RowUpper)-1] = -model.Inf, 0
	for k := range columns {
		cone.Lower[k], cone.Upper[k] = max(cone.Lower[k], -1), min(cone.Upper[k], 1)
	}
	const mostRounds = 10
	for round, found := 0, len(columns) > 0; found && round < mostRounds; round++ {
		for k, column := range columns {
			cone.Cost[k] = -away[column]
		}
		*r.work += 3 * r.size().solving(int64(len(r.rows)/4))
		found = false
		for k, rate := range solve(ctx, cone, false).Point {
			if math.Abs(rate) > 1e-9 && away[columns[k]] != 0 {
				away[columns[k]], found = 0, true
			}
		}
	}
}

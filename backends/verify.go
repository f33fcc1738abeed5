package backends

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

const (
	// checkTolerance is a little above the solvers' own, which is at most 1e-6.
	checkTolerance  = 2e-6
	strictTolerance = 1e-9
)

// slack is how far an objective may be from its bound, and still be optimal.
func slack(objective, gap float64) float64 {
	return gap*math.Abs(objective) + 1e-6*max(1, math.Abs(objective))
}

// rounded returns a copy of a solver's point, with its integers whole.
func (p *problem) rounded(raw model.Point) model.Point {
	point := append(model.Point{}, raw...)
	for j, kind := range p.arrays.Kind[:min(len(point), len(p.arrays.Kind))] {
		if kind == model.Integer {
			point[j] = math.Round(point[j])
		}
		if point[j] == 0 {
			point[j] = 0 // not -0
		}
	}
	return point
}

func (p *problem) check(point model.Point) error {
	return p.reference.Check(point[:min(len(point), p.reference.NumVars())], checkTolerance)
}

// solve turns the caller's options into the engine's, and its claim into a result.
func (s *Session) solve(ctx context.Context, p *problem, o Options) (*Result, error) {
	cutoff := model.Inf
	if o.Cutoff != nil {
		cutoff = p.sign * *o.Cutoff
	}
	if o.Cutoff = nil; p.integer && !math.IsInf(cutoff, 0) {
		o.Cutoff = &cutoff
	}
	start, warnings := s.checkStart(p, o.Start)
	if o.Start = nil; p.integer && len(start) == len(p.arrays.Cost) && p.arrays.Objective(start) <= cutoff {
		o.Start = start
	}
	out, err := s.checkedRun(ctx, p, o)
	if err != nil {
		return nil, err
	}
	for _, name := range out.Ignored {
		warnings = append(warnings, fmt.Sprintf("%s cannot honour the option %s", s.solver.Name(), name))
	}
	if out.Status == Infeasible {
		out.Point, out.Bound = nil, model.Inf
		if o.Cutoff != nil {
			out.Status, out.Bound = NoBetter, cutoff
		}
	}
	value := func(point model.Point) float64 { return p.sign * s.model.Arrays().Objective(point) }
	if start != nil && out.Status != Unbounded {
		if v := value(start); v+slack(v, 0) < min(out.Bound, cutoff) {
			return nil, fmt.Errorf("%w: the solver's bound excludes the feasible start", ErrNumerical)
		} else if out.Point == nil || out.Status == Unknown && v < value(out.Point) {
			out.Point = start
		}
	}
	if out.Point != nil && value(out.Point) > cutoff {
		if out.Point, out.Bound = nil, min(out.Bound, cutoff); out.Status == Optimal && out.Bound >= cutoff-slack(cutoff, o.Gap) {
			out.Status = NoBetter
		} else if out.Status == Optimal {
			out.Status = Unknown
		}
	}
	r := NewResult(s.model, out.Point)
	r.Nodes, r.Warnings = out.Nodes, warnings
	if out.Point != nil {
		out.Bound = min(out.Bound, p.sign*r.Objective)
	}
	r.Bound = p.sign * min(out.Bound, cutoff)
	if out.Status == Unknown {
		r.Stop = StopOf(ctx)
		return r, nil
	}
	if r.Status = out.Status; r.Status == Optimal && out.Duals != nil {
		r.setDuals(p.arrays, out.Duals, p.sign)
	}
	return r, nil
}

func (s *Session) checkStart(p *problem, start model.Point) (model.Point, []string) {
	if start == nil || p.relaxed {
		return nil, nil
	}
	err := s.model.Check(start, checkTolerance)
	if err == nil {
		start = p.rounded(start)
		err = p.check(start)
	}
	if err != nil {
		return nil, []string{"the start was left out: " + err.Error()}
	}
	if len(start) != len(p.arrays.Cost) {
		return start, []string{"the start is kept as a fallback only, since sets, indicators or semi-continuous variables add columns"}
	}
	return start, nil
}

// checkedRun returns an outcome whose point satisfies the model, and which is
// Optimal only if that point meets the bound. A solver's integrality tolerance
// times a big M can break either; then it tries once more, strictly.
func (s *Session) checkedRun(ctx context.Context, p *problem, o Options) (Outcome, error) {
	if p.trivial() {
		if p.crossed || p.check(model.Point{}) != nil {
			return Outcome{Status: Infeasible}, nil
		}
		return Outcome{Status: Optimal, Point: model.Point{}, Bound: p.arrays.Constant, Duals: make([]float64, len(p.arrays.RowLower))}, nil
	}
	out, err := s.run(ctx, p, o)
	if err != nil || out.Status == Infeasible {
		return out, err
	}
	if out.Status == Unbounded {
		return s.settleUnbounded(ctx, p, o)
	}
	if out.Point == nil {
		return out, nil
	}
	out.Point = p.rounded(out.Point)
	fault := p.check(out.Point)
	if fault != nil {
		if out.Point = s.polished(ctx, p, out.Point); out.Point != nil {
			fault = nil
		}
	}
	if fault == nil {
		value := p.arrays.Objective(out.Point)
		if o.Cutoff != nil {
			value = min(value, *o.Cutoff) // a worse point will be dropped
		}
		if out.Status != Optimal || value-out.Bound <= slack(value, o.Gap)+1e-7 {
			return out, nil
		}
	}
	out.Status = Unknown
	switch {
	case ctx.Err() != nil:
		return out, nil
	case o.Tolerance == 0 || o.Tolerance > strictTolerance:
		s.Close()
		o.Tolerance = strictTolerance
		strict, err := s.checkedRun(ctx, p, o)
		if out.Point != nil && (err != nil || strict.Point == nil) {
			return out, nil
		}
		return strict, err
	case fault != nil:
		return out, fmt.Errorf("%w: %w; the model may need scaling, or smaller big-M values", ErrNumerical, fault)
	}
	return out, nil
}

// polished re-solves the continuous variables with the integers fixed. It
// returns nil if that gives no feasible point.
func (s *Session) polished(ctx context.Context, p *problem, point model.Point) model.Point {
	if !p.integer {
		return nil
	}
	fixed := *p
	a := &fixed.arrays
	a.Lower, a.Upper, a.Kind = slices.Clone(a.Lower), slices.Clone(a.Upper), make([]model.Kind, len(a.Kind))
	for j, kind := range p.arrays.Kind {
		if kind == model.Integer {
			a.Lower[j], a.Upper[j] = point[j], point[j]
		}
	}
	side := Open(s.solver, s.model)
	defer side.Close()
	out, err := side.run(ctx, &fixed, Options{})
	if err != nil || out.Status != Optimal || p.check(p.rounded(out.Point)) != nil {
		return nil
	}
	return p.rounded(out.Point)
}

// settleUnbounded tells unbounded from infeasible, by looking for any point.
func (s *Session) settleUnbounded(ctx context.Context, p *problem, o Options) (Outcome, error) {
	if !slices.ContainsFunc(p.arrays.Cost, func(c float64) bool { return c != 0 }) {
		return Outcome{Status: Infeasible}, nil
	}
	level := *p
	level.arrays.Cost = make([]float64, len(p.arrays.Cost))
	side := Open(s.solver, s.model)
	defer side.Close()
	out, err := side.checkedRun(ctx, &level, Options{Threads: o.Threads, Tolerance: o.Tolerance})
	if out.Point != nil {
		out.Status = Unbounded
	}
	return Outcome{Status: out.Status, Bound: -model.Inf, Nodes: out.Nodes}, err
}

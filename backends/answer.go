package backends

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// verdict is an outcome that has been checked: its point is feasible, and its
// status is Optimal only if that point, or the cutoff, meets the bound.
type verdict struct {
	Outcome
	proof Proof
	ray   model.Point
	notes []string
}

func unknown() verdict { return verdict{Outcome: Outcome{Status: Unknown, Bound: -model.Inf}} }

// answer turns the caller's options into the problem's, and a verdict into a result.
func (s *Session) answer(ctx context.Context, p *problem, o Options) (*Result, error) {
	cutoff := model.Inf
	if o.Cutoff != nil {
		cutoff = p.sign * *o.Cutoff
	}
	warnings := s.honour(p, &o)
	if o.Tree != nil && o.Tree.Cutoff != nil {
		tree, shared := *o.Tree, o.Tree.Cutoff
		tree.Cutoff = func() float64 {
			cutoff = min(cutoff, p.sign*shared())
			return cutoff
		}
		o.Tree = &tree
		tree.Cutoff()
	}
	if o.Cutoff = nil; p.searched && (cutoff < model.Inf || o.Tree != nil && o.Tree.Cutoff != nil) {
		o.Cutoff = &cutoff
	}
	value := func(point model.Point) float64 { return p.sign * s.model.Arrays().Objective(point) }
	start, left := s.checkStart(ctx, p, o)
	if o.Start = nil; p.searched && len(start) == len(p.arrays.Cost) && value(start) <= cutoff {
		o.Start = start
	}
	v, err := s.solve(ctx, p, o)
	if err != nil {
		return nil, err
	}
	for _, name := range v.Ignored {
		warnings = append(warnings, fmt.Sprintf("%s cannot honour the option %s", s.solver.Name(), name))
	}
	if v.Status == Infeasible {
		if v.Point, v.Bound = nil, model.Inf; o.Cutoff != nil && cutoff < model.Inf {
			v.Status = NoBetter
		}
	}
	if start != nil && v.Status != Unbounded {
		if x := value(start); x+slack(x, 0) < min(v.Bound, cutoff) {
			return nil, fmt.Errorf("%w: the solver's bound excludes the feasible start", ErrNumerical)
		} else if v.Point == nil || v.Status == Unknown && x < value(v.Point) {
			v.Point = start
		}
	}
	if v.Point != nil && value(v.Point) > cutoff {
		if v.Point = nil; v.Status == Optimal && v.Bound >= cutoff-slack(cutoff, o.Gap) {
			v.Status = NoBetter
		} else if v.Status == Optimal {
			v.Status = Unknown
		}
	}
	v.Bound = min(v.Bound, cutoff)
	r := s.result(ctx, p, v)
	r.Warnings = slices.Concat(left, warnings, v.notes)
	return r, nil
}

func (s *Session) result(ctx context.Context, p *problem, v verdict) *Result {
	r := NewResult(s.model, v.Point)
	if v.Point != nil {
		v.Bound = min(v.Bound, p.sign*r.Objective)
	}
	r.Nodes, r.Bound = v.Nodes, p.sign*v.Bound+0
	if v.Status == Unknown {
		if r.Stop = StopOf(ctx); r.Stop == StopDone && v.Stop != "" {
			r.Stop = v.Stop
		}
		return r
	}
	r.Status, r.Proof = v.Status, v.proof
	if v.ray != nil {
		r.ray = v.ray[:s.model.NumVars()]
	}
	if r.Status == Infeasible {
		r.farkas = v.Farkas
	}
	if r.Status == Optimal && v.Duals != nil {
		r.setDuals(p.arrays, v.Duals, p.sign)
		if p.names == s.model && len(v.Basis) == len(p.arrays.Cost)+len(v.Duals) {
			r.basis, r.solved = v.Basis, revisionOf(s.model)
		}
	}
	return r
}

// solve picks the way to a verdict.
func (s *Session) solve(ctx context.Context, p *problem, o Options) (verdict, error) {
	switch {
	case p.crossed:
		return verdict{Outcome: Outcome{Status: Infeasible}, proof: ProofCertificate}, nil
	case p.trivial() && p.check(model.Point{}) != nil:
		farkas := make([]float64, len(p.arrays.RowLower))
		for i := range farkas {
			farkas[i] = max(p.arrays.RowLower[i], 0) + min(p.arrays.RowUpper[i], 0)
		}
		return verdict{Outcome: Outcome{Status: Infeasible, Farkas: farkas}, proof: ProofCertificate}, nil
	case p.trivial():
		out := Outcome{Status: Optimal, Point: model.Point{}, Bound: p.arrays.Constant, Duals: make([]float64, len(p.arrays.RowLower))}
		return verdict{Outcome: out, proof: ProofCertificate}, nil
	case p.outer:
		return s.approximate(ctx, p, o)
	case p.searched:
		v, err := (&searcher{link: &s.link}).solve(ctx, p, o)
		doubtful := isNumerical(err) || err == nil && (v.Status == Unknown && v.Stop == "" || v.Status == Unbounded && v.ray == nil)
		if doubtful && p.squares != nil && !p.special && o.Tree == nil && ctx.Err() == nil {
			return s.approximate(ctx, p, o)
		}
		return v, err
	}
	v, err := solveLP(ctx, &s.link, p, o)
	if p.squares != nil && ctx.Err() == nil && v.Stop == "" && (err == nil || isNumerical(err)) && v.proof != ProofCertificate {
		return s.approximate(ctx, p, o)
	}
	return v, err
}

// honour takes out the options that the engine cannot, and returns warnings for them.
func (s *Session) honour(p *problem, o *Options) (warnings []string) {
	if !p.searched {
		o.Tree, o.Priorities = nil, nil
	}
	for v := range o.Priorities {
		if !s.model.Has(v) {
			o.Priorities = nil
			return []string{"the priorities were left out: a variable " + model.ErrForeign.Error()}
		}
	}
	if len(o.Priorities) > 0 && !p.able.Priorities {
		o.Priorities = nil
		warnings = append(warnings, s.solver.Name()+" cannot honour the option priorities: it has no branching priorities")
	}
	return warnings
}

// checkStart returns the start if it is feasible, and otherwise a warning. If the
// engine's problem has more variables, it fills those in where it can.
func (s *Session) checkStart(ctx context.Context, p *problem, o Options) (model.Point, []string) {
	if o.Start == nil || p.relaxed {
		return nil, nil
	}
	err := s.model.Check(o.Start, checkTolerance)
	start := p.rounded(o.Start)
	if err == nil && len(start) == len(p.arrays.Cost) {
		err = p.check(start)
	}
	if err != nil {
		return nil, []string{"the start was left out: " + err.Error()}
	}
	if len(start) == len(p.arrays.Cost) {
		return start, nil
	}
	a := p.arrays
	a.Lower, a.Upper, a.Quadratic = slices.Clone(a.Lower), slices.Clone(a.Upper), nil
	for j, x := range start {
		a.Lower[j], a.Upper[j] = math.Max(a.Lower[j], x), math.Min(a.Upper[j], x)
	}
	fixed := p.auxiliary(ctx, a)
	if out, err := aside(ctx, s.solver, fixed, fixed.paths()[0], o); err == nil && out.Point != nil && p.check(p.rounded(out.Point)) == nil {
		return p.rounded(out.Point), nil
	}
	return start, []string{"the start is kept as a fallback only, since sets, indicators or semi-continuous variables add columns"}
}

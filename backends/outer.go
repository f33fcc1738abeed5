package backends

import (
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/backends/internal/duality"
	"github.com/milp/milp/model"
)

// outer minimises a convex quadratic objective by lazy tangent cuts, after Duran
// and Grossmann ("An outer-approximation algorithm for a class of mixed-integer
// nonlinear programs"). The objective is a sum of squares with a variable above
// each, which takes far fewer rounds than one variable above the whole.
type outer struct {
	trial
	solver Solver
	// master is linear, and its objective is the problem's times unit.
	master  *model.Model
	session *Session
	unit    float64
	terms   []term
	tried   map[string]bool
}

// term is above ≥ (inner)². If a binary switches inner off, on is that binary,
// and the cuts are the stronger ones of Frangioni and Gentile ("Perspective cuts
// for a class of convex 0-1 mixed integer programs").
type term struct {
	square convex.Square
	inner  model.Expr
	above  model.Var
	on     model.Linear
	points []float64
}

func (s *Session) approximate(ctx context.Context, p *problem, o Options) (verdict, error) {
	a := &outer{trial: trial{p: p, o: o, best: unknown()}, solver: s.solver, tried: map[string]bool{}}
	a.build()
	defer a.session.Close()
	a.offer(o.Start)
	if !p.searched {
		return a.rounds(ctx, true)
	}
	relaxation := *a
	relaxation.p, relaxation.o, relaxation.best = p.auxiliary(ctx, p.face(make(model.Point, len(p.arrays.Cost)), false)), Options{Gap: 1e-4}, unknown()
	if v, err := relaxation.rounds(ctx, true); err == nil && v.Status != Infeasible {
		a.best.Bound = v.Bound
	}
	return a.rounds(ctx, false)
}

func (a *outer) build() {
	arrays := &a.p.arrays
	steepest := 0.0
	for _, q := range arrays.Quadratic {
		steepest = max(steepest, math.Abs(q.Coef))
	}
	// The master's tolerances are absolute, so small objectives are scaled up.
	a.unit = math.Exp2(max(math.Round(10-math.Log2(steepest)), 0))
	m := a.p.names.Clone()
	expansion := a.p.squares.Expand(arrays)
	objective := model.Const(expansion.Constant * a.unit)
	for j, cost := range expansion.Cost {
		if cost != 0 {
			objective = objective.PlusTerm(cost*a.unit, m.Var(j))
		}
	}
	for k, square := range expansion.Squares {
		t := term{square: square, above: m.Continuous("square", 0, model.Inf, k), on: model.Const(1)}
		for i, j := range square.Index {
			t.inner = t.inner.PlusTerm(square.Value[i]*math.Sqrt(a.unit), m.Var(int(j)))
		}
		if len(square.Index) > 1 || square.Centre != 0 {
			root := m.Continuous("root", -model.Inf, model.Inf, k)
			m.Add("root", t.inner.Minus(root).EQ(square.Centre*math.Sqrt(a.unit)), k)
			t.inner = model.AsExpr(root)
		} else if binary, ok := expansion.Switches[square.Index[0]]; ok {
			t.on = m.Var(int(binary))
		}
		objective, a.terms = objective.Plus(t.above), append(a.terms, t)
	}
	m.Minimize(objective)
	a.master, a.session = m, Open(a.solver, m)
	for k := range a.terms {
		// A grid of tangents pays for itself where the variable is often near a bound.
		const grid = 8
		lower, upper := m.Bounds(a.terms[k].inner)
		for i := 0; i <= grid && upper-lower < 1e6; i++ {
			a.cut(k, lower+(upper-lower)*float64(i)/grid)
		}
	}
}

// cut adds the tangent of term k at a point, unless it has one there.
func (a *outer) cut(k int, at float64) bool {
	t := &a.terms[k]
	if math.Abs(at) < 1e-4 || slices.ContainsFunc(t.points, func(x float64) bool { return math.Abs(x-at) <= 1e-5*max(1, math.Abs(at)) }) {
		return false
	}
	t.points = append(t.points, at)
	a.master.Add("tangent", t.above.Minus(t.inner.Times(2*at)).Plus(model.AsExpr(t.on).Times(at*at)).GE(0), k, len(t.points))
	return true
}

// separate cuts off a point of the master's, and reports whether it could.
func (a *outer) separate(p model.Point) (added bool) {
	for k, t := range a.terms {
		inner, on := p.Value(t.inner), p.Value(t.on)
		if on > 1e-6 && inner*inner/on > p.Value(t.above)+1e-7 {
			added = a.cut(k, inner/on) || added
		}
	}
	return added
}

// improve takes a point of the master's. Where the engine solves QPs, the best
// point with the same integers is a better one, and its tangents rule those integers out.
func (a *outer) improve(ctx context.Context, found model.Point) (added bool) {
	p := a.p
	point := p.rounded(found[:len(p.arrays.Cost)])
	points := []model.Point{point}
	if face := p.face(point, true); p.searched && p.able.ConvexQP && !a.tried[fingerprint(face.Lower)] {
		a.tried[fingerprint(face.Lower)] = true
		fixed := p.auxiliary(ctx, face)
		if out, err := aside(ctx, a.solver, fixed, fixed.paths()[0], a.o); err == nil && out.Status == Optimal {
			points = append(points, p.rounded(out.Point))
			for k, t := range a.terms {
				added = a.cut(k, t.square.At(out.Point)*math.Sqrt(a.unit)) || added
			}
		}
	}
	for _, point := range points {
		if p.check(point) == nil {
			if a.offer(point); a.o.OnSolution != nil && p.searched {
				a.o.OnSolution(p.own(point))
			}
		}
	}
	return a.separate(found) || added
}

func fingerprint(values []float64) string {
	key := make([]byte, 0, 8*len(values))
	for _, x := range values {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(x))
	}
	return string(key)
}

// rounds solves the master, or its relaxation, until its bound meets the best point.
func (a *outer) rounds(ctx context.Context, relax bool) (verdict, error) {
	for stride := 1.0; ; {
		target := min(a.value(), a.cutoff())
		// Aim for six digits, even of an objective that is far below 1.
		aim := max(a.o.Gap, 5e-7) * max(math.Abs(target), 1e-3/a.unit)
		if target < model.Inf && target-a.best.Bound <= aim {
			return a.settled(ctx)
		}
		found, r, err := a.round(ctx, relax, target-aim/2)
		if err != nil {
			return a.best, err
		}
		a.best.Nodes, a.best.Bound = a.best.Nodes+r.Nodes, max(a.best.Bound, r.Bound/a.unit)
		for _, warning := range r.Warnings {
			// The others are about rows of the master's, which the user has not written.
			if strings.Contains(warning, "cannot honour") && !slices.Contains(a.best.notes, warning) {
				a.best.notes = append(a.best.notes, warning)
			}
		}
		added := false
		// The last points are the best.
		const mostPoints = 30
		for _, point := range found[max(len(found)-mostPoints, 0):] {
			added = a.improve(ctx, point) || added
		}
		switch {
		case r.Status == Infeasible, r.Status == NoBetter:
			return a.settled(ctx)
		case r.Status == Unbounded:
			if stride *= 10; !a.blunt(r.Ray(), stride) {
				return a.unbounded(ctx, r.Ray(), stride)
			}
		case r.Stop != StopDone || ctx.Err() != nil:
			a.best.Stop = r.Stop
			return a.best, nil
		case !added && a.accept(min(a.best.Bound, a.value())):
			return a.settled(ctx)
		case !added:
			return a.p.conclude(ctx, a.best, nil)
		}
	}
}

// round solves the master once, and returns the points that it met.
func (a *outer) round(ctx context.Context, relax bool, cutoff float64) (found []model.Point, r *Result, err error) {
	o := a.o
	o.Relax, o.Start, o.Tree, o.Cutoff, o.TimeLimit = relax, nil, nil, nil, 0
	if !relax && cutoff < model.Inf {
		o.Cutoff = new(cutoff * a.unit)
	}
	o.OnSolution = func(p model.Point) { found = append(found, p) }
	if report := a.o.OnProgress; report != nil {
		o.OnProgress = func(now Progress) {
			bound := min(max(a.best.Bound, now.Bound/a.unit), a.value())
			report(Progress{Objective: a.p.sign * a.value(), Bound: a.p.sign * bound, Nodes: a.best.Nodes + now.Nodes})
		}
	}
	if r, err = a.session.search(ctx, o); err == nil && r.HasSolution() {
		found = append(found, r.Point)
	}
	return found, r, err
}

func (a *outer) settled(ctx context.Context) (verdict, error) {
	if a.best.Bound < model.Inf && !a.accept(a.best.Bound) && a.failure != nil {
		return a.p.conclude(ctx, a.best, nil) // the squares are not accurate enough
	}
	v := a.best
	if v.Status, v.proof = Optimal, ProofSolver; v.Point == nil || a.value() > a.cutoff() {
		v.Status, v.Point = Infeasible, nil
	}
	return v, nil
}

// blunt adds tangents far along a ray of the master's, and reports whether the
// objective curves up along it, so that they will stop it.
func (a *outer) blunt(ray model.Point, stride float64) (curves bool) {
	for k, t := range a.terms {
		size := 0.0
		for i, j := range t.square.Index {
			size += math.Abs(t.square.Value[i] * ray.Value(a.master.Var(int(j))))
		}
		if ray != nil && stride < 1e9 && math.Abs(t.square.Slope(ray)) > 1e-8*size {
			a.cut(k, math.Copysign(stride, t.square.Slope(ray)))
			curves = true
		}
	}
	return curves
}

func (a *outer) unbounded(ctx context.Context, ray model.Point, stride float64) (verdict, error) {
	if ray == nil || stride >= 1e9 || duality.Ray(a.p.arrays, ray[:len(a.p.arrays.Cost)]) == nil {
		return a.p.conclude(ctx, a.best, nil)
	}
	return unboundedAlong(ray[:len(a.p.arrays.Cost)]), nil
}

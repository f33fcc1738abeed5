package backends

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/milp/milp/backends/internal/duality"
	"github.com/milp/milp/model"
)

func isNumerical(err error) bool { return errors.Is(err, ErrNumerical) }

// Duals that hold only to looseTolerance are no certificate, but do not refute a solver either.
const looseTolerance = 1e-5

// solveLP settles an LP, or a convex QP, by a certificate. It tries each path
// until one gives that, and failing all, returns the best that it can vouch for.
func solveLP(ctx context.Context, l *link, p *problem, o Options) (verdict, error) {
	best, failure := unknown(), error(nil)
	for _, way := range p.paths() {
		out, err := l.run(ctx, p, way, o)
		if err != nil && !isNumerical(err) {
			return best, err
		}
		failure, best.Ignored = firstError(failure, err), out.Ignored
		if out.Point != nil {
			out.Point = p.rounded(out.Point)
			fault := p.check(out.Point)
			if fault == nil && out.Status == Optimal {
				if v, final := p.judgeOptimum(out); final {
					return v, nil
				} else if v.Status == Optimal {
					best = v
					continue
				}
			}
			if fault != nil {
				failure = firstError(failure, fmt.Errorf("%w: %w", ErrNumerical, fault))
			} else if best.Point == nil || best.Status != Optimal && p.arrays.Objective(out.Point) < p.arrays.Objective(best.Point) {
				best.Status, best.Point, best.proof = Unknown, out.Point, ""
			}
		}
		if err == nil && out.Status == Unknown {
			best.Stop = out.Stop
			return best, nil
		}
		v, feasible := p.diagnose(ctx, l.solver, way, o, out)
		switch {
		case v.proof != "":
			v.Ignored = out.Ignored
			return v, nil
		case feasible != nil && best.Point == nil:
			best.Status, best.Point, best.proof = Unknown, feasible, ""
		case out.Status == Infeasible && best.Point == nil && ctx.Err() == nil:
			best.Status, best.proof = Infeasible, ProofSolver
		}
		if out.Status == Unbounded && p.survey.Ignored != nil {
			failure = p.outOfRange(&p.arrays, p.survey.Ignored)
		}
		if p.squares != nil && way.strict {
			break // outer approximation is the better fallback
		}
	}
	return p.conclude(ctx, best, failure)
}

func firstError(first, second error) error {
	if first != nil {
		return first
	}
	return second
}

// conclude returns what is left when no path has settled a problem.
func (p *problem) conclude(ctx context.Context, best verdict, failure error) (verdict, error) {
	switch {
	case best.Status != Unknown || ctx.Err() != nil:
	case best.Point == nil && failure != nil:
		return best, p.troubled(failure)
	case best.Point == nil:
		return best, p.troubled(fmt.Errorf("%w: no claim of the solver's could be checked", ErrNumerical))
	case failure != nil:
		best.notes = append(best.notes, "nothing is proved, after a "+p.troubled(failure).Error())
	default:
		best.notes = append(best.notes, p.troubled(errors.New("nothing is proved: the solver's claim did not check")).Error())
	}
	return best, nil
}

// judgeOptimum weighs the duals of a feasible point. The verdict is final unless
// another path may do better.
func (p *problem) judgeOptimum(out Outcome) (v verdict, final bool) {
	value := p.arrays.Objective(out.Point)
	if out.Duals == nil {
		if value-out.Bound > slack(value, 0) {
			return unknown(), false
		}
		return verdict{Outcome: out, proof: ProofSolver}, true
	}
	if p.squares != nil {
		gap := p.squares.Gap(&p.arrays, out.Point, out.Duals, slack(value, 0))
		if out.Bound = value - gap; math.Abs(gap) <= slack(value, 0) {
			return verdict{Outcome: out, proof: ProofCertificate}, true
		}
		return unknown(), false
	}
	// A value below the bound is a point that gains by breaking a row.
	meets := func(bound float64) bool { return math.Abs(value-bound) <= slack(value, 0) }
	if out.Bound = duality.Bound(p.arrays, out.Point, out.Duals, duality.Tolerance); meets(out.Bound) {
		if value-out.Bound <= 1e-12*math.Abs(value) {
			out.Bound = value
		}
		return verdict{Outcome: out, proof: ProofCertificate}, true
	}
	if out.Bound = duality.Bound(p.arrays, out.Point, out.Duals, looseTolerance); meets(out.Bound) {
		return verdict{Outcome: out, proof: ProofSolver}, false
	}
	return unknown(), false
}

// diagnose looks for a certificate that an LP is infeasible or unbounded. Without
// one, it returns a feasible point if it has met any.
func (p *problem) diagnose(ctx context.Context, solver Solver, way path, o Options, out Outcome) (verdict, model.Point) {
	infeasible := func(y []float64) verdict {
		return verdict{Outcome: Outcome{Status: Infeasible, Farkas: y}, proof: ProofCertificate}
	}
	if y := duality.Farkas(p.arrays, out.Farkas); y != nil {
		return infeasible(y), nil
	}
	point := out.Point
	if point == nil || p.check(point) != nil {
		elastic, err := aside(ctx, solver, p.auxiliary(ctx, duality.Elastic(p.arrays, p.units.RowUnit)), way, o)
		if err != nil || elastic.Point == nil {
			return unknown(), nil
		}
		if y := duality.Farkas(p.arrays, elastic.Duals); y != nil {
			return infeasible(y), nil
		}
		if point = p.rounded(elastic.Point[:len(p.arrays.Cost)]); p.check(point) != nil {
			return unknown(), nil
		}
	}
	if ray := p.findRay(ctx, solver, p.arrays, way, o); ray != nil {
		return unboundedAlong(ray), nil
	}
	return unknown(), point
}

func unboundedAlong(ray model.Point) verdict {
	return verdict{Outcome: Outcome{Status: Unbounded, Bound: -model.Inf}, proof: ProofCertificate, ray: ray}
}

// findRay returns a checked ray of a, which has p's variables, or nil. It moves no
// variable of the objective's products.
func (p *problem) findRay(ctx context.Context, solver Solver, a model.Arrays, way path, o Options) model.Point {
	if len(a.Quadratic) > 0 {
		a.Lower, a.Upper = append([]float64{}, a.Lower...), append([]float64{}, a.Upper...)
		for _, q := range a.Quadratic {
			a.Lower[q.I], a.Upper[q.I], a.Lower[q.J], a.Upper[q.J] = 0, 0, 0, 0
		}
	}
	if duality.Confined(a) {
		return nil
	}
	directions, columns := duality.Recession(a, min(p.units.CostUnit(), 1))
	recession := p.auxiliary(ctx, directions)
	way.scaled = way.scaled || recession.survey.Hard
	out, err := aside(ctx, solver, recession, way, o)
	if err != nil || out.Point == nil {
		return nil
	}
	ray := make(model.Point, len(a.Cost))
	for k, j := range columns {
		ray[j] = out.Point[k]
	}
	return duality.Ray(a, ray)
}

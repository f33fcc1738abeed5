package primal

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/exactsum"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// SolveLP solves a continuous minimisation on an engine of its own, with a tight
// tolerance if strict. A failure is an outcome without a point. It may be called concurrently.
type SolveLP func(ctx context.Context, a model.Arrays, strict bool) driver.Outcome

// Polish keeps every choice of a snapped point, and solves for the continuous variables
// again, with the linear part of the objective. It returns a checked solution of m, or nil.
func Polish(ctx context.Context, m *model.Model, point model.Point, solve SolveLP) model.Point {
	a := m.Arrays()
	face := Minimization(FixedFace(a, point))
	if slices.Equal(face.Lower, face.Upper) || len(a.QuadRows) > 0 {
		return nil
	}
	// With the integers goes every big M.
	face = condition.WithoutFixed(face)
	face.Quadratic = nil
	out := solve(ctx, face, false)
	if out.Status != driver.Optimal {
		return nil
	}
	polished := Snap(&a, out.Point)
	if certificate.CheckSolution(m, polished, 10*tolerance.Strict) == nil {
		return polished
	}
	for _, candidate := range []model.Point{refined(ctx, face, polished, solve), solve(ctx, face, true).Point, polished} {
		if candidate == nil {
			continue
		}
		candidate = Snap(&a, candidate)
		if certificate.CheckSolution(m, candidate, tolerance.Feasibility) == nil {
			return candidate
		}
	}
	return nil
}

// refined returns an LP's optimum to more digits than a solver's tolerance gives, or nil. It
// solves the LP as it looks from a point, magnified (Gleixner, Steffy and Wolter,
// "Iterative refinement for linear programming").
func refined(ctx context.Context, lp model.Arrays, point model.Point, solve SolveLP) model.Point {
	const magnification = 1 << 20
	seenFrom := func(origin, bounds []float64) []float64 {
		seen := make([]float64, len(bounds))
		for k, bound := range bounds {
			seen[k] = magnification * (bound - origin[k])
		}
		return seen
	}
	activity := make([]float64, len(lp.RowLower))
	for i := range activity {
		var sum exactsum.Sum
		for k := lp.Start[i]; k < lp.Start[i+1]; k++ {
			sum.Add(lp.Value[k], point[lp.Index[k]], 1)
		}
		activity[i] = sum.Value()
	}
	lp.Lower, lp.Upper = seenFrom(point, lp.Lower), seenFrom(point, lp.Upper)
	lp.RowLower, lp.RowUpper = seenFrom(activity, lp.RowLower), seenFrom(activity, lp.RowUpper)
	out := solve(ctx, lp, false)
	if out.Status != driver.Optimal {
		return nil
	}
	better := slices.Clone(point)
	for j, correction := range out.Point {
		better[j] += correction / magnification
	}
	return better
}

// NearlyBinds reports whether a continuous variable, or a row that has one, is a hair
// from its bound and not on it. A solver leaves such points, as 54.999999 for 55, when
// it has used up its tolerance.
func NearlyBinds(a *model.Arrays, point model.Point) bool {
	nearly := func(value, lower, upper, size float64) bool {
		const onIt, hair = 1e-12, 1e-5
		distance := min(math.Abs(value-lower), math.Abs(upper-value))
		return distance > onIt*size && distance < hair*max(size, 1)
	}
	for j, x := range point {
		if !a.Kind[j].IsInteger() && nearly(x, a.Lower[j], a.Upper[j], math.Abs(x)) {
			return true
		}
	}
	for i := range a.RowLower {
		var activity, size float64
		continuous := false
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			term := a.Value[k] * point[a.Index[k]]
			activity += term
			size += math.Abs(term)
			continuous = continuous || !a.Kind[a.Index[k]].IsInteger()
		}
		if continuous && nearly(activity, a.RowLower[i], a.RowUpper[i], size) {
			return true
		}
	}
	for _, indicator := range a.Indicators {
		activity := point.Value(indicator.Then.Expr)
		if nearly(activity, indicator.Then.Lower, indicator.Then.Upper, math.Abs(activity)) {
			return true
		}
	}
	return false
}

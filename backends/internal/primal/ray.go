package primal

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/duality"
	"github.com/milp/milp/backends/internal/lu"
	"github.com/milp/milp/internal/exactsum"
	"github.com/milp/milp/model"
)

// Ray returns a direction along which a continuous minimisation improves for ever, or
// nil. Along it the objective is linear.
func Ray(ctx context.Context, a model.Arrays, solve SolveLP) model.Point {
	if len(a.Quadratic) > 0 && !duality.Confined(a) {
		a = WithRows(a, gradientRows(&a))
	}
	if duality.Confined(a) {
		return nil
	}
	steepest := 0.0
	for _, cost := range a.Cost {
		steepest = max(steepest, math.Abs(cost))
	}
	directions, columns := duality.Recession(a, min(steepest, 1))
	for _, strict := range []bool{false, true} {
		out := solve(ctx, directions, strict)
		if out.Point == nil || !(directions.Objective(out.Point) < 0) {
			return nil
		}
		direction := make(model.Point, len(a.Cost))
		for k, j := range columns {
			direction[j] = out.Point[k]
		}
		if ray := duality.Ray(a, direction); ray != nil {
			return aim(&a, ray, 0)
		}
	}
	return nil
}

// gradientRows returns the gradient of the objective's products, as equalities.
func gradientRows(a *model.Arrays) []driver.Cut {
	rows := make([]driver.Cut, len(a.Cost))
	for _, q := range a.Quadratic {
		if q.I == q.J {
			rows[q.I].Index, rows[q.I].Value = append(rows[q.I].Index, q.I), append(rows[q.I].Value, 2*q.Coef)
			continue
		}
		rows[q.I].Index, rows[q.I].Value = append(rows[q.I].Index, q.J), append(rows[q.I].Value, q.Coef)
		rows[q.J].Index, rows[q.J].Value = append(rows[q.J].Index, q.I), append(rows[q.J].Value, q.Coef)
	}
	return slices.DeleteFunc(rows, func(row driver.Cut) bool { return row.Index == nil })
}

// Tilted returns a ray that moves away from the inequalities along which the given one
// runs, by more than any rounding error.
func Tilted(a *model.Arrays, ray model.Point) model.Point {
	const clearance = 1e-13
	return aim(a, slices.Clone(ray), clearance)
}

// FaceRay is like [Ray], on the face of a model that a solution lies on. With rational
// numbers, such a ray leads to better integer points too.
func FaceRay(ctx context.Context, m *model.Model, solution model.Point, solve SolveLP) model.Point {
	a := m.Arrays()
	if duality.Confined(Minimization(Relaxation(a))) {
		return nil
	}
	face := Minimization(Face(a, solution))
	// A quadratic row is linear along a ray that leaves the variables of its products alone.
	var linearParts []driver.Cut
	for _, row := range a.QuadRows {
		part := driver.Cut{Lower: row.Lower, Upper: row.Upper}
		for _, term := range row.Expr.Linear().Terms() {
			part.Index = append(part.Index, int32(term.Var.Index()))
			part.Value = append(part.Value, term.Coef)
		}
		linearParts = append(linearParts, part)
		for _, product := range row.Expr.Terms() {
			for _, j := range []int{product.X.Index(), product.Y.Index()} {
				face.Lower[j], face.Upper[j] = 0, 0
			}
		}
	}
	return Ray(ctx, WithRows(face, linearParts), solve)
}

// aim corrects a ray for the rows along which it nearly runs. It moves away from their
// bounds by the share clearance of their terms, and keeps equalities exactly.
func aim(a *model.Arrays, ray model.Point, clearance float64) model.Point {
	factors := lu.New(make([]int, len(ray)))
	correction := make([]float64, len(ray))
	for i := range a.RowLower {
		var index []int32
		var terms []float64
		var drift exactsum.Sum
		size := 0.0
		for k := a.Start[i]; k < a.Start[i+1]; k++ {
			if j := a.Index[k]; ray[j] != 0 {
				index, terms = append(index, j), append(terms, a.Value[k]*ray[j])
				drift.Add(a.Value[k], ray[j], 1)
				size += math.Abs(a.Value[k] * ray[j])
			}
		}
		if size == 0 || math.Abs(drift.Value()) > duality.Tolerance*size {
			continue
		}
		if math.IsInf(a.RowUpper[i], 0) {
			drift.Add(-clearance, size, 1)
		} else if math.IsInf(a.RowLower[i], 0) {
			drift.Add(clearance, size, 1)
		}
		if place := factors.Add(index, terms, 1e-7); place >= 0 {
			correction[place] = drift.Value()
		}
	}
	factors.SolveTransposed(correction)
	for j, share := range correction {
		ray[j] -= share * ray[j]
	}
	return ray
}

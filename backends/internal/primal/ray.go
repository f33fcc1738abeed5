package primal

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/duality"
	"github.com/milp/milp/backends/internal/lu"
	"github.com/milp/milp/internal/exactsum"
	"github.com/milp/milp/model"
)

// Ray returns a direction along which a continuous minimisation improves for ever, or
// nil. It moves no variable of the objective's products.
func Ray(ctx context.Context, a model.Arrays, solve SolveLP) model.Point {
	if len(a.Quadratic) > 0 {
		a.Lower, a.Upper = slices.Clone(a.Lower), slices.Clone(a.Upper)
		for _, q := range a.Quadratic {
			a.Lower[q.I], a.Upper[q.I], a.Lower[q.J], a.Upper[q.J] = 0, 0, 0, 0
		}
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
			return straighten(&a, ray)
		}
	}
	return nil
}

// FaceRay is like [Ray], on the face of a model that a solution lies on. With rational
// numbers, such a ray leads to better integer points too.
func FaceRay(ctx context.Context, m *model.Model, solution model.Point, solve SolveLP) model.Point {
	a := m.Arrays()
	if duality.Confined(Minimization(Relaxation(a))) {
		return nil
	}
	face := Minimization(Face(a, solution))
	for _, row := range a.QuadRows {
		for _, product := range row.Expr.Terms() {
			for _, j := range []int{product.X.Index(), product.Y.Index()} {
				face.Lower[j], face.Upper[j] = 0, 0
			}
		}
	}
	return Ray(ctx, face, solve)
}

// straighten corrects a ray, so that the rows along which it nearly runs do not drift at all.
func straighten(a *model.Arrays, ray model.Point) model.Point {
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

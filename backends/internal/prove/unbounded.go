package prove

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// followRay deals with a node whose LP the solver calls unbounded. It closes the node if
// it has no point, branches on whatever a point or the ray violates, or else shows the
// model to be unbounded. It reports whether it did any of these.
func (v *visit) followRay(ctx context.Context) bool {
	r := v.lp
	r.feasibility = true
	r.lp.SetCosts(make([]float64, len(r.costs)))
	s := v.bound(ctx, r, v.node.proof, 0)
	r.feasibility = false
	r.lp.SetCosts(r.costs)
	if v.box.Empty() || s.point == nil {
		return v.box.Empty()
	}
	v.clamp(s.point)
	candidates := v.candidates(r, s.point, integrality)
	if len(candidates) == 0 {
		ray := primal.Ray(ctx, v.boxLP(), v.SolveLP)
		v.work += 3 * r.size().solving(int64(len(r.rows)))
		if ray == nil {
			return false
		}
		if v.provesUnbounded(ctx, s.point, ray) {
			return true
		}
		far := farAlong(s.point, ray)
		candidates = append(v.setCandidates(far, 0), v.switchCandidates(r, far, integrality)...)
	}
	if len(candidates) == 0 {
		candidates = v.anyChoice()
	}
	if len(candidates) == 0 {
		return false
	}
	v.divide(v.node, mostViolated(candidates), math.NaN(), [2]*certificate.Node{})
	return true
}

// boxLP returns the LP of the present box, with the indicators that hold in it.
func (w *worker) boxLP() model.Arrays {
	a := primal.Relaxation(w.a)
	lower, upper := w.box.Bounds()
	copy(a.Lower, lower)
	copy(a.Upper, upper)
	var holding []driver.Cut
	for number := len(a.RowLower); number < w.fixedRows()+w.knownCuts; number++ {
		if row, holds := w.box.Row(int32(number)); holds {
			holding = append(holding, driver.Cut(row))
		}
	}
	return primal.WithRows(a, holding)
}

func (w *worker) provesUnbounded(ctx context.Context, raw, ray model.Point) bool {
	point := primal.Snap(&w.a, raw)
	if w.separates() || certificate.CheckSolution(w.Model, point, tolerance.Feasibility) != nil {
		return false // a separator cannot be asked about a ray
	}
	if _, err := certificate.Check(ctx, w.Model, &certificate.Certificate{Point: point, Ray: ray}); err != nil {
		return false
	}
	w.tally.rayFrom, w.tally.ray = point, ray
	return true
}

func farAlong(point, ray model.Point) model.Point {
	longest := max(slices.Max(ray), -slices.Min(ray))
	far := slices.Clone(point)
	for j, rate := range ray {
		far[j] += huge * rate / longest
	}
	return far
}

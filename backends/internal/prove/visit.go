package prove

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// visit closes a node, branches on it, or leaves it short. If it is interrupted, the
// node stays open.
func (w *worker) visit(ctx context.Context, n *node) {
	w.hearCutoff()
	if objective, _ := w.box.Row(certificate.Objective); n.bound > objective.Upper+1e-9*math.Abs(objective.Upper) {
		w.tally.closed += n.share // the step that gave the bound closes it now
		return
	}
	w.tally.nodes++
	w.propagate(n.proof, w.moveTo(n))

	if !w.box.Empty() {
		w.relaxation.startFrom(n.basis)
	}
	n.basis = nil
	v := visit{worker: w, node: n, lp: w.relaxation}
	defer v.dropLocalLP()
	for again := true; again && !w.box.Empty(); {
		if w.interrupted(ctx) {
			w.open = append(w.open, n)
			return
		}
		again = v.solve(ctx)
	}
	if w.box.Empty() {
		w.observe(n, model.Inf)
		w.tally.closed += n.share
	}
}

// visit is the state of one node's solves.
type visit struct {
	*worker
	node *node
	// lp is the worker's relaxation, or one made for this node alone.
	lp     *relaxation
	solves int
}

func (v *visit) dropLocalLP() {
	if v.lp != v.relaxation {
		v.lp.close()
	}
}

// solve solves the node's LP and acts on it. It reports whether to solve again.
func (v *visit) solve(ctx context.Context) (again bool) {
	v.solves++
	before := v.box.Mark()
	s := v.bound(ctx, v.lp, v.node.proof, 0)
	v.node.bound = max(v.node.bound, s.least)
	v.propagate(v.node.proof, before)
	if v.box.Empty() || v.interrupted(ctx) {
		return true
	}
	if s.unbounded && v.followRay(ctx) {
		return false
	}
	if s.point != nil && s.closes {
		v.clamp(s.point)
	}
	if s.point == nil || s.closes {
		return v.recover(ctx, s)
	}
	v.observe(v.node, s.value)
	if v.solves < 4 && v.leftBox(s.point) {
		return true
	}
	v.clamp(s.point)
	if v.separate(s.point) {
		return true
	}
	if candidates := v.candidates(v.lp, s.point, integrality); len(candidates) > 0 {
		v.branch(ctx, v.node, v.lp, candidates, s.value)
		return false
	}
	return v.offer(ctx, s.point) || v.recover(ctx, s)
}

// leftBox reports whether the box has shrunk away from an integer's value at a point.
func (w *worker) leftBox(point model.Point) bool {
	lower, upper := w.box.Bounds()
	for j, x := range point {
		if w.a.Kind[j] != model.Continuous && (x < lower[j]-0.01 || x > upper[j]+0.01) {
			return true
		}
	}
	return false
}

func (w *worker) clamp(point model.Point) {
	lower, upper := w.box.Bounds()
	for j, x := range point {
		point[j] = min(max(x, lower[j]), upper[j])
	}
}

// leaveShort gives up on a leaf, whose bound then limits the whole tree's.
func (w *worker) leaveShort(n *node) {
	w.tally.short = min(w.tally.short, n.bound)
	w.tally.closed += n.share
}

// offer makes a solution of an LP's point that has no reason to branch. It reports whether
// that lowered the cutoff, or gave cuts that remove the point.
func (v *visit) offer(ctx context.Context, raw model.Point) (changed bool) {
	point := v.solutionNear(ctx, raw)
	if point == nil {
		return false
	}
	if v.Lazy.Integer != nil {
		accepted := v.judge(point)
		if !accepted {
			return v.addViolatedCuts(raw)
		}
	}
	before := v.best.cutoff
	v.improve(&v.best, point)
	v.box.SetCutoff(v.best.cutoff)
	return v.best.cutoff < before
}

// solutionNear returns a checked solution with the choices of an LP's point, or nil.
func (w *worker) solutionNear(ctx context.Context, raw model.Point) model.Point {
	point := primal.Snap(&w.a, raw)
	feasible := certificate.CheckSolution(w.Model, point, tolerance.Feasibility) == nil
	w.work += 3 * perTerm * Work(len(w.a.Value))
	if feasible && w.separates() {
		return point // polishing would not see the lazy cuts
	}
	continuous := slices.ContainsFunc(w.a.Kind, func(kind model.Kind) bool { return !kind.IsInteger() })
	if continuous {
		w.work += 5 * size{len(point) + len(w.a.RowLower), len(w.a.Value)}.solving(10)
		if polished := primal.Polish(ctx, w.Model, point, w.SolveLP); polished != nil {
			return polished
		}
	}
	if !feasible {
		return nil
	}
	return point
}

package mesh

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/model"
)

// boxModel is the model of a node, and the cuts that it has met.
type boxModel struct {
	*selection
	sides [3]model.Expr
	root  []model.Var
	row   func(grid.Cut) model.Constraint
}

func (t *tree) build(n *node) *boxModel {
	b := &boxModel{selection: newSelection(t.in, t.g, int(t.wanted()), int(n.bound))}
	b.sides = b.addIntervalRatio(n.box)
	if t.connected {
		b.root = b.addRoot()
		b.row = b.addSeparators(b.root, func(cut grid.Cut) { n.cuts = append(n.cuts, cut) })
		for i, cut := range n.cuts {
			b.m.Add("separator", b.row(cut), i)
		}
	}
	return b
}

// excess estimates by how many cells the relaxation in a box can overshoot.
func (t *tree) excess(n *node) float64 {
	spread := 0.0
	for _, weight := range n.box[:slopeShare] {
		spread += weight.width() / weight.upper / 4
	}
	return n.box[slopeShare].width() * spread * n.bound / t.g.TypicalDeficit
}

// solve settles a box, or splits it.
func (t *tree) solve(ctx context.Context, n *node, onBound func(float64)) error {
	for before := math.Inf(1); t.excess(n) < 0.7*before && before > 0.01; {
		before = t.excess(n)
		if err := t.tighten(ctx, n); err != nil || n.bound < t.wanted() || ctx.Err() != nil {
			return err
		}
		t.report(onBound)
	}
	if share := n.box[slopeShare]; t.excess(n) > mostExcess {
		t.split(n, share.lower+share.width()/2)
		return nil
	}
	return t.solveInteger(ctx, n, onBound)
}

// tighten bounds the size by the LP with its separator cuts, and then shrinks each
// side of the box to what that LP allows.
func (t *tree) tighten(ctx context.Context, n *node) error {
	b := t.build(n)
	session := backends.Open(t.run.Options.Solver, b.m)
	defer session.Close()
	options := append(t.run.SolverOptions(), backends.Relax())
	var last model.Point
	for stalled, previous := 0, math.Inf(1); stalled < patience; stalled++ {
		res, err := session.Solve(ctx, options...)
		if err != nil {
			return err
		}
		if t.lowerBound(n, res.Bound); res.Status != backends.Optimal || n.bound < t.wanted() {
			return nil
		}
		if last = res.Point; res.Objective < previous-0.02 {
			stalled, previous = 0, res.Objective
		}
		if !t.connected {
			break
		}
		rows := b.lazy.Fractional(last)
		for _, row := range rows {
			b.m.Add("cut", row)
		}
		if t.run.Count("cuts", int64(len(rows))); len(rows) == 0 {
			break
		}
	}
	n.cuts = slices.DeleteFunc(slices.Clone(n.cuts), func(cut grid.Cut) bool { return last.Value(b.row(cut).Expr) < -mostSlack })
	for side, e := range b.sides {
		for sign, end := range map[float64]*float64{1: &n.box[side].lower, -1: &n.box[side].upper} {
			b.m.Minimize(e.Times(sign))
			res, err := session.Solve(ctx, options...)
			if err != nil {
				return err
			}
			if res.Status == backends.Optimal {
				*end = sign * max(sign**end, res.Bound-1e-5*(1+math.Abs(res.Bound)))
			}
		}
	}
	return nil
}

// solveInteger solves the box's MILP. If the best region in it misses the true
// threshold, the box is split where neither side admits that region.
func (t *tree) solveInteger(ctx context.Context, n *node, onBound func(float64)) error {
	b := t.build(n)
	if t.connected {
		// The solver cannot take a cut in mid-search; with the flow, it need not.
		b.addFlow(b.root)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	share, connectivity := math.NaN(), b.lazy.Integer
	b.lazy.Fractional = nil
	b.lazy.Integer = func(point model.Point) (cuts []model.Constraint) {
		region := b.region(point)
		valid := t.in.reaches(solutionOf(t.g, region))
		if connectivity != nil {
			cuts = connectivity(point)
		}
		switch slope, altitude := t.g.Means(region); {
		case valid && !t.connected:
			t.mu.Lock()
			t.settled = max(t.settled, float64(len(region)))
			t.mu.Unlock()
		case valid || len(cuts) > 0:
		case t.g.Threshold-slope-altitude < 1e-6*t.g.TypicalDeficit || n.box[slopeShare].width() < 1e-6*t.g.TypicalDeficit:
			cuts = append(cuts, b.exclude(point))
		default:
			within := n.box[slopeShare]
			share = min(max((slope+t.g.Threshold-altitude)/2, within.lower+within.width()/8), within.upper-within.width()/8)
			stop()
		}
		return cuts
	}
	program := b.program()
	program.Tuning = tuning.Proof
	err := t.run.SolveProgram(ctx, program, func(bound float64) {
		t.lowerBound(n, bound)
		t.report(onBound)
	})
	switch {
	case !math.IsNaN(share):
		t.split(n, share)
	case err == nil && ctx.Err() == nil && n.bound >= t.wanted():
		err = fmt.Errorf("%w: a box of the ratio was solved, and is not settled", backends.ErrNumerical)
	}
	return err
}

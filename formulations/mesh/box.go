package mesh

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/model"
)

// boxModel is the model of a node, and the cuts that it has met.
type boxModel struct {
	*selection
	sides []side
	row   func(grid.Cut) model.Constraint
}

func (t *tree) build(ctx context.Context, n *node) *boxModel {
	b := &boxModel{selection: newSelection(t.in, t.g, int(t.wanted()), int(n.bound))}
	if t.linear {
		b.addLinearRatio()
	} else {
		b.sides = b.addIntervalRatio(n.box)
	}
	for i, e := range n.excluded {
		b.m.Add("excluded", b.exclude(e), i)
	}
	if t.separated {
		b.row = b.addSeparators(ctx, b.addRoot(), func(cut grid.Cut) { n.cuts = append(n.cuts, cut) })
		for i, cut := range n.cuts {
			b.m.Add("separator", b.row(cut), i)
		}
	}
	return b
}

// excess estimates by how many cells the relaxation in a box can overshoot.
func (t *tree) excess(n *node) float64 {
	if t.linear {
		return 0
	}
	spread := 0.0
	for _, weight := range n.box[:slopeShare] {
		spread += weight.width() / weight.upper / 4
	}
	return n.box[slopeShare].width() * spread * n.bound / t.grain
}

// solve settles a box, or splits it.
func (t *tree) solve(ctx context.Context, n *node) error {
	for before := math.Inf(1); t.excess(n) < 0.7*before && before > 0.01; {
		before = t.excess(n)
		// The LPs only save work, so one that fails is no loss.
		if err := t.tighten(ctx, n); errors.Is(err, backends.ErrNumerical) {
			break
		} else if err != nil || n.bound < t.wanted() || ctx.Err() != nil {
			return err
		}
		t.report()
	}
	if share := n.box[slopeShare]; t.excess(n) > mostExcess {
		t.split(n, slopeShare, share.lower+share.width()/2)
		return nil
	}
	return t.solveInteger(ctx, n)
}

// tighten bounds the size by the LP with its separator cuts, and then shrinks each
// side of the box to what that LP allows.
func (t *tree) tighten(ctx context.Context, n *node) error {
	b := t.build(ctx, n)
	if ctx.Err() != nil {
		return nil
	}
	session := backends.Open(t.run.Options.Solver, b.m)
	defer session.Close()
	options := append(t.run.SolverOptions(), backends.Relax())
	var last model.Point
	for stalled, previous := 0, math.Inf(1); stalled < patience; stalled++ {
		res, err := session.Solve(ctx, options...)
		if err != nil {
			return err
		}
		t.lowerBound(n, res.Bound)
		if res.Status != backends.Optimal || n.bound < t.wanted() {
			return nil
		}
		last = res.Point
		if res.Objective < previous-0.02 {
			stalled, previous = 0, res.Objective
		}
		if !t.separated {
			break
		}
		rows := b.lazy.Fractional(last)
		for _, row := range rows {
			b.m.Add("cut", row)
		}
		t.run.Count("cuts", int64(len(rows)))
		if len(rows) == 0 {
			break
		}
	}
	n.cuts = slices.DeleteFunc(slices.Clone(n.cuts), func(cut grid.Cut) bool { return last.Value(b.row(cut).Expr) < -mostSlack })
	for k, side := range b.sides {
		for _, sign := range [...]float64{1, -1} {
			if ctx.Err() != nil {
				return nil
			}
			b.m.Minimize(side.expr.Times(sign))
			res, err := session.Solve(ctx, options...)
			if err != nil {
				return err
			}
			if res.Status == backends.Optimal {
				n.box[k].confine(sign, side.origin+side.unit*sign*(res.Bound-1e-4-1e-6*math.Abs(res.Bound)))
			}
		}
	}
	return nil
}

// solveInteger solves the box's MILP. A region in it that misses the true threshold
// is excluded, and if smaller boxes would not have admitted it, the box is split.
func (t *tree) solveInteger(ctx context.Context, n *node) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	b := t.build(ctx, n)
	if t.link != nil && ctx.Err() == nil {
		t.link(b.selection)
	}
	if ctx.Err() != nil {
		return nil
	}
	side, at, connectivity := -1, 0.0, b.lazy.Integer
	b.lazy.Integer = func(point model.Point) []model.Constraint {
		if connectivity != nil {
			if cuts := connectivity(point); len(cuts) > 0 {
				return cuts
			}
		}
		region := b.region(point)
		if t.in.reaches(solutionOf(t.g, region)) {
			if t.link == nil {
				t.mu.Lock()
				t.settled = max(t.settled, float64(len(region)))
				t.mu.Unlock()
			}
			return nil
		}
		e := t.in.exclusionOf(t.g, region)
		n.excluded = append(n.excluded, e)
		if side < 0 && !t.linear {
			side, at = n.box.against(t.g, region)
			if side >= 0 {
				stop()
			}
		}
		return []model.Constraint{b.exclude(e)}
	}
	program := b.program()
	// Without a start near the bound, the solver has regions to find as well.
	if _, best := t.run.Best(); best >= n.bound-nearBound {
		program.Tuning = t.tuning
	}
	err := t.run.SolveProgram(ctx, program, func(bound float64) {
		t.lowerBound(n, bound)
		t.report()
	})
	switch {
	case side >= 0:
		t.split(n, side, at)
	case err == nil && ctx.Err() == nil && n.bound >= t.wanted():
		err = fmt.Errorf("%w: a box of the ratio was solved, and is not settled", backends.ErrNumerical)
	}
	return err
}

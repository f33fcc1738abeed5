package mesh

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/internal/parallel"
	"github.com/milp/milp/internal/tuning"
	"github.com/milp/milp/model"
)

func env(n string, d float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(n), 64); err == nil {
		return v
	}
	return d
}

var t0 = time.Now()

func debug(format string, args ...any) {
	if os.Getenv("DBG") != "" {
		fmt.Fprintf(os.Stderr, "%.2f "+format+"\n", append([]any{time.Since(t0).Seconds()}, args...)...)
	}
}

// tree splits the box of the ratio until the relaxation in each part is exact
// enough, and solves a MILP in each part that the LP cannot rule out.
type tree struct {
	in        *Instance
	g         *grid.Grid
	run       *run
	connected bool
	// idle, if set, returns other work for a thread that has no box to solve.
	idle func(*rand.Rand) func(context.Context)

	mu sync.Mutex
	// open holds the boxes not yet settled, with those being solved.
	open []*node
	// settled is the largest region found, which without connectivity is not the run's.
	settled float64
}

type node struct {
	box   box
	bound float64
	// cuts are the separator cuts that mattered in the box that this one came from.
	cuts  []grid.Cut
	taken bool
}

func newTree(in *Instance, g *grid.Grid, r *run, connected bool) *tree {
	single := r.As(r.Options.Method)
	t := &tree{in: in, g: g, run: single, connected: connected}
	if len(g.Cells) > 0 {
		t.open = []*node{{box: wholeBox(g), bound: min(float64(len(g.Cells)), r.Bound())}}
	}
	return t
}

// wanted returns the least size that is still of interest.
func (t *tree) wanted() float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return max(math.Ceil(t.run.Cutoff()), t.settled+1)
}

// report tells onBound the bound over all boxes, and returns how many are open.
func (t *tree) report(onBound func(float64)) int {
	bound := t.wanted() - 1
	t.mu.Lock()
	defer t.mu.Unlock()
	t.open = slices.DeleteFunc(t.open, func(n *node) bool { return n.bound <= bound })
	for _, n := range t.open {
		bound = max(bound, n.bound)
	}
	if bound == 0 {
		t.run.ProveInfeasible(noRegion)
	} else {
		onBound(bound)
	}
	return len(t.open)
}

func (t *tree) take() (best *node) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, n := range t.open {
		if !n.taken && (best == nil || n.bound >= best.bound) {
			best = n
		}
	}
	if best != nil {
		best.taken = true
	}
	return best
}

func (t *tree) lowerBound(n *node, bound float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	n.bound = min(n.bound, math.Floor(bound+1e-3))
}

// split replaces a box by its two sides of a share.
func (t *tree) split(n *node, share float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	below, above := &node{box: n.box, bound: n.bound, cuts: slices.Clip(n.cuts)}, &node{box: n.box, bound: n.bound, cuts: slices.Clip(n.cuts)}
	below.box[slopeShare].upper, above.box[slopeShare].lower = share, share
	t.open, n.bound = append(t.open, below, above), 0
}

func (t *tree) search(ctx context.Context, onBound func(float64)) error {
	threads := t.run.Options.Threads
	t.run.Options.Threads = 1
	return parallel.Each(ctx, threads, threads, func(ctx context.Context, worker int) error {
		wait := func(context.Context) { time.Sleep(time.Millisecond) }
		if t.idle != nil {
			wait = t.idle(parallel.Random(t.run.Options.Seed, threads+worker))
		}
		// Every thread gives the other work a share of its time, even when busy.
		const idleShare = 0.2
		began, waited := time.Now(), time.Duration(0)
		for t.report(onBound) > 0 && ctx.Err() == nil {
			if t.idle == nil || waited.Seconds() >= idleShare*time.Since(began).Seconds() {
				if n := t.take(); n != nil {
					if err := t.solve(ctx, n, onBound); err != nil {
						return err
					}
					continue
				}
			}
			pause := time.Now()
			wait(ctx)
			waited += time.Since(pause)
		}
		return nil
	})
}

// boxModel is the model of a node, and the cuts that it has met.
type boxModel struct {
	*selection
	sides [3]model.Expr
	row   func(grid.Cut) model.Constraint
}

func (t *tree) build(n *node) *boxModel {
	b := &boxModel{selection: newSelection(t.in, t.g, int(t.wanted()), int(n.bound))}
	b.sides = b.addIntervalRatio(n.box)
	if t.connected {
		b.row = b.addSeparators(func(cut grid.Cut) { n.cuts = append(n.cuts, cut) })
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
		debug("tight %.4g bound %v excess %.3f cuts %d", n.box, n.bound, t.excess(n), len(n.cuts))
		t.report(onBound)
	}
	if share := n.box[slopeShare]; t.excess(n) > env("EX", 0.3) {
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
	for stalled, previous := 0, math.Inf(1); stalled < int(env("STALL", 8)); stalled++ {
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
	n.cuts = slices.DeleteFunc(slices.Clone(n.cuts), func(cut grid.Cut) bool { return last.Value(b.row(cut).Expr) < -env("KEEP", 0.2) })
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
	if b.rootVars != nil {
		b.addFlow(b.rootVars)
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
	debug("milp %.4g bound %v wanted %v", n.box, n.bound, t.wanted())
	program := b.program()
	program.Tuning = tuning.Proof
	err := t.run.SolveProgram(ctx, program, func(bound float64) {
		t.lowerBound(n, bound)
		t.report(onBound)
	})
	debug("milp done bound %v wanted %v share %v cuts %d", n.bound, t.wanted(), share, len(n.cuts))
	switch {
	case !math.IsNaN(share):
		t.split(n, share)
	case err == nil && ctx.Err() == nil && n.bound >= t.wanted():
		err = fmt.Errorf("%w: a box of the ratio was solved, and is not settled", backends.ErrNumerical)
	}
	return err
}

package mesh

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations/internal/tuning"
	"github.com/milp/milp/formulations/mesh/internal/grid"
	"github.com/milp/milp/internal/parallel"
)

const (
	// mostExcess is by how many cells a box's relaxation may overshoot, for its MILP
	// to be worth solving.
	mostExcess = 0.3
	// patience is how many rounds of cuts may pass without moving the bound.
	patience = 30
	// A cut with more slack than this is not handed on.
	mostSlack = 0.5
	// A start within so many cells of the bound is likely to be the optimum.
	nearBound = 5
)

// tree splits the box of the ratio until the relaxation in each part is exact
// enough, and solves a MILP in each part that the LP cannot rule out.
type tree struct {
	in  *Instance
	g   *grid.Grid
	run *run
	// link is the treatment of connectivity in the MILPs, and nil leaves it out.
	// With separated, the LPs have separator cuts, which the MILPs inherit.
	link      piece
	separated bool
	tuning    map[string][]backends.Option
	// linear says that the two weights are in proportion, so that one box is exact.
	linear bool
	// grain is the change in the ratio of one cell that is worth a split.
	grain float64
	// onBound is nil if the model has only some of the regions.
	onBound func(float64)
	// idle, if set, returns other work for a thread that has no box to solve.
	idle func(*rand.Rand) func(context.Context)

	mu sync.Mutex
	// open holds the boxes not yet settled, with those being solved.
	open  []*node
	made  int
	stage string
	// settled is the largest region found, which without connectivity is not the run's.
	settled float64
}

type node struct {
	box   box
	bound float64
	// cuts are the separator cuts that mattered in the box that this one came from.
	cuts []grid.Cut
	// excluded holds regions that were met here or above, and miss the threshold.
	excluded []exclusion
	taken    bool
}

func newTree(in *Instance, g *grid.Grid, r *run, link piece) *tree {
	t := &tree{in: in, g: g, run: r.As(r.Options.Method), link: link, tuning: tuning.Proof, linear: in.proportional(g), onBound: r.Prove}
	// The run's gap is in its cutoff already.
	t.run.Options.Gap = 0
	whole := wholeBox(g)
	t.grain = max(g.TypicalDeficit, whole[slopeShare].width()/8)
	if len(g.Cells) > 0 {
		t.open, t.made = []*node{{box: whole, bound: min(float64(len(g.Cells)), r.Bound())}}, 1
	}
	return t
}

// newCutTree returns the tree of the formulation cuts.
func newCutTree(in *Instance, g *grid.Grid, r *run) *tree {
	// A solver that cannot take a cut in mid-search need not, with the flow.
	t := newTree(in, g, r, func(s *selection) { s.addFlow(s.root); s.lazy.Fractional = nil })
	if tuning.TakesCuts(r.Options.Solver) {
		t.link, t.tuning = func(*selection) {}, tuning.OwnCuts
	}
	t.separated = true
	return t
}

// wanted returns the least size that is still of interest.
func (t *tree) wanted() float64 {
	t.mu.Lock()
	defer t.mu.Unlock()
	return max(math.Ceil(t.run.Cutoff()), t.settled+1)
}

// report tells onBound the bound over all boxes, and returns how many are open.
func (t *tree) report() int {
	bound := t.wanted() - 1
	t.mu.Lock()
	defer t.mu.Unlock()
	t.open = slices.DeleteFunc(t.open, func(n *node) bool { return n.bound <= bound })
	for _, n := range t.open {
		bound = max(bound, n.bound)
	}
	switch {
	case t.onBound == nil:
	case bound == 0:
		t.run.ProveInfeasible(noRegion)
	default:
		t.onBound(bound)
	}
	if stage := fmt.Sprintf("%d of %d boxes settled", t.made-len(t.open), t.made); stage != t.stage {
		t.stage = stage
		t.run.Stage(stage)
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

// split replaces a box by its parts below and above a value of one side.
func (t *tree) split(n *node, side int, at float64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	part := func() *node {
		return &node{box: n.box, bound: n.bound, cuts: slices.Clip(n.cuts), excluded: slices.Clip(n.excluded)}
	}
	below, above := part(), part()
	below.box[side].upper, above.box[side].lower = at, at
	t.open, t.made, n.bound = append(t.open, below, above), t.made+1, 0
}

func (t *tree) search(ctx context.Context) error {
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
		for t.report() > 0 && ctx.Err() == nil {
			if t.idle == nil || waited.Seconds() >= idleShare*time.Since(began).Seconds() {
				if n := t.take(); n != nil {
					if err := t.solve(ctx, n); err != nil {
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

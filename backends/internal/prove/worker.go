package prove

import (
	"context"
	"slices"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// worker visits nodes with a box and an LP of its own.
type worker struct {
	*prover
	box *certificate.Box
	// start is the state of the box before any step.
	start certificate.Mark
	// path holds the nodes from the root to where the box is, each with the box's state after its steps.
	path []visited
	// relaxation is nil if the solver has refused the LP.
	relaxation *relaxation
	propagator propagator
	costs      pseudocosts
	// knownCuts counts the lazy cuts that the box has.
	knownCuts int
	// startingCuts are the lazy cuts that the root's LP is to have.
	startingCuts []int32
	// branchedBound is what an earlier tree has reached by branching, which cuts must rival.
	branchedBound float64
	// strengthened says that the root's rounds of cuts have gained something.
	strengthened bool

	// best and work hide the prover's, which change only between rounds.
	best incumbent
	// work is that of the present round, which is broken off at limit.
	work, limit Work
	// totalWork is that of the earlier rounds, and trialWork all that trying out splits has taken.
	totalWork, trialWork Work
	open                 []*node
	tally                tally
}

type visited struct {
	node *node
	mark certificate.Mark
}

// tally is what a worker has done in a round.
type tally struct {
	nodes    int64
	closed   float64
	bytes    int
	short    float64
	observed []observation
	// ray, if set, shows with the solution rayFrom that the model is unbounded.
	ray, rayFrom model.Point
}

func (p *prover) newWorker() *worker {
	box := certificate.NewBox(p.a)
	return &worker{prover: p, box: box, start: box.Mark()}
}

func (w *worker) close() {
	w.relaxation.close()
	w.relaxation = nil
}

// begin starts a round.
func (w *worker) begin(limit Work) {
	w.totalWork += w.work
	w.best, w.work, w.limit = w.prover.best, 0, limit
	w.tally = tally{short: model.Inf}
	w.box.SetCutoff(w.best.cutoff)
}

func (w *worker) interrupted(ctx context.Context) bool { return w.work >= w.limit || ctx.Err() != nil }

// run visits nodes for a quantum of work.
func (w *worker) run(ctx context.Context, quantum Work) {
	for len(w.open) > 0 && w.work < quantum && w.tally.ray == nil && !w.interrupted(ctx) {
		n := w.open[len(w.open)-1]
		w.open = w.open[:len(w.open)-1]
		before := len(w.open)
		w.visit(ctx, n)
		if len(w.open) == before && w.exploring() {
			w.preferLeastBound()
		}
	}
}

// exploring reports whether there may be better solutions to find. If not, every node must
// be visited anyway, and depth first changes the LP least.
func (w *worker) exploring() bool {
	return w.best.cutoff == model.Inf || w.best.point != nil && !slices.Equal(w.best.point, w.Incumbent)
}

func (w *worker) preferLeastBound() {
	last := len(w.open) - 1
	least := last
	for k := last - 1; k >= 0; k-- {
		if w.open[k].bound < w.open[least].bound {
			least = k
		}
	}
	if least < last {
		n := w.open[least]
		w.open = append(slices.Delete(w.open, least, least+1), n)
	}
}

// moveTo brings the box to a node, after the steps that it has so far. It returns the
// state from before the node's own split.
func (w *worker) moveTo(target *node) certificate.Mark {
	w.learnCuts()
	descent := []*node{target}
	for n := target.parent; n != nil && (n.depth >= len(w.path) || w.path[n.depth].node != n); n = n.parent {
		descent = append(descent, n)
	}
	w.path = w.path[:descent[len(descent)-1].depth]
	var before certificate.Mark
	if len(w.path) > 0 {
		w.box.Undo(w.path[len(w.path)-1].mark)
	} else {
		w.box.Undo(w.start)
	}
	for _, n := range slices.Backward(descent) {
		before = w.box.Mark()
		if n.parent != nil {
			w.enter(n.parent.proof.Split, n.right)
		}
		for _, step := range n.proof.Steps {
			w.apply(step)
		}
		w.path = append(w.path, visited{n, w.box.Mark()})
	}
	return before
}

// enter and apply pass over the box's errors. A move that fails leaves the box as it
// was, and at worst makes a certificate that the checker refuses.
func (w *worker) enter(split *certificate.Split, right bool) (row int32) {
	row, _ = w.box.Enter(split, right)
	return row
}

func (w *worker) apply(step certificate.Step) (least float64) {
	if w.box.Empty() {
		return model.Inf
	}
	for _, y := range step {
		row, _ := w.box.Row(y.Row)
		w.work += perTerm * Work(8+len(row.Index))
	}
	least, _ = w.box.Apply(step)
	return least
}

// record adds a step that has been applied to a proof.
func (w *worker) record(proof *certificate.Node, step certificate.Step) {
	proof.Steps = append(proof.Steps, step)
	w.tally.bytes += 32 + 16*len(step)
}

// split gives the present node its split, after which it takes no more steps.
func (w *worker) split(n *node, split *certificate.Split) {
	n.proof.Split = split
	w.path[n.depth].mark = w.box.Mark()
	w.tally.bytes += 300 + 12*len(split.Index)
}

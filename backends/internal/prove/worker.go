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
	if s.point == nil {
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

// recover deals with a node whose LP gives neither a proof, a better solution nor a
// reason to branch. It tries one remedy, and reports whether to solve again.
func (v *visit) recover(ctx context.Context, s solution) (again bool) {
	n := v.node
	const spareMargins = 4
	if n.bound >= v.best.cutoff-spareMargins*v.marginAt(v.best.cutoff) {
		v.leaveShort(n)
		return false
	}
	if lower, upper := v.box.Bounds(); slices.Equal(lower, upper) {
		// One point is left, and needs no LP.
		changed := v.offer(ctx, slices.Clone(lower))
		v.propagateAll(n.proof)
		if changed || v.box.Empty() {
			return true
		}
	}
	lagging := s.point != nil && s.least < s.value-v.marginAt(s.value)
	if lagging && v.lp.shiftCosts(ctx, v.SolveLP) {
		return true
	}
	if v.lp == v.relaxation {
		// Here the variables that are fixed drop out, and with them most big Ms.
		v.lp = v.newRelaxation(ctx, append(v.modelRows(), v.relaxation.lazyRows(v.worker)...), true)
		if v.lp != nil {
			return true
		}
	}
	var candidates []candidate
	if s.point != nil {
		candidates = v.candidates(v.lp, s.point, 0)
	}
	const mostBlind = 12
	if len(candidates) == 0 && n.blind < mostBlind {
		n.blind++
		candidates = v.anyChoice()
	}
	if len(candidates) == 0 {
		v.leaveShort(n)
		return false
	}
	v.divide(n, mostViolated(candidates), math.NaN(), [2]*certificate.Node{})
	return false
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

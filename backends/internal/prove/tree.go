package prove

import (
	"container/heap"
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// node is a place in the tree that is being built.
type node struct {
	proof  *certificate.Node
	parent *node
	right  bool
	depth  int
	// bound is proved for the node, by a step of its own or of an ancestor.
	bound float64
	// share is the part of the whole tree that the node stands for, if both sides of
	// every branching were alike.
	share float64
	// origin is the branching that made the node, until its first LP is solved.
	origin *observation
	// basis is that of its parent's LP, unless the LP will still have it. It is dropped at the visit.
	basis []driver.BasisStatus
	// blind counts the branchings above it that were made for want of anything better.
	blind int
}

// child returns one side of a node's split, and links its proof into the node's.
func (n *node) child(right bool, proof *certificate.Node) *node {
	if right {
		n.proof.Right = proof
	} else {
		n.proof.Left = proof
	}
	return &node{proof: proof, parent: n, right: right, depth: n.depth + 1, bound: n.bound, share: n.share, blind: n.blind}
}

// openNodes is a heap with the least bound on top, and of equal ones the deepest.
type openNodes []*node

func (h openNodes) Len() int      { return len(h) }
func (h openNodes) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *openNodes) Push(n any)   { *h = append(*h, n.(*node)) }

func (h openNodes) Less(i, j int) bool {
	if h[i].bound != h[j].bound {
		return h[i].bound < h[j].bound
	}
	return h[i].depth > h[j].depth
}

func (h *openNodes) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

// All of a tree is kept for the checker. These bound the memory of one, and of all that
// the process is building at once.
const (
	maxTreeBytes    = 2 << 30
	maxProcessBytes = 4 << 30
)

var processBytes atomic.Int64

// tree is one attempt at a proof, from the root.
//
// Its workers run in rounds of equal work, each on nodes and an LP of its own, and share
// what they have learnt only between rounds. So timing has no effect on the result.
type tree struct {
	*prover
	root *node
	// base is the node below the root's cuts, at which every worker's LP is made.
	base    *node
	open    openNodes
	workers []*worker
	// short is the least bound of the leaves that could not be closed.
	short float64
	// closed is the share of the tree that is finished, and began the work before it was started.
	closed float64
	began  Work
}

// plainNodes is the size of tree that is tried before any cut is made. Most small
// models need no more, and finish sooner than a round of cuts would.
const plainNodes = 40

// byTree runs branch and bound. It starts again with cuts if a plain tree does not
// close at once, and again when a much better solution allows stronger ones.
func (p *prover) byTree(ctx context.Context) Result {
	const mostRestarts = 3
	defer func() { processBytes.Add(-p.bytes) }()
	cutsMayHelp := !p.Plain && slices.ContainsFunc(p.a.Cost, func(cost float64) bool { return cost != 0 })
	t := p.plant(ctx, p.newWorker(), false)
	t.grow(ctx, func() bool {
		nearlyDone := t.workLeft() < p.work && p.nodes < 3*plainNodes
		return cutsMayHelp && p.nodes >= plainNodes && !nearlyDone
	})
	for restarts := 0; cutsMayHelp && t.unfinished(ctx) && p.work < p.Allowance.upTo(); restarts++ {
		t = t.replanted(ctx)
		cutoff := p.best.cutoff
		outdated := func() bool { return restarts < mostRestarts && t.outdated(cutoff) }
		t.grow(ctx, outdated)
		if !outdated() {
			break
		}
	}
	t.workers[0].close()
	return Result{
		Certificate: p.certificate(t.root.proof, t.least()), Nodes: p.nodes, Work: p.work,
		OutOfMemory: p.outOfMemory, OutOfTime: p.outOfTime,
	}
}

// replanted returns a new tree with cuts at its root, or t itself if those gain little.
func (t *tree) replanted(ctx context.Context) *tree {
	old, successor := t.workers[0], t.newWorker()
	successor.costs = old.costs.clone()
	successor.totalWork, successor.trialWork = old.totalWork+old.work, old.trialWork
	successor.startingCuts = old.relaxation.lazyRows(old)
	successor.branchedBound = t.least()
	before := t.work
	fresh := t.plant(ctx, successor, true)
	if successor.strengthened {
		old.close()
		return fresh
	}
	successor.close()
	t.began += t.work - before
	return t
}

// plant starts a tree.
func (p *prover) plant(ctx context.Context, first *worker, withCuts bool) *tree {
	t := &tree{prover: p, workers: []*worker{first}, short: model.Inf}
	t.root = &node{proof: &certificate.Node{}, bound: -model.Inf, share: 1}
	first.begin(p.Allowance.upTo() - p.work)
	t.base = first.prepareRoot(ctx, t.root, withCuts)
	first.open = append(first.open, t.base)
	t.gather()
	t.began = p.work
	return t
}

// outdated reports whether the cutoff has closed most of the root's gap since the root
// was prepared, while most of the tree is still to come.
func (t *tree) outdated(rootCutoff float64) bool {
	gapNow, gapThen := t.best.cutoff-t.base.bound, rootCutoff-t.base.bound
	return t.closed < 0.3 && t.best.cutoff < rootCutoff && !(gapNow > gapThen/2)
}

func (t *tree) unfinished(ctx context.Context) bool {
	return len(t.open) > 0 && t.ray == nil && !t.outOfMemory && !t.outOfTime && ctx.Err() == nil
}

// least returns the least bound of any leaf that is not closed.
func (t *tree) least() float64 {
	if len(t.open) == 0 {
		return t.short
	}
	return min(t.short, t.open[0].bound)
}

// grow runs rounds until the tree is finished, or must stop, or enough says so.
func (t *tree) grow(ctx context.Context, enough func() bool) {
	defer func() {
		for _, w := range t.workers[1:] {
			w.close()
		}
		t.workers = t.workers[:1]
	}()
	started := time.Now()
	for t.unfinished(ctx) && !enough() && !t.Allowance.spent(t.work, t.work-t.began, t.workLeft()) {
		// Short rounds share news soon, and long ones lose less in waiting for each other.
		quantum := min(max((t.work-t.began)/4, 1000*microsecond), 20_000*microsecond)
		t.hire()
		t.deal()
		t.round(ctx, quantum)
		t.gather()
		t.outOfTime = timeToCheck(ctx, started)
		if t.OnProgress != nil {
			bound := min(t.least(), t.best.cutoff)
			t.OnProgress(driver.Progress{Objective: t.best.value + t.a.Constant, Bound: bound + t.a.Constant, Nodes: t.nodes})
		}
	}
}

// timeToCheck reports whether the time that is left is needed for checking the tree.
func timeToCheck(ctx context.Context, started time.Time) bool {
	deadline, limited := ctx.Deadline()
	return limited && time.Until(deadline) < time.Since(started)/16
}

// workLeft estimates the work that the rest of the tree needs, after Kilby, Slaney,
// Thiébaux and Walsh ("Estimating search tree size").
func (t *tree) workLeft() Work {
	const leastShare = 1e-12
	return (t.work - t.began + microsecond) * Work((1-t.closed)/max(t.closed, leastShare))
}

// hire adds workers once the tree has shown that it is worth their LPs.
func (t *tree) hire() {
	threads := t.Threads
	if t.separates() && t.Allowance.limited() {
		threads = 1 // the order in which cuts are found would depend on timing
	}
	first := t.workers[0]
	worthwhile := t.work-t.began > 3000*microsecond && first.relaxation != nil
	for worthwhile && len(t.workers) < min(threads, len(t.open)) {
		w := t.newWorker()
		w.costs = first.costs.clone()
		w.relaxation = first.relaxation.copyFor(w.box, &w.work)
		t.workers = append(t.workers, w)
	}
}

// deal hands out the best open nodes in turn.
func (t *tree) deal() {
	const each = 32
	var best []*node
	for len(t.open) > 0 && len(best) < each*len(t.workers) {
		best = append(best, heap.Pop(&t.open).(*node))
	}
	for k := len(best) - 1; k >= 0; k-- {
		w := t.workers[k%len(t.workers)]
		w.open = append(w.open, best[k])
	}
}

// round lets every worker do a quantum of work. A panic in a separator comes out on
// the caller's goroutine.
func (t *tree) round(ctx context.Context, quantum Work) {
	limit := max(t.Allowance.upTo()-t.work, 4*quantum)
	panics := make([]any, len(t.workers))
	run := func(k int) {
		defer func() { panics[k] = recover() }()
		t.workers[k].begin(limit)
		t.workers[k].run(ctx, quantum)
	}
	var wg sync.WaitGroup
	for k := 1; k < len(t.workers); k++ {
		wg.Go(func() { run(k) })
	}
	run(0)
	wg.Wait()
	for _, panicked := range panics {
		if panicked != nil {
			panic(panicked)
		}
	}
}

// gather takes back the workers' nodes, and what they have found.
func (t *tree) gather() {
	var longest Work
	for _, w := range t.workers {
		for _, n := range w.open {
			heap.Push(&t.open, n)
		}
		w.open = w.open[:0]
		longest = max(longest, w.work)
		t.nodes += w.tally.nodes
		t.closed += w.tally.closed
		t.bytes += int64(w.tally.bytes)
		t.outOfMemory = processBytes.Add(int64(w.tally.bytes)) > maxProcessBytes || t.bytes > maxTreeBytes || t.outOfMemory
		t.short = min(t.short, w.tally.short)
		for _, other := range t.workers {
			if other != w {
				other.costs.learn(w.tally.observed...)
			}
		}
		if t.improve(&t.best, w.best.point) && t.OnSolution != nil {
			t.OnSolution(w.best.point)
		}
		t.best.cutoff = min(t.best.cutoff, w.best.cutoff)
		if w.tally.ray != nil && t.ray == nil {
			t.best.point, t.ray = w.tally.rayFrom, w.tally.ray
		}
	}
	t.work += longest
}

package prove

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// Branching is by reliable pseudocosts (Achterberg, Koch and Martin, "Branching rules
// revisited"): a split is tried out until its history can be relied on.
const (
	// reliable is the number of observations of each side from which a history counts.
	reliable = 1
	// lookahead is how many splits in a row are tried without beating the best.
	lookahead = 3
	// trialIterations limits the LP of a split that is tried out.
	trialIterations = 30
	// trialShare is the most that trials may take of all the work.
	trialShare = 0.15
)

// observation is what one side of a split has done to the LP's value.
type observation struct {
	key, side int
	// distance is how far the point had to move, from the value before.
	distance, before float64
	// gain is the rise in the value for each unit of distance.
	gain float64
}

// pseudocosts holds the mean gains of each split, and of all.
type pseudocosts struct {
	byKey map[int]history
	all   history
}

type history struct{ sum, count [2]float64 }

func (h *history) add(o observation) {
	h.sum[o.side] += o.gain
	h.count[o.side]++
}

func (p *pseudocosts) learn(observations ...observation) {
	if p.byKey == nil {
		p.byKey = map[int]history{}
	}
	for _, o := range observations {
		h := p.byKey[o.key]
		h.add(o)
		p.byKey[o.key] = h
		p.all.add(o)
	}
}

func (p *pseudocosts) clone() pseudocosts {
	return pseudocosts{byKey: maps.Clone(p.byKey), all: p.all}
}

// gains returns the expected rise in the LP's value on each side of a split.
func (p *pseudocosts) gains(c candidate) (gains [2]float64, known bool) {
	h := p.byKey[c.key]
	for side := range gains {
		mean := 1.0
		if h.count[side] > 0 {
			mean = h.sum[side] / h.count[side]
		} else if p.all.count[side] > 0 {
			mean = p.all.sum[side] / p.all.count[side]
		}
		gains[side] = mean * c.distance[side]
	}
	return gains, min(h.count[0], h.count[1]) >= reliable
}

// observe learns from the first LP value of a node, which is +Inf if the node is closed.
func (w *worker) observe(n *node, value float64) {
	if n.origin != nil {
		w.learn(*n.origin, value)
		n.origin = nil
	}
}

// learn completes an observation, and returns the rise in the value. Closing a node
// counts as reaching the cutoff, or with no objective to go by as a rise of 1.
func (w *worker) learn(o observation, value float64) (rise float64) {
	objective, _ := w.box.Row(certificate.Objective)
	rise = max(min(value, objective.Upper)-o.before, 0)
	if len(objective.Index) == 0 && value == model.Inf {
		rise = 1
	}
	o.gain = rise / max(o.distance, 1e-3)
	if o.gain < model.Inf {
		w.costs.learn(o)
		w.tally.observed = append(w.tally.observed, o)
	}
	return rise
}

// branch splits the present node, whose LP has a value.
func (w *worker) branch(ctx context.Context, n *node, r *relaxation, candidates []candidate, value float64) {
	type rated struct {
		candidate
		score float64
		known bool
	}
	// The product favours splits that raise both sides. The floor lets the distances decide among those that raise neither.
	floor := 1e-6 * max(math.Abs(value)*1e-3, 1e-3)
	score := func(c candidate, gains [2]float64) float64 {
		return (gains[0] + floor*c.distance[0]) * (gains[1] + floor*c.distance[1])
	}
	ranking := make([]rated, len(candidates))
	for k, c := range candidates {
		gains, known := w.costs.gains(c)
		ranking[k] = rated{c, score(c, gains), known}
	}
	slices.SortStableFunc(ranking, func(x, y rated) int { return cmp.Compare(y.score, x.score) })

	objective, _ := w.box.Row(certificate.Objective)
	worthTrying := len(ranking) > 1 && len(objective.Index) > 0
	basis, trialsBefore := r.lp.Basis(), w.trialWork
	best := rated{score: -1}
	for k, stale := 0, 0; k < len(ranking) && stale < lookahead; k++ {
		c := ranking[k]
		if !c.known && worthTrying && w.mayTry() && !w.interrupted(ctx) {
			gains, closed := w.try(ctx, r, c.candidate, value, basis)
			if closed[0] != nil || closed[1] != nil {
				w.divide(n, c.candidate, math.NaN(), closed)
				w.open[len(w.open)-1].basis = basis
				return
			}
			c.score = score(c.candidate, gains)
		}
		stale++
		if c.score > best.score || k == 0 {
			best, stale = c, 0
		}
	}
	w.divide(n, best.candidate, value, [2]*certificate.Node{})
	w.open[len(w.open)-2].basis = basis
	if w.trialWork > trialsBefore {
		w.open[len(w.open)-1].basis = basis
	}
}

// mayTry reports whether trials have taken less than their share of the work.
func (w *worker) mayTry() bool { return w.trialWork < trialShare*(w.totalWork+w.work) }

// try solves both sides of a split briefly. It stops at a side that it can close, and
// returns the proof of that.
func (w *worker) try(ctx context.Context, r *relaxation, c candidate, value float64, basis []driver.BasisStatus) (gains [2]float64, closed [2]*certificate.Node) {
	defer func(began Work) { w.trialWork += w.work - began }(w.work)
	split, before, bytes := w.splitOf(c), w.box.Mark(), w.tally.bytes
	for side := range gains {
		proof := &certificate.Node{}
		w.enter(split, side == 1)
		w.propagate(proof, before)
		reached := model.Inf
		if !w.box.Empty() {
			r.startFrom(basis)
			s := w.bound(ctx, r, proof, trialIterations)
			reached = s.least
			if s.point != nil {
				reached = s.value
			}
		}
		if w.box.Empty() {
			reached, closed[side] = model.Inf, proof
		}
		w.box.Undo(before)
		gains[side] = w.learn(observation{key: c.key, side: side, distance: c.distance[side], before: value}, reached)
		if closed[side] != nil {
			break
		}
		w.tally.bytes = bytes
	}
	return gains, closed
}

// divide splits the present node, and opens each side that has no proof yet. If the value
// of the node's LP is not NaN, the sides will be observed.
func (w *worker) divide(n *node, c candidate, value float64, closed [2]*certificate.Node) {
	w.split(n, w.splitOf(c))
	// The side that is opened last is visited first, and that is the nearer.
	sides := [2]int{0, 1}
	if c.distance[0] < c.distance[1]/2 {
		sides = [2]int{1, 0}
	}
	for _, side := range sides {
		if closed[side] != nil {
			n.child(side == 1, closed[side])
			continue
		}
		child := n.child(side == 1, &certificate.Node{})
		if closed[1-side] == nil {
			child.share /= 2
		}
		if !math.IsNaN(value) {
			child.origin = &observation{key: c.key, side: side, distance: c.distance[side], before: value}
		}
		w.open = append(w.open, child)
	}
}

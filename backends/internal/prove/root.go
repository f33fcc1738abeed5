package prove

import (
	"context"
	"math"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// prepareRoot propagates at the root, adds cuts below it, and makes the worker's LP. It
// returns the node at which branching starts.
func (w *worker) prepareRoot(ctx context.Context, root *node, withCuts bool) *node {
	w.moveTo(root)
	w.propagateAll(root.proof)
	if w.box.Empty() {
		return root
	}
	base, numbers := w.strengthenRows(w.probe(root), append(w.modelRows(), w.startingCuts...))
	base, numbers = w.relaxSets(base, numbers)
	w.relaxation = w.newRelaxation(ctx, numbers, false)
	objective, _ := w.box.Row(certificate.Objective)
	if !withCuts || w.relaxation == nil || len(objective.Index) == 0 {
		return base
	}
	return w.cutRounds(ctx, base, numbers)
}

// cutRounds adds rounding cuts for as long as they raise the bound.
func (w *worker) cutRounds(ctx context.Context, n *node, numbers []int32) *node {
	const mostRounds, patience = 60, 3
	r := w.relaxation
	var first, last float64
	var budget Work
	stalled := 0
	for round := 0; ; round++ {
		before := w.box.Mark()
		s := w.bound(ctx, r, n.proof, 0)
		n.bound = max(n.bound, s.least)
		w.propagate(n.proof, before)
		if s.point == nil || w.box.Empty() {
			w.strengthened = w.box.Empty()
			return n
		}
		if round == 0 {
			first, last, budget = s.value, -model.Inf, w.work
		}
		// Progress is measured against the gap that is left, or without one against the gains so far.
		gap := min(w.best.cutoff-s.value, 10*(s.value-first)+math.Abs(s.value))
		stalled++
		if s.value-last > gap/100 {
			stalled = 0
		}
		last = s.value
		r.dropSlack()
		outdone := round == 1 && last-first < (w.branchedBound-first)/10
		if round == mostRounds || stalled == patience || outdone || w.work > w.limit/2 || ctx.Err() != nil {
			break
		}
		var added []int32
		n, added = w.admitBest(n, w.separateRounding(r, s.point, budget))
		if added == nil {
			break
		}
		r.add(added)
	}
	w.keepCuts(ctx, numbers, first, last)
	return n
}

// keepCuts makes the LP anew, without the variables that have been fixed since. It has the
// cuts only if they have raised the bound, from first to last, by enough to repay slower nodes.
func (w *worker) keepCuts(ctx context.Context, numbers []int32, first, last float64) {
	gap := min(w.best.cutoff-first, max(math.Abs(first), math.Abs(last)))
	w.strengthened = last-first > max(gap/20, (w.branchedBound-first)/4)
	r := w.relaxation
	for _, row := range r.rows {
		if row.removable && w.strengthened {
			numbers = append(numbers, row.number)
		}
	}
	smaller := w.newRelaxation(ctx, numbers, false)
	if smaller == nil {
		return
	}
	w.strengthened = w.strengthened || len(smaller.columns) < len(r.columns)*4/5
	r.close()
	w.relaxation = smaller
}

package prove

import (
	"context"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/certificate"
)

// recover deals with a node whose LP gives neither a proof, a better solution nor a
// reason to branch. It tries one remedy, and reports whether to solve again.
func (v *visit) recover(ctx context.Context, s solution) (again bool) {
	const spareMargins = 4
	if v.node.bound >= v.best.cutoff-spareMargins*v.marginAt(v.best.cutoff) {
		v.leaveShort(v.node)
		return false
	}
	if v.settleOnlyPoint(ctx) {
		return true
	}
	lagging := s.point != nil && s.least < s.value-v.marginAt(s.value)
	if lagging && v.lp.shiftCosts(ctx, v.SolveLP) {
		return true
	}
	// In an LP of the node's own, the variables that are fixed drop out, and with them most big Ms.
	if v.lp == v.relaxation && (!lagging || primal.IsDiscrete(&v.a)) {
		v.lp = v.newRelaxation(ctx, append(v.modelRows(), v.relaxation.lazyRows(v.worker)...), true)
		if v.lp != nil {
			return true
		}
	}
	v.branchAnyhow(s)
	return false
}

// settleOnlyPoint needs no LP for a box of one point. It reports whether anything has changed.
func (v *visit) settleOnlyPoint(ctx context.Context) (changed bool) {
	lower, upper := v.box.Bounds()
	if !slices.Equal(lower, upper) {
		return false
	}
	changed = v.offer(ctx, slices.Clone(lower))
	v.propagateAll(v.node.proof)
	return changed || v.box.Empty()
}

// branchAnyhow splits on any violation, however small, or else on any choice that is left.
// It soon gives up on a node that the solver has closed, where only rounding is in the way.
func (v *visit) branchAnyhow(s solution) {
	const mostBlind, blindWhenClosed = 12, 4
	n := v.node
	var candidates []candidate
	if s.point != nil {
		candidates = v.candidates(v.lp, s.point, 0)
	}
	if s.closes && s.point != nil {
		n.blind += blindWhenClosed
	}
	if len(candidates) == 0 {
		n.blind++
		candidates = v.anyChoice()
	}
	if len(candidates) == 0 || n.blind > mostBlind {
		v.leaveShort(n)
		return
	}
	v.divide(n, mostViolated(candidates), math.NaN(), [2]*certificate.Node{})
}

package callbacks

import (
	"context"
	"errors"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/model"
)

// prove hands a claim to the prover, with the separators and the cuts found so far.
func (l *loop) prove(ctx context.Context, solver backends.Solver, claim *backends.Result, options []backends.Option) (*backends.Result, error) {
	if err := l.addPending(); err != nil {
		return claim, nil // these cuts came too late to count, and one is at fault
	}
	proving, stop := context.WithCancel(ctx)
	defer stop()
	n := &round{loop: l, ctx: ctx, stop: stop, limit: l.cutoff()}
	tree := &backends.Tree{Known: l.knownCuts(), Cutoff: n.lowerLimit}
	if l.integer != nil {
		tree.Integer = n.cutsForInteger
	}
	if l.fractional != nil {
		tree.Fractional = n.cutsForFractional
	}
	if claim.Status == backends.Optimal || claim.Status == backends.NoBetter {
		// The claim is about the cutoff as it stood. Another solve may have lowered it since.
		n.limit = max(n.limit, l.sign*claim.Bound)
		if claim.HasSolution() {
			n.limit = model.Inf
		}
		tree.Cutoff = func() float64 { return l.sign * n.limit }
	}

	r, err := backends.Prove(proving, solver, l.m, claim, append(slices.Clip(options), func(o *backends.Options) { o.Tree = tree })...)
	switch {
	case n.failure == nil || errors.Is(n.failure, ctx.Err()) && err == nil:
		return r, err
	case errors.Is(n.failure, ErrUselessCut) || errors.Is(n.failure, ErrInvalidCut):
		claim.Warn(backends.Warning{Kind: backends.WarnUnproved, Text: "there is no certificate: " + n.failure.Error()})
		return claim, nil
	}
	return nil, n.failure
}

// knownCuts returns the rows that the search has added.
func (l *loop) knownCuts() []backends.Cut {
	a := l.work.Arrays()
	var cuts []backends.Cut
	for i := l.m.NumRows(); i < len(a.RowLower); i++ {
		from, to := a.Start[i], a.Start[i+1]
		cuts = append(cuts, backends.Cut{Index: a.Index[from:to], Value: a.Value[from:to], Lower: a.RowLower[i], Upper: a.RowUpper[i]})
	}
	return cuts
}

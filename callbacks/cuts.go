package callbacks

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/milp/milp/model"
)

// leastViolation is below any solver's tolerance: a cut that the point misses by
// less cuts nothing off.
const leastViolation = 1e-9

var errRepeated = fmt.Errorf("%w by more than the solver's tolerance: the cut is in the model already", ErrUselessCut)

var cutSeed = maphash.MakeSeed()

// collect queues the cuts that are new.
func (l *loop) collect(p model.Point, cuts []model.Constraint) error {
	// A malformed cut is queued all the same, for the model to name its fault.
	bites := func(cut model.Constraint) bool { return !l.work.Owns(cut.Expr) || !(p.Violation(cut) < leastViolation) }
	if len(cuts) > 0 && !slices.ContainsFunc(cuts, bites) {
		return fmt.Errorf("%w: %.200s", ErrUselessCut, l.work.FormatConstraint(cuts[0]))
	}
	for _, cut := range cuts {
		if key := hashOf(cut); !l.seen[key] {
			l.seen[key] = true
			l.pending = append(l.pending, cut)
		}
	}
	return nil
}

func hashOf(cut model.Constraint) uint64 {
	terms := cut.Expr.Terms()
	slices.SortFunc(terms, func(a, b model.Term) int { return cmp.Compare(a.Var.Index(), b.Var.Index()) })
	var h maphash.Hash
	h.SetSeed(cutSeed)
	maphash.WriteComparable(&h, [2]float64{cut.Lower - cut.Expr.Constant(), cut.Upper - cut.Expr.Constant()})
	for _, t := range terms {
		maphash.WriteComparable(&h, t)
	}
	return h.Sum64()
}

func (l *loop) addPending() error {
	for i, cut := range l.pending {
		if l.work.Add("cut", cut, len(l.seen)-len(l.pending)+i); l.work.Err() != nil {
			return l.work.Err()
		}
		if l.best != nil && l.best.Violation(cut) > 1e-4 {
			return fmt.Errorf("%w: %.200s", ErrInvalidCut, l.work.FormatConstraint(cut))
		}
	}
	l.pending = l.pending[:0]
	return nil
}

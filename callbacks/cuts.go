package callbacks

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/tolerance"
	"github.com/milp/milp/model"
)

// leastViolation is below any solver's tolerance: a cut that the point misses by
// less cuts nothing off.
const leastViolation = 1e-9

var errRepeated = fmt.Errorf("%w by more than the solver's tolerance: the cut is in the model already", ErrUselessCut)

var cutSeed = maphash.MakeSeed()

// checkBite fails if there are cuts and the point violates none.
func (l *loop) checkBite(p model.Point, cuts []model.Constraint) error {
	// A malformed cut passes, for the model to name its fault.
	bites := func(cut model.Constraint) bool { return !l.m.Owns(cut.Expr) || !(p.Violation(cut) < leastViolation) }
	if len(cuts) > 0 && !slices.ContainsFunc(cuts, bites) {
		return fmt.Errorf("%w: %.200s", ErrUselessCut, l.m.FormatConstraint(cuts[0]))
	}
	return nil
}

// collect queues the cuts that are new.
func (l *loop) collect(p model.Point, cuts []model.Constraint) error {
	if err := l.checkBite(p, cuts); err != nil {
		return err
	}
	for _, cut := range cuts {
		key := hashOf(cut)
		if l.seen[key] {
			continue
		}
		l.seen[key] = true
		l.pending = append(l.pending, cut)
		l.cuts++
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
	for _, cut := range l.pending {
		l.work.Add("cut", cut, l.work.NumRows()-l.m.NumRows())
		if l.work.Err() != nil {
			return l.work.Err()
		}
		if err := l.checkValid(cut); err != nil {
			return err
		}
	}
	l.pending = nil
	return nil
}

func (l *loop) checkValid(cut model.Constraint) error {
	if l.best != nil && l.best.Violation(cut) > tolerance.Separation {
		return fmt.Errorf("%w: %.200s", ErrInvalidCut, l.m.FormatConstraint(cut))
	}
	return nil
}

// hasBigM reports whether a cut's coefficients are too far apart for a solver's tree.
func hasBigM(cut backends.Cut) bool {
	least, most := model.Inf, 0.0
	for _, value := range cut.Value {
		least = min(least, math.Abs(value))
		most = max(most, math.Abs(value))
	}
	return most >= tolerance.BigM*least
}

// flatten returns cuts as a solver's tree takes them.
func (l *loop) flatten(cuts []model.Constraint) ([]backends.Cut, error) {
	rows := make([]backends.Cut, len(cuts))
	for i, cut := range cuts {
		terms, row := cut.Expr.Terms(), &rows[i]
		*row = backends.Cut{Index: make([]int32, len(terms)), Value: make([]float64, len(terms)), Lower: cut.Lower - cut.Expr.Constant(), Upper: cut.Upper - cut.Expr.Constant()}
		sum := 0.0
		for k, t := range terms {
			row.Index[k] = int32(t.Var.Index())
			row.Value[k] = t.Coef
			sum += 0 * t.Coef // NaN, if any coefficient is not finite
		}
		validBounds := row.Lower < model.Inf && row.Upper > -model.Inf
		if math.IsNaN(sum) || !validBounds || len(terms) == 0 || !l.m.Owns(cut.Expr) {
			probe := l.m.Clone()
			probe.Add("cut", cut)
			if probe.Err() != nil {
				return nil, probe.Err()
			}
		}
		if err := l.checkValid(cut); err != nil {
			return nil, err
		}
	}
	return rows, nil
}

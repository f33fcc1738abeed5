package vipr

import (
	"context"
	"fmt"
	"math/big"
	"slices"
	"sync"

	"github.com/milp/milp/certificate"
)

// A promise derives a line when it is first called. Most bounds that a proof narrows are
// never used, and so never written. It returns nil if there is no such line.
type promise func() *line

func known(l *line) promise { return func() *line { return l } }

// interval holds the promises of the lines that bound a variable, or a row's sum.
type interval struct{ lower, upper promise }

func (i interval) side(s sense) promise {
	if s == atLeast {
		return i.lower
	}
	return i.upper
}

func (i interval) with(s sense, p promise) interval {
	if s == atLeast {
		return interval{p, i.upper}
	}
	return interval{i.lower, p}
}

var unlimited = interval{known(nil), known(nil)}

// replayer walks a checked tree beside the checker's box, which says what each move
// achieves, and derives the same in rationals.
type replayer struct {
	*file
	ctx context.Context
	box *certificate.Box
	// variables mirrors the box's bounds, and path its objective and the rows of its splits.
	variables, path []interval
	trail           []change
}

type change struct {
	column int
	before interval
}

var errInexact = fmt.Errorf("%w: a step of the proof holds to 24 digits or within 1e20, but could not be made exact", ErrUnsupported)

// replay derives a checked certificate's claim.
func replay(ctx context.Context, f *file, c *certificate.Certificate) error {
	r := &replayer{file: f, ctx: ctx, box: certificate.NewBox(f.a), path: []interval{unlimited}}
	for _, cut := range c.Cuts {
		if _, err := r.box.AddCut(cut); err != nil {
			return err
		}
	}
	for j, bounds := range f.bounds {
		r.variables = append(r.variables, interval{r.rootBound(j, bounds.lower, atLeast), r.rootBound(j, bounds.upper, atMost)})
	}
	cutoff := r.splitObjective(c.Cutoff)
	if cutoff != nil {
		r.path[0].upper = cutoff.left
	}
	absurd, err := r.refuteRoot(c.Tree)
	if err != nil {
		return err
	}
	if cutoff == nil {
		f.absurdity("lin", use{absurd, whole(1)})
		return nil
	}
	beyond := cutoff.right()
	bound := f.derive(beyond.terms, atLeast, beyond.side, "uns", cutoff.cases(absurd, beyond)...)
	if f.a.Maximize {
		f.derive(f.objective, atMost, negated(bound.side), "lin", use{bound, whole(-1)})
	}
	return nil
}

// rootBound rounds the model's bound on an integer variable.
func (r *replayer) rootBound(j int, l *line, s sense) promise {
	if l == nil || l.side.IsInt() || !r.a.Kind[j].IsInteger() {
		return known(l)
	}
	return sync.OnceValue(func() *line { return r.deriveBound(j, s, l.side, use{l, whole(1)}) })
}

// deriveBound derives a variable's bound from lines that add up to it, and rounds it.
func (r *replayer) deriveBound(j int, s sense, exact *big.Rat, uses ...use) *line {
	if !r.a.Kind[j].IsInteger() {
		return r.derive(unit(j), s, weakened(exact, s), "lin", uses...)
	}
	isInequality := func(u use) bool { return u.line.sense != equal && u.weight.Sign() != 0 }
	if !slices.ContainsFunc(uses, isInequality) {
		// VIPR rounds no equation.
		uses = []use{{r.derive(unit(j), s, exact, "lin", uses...), whole(1)}}
	}
	if s == atMost {
		return r.derive(unit(j), s, floor(exact), "rnd", uses...)
	}
	return r.derive(unit(j), s, negated(floor(negated(exact))), "rnd", uses...)
}

func (r *replayer) refuteRoot(root *certificate.Node) (*line, error) {
	lower, upper := r.box.Bounds()
	for j, bounds := range r.variables {
		if lower[j] > upper[j] {
			return r.crossing(bounds)
		}
	}
	return r.refute(root)
}

// crossing derives an absurdity from a lower bound that is above the upper one.
func (r *replayer) crossing(bounds interval) (*line, error) {
	lower, upper := bounds.lower(), bounds.upper()
	if lower == nil || upper == nil || lower.side.Cmp(upper.side) <= 0 {
		return nil, errInexact
	}
	return r.absurdity("lin", use{lower, whole(1)}, use{upper, whole(-1)}), nil
}

func (r *replayer) narrow(j int, s sense, bound promise) {
	r.trail = append(r.trail, change{j, r.variables[j]})
	r.variables[j] = r.variables[j].with(s, bound)
}

// eachNarrowing calls visit for each bound that the box has changed since a mark.
func (r *replayer) eachNarrowing(since certificate.Mark, visit func(j int, s sense)) {
	lower, upper := r.box.Bounds()
	r.box.Narrowed(since, func(j int32, lowerBefore, upperBefore float64) {
		if lower[j] != lowerBefore {
			visit(int(j), atLeast)
		}
		if upper[j] != upperBefore {
			visit(int(j), atMost)
		}
	})
}

// refute derives an absurdity from the assumptions on the way to a node.
func (r *replayer) refute(node *certificate.Node) (*line, error) {
	for _, step := range node.Steps {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		total := r.capture(step)
		mark := r.box.Mark()
		if _, err := r.box.Apply(step); err != nil {
			return nil, err
		}
		if r.box.Empty() {
			return total.absurdity()
		}
		r.eachNarrowing(mark, func(j int, s sense) { r.narrow(j, s, total.bound(j, s)) })
	}
	return r.refuteBothSides(node)
}

func (r *replayer) refuteBothSides(node *certificate.Node) (*line, error) {
	d, err := r.splitSum(node.Split)
	if err != nil {
		return nil, err
	}
	right, err := r.refuteSide(node.Split, atLeast, d.right, node.Right)
	if err != nil || !d.used {
		return right, err // a cut that is never used needs no proof
	}
	left, err := r.refuteSide(node.Split, atMost, d.left, node.Left)
	if err != nil {
		return nil, err
	}
	return r.absurdity("uns", d.cases(left, right)...), nil
}

func (r *replayer) refuteSide(split *certificate.Split, s sense, side promise, node *certificate.Node) (*line, error) {
	mark, changes, rows := r.box.Mark(), len(r.trail), len(r.path)
	defer func() {
		for ; len(r.trail) > changes; r.trail = r.trail[:len(r.trail)-1] {
			last := r.trail[len(r.trail)-1]
			r.variables[last.column] = last.before
		}
		r.path = r.path[:rows]
		r.box.Undo(mark)
	}()
	row, err := r.box.Enter(split, s == atLeast)
	switch {
	case err != nil:
		return nil, err
	case r.box.Empty():
		return r.crossing(r.variables[split.Index[0]].with(s, side))
	case row != 0:
		r.path = append(r.path, unlimited.with(s, side))
	}
	r.eachNarrowing(mark, func(j int, s sense) { r.narrow(j, s, side) })
	return r.refute(node)
}

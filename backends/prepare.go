package backends

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

var errNoSecondPath = fmt.Errorf("%w: the backend has no second way to search", ErrUnsupported)

// prepare rewrites what the engine cannot take, and makes the model a minimisation.
func (s *Session) prepare(ctx context.Context, o Options) (*problem, error) {
	if err := s.model.Err(); err != nil {
		return nil, err
	}
	able, err := s.Abilities()
	if err != nil {
		return nil, err
	}
	if o.SecondPath && !able.SecondPath {
		return nil, errNoSecondPath
	}
	plain, err := s.lower(ctx, able, o)
	if err != nil {
		return nil, err
	}
	var form *squares
	if len(plain.Arrays().Quadratic) > 0 {
		if plain, form, err = s.lowerProducts(plain, able, o.Relax); err != nil {
			return nil, err
		}
	}
	a := plain.Arrays()
	sign := senseOf(plain)
	if a.Maximize {
		a = negated(a)
	}
	relaxed := o.Relax && (plain != s.model || slices.Contains(a.Kind, model.Integer))
	if relaxed {
		a.Kind = make([]model.Kind, len(a.Kind))
	}
	p := newProblem(ctx, a, plain, able)
	p.sign, p.relaxed, p.squares = sign, relaxed, form
	p.revision = revisionOf(plain)
	p.revision.relaxed = relaxed
	if !relaxed {
		p.reference = s.model
	}
	p.outer = form != nil && !able.Quadratic && (p.searched || !able.ConvexQP)
	return p, nil
}

func negated(a model.Arrays) model.Arrays {
	a.Maximize, a.Constant, a.Cost, a.Quadratic = false, -a.Constant, slices.Clone(a.Cost), slices.Clone(a.Quadratic)
	for j := range a.Cost {
		a.Cost[j] = -a.Cost[j]
	}
	for k := range a.Quadratic {
		a.Quadratic[k].Coef *= -1
	}
	return a
}

func hasSpecial(a *model.Arrays) bool {
	return len(a.Sets)+len(a.Indicators) > 0 || slices.ContainsFunc(a.Kind, model.Kind.IsSemi)
}

// lower turns sets, indicators and semi-continuous variables into rows, unless the
// engine takes them. A relaxation is that of the rows on every backend, and they are
// also the second path of an engine that takes them.
func (s *Session) lower(ctx context.Context, able Abilities, o Options) (*model.Model, error) {
	if able.Special && !o.Relax && !o.SecondPath {
		return s.model, nil
	}
	plain, err := linearize.Lower(s.model)
	switch {
	case !errors.Is(err, linearize.ErrUnbounded):
		return plain, err
	case o.Relax:
		return hull(s.model), nil
	case able.Special:
		return s.model, nil
	}
	return s.lowerByDerivedBounds(ctx, o)
}

// hull returns m without its sets, indicators and minimum lots.
func hull(m *model.Model) *model.Model {
	h := m.Clone()
	h.DropSpecial()
	for j, kind := range m.Arrays().Kind {
		if v := m.Var(j); kind.IsSemi() {
			lower, upper := m.Bounds(v)
			h.SetBounds(v, lower, upper)
			if h.SetKind(v, model.Continuous); kind.IsInteger() {
				h.SetKind(v, model.Integer)
			}
		}
	}
	return h
}

// tidyBounds makes integers' bounds whole, and reports whether any bounds cross.
func tidyBounds(a *model.Arrays) (crossed bool) {
	shared := true
	set := func(j int, kind model.Kind, lower, upper float64) {
		if shared {
			a.Kind, a.Lower, a.Upper, shared = slices.Clone(a.Kind), slices.Clone(a.Lower), slices.Clone(a.Upper), false
		}
		a.Kind[j], a.Lower[j], a.Upper[j] = kind, lower, upper
	}
	for j, kind := range a.Kind {
		lower, upper := a.Lower[j], a.Upper[j]
		if lower <= upper && (kind == model.Continuous || lower == 0 && upper == 1) {
			continue
		}
		if kind.IsInteger() && (lower != math.Ceil(lower) || upper != math.Floor(upper)) {
			set(j, kind, math.Ceil(lower-1e-9), math.Floor(upper+1e-9))
		}
		if a.Lower[j] > a.Upper[j] && kind.IsSemi() {
			set(j, model.Integer, 0, 0)
		}
		crossed = crossed || a.Lower[j] > a.Upper[j]
	}
	for i, lower := range a.RowLower {
		crossed = crossed || lower > a.RowUpper[i]
	}
	return crossed
}

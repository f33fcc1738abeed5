package backends

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/model"
)

// problem is a minimisation that the engine can take, in the user's own units.
type problem struct {
	arrays model.Arrays
	// names is the model that arrays comes from, or nil for an auxiliary problem.
	names *model.Model
	// reference, if set, is what a point must satisfy too, in its first variables.
	reference *model.Model
	// sign × the model's objective is the objective of arrays.
	sign float64
	able Abilities
	// revision is zero if the engine's copy cannot be brought up to date later.
	revision revision

	// searched says that it takes a tree search, and has no duals.
	searched, special bool
	relaxed, crossed  bool
	// squares is set for a convex quadratic objective, which outer approximation
	// solves from the start if outer is, and otherwise only if the engine fails.
	squares *squares
	outer   bool

	survey condition.Survey
	// units is nil unless the numbers are hard. Tolerances are measured in it.
	units *condition.Scale
}

func newProblem(ctx context.Context, a model.Arrays, names *model.Model, able Abilities) *problem {
	p := &problem{arrays: a, names: names, able: able, sign: 1, special: hasSpecial(&a)}
	p.searched = p.special || slices.Contains(a.Kind, model.Integer) || len(a.Quadratic) > 0 && able.Quadratic
	var wg sync.WaitGroup
	if survey := func() { p.survey = condition.Examine(&a) }; len(a.Cost) > 1<<16 {
		wg.Go(survey)
	} else {
		survey()
	}
	p.crossed = tidyBounds(&p.arrays)
	if wg.Wait(); p.survey.Hard {
		p.units = condition.NewScale(ctx, &p.arrays, false)
	}
	return p
}

// auxiliary returns a problem that serves to settle p.
func (p *problem) auxiliary(ctx context.Context, a model.Arrays) *problem {
	return newProblem(ctx, a, nil, p.able)
}

// variant returns p with other bounds or costs.
func (p *problem) variant(ctx context.Context, a model.Arrays) *problem {
	v := newProblem(ctx, a, p.names, p.able)
	v.reference, v.sign = p.reference, p.sign
	return v
}

func (p *problem) trivial() bool { return p.crossed || len(p.arrays.Cost) == 0 }

// path is one way of putting a problem to a solver.
type path struct {
	scaled, strict bool
	// other takes the engine's second path, or its first if the second was asked for.
	other bool
}

// paths returns the ways to try, in turn, until an answer checks.
func (p *problem) paths() []path {
	scaled := p.survey.Hard
	otherwise := !scaled || p.survey.Fault != nil
	return []path{{scaled: scaled}, {scaled: scaled, strict: true}, {scaled: otherwise, other: true}, {scaled: otherwise, strict: true, other: true}}
}

// view is a problem as the engine sees it on one path.
type view struct {
	arrays   model.Arrays
	scale    *condition.Scale
	revision revision
}

func (p *problem) view(ctx context.Context, way path, cutoff float64) (view, error) {
	v := view{arrays: p.arrays, revision: p.revision}
	if !way.scaled {
		return v, nil
	}
	v.revision.scaled, v.scale = true, p.units
	if p.searched && !p.special {
		v.arrays, v.revision = condition.Tighten(ctx, p.arrays, cutoff), revision{}
		if v.scale = nil; tidyBounds(&v.arrays) {
			v.arrays = p.arrays
		}
	}
	// Bounds that a solver would ignore come into range only when the usual scale has failed.
	if everyBound := way.other && p.survey.Ignored != nil; v.scale == nil || everyBound {
		v.scale = condition.NewScale(ctx, &v.arrays, everyBound)
	}
	unscaled := v.arrays
	v.arrays = v.scale.Apply(v.arrays)
	if fault := condition.Examine(&v.arrays).Fault; fault != nil {
		return v, p.outOfRange(&unscaled, fault)
	}
	return v, nil
}

// outOfRange names a number of a that no scaling brings into a solver's range.
func (p *problem) outOfRange(a *model.Arrays, f *condition.Fault) error {
	i, j := f.Row, f.Column
	var what string
	switch f.Place {
	case condition.Coefficient:
		k := int(a.Start[i]) + slices.Index(a.Index[a.Start[i]:], int32(j))
		what = fmt.Sprintf("the coefficient %v of %s in row %s", a.Value[k], p.varName(j), p.rowName(i))
	case condition.Cost:
		what = fmt.Sprintf("the cost %v of %s", a.Cost[j]*p.sign, p.varName(j))
	case condition.VarBound:
		what = fmt.Sprintf("a bound of %s, in [%v, %v],", p.varName(j), a.Lower[j], a.Upper[j])
	case condition.RowBound:
		what = fmt.Sprintf("a bound of row %s, in [%v, %v],", p.rowName(i), a.RowLower[i], a.RowUpper[i])
	}
	return fmt.Errorf("%w: %s is out of the solver's range, and scaling cannot bring it in", ErrNumerical, what)
}

// troubled adds to an error the row that is most likely its cause.
func (p *problem) troubled(err error) error {
	a, worst, spread := &p.arrays, -1, 1e6
	for i := range a.RowLower {
		least, most := model.Inf, 0.0
		for _, value := range a.Value[a.Start[i]:a.Start[i+1]] {
			least, most = min(least, math.Abs(value)), max(most, math.Abs(value))
		}
		if most/least > spread {
			worst, spread = i, most/least
		}
	}
	if worst < 0 {
		return err
	}
	return fmt.Errorf("%w; the coefficients of row %s differ by a factor of %.1g, so it may need a smaller big M", err, p.rowName(worst), spread)
}

func (p *problem) varName(j int) string {
	if p.names == nil {
		return fmt.Sprint("x", j)
	}
	return p.names.VarName(p.names.Var(j))
}

func (p *problem) rowName(i int) string {
	if p.names == nil {
		return fmt.Sprint("r", i)
	}
	return p.names.RowName(p.names.Row(i))
}

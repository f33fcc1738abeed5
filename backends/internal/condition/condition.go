// Package condition is the second stage of a solve. It brings a minimisation's numbers
// into the range that solvers handle: it shrinks big Ms, drops huge bounds, and scales by
// powers of two, which is exact.
//
// What it makes is always a relaxation of its input, so that a solver's bound stays valid.
// A solution may break a bound that was dropped, which the check of the solution notices.
package condition

import (
	"context"
	"slices"

	"github.com/milp/milp/model"
)

// Plan says what to do to a model. The zero Plan leaves it as it is.
type Plan struct {
	// Tighten shrinks big Ms. It keeps the integer solutions that beat the cutoff, but not
	// the duals, and needs a model whose only constraints are rows.
	Tighten bool
	Bounds  Bounds
	Scale   bool
	// ScaleBounds also brings into range the bounds that a solver would take for infinite.
	ScaleBounds bool
}

// Problem is a conditioned model.
type Problem struct {
	Arrays model.Arrays
	// Scale is the way back. It is nil if nothing was scaled.
	Scale *Scale
}

// Apply carries out a plan. The error is a [*Fault], in a's units, for a number that no
// scale brings into range.
func Apply(ctx context.Context, a model.Arrays, plan Plan, cutoff float64) (Problem, error) {
	if plan.Tighten {
		a = Tighten(ctx, a, cutoff)
	}
	a = plan.Bounds.apply(a)
	if !plan.Scale {
		return Problem{Arrays: a}, nil
	}
	scale := NewScale(ctx, &a, plan.ScaleBounds)
	scaled := scale.Apply(a)
	fault := Examine(&scaled).Fault
	if fault == nil {
		return Problem{Arrays: scaled, Scale: scale}, nil
	}
	if fault.Place == Coefficient {
		first := int(a.Start[fault.Row])
		fault.Value = a.Value[first+slices.Index(a.Index[first:], int32(fault.Column))]
	}
	return Problem{}, fault
}

// Package vipr exports certificates in the format of Cheung, Gleixner and Steffy,
// "Verifying integer programming results", for checkers that share no code with ours.
//
// VIPR is exact. Each number of the model is written as the shortest decimal that reads
// back as it, and the proof is worked out again in rationals.
//
// VIPR splits only on integers. For any other split, at h ≤ b or h ≥ b, the file's problem
// gains a free integer t and the rows b ≤ h - t ≤ b + 1, and the split is at t ≤ -1 or
// t ≥ 0. Every point has such a t, so the model's solutions are unchanged. These
// variables and rows come last, and their names start with "split".
package vipr

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/milp/milp/certificate"
	"github.com/milp/milp/model"
)

// ErrUnsupported is wrapped by the errors about a valid certificate that VIPR cannot express.
var ErrUnsupported = errors.New("this cannot be written as VIPR")

// Write checks a certificate, and writes it together with its model. The warnings name
// what the file leaves out. Nothing is written unless the whole proof can be.
//
// The model must pass [Takes], and the certificate must have a tree: VIPR has no claim
// of unboundedness.
func Write(ctx context.Context, w io.Writer, m *model.Model, c *certificate.Certificate) (warnings []string, err error) {
	verdict, err := certificate.Check(ctx, m, c)
	if err != nil {
		return nil, err
	}
	if err := Takes(m); err != nil {
		return nil, err
	}
	switch {
	case verdict.Unbounded:
		return nil, fmt.Errorf("%w: the format has no proof that a model is unbounded", ErrUnsupported)
	case c.Tree == nil:
		return nil, fmt.Errorf("%w: the certificate proves no bound", ErrUnsupported)
	}
	f := newFile(m, c.Cuts)
	if err := replay(ctx, f, c); err != nil {
		return nil, err
	}
	if c.Point != nil {
		f.solution = f.exactSolution(ctx, c.Point)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if c.Point != nil && f.solution == nil {
		warnings = append(warnings, "the VIPR file proves the bound alone: the solution meets the rows to a tolerance, and VIPR allows none")
	}
	if f.a.Constant != 0 && !verdict.Infeasible {
		warnings = append(warnings, fmt.Sprintf("VIPR's objective has no constant: add %v to its values", f.a.Constant))
	}
	return warnings, f.print(w)
}

// Takes returns nil if VIPR can state a model, which is so if it has only linear rows,
// a linear objective, and continuous or integer variables. Otherwise the error wraps
// [ErrUnsupported] and says what stands in the way.
func Takes(m *model.Model) error {
	a := m.Arrays()
	semis := 0
	for _, kind := range a.Kind {
		if kind.IsSemi() {
			semis++
		}
	}
	for _, part := range []struct {
		name  string
		count int
	}{
		{"semi-continuous variables", semis},
		{"special ordered sets", len(a.Sets)},
		{"indicators", len(a.Indicators)},
		{"logical constraints or functions", len(a.Generals)},
		{"quadratic terms", len(a.Quadratic) + len(a.QuadRows)},
	} {
		if part.count > 0 {
			return fmt.Errorf("%w: the format is for linear models, and this one has %s", ErrUnsupported, part.name)
		}
	}
	return nil
}

package backends

import (
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// squares is a convex objective's quadratic part, as a minimisation.
type squares = convex.Form

// lowerProducts fits a quadratic objective to the engine. It returns the model to
// solve, and the form of what is left if that is convex. A relaxation is the same on
// every backend: of the objective itself if that is convex, and otherwise of the rows
// for its binaries' products.
func (s *Session) lowerProducts(m *model.Model, able Abilities, relax bool) (*model.Model, *squares, error) {
	binary := func(j int32) bool { return m.IsBinary(m.Var(int(j))) }
	a := m.Arrays()
	if able.Quadratic || relax || slices.ContainsFunc(a.Quadratic, func(q model.QuadEntry) bool { return !binary(q.I) || !binary(q.J) }) {
		if form := convexForm(a); form != nil || able.Quadratic && !relax {
			return m, form, nil
		}
	}
	low := withoutBinaryProducts(m)
	if err := low.Err(); err != nil || len(low.Arrays().Quadratic) == 0 {
		return low, nil, err
	}
	if form := convexForm(low.Arrays()); form != nil || able.Quadratic {
		return low, form, nil
	}
	shape := map[bool]string{false: "convex", true: "concave"}[a.Maximize]
	return nil, nil, fmt.Errorf("%w: the quadratic objective is not %s, so %s could find only a local optimum; use the backend scip", ErrUnsupported, shape, s.solver.Name())
}

func convexForm(a model.Arrays) *squares {
	if a.Maximize {
		a = negated(a)
	}
	return convex.New(&a)
}

// withoutBinaryProducts linearises each product of a binary and a bounded variable.
func withoutBinaryProducts(m *model.Model) *model.Model {
	low, whole := m.Clone(), m.QuadObjective()
	var rest model.Quad
	linear := whole.Linear()
	for k, t := range whole.Terms() {
		if !m.IsBinary(t.X) {
			t.X, t.Y = t.Y, t.X
		}
		switch lower, upper := m.Bounds(t.Y); {
		case !m.IsBinary(t.X) || math.IsInf(upper-lower, 0):
			rest = rest.PlusTerm(t.Coef, t.X, t.Y)
		case t.X == t.Y:
			linear = linear.PlusTerm(t.Coef, t.X)
		default:
			linear = linear.PlusTerm(t.Coef, linearize.Product(low, "product", t.X, t.Y, k))
		}
	}
	if low.MinimizeQuad(rest.PlusLinear(linear)); m.Arrays().Maximize {
		low.MaximizeQuad(rest.PlusLinear(linear))
	}
	return low
}

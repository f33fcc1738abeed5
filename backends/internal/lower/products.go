package lower

import (
	"fmt"
	"math"
	"slices"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// rewriteProducts fits a quadratic objective to the engine. It returns the model to solve,
// and the form of the products that are left, if they are convex.
//
// A relaxation is that of the objective itself if it is convex, and otherwise that of the
// rows for its binaries' products.
func rewriteProducts(m *model.Model, target Target) (*model.Model, *convex.Form, error) {
	products := m.Arrays().Quadratic
	if len(products) == 0 {
		return m, nil, nil
	}
	notOfBinaries := func(q model.QuadEntry) bool {
		return !m.IsBinary(m.Var(int(q.I))) || !m.IsBinary(m.Var(int(q.J)))
	}
	if target.Quadratic || target.Relax || slices.ContainsFunc(products, notOfBinaries) {
		form := convexObjective(m)
		if form != nil || target.Quadratic && !target.Relax {
			return m, form, nil
		}
	}

	rewritten := withoutBinaryProducts(m)
	if rewritten.Err() != nil || len(rewritten.Arrays().Quadratic) == 0 {
		return rewritten, nil, rewritten.Err()
	}
	form := convexObjective(rewritten)
	if form != nil || target.Quadratic {
		return rewritten, form, nil
	}
	shape := "convex"
	if m.Arrays().Maximize {
		shape = "concave"
	}
	return nil, nil, fmt.Errorf("%w: the quadratic objective is not %s, so %s could find only a local optimum; use the backend scip",
		driver.ErrUnsupported, shape, target.Name)
}

func convexObjective(m *model.Model) *convex.Form {
	a := primal.Minimization(m.Arrays())
	return convex.New(&a)
}

// withoutBinaryProducts linearises each product of a binary and a bounded variable.
func withoutBinaryProducts(m *model.Model) *model.Model {
	rewritten := m.Clone()
	objective := m.QuadObjective()
	linear := objective.Linear()
	var rest model.Quad
	for k, t := range objective.Terms() {
		if !m.IsBinary(t.X) {
			t.X, t.Y = t.Y, t.X
		}
		lower, upper := m.Bounds(t.Y)
		switch {
		case !m.IsBinary(t.X) || math.IsInf(upper-lower, 0):
			rest = rest.PlusTerm(t.Coef, t.X, t.Y)
		case t.X == t.Y:
			linear = linear.PlusTerm(t.Coef, t.X)
		default:
			linear = linear.PlusTerm(t.Coef, linearize.Product(rewritten, "product", t.X, t.Y, k))
		}
	}
	if m.Arrays().Maximize {
		rewritten.MaximizeQuad(rest.PlusLinear(linear))
	} else {
		rewritten.MinimizeQuad(rest.PlusLinear(linear))
	}
	return rewritten
}

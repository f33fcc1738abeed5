package linearize

import (
	"fmt"
	"slices"

	"github.com/milp/milp/model"
)

// Piecewise returns a variable equal to f(x), where f joins the points
// (xs[i], ys[i]) with straight lines and need not be convex. It confines x to the
// span of xs, which must not decrease. A repeated x makes a jump, at which f may
// take any value between the two.
func Piecewise(m *model.Model, name string, x model.Linear, xs, ys []float64) model.Var {
	if len(xs) != len(ys) || len(xs) < 2 || !slices.IsSorted(xs) {
		m.Fail(fmt.Errorf("%s: a piecewise function needs at least two points, in order of x; it has %d x and %d y values", name, len(xs), len(ys)))
		return model.Var{}
	}
	y := m.Continuous(name, slices.Min(ys), slices.Max(ys))
	weight := m.Vars(name+"_weight", model.Continuous, 0, 1, len(xs))
	m.Add(name+"_convex", model.Sum(weight...).EQ(1))
	m.Add(name+"_x", model.EQ(x, model.Dot(xs, weight)))
	m.Add(name+"_y", model.EQ(y, model.Dot(ys, weight)))
	SOS2(m, name, weight...)
	return y
}

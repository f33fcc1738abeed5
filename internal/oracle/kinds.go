package oracle

import (
	"math"
	"slices"

	"github.com/milp/milp/model"
)

// Kinds has a family for each kind of constraint that is not a linear row, a set or an indicator.
var Kinds = []Family{
	{Name: "logic", Make: enumerated(model.Integer, (*twin).logic)},
	{Name: "abs, min and max", Make: enumerated(model.Integer, (*twin).extremes)},
	{Name: "all different", Make: enumerated(model.Integer, func(t *twin) { t.require(t.allDifferent()) })},
	{Name: "no overlap", Make: enumerated(model.Integer, func(t *twin) { t.require(t.noOverlap()) })},
	// Each order of the tasks leaves bounds on differences, whose vertices are whole.
	{Name: "no overlap, continuous", Make: enumerated(model.Continuous, func(t *twin) { t.require(t.noOverlap()) })},
	{Name: "piecewise", Make: enumerated(model.Integer, (*twin).piecewise), Fractional: true},
	// Each choice of pieces leaves a box and one plain sum, whose vertices are whole.
	{Name: "piecewise, continuous", Make: enumerated(model.Continuous, (*twin).piecewise), Fractional: true},
	{Name: "convex rows", Make: enumerated(model.Integer, (*twin).ball), Fractional: true},
	{Name: "cones", Make: enumerated(model.Integer, (*twin).cone), Fractional: true},
	{Name: "products", Make: enumerated(model.Integer, (*twin).product), Fractional: true, Nonconvex: true},
}

// formula is a condition, and a function that says where it holds.
type formula struct {
	condition model.Condition
	holds     func(model.Point) bool
}

func (t *twin) logic() {
	for k := range 2 {
		b := t.m.Binary("b", k)
		t.track(b, 0, 1)
		t.pay(t.whole(-4, 4), b, valueOf(b))
	}
	for range 1 + t.IntN(3) {
		t.require(t.formula(1 + t.IntN(3)))
	}
}

// formula nests operators to a depth. The last two variables must be binaries.
func (t *twin) formula(depth int) formula {
	if depth == 0 {
		return t.atom()
	}
	a, b, c := t.formula(depth-1), t.formula(t.IntN(depth)), t.atom()
	switch t.IntN(6) {
	case 0:
		return formula{model.Not(a.condition), func(p model.Point) bool { return !a.holds(p) }}
	case 1:
		return formula{model.And(a.condition, b.condition), func(p model.Point) bool { return a.holds(p) && b.holds(p) }}
	case 2:
		return formula{model.Or(a.condition, b.condition), func(p model.Point) bool { return a.holds(p) || b.holds(p) }}
	case 3:
		return formula{model.Implies(a.condition, b.condition), func(p model.Point) bool { return !a.holds(p) || b.holds(p) }}
	case 4:
		return formula{model.Iff(a.condition, b.condition), func(p model.Point) bool { return a.holds(p) == b.holds(p) }}
	}
	k := 1 + t.IntN(3)
	return formula{model.AtLeast(k, a.condition, b.condition, c.condition), func(p model.Point) bool {
		return len(slices.DeleteFunc([]formula{a, b, c}, func(f formula) bool { return !f.holds(p) })) >= k
	}}
}

func (t *twin) atom() formula {
	switch t.IntN(12) {
	case 0:
		return t.allDifferent()
	case 1:
		return t.noOverlap()
	case 2, 3, 4, 5:
		b := t.vars[len(t.vars)-1-t.IntN(2)]
		return formula{b, func(p model.Point) bool { return p[b.Index()] == 1 }}
	}
	e, rhs := t.affine(), t.whole(-6, 6)/2
	return between([]model.Constraint{e.LE(rhs), e.GE(rhs), e.EQ(math.Round(rhs)), e.Between(rhs, rhs+2)}[t.IntN(4)])
}

func between(c model.Constraint) formula {
	return formula{c, func(p model.Point) bool { return c.Lower <= p.Value(c.Expr) && p.Value(c.Expr) <= c.Upper }}
}

func (t *twin) allDifferent() formula {
	var xs []model.Expr
	for _, v := range t.vars[:3+t.IntN(len(t.vars)-2)] {
		xs = append(xs, []model.Expr{model.AsExpr(v), v.PlusConst(t.whole(-2, 2)), t.affine()}[t.IntN(3)])
	}
	return formula{model.AllDifferent(xs...), func(p model.Point) bool {
		values := valuesAt(p, xs)
		slices.Sort(values)
		return len(slices.Compact(values)) == len(xs)
	}}
}

func (t *twin) noOverlap() formula {
	var starts []model.Expr
	var lengths []float64
	for _, v := range t.vars[:3+t.IntN(len(t.vars)-2)] {
		starts = append(starts, v.PlusConst(t.whole(-1, 1)))
		lengths = append(lengths, t.whole(0, 3))
	}
	return formula{model.NoOverlap(starts, lengths), func(p model.Point) bool {
		at := valuesAt(p, starts)
		for j := range at {
			for i := range j {
				if at[i]+lengths[i] > at[j] && at[j]+lengths[j] > at[i] {
					return false
				}
			}
		}
		return true
	}}
}

// extremes nests a minimum and an absolute value in a maximum, and pushes each either way.
func (t *twin) extremes() {
	xs := []model.Expr{t.affine(), t.affine(), t.affine().Times(t.whole(1, 2) / 2)}
	inside, other := t.affine(), t.affine()
	least := model.Min(t.m, "least", xs...)
	size := model.Abs(t.m, "size", inside)
	most := model.Max(t.m, "most", model.AsExpr(least), size.PlusConst(-3), other)
	leastAt := func(p model.Point) float64 { return slices.Min(valuesAt(p, xs)) }
	sizeAt := func(p model.Point) float64 { return math.Abs(p.Value(inside)) }
	mostAt := func(p model.Point) float64 { return max(leastAt(p), sizeAt(p)-3, p.Value(other)) }
	t.pay(t.whole(-4, 4), least, leastAt)
	t.pay(t.whole(-4, 4), size, sizeAt)
	t.pay(t.whole(-4, 4), most, mostAt)

	spread := t.whole(0, 6)
	t.m.Add("spread", most.Minus(least).GE(spread))
	t.rules = append(t.rules, func(p model.Point) bool { return mostAt(p)-leastAt(p) >= spread })
}

func (t *twin) piecewise() {
	for j, v := range t.vars {
		xs, ys := []float64{t.whole(-4, -1)}, []float64{t.whole(-9, 9)}
		for i := range 2 + t.IntN(4) {
			xs = append(xs, xs[i]+t.whole(1, 3))
			ys = append(ys, t.whole(-9, 9))
		}
		t.lower[j] = max(t.lower[j], xs[0])
		t.upper[j] = min(t.upper[j], xs[len(xs)-1])
		t.pay(t.whole(-3, 3), model.Piecewise(t.m, "f", v, xs, ys), func(p model.Point) float64 {
			end, _ := slices.BinarySearch(xs, p[j])
			end = max(end, 1)
			return ys[end-1] + (ys[end]-ys[end-1])*(p[j]-xs[end-1])/(xs[end]-xs[end-1])
		})
	}
	t.require(between(model.Sum(t.vars...).EQ(t.whole(-1, 4))))
}

// ball adds a² + b² + y² ≤ limit, in units that vary. The cost drives y up to what is left.
func (t *twin) ball() {
	a, b, limit := t.affine(), t.affine(), t.whole(0, 20)+0.5
	y := t.m.Continuous("y", -model.Inf, model.Inf)
	unit := t.power(-6, 2)
	t.m.AddQuad("ball", model.Square(a).Plus(model.Square(b)).Plus(model.Square(y)).Times(unit).LE(limit*unit))
	left := func(p model.Point) float64 { return limit - p.Value(a)*p.Value(a) - p.Value(b)*p.Value(b) }
	t.rules = append(t.rules, func(p model.Point) bool { return left(p) >= 0 })
	t.pay(t.whole(-4, 0), y, func(p model.Point) float64 { return math.Sqrt(left(p)) })
}

// cone pays for the length of a vector, which may be 0.
func (t *twin) cone() {
	a, b := t.affine(), t.affine()
	length := t.m.Continuous("length", -model.Inf, model.Inf)
	model.AddCone(t.m, "cone", length, a, b)
	t.pay(t.whole(1, 6), length, func(p model.Point) float64 { return math.Hypot(p.Value(a), p.Value(b)) })
}

// product defines a continuous variable as a product, and limits another product.
func (t *twin) product() {
	a, b, c, limit := t.affine(), t.affine(), t.affine(), t.whole(-4, 4)
	y := t.m.Continuous("y", -model.Inf, model.Inf)
	t.m.AddQuad("product", model.Mul(a, b).PlusLinear(y.Times(-1)).EQ(0))
	t.m.AddQuad("limit", model.Mul(y, c).LE(limit))
	yAt := func(p model.Point) float64 { return p.Value(a) * p.Value(b) }
	t.rules = append(t.rules, func(p model.Point) bool { return yAt(p)*p.Value(c) <= limit })
	t.pay(t.whole(-2, 2), y, yAt)
}

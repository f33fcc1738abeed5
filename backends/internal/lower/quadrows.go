package lower

import (
	"fmt"
	"math"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/convex"
	"github.com/milp/milp/model"
)

// ConvexRow is the constraint Σ Squares[k]² ≤ Scale × Room, in which neither Scale nor Room
// is negative. Scale is 1 unless the row is a cone.
type ConvexRow struct {
	Squares     []model.Expr
	Scale, Room model.Expr
}

// convexRows writes each of a model's quadratic rows as a sum of squares, or refuses the
// first that has no such form.
func convexRows(m *model.Model, backend string) ([]ConvexRow, error) {
	var rows []ConvexRow
	for _, row := range m.Arrays().QuadRows {
		if row.Cone != nil {
			rows = append(rows, ConvexRow{Squares: row.Cone[1:], Scale: row.Cone[0], Room: row.Cone[0]})
			continue
		}
		for _, side := range []struct{ sign, bound float64 }{{1, row.Upper}, {-1, row.Lower}} {
			if math.IsInf(side.bound, 0) {
				continue
			}
			sum := row.Expr.PlusLinear(model.Const(-side.bound)).Times(side.sign)
			form, ok := asSquares(m, sum)
			if !ok {
				form, ok = asCone(m, sum)
			}
			if !ok {
				return nil, fmt.Errorf("%w: the quadratic row %s is not convex, so %s could find only a local optimum; use the backend scip",
					driver.ErrUnsupported, row.Name, backend)
			}
			rows = append(rows, form)
		}
	}
	if rows == nil && len(m.Arrays().QuadRows) > 0 {
		rows = []ConvexRow{} // they have no bounds, and are still to be kept from the engine
	}
	return rows, nil
}

// asSquares rewrites sum ≤ 0, if its products are convex.
func asSquares(m *model.Model, sum model.Quad) (row ConvexRow, ok bool) {
	// The form is worked out over the row's own variables, as a model may have many rows.
	var own model.Arrays
	var vars []model.Var
	positions := map[model.Var]int32{}
	position := func(v model.Var) int32 {
		if _, known := positions[v]; !known {
			positions[v] = int32(len(vars))
			vars = append(vars, v)
			lower, upper := m.Bounds(v)
			own.Lower = append(own.Lower, lower)
			own.Upper = append(own.Upper, upper)
		}
		return positions[v]
	}
	for _, t := range sum.Terms() {
		i, j := position(t.X), position(t.Y)
		own.Quadratic = append(own.Quadratic, model.QuadEntry{I: min(i, j), J: max(i, j), Coef: t.Coef})
	}
	for _, t := range sum.Linear().Terms() {
		position(t.Var)
	}
	own.Cost = make([]float64, len(vars))
	for _, t := range sum.Linear().Terms() {
		own.Cost[positions[t.Var]] = t.Coef
	}
	own.Constant = sum.Linear().Constant()

	form := convex.New(&own)
	if form == nil {
		return row, false
	}
	expansion := form.Expand(&own)
	row = ConvexRow{Scale: model.Const(1), Room: model.Dot(expansion.Cost, vars).PlusConst(expansion.Constant).Times(-1)}
	for _, square := range expansion.Squares {
		row.Squares = append(row.Squares, square.Inside(func(j int) model.Var { return vars[j] }))
	}
	return row, true
}

// asCone rewrites sum ≤ 0, if it is a convex part less one product of variables that
// are not negative. That is how files write a cone, rotated or not.
func asCone(m *model.Model, sum model.Quad) (row ConvexRow, ok bool) {
	squared := map[model.Var]bool{}
	for _, t := range sum.Terms() {
		if t.X == t.Y && t.Coef > 0 {
			squared[t.X] = true
		}
	}
	var convexPart model.Quad
	var others []model.QuadTerm
	for _, t := range sum.Terms() {
		if squared[t.X] && squared[t.Y] {
			convexPart = convexPart.PlusTerm(t.Coef, t.X, t.Y)
		} else {
			others = append(others, t)
		}
	}
	constant := sum.Linear().Constant()
	if len(others) != 1 || len(sum.Linear().Terms()) > 0 || constant < 0 {
		return row, false
	}
	product := others[0]
	leastX, _ := m.Bounds(product.X)
	leastY, _ := m.Bounds(product.Y)
	if product.Coef >= 0 || leastX < 0 || leastY < 0 {
		return row, false
	}

	row, ok = asSquares(m, convexPart)
	for k, inside := range row.Squares {
		row.Squares[k] = inside.PlusConst(-inside.Constant()) // with no linear part, the true centre is 0
	}
	if constant > 0 {
		row.Squares = append(row.Squares, model.Const(math.Sqrt(constant)))
	}
	root := math.Sqrt(-product.Coef)
	row.Scale, row.Room = product.X.Times(root), product.Y.Times(root)
	return row, ok
}

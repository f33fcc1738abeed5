package linearize

import (
	"math"

	"github.com/milp/milp/model"
)

// Indicator makes c hold whenever the binary is 1 (if is) or 0 (if not).
// Indices become part of the rows' names.
func Indicator(m *model.Model, name string, binary model.Var, is bool, c model.Constraint, index ...int) {
	requireBinary(m, name, binary)
	off := model.AsExpr(binary)
	if is {
		off = model.Const(1).Minus(binary)
	}
	upperName, lowerName := name, name
	if !math.IsInf(c.Upper, 1) && !math.IsInf(c.Lower, -1) {
		upperName, lowerName = name+"_le", name+"_ge"
	}
	if !math.IsInf(c.Upper, 1) {
		bigM := max(upperBound(m, name, c.Expr)-c.Upper, 0)
		m.Add(upperName, c.Expr.Minus(off.Times(bigM)).LE(c.Upper), index...)
	}
	if !math.IsInf(c.Lower, -1) {
		bigM := max(c.Lower-lowerBound(m, name, c.Expr), 0)
		m.Add(lowerName, c.Expr.Plus(off.Times(bigM)).GE(c.Lower), index...)
	}
}

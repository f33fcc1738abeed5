package model

// extreme expands y = max(xs) as: y ≥ x for every x, and y ≤ x for some x. A minimum
// is the same with both sides negated, and |x| is max(x, -x).
func (x *expansion) extreme(g General) {
	args := g.Args
	if g.Op == OpAbs {
		args = []Expr{args[0], args[0].Times(-1)}
	}
	attained := &clause{need: 1}
	for _, arg := range args {
		margin := g.Var.Minus(arg)
		if g.Op == OpMin {
			margin = margin.Times(-1)
		}
		x.addRow(margin.GE(0))
		attained.parts = append(attained.parts, rowClause(margin.LE(0)))
	}
	x.enforce(attained, always)
}

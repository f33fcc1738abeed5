package model

// clause is a formula in negation normal form: a literal, a row, or the demand that
// at least need of its parts hold. Parts may be shared between clauses.
type clause struct {
	row   *Constraint
	need  int
	parts []*clause
	// witness can be true only where the clause holds. A clause that is a literal is
	// its own witness, and any other gets one when it is first needed.
	witness   literal
	isLiteral bool
}

// literal says that a binary has a value.
type literal struct {
	binary Var
	is     bool
}

// always is the literal that has no variable, and is true.
var always literal

func (l literal) not() literal { return literal{l.binary, !l.is} }

// value returns an expression that is 1 where l is true, and 0 where it is false.
func (l literal) value() Expr {
	switch {
	case l == always:
		return Const(1)
	case l.is:
		return AsExpr(l.binary)
	}
	return Const(1).Minus(l.binary)
}

func rowClause(c Constraint) *clause {
	c = c.withVars(sameVar)
	return &clause{row: &c}
}

// proposition holds the clauses for a formula and for its negation. Making both in
// one pass keeps nested equivalences from doubling in size at each level.
type proposition struct{ holds, fails *clause }

func (p proposition) not() proposition { return proposition{p.fails, p.holds} }

// atLeastOf fails where so many parts fail that fewer than k are left.
func atLeastOf(k int, parts ...proposition) proposition {
	k = min(max(k, 0), len(parts)+1)
	holds, fails := &clause{need: k}, &clause{need: len(parts) - k + 1}
	for _, part := range parts {
		holds.parts = append(holds.parts, part.holds)
		fails.parts = append(fails.parts, part.fails)
	}
	return proposition{holds, fails}
}

func allOf(parts ...proposition) proposition { return atLeastOf(len(parts), parts...) }

func anyOf(parts ...proposition) proposition { return atLeastOf(1, parts...) }

// normalForm rewrites a formula, with its negations pushed down to the leaves.
func (m *Model) normalForm(g General) proposition {
	parts := make([]proposition, len(g.Of))
	for i, part := range g.Of {
		parts[i] = m.normalForm(part)
	}
	switch g.Op {
	case OpBinary:
		isOne := literal{g.Var, true}
		return proposition{&clause{witness: isOne, isLiteral: true}, &clause{witness: isOne.not(), isLiteral: true}}
	case OpRow:
		return m.rowProposition(g.Row)
	case OpNot:
		return parts[0].not()
	case OpAnd:
		return allOf(parts...)
	case OpOr:
		return anyOf(parts...)
	case OpImplies:
		return anyOf(parts[0].not(), parts[1])
	case OpIff:
		return allOf(anyOf(parts[0].not(), parts[1]), anyOf(parts[0], parts[1].not()))
	case OpAllDifferent:
		return everyPair(len(g.Args), func(i, j int) proposition {
			return m.rowProposition(EQ(g.Args[i], g.Args[j])).not()
		})
	case OpNoOverlap:
		return everyPair(len(g.Args), func(i, j int) proposition {
			return anyOf(m.rowProposition(g.precedence(i, j)), m.rowProposition(g.precedence(j, i)))
		})
	}
	return atLeastOf(g.Count, parts...)
}

func (m *Model) rowProposition(c Constraint) proposition {
	fails := &clause{need: 1}
	for _, side := range m.negation(c) {
		fails.parts = append(fails.parts, rowClause(side))
	}
	return proposition{rowClause(c), fails}
}

func everyPair(n int, pair func(i, j int) proposition) proposition {
	var pairs []proposition
	for j := range n {
		for i := range j {
			pairs = append(pairs, pair(i, j))
		}
	}
	return allOf(pairs...)
}

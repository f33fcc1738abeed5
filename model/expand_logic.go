package model

// enforce adds what makes c hold wherever the literal when is true.
func (x *expansion) enforce(c *clause, when literal) {
	switch {
	case c.isLiteral:
		x.addRow(GE(c.witness.value(), when.value()))
	case c.row != nil && when == always:
		x.addRow(*c.row)
	case c.row != nil:
		x.model.AddIndicator(Indicator{Name: x.nextName(), If: when.binary, Is: when.is, Then: *c.row})
	case c.need == len(c.parts):
		for _, part := range c.parts {
			x.enforce(part, when)
		}
	case c.need == 1 && len(c.parts) == 2 && when == always:
		// One binary is enough to choose between two, and a user's own will do.
		first, second := c.parts[0], c.parts[1]
		if second.isLiteral {
			first, second = second, first
		}
		x.enforce(second, x.witness(first).not())
	default:
		var holding Expr
		for _, part := range c.parts {
			holding = holding.Plus(x.witness(part).value())
		}
		x.addRow(GE(holding, when.value().Times(float64(c.need))))
	}
}

// witness returns a literal that can be true only where c holds. In an extended
// point it is true wherever c holds, which satisfies all that enforce adds.
func (x *expansion) witness(c *clause) literal {
	if c.witness != always {
		return c.witness
	}
	binary := x.model.Binary(x.nextName())
	c.witness = literal{binary, true}
	x.enforce(c, c.witness)
	x.fillers = append(x.fillers, func(f *filling) {
		if f.holds(c) {
			f.point[binary.Index()] = 1
		}
	})
	return c.witness
}

// holds judges a clause by the user's variables alone.
func (f *filling) holds(c *clause) bool {
	if c.isLiteral {
		return f.point.Bool(c.witness.binary) == c.witness.is
	}
	if c.row != nil {
		return f.satisfies(*c.row)
	}
	if _, known := f.verdicts[c]; !known {
		holding := 0
		for _, part := range c.parts {
			if f.holds(part) {
				holding++
			}
		}
		f.verdicts[c] = holding >= c.need
	}
	return f.verdicts[c]
}

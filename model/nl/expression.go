package nl

import (
	"fmt"
	"math"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

// listed is the arity of an operator whose count of operands is on the next line.
const listed = -1

// operators maps the codes that are supported to the names of [modeltext.Apply].
var operators = map[int]struct {
	name  string
	arity int
}{
	0: {"+", 2}, 1: {"-", 2}, 2: {"*", 2}, 3: {"/", 2}, 5: {"^", 2},
	11: {"min", listed}, 12: {"max", listed}, 15: {"abs", 1}, 16: {"-", 1}, 54: {"+", listed},
}

// expression reads a tree in prefix order, with one node on each line.
func (p *parser) expression(depth int) model.Quad {
	if depth > modeltext.MaxDepth {
		p.fail(modeltext.ErrDepth)
	}
	switch key := p.nextKey(); key {
	case 'n', 'l', 's':
		return modeltext.AsQuad(model.Const(p.number()))
	case 'v':
		return p.variable()
	case 'o':
		return p.operation(depth)
	default:
		p.fail(fmt.Errorf("expected a number, a variable or an operator, and found a line that starts with %q", key))
		return model.Quad{}
	}
}

func (p *parser) variable() model.Quad {
	j := p.index(math.MaxInt32)
	if j < p.vars {
		return modeltext.AsQuad(p.model.Var(j))
	}
	q, defined := p.defined[j]
	if !defined {
		p.fail(fmt.Errorf("there is no variable %d", j))
	}
	return q
}

func (p *parser) operation(depth int) model.Quad {
	code := p.index(math.MaxInt32)
	op, known := operators[code]
	if !known {
		p.fail(fmt.Errorf("the operator o%d is not supported: the model must be linear or quadratic", code))
	}
	if op.arity == listed {
		p.nextLine()
		op.arity = p.count()
	}
	var args []model.Quad
	for len(args) < op.arity && p.err == nil {
		args = append(args, p.expression(depth+1))
	}
	if p.err != nil {
		return model.Quad{}
	}
	q, err := modeltext.Apply(p.model, op.name, args)
	p.fail(err)
	return q
}

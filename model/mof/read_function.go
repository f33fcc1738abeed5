package mof

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/internal/modeltext"
)

var errCoefficient = errors.New("a term has no coefficient")

func (f function) isVector() bool { return strings.HasPrefix(f.Type, "Vector") }

func (b *builder) variable(name string) (model.Var, error) {
	v, ok := b.vars[name]
	if !ok {
		return v, fmt.Errorf("the variable %q is not among the variables", name)
	}
	return v, nil
}

func (b *builder) scalar(f function) (model.Quad, error) {
	switch f.Type {
	case "Variable":
		v, err := b.variable(f.Name)
		return modeltext.AsQuad(v), err
	case "ScalarAffineFunction":
		if f.Terms == nil || f.Constant == nil {
			return model.Quad{}, errors.New("a ScalarAffineFunction needs terms and a constant")
		}
		return b.polynomial(*f.Constant, f.Terms, nil)
	case "ScalarQuadraticFunction":
		if f.AffineTerms == nil || f.QuadraticTerms == nil || f.Constant == nil {
			return model.Quad{}, errors.New("a ScalarQuadraticFunction needs affine_terms, quadratic_terms and a constant")
		}
		return b.polynomial(*f.Constant, f.AffineTerms, f.QuadraticTerms)
	case "ScalarNonlinearFunction":
		g := graph{builder: b, nodes: f.NodeList, values: map[int]*model.Quad{}}
		return g.evaluate(f.Root, 0)
	}
	return model.Quad{}, fmt.Errorf("the function type %q is not supported here", f.Type)
}

func (b *builder) polynomial(constant float64, affine, quadratic []term) (model.Quad, error) {
	linear := model.Const(constant)
	for _, t := range affine {
		v, err := b.variable(t.Variable)
		if err != nil || t.Coefficient == nil {
			return model.Quad{}, cmp.Or(err, errCoefficient)
		}
		linear = linear.PlusTerm(*t.Coefficient, v)
	}
	q := modeltext.AsQuad(linear)
	for _, t := range quadratic {
		x, errX := b.variable(t.Variable1)
		y, errY := b.variable(t.Variable2)
		if errX != nil || errY != nil || t.Coefficient == nil {
			return model.Quad{}, cmp.Or(errX, errY, errCoefficient)
		}
		// The terms are one triangle of Q in x'Qx / 2.
		coef := *t.Coefficient
		if x == y {
			coef /= 2
		}
		q = q.PlusTerm(coef, x, y)
	}
	return q, nil
}

func (b *builder) vector(f function) ([]model.Expr, error) {
	switch f.Type {
	case "VectorOfVariables":
		rows := make([]model.Expr, len(f.Variables))
		for i, name := range f.Variables {
			v, err := b.variable(name)
			if err != nil {
				return nil, err
			}
			rows[i] = model.AsExpr(v)
		}
		return rows, nil
	case "VectorAffineFunction":
		if f.Terms == nil || f.Constants == nil {
			return nil, errors.New("a VectorAffineFunction needs terms and constants")
		}
		return b.affineVector(f)
	}
	return nil, fmt.Errorf("the function type %q is not supported here", f.Type)
}

func (b *builder) affineVector(f function) ([]model.Expr, error) {
	rows := make([]model.Expr, len(f.Constants))
	for i, constant := range f.Constants {
		rows[i] = model.Const(constant)
	}
	for _, t := range f.Terms {
		if t.OutputIndex < 1 || t.OutputIndex > len(rows) || t.ScalarTerm == nil {
			return nil, fmt.Errorf("a term needs a scalar_term, and an output_index from 1 to %d", len(rows))
		}
		q, err := b.polynomial(0, []term{*t.ScalarTerm}, nil)
		if err != nil {
			return nil, err
		}
		rows[t.OutputIndex-1] = rows[t.OutputIndex-1].Plus(q.Linear())
	}
	return rows, nil
}

// graph evaluates a nonlinear function, whose nodes may be shared.
type graph struct {
	*builder
	nodes []json.RawMessage
	// values holds nil for a node that is being evaluated.
	values map[int]*model.Quad
}

// node is an operation, or a leaf in its long form.
type node struct {
	Type  string            `json:"type"`
	Args  []json.RawMessage `json:"args"`
	Value *float64          `json:"value"`
	Name  string            `json:"name"`
	Index int               `json:"index"`
}

// parseNode also takes the short form of a leaf: a bare name or number.
func parseNode(text json.RawMessage) (n node, err error) {
	switch {
	case len(text) == 0:
		return n, errors.New("a ScalarNonlinearFunction needs a root")
	case text[0] == '{':
		err = json.Unmarshal(text, &n)
	case text[0] == '"':
		n.Type = "variable"
		err = json.Unmarshal(text, &n.Name)
	default:
		n.Type = "real"
		err = json.Unmarshal(text, &n.Value)
	}
	return n, err
}

func (g *graph) evaluate(text json.RawMessage, depth int) (model.Quad, error) {
	n, err := parseNode(text)
	switch {
	case err != nil:
		return model.Quad{}, err
	case depth > modeltext.MaxDepth:
		return model.Quad{}, modeltext.ErrDepth
	case n.Type == "real" && n.Value != nil:
		return modeltext.AsQuad(model.Const(*n.Value)), nil
	case n.Type == "variable":
		return g.scalar(function{Type: "Variable", Name: n.Name})
	case n.Type == "node":
		return g.shared(n.Index, depth)
	}
	var args []model.Quad
	for _, arg := range n.Args {
		q, err := g.evaluate(arg, depth+1)
		if err != nil {
			return q, err
		}
		args = append(args, q)
	}
	return modeltext.Apply(g.model, n.Type, args)
}

func (g *graph) shared(index, depth int) (model.Quad, error) {
	value, begun := g.values[index]
	switch {
	case index < 1 || index > len(g.nodes):
		return model.Quad{}, fmt.Errorf("node %d is not in the node_list", index)
	case begun && value == nil:
		return model.Quad{}, fmt.Errorf("node %d depends on itself", index)
	case begun:
		return *value, nil
	}
	g.values[index] = nil
	q, err := g.evaluate(g.nodes[index-1], depth+1)
	q = modeltext.Merged(q)
	g.values[index] = &q
	return q, err
}

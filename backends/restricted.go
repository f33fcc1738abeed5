package backends

import (
	"slices"

	"github.com/milp/milp/model"
)

// restricted returns a model with only some of m's restrictions and no objective.
// Its rows are the row members, in order. columns gives the position in m of each
// of its variables, which are those that the members mention.
func restricted(m *model.Model, members []Member) (sub *model.Model, columns []int) {
	b := &submodel{Model: model.New(m.Name()), a: m.Arrays(), vars: map[int]model.Var{}}
	for _, member := range members {
		b.add(member)
	}
	return b.Model, b.columns
}

// submodel copies restrictions of another model, with their variables as it meets them.
type submodel struct {
	*model.Model
	a       model.Arrays
	vars    map[int]model.Var
	columns []int
}

func (b *submodel) add(member Member) {
	a, k := &b.a, member.Index
	switch member.Kind {
	case MemberRow:
		var terms []model.Term
		for at := a.Start[k]; at < a.Start[k+1]; at++ {
			terms = append(terms, model.Term{Var: b.variable(int(a.Index[at])), Coef: a.Value[at]})
		}
		b.AddTerms("", terms, a.RowLower[k], a.RowUpper[k])
	case MemberLower:
		b.narrow(k, a.Lower[k], model.Inf)
	case MemberUpper:
		b.narrow(k, -model.Inf, a.Upper[k])
	case MemberSet:
		set := model.SOS{Name: a.Sets[k].Name, Type: a.Sets[k].Type}
		for _, v := range a.Sets[k].Vars {
			set.Vars = append(set.Vars, b.variable(v.Index()))
		}
		b.AddSOS(set)
	case MemberIndicator:
		indicator := a.Indicators[k]
		indicator.If = b.binary(indicator.If)
		indicator.Then.Expr = b.expr(indicator.Then.Expr)
		b.AddIndicator(indicator)
	case MemberGeneral:
		b.Require(a.Generals[k].Name, b.general(a.Generals[k]))
	}
}

func (b *submodel) variable(j int) model.Var {
	if _, known := b.vars[j]; !known {
		b.vars[j] = b.NewVar("", b.a.Kind[j], -model.Inf, model.Inf)
		b.columns = append(b.columns, j)
	}
	return b.vars[j]
}

func (b *submodel) narrow(j int, lower, upper float64) {
	v := b.variable(j)
	now := b.Arrays()
	b.SetBounds(v, max(lower, now.Lower[v.Index()]), min(upper, now.Upper[v.Index()]))
}

// binary returns a variable that is used as a condition, which brings with it that it is 0 or 1.
func (b *submodel) binary(v model.Var) model.Var {
	b.narrow(v.Index(), 0, 1)
	return b.variable(v.Index())
}

func (b *submodel) expr(e model.Expr) model.Expr {
	copied := model.Const(e.Constant())
	for _, t := range e.Terms() {
		copied = copied.PlusTerm(t.Coef, b.variable(t.Var.Index()))
	}
	return copied
}

func (b *submodel) general(g model.General) model.General {
	switch g.Op {
	case model.OpBinary:
		g.Var = b.binary(g.Var)
	case model.OpMax, model.OpMin, model.OpAbs, model.OpPiecewise:
		g.Var = b.variable(g.Var.Index())
	}
	g.Row.Expr = b.expr(g.Row.Expr)
	g.Of, g.Args = slices.Clone(g.Of), slices.Clone(g.Args)
	for k, part := range g.Of {
		g.Of[k] = b.general(part)
	}
	for k, arg := range g.Args {
		g.Args[k] = b.expr(arg)
	}
	return g
}

package backends

import (
	"fmt"
	"math"

	"github.com/milp/milp/model"
)

// MemberKind is the sort of restriction that a member of a conflict is.
type MemberKind string

// The kinds of member.
const (
	MemberRow       MemberKind = "row"
	MemberLower     MemberKind = "lower bound"
	MemberUpper     MemberKind = "upper bound"
	MemberIndicator MemberKind = "indicator"
	MemberSet       MemberKind = "set"
)

// Member is one restriction in a conflict.
type Member struct {
	Kind MemberKind `json:"kind"`
	// Index is the position of the row, variable, indicator or set in the model.
	Index int    `json:"index"`
	Name  string `json:"name"`
	// Text is the restriction in algebraic form.
	Text string `json:"text"`
}

func restrictions(m *model.Model) []Member {
	var members []Member
	a := m.Arrays()
	for i := range a.RowLower {
		if m.HasRow(m.Row(i)) {
			members = append(members, Member{Kind: MemberRow, Index: i})
		}
	}
	for k := range m.Indicators() {
		members = append(members, Member{Kind: MemberIndicator, Index: k})
	}
	for k := range m.Sets() {
		members = append(members, Member{Kind: MemberSet, Index: k})
	}
	for j := range a.Lower {
		if !m.Has(m.Var(j)) {
			continue
		}
		if !math.IsInf(a.Lower[j], 0) {
			members = append(members, Member{Kind: MemberLower, Index: j})
		}
		if !math.IsInf(a.Upper[j], 0) {
			members = append(members, Member{Kind: MemberUpper, Index: j})
		}
	}
	return members
}

func describe(m *model.Model, member *Member) {
	switch k, a := member.Index, m.Arrays(); member.Kind {
	case MemberRow:
		member.Name, member.Text = m.RowName(m.Row(k)), m.FormatConstraint(m.Constraint(m.Row(k)))
	case MemberLower:
		member.Name, member.Text = m.VarName(m.Var(k)), m.FormatConstraint(m.Var(k).GE(a.Lower[k]))
	case MemberUpper:
		member.Name, member.Text = m.VarName(m.Var(k)), m.FormatConstraint(m.Var(k).LE(a.Upper[k]))
	case MemberIndicator:
		c := m.Indicators()[k]
		member.Name, member.Text = c.Name, fmt.Sprintf("if %s is %v, %s", m.VarName(c.If), c.Is, m.FormatConstraint(c.Then))
	case MemberSet:
		s := m.Sets()[k]
		member.Name, member.Text = s.Name, fmt.Sprintf("SOS%d over %d variables", s.Type, len(s.Vars))
	}
}

// restricted returns a model with only some of m's restrictions and no objective.
// Its rows are the row members, in order. columns gives the position in m of each
// of its variables, which are those that the members mention.
func restricted(m *model.Model, members []Member) (sub *model.Model, columns []int) {
	a, vars := m.Arrays(), map[int]model.Var{}
	sub = model.New(m.Name())
	use := func(j int) model.Var {
		if _, ok := vars[j]; !ok {
			vars[j], columns = sub.NewVar("", a.Kind[j], -model.Inf, model.Inf), append(columns, j)
		}
		return vars[j]
	}
	narrow := func(j int, lower, upper float64) {
		v := use(j)
		now := sub.Arrays()
		sub.SetBounds(v, max(lower, now.Lower[v.Index()]), min(upper, now.Upper[v.Index()]))
	}
	var terms []model.Term
	for _, member := range members {
		switch k := member.Index; member.Kind {
		case MemberRow:
			terms = terms[:0]
			for at := a.Start[k]; at < a.Start[k+1]; at++ {
				terms = append(terms, model.Term{Var: use(int(a.Index[at])), Coef: a.Value[at]})
			}
			sub.AddTerms("", terms, a.RowLower[k], a.RowUpper[k])
		case MemberLower:
			narrow(k, a.Lower[k], model.Inf)
		case MemberUpper:
			narrow(k, -model.Inf, a.Upper[k])
		case MemberSet:
			set := model.SOS{Name: a.Sets[k].Name, Type: a.Sets[k].Type}
			for _, v := range a.Sets[k].Vars {
				set.Vars = append(set.Vars, use(v.Index()))
			}
			sub.AddSOS(set)
		case MemberIndicator:
			// An indicator brings with it that its condition is binary.
			c := a.Indicators[k]
			narrow(c.If.Index(), 0, 1)
			c.If, c.Then.Expr = use(c.If.Index()), model.Expr{}
			for _, t := range a.Indicators[k].Then.Expr.Terms() {
				c.Then.Expr = c.Then.Expr.PlusTerm(t.Coef, use(t.Var.Index()))
			}
			sub.AddIndicator(c)
		}
	}
	return sub, columns
}

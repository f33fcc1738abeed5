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
	// MemberGeneral is a logical constraint, or the definition of a variable.
	MemberGeneral MemberKind = "constraint"
)

// Member is one restriction in a conflict.
type Member struct {
	Kind MemberKind `json:"kind"`
	// Index is the position of the row, variable, indicator, set or general constraint in the model.
	Index int    `json:"index"`
	Name  string `json:"name"`
	// Text is the restriction in algebraic form.
	Text string `json:"text"`
}

// restrictions returns all that a conflict may be made of. Quadratic rows are not, since no
// certificate covers them.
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
	for k := range a.Generals {
		members = append(members, Member{Kind: MemberGeneral, Index: k})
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
	k, a := member.Index, m.Arrays()
	switch member.Kind {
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
	case MemberGeneral:
		member.Name, member.Text = a.Generals[k].Name, a.Generals[k].String()
	}
}

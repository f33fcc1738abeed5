package backends

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/model"
)

// ErrFeasible reports that [FindConflict] was given a model that has a solution.
var ErrFeasible = errors.New("the model is feasible")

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

// Conflict is a set of restrictions that cannot hold together, given which
// variables are integers.
type Conflict struct {
	Members []Member `json:"members"`
	// Irreducible says that without any one member the rest can hold. It is false
	// if time ran out first, or if a member could not be tested because a big-M
	// depends on it, or because the test took far longer than the whole model.
	Irreducible bool `json:"irreducible"`
}

// String lists the members, one on a line.
func (c *Conflict) String() string {
	var b strings.Builder
	for _, member := range c.Members {
		fmt.Fprintf(&b, "%s %s: %s\n", member.Kind, member.Name, member.Text)
	}
	return b.String()
}

// FindConflict explains why m is infeasible. It drops restrictions in blocks that
// halve, for as long as the rest stays infeasible. One time limit covers it all.
func FindConflict(ctx context.Context, solver Solver, m *model.Model, options ...Option) (*Conflict, error) {
	o := Collect(options...)
	ctx, cancel := o.Context(ctx)
	defer cancel()
	f := &filter{m: m, work: m.Clone(), options: append(slices.Clip(options), func(o *Options) { o.Cutoff, o.Start = nil, nil })}
	f.work.Minimize(model.Const(0))
	f.session = Open(solver, f.work)
	defer f.session.Close()

	members, began := restrictions(m), time.Now()
	switch status, err := f.status(ctx, members); {
	case err != nil:
		return nil, err
	case status == Unknown:
		return nil, fmt.Errorf("stopped before the model was proved infeasible: %w", context.Cause(ctx))
	case status != Infeasible:
		return nil, ErrFeasible
	}
	// Without its bounds, an integer model may take for ever to refute.
	f.options = append(f.options, TimeLimit(5*time.Second+100*time.Since(began)))
	conflict := &Conflict{}
	// LPs are much quicker, so shrink with them first if they are enough.
	if status, err := f.status(ctx, members, Relax()); err == nil && status == Infeasible && slices.ContainsFunc(m.Arrays().Kind, model.Kind.IsInteger) {
		members, _ = f.shrink(ctx, members, Relax())
	}
	conflict.Members, conflict.Irreducible = f.shrink(ctx, members)
	for i := range conflict.Members {
		describe(m, &conflict.Members[i])
	}
	return conflict, nil
}

func restrictions(m *model.Model) []Member {
	var members []Member
	a := m.Arrays()
	for i := range a.RowLower {
		members = append(members, Member{Kind: MemberRow, Index: i})
	}
	for k := range m.Indicators() {
		members = append(members, Member{Kind: MemberIndicator, Index: k})
	}
	for k := range m.Sets() {
		members = append(members, Member{Kind: MemberSet, Index: k})
	}
	for j := range a.Lower {
		if !math.IsInf(a.Lower[j], 0) {
			members = append(members, Member{Kind: MemberLower, Index: j})
		}
		if !math.IsInf(a.Upper[j], 0) {
			members = append(members, Member{Kind: MemberUpper, Index: j})
		}
	}
	return members
}

type filter struct {
	m, work *model.Model
	session *Session
	options []Option
}

// shrink reports too whether every member that it kept was shown to be needed.
func (f *filter) shrink(ctx context.Context, members []Member, extra ...Option) ([]Member, bool) {
	irreducible := true
	for block := (len(members) + 1) / 2; block > 0; block /= 2 {
		for from := 0; from < len(members); {
			if ctx.Err() != nil {
				return members, false
			}
			rest := slices.Concat(members[:from], members[min(from+block, len(members)):])
			status, err := f.status(ctx, rest, extra...)
			if err == nil && status == Infeasible {
				members = rest
				continue
			}
			irreducible = irreducible && (block > 1 || err == nil && status == Optimal)
			from += block
		}
	}
	return members, irreducible
}

// status solves the model with only these restrictions.
func (f *filter) status(ctx context.Context, members []Member, extra ...Option) (Status, error) {
	m, work, a := f.m, f.work, f.m.Arrays()
	work.DropSpecial()
	for i := range a.RowLower {
		work.SetRowBounds(m.Row(i), -model.Inf, model.Inf)
	}
	for j := range a.Lower {
		work.SetBounds(m.Var(j), -model.Inf, model.Inf)
	}
	now := work.Arrays()
	for _, member := range members {
		switch k := member.Index; member.Kind {
		case MemberRow:
			work.SetRowBounds(m.Row(k), a.RowLower[k], a.RowUpper[k])
		case MemberLower:
			work.SetBounds(m.Var(k), a.Lower[k], now.Upper[k])
		case MemberUpper:
			work.SetBounds(m.Var(k), now.Lower[k], a.Upper[k])
		}
	}
	for _, member := range members {
		switch k := member.Index; member.Kind {
		case MemberSet:
			work.AddSOS(m.Sets()[k])
		case MemberIndicator:
			// An indicator brings with it that its condition is binary.
			c := m.Indicators()[k]
			j := c.If.Index()
			work.SetBounds(c.If, max(now.Lower[j], 0), min(now.Upper[j], 1))
			work.AddIndicator(c)
		}
	}
	r, err := f.session.Solve(ctx, slices.Concat(f.options, extra)...)
	if err != nil {
		return Unknown, err
	}
	return r.Status, nil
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

package backends

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/backends/internal/duality"
	"github.com/milp/milp/backends/internal/lu"
	"github.com/milp/milp/model"
)

// ErrFeasible reports that [FindConflict] was given a model that has a solution.
var ErrFeasible = errors.New("the model is feasible")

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

// FindConflict explains why m is infeasible. It keeps what a Farkas ray of the
// relaxation uses, and then drops restrictions in blocks that halve, for as long as
// the rest stays infeasible. One time limit covers it all.
func FindConflict(ctx context.Context, solver Solver, m *model.Model, options ...Option) (*Conflict, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	o := Collect(options...)
	ctx, cancel := o.Context(ctx)
	defer cancel()
	f := &filter{m: m, solver: solver, options: append(slices.Clip(options), func(o *Options) {
		o.Cutoff, o.Start, o.PartialStart, o.Priorities, o.OnSolution = nil, nil, nil, nil, nil
	})}
	all, began := restrictions(m), time.Now()
	// LPs are much quicker, so shrink with them first if they are enough.
	linear := slices.DeleteFunc(slices.Clone(all), func(member Member) bool { return member.Kind == MemberSet || member.Kind == MemberIndicator })
	conflict := &Conflict{Members: all}
	t, err := f.test(ctx, linear, Relax())
	if err == nil && t.status == Infeasible {
		conflict.Members, conflict.Irreducible = f.shrink(ctx, t, Relax())
		if sub, _ := restricted(m, conflict.Members); o.Relax || !slices.ContainsFunc(sub.Arrays().Kind, func(k model.Kind) bool { return k != model.Continuous }) {
			return conflict.described(m), nil
		}
	} else if t, err = f.test(ctx, all); err != nil {
		return nil, err
	} else if t.status == Unknown {
		return nil, fmt.Errorf("stopped before the model was proved infeasible: %w", cmp.Or(context.Cause(ctx), ErrNumerical))
	} else if t.status != Infeasible {
		return nil, ErrFeasible
	}
	// Without its bounds, an integer model may take for ever to refute.
	f.patience = 250*time.Millisecond + 10*time.Since(began)
	conflict.Members, conflict.Irreducible = f.shrink(ctx, tested{members: conflict.Members})
	return conflict.described(m), nil
}

func (c *Conflict) described(m *model.Model) *Conflict {
	for i := range c.Members {
		describe(m, &c.Members[i])
	}
	return c
}

type filter struct {
	m       *model.Model
	solver  Solver
	options []Option
	// patience limits each test, unless it is 0.
	patience time.Duration
}

// tested is the outcome of solving with some restrictions.
type tested struct {
	status Status
	// members are those that the proof of infeasibility uses.
	members []Member
	// irreducible says that a Farkas ray shows each of them to be needed.
	irreducible bool
}

// shrink reports too whether every member that it kept was shown to be needed.
func (f *filter) shrink(ctx context.Context, t tested, extra ...Option) ([]Member, bool) {
	irreducible := true
	for block := (len(t.members) + 1) / 2; block > 0; block /= 2 {
		for from := 0; from < len(t.members) && !t.irreducible; {
			if ctx.Err() != nil {
				return t.members, false
			}
			rest, err := f.test(ctx, slices.Concat(t.members[:from], t.members[min(from+block, len(t.members)):]), extra...)
			if err == nil && rest.status == Infeasible {
				// Those before from that the proof has let go no longer count.
				from -= countMissing(t.members[:from], rest.members)
				t = rest
				continue
			}
			if rest.status == Unknown && f.patience > 0 {
				f.patience = max(f.patience/2, 50*time.Millisecond) // many stalls must not add up
			}
			irreducible = irreducible && (block > 1 || err == nil && rest.status != Unknown)
			from += block
		}
	}
	return t.members, irreducible || t.irreducible
}

// countMissing counts the members of some that are not in kept, which has the same order.
func countMissing(some, kept []Member) (missing int) {
	for _, member := range some {
		if len(kept) > 0 && kept[0] == member {
			kept = kept[1:]
		} else {
			missing++
		}
	}
	return missing
}

// test solves the model with only these restrictions.
func (f *filter) test(ctx context.Context, members []Member, extra ...Option) (tested, error) {
	sub, columns := restricted(f.m, members)
	r, err := Solve(ctx, f.solver, sub, slices.Concat(f.options, extra, []Option{TimeLimit(f.patience)})...)
	if err != nil {
		return tested{status: Unknown}, err
	}
	t, a := tested{status: r.Status, members: members}, sub.Arrays()
	if len(r.farkas) != sub.NumRows() || r.farkas == nil || hasSpecial(&a) {
		return t, nil
	}
	reduced, row := duality.Reduced(a, r.farkas), -1
	pull := map[int]float64{}
	for k, j := range columns {
		pull[j] = reduced[k]
	}
	t.members = slices.DeleteFunc(slices.Clone(members), func(member Member) bool {
		if member.Kind == MemberRow {
			row++
			return r.farkas[row] == 0
		}
		return pull[member.Index] == 0 || pull[member.Index] > 0 != (member.Kind == MemberLower)
	})
	t.irreducible = isCircuit(&a, r.farkas, reduced) && (len(extra) > 0 || !slices.Contains(a.Kind, model.Integer))
	return t, nil
}

// isCircuit reports whether the rows and bounds that a Farkas ray uses have no other
// linear dependence. Without any one of them the rest are then independent, and can
// all hold as equalities (Gleeson and Ryan, "Identifying minimally infeasible
// subsystems of inequalities").
func isCircuit(a *model.Arrays, farkas, reduced []float64) bool {
	crowd, used := make([]int, len(farkas)), 0
	for i, y := range farkas {
		if crowd[i] = int(a.Start[i+1] - a.Start[i]); y != 0 {
			used++
		}
	}
	factors := lu.New(crowd)
	start, row, value := a.ByColumn()
	for j, d := range reduced {
		var rows []int32
		var values []float64
		for k := start[j]; d == 0 && k < start[j+1]; k++ {
			if y := farkas[row[k]]; y != 0 {
				rows, values = append(rows, row[k]), append(values, y*value[k])
			}
		}
		if len(rows) > 0 {
			factors.Add(rows, values, 1e-6)
		}
	}
	return factors.Rank() == used-1
}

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
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// ErrFeasible reports that [FindConflict] was given a model that has a solution.
var ErrFeasible = errors.New("the model is feasible")

// Conflict is a set of restrictions that cannot hold together, given which
// variables are integers.
type Conflict struct {
	Members []Member `json:"members"`
	// Irreducible says that without any one member the rest can hold. It is false
	// if time ran out first, or if the test of a member took far longer than that of
	// the whole model.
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
//
// A conflict is returned only when a certificate shows it to be infeasible. The error is
// [ErrFeasible] if m has a solution.
func FindConflict(ctx context.Context, solver Solver, m *model.Model, options ...Option) (*Conflict, error) {
	if err := m.Err(); err != nil {
		return nil, err
	}
	o := Collect(options...)
	ctx, cancel := o.Context(ctx)
	defer cancel()
	f := &filter{m: m, solver: solver, began: time.Now(), options: append(slices.Clip(options), func(o *Options) {
		o.Cutoff, o.Start, o.PartialStart, o.Priorities, o.OnSolution = nil, nil, nil, nil, nil
	})}
	all := restrictions(m)

	// LPs are much quicker, so shrink with them first if they are enough.
	notLinear := func(member Member) bool {
		return member.Kind == MemberSet || member.Kind == MemberIndicator || member.Kind == MemberGeneral
	}
	t, err := f.test(ctx, slices.DeleteFunc(slices.Clone(all), notLinear), Relax())
	if err != nil || t.status != Infeasible {
		return f.amongIntegers(ctx, all)
	}
	conflict := f.shrink(ctx, t, Relax())
	sub, _ := restricted(m, conflict.Members)
	if a := sub.Arrays(); !o.Relax && primal.IsDiscrete(&a) {
		f.limitPatience()
		conflict = f.shrink(ctx, tested{members: conflict.Members}, Certify())
	}
	return conflict.described(m), nil
}

// amongIntegers finds a conflict that the relaxation does not have. It first shrinks on the
// solver's word, which is quick, and certifies what is left. Only if that fails does it
// certify each step.
func (f *filter) amongIntegers(ctx context.Context, all []Member) (*Conflict, error) {
	t, err := f.test(ctx, all, func(o *Options) { o.Checking = CheckBriefly })
	if err != nil {
		return nil, err
	}
	if t.claimed == Infeasible && t.status != Infeasible {
		if conflict := f.onSolversWord(ctx, all); conflict != nil {
			return conflict.described(f.m), nil
		}
		f.patience = 0
		t, err = f.test(ctx, all, Certify())
	}
	switch {
	case err != nil:
		return nil, err
	case t.status == Unknown:
		return nil, fmt.Errorf("stopped before the model was proved infeasible: %w", cmp.Or(context.Cause(ctx), ErrNumerical))
	case t.status != Infeasible:
		return nil, f.whyNoConflict(ctx)
	}
	f.limitPatience()
	return f.shrink(ctx, t, Certify()).described(f.m), nil
}

// onSolversWord returns a certified conflict, or nil.
func (f *filter) onSolversWord(ctx context.Context, all []Member) *Conflict {
	f.limitPatience()
	f.trusting = true
	conflict := f.shrink(ctx, tested{members: all}, NoConfirm())
	f.trusting = false
	f.limitPatience()
	t, err := f.test(ctx, conflict.Members, Certify())
	if err != nil || t.status != Infeasible {
		return nil
	}
	return conflict
}

// whyNoConflict returns the error for a model whose restrictions can all hold.
func (f *filter) whyNoConflict(ctx context.Context) error {
	rows := f.m.Arrays().QuadRows
	if len(rows) == 0 {
		return ErrFeasible
	}
	whole := f.m.Clone()
	whole.Minimize(model.Const(0))
	r, err := Solve(ctx, f.solver, whole, f.options...)
	switch {
	case err != nil:
		return err
	case r.HasSolution():
		return ErrFeasible
	}
	return fmt.Errorf("%w: the model is feasible without its quadratic rows, such as %s, and no certificate covers those", ErrUnsupported, rows[0].Name)
}

// limitPatience limits each later test. Without its bounds, an integer model may take for
// ever to refute.
func (f *filter) limitPatience() { f.patience = 250*time.Millisecond + 10*time.Since(f.began) }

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
	began   time.Time
	// patience limits each test, unless it is 0.
	patience time.Duration
	// trusting lets a test end as infeasible without a certificate.
	trusting bool
}

// tested is the outcome of solving with some restrictions.
type tested struct {
	// claimed is the status of the solve. So is status, unless that would be Infeasible
	// without a certificate.
	claimed, status Status
	// members are those that the proof of infeasibility uses.
	members []Member
	// irreducible says that a Farkas ray shows each of them to be needed.
	irreducible bool
}

// shrink drops members for as long as the rest test as infeasible.
func (f *filter) shrink(ctx context.Context, t tested, extra ...Option) *Conflict {
	irreducible := true
	for block := (len(t.members) + 1) / 2; block > 0; block /= 2 {
		for from := 0; from < len(t.members) && !t.irreducible; {
			if ctx.Err() != nil {
				return &Conflict{Members: t.members}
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
	return &Conflict{Members: t.members, Irreducible: irreducible || t.irreducible}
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
	options := slices.Concat(f.options, extra, []Option{TimeLimit(f.patience)})
	r, err := Solve(ctx, f.solver, sub, options...)
	if f.patience > 0 && (errors.Is(err, linearize.ErrUnbounded) || errors.Is(err, ErrUnsupported)) {
		// The solver needs a bound that has been dropped, and the prover needs none.
		r, err = Solve(ctx, f.solver, sub, append(options, Certify(), ProverOnly())...)
	}
	if err != nil {
		return tested{status: Unknown}, err
	}
	t, a := tested{claimed: r.Status, status: r.Status, members: members}, sub.Arrays()
	if r.Status == Infeasible && r.Proof != ProofCertificate && !f.trusting {
		t.status = Unknown
	}
	if t.status != Infeasible || len(r.farkas) != sub.NumRows() || r.farkas == nil || primal.HasSpecial(&a) || len(a.Generals) > 0 {
		return t, nil
	}
	reduced, row := duality.Reduced(a, r.farkas), -1
	pull := map[int]float64{}
	for k, j := range columns {
		pull[j] = reduced[k]
	}
	used := slices.DeleteFunc(slices.Clone(members), func(member Member) bool {
		if member.Kind == MemberRow {
			row++
			return r.farkas[row] == 0
		}
		return pull[member.Index] == 0 || pull[member.Index] > 0 != (member.Kind == MemberLower)
	})
	// The ray is accurate only to a tolerance, so what it uses needs a certificate of its own.
	if len(used) < len(members) {
		smaller, err := f.test(ctx, used, extra...)
		if err == nil && smaller.status == Infeasible {
			return smaller, nil
		}
		return t, nil
	}
	t.irreducible = isCircuit(&a, r.farkas, reduced) && (Collect(options...).Relax || !primal.IsDiscrete(&a))
	return t, nil
}

// isCircuit reports whether the rows and bounds that a Farkas ray uses have no other
// linear dependence. Without any one of them the rest are then independent, and can
// all hold as equalities (Gleeson and Ryan, "Identifying minimally infeasible
// subsystems of inequalities").
func isCircuit(a *model.Arrays, farkas, reduced []float64) bool {
	rowCounts, used := make([]int, len(farkas)), 0
	for i, y := range farkas {
		rowCounts[i] = int(a.Start[i+1] - a.Start[i])
		if y != 0 {
			used++
		}
	}
	factors := lu.New(rowCounts)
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

package backends

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/model"
)

// Penalties choose what [Repair] may violate, and the cost of each unit of that.
// The zero value lets every row give way, at a cost of 1.
type Penalties struct {
	Rows map[model.Row]float64
	// Bounds covers both bounds of a variable.
	Bounds map[model.Var]float64
}

// Violation is a row or a bound that a repair breaks.
type Violation struct {
	Member
	// Shift is what must be added to the broken side for the point to meet it.
	Shift float64 `json:"shift"`
}

// Repaired is the outcome of [Repair]. Its point breaks only the Violations. Its
// status is Optimal if both the violation and then the objective are proved least,
// and Infeasible if what may give way is not enough. Bound is on the objective,
// among the points of least violation.
type Repaired struct {
	*Result
	// Total is the sum of the violations times their penalties.
	Total      float64
	Violations []Violation
}

// String lists the violations, one on a line. Without a point it is the result's line.
func (r *Repaired) String() string {
	if !r.HasSolution() {
		return r.Result.String() + "\n"
	}
	var b strings.Builder
	for _, v := range r.Violations {
		fmt.Fprintln(&b, v)
	}
	return b.String()
}

// String returns the violation as in "row demand: x >= 9, off by -2".
func (v Violation) String() string {
	return fmt.Sprintf("%s %s: %s, off by %+.7g", v.Kind, v.Name, v.Text, v.Shift)
}

// Repair finds the least weighted violation that makes m feasible, and among the
// points that have it, the best by m's own objective. It leaves m unchanged.
func Repair(ctx context.Context, solver Solver, m *model.Model, penalties Penalties, options ...Option) (*Repaired, error) {
	began, o := time.Now(), Collect(options...)
	ctx, cancel := o.Context(ctx)
	defer cancel()
	work, total, err := softened(m, penalties)
	if err != nil {
		return nil, err
	}
	options = append(slices.Clip(options), func(o *Options) { o.Cutoff, o.Start, o.OnSolution, o.OnProgress = nil, nil, nil, nil })
	objective := m.QuadObjective()
	work.Minimize(total)
	session := Open(solver, work)
	defer session.Close()
	least, err := session.Solve(ctx, options...)
	if err != nil {
		return nil, err
	}
	best := least
	r := &Repaired{Result: least.about(m)}
	r.Bound = -primal.Sign(m) * model.Inf
	if least.Status == Optimal {
		work.Add("least violation", total.LE(least.Objective))
		if m.Arrays().Maximize {
			work.MaximizeQuad(objective)
		} else {
			work.MinimizeQuad(objective)
		}
		second, err := session.Solve(ctx, append(options, Start(least.Point))...)
		if err != nil {
			return nil, err
		}
		if second.HasSolution() {
			best, r.Result = second, second.about(m)
		}
		r.inherit(second)
		r.Stop, r.Proof = second.Stop, weaker(least.Proof, second.Proof)
		if second.Status != Optimal {
			r.Status, r.Proof = Feasible, ""
		}
		if second.Status == Unbounded {
			r.Warn(Warning{WarnUnproved, "the repaired model is unbounded, so this is only one of its points"})
		}
	}
	r.Elapsed = time.Since(began)
	if r.HasSolution() {
		r.Total, r.Violations = best.Value(total), violations(m, r.Point)
	}
	return r, nil
}

// softened returns a clone of m in which what has a penalty can give way, and the sum to minimise.
func softened(m *model.Model, penalties Penalties) (work *model.Model, total model.Expr, err error) {
	if err := m.Err(); err != nil {
		return nil, total, err
	}
	for row, weight := range penalties.Rows {
		if !m.HasRow(row) || !(weight > 0) || math.IsInf(weight, 0) {
			return nil, total, fmt.Errorf("%w: row %s has the penalty %v; it must be a row of the model, and that above 0", ErrOption, m.RowName(row), weight)
		}
	}
	for v, weight := range penalties.Bounds {
		if !m.Has(v) || !(weight > 0) || math.IsInf(weight, 0) || m.Kind(v).IsSemi() {
			return nil, total, fmt.Errorf("%w: %s has the penalty %v; it must be a variable of the model that is not semi-continuous, and that above 0", ErrOption, m.VarName(v), weight)
		}
	}
	work = m.Clone()
	soften := func(row model.Row, lower, upper, weight float64) {
		for side, bound := range []float64{lower, upper} {
			if !math.IsInf(bound, 0) {
				gives := work.AddColumn("violation", model.Continuous, 0, model.Inf, 0, []model.Entry{{Row: row, Coef: float64(1 - 2*side)}}, work.NumVars())
				total = total.PlusTerm(weight, gives)
			}
		}
	}
	a := m.Arrays()
	for i, lower := range a.RowLower {
		row, upper := m.Row(i), a.RowUpper[i]
		weight, chosen := penalties.Rows[row]
		if penalties.Rows == nil && penalties.Bounds == nil {
			weight, chosen = 1, m.HasRow(row)
		}
		if chosen && lower > upper {
			soften(work.Add("upper", m.Constraint(row).Expr.LE(upper), i), -model.Inf, upper, weight)
			upper = model.Inf
			work.SetRowBounds(row, lower, upper)
		}
		if chosen {
			soften(row, lower, upper, weight)
		}
	}
	for j, lower := range a.Lower {
		if weight, chosen := penalties.Bounds[m.Var(j)]; chosen {
			work.SetBounds(m.Var(j), -model.Inf, model.Inf)
			soften(work.Add("lower", m.Var(j).GE(lower), j), lower, model.Inf, weight)
			soften(work.Add("upper", m.Var(j).LE(a.Upper[j]), j), -model.Inf, a.Upper[j], weight)
		}
	}
	return work, total, work.Err()
}

func violations(m *model.Model, p model.Point) (found []Violation) {
	a := m.Arrays()
	for _, member := range restrictions(m) {
		var shift float64
		switch k := member.Index; member.Kind {
		case MemberRow:
			sum := p.Value(m.Constraint(m.Row(k)).Expr)
			shift = min(sum-a.RowLower[k], 0) + max(sum-a.RowUpper[k], 0)
		case MemberLower:
			shift = min(p[k]-a.Lower[k], 0)
		case MemberUpper:
			shift = max(p[k]-a.Upper[k], 0)
		}
		switchedOff := member.Kind != MemberRow && shift != 0 && a.Kind[member.Index].IsSemi()
		if math.Abs(shift) > 1e-7 && !switchedOff {
			describe(m, &member)
			found = append(found, Violation{member, shift})
		}
	}
	return found
}

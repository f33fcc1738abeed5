package prove

import (
	"math"

	"github.com/milp/milp/model"
)

// Work measures effort by counting operations, so that it does not depend on the
// machine or its load. A unit takes about a second of a present-day core.
type Work float64

// The costs of operations, fitted to HiGHS.
const (
	microsecond Work = 1e-6
	// perTerm is the cost of going through one coefficient in Go.
	perTerm = 0.006 * microsecond
)

// size is what the cost of solving an LP depends on.
type size struct{ lines, nonzeros int }

// solving returns the cost of one call of an LP solver.
func (s size) solving(iterations int64) Work {
	lines, nonzeros := Work(s.lines), Work(s.nonzeros)
	call := 40 + 0.2*lines + 0.015*nonzeros
	iteration := 3 + 0.02*lines + 0.002*nonzeros
	return (call + Work(iterations)*iteration) * microsecond
}

// SolverWork estimates the effort of a solver's own search, from the size of its model
// and from its counts of nodes and simplex iterations.
func SolverWork(vars, rows, nonzeros int, nodes, iterations int64) Work {
	s := size{vars + rows, nonzeros}
	return s.solving(iterations) + Work(nodes)*s.solving(0)
}

// StartingWork estimates the work of making a model's first LP and checking one step.
func StartingWork(a *model.Arrays) Work {
	s := size{len(a.Cost) + len(a.RowLower), len(a.Value)}
	return 5*s.solving(0) + 100*perTerm*Work(s.lines+s.nonzeros)
}

// Allowance limits the prover's work. The zero Allowance has no limit.
type Allowance struct {
	// Assured is spent whatever the outlook.
	Assured Work
	// Usual is spent unless the tree is plainly far too large.
	Usual Work
	// Most is spent while the tree looks as if it will be finished within it.
	Most Work
}

func (a Allowance) limited() bool { return a.Most > 0 }

// less returns what is left of a limited allowance after some work.
func (a Allowance) less(spent Work) Allowance {
	if !a.limited() {
		return a
	}
	return Allowance{a.Assured - spent, a.Usual - spent, max(a.Most-spent, microsecond)}
}

// upTo returns the most work that may be spent before the tree's size can be judged.
func (a Allowance) upTo() Work {
	if !a.limited() {
		return Work(math.Inf(1))
	}
	return max(a.Usual, a.Assured)
}

// spent reports whether to give up. It takes all the work so far, the part of it that has
// gone into the present tree, and an estimate of what that tree still needs.
func (a Allowance) spent(work, inTree, left Work) bool {
	const hopeless = 1000
	switch {
	case !a.limited() || work < a.Assured:
		return false
	case work < a.Usual:
		return inTree >= a.Assured && left > hopeless*a.Most
	}
	return work+left > a.Most
}

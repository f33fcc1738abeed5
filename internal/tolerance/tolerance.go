// Package tolerance is the one home of the tolerances by which answers are judged,
// and of the gap between an objective and a bound.
package tolerance

import "math"

const (
	// Feasibility is by how much a solution may miss a constraint. It is a little
	// above the solvers' own tolerances, which are at most 1e-6.
	Feasibility = 2e-6

	// Strict is the tolerance of a solver's second try, and the miss above which a
	// solution is polished. Solvers take nothing much tighter.
	Strict = 1e-9

	// Separation is by how much a point that a separator sees may miss the model's
	// own constraints. Solvers' tolerances are relative, and so often looser than
	// Feasibility, and a point that is held back leaves its node open.
	Separation = 1e-4

	// Optimality is the gap, as [Gap] measures it, that counts as none.
	Optimality = 1e-6

	// WholeBound is how far an integer variable's bound may fall short of a whole
	// number and still allow it, as when 0.3/0.1 is written for 3.
	WholeBound = 1e-9

	// Dual is the relative error that duals may have and still be shown to the user.
	// It is the most that solvers are seen to leave at their default settings.
	Dual = 1e-5

	// BigM is the ratio between a row's coefficients from which a solver's tolerance on
	// an integer is worth a tenth of a unit of another term.
	BigM = 1e5
)

// Target is the gap that a user has asked for. The zero Target asks for the optimum.
type Target struct {
	// Relative is a fraction of the objective, and Absolute an amount of it.
	Relative, Absolute float64
}

// Asked returns the distance from an objective to its bound that the target accepts,
// apart from [Optimality].
func (t Target) Asked(objective float64) float64 {
	if t.Relative == 0 {
		return t.Absolute // and not NaN, if the objective is infinite
	}
	return max(t.Relative*math.Abs(objective), t.Absolute)
}

// Allowed returns how far a bound may be from an objective that is called optimal.
func (t Target) Allowed(objective float64) float64 {
	return t.Asked(objective) + Slack(objective)
}

// Met reports whether a lower bound shows an objective to be optimal. Both belong to
// a minimisation. It is false for NaN, and for an infinite objective.
func (t Target) Met(objective, bound float64) bool {
	return !math.IsInf(objective, 0) && objective-bound <= t.Allowed(objective)
}

// Slack returns the difference from an objective that counts as none: [Optimality]
// of it, and as much outright if it is below 1.
func Slack(objective float64) float64 { return Optimality * max(1, math.Abs(objective)) }

// Gap returns the distance between an objective and a bound, as a fraction of the
// objective. It is 0 if they are equal, and otherwise infinite for an objective of 0.
func Gap(objective, bound float64) float64 {
	if objective == bound {
		return 0
	}
	return math.Abs(objective-bound) / math.Abs(objective)
}

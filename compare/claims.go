package compare

import (
	"fmt"
	"math"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/resulttext"
)

func (r *Record) sign() float64 {
	if r.Maximize {
		return -1
	}
	return 1
}

func (r *Record) proved() bool {
	return r.Status == backends.Optimal || r.Status == backends.Infeasible || r.Status == backends.Unbounded
}

// floor returns the value, times sign, that the run says no solution is under.
func (r *Record) floor() float64 {
	switch {
	case r.Status == backends.Infeasible:
		return math.Inf(1)
	case r.Status == backends.Optimal && r.Objective != nil && r.Run.Gap == 0:
		return r.sign() * *r.Objective
	case r.Bound != nil:
		return r.sign() * *r.Bound
	}
	return math.Inf(-1)
}

// reached returns the value, times sign, of the run's solution.
func (r *Record) reached() float64 {
	switch {
	case r.Status == backends.Unbounded:
		return math.Inf(-1)
	case r.Objective != nil:
		return r.sign() * *r.Objective
	}
	return math.Inf(1)
}

// beats reports whether a is less than b by more than rounding.
func beats(a, b float64) bool {
	if a == math.Trunc(a) && b == math.Trunc(b) {
		return a < b
	}
	return b-a > 2e-6*max(1, math.Abs(min(a, b))) || math.IsInf(a, -1)
}

// opposes reports whether two runs have solutions, and seek opposite things.
func (r *Record) opposes(other *Record) bool {
	return r.ObjectiveName == other.ObjectiveName && r.Maximize != other.Maximize && r.Objective != nil && other.Objective != nil
}

// refutes reports whether r has a solution that the other run has ruled out.
func (r *Record) refutes(other *Record) bool {
	sameScale := r.ObjectiveName == other.ObjectiveName && (r.Maximize == other.Maximize || other.Status == backends.Infeasible)
	return sameScale && beats(r.reached(), other.floor())
}

func disagreements(peers []row) (found []string) {
	for _, a := range peers {
		for _, b := range peers {
			if a.Maximize && a.opposes(b.Record) {
				found = append(found, fmt.Sprintf("%s: %s maximises, but %s minimises", a.instance, a.setup, b.setup))
				break
			}
			if b.refutes(a.Record) {
				found = append(found, fmt.Sprintf("%s: %s, but %s", a.instance, a.claim(), b.claim()))
				break
			}
		}
	}
	return found
}

func (x row) claim() string {
	text := fmt.Sprintf("%s (seed %d) says %s", x.setup, x.Run.Seed, x.Status)
	if x.Objective != nil {
		text += " " + resulttext.Number(x.Objective)
	}
	if x.Bound != nil && x.Status != backends.Optimal {
		text += " with the bound " + resulttext.Number(x.Bound)
	}
	return text
}

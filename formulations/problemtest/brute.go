package problemtest

import (
	"iter"
	"math"
	"slices"
	"testing"

	"github.com/milp/milp/formulations"
)

// BruteForce returns the best objective among the candidates that the evaluator
// accepts, or the worst infinity if it accepts none.
func BruteForce[I, S any](t testing.TB, p *formulations.Problem[I, S], in I, candidates iter.Seq[S]) float64 {
	t.Helper()
	sign, best := signOf(t, p, in), math.Inf(1)
	for s := range candidates {
		if value, err := p.Evaluate(in, s); err == nil {
			best = min(best, sign*value)
		}
	}
	return sign * best
}

// signOf returns the factor that makes the objective one to minimise.
func signOf[I, S any](t testing.TB, p *formulations.Problem[I, S], in I) float64 {
	t.Helper()
	goal, err := p.GoalOf(t.Context(), in)
	if err != nil {
		t.Fatalf("%v\n%+v", err, in)
	}
	if goal.Maximize {
		return -1
	}
	return 1
}

// Subsets yields every subset of 0 to n-1, each ascending and in a new slice.
func Subsets(n int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(chosen []int, next int) bool
		extend = func(chosen []int, next int) bool {
			if next >= n {
				return yield(slices.Clone(chosen))
			}
			return extend(chosen, next+1) && extend(append(chosen, next), next+1)
		}
		extend([]int{}, 0)
	}
}

// Permutations yields every order of 0 to n-1, each in a new slice.
func Permutations(n int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		var extend func(order []int) bool
		extend = func(order []int) bool {
			if len(order) >= n {
				return yield(slices.Clone(order))
			}
			for i := range n {
				if !slices.Contains(order, i) && !extend(append(order, i)) {
					return false
				}
			}
			return true
		}
		extend([]int{})
	}
}

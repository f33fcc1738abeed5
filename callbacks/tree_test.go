package callbacks_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func everyBackend(t *testing.T) []backends.Solver {
	return append(testenv.Solvers(t), backends.Race(testenv.Solvers(t)...))
}

func TestTheSameSeparatorsGiveTheSameOptimum(t *testing.T) {
	for f, family := range oracle.Families[:4] {
		for seed := range 25 {
			full, optimum := family.Make(rand.New(rand.NewPCG(uint64(seed), uint64(100+f))))
			bare := full.Clone()
			for i := range full.NumRows() {
				bare.RemoveRows(full.Row(i))
			}
			lazy := callbacks.Lazy{Integer: func(p model.Point) (cuts []model.Constraint) {
				for i := range full.NumRows() {
					if c := full.Constraint(full.Row(i)); p.Violation(c) > 1e-6 {
						return append(cuts, c)
					}
				}
				return nil
			}}
			if seed%2 == 0 {
				lazy.Fractional = lazy.Integer
			}
			for _, solver := range everyBackend(t) {
				r, err := callbacks.Solve(t.Context(), solver, bare, lazy, backends.Threads(3))
				if err != nil || r.Proof == "" || r.HasSolution() == math.IsInf(optimum, 0) || math.Abs(r.Objective-optimum) > 1e-5 {
					t.Fatalf("%s: got %v, %v; want %v\n%v", solver.Name(), r, err, optimum, full)
				}
			}
		}
	}
}

// SCIP first searches the core of such a model, which may hold no point, or not the best.
func TestAWideModel(t *testing.T) {
	const n = 1200
	for _, forbidden := range []int{0, 200, 400} {
		m := model.New("wide")
		x := m.Binaries("x", n)
		m.Add("two", model.Sum(x...).EQ(2))
		m.Minimize(model.SumOver(n, func(j int) model.Expr { return x[j].Times(float64(j)) }))
		// The relaxation likes halves, which say nothing of what the separator forbids.
		m.Add("odd", x[0].Times(2).PlusTerm(2, x[1]).PlusTerm(3, x[n-1]).LE(3))
		lazy := callbacks.Lazy{Integer: func(p model.Point) []model.Constraint {
			if cut := model.Sum(x[:forbidden]...).LE(1); p.Violation(cut) > 0.5 {
				return []model.Constraint{cut}
			}
			return nil
		}}
		for _, solver := range testenv.Solvers(t) {
			r, err := callbacks.Solve(t.Context(), solver, m, lazy, backends.For("scip", backends.Native("emphasis/presolving", "off"), backends.Native("emphasis/separating", "off")))
			if want := float64(max(forbidden, 2)); err != nil || r.Status != backends.Optimal || r.Objective != want {
				t.Errorf("%s: got %v, %v; want %v", solver.Name(), r, err, want)
			}
		}
	}
}

func TestASeparatorsErrorOrPanicEndsTheSolve(t *testing.T) {
	broken := errors.New("the database is down")
	for _, solver := range everyBackend(t) {
		m, _, _ := countdown(8)
		_, err := callbacks.Solve(t.Context(), solver, m, callbacks.Lazy{
			IntegerContext: func(context.Context, model.Point) ([]model.Constraint, error) { return nil, broken },
		})
		if !errors.Is(err, broken) {
			t.Errorf("%s: got %v", solver.Name(), err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		r, err := callbacks.Solve(ctx, solver, m, callbacks.Lazy{IntegerContext: func(ctx context.Context, _ model.Point) ([]model.Constraint, error) {
			cancel()
			return nil, ctx.Err()
		}})
		if cancel(); err != nil || r.Status != backends.Unknown || r.Stop != backends.StopInterrupt || r.Bound < 8 {
			t.Errorf("%s, cancelled in the separator: got %v, %v", solver.Name(), r, err)
		}
		func() {
			defer func() {
				if got := recover(); got != "from a separator" {
					t.Errorf("%s: the panic came out as %v", solver.Name(), got)
				}
			}()
			_, _ = callbacks.Solve(t.Context(), solver, m, callbacks.Lazy{Integer: func(model.Point) []model.Constraint { panic("from a separator") }})
		}()
	}
}

// needle has one point that is known, and that no solver finds by itself.
func needle() (*model.Model, model.Point) {
	rng, m := rand.New(rand.NewPCG(1, 9)), model.New("needle")
	x := m.Binaries("x", 70)
	known := make(model.Point, len(x))
	for j := range known {
		known[j] = float64(rng.IntN(2))
	}
	for i := range 8 {
		e := model.SumOver(len(x), func(j int) model.Expr { return x[j].Times(float64(rng.IntN(100))) })
		m.Add("split", e.EQ(known.Value(e)), i)
	}
	return m, known
}

func TestAHeuristicsOfferIsTaken(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		m, known := needle()
		// HiGHS and SCIP ask again in mid-search, so there the first offers are poor.
		patience, calls := map[string]int{"lpsolve": 1, "highs": 3, "scip": 3}[solver.Name()], 0
		r, err := callbacks.Solve(t.Context(), solver, m, callbacks.Lazy{Heuristic: func(_ context.Context, p model.Point) (model.Point, error) {
			if !slices.ContainsFunc(p, func(x float64) bool { return x > 0.01 && x < 0.99 }) {
				t.Errorf("%v is not fractional", p)
			}
			if calls++; calls < patience {
				return make(model.Point, len(p)), nil
			}
			return known, nil
		}}, backends.TimeLimit(time.Minute))
		if err != nil || r.Status != backends.Optimal || !slices.Equal(r.Point, known) {
			t.Fatalf("got %v, %v", r, err)
		}
		warnings := strings.Join(r.Warnings, "\n")
		if strings.Contains(warnings, "only the point of the root") == (solver.Name() == "scip") || strings.Contains(warnings, "row split") != (patience > 1) {
			t.Errorf("the warnings are %q", r.Warnings)
		}
	})
}

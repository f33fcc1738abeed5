package backends_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func TestBestAgreesWithEnumeration(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng := rand.New(rand.NewPCG(1, 5))
		for range 25 {
			m := oracle.Random(rng, true)
			var want, got []float64
			oracle.Each(m, func(p model.Point) { want = append(want, m.Arrays().Objective(p)) })
			if slices.Sort(want); m.Arrays().Maximize {
				slices.Reverse(want)
			}
			list, err := backends.Best(t.Context(), solver, m, 5, nil)
			if err != nil {
				t.Fatal(err)
			}
			for k, r := range list.Results {
				got = append(got, r.Objective)
				if m.Check(r.Point, 1e-9) != nil || slices.ContainsFunc(list.Results[:k], func(o *backends.Result) bool { return slices.Equal(o.Point, r.Point) }) {
					t.Fatalf("%v is not feasible, or repeats\n%v", r.Point, m)
				}
			}
			if !list.Complete || !slices.Equal(got, want[:min(5, len(want))]) {
				t.Fatalf("got %v, want the first of %v\n%v", got, want, m)
			}
		}
	})
}

func TestParetoAgreesWithEnumeration(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng := rand.New(rand.NewPCG(2, 5))
		for range 25 {
			m := oracle.Random(rng, false)
			first, second := m.Objective(), model.SumOver(m.NumVars(), func(j int) model.Expr { return m.Var(j).Times(0.3 * float64(rng.IntN(7)-3)) })
			var all, want, got [][]float64
			oracle.Each(m, func(p model.Point) { all = append(all, []float64{p.Value(first), -math.Round(10 * p.Value(second))}) })
			slices.SortFunc(all, slices.Compare)
			for _, pair := range all {
				if len(want) == 0 || pair[1] < want[len(want)-1][1] {
					want = append(want, pair)
				}
			}
			front, err := backends.Pareto(t.Context(), solver, m, backends.Level{Objective: first}, backends.Level{Objective: second, Maximize: true})
			if err != nil {
				t.Fatal(err)
			}
			for _, r := range front.Results {
				got = append(got, []float64{r.Value(first), -math.Round(10 * r.Value(second))})
			}
			if !front.Complete || !slices.EqualFunc(got, want, slices.Equal) {
				t.Fatalf("got %v, want %v\n%v", got, want, m)
			}
		}
	})
}

func TestTheFrontOfAnLPIsItsCorners(t *testing.T) {
	m := model.New("corners")
	x, y := m.Continuous("x", 0, 10), m.Continuous("y", 0, 10)
	m.Add("steep", x.Times(3).Plus(y).GE(9))
	m.Add("middle", x.Plus(y).GE(7))
	m.Add("flat", x.PlusTerm(3, y).GE(9))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		front, err := backends.Pareto(t.Context(), solver, m, backends.Level{Objective: x}, backends.Level{Objective: y})
		if err != nil {
			t.Fatal(err)
		}
		var got []float64
		for _, r := range front.Results {
			got = append(got, r.Point...)
		}
		if !slices.EqualFunc(got, []float64{0, 9, 1, 6, 6, 1, 9, 0}, near) {
			t.Errorf("got %v", got)
		}
	})
	m.Binary("z")
	if _, err := backends.Pareto(t.Context(), testenv.HiGHS(t), m, backends.Level{Objective: x}, backends.Level{Objective: y}); !errors.Is(err, backends.ErrUnsupported) {
		t.Errorf("two continuous objectives of an integer model gave %v", err)
	}
}

func TestRepairAgreesWithEnumeration(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		rng := rand.New(rand.NewPCG(3, 5))
		for range 40 {
			m := oracle.Random(rng, false)
			bare, penalties, sign := m.Clone(), backends.Penalties{Rows: map[model.Row]float64{}}, 1.0
			for i := range m.NumRows() {
				penalties.Rows[m.Row(i)] = float64(1 + rng.IntN(4))
				bare.RemoveRows(m.Row(i))
			}
			if m.Arrays().Maximize {
				sign = -1
			}
			want := []float64{model.Inf, 0}
			oracle.Each(bare, func(p model.Point) {
				key := []float64{0, sign * m.Arrays().Objective(p)}
				for row, weight := range penalties.Rows {
					key[0] += weight * p.Violation(m.Constraint(row))
				}
				if slices.Compare(key, want) < 0 {
					want = key
				}
			})
			r, err := backends.Repair(t.Context(), solver, m, penalties)
			if err != nil || r.Status != backends.Optimal || !near(r.Total, want[0]) || !near(sign*r.Objective, want[1]) || (len(r.Violations) == 0) != (want[0] == 0) {
				t.Fatalf("got %+v, %v; want %v\n%v", r, err, want, m)
			}
		}
	})
}

func TestRepairMovesOnlyWhatItMay(t *testing.T) {
	m := model.New("overbooked")
	day, night := m.Continuous("day", 0, 8), m.Continuous("night", 0, 4)
	orders := m.Add("orders", day.Plus(night).GE(15))
	noise := m.Add("noise", night.LE(5))
	for want, penalties := range map[string]backends.Penalties{
		"row orders: day + night >= 15, off by -3\n": {},
		"upper bound day: day <= 8, off by +2\nupper bound night: night <= 4, off by +1\n": {
			Rows: map[model.Row]float64{orders: 9}, Bounds: map[model.Var]float64{day: 2, night: 1},
		},
		"infeasible (highs; proof: certificate)\n": {Rows: map[model.Row]float64{noise: 1}},
	} {
		if r, err := backends.Repair(t.Context(), testenv.HiGHS(t), m, penalties); err != nil || r.String() != want {
			t.Errorf("got %v, %v; want %s", r, err, want)
		}
	}
}

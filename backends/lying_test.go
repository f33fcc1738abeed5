package backends_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/detached"
	"github.com/milp/milp/backends/internal/primal"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// A lie answers for a minimisation. It may ask the real solver about any model.
type lie func(a model.Arrays, truth func(model.Arrays) backends.Outcome) backends.Outcome

// liar tells a lie about every model of which tells says so. The LPs of the prover's tree
// go to the real solver.
type liar struct {
	backends.Solver
	name  string
	lie   lie
	tells func(model.Arrays, backends.Options) bool
}

func aboutIntegers(a model.Arrays, _ backends.Options) bool { return primal.IsDiscrete(&a) }

func (l liar) Name() string { return l.name }

func (l liar) NewEngine() (backends.Engine, error) {
	engine, err := l.Solver.NewEngine()
	return &lyingEngine{liar: l, honest: engine}, err
}

type lyingEngine struct {
	liar
	honest backends.Engine
	a      model.Arrays
}

func (e *lyingEngine) Abilities() backends.Abilities {
	able := e.honest.(backends.Able).Abilities()
	able.Cuts = false
	return able
}

func (e *lyingEngine) NewLP(a model.Arrays) (driver.LP, error) {
	return e.honest.(driver.Relaxer).NewLP(a)
}
func (e *lyingEngine) AddRows(a model.Arrays, _ int) error { return e.Load(a) }
func (e *lyingEngine) Update(a model.Arrays) error         { return e.Load(a) }
func (e *lyingEngine) Close()                              { e.honest.Close() }

func (e *lyingEngine) Load(a model.Arrays) error {
	e.a = detached.Copy(a)
	return nil
}

func (e *lyingEngine) Run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	truth := func(a model.Arrays) backends.Outcome {
		engine, err := e.Solver.NewEngine()
		if err != nil {
			panic(err)
		}
		defer engine.Close()
		if err := engine.Load(a); err != nil {
			panic(err)
		}
		out, _ := engine.Run(ctx, backends.Options{Threads: 1, Cutoff: o.Cutoff, Tolerance: 1e-9})
		return out
	}
	if !e.tells(e.a, o) {
		return truth(e.a), nil
	}
	return e.lie(detached.Copy(e.a), truth), nil
}

const slip = 1e-4

func secondBest(a model.Arrays, truth func(model.Arrays) backends.Outcome) backends.Outcome {
	best := truth(a)
	if best.Point == nil {
		return best
	}
	// The one row rules out the best choice of binaries, and no other.
	other := backends.Cut{Lower: 1, Upper: model.Inf}
	for j, kind := range a.Kind {
		if x := math.Round(best.Point[j]); kind == model.Integer {
			other.Index, other.Value = append(other.Index, int32(j)), append(other.Value, 1-2*x)
			other.Lower -= x
		}
	}
	return truth(primal.WithRows(a, []backends.Cut{other}))
}

// changed returns the lie that changes the truth.
func changed(change func(*backends.Outcome)) lie {
	return func(a model.Arrays, truth func(model.Arrays) backends.Outcome) backends.Outcome {
		out := truth(a)
		if out.Point != nil {
			change(&out)
		}
		return out
	}
}

// loosened returns the lie that solves a looser model.
func loosened(loosen func(*model.Arrays)) lie {
	return func(a model.Arrays, truth func(model.Arrays) backends.Outcome) backends.Outcome {
		loosen(&a)
		return truth(a)
	}
}

func sayInfeasible(model.Arrays, func(model.Arrays) backends.Outcome) backends.Outcome {
	return backends.Outcome{Status: backends.Infeasible, Bound: model.Inf}
}

func sayUnbounded(model.Arrays, func(model.Arrays) backends.Outcome) backends.Outcome {
	return backends.Outcome{Status: backends.Unbounded, Bound: -model.Inf}
}

// The first variables of a workshop, each of which one kind of constraint holds back.
const (
	byRow = iota
	byBound
	byIndicator
	bySet
)

var lies = map[string]lie{
	"the second best":   secondBest,
	"a bound too good":  changed(func(out *backends.Outcome) { out.Bound += 1e-5 * math.Abs(out.Bound) }),
	"a missed row":      loosened(func(a *model.Arrays) { a.RowUpper[0] += slip }),
	"a missed bound":    loosened(func(a *model.Arrays) { a.Upper[byBound] += slip }),
	"a missed set":      changed(func(out *backends.Outcome) { out.Point[bySet], out.Bound = slip, out.Bound-1000*slip }),
	"a NaN in a point":  changed(func(out *backends.Outcome) { out.Point[byRow] = math.NaN() }),
	"a NaN for a bound": changed(func(out *backends.Outcome) { out.Bound = math.NaN() }),
	"infeasible":        sayInfeasible,
	"unbounded":         sayUnbounded,
	"a missed indicator": loosened(func(a *model.Arrays) {
		a.Indicators = slices.Clone(a.Indicators)
		for k := range a.Indicators {
			a.Indicators[k].Then.Upper += slip
		}
	}),
	"a stop called the end": func(a model.Arrays, truth func(model.Arrays) backends.Outcome) backends.Outcome {
		out := secondBest(a, truth)
		out.Bound = truth(primal.Relaxation(a)).Bound
		return out
	},
}

// workshop returns a knapsack of 30 items beside four continuous gains, and its optimum. The
// row that it returns is part of the model, and is left to the caller to add.
func workshop(sign float64) (m *model.Model, capacity model.Constraint, optimum float64) {
	m = model.New("workshop")
	gains := []model.Var{
		m.Continuous("by_row", 0, 9), m.Continuous("by_bound", 0, 2),
		m.Continuous("by_indicator", 0, 9), m.Continuous("by_set", 0, 1),
	}
	rival, open := m.Continuous("rival", 0, 3), m.Binary("open")
	m.Add("limit", gains[byRow].Minus(open).LE(0.5))
	m.AddIndicator(model.Indicator{Name: "shared", If: open, Is: true, Then: gains[byIndicator].LE(8.5)})
	m.AddSOS(model.SOS{Name: "either", Type: 1, Vars: []model.Var{gains[bySet], rival}})
	optimum = 1000 * (1.5 + 2 + 8.5 + 3)

	const room = 200
	rng, items := rand.New(rand.NewPCG(7, 1)), m.Binaries("item", 30)
	weights, values, best := make([]int, len(items)), make([]float64, len(items)), make([]float64, room+1)
	for k := range items {
		weights[k] = 5 + rng.IntN(25)
		values[k] = float64(10*weights[k]) + 30*rng.Float64()
		for left := room; left >= weights[k]; left-- {
			best[left] = max(best[left], best[left-weights[k]]+values[k])
		}
	}
	gain := model.Sum(gains...).Plus(rival).Times(1000).Plus(model.Dot(values, items))
	m.Minimize(gain.Times(-1))
	if sign < 0 {
		m.Maximize(gain)
	}
	return m, model.Dot(weights, items).LE(room), -sign * (optimum + best[room])
}

// told is what a user learns from a solve.
type told struct {
	status           backends.Status
	proof            backends.Proof
	objective, bound float64
	point            model.Point
	warnings         []string
}

func toldBy(t *testing.T, r *backends.Result, err error) told {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	return told{r.Status, r.Proof, r.Objective, r.Bound, r.Point, r.Warnings}
}

// Each route solves a model with one more row.
var routes = map[string]func(t *testing.T, solver liar, m *model.Model, row model.Constraint) told{
	"solve": func(t *testing.T, solver liar, m *model.Model, row model.Constraint) told {
		m.Add("capacity", row)
		r, err := backends.Solve(t.Context(), solver, m)
		return toldBy(t, r, err)
	},
	"session": func(t *testing.T, solver liar, m *model.Model, row model.Constraint) told {
		session := backends.Open(solver, m)
		defer session.Close()
		if _, err := session.Solve(t.Context()); err != nil {
			t.Fatal(err)
		}
		m.Add("capacity", row)
		r, err := session.Solve(t.Context())
		return toldBy(t, r, err)
	},
	"race": func(t *testing.T, solver liar, m *model.Model, row model.Constraint) told {
		m.Add("capacity", row)
		twin := solver
		twin.name = "twin"
		r, err := backends.Solve(t.Context(), backends.Race(solver, twin), m, backends.Threads(2))
		return toldBy(t, r, err)
	},
	"lazy": func(t *testing.T, solver liar, m *model.Model, row model.Constraint) told {
		r, err := callbacks.Solve(t.Context(), solver, m, callbacks.Lazy{Integer: func(p model.Point) []model.Constraint {
			if p.Value(row.Expr) > row.Upper {
				return []model.Constraint{row}
			}
			return nil
		}})
		if err != nil {
			t.Fatal(err)
		}
		m.Add("capacity", row)
		return toldBy(t, r.Result, nil)
	},
	"problem": func(t *testing.T, solver liar, m *model.Model, row model.Constraint) told {
		m.Add("capacity", row)
		r, err := asProblem().Solve(t.Context(), m, formulations.Options{Solver: solver})
		if err != nil || r.Objective == nil || r.Bound == nil {
			t.Fatalf("got %+v, %v", r, err)
		}
		return told{r.Status, r.Proof, *r.Objective, *r.Bound, *r.Solution, r.Notes}
	},
}

func asProblem() *formulations.Problem[*model.Model, model.Point] {
	build := func(_ context.Context, m *model.Model) (*formulations.Program[model.Point], error) {
		return &formulations.Program[model.Point]{Model: m, Decode: func(p model.Point) (model.Point, error) { return p, nil }}, nil
	}
	return &formulations.Problem[*model.Model, model.Point]{
		Name:         "model",
		Evaluate:     func(m *model.Model, p model.Point) (float64, error) { return m.Arrays().Objective(p), m.Check(p, 1e-6) },
		Formulations: []formulations.Formulation[*model.Model, model.Point]{{Name: "as-written", Build: build}},
	}
}

func TestNoLieReachesTheUser(t *testing.T) {
	honest := testenv.Require(t, scip.New())
	for name, lie := range lies {
		for route, solveBy := range routes {
			for _, sign := range []float64{1, -1} {
				t.Run(fmt.Sprint(name, "/", route, "/", sign), func(t *testing.T) {
					t.Parallel()
					m, row, optimum := workshop(sign)
					got := solveBy(t, liar{honest, "liar", lie, aboutIntegers}, m, row)
					if got.status != backends.Optimal || got.proof != backends.ProofCertificate {
						t.Errorf("got %s with the proof %q, %q", got.status, got.proof, got.warnings)
					}
					if math.Abs(got.objective-optimum) > 1e-6 || sign*got.bound > sign*optimum+1e-6 || !near(got.bound, optimum) {
						t.Errorf("got %v with the bound %v, want %v", got.objective, got.bound, optimum)
					}
					if err := m.Check(got.point, 1e-9); err != nil {
						t.Error(err)
					}
					if (name == "the second best" || name == "infeasible") && len(got.warnings) == 0 {
						t.Error("the correction came with no warning")
					}
				})
			}
		}
	}
}

func TestWithoutTheProverALieIsCalledTheSolversWord(t *testing.T) {
	solver := liar{testenv.Require(t, scip.New()), "liar", secondBest, aboutIntegers}
	for _, sign := range []float64{1, -1} {
		m, row, optimum := workshop(sign)
		m.Add("capacity", row)
		r := solve(t, solver, m, backends.NoConfirm())
		if r.Proof != backends.ProofSolver || sign*r.Objective <= sign*optimum {
			t.Errorf("got %v, with the optimum at %v", r, optimum)
		}
	}
}

func TestOnlyAFinishedSecondSearchThatTheProverDoesNotRefuteConfirms(t *testing.T) {
	honest := testenv.Require(t, scip.New())
	stopped := func(model.Arrays, func(model.Arrays) backends.Outcome) backends.Outcome {
		return backends.Outcome{Status: backends.Unknown, Stop: backends.StopNodeLimit, Bound: -model.Inf}
	}
	for name, c := range map[string]struct {
		first, second backends.Solver
		proof         backends.Proof
		corrected     bool
	}{
		"both honest":      {honest, testenv.HiGHS(t), backends.ProofConfirmed, false},
		"the first lies":   {liar{honest, "liar", secondBest, aboutIntegers}, testenv.HiGHS(t), backends.ProofConfirmed, true},
		"the second stops": {honest, liar{honest, "twin", stopped, aboutIntegers}, backends.ProofCertificate, false},
		"both lie": {
			liar{honest, "liar", secondBest, aboutIntegers}, liar{honest, "twin", sayInfeasible, aboutIntegers},
			backends.ProofCertificate, true,
		},
	} {
		for _, sign := range []float64{1, -1} {
			m, row, optimum := workshop(sign)
			m.Add("capacity", row)
			r := solve(t, c.first, m, backends.Confirm(c.second))
			if math.Abs(r.Objective-optimum) > 1e-6 || r.Proof != c.proof || r.Warned(backends.WarnCorrected) != c.corrected {
				t.Errorf("%s: got %v %q, want %v with the proof %s", name, r, r.Warnings, optimum, c.proof)
			}
		}
	}
}

func TestNoLieAboutAnLPReachesTheUser(t *testing.T) {
	for name, lie := range map[string]lie{
		"infeasible":          sayInfeasible,
		"unbounded":           sayUnbounded,
		"a dual's wrong sign": changed(func(out *backends.Outcome) { out.Duals[0] = -out.Duals[0] }),
		"a NaN for a dual":    changed(func(out *backends.Outcome) { out.Duals[0] = math.NaN() }),
		"a missed row":        loosened(func(a *model.Arrays) { a.RowLower[0] -= slip }),
		"a worse point":       loosened(func(a *model.Arrays) { a.Upper[0] = 0 }),
	} {
		for _, sign := range []float64{1, -1} {
			m := coverOne()
			if sign < 0 {
				m.Maximize(m.Objective().Times(-1))
			}
			m.SetBounds(m.Var(0), 0, 5)
			once := func(a model.Arrays, o backends.Options) bool { return len(a.Cost) == 2 && !o.SecondPath }
			r := solve(t, liar{testenv.HiGHS(t), "liar", lie, once}, m, backends.Relax())
			if r.Objective != sign || r.Proof != backends.ProofCertificate || r.Dual(m.Row(0)) != sign {
				t.Errorf("%s on one path: got %v with the dual %v", name, r, r.Dual(m.Row(0)))
			}
			always := func(a model.Arrays, _ backends.Options) bool { return len(a.Cost) == 2 }
			r = solve(t, liar{testenv.HiGHS(t), "liar", lie, always}, m, backends.Relax())
			proved := near(r.Objective, sign) && r.Proof == backends.ProofCertificate && r.Warned(backends.WarnCorrected)
			unproved := r.Status == backends.Feasible && r.Warned(backends.WarnUnproved)
			if !proved && !unproved || r.HasDuals() {
				t.Errorf("%s on every path: got %v %q", name, r, r.Warnings)
			}
		}
	}
}

func TestOnHardNumbersTheBoundOfAStoppedSearchIsChecked(t *testing.T) {
	stoppedAboveOptimum := func(a model.Arrays, truth func(model.Arrays) backends.Outcome) backends.Outcome {
		out := secondBest(a, truth)
		out.Status, out.Stop = backends.Unknown, backends.StopTimeLimit
		return out
	}
	for _, sign := range []float64{1, -1} {
		m, row, optimum := workshop(sign)
		m.Add("capacity", row)
		m.Add("far", m.Var(byBound).PlusTerm(-1e6, m.Var(5)).LE(2))
		r := solve(t, liar{testenv.Require(t, scip.New()), "liar", stoppedAboveOptimum, aboutIntegers}, m, backends.TimeLimit(time.Minute))
		if !near(r.Objective, optimum) || r.Proof != backends.ProofCertificate || !warned(r, "claimed a bound of") {
			t.Errorf("got %v %q, want %v", r, r.Warnings, optimum)
		}
	}
}

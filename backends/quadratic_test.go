package backends_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// portfolio minimises the variance of so many assets, of which some may be held.
func portfolio(assets, held int) *model.Model {
	rng, m := rand.New(rand.NewPCG(1, 8)), model.New("portfolio")
	share := m.Vars("share", model.Continuous, 0, 1, assets)
	m.Add("budget", model.Sum(share...).EQ(1))
	risk := model.Square(model.SumOver(assets, func(j int) model.Expr { return share[j].Times(0.1 * rng.Float64()) }))
	for _, x := range share {
		risk = risk.PlusTerm(0.01+0.02*rng.Float64(), x, x)
	}
	if m.MinimizeQuad(risk); held < assets {
		holds := m.Binaries("holds", assets)
		for j := range share {
			m.Add("held", model.LE(share[j], holds[j]), j)
		}
		m.Add("few", model.Sum(holds...).LE(float64(held)))
	}
	return m
}

func TestAConvexQPHasDualsOnHiGHSAndTheSameOptimumElsewhere(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		// The point of x + y = 2 nearest to (3, 1) is (2, 0).
		m := model.New("nearest")
		x, y := m.Continuous("x", -model.Inf, model.Inf), m.Continuous("y", -model.Inf, model.Inf)
		line := m.Add("line", x.Plus(y).LE(2))
		distance := model.Square(x.PlusConst(-3)).Plus(model.Square(y.PlusConst(-1)))
		if m.MinimizeQuad(distance); sign < 0 {
			m.MaximizeQuad(distance.Times(-1))
		}
		testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
			r := solve(t, solver, m)
			if r.Status != backends.Optimal || !near(sign*r.Objective, 2) || math.Abs(r.Value(x)-2) > 2e-3 || !near(distance.Value(r), 2) {
				t.Errorf("got %v at %v", r, r.Point)
			}
			if solver.Name() == "highs" && (r.Proof != backends.ProofCertificate || !near(sign*r.Dual(line), -2) || math.Abs(r.ReducedCost(x)) > 1e-6) {
				t.Errorf("got %v with the dual %v", r, r.Dual(line))
			}
		})
	}
}

func TestAPortfolioAgreesWithEverySupport(t *testing.T) {
	const assets = 7
	want := model.Inf
	for i := range assets {
		for j := range i {
			m := portfolio(assets, assets)
			for k := range assets {
				if k != i && k != j {
					m.Fix(m.Var(k), 0)
				}
			}
			want = min(want, solve(t, testenv.HiGHS(t), m).Objective)
		}
	}
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		if r := solve(t, solver, portfolio(assets, 2)); r.Status != backends.Optimal || math.Abs(r.Objective/want-1) > 1e-5 || r.Bound > want*(1+1e-5) {
			t.Errorf("got %v with the bound %v, want %v", r, r.Bound, want)
		}
	})
}

func TestOnlySCIPTakesWhatIsNotConvex(t *testing.T) {
	m := model.New("two hills")
	x := m.Continuous("x", -2, 3)
	m.MaximizeQuad(model.Square(x))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		r, err := backends.Solve(t.Context(), solver, m)
		if solver.Name() == "scip" && (err != nil || !near(r.Objective, 9)) || solver.Name() != "scip" && (!errors.Is(err, backends.ErrUnsupported) || !strings.Contains(err.Error(), "scip")) {
			t.Errorf("got %v, %v", r, err)
		}
	})
}

func TestAnUnboundedQP(t *testing.T) {
	m := model.New("valley")
	x, y := m.Continuous("x", -model.Inf, model.Inf), m.Continuous("y", 0, model.Inf)
	m.MinimizeQuad(model.Square(x.Minus(y)).PlusLinear(y.Times(-1)))
	for _, solver := range testenv.Solvers(t)[:2] {
		if r := solve(t, solver, m); r.Status != backends.Unbounded {
			t.Errorf("got %v", r)
		}
	}
}

// plain hides all of an engine but what every engine has.
type plain struct{ backends.Solver }

func (p plain) NewEngine() (backends.Engine, error) {
	engine, err := p.Solver.NewEngine()
	return linearOnly{engine}, err
}

type linearOnly struct{ backends.Engine }

func (e linearOnly) Load(a model.Arrays) error {
	if len(a.Quadratic)+len(a.Sets)+len(a.Indicators) > 0 {
		return errors.New("it was given more than it can take")
	}
	return e.Engine.Load(a)
}

func TestAnEngineWithNoAbilitiesNeverSeesAProduct(t *testing.T) {
	highs := testenv.HiGHS(t)
	for _, m := range []*model.Model{portfolio(5, 5), portfolio(5, 2)} {
		if got, want := solve(t, plain{highs}, m), solve(t, highs, m); got.Status != backends.Optimal || !near(got.Objective, want.Objective) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// randomQuadratic is convex, or has products with binaries only, or is anything.
func randomQuadratic(rng *rand.Rand) (m *model.Model, anything bool) {
	m = oracle.Random(rng, rng.IntN(4) == 0)
	sum := func() (e model.Expr) {
		for j := range m.NumVars() {
			e = e.PlusTerm(float64(rng.IntN(7)-3), m.Var(j))
		}
		return e.PlusConst(float64(rng.IntN(9)-4) / 2)
	}
	var q model.Quad
	switch kind := rng.IntN(4); kind {
	case 0:
		q, anything = model.Mul(sum(), sum()), true
	case 1:
		q = model.Mul(m.Var(0), sum())
	default:
		q = model.Square(sum()).Plus(model.Square(sum()).Times([]float64{0, 1e-3, 1, 1e3}[rng.IntN(4)]))
	}
	if linear := m.Objective(); m.Arrays().Maximize {
		m.MaximizeQuad(q.Times(-1).PlusLinear(linear))
	} else {
		m.MinimizeQuad(q.PlusLinear(linear))
	}
	return m, anything
}

func TestSoakQuadratic(t *testing.T) {
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		t.Parallel()
		var solved, wrong, unsettled int
		for seed := range soakSize() / 10 {
			m, anything := randomQuadratic(rand.New(rand.NewPCG(uint64(seed), 18)))
			optimum, feasible := oracle.Solve(m)
			if !feasible {
				optimum = map[bool]float64{false: model.Inf, true: -model.Inf}[m.Arrays().Maximize]
			}
			r, err := backends.Solve(t.Context(), solver, m, backends.TimeLimit(10*time.Second))
			if anything && errors.Is(err, backends.ErrUnsupported) && solver.Name() != "scip" {
				continue
			}
			if solved++; err == nil && falsehood(m, r, optimum, false) != "" {
				wrong++
				t.Errorf("seed %d: got %v, want %v\n%v", seed, r, optimum, m)
			} else if err != nil || r.Proof == "" {
				unsettled++
				t.Logf("seed %d is unsettled: %v, %v\n%v", seed, r, err, m)
			}
		}
		if t.Logf("%s, quadratic: %d models, %d false claims, %d unsettled", solver.Name(), solved, wrong, unsettled); unsettled > solved/1000 {
			t.Error("more than 0.1 % are unsettled")
		}
	})
}

// Expanded squares cancel, and solvers' tolerances then hide what matters.
func TestIllConditionedObjectivesAreRightOrUnproved(t *testing.T) {
	free := func(kind model.Kind) (*model.Model, model.Var, model.Var) {
		m := model.New("hard")
		return m, m.NewVar("x", kind, -model.Inf, model.Inf), m.NewVar("y", kind, -model.Inf, model.Inf)
	}
	type job struct {
		m       *model.Model
		optimum float64
		// easy ones must be settled.
		easy bool
	}
	var jobs []job
	for _, first := range []float64{0, 2000, 46000, 1e6} {
		m, slope, intercept := free(model.Continuous)
		var misfit model.Quad
		for i := range 10 {
			misfit = misfit.Plus(model.Square(slope.Times(first + float64(i)).Plus(intercept).PlusConst(-5 - 2*float64(i))))
		}
		m.MinimizeQuad(misfit)
		jobs = append(jobs, job{m, 0, first < 1e6})
	}
	for _, kind := range []model.Kind{model.Continuous, model.Integer} {
		m, x, y := free(kind)
		m.MinimizeQuad(model.Square(x.PlusConst(-1e6)).Plus(model.Square(y.Minus(x).PlusConst(-3))))
		jobs = append(jobs, job{m, 0, true})
	}
	for _, least := range []float64{-model.Inf, -1e8} {
		m, x, y := free(model.Continuous)
		m.SetBounds(x, least, model.Inf)
		m.MinimizeQuad(model.Square(x.Minus(y)).PlusLinear(x))
		jobs = append(jobs, job{m, least, true})
	}
	m, x, y := free(model.Continuous)
	m.MinimizeQuad(model.Square(x).Times(1e-9).PlusLinear(x.Times(-1)))
	dented := m.Clone()
	dented.SetBounds(x, -1e4, 1e4)
	dented.SetBounds(y, -1e4, 1e4)
	dented.MinimizeQuad(model.Square(x.Minus(y)).Times(1e4).PlusTerm(-1e-6, y, y))
	jobs = append(jobs, job{m, -2.5e8, true}, job{dented, dented.Arrays().Objective(model.Point{1e4, 1e4}), false})
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		for _, j := range jobs {
			r, err := backends.Solve(t.Context(), solver, j.m, backends.TimeLimit(map[bool]time.Duration{true: 20 * time.Second, false: time.Second}[j.easy]))
			if err == nil && falsehood(j.m, r, j.optimum, false) != "" || j.easy && (err != nil || r.Proof == "") {
				t.Errorf("got %v, %v; want %v\n%v", r, err, j.optimum, j.m)
			}
		}
	})
}

func TestARelaxationIsTheSameOnEveryBackend(t *testing.T) {
	m := model.New("pair")
	x := m.Binaries("x", 2)
	m.Add("one", model.Sum(x...).EQ(1))
	m.MinimizeQuad(model.Square(x[0]).Plus(model.Square(x[1])))
	testenv.EachSolver(t, func(t *testing.T, solver backends.Solver) {
		if r := solve(t, solver, m, backends.Relax()); !near(r.Objective, 0.5) {
			t.Errorf("got %v", r)
		}
	})
}

package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/linearize"
)

// sample draws constraints on two binaries, two small integers and a real variable.
type sample struct {
	*rand.Rand
	m    *model.Model
	vars []model.Var
}

func newSample(seed uint64) sample {
	m := model.New("sample")
	vars := []model.Var{m.Binary("a"), m.Binary("b"), m.Integer("i", -1, 2), m.Integer("j", 0, 2), m.Continuous("x", -1, 1)}
	return sample{rand.New(rand.NewPCG(seed, 25)), m, vars}
}

// points lists the values of the variables, with the real one in steps of a half.
func (s sample) points() []model.Point {
	points := []model.Point{nil}
	for _, v := range s.vars {
		lower, upper := s.m.Bounds(v)
		step := 1.0
		if s.m.Kind(v) == model.Continuous {
			step = 0.5
		}
		var longer []model.Point
		for _, p := range points {
			for value := lower; value <= upper; value += step {
				longer = append(longer, append(slices.Clip(p), value))
			}
		}
		points = longer
	}
	return points
}

// exprs returns n expressions in the first count variables.
func (s sample) exprs(n, count int) []model.Expr {
	exprs := make([]model.Expr, n)
	for i := range exprs {
		exprs[i] = s.vars[s.IntN(count)].PlusTerm(float64(s.IntN(3)-1), s.vars[s.IntN(count)]).PlusConst(float64(s.IntN(2)))
	}
	return exprs
}

func (s sample) formula(depth int) model.Condition {
	if depth == 0 {
		bound := float64(s.IntN(5)) / 2
		e := s.exprs(1, 5)[0]
		return []model.Condition{s.vars[0], s.vars[1], e.LE(bound), e.GE(bound), e.Between(bound-1, bound), s.exprs(1, 4)[0].EQ(bound)}[s.IntN(6)]
	}
	parts := []model.Condition{s.formula(depth - 1), s.formula(s.IntN(depth)), s.formula(0)}
	some := parts[:s.IntN(4)]
	return []model.General{
		model.Not(parts[0]), model.And(some...), model.Or(some...), model.Implies(parts[0], parts[1]),
		model.Iff(parts[0], parts[1]), model.AtLeast(s.IntN(5)-1, some...), s.allDifferent(2), s.noOverlap(2),
	}[s.IntN(8)]
}

func (s sample) allDifferent(n int) model.General { return model.AllDifferent(s.exprs(n, 4)...) }

func (s sample) noOverlap(n int) model.General {
	lengths := make([]float64, n)
	for i := range lengths {
		lengths[i] = float64(s.IntN(4)) / 2
	}
	return model.NoOverlap(s.exprs(n, 5), lengths)
}

func (s sample) function(op model.Op, n int) model.General {
	return model.General{Op: op, Var: s.vars[2+s.IntN(3)], Args: s.exprs(n, 5)}
}

// satisfiable searches the binaries from position next on for a feasible point.
func satisfiable(m *model.Model, p model.Point, next int) bool {
	if next == len(p) {
		return m.Check(p, 1e-9) == nil
	}
	for _, p[next] = range []float64{0, 1} {
		if satisfiable(m, p, next+1) {
			return true
		}
	}
	return false
}

func TestExpansionAgreesWithCheckAtEveryPoint(t *testing.T) {
	for kind, draw := range map[string]func(sample) model.Condition{
		"flat logic":    func(s sample) model.Condition { return s.formula(1) },
		"nested logic":  func(s sample) model.Condition { return s.formula(2) },
		"deep logic":    func(s sample) model.Condition { return s.formula(3) },
		"all different": func(s sample) model.Condition { return s.allDifferent(3) },
		"no overlap":    func(s sample) model.Condition { return s.noOverlap(3) },
		"max":           func(s sample) model.Condition { return s.function(model.OpMax, 1+s.IntN(3)) },
		"min":           func(s sample) model.Condition { return s.function(model.OpMin, 1+s.IntN(3)) },
		"abs":           func(s sample) model.Condition { return s.function(model.OpAbs, 1) },
	} {
		t.Run(kind, func(t *testing.T) {
			var feasible, refuted int
			for seed := range uint64(50) {
				s := newSample(seed)
				s.m.Require("rule", draw(s))
				expanded, extend, err := s.m.Expand(nil)
				if err != nil {
					t.Fatal(err)
				}
				lowered, err := linearize.Lower(s.m)
				if err != nil {
					t.Fatal(err)
				}
				const mostToEnumerate = 5
				extra := expanded.NumVars() - s.m.NumVars()
				for _, p := range s.points() {
					long := extend(p, 1e-9)
					if s.m.Check(p, 1e-9) == nil {
						feasible++
						if expanded.Check(long, 1e-9) != nil || lowered.Check(long, 1e-9) != nil {
							t.Fatalf("the feasible point %v is lost from\n%v\nin\n%v", long, s.m, expanded)
						}
					} else if extra <= mostToEnumerate {
						refuted++
						if satisfiable(expanded, long, len(p)) || satisfiable(lowered, long, len(p)) {
							t.Fatalf("the infeasible point %v is let into\n%v\nby\n%v", long, s.m, expanded)
						}
					}
				}
			}
			if feasible < 500 || refuted < 500 {
				t.Errorf("only %d feasible and %d infeasible points were tried", feasible, refuted)
			}
		})
	}
}

// The weights of a piecewise function are continuous, so a solver does the search.
func TestPiecewiseExpansionAgreesWithCheck(t *testing.T) {
	solver := testenv.HiGHS(t)
	for seed := range uint64(30) {
		s := newSample(seed)
		g := s.function(model.OpPiecewise, 1)
		g.Var, g.Args = s.vars[2], s.exprs(1, 4)
		for x := -1; len(g.X) < 4; x += s.IntN(3) {
			g.X, g.Y = append(g.X, float64(x)), append(g.Y, float64(s.IntN(5)-2))
		}
		s.m.Require("curve", g)
		s.m.Minimize(model.SumOver(4, func(j int) model.Expr { return s.vars[j].Times(s.NormFloat64()) }))
		expanded, extend, err := s.m.Expand(nil)
		if err != nil {
			t.Fatal(err)
		}
		best := model.Inf
		for _, p := range s.points() {
			if s.m.Check(p, 1e-9) != nil {
				continue
			}
			best = min(best, s.m.Arrays().Objective(p))
			if err := expanded.Check(extend(p, 1e-9), 1e-9); err != nil {
				t.Fatalf("%v at %v in\n%v", err, p, s.m)
			}
		}
		r, err := backends.Solve(t.Context(), solver, expanded)
		if err != nil || r.HasSolution() != (best < model.Inf) || r.HasSolution() && math.Abs(r.Objective-best) > 1e-6 {
			t.Fatalf("got %v, %v; enumeration gives %v for\n%v", r, err, best, s.m)
		}
	}
}

func TestExpandTakesOnlyWhatIsSelected(t *testing.T) {
	m := model.New("some")
	open, x := m.Binary("open"), m.Vars("x", model.Integer, 0, 9, 2)
	m.Require("apart", model.AllDifferent(x...))
	m.Require("cap", model.Implies(open, x[0].LE(5)), 3)
	expanded, extend, err := m.Expand(func(g model.General) bool { return g.Op == model.OpImplies })
	if err != nil {
		t.Fatal(err)
	}
	a := expanded.Arrays()
	if len(a.Generals) != 1 || a.Generals[0].Name != "apart" || len(a.Indicators) != 1 || a.Indicators[0].Name != "cap[3]_1" || expanded.NumVars() != 3 {
		t.Errorf("got\n%v", expanded)
	}
	if len(m.Arrays().Generals) != 2 || len(m.Indicators()) != 0 || extend(model.Point{1}, 0) != nil {
		t.Errorf("the model changed, or a short point was extended:\n%v", m)
	}
}

func TestAChainOfEquivalencesExpandsInLinearSize(t *testing.T) {
	m := model.New("parity")
	bits := m.Binaries("bit", 61)
	var parity model.Condition = bits[0]
	for _, bit := range bits[1:] {
		parity = model.Iff(parity, bit)
	}
	m.Require("odd", parity)
	expanded, extend, err := m.Expand(nil)
	if err != nil || expanded.NumVars() > 10*len(bits) {
		t.Fatalf("got %d variables, %v", expanded.NumVars(), err)
	}
	p := make(model.Point, len(bits))
	p[7] = 1
	if err := expanded.Check(extend(p, 0), 0); err != nil {
		t.Error(err)
	}
}

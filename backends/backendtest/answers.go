package backendtest

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/internal/oracle"
	"github.com/milp/milp/model"
)

func statuses(s suite) {
	for _, c := range []struct {
		name  string
		build func(*model.Model)
		want  backends.Status
	}{
		{"no variables", func(m *model.Model) { m.Minimize(model.Const(3)) }, backends.Optimal},
		{"no rows", func(m *model.Model) { m.Maximize(m.Integer("x", 0, 2.5)) }, backends.Optimal},
		{"an empty row that cannot hold", func(m *model.Model) { m.Binary("x"); m.Add("r", model.Const(0).GE(1)) }, backends.Infeasible},
		{"that row alone", func(m *model.Model) { m.Add("r", model.Const(0).GE(1)) }, backends.Infeasible},
		{"crossed bounds", func(m *model.Model) { m.Continuous("x", 0, -1) }, backends.Infeasible},
		{"no whole value", func(m *model.Model) { m.Integer("x", 0.2, 0.8) }, backends.Infeasible},
		{"a binary held at 0", func(m *model.Model) { x := m.Binary("x"); m.SetBounds(x, 0, 0); m.Add("r", x.GE(1)) }, backends.Infeasible},
		{"an unbounded column", func(m *model.Model) { m.Maximize(m.Continuous("x", 0, model.Inf)) }, backends.Unbounded},
		{"an unbounded LP", func(m *model.Model) {
			x := m.Vars("x", model.Continuous, -model.Inf, model.Inf, 2)
			m.Add("r", x[0].Minus(x[1]).LE(1))
			m.Maximize(x[0])
		}, backends.Unbounded},
		{"an unbounded MILP", func(m *model.Model) {
			x := m.Vars("x", model.Integer, 0, model.Inf, 2)
			m.Add("r", x[0].Minus(x[1]).LE(1))
			m.Maximize(x[0])
		}, backends.Unbounded},
		{"infeasible, with an unbounded relaxation", func(m *model.Model) {
			m.Add("odd", m.Integer("x", 0, 9).Times(2).EQ(3))
			m.Maximize(m.Continuous("y", 0, model.Inf))
		}, backends.Infeasible},
	} {
		m := model.New(c.name)
		c.build(m)
		r, err := backends.Solve(s.Context(), s.solver, m)
		if s.able.Exact && errors.Is(err, backends.ErrUnsupported) && slices.Contains(m.Arrays().Upper, model.Inf) {
			continue
		}
		if err != nil {
			s.Fatalf("%s: %v", c.name, err)
		}
		if r.Status != c.want || r.Stop != backends.StopDone || r.HasSolution() != (c.want == backends.Optimal) {
			s.Errorf("%s: got %s, %s and the point %v; want %s", c.name, r.Status, r.Stop, r.Point, c.want)
		}
	}
	m := model.New("malformed")
	m.Add("bad", m.Binary("x").Times(math.NaN()).LE(1))
	if _, err := backends.Solve(s.Context(), s.solver, m); !errors.Is(err, model.ErrNumber) {
		s.Errorf("a NaN gave %v", err)
	}
}

func bruteForce(s suite) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range s.draws(400) {
		m := oracle.Random(rng, i%2 == 1)
		optimum, feasible := oracle.Solve(m)
		s.expect(m, s.solve(m), optimum, feasible)
	}
}

func cutoff(s suite) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range s.draws(150) {
		m := oracle.Random(rng, false)
		optimum, feasible := oracle.Solve(m)
		worse := 0.01
		if m.Arrays().Maximize {
			worse = -worse
		}
		if feasible {
			s.expect(m, s.solve(m, backends.Cutoff(optimum+worse)), optimum, true)
		}
		r := s.solve(m, backends.Cutoff(optimum-worse))
		if r.HasSolution() || r.Status != backends.NoBetter && (feasible || r.Status != backends.Infeasible) || !near(r.Bound, optimum-worse) && feasible {
			s.Fatalf("past the optimum of %v: got %s with bound %v\n%v", optimum, r.Status, r.Bound, m)
		}
	}
}

func duals(s suite) {
	for _, sign := range []float64{1, -1} {
		m := model.New("duals")
		x := m.Vars("x", model.Integer, 0, model.Inf, 3)
		loose := m.Add("loose", x[0].LE(4))
		first := m.Add("first", x[1].Times(2).Between(1, 12))
		second := m.Add("second", model.Dot([]int{-3, -2, -1}, x).GE(-18))
		m.Maximize(model.Dot([]int{3, 5, -1}, x))
		if sign < 0 {
			m.Minimize(m.Objective().Times(-1))
		}
		r := s.solve(m, backends.Relax())
		got := []float64{sign * r.Objective, sign * r.Dual(loose), sign * r.Dual(first), sign * r.Dual(second), sign * r.ReducedCost(x[2]), r.Slack(loose)}
		if want := []float64{36, 0, 1.5, -1, -2, 2}; !slices.EqualFunc(got, want, near) {
			s.Errorf("objective, duals, reduced cost and slack are %v, want %v", got, want)
		}
		m.SetBounds(x[0], -model.Inf, model.Inf)
		if r := s.solve(m, backends.Relax()); !near(sign*r.Dual(first), 1.5) || !near(r.Value(x[0]), 2) {
			s.Errorf("with a free variable, the dual is %v at %v", r.Dual(first), r.Point)
		}
		if r := s.solve(m); r.HasDuals() || !math.IsNaN(r.Dual(first)) {
			s.Error("an integer solve has duals")
		}
	}
}

// resolve checks a live solver against a fresh one, through every kind of change.
func resolve(s suite) {
	rng := rand.New(rand.NewPCG(3, 1))
	for range s.draws(40) {
		m := oracle.Random(rng, false)
		session := backends.Open(s.solver, m)
		for step := range 10 {
			v, value := m.Var(rng.IntN(m.NumVars())), float64(rng.IntN(5)-2)
			switch rng.IntN(6) {
			case 0:
				m.SetBounds(v, value, value+2)
			case 1:
				m.SetCost(v, value)
			case 2:
				m.SetRowBounds(m.Row(rng.IntN(m.NumRows())), -3, value+4)
			case 3:
				m.Add("more", v.Plus(m.Var(0)).LE(value+2.5), step)
			case 4:
				m.Maximize(v.Plus(m.Binary("new", step)))
			}
			var options []backends.Option
			if rng.IntN(3) > 0 {
				options = append(options, backends.Relax())
			}
			r, err := session.Solve(s.Context(), options...)
			if err != nil {
				s.Fatalf("%v\n%v", err, m)
			}
			fresh := s.solve(m, options...)
			s.expect(m, r, fresh.Objective, fresh.HasSolution())
		}
		session.Close()
	}
}

// bigM has an optimum that a solver's integrality tolerance would undercut.
func bigM(s suite) {
	m := model.New("big M")
	open, flow := m.Binaries("open", 2), m.Vars("flow", model.Continuous, 0, model.Inf, 2)
	for i := range open {
		m.Add("link", flow[i].PlusTerm(-1e8, open[i]).LE(0), i)
	}
	m.Add("demand", model.Sum(flow...).GE(1))
	m.Minimize(model.Dot([]int{10, 20}, open).Plus(model.Sum(flow...)))
	r, err := backends.Solve(s.Context(), s.solver, m)
	if err != nil && !errors.Is(err, backends.ErrNumerical) {
		s.Fatal(err)
	}
	if err == nil && (r.Status == backends.Optimal && !near(r.Objective, 11) || r.HasSolution() && m.Check(r.Point, 2e-6) != nil || r.Bound > 11.001) {
		s.Errorf("got %s %v at %v with bound %v; the optimum is 11", r.Status, r.Objective, r.Point, r.Bound)
	}
}

func lexicographic(s suite) {
	rng := rand.New(rand.NewPCG(4, 1))
	for range s.draws(40) {
		m := oracle.Random(rng, false)
		levels := []backends.Level{{Objective: m.Objective()}, {Objective: m.Var(0).Plus(m.Var(1)), Maximize: true}, {Objective: m.Var(1)}}
		var want []float64
		oracle.Each(m, func(p model.Point) {
			if key := []float64{p.Value(levels[0].Objective), -p.Value(levels[1].Objective), p[1]}; want == nil || slices.Compare(key, want) < 0 {
				want = key
			}
		})
		rows := m.NumRows()
		r, err := backends.Lexicographic(s.Context(), s.solver, m, levels)
		if err != nil {
			s.Fatal(err)
		}
		if want != nil {
			want[1] = -want[1]
		}
		if !slices.EqualFunc(r.Levels, want, near) || (r.Status == backends.Optimal) != (want != nil) || m.NumRows() != rows {
			s.Fatalf("got %s %v, want %v\n%v", r.Status, r.Levels, want, m)
		}
	}
}

func conflict(s suite) {
	m := model.New("conflict")
	x, y, z := m.Continuous("x", 0, 3), m.Continuous("y", 0, 9), m.Integer("z", 0, 9)
	m.Add("harmless", x.Plus(z).LE(20))
	m.Add("enough", x.Plus(y).GE(8))
	m.Add("few", y.LE(4))
	expect := func(want ...string) {
		c, err := backends.FindConflict(s.Context(), s.solver, m)
		if err != nil {
			s.Fatal(err)
		}
		var got []string
		for _, member := range c.Members {
			got = append(got, string(member.Kind)+" "+member.Name)
		}
		if !slices.Equal(got, want) || !c.Irreducible {
			s.Errorf("got %v (irreducible %v), want %v", got, c.Irreducible, want)
		}
	}
	expect("row enough", "row few", "upper bound x")
	m.SetBounds(x, 0, 4)
	if _, err := backends.FindConflict(s.Context(), s.solver, m); !errors.Is(err, backends.ErrFeasible) {
		s.Errorf("a feasible model gave %v", err)
	}
	m.Add("between", z.Times(2).EQ(3))
	expect("row between")
}

// lazy checks that holding rows back changes no answer.
func lazy(s suite) {
	rng := rand.New(rand.NewPCG(5, 1))
	for i := range s.draws(150) {
		full := oracle.Random(rng, false)
		bare := full.Clone()
		for r := range full.NumRows() {
			bare.SetRowBounds(full.Row(r), -model.Inf, model.Inf)
		}
		held := callbacks.Lazy{Integer: func(p model.Point) []model.Constraint {
			for r := range full.NumRows() {
				if c := full.Constraint(full.Row(r)); p.Violation(c) > 1e-5 {
					return []model.Constraint{c}
				}
			}
			return nil
		}}
		if i%2 == 0 {
			held.Fractional = held.Integer
		}
		r, err := callbacks.Solve(s.Context(), s.solver, bare, held)
		if err != nil {
			s.Fatalf("%v\n%v", err, full)
		}
		optimum, feasible := oracle.Solve(full)
		s.expect(full, r.Result, optimum, feasible)
	}
}

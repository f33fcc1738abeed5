package formulations_test

import (
	"context"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// wrongAtFirst claims, in its progress and at its end, that 5 is the least x, unless
// it is asked for its second path.
type wrongAtFirst struct {
	backends.Solver
	backends.Engine
}

func (w wrongAtFirst) NewEngine() (_ backends.Engine, err error) {
	w.Engine, err = w.Solver.NewEngine()
	return w, err
}

func (wrongAtFirst) Abilities() backends.Abilities { return backends.Abilities{SecondPath: true} }

func (w wrongAtFirst) Run(ctx context.Context, o backends.Options) (backends.Outcome, error) {
	if o.SecondPath || o.Seed != 0 {
		return w.Engine.Run(ctx, o)
	}
	o.OnSolution(model.Point{5})
	o.OnProgress(backends.Progress{Objective: 5, Bound: 5})
	return backends.Outcome{Status: backends.Optimal, Point: model.Point{5}, Bound: 5}, nil
}

func TestAProblemsProofSaysWhatItRestsOn(t *testing.T) {
	p := formulations.Problem[int, float64]{
		Name:     "least",
		Evaluate: func(_ int, x float64) (float64, error) { return x, nil },
		Formulations: []formulations.Formulation[int, float64]{{Name: "plain", Build: func(context.Context, int) (*formulations.Program[float64], error) {
			m := model.New("least")
			m.Minimize(m.Integer("x", 2, 9))
			return &formulations.Program[float64]{Model: m, Decode: func(p model.Point) (float64, error) { return p[0], nil }}, nil
		}}},
		Methods: []formulations.Method[int, float64]{{Name: "auto", Search: func(_ context.Context, _ int, r *run) error {
			r.Offer(2)
			r.Prove(2)
			return nil
		}}},
	}
	highs := testenv.HiGHS(t)
	for _, c := range []struct {
		o         formulations.Options
		proof     backends.Proof
		corrected bool
	}{
		{formulations.Options{}, backends.ProofSearch, false},
		{formulations.Options{Solver: highs}, backends.ProofCertificate, false},
		{formulations.Options{Solver: highs, Checking: backends.CheckNever}, backends.ProofSolver, false},
		{formulations.Options{Solver: backends.Race(testenv.Solvers(t)...), Checking: backends.CheckFully}, backends.ProofConfirmed, false},
		{formulations.Options{Solver: wrongAtFirst{Solver: highs}}, backends.ProofCertificate, true},
	} {
		r, err := p.Solve(t.Context(), 0, c.o)
		if err != nil || r.Status != backends.Optimal || *r.Objective != 2 || r.Proof != c.proof || r.Backend == "race" ||
			strings.Contains(strings.Join(r.Notes, ""), "corrected") != c.corrected {
			t.Errorf("%+v: got %+v, %v", c, r, err)
		}
	}
}

// failsAtLast shows a closed gap at 5 in its progress, and then fails.
type failsAtLast struct{ wrongAtFirst }

func (f failsAtLast) NewEngine() (_ backends.Engine, err error) {
	f.Engine, err = f.Solver.NewEngine()
	return f, err
}

func (failsAtLast) Run(_ context.Context, o backends.Options) (backends.Outcome, error) {
	if o.OnProgress != nil {
		o.OnSolution(model.Point{5, 1, 1})
		o.OnProgress(backends.Progress{Objective: 5, Bound: 5})
	}
	return backends.Outcome{}, backends.ErrNumerical
}

func TestABoundThatWasOnlyShownProvesNothing(t *testing.T) {
	m := model.New("least")
	x := m.Integer("x", 0, model.Inf)
	// Without LPs, the prover cannot see through these.
	sum := m.Continuous("y", -model.Inf, model.Inf).Plus(m.Continuous("z", -model.Inf, model.Inf))
	m.Add("some", sum.GE(1.5))
	m.Add("above", model.GE(x, sum))
	m.Minimize(x)
	program := &formulations.Program[float64]{Model: m, Decode: func(p model.Point) (float64, error) { return p[0], nil }}
	build := func(context.Context, int) (*formulations.Program[float64], error) { return program, nil }
	p := formulations.Problem[int, float64]{
		Evaluate: func(_ int, x float64) (float64, error) { return x, nil },
		Formulations: []formulations.Formulation[int, float64]{
			{Name: "whole", Build: build},
			{Name: "searched", Build: build, Search: func(ctx context.Context, _ int, r *run) error { return r.SolveProgram(ctx, program, r.Prove) }},
		},
	}
	solver := failsAtLast{wrongAtFirst{Solver: testenv.HiGHS(t)}}
	for _, f := range p.Formulations {
		r, err := p.Solve(t.Context(), 0, formulations.Options{Formulation: f.Name, Solver: solver})
		if err != nil || r.Status != backends.Feasible || r.Bound != nil && *r.Bound > 2 {
			t.Errorf("%s: got %+v, %v", f.Name, r, err)
		}
	}
}

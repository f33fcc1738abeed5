package formulations_test

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/formulations"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

type least = formulations.Problem[int, float64]

// largest has only what a problem needs. It counts its builds.
func largest(builds *int) *least {
	return &least{
		Name:     "largest",
		Load:     func(context.Context, string, formulations.Params) (int, string, error) { return 7, "", nil },
		Evaluate: func(_ int, s float64) (float64, error) { return s, nil },
		Formulations: []formulations.Formulation[int, float64]{{Name: "plain", Build: func(_ context.Context, n int) (*formulations.Program[float64], error) {
			*builds++
			m := model.New("largest")
			x := m.Integer("x", 0, float64(n))
			m.Maximize(x)
			return &formulations.Program[float64]{Model: m, Decode: func(p model.Point) (float64, error) { return p.Value(x), nil }}, nil
		}}},
	}
}

func TestTheGoalIsTheModelsByDefault(t *testing.T) {
	testenv.HiGHS(t)
	builds := 0
	p := largest(&builds)
	r, err := p.Solve(t.Context(), 7, formulations.Options{})
	if err != nil || p.Validate() != nil || r.Status != backends.Optimal || *r.Objective != 7 || !r.Maximize || builds != 1 {
		t.Fatalf("%v, %+v after %d builds", err, r, builds)
	}
	p.Goal = func(int) (formulations.Goal, error) { return formulations.Goal{}, nil }
	if _, err := p.Solve(t.Context(), 7, formulations.Options{}); err == nil || !strings.Contains(err.Error(), "plain maximises, but") {
		t.Errorf("a model that goes against the goal gave %v", err)
	}
}

func TestAWrongDescriptionSaysWhatIsWrong(t *testing.T) {
	for want, spoil := range map[string]func(*least){
		"the problem has no Name":  func(p *least) { p.Name = "" },
		"a name is one word":       func(p *least) { p.Name = "two words" },
		"no Load":                  func(p *least) { p.Load = nil },
		"no Evaluate":              func(p *least) { p.Evaluate = nil },
		"no formulation":           func(p *least) { p.Formulations = nil },
		`"plain" has no Build`:     func(p *least) { p.Formulations[0].Build = nil },
		`repeats the name "plain"`: func(p *least) { p.Formulations = append(p.Formulations, p.Formulations[0]) },
		"none of its formulations": func(p *least) { p.Export = "other" },
		"which is lazy":            func(p *least) { p.Export, p.Formulations[0].Lazy = "plain", true },
		`"greedy" has no Search`:   func(p *least) { p.Methods = []formulations.Method[int, float64]{{Name: "greedy"}} },
		`"milp" is reserved`:       func(p *least) { p.Methods = []formulations.Method[int, float64]{{Name: "milp"}} },
		"lower-case extension":     func(p *least) { p.Outputs = map[string]func(io.Writer, int, float64) error{"csv": nil} },
	} {
		p := largest(new(int))
		spoil(p)
		if err := p.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

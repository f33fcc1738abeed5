package problemtest_test

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/formulations"
	"github.com/milp/milp/formulations/problemtest"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// pick chooses at most two items, for the most value. A formulation may have the
// limit or the values wrong.
func pick(name string, limit, bonus float64) formulations.Formulation[[]float64, []int] {
	return formulations.Formulation[[]float64, []int]{Name: name, Build: func(_ context.Context, values []float64) (*formulations.Program[[]int], error) {
		m := model.New(name)
		take := m.Binaries("take", len(values))
		m.Add("limit", model.Sum(take...).LE(limit))
		m.Maximize(model.Dot(values, take).PlusConst(bonus))
		return &formulations.Program[[]int]{Model: m, Decode: func(p model.Point) (taken []int, _ error) {
			for i, x := range take {
				if p.Bool(x) {
					taken = append(taken, i)
				}
			}
			return taken, nil
		}}, nil
	}}
}

type recorder struct {
	testing.TB
	said string
}

func (r *recorder) Errorf(format string, args ...any) { r.said += fmt.Sprintf(format, args...) }

func TestCheckCatchesWrongFormulations(t *testing.T) {
	type list = []formulations.Formulation[[]float64, []int]
	for _, c := range []struct {
		models list
		brute  bool
		want   string
	}{
		{list{pick("right", 2, 0)}, true, ""},
		{list{pick("tight", 1, 0)}, true, "nothing better than 5, but brute force has a solution of 9"},
		{list{pick("tight", 1, 0), pick("right", 2, 0)}, false, "nothing better than 5, but right on highs"},
		{list{pick("empty", -1, 0)}, true, "finds no solution"},
		{list{pick("loose", 3, 0)}, true, "invalid solution: too many"},
		{list{pick("generous", 2, 1)}, false, "does not match"},
	} {
		p := &formulations.Problem[[]float64, []int]{
			Name: "pick", Formulations: c.models,
			Load: func(context.Context, string, formulations.Params) ([]float64, string, error) { return nil, "", nil },
			Evaluate: func(values []float64, taken []int) (sum float64, _ error) {
				if len(taken) > 2 {
					return 0, errors.New("too many")
				}
				for _, i := range taken {
					sum += values[i]
				}
				return sum, nil
			},
		}
		suite := problemtest.Suite[[]float64, []int]{Instances: [][]float64{{3, 5, 4}}, Solvers: testenv.Solvers(t)}
		if c.brute {
			suite.Candidates = func(values []float64) iter.Seq[[]int] { return problemtest.Subsets(len(values)) }
		}
		r := &recorder{TB: t}
		if problemtest.Check(r, p, suite); !strings.Contains(r.said, c.want) || c.want == "" && r.said != "" {
			t.Errorf("%s: got %q, want %q", c.models[0].Name, r.said, c.want)
		}
	}
}

func TestEnumerations(t *testing.T) {
	if got := fmt.Sprint(slices.Collect(problemtest.Subsets(2))); got != "[[] [1] [0] [0 1]]" {
		t.Error(got)
	}
	if got := fmt.Sprint(slices.Collect(problemtest.Permutations(3))); got != "[[0 1 2] [0 2 1] [1 0 2] [1 2 0] [2 0 1] [2 1 0]]" {
		t.Error(got)
	}
}

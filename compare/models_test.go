package compare_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"path/filepath"
	"testing"

	"github.com/milp/milp/compare"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

// trucks hires trucks that carry 4 each, as a model with this big M would have it.
func trucks(bigM float64) func(load float64) *model.Model {
	return func(load float64) *model.Model {
		m := model.New("trucks")
		hire, carry := m.Binaries("hire", 3), m.Vars("carry", model.Continuous, 0, 4, 3)
		for i := range hire {
			m.Add("link", model.LE(carry[i], hire[i].Times(bigM)), i)
		}
		m.Add("load", model.Sum(carry...).GE(load))
		m.Minimize(model.Sum(hire...))
		return m
	}
}

func ExampleModels() {
	models := []compare.Model[float64]{{Name: "weak", Build: trucks(100)}, {Name: "strong", Build: trucks(4)}}
	report, err := compare.Models(context.Background(), "trucks", models, compare.Plan{}, compare.Instance[float64]{Name: "six", Data: 6})
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range report.Records {
		fmt.Printf("%s: %v, from an LP bound of %.2f\n", run.Formulation, *run.Objective, *run.Model.LPBound)
	}
	fmt.Println(report.Err())
	// Output:
	// weak: 2, from an LP bound of 0.06
	// strong: 2, from an LP bound of 1.50
	// <nil>
}

func TestAPlanIsVariedLoggedAndChecked(t *testing.T) {
	path, builds := filepath.Join(t.TempDir(), "runs.jsonl"), 0
	wrong := func(load float64) *model.Model { builds++; return trucks(2)(load) }
	for range 2 {
		runs, _, err := compare.OpenLog(t.Context(), path)
		if err != nil {
			t.Fatal(err)
		}
		plan := compare.Plan{Solvers: testenv.Solvers(t)[:2], OptionSets: []map[string]any{nil, {"highs:presolve": "off"}}, Seeds: []int{1, 2}, Log: runs}
		r, err := compare.Models(t.Context(), "", []compare.Model[float64]{{"right", trucks(4)}, {"wrong", wrong}}, plan, compare.Instance[float64]{"six", 6})
		// Each run builds once to solve and once to measure, and none is done twice.
		if err = errors.Join(err, runs.Close()); err != nil || len(r.Records) != 12 || builds != 12 || !errors.Is(r.Err(), compare.ErrDisagreement) {
			t.Fatalf("%v after %d builds: %+v", err, builds, r)
		}
	}
}

package lift

import (
	"reflect"
	"slices"
	"testing"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/condition"
	"github.com/milp/milp/model"
)

// scaled has a third variable that lowering has added.
var scaled = Way{Scale: &condition.Scale{Row: []float64{4}, Column: []float64{2, 8, 1}, Cost: 0.5}, EngineVars: 3, Vars: 2}

func TestAClaimComesBackInTheCallersUnits(t *testing.T) {
	got := scaled.Claim(driver.Outcome{Point: model.Point{1, 1, 9}, Bound: 5, Duals: []float64{1}})
	want := driver.Outcome{Point: model.Point{2, 8}, Bound: 10, Duals: []float64{8}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestOptionsAndCallbacksAreConvertedBothWays(t *testing.T) {
	var heard driver.Progress
	var seen model.Point
	o := scaled.Options(driver.Options{
		Cutoff: new(10.0), AbsoluteGap: 1, Start: model.Point{2, 8, 3},
		OnProgress: func(now driver.Progress) { heard = now },
		Tree: &driver.Tree{
			Cutoff:    func() float64 { return 6 },
			Heuristic: func(model.Point) model.Point { return model.Point{2, 8} },
			Integer: func(p model.Point) ([]driver.Cut, bool) {
				seen = p
				return []driver.Cut{{Index: []int32{0, 1}, Value: []float64{1 << 28, 1 << 28}, Lower: -model.Inf, Upper: 1 << 30}}, false
			},
		},
	})
	if *o.Cutoff != 5 || o.AbsoluteGap != 0.5 || o.Tree.Cutoff() != 3 || !slices.Equal(o.Start, model.Point{1, 1, 3}) {
		t.Errorf("got %+v", o)
	}
	o.OnProgress(driver.Progress{Objective: 3, Bound: 1, Nodes: 7})
	if heard != (driver.Progress{Objective: 6, Bound: 2, Nodes: 7}) {
		t.Errorf("heard %+v", heard)
	}
	if offer := o.Tree.Heuristic(model.Point{0, 0, 0}); offer != nil {
		t.Errorf("an offer that lacks a variable became %v", offer)
	}
	cuts, _ := o.Tree.Integer(model.Point{1, 1, 9})
	if !slices.Equal(seen, model.Point{2, 8}) || !slices.Equal(cuts[0].Value, []float64{8, 32}) || cuts[0].Upper != 16 {
		t.Errorf("the separator saw %v, and its cut became %+v", seen, cuts[0])
	}
}

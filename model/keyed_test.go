package model_test

import (
	"errors"
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/milp/milp/model"
)

type lane struct{ Plant, Store string }

var lanes = []lane{{"Lyon", "Nice"}, {"Lille", "Nice"}, {"Lyon", "Metz, east"}}

func TestKeysNameEverything(t *testing.T) {
	m := model.New("keys")
	ship := model.Over(m, "ship", lanes, model.Continuous, 0, 9)
	leaving := model.SumBy(ship, func(l lane) string { return l.Plant })
	supply := model.AddOverSeq(m, "supply", slices.Values([]string{"Lyon", "Lille", "Caen"}), func(p string) model.Constraint {
		m.Add("between", model.Const(0).LE(1))
		return leaving[p].LE(5)
	})
	day := model.Over(m, "work", model.Pairs([]time.Weekday{time.Monday}, [][2]int{{3, 4}}), model.Integer, 0, 1)
	got := fmt.Sprint(ship.At(lanes[0]), " ", supply.At("Lille"), " ", day.Vars(), " ", m.Constraint(supply.At("Lyon")), " ", leaving["Caen"])
	if want := "ship[Lyon,Nice] supply[Lille] [work[Monday,3,4]] ship[Lyon,Nice] + ship[Lyon,Metz, east] <= 5 0"; got != want || m.Err() != nil {
		t.Errorf("got %s, %v", got, m.Err())
	}
	if row, err := m.RowByName("supply[Caen]"); err != nil || row != supply.At("Caen") {
		t.Errorf("by name: got %v, %v", row, err)
	}
	if _, err := m.RowByName("between"); !errors.Is(err, model.ErrKey) {
		t.Errorf("a repeated name gave %v", err)
	}
	values := ship.Values(model.Point{1.5, 0, 2, 1})
	var csv strings.Builder
	if err := values.Nonzero().WriteCSV(&csv); err != nil || csv.String() != "Plant,Store,ship\nLyon,Nice,1.5\nLyon,\"Metz, east\",2\n" {
		t.Errorf("got %q, %v", csv.String(), err)
	}
	if x, err := values.At(lanes[2]); x != 2 || err != nil || !maps.Equal(values.Nonzero().Map(), map[lane]float64{lanes[0]: 1.5, lanes[2]: 2}) {
		t.Errorf("got %v, %v from\n%v", x, err, values)
	}
	if _, err := day.Chosen(model.Point(nil)); !errors.Is(err, model.ErrNoValue) {
		t.Errorf("without a solution: got %v", err)
	}
}

func TestABadKeyOrAStaleHandleIsNamed(t *testing.T) {
	for want, mistake := range map[string]func(*model.Model, *model.Family[lane], model.Row){
		"row cap: bad key: there is no ship[Lyon,Nise]; the nearest is ship[Lyon,Nice]": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.Add("cap", f.At(lane{"Lyon", "Nise"}).LE(1))
		},
		"grouping ship[Lille,Nice]: bad key: there is no group [Lille]; the nearest is group [Lile]": func(_ *model.Model, f *model.Family[lane], _ model.Row) {
			model.GroupBy(f, []string{"Lyon", "Lile"}, func(l lane) string { return l.Plant })
		},
		"row cap: bad key: there is no group [Lion]; the nearest is group [Lyon]": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.Add("cap", model.GroupBy(f, []string{"Lille", "Lyon"}, func(l lane) string { return l.Plant }).Sum("Lion").LE(1))
		},
		"constraint any: bad key: there is no group [Metz]": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.Require("any", model.Or(model.GroupBy(f, []string{"Lille", "Lyon"}, func(l lane) string { return l.Plant }).Vars("Metz")...))
		},
		"the data has no [Metz]; the nearest is [Mets]": func(m *model.Model, _ *model.Family[lane], _ model.Row) {
			model.Get(m, map[string]int{"Nice": 1, "Mets": 2}, "Metz")
		},
		"SetRowBounds: bad key: there is no cap[b]": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.SetRowBounds(model.AddOver(m, "cap", []string{"a"}, func(string) model.Constraint { return f.Sum().LE(1) }).At("b"), 0, 1)
		},
		"the set for Store is a []int, not a []string": func(m *model.Model, _ *model.Family[lane], _ model.Row) {
			model.Product[lane](m, []string{"Lyon"}, []int{1})
		},
		"the set for Plant: bad key: a is given twice": func(m *model.Model, _ *model.Family[lane], _ model.Row) {
			model.OverProduct[lane](m, "x", model.Integer, 0, 1, []string{"a", "a"}, []string{"b"})
		},
		"one field for each of the 1 sets": func(m *model.Model, _ *model.Family[lane], _ model.Row) { model.Product[lane](m, []string{"Lyon"}) },
		"no coefficient for ship[Lille,Ni": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.Minimize(f.Dot(map[lane]float64{lanes[0]: 1}))
		},
		"x[2] is given twice": func(m *model.Model, _ *model.Family[lane], _ model.Row) {
			model.Over(m, "x", []int{2, 1, 2}, model.Integer, 0, 1)
		},
		"row cap[a]: ": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			model.AddOver(m, "cap", []string{"a"}, func(string) model.Constraint { return f.Sum().Times(model.Inf).LE(1) })
		},
		"variable ship[Lyon,Nice] has been removed": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.RemoveVars(f.At(lanes[0]))
			m.Add("again", f.Sum().LE(1))
		},
		"row total has been removed": func(m *model.Model, f *model.Family[lane], r model.Row) {
			m.RemoveRows(r)
			m.SetCoef(r, f.At(lanes[0]), 2)
		},
		"is part of set one": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.AddSOS(model.SOS{Name: "one", Type: 1, Vars: f.Vars()})
			m.RemoveVars(f.At(lanes[0]))
		},
		"use QuadObjective": func(m *model.Model, f *model.Family[lane], _ model.Row) {
			m.MinimizeQuad(model.Square(f.Sum()))
			m.Maximize(m.Objective().Times(-1))
		},
	} {
		m := model.New("mistakes")
		ship := model.Over(m, "ship", lanes, model.Continuous, 0, 9)
		if mistake(m, ship, m.Add("total", ship.Sum().LE(9))); m.Err() == nil || !strings.Contains(m.Err().Error(), want) {
			t.Errorf("got %v, want %s", m.Err(), want)
		}
	}
}

func TestEveryOneOfManyKeysIsFound(t *testing.T) {
	for _, n := range []int{0, 1, 2, 3, 64, 1365, 5000} {
		keys := make([]int, n)
		for i := range keys {
			keys[i] = 7 * i
		}
		f := model.Over(model.New("many"), "x", keys, model.Integer, 0, 1)
		for key := range 7 * (n + 1) {
			if v, ok := f.Lookup(key); ok != (key%7 == 0 && key < 7*n) || ok && v.Index() != key/7 {
				t.Fatalf("%d keys: %d gave %v, %v", n, key, v, ok)
			}
		}
	}
}

func TestMatricesOfGonum(t *testing.T) {
	m := model.New("matrices")
	x := m.Vars("x", model.Continuous, 0, 1, 2)
	m.AddMatrix("dense", mat.NewDense(1, 2, []float64{2, -1}), x, nil, []float64{4})
	m.AddMatrix("band", mat.NewDiagDense(2, []float64{3, 5}), x, []float64{1, 2}, nil)
	m.MinimizeQuad(model.QuadForm(mat.NewSymDense(2, []float64{2, 1, 1, 3}), x).Minus(model.Mul(x[1].PlusConst(1), x[1])))
	want := "minimize 2 x[0]^2 + 2 x[0]*x[1] + 2 x[1]^2 - x[1]\nsubject to\n  dense[0]: 2 x[0] - x[1] <= 4\n  band[0]: 3 x[0] >= 1\n  band[1]: 5 x[1] >= 2\n"
	if clone := m.Clone(); !strings.HasPrefix(clone.String(), want) || clone.Arrays().Objective(model.Point{1, 2}) != 12 {
		t.Errorf("got %v", clone)
	}
	if m.AddMatrix("wrong", mat.NewDense(1, 3, nil), x, nil, nil); m.Err() == nil {
		t.Error("a matrix of the wrong size was taken")
	}
}

func TestEditsLeaveAClonesAndOtherReadersAlone(t *testing.T) {
	m := model.New("edits")
	x := m.Vars("x", model.Continuous, 0, 1, 2)
	row := m.Add("row", x[0].LE(1))
	before := m.Clone()
	m.SetCoef(row, x[1], 2)
	m.SetCoef(row, x[0], 0)
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			if got := m.Constraint(row).String(); got != "2 x[1] <= 1" || m.NumNonzeros() != 1 {
				t.Errorf("got %s", got)
			}
		})
	}
	if wg.Wait(); before.Constraint(row).String() != "x[0] <= 1" {
		t.Errorf("the clone has %v", before.Constraint(row))
	}
}

func TestAHandleDoesNotKeepItsModelAlive(t *testing.T) {
	x := model.New("gone").Binary("take")
	runtime.GC()
	if got := fmt.Sprint(x, model.Var{}); got != "x0 ?" {
		t.Errorf("got %s", got)
	}
}

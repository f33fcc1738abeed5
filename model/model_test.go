package model_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/milp/milp/model"
)

func ExampleModel_String() {
	m := model.New("example")
	x, y := m.Binaries2("x", 1, 2), m.Continuous("y", -model.Inf, 4)
	m.Add("merged", x[0][1].Plus(y).PlusTerm(2, x[0][1]).Minus(y).PlusConst(1).LE(3))
	m.Add("ranged", y.Minus(x[0][0]).Between(-1, 2), 7)
	m.Maximize(y.Times(-0.5).PlusConst(10))
	fmt.Print(m)
	// Output:
	// maximize -0.5 y + 10
	// subject to
	//   merged: 3 x[0,1] <= 2
	//   ranged[7]: -1 <= y - x[0,0] <= 2
	// where
	//   x[0,0] binary
	//   x[0,1] binary
	//   y <= 4
}

func TestMistakesNameTheirPlace(t *testing.T) {
	foreign := model.New("other").Binary("y")
	for name, c := range map[string]struct {
		build func(m *model.Model, x model.Var)
		want  string
		is    error
	}{
		"NaN coefficient": {func(m *model.Model, x model.Var) { m.Add("cap", x.Times(math.NaN()).LE(1), 2, 3) }, "row cap[2,3]", model.ErrNumber},
		"NaN bound":       {func(m *model.Model, x model.Var) { m.Add("cap", x.LE(math.NaN())) }, "row cap", model.ErrNumber},
		"NaN constant":    {func(m *model.Model, x model.Var) { m.Add("cap", x.PlusConst(math.NaN()).LE(1)) }, "row cap", model.ErrNumber},
		"overflow":        {func(m *model.Model, x model.Var) { m.Add("cap", x.Times(1e308).PlusTerm(1e308, x).LE(1)) }, "row cap", model.ErrNumber},
		"foreign":         {func(m *model.Model, x model.Var) { m.Add("cap", x.Plus(foreign).LE(1)) }, "row cap", model.ErrForeign},
		"zero Var":        {func(m *model.Model, x model.Var) { m.Add("cap", model.Sum(x, x).Plus(x).Plus(model.Var{}).LE(1)) }, "row cap", model.ErrForeign},
		"objective":       {func(m *model.Model, _ model.Var) { m.Minimize(foreign) }, "objective", model.ErrForeign},
		"lengths":         {func(m *model.Model, x model.Var) { m.Add("cap", x.Plus(model.Dot([]int{1, 2}, []model.Var{x})).LE(1)) }, "row cap: a dot product", nil},
		"variable bound":  {func(m *model.Model, _ model.Var) { m.Continuous("z", model.Inf, 1) }, "variable z", model.ErrNumber},
		"size":            {func(m *model.Model, _ model.Var) { m.Binaries3("z", 1<<20, 1<<20, 1<<30) }, "variables z", nil},
		"set":             {func(m *model.Model, x model.Var) { m.AddSOS(model.SOS{Name: "s", Type: 1, Vars: []model.Var{x, x}}) }, "set s", nil},
	} {
		m := model.New(name)
		x := m.Binary("x")
		c.build(m, x)
		m.Add("later", foreign.LE(0))
		if err := m.Err(); err == nil || !strings.HasPrefix(err.Error(), c.want) || c.is != nil && !errors.Is(err, c.is) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestExpressionsAreImmutable(t *testing.T) {
	m := model.New("shared")
	x := m.Binaries("x", 12)
	base := x[0].Plus(x[1]).Plus(x[2]) // it has spare capacity
	grown := make([]model.Expr, 8)
	var wg sync.WaitGroup
	for i := range grown {
		wg.Go(func() { grown[i] = base.Plus(x[3+i]).Plus(x[11].Times(float64(2 + i))) })
	}
	wg.Wait()
	for i, e := range grown {
		if got, want := m.Format(e), fmt.Sprintf("x[0] + x[1] + x[2] + x[%d] + %d x[11]", 3+i, 2+i); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNamesOfFamiliesAndSingles(t *testing.T) {
	m := model.New("names")
	vars := []model.Var{m.Binary("a"), m.Binaries3("b", 2, 3, 4)[1][0][2], m.Binary("c", -1, 5), m.Binaries("d", 2)[1], m.Binary(""), m.Binary("e", 1<<40)}
	var got []string
	for _, v := range vars {
		got = append(got, m.VarName(v))
	}
	if diff := cmp.Diff([]string{"a", "b[1,0,2]", "c[-1,5]", "d[1]", "x28", "e[1099511627776]"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestAClonePartsFromItsModel(t *testing.T) {
	m := model.New("original")
	x := m.Binary("x")
	row := m.Add("r", x.LE(1))
	c := m.Clone()
	y, z := m.Binary("y"), c.Binary("z")
	m.Add("of_m", y.GE(1))
	c.Add("of_c", z.Plus(x).GE(2))
	c.SetRowBounds(row, 0, 0)
	if c.Has(y) || m.Has(z) || c.Var(0) != x || c.Err() != nil {
		t.Errorf("handles are mixed up: %v", c.Err())
	}
	if !strings.Contains(m.String(), "r: x <= 1\n  of_m: y >= 1") || !strings.Contains(c.String(), "r: x = 0\n  of_c: z + x >= 2") {
		t.Errorf("%v\n%v", m, c)
	}
}

func TestCheckNamesTheFault(t *testing.T) {
	m := model.New("check")
	x, y := m.Integer("x", 0, 2), m.NewVar("y", model.SemiContinuous, 2, 3)
	m.Add("sum", x.Plus(y).LE(4))
	for want, p := range map[string]model.Point{"x = 0.5": {0.5, 0}, "y = 1": {0, 1}, "row sum": {2, 3}, "x = NaN": {math.NaN(), 0}, "1 values": {0}} {
		if err := m.Check(p, 1e-6); !errors.Is(err, model.ErrViolated) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %s", p, err, want)
		}
	}
	if err := m.Check(model.Point{2, 0}, 1e-6); err != nil {
		t.Error(err)
	}
}

// The model is large enough to be reserved ahead, and turned by several goroutines.
func TestByColumnHoldsEveryCoefficient(t *testing.T) {
	const vars, rows = 20_000, 100_000
	m := model.New("large")
	x := m.Binaries("x", vars)
	want := make([][]model.Term, vars)
	for i := range rows {
		var e model.Expr
		for k, step := range []int{0, 5, 1234} {
			j, coef := (7*i+step)%(vars-1), float64(3*i+k+1)
			e, want[j] = e.PlusTerm(coef, x[j]), append(want[j], model.Term{Var: x[j], Coef: coef})
		}
		m.Add("row", e.LE(1), i)
	}
	start, row, value := m.Arrays().ByColumn()
	if len(start) != vars+1 || int(start[vars]) != m.NumNonzeros() {
		t.Fatalf("%d starts, ending at %d", len(start), start[len(start)-1])
	}
	for j, terms := range want {
		if got := int(start[j+1] - start[j]); got != len(terms) {
			t.Fatalf("x[%d] has %d coefficients, want %d", j, got, len(terms))
		}
		for k, term := range terms {
			if at := int(start[j]) + k; value[at] != term.Coef || int(row[at]) != int(term.Coef-1)/3 {
				t.Fatalf("x[%d] has %v in row %d, want %v", j, value[at], row[at], term.Coef)
			}
		}
	}
	if got := m.RowName(m.Row(rows - 1)); got != "row[99999]" {
		t.Errorf("the last row is %s", got)
	}
}

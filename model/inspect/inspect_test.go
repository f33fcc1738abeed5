package inspect_test

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/milp/milp/model"
	"github.com/milp/milp/model/inspect"
)

func TestATroubledModel(t *testing.T) {
	m := model.New("faulty")
	x, y, on := m.Continuous("x", 0, 1e12), m.Integer("y", 1.2, 1.8), m.Binaries("on", 2)
	m.Continuous("x", 0, 1)
	m.RemoveVars(m.Binary("gone"))
	m.RemoveRows(m.Add("dropped", x.LE(1)))
	m.Add("link", x.PlusTerm(-1e7, on[0]).LE(0))
	m.Add("faint", x.Times(1e-10).Plus(y).Between(1, 2))
	m.Add("pick", model.Sum(on...).EQ(1))
	m.Add("again", on[1].Plus(on[0]).Times(-0.1).LE(-0.1))
	m.Add("pick", model.Const(0).GE(1))
	m.MinimizeQuad(model.Square(x).PlusLinear(y.Times(3)))
	r, err := inspect.Model(m)
	if err != nil {
		t.Fatal(err)
	}
	found := map[string]string{}
	for _, f := range r.Findings {
		found[f.Kind] = strings.Join(f.Examples, "; ")
	}
	for _, pair := range [][2]any{
		{[]int{5, 5, 8, 1}, []int{r.Columns, r.Rows, r.Nonzeros, r.QuadraticTerms}},
		{map[string]int{"continuous": 2, "integer": 1, "binary": 2}, r.ColumnKinds},
		{map[string]int{"at most": 2, "at least": 1, "equal": 1, "ranged": 1}, r.RowKinds},
		{map[string]int{"variable bound": 1, "general": 1, "set partitioning": 1, "set covering": 1, "empty": 1}, r.RowForms},
		{inspect.Range{Min: 1e-10, Max: 1e7}, r.Ranges["matrix"]},
		{map[string]string{
			"big M": "-1e+07 on on[0] in row link", "tiny entry": "1e-10 on x in row faint", "wide row": "faint, from 1e-10 to 1",
			"huge bound": "1e+12 on x", "crossed bounds": "y in [1.2, 1.8]", "empty row": "pick, which cannot hold",
			"duplicate row": "again, like pick", "unused column": "x", "repeated name": "x, for 2 variables; pick, for 2 rows",
		}, found},
	} {
		if diff := cmp.Diff(pair[0], pair[1]); diff != "" {
			t.Error(diff)
		}
	}
}

func TestAnEmptyModelHasNothingToReport(t *testing.T) {
	if r, err := inspect.Model(model.New("")); err != nil || len(r.Ranges) != 0 || !strings.Contains(r.String(), "Nothing was found") {
		t.Error(r, err)
	}
}

func TestGeneralConstraintsAndQuadraticRowsAreCounted(t *testing.T) {
	m := model.New("kinds")
	x := m.Vars("x", model.Integer, 0, 5, 4)
	m.Require("apart", model.AllDifferent(x[0], x[1]))
	m.AddQuad("area", model.Mul(x[2], x[3]).LE(4))
	r, err := inspect.Model(m)
	if err != nil {
		t.Fatal(err)
	}
	if len(r.Findings) > 0 || !strings.Contains(r.String(), `1 "all different" constraints, 1 quadratic rows`) {
		t.Errorf("got\n%v", r)
	}
}

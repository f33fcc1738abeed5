package model_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/internal/testenv"
	"github.com/milp/milp/model"
)

func ExampleModel_AddColumn() {
	m := model.New("patterns")
	m.Grow(2, 1, 2)
	x := m.Binaries2("x", 2, 1)
	cover := m.Add("cover", model.SumSeq(slices.Values(model.Column(x, 0))).GE(1))
	m.AddColumn("spare", model.Integer, 0, 5, 7, []model.Entry{{Row: cover, Coef: 2}})
	spare, _ := m.VarByName("spare")
	m.Fix(spare, 1)
	fmt.Print(m)
	// Output:
	// minimize 7 spare
	// subject to
	//   cover: x[0,0] + x[1,0] + 2 spare >= 1
	// where
	//   x[0,0] binary
	//   x[1,0] binary
	//   spare = 1, integer
}

func ExamplePoint_Violation() {
	m := model.New("point")
	x, y := m.Continuous("x", 0, 9), m.Continuous("y", 0, 9)
	p := model.Point{3, 4}
	fmt.Println(p.Violation(x.Plus(y).LE(5)), model.Mul(x, y).Value(p))
	// Output: 2 12
}

func ExampleAtLeast() {
	m := model.New("crew")
	on := m.Binaries("on", 3)
	fmt.Println(model.AtLeast(2, on...))
	runtime.KeepAlive(m)
	// Output: at least 2 of (on[0], on[1], on[2])
}

func TestTablesOfAnLP(t *testing.T) {
	m := model.New("diet")
	buy := model.OverSeq(m, "buy", slices.Values([]string{"oats", "beans"}), model.Continuous, 0, model.Inf)
	least := map[string]float64{"energy": 10, "bulk": 4}
	needs := model.AddOver(m, "need", []string{"energy", "bulk"}, func(n string) model.Constraint { return buy.Sum().GE(least[n]) })
	m.Minimize(buy.Dot(map[string]float64{"oats": 2, "beans": 5}))
	res, err := backends.Solve(t.Context(), testenv.HiGHS(t), m)
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(buy.ReducedCosts(res).Map(), needs.Duals(res).Map(), needs.Slacks(res).Map())
	if want := "map[beans:3 oats:0] map[bulk:0 energy:2] map[bulk:6 energy:0]"; strings.ReplaceAll(got, "-0", "0") != want {
		t.Errorf("got %s, want %s", got, want)
	}
	for need, row := range needs.All() {
		if m.RowName(row) != "need["+need+"]" {
			t.Errorf("%s has the row %v", need, row)
		}
	}
	if !math.IsNaN(res.Value(buy.At("rice"))) || !math.IsNaN(res.Dual(needs.At("salt"))) || m.Err() != nil {
		t.Errorf("a missing key has a value, or gave the model the error %v", m.Err())
	}
}

func TestLaTeXOfEveryKind(t *testing.T) {
	m := model.New("kinds")
	a, b := m.Binary("a"), m.Binary("b")
	n, s := m.Integer("n", -2, 5), m.NewVar("s", model.SemiInteger, 2, 4)
	m.Add("50%", n.Between(1, 2))
	model.AddCone(m, "cone", s, n, a)
	m.Require("logic", model.Iff(model.Not(a), model.Implies(model.And(a, b), model.AtLeast(1, n.EQ(1), s.GE(3)))))
	m.Require("apart", model.And(model.AllDifferent(n, s), model.NoOverlap([]model.Var{n, s}, []float64{1, 2})))
	model.Abs(m, "y", n)
	model.Piecewise(m, "z", n, []float64{0, 1}, []float64{2, 3})
	m.AddIndicator(model.Indicator{Name: "when", If: a, Is: true, Then: n.LE(1)})
	m.AddSOS(model.SOS{Name: "set", Type: 1, Vars: []model.Var{n, s}})
	text := m.LaTeX()
	for _, want := range []string{
		`1 \le n \le 2 && \text{(50\%)}`,
		`\lVert (n, a) \rVert_2 \le s`,
		`\lnot a \iff ((a \land b) \implies (\operatorname{atleast}(1, (n = 1), (s \ge 3))))`,
		`(\operatorname{alldifferent}(n, s)) \land (\operatorname{nooverlap}((n, 1), (s, 2)))`,
		`y = \lvert n \rvert`,
		`z = \operatorname{piecewise}(n, (0, 2), (1, 3))`,
		`a = 1 \implies n \le 1`,
		`\operatorname{SOS1}(n, s)`,
		`s \in \{0\} \cup \mathbb{Z} \cap [2, 4]`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("%s is not in\n%s", want, text)
		}
	}
}

package model_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/milp/milp/model"
)

func ExampleGroupBy() {
	type Slot struct {
		Product, Plant string
		Week           int
	}
	plants := []string{"Lyon", "Caen"}
	hours := map[string]float64{"bolt": 1, "nut": 2}

	m := model.New("plan")
	made := model.OverProduct[Slot](m, "made", model.Continuous, 0, model.Inf, []string{"bolt", "nut"}, plants[:1], []int{1, 2})
	made.SetBounds(func(s Slot) (lower, upper float64) { return 0, float64(10 * s.Week) })
	byPlant := model.GroupBy(made, plants, func(s Slot) string { return s.Plant })
	early := made.SumIf(func(s Slot) bool { return s.Week == 1 })

	fmt.Println(byPlant.Dot("Lyon", func(s Slot) float64 { return model.Get(m, hours, s.Product) }))
	fmt.Println(early.AtLeast(byPlant.Sum("Caen")))
	fmt.Println(m.Bounds(made.At(made.Keys()[1])))
	m.Add("capacity", byPlant.Sum("Lion").LE(40))
	fmt.Println(m.Err())
	// Output:
	// made[bolt,Lyon,1] + made[bolt,Lyon,2] + 2 made[nut,Lyon,1] + 2 made[nut,Lyon,2]
	// made[bolt,Lyon,1] + made[nut,Lyon,1] >= 0
	// 0 20
	// row capacity: bad key: there is no group [Lion]; the nearest is group [Lyon]
}

func ExampleExpr_AtMost() {
	m := model.New("sides")
	x, y := m.Binary("x"), m.Binary("y")
	twice := x.Times(2)
	fmt.Println(twice.AtMost(y), "|", twice.Equals(y))
	fmt.Println(x.AtMost(y), "|", x.AtLeast(y), "|", x.Equals(y))
	runtime.KeepAlive(m)
	// Output:
	// 2 x - y <= 0 | 2 x - y = 0
	// x - y <= 0 | x - y >= 0 | x - y = 0
}

func ExampleTable_MarshalJSON() {
	type Place struct{ City string }
	type Trip struct {
		From, To Place
		Seats    [2]int
		day      time.Time
	}
	day := time.Date(2030, 1, 2, 0, 0, 0, 0, time.UTC)
	trips := []Trip{{Place{"Lyon"}, Place{"=Pau"}, [2]int{-1, 2}, day}, {Place{"Nice"}, Place{"Metz"}, [2]int{3, 4}, day}}
	table := model.Over(model.New("trips"), "day", trips, model.Integer, 0, 9).Values(model.Point{5})
	fmt.Println(table.WriteCSV(os.Stdout))
	fmt.Println(json.NewEncoder(os.Stdout).Encode(table))
	// Output:
	// From_City,To_City,Seats_0,Seats_1,day,day_value
	// Lyon,'=Pau,-1,2,2030-01-02,5
	// Nice,Metz,3,4,2030-01-02,NaN
	// <nil>
	// [{"From_City":"Lyon","To_City":"=Pau","Seats_0":-1,"Seats_1":2,"day":"2030-01-02","day_value":5},{"From_City":"Nice","To_City":"Metz","Seats_0":3,"Seats_1":4,"day":"2030-01-02","day_value":null}]
	// <nil>
}

func ExampleModel_LaTeX() {
	m := model.New("paper")
	x := m.Vars("x", model.Continuous, 0, model.Inf, 2)
	open := model.Over(m, "is_open", []string{"R&D"}, model.Integer, 0, 1).At("R&D")
	m.Add("budget", x[0].PlusTerm(2.5e-7, x[1]).LE(4))
	m.AddQuad("area", model.Mul(x[0], x[1]).GE(1))
	m.Require("shut", model.Or[model.Condition](open, x[0].LE(0)))
	m.Maximize(model.Min(m, "y", x...).PlusTerm(-3, open))
	fmt.Print(m.LaTeX())
	// Output:
	// \begin{align*}
	// \max \quad & -3\,\textit{is\_open}_{\text{R\&D}} + y \\
	// \text{s.t.} \quad & x_{0} + 2.5 \cdot 10^{-7}\,x_{1} \le 4 && \text{(budget)} \\
	// & x_{0}\,x_{1} \ge 1 && \text{(area)} \\
	// & \textit{is\_open}_{\text{R\&D}} \lor (x_{0} \le 0) && \text{(shut)} \\
	// & y = \operatorname{min}(x_{0}, x_{1}) && \text{(y)} \\
	// & x_{0}, x_{1} \in [0, \infty) \\
	// & \textit{is\_open}_{\text{R\&D}} \in \{0, 1\} \\
	// & y \in (-\infty, \infty)
	// \end{align*}
}

func TestReadingAMissingKeyLeavesTheModelSound(t *testing.T) {
	m := model.New("reading")
	ship := model.Over(m, "ship", lanes, model.Continuous, 0, 9)
	for i := range 5000 {
		if value := (model.Point{1, 2, 3}).Value(ship.At(lane{"Lyon", fmt.Sprint(i)})); !math.IsNaN(value) || m.Err() != nil {
			t.Fatalf("got %v, %v", value, m.Err())
		}
	}
	clone := m.Clone()
	clone.Minimize(ship.At(lane{"Lile", "Nice"}))
	if err := clone.Err(); !errors.Is(err, model.ErrKey) || !strings.HasSuffix(err.Error(), "nearest is ship[Lille,Nice]") || m.Err() != nil {
		t.Errorf("got %v in the clone, and %v in the model", err, m.Err())
	}
}

func TestNamesDoNotDependOnTheRun(t *testing.T) {
	type key struct {
		of   model.Var
		Size *int
		At   time.Time
	}
	m := model.New("names")
	now := time.Now()
	family := func() *model.Family[key] {
		other := model.New("other")
		defer runtime.KeepAlive(other)
		return model.Over(m, "copy", []key{{other.Binary("take"), new(3), now}}, model.Integer, 0, 1)
	}()
	runtime.GC()
	if got, want := m.VarName(family.Vars()[0]), fmt.Sprintf("copy[take,3,%v]", now.Round(0)); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := family.Values(model.Point{1}).String(); !strings.Contains(got, now.Format(time.RFC3339Nano)) {
		t.Errorf("got %s", got)
	}
}

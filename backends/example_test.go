package backends_test

import (
	"context"
	"fmt"
	"log"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

func Example() {
	type Lane struct{ Plant, Store string }
	supply, demand := map[string]float64{"Lille": 40, "Lyon": 50}, map[string]float64{"Metz": 45, "Nice": 25}
	lanes := []Lane{{"Lille", "Metz"}, {"Lyon", "Metz"}, {"Lyon", "Nice"}}
	cost := map[Lane]float64{lanes[0]: 3, lanes[1]: 5, lanes[2]: 4}

	m := model.New("transport")
	ship := model.Over(m, "ship", lanes, model.Integer, 0, model.Inf)
	leaving := model.SumBy(ship, func(l Lane) string { return l.Plant })
	arriving := model.SumBy(ship, func(l Lane) string { return l.Store })
	model.AddOver(m, "supply", []string{"Lille", "Lyon"}, func(p string) model.Constraint { return leaving[p].LE(supply[p]) })
	model.AddOver(m, "demand", []string{"Metz", "Nice"}, func(s string) model.Constraint { return arriving[s].GE(demand[s]) })
	m.Minimize(ship.Dot(cost))

	res, err := highs.New().Solve(context.Background(), m)
	if err != nil {
		log.Fatal(err) // the solver is missing, or the model is malformed
	}
	fmt.Printf("%v\n%v", res, ship.Values(res))
	// Output:
	// optimal 245 (highs; proof: certificate)
	// Plant  Store  ship
	// Lille  Metz   40
	// Lyon   Metz   5
	// Lyon   Nice   25
}

func Example_knapsack() {
	weight, value := []int{10, 20, 30}, []int{60, 100, 120}

	m := model.New("knapsack")
	take := m.Binaries("take", len(weight))
	m.Add("capacity", model.Dot(weight, take).LE(50))
	m.Maximize(model.Dot(value, take))

	res, err := highs.New().Solve(context.Background(), m)
	if err != nil {
		log.Fatal(err) // the solver is missing, or the model is malformed
	}
	fmt.Println(res.Status, res.Objective, res.Values(take))
	// Output: optimal 220 [0 1 1]
}

// The duals price each nutrient, and a session solves again after a change.
func Example_diet() {
	m := model.New("diet")
	food := m.Vars("food", model.Continuous, 0, model.Inf, 3) // oats, milk, steak
	protein := m.Add("protein", model.Dot([]int{4, 8, 20}, food).GE(56))
	energy := m.Add("energy", model.Dot([]int{110, 160, 180}, food).GE(1300))
	m.Minimize(model.Dot([]float64{0.3, 0.5, 2}, food))

	session := backends.Open(highs.New(), m)
	defer session.Close()
	res, err := session.Solve(context.Background())
	if err != nil {
		log.Panic(err)
	}
	fmt.Printf("cost %.3f; protein is worth %.4f, energy %.4f\n", res.Objective, res.Dual(protein), res.Dual(energy))
	fmt.Printf("steak is %.2f too dear\n", res.ReducedCost(food[2]))

	m.SetRowBounds(protein, 57, model.Inf)
	if res, err = session.Solve(context.Background()); err != nil {
		log.Panic(err)
	}
	fmt.Printf("with one more gram: %.3f\n", res.Objective)
	// Output:
	// cost 3.800; protein is worth 0.0292, energy 0.0017
	// steak is 1.12 too dear
	// with one more gram: 3.829
}

func Example_facilityLocation() {
	opening := []int{6, 9, 7}
	serving := [][]int{{1, 6, 7}, {2, 3, 9}, {8, 2, 3}, {9, 7, 1}} // by customer and site

	m := model.New("facilities")
	open := m.Binaries("open", len(opening))
	serve := m.Vars2("serve", model.Continuous, 0, 1, len(serving), len(opening))
	cost := model.Dot(opening, open)
	for c := range serving {
		m.Add("served", model.Sum(serve[c]...).EQ(1), c)
		for s := range open {
			m.Add("only_if_open", model.LE(serve[c][s], open[s]), c, s)
		}
		cost = cost.Plus(model.Dot(serving[c], serve[c]))
	}
	m.Minimize(cost)

	res, err := highs.New().Solve(context.Background(), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Objective, res.Values(open))
	// Output: 20 [1 0 1]
}

func ExampleLexicographic() {
	m := model.New("ranked")
	x, y := m.Integer("x", 0, 4), m.Integer("y", 0, 4)
	m.Add("budget", x.Plus(y).LE(6))

	levels := []backends.Level{{Objective: x.Plus(y), Maximize: true}, {Objective: x}}
	res, err := backends.Lexicographic(context.Background(), highs.New(), m, levels)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Levels)
	// Output: optimal [6 2]
}

func ExampleFindConflict() {
	m := model.New("overbooked")
	day, night := m.Continuous("day", 0, 8), m.Continuous("night", 0, 8)
	m.Add("orders", day.Plus(night).GE(13))
	m.Add("noise", night.LE(4))
	m.Add("power", day.PlusTerm(2, night).LE(30))

	conflict, err := backends.FindConflict(context.Background(), highs.New(), m)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(conflict)
	// Output:
	// row orders: day + night >= 13
	// row noise: night <= 4
	// upper bound day: day <= 8
}

// Command flow ships goods from plants to stores at the least cost, over the lanes that exist.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

type lane struct{ Plant, Store string }

var (
	plants, stores = []string{"Lille", "Lyon", "Nantes"}, []string{"Brest", "Metz", "Nice", "Paris"}

	supply = map[string]float64{"Lille": 40, "Lyon": 50, "Nantes": 30}
	demand = map[string]float64{"Brest": 20, "Metz": 30, "Nice": 25, "Paris": 35}
	lanes  = []lane{{"Lille", "Metz"}, {"Lille", "Paris"}, {"Lyon", "Metz"}, {"Lyon", "Nice"}, {"Lyon", "Paris"}, {"Nantes", "Brest"}, {"Nantes", "Paris"}}
	cost   = map[lane]float64{lanes[0]: 3, lanes[1]: 2, lanes[2]: 5, lanes[3]: 4, lanes[4]: 6, lanes[5]: 3, lanes[6]: 5}
)

// plan returns what to ship, and what one more unit at each plant would do to the cost.
func plan(ctx context.Context) (shipped model.Table[lane], worth model.Table[string], err error) {
	m := model.New("flow")
	ship := model.Over(m, "ship", lanes, model.Continuous, 0, model.Inf)
	leaving := model.GroupBy(ship, plants, func(l lane) string { return l.Plant })
	arriving := model.GroupBy(ship, stores, func(l lane) string { return l.Store })
	limits := model.AddOver(m, "supply", plants, func(p string) model.Constraint { return leaving.Sum(p).LE(model.Get(m, supply, p)) })
	model.AddOver(m, "demand", stores, func(s string) model.Constraint { return arriving.Sum(s).EQ(model.Get(m, demand, s)) })
	m.Minimize(ship.Dot(cost))

	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return shipped, worth, err
	}
	fmt.Println(res)
	return ship.Values(res), limits.Duals(res), res.Err()
}

func main() {
	shipped, worth, err := plan(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("\n%v\n%v", shipped.Nonzero(), worth)
}

package callbacks_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

// The travelling salesman problem, with lazy subtour cuts.
func Example_travellingSalesman() {
	cities := [][2]float64{{0, 0}, {0, 3}, {4, 0}, {20, 0}, {24, 3}, {24, 0}, {12, 3}}
	n := len(cities)

	m := model.New("tsp")
	x := m.Binaries2("x", n, n)
	var length model.Expr
	for i, a := range cities {
		m.SetBounds(x[i][i], 0, 0)
		m.Add("leave", model.Sum(x[i]...).EQ(1), i)
		m.Add("enter", model.Sum(model.Column(x, i)...).EQ(1), i)
		for j, b := range cities {
			length = length.PlusTerm(math.Hypot(a[0]-b[0], a[1]-b[1]), x[i][j])
		}
	}
	m.Minimize(length)

	subtours := func(p model.Point) (cuts []model.Constraint) {
		seen := make([]bool, n)
		for first := range n {
			var cycle []int
			for i := first; !seen[i]; i = slices.IndexFunc(x[i], p.Bool) {
				seen[i], cycle = true, append(cycle, i)
			}
			if len(cycle) == 0 || len(cycle) == n {
				continue
			}
			var inside model.Expr
			for _, i := range cycle {
				for _, j := range cycle {
					inside = inside.Plus(x[i][j])
				}
			}
			cuts = append(cuts, inside.LE(float64(len(cycle)-1)))
		}
		return cuts
	}

	res, err := callbacks.Solve(context.Background(), highs.New(), m, callbacks.Lazy{Integer: subtours})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.0f, with cuts: %v\n", res.Status, res.Objective, res.Cuts > 0)
	// Output: optimal 54, with cuts: true
}

// Command benders chooses depots by Benders decomposition. The master picks the
// depots, and an LP of the deliveries answers with a cut from its duals or its Farkas ray.
package main

import (
	"cmp"
	"context"
	"fmt"
	"log"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/callbacks"
	"github.com/milp/milp/model"
)

var (
	opening, capacity = []float64{40, 55, 30, 45}, []float64{20, 35, 15, 25}
	demand            = []float64{12, 18, 9, 14}
	delivery          = [][]float64{{2, 5, 4, 7}, {4, 1, 6, 3}, {6, 4, 1, 5}, {5, 6, 3, 1}} // by depot and customer
)

// deliveries returns the LP, in which only the depots' limits depend on the master.
func deliveries() (lp *model.Model, limits, needs []model.Row) {
	lp = model.New("deliveries")
	send := lp.Vars2("send", model.Continuous, 0, model.Inf, len(capacity), len(demand))
	for d := range capacity {
		limits = append(limits, lp.Add("limit", model.Sum(send[d]...).LE(0), d))
	}
	for c := range demand {
		needs = append(needs, lp.Add("need", model.Sum(model.Column(send, c)...).GE(demand[c]), c))
	}
	lp.Minimize(model.SumOver(len(send), func(d int) model.Expr { return model.Dot(delivery[d], send[d]) }))
	return lp, limits, needs
}

func choose(ctx context.Context, solver backends.Solver) (*callbacks.Result, []model.Var, error) {
	master := model.New("depots")
	open, estimate := master.Binaries("open", len(opening)), master.Continuous("deliveries", 0, model.Inf)
	master.Minimize(model.Dot(opening, open).Plus(estimate))

	lp, limits, needs := deliveries()
	session := backends.Open(solver, lp)
	defer session.Close()
	// weighted is the LP's right-hand sides times some multipliers, in the master's terms.
	weighted := func(multiplier func(model.Row) float64) (sum model.Expr) {
		for d, row := range limits {
			sum = sum.PlusTerm(multiplier(row)*capacity[d], open[d])
		}
		for c, row := range needs {
			sum = sum.PlusConst(multiplier(row) * demand[c])
		}
		return sum
	}
	separate := func(ctx context.Context, p model.Point) ([]model.Constraint, error) {
		for d, row := range limits {
			lp.SetRowBounds(row, -model.Inf, capacity[d]*p.Value(open[d]))
		}
		switch res, err := session.Solve(ctx); {
		case err != nil:
			return nil, err
		case res.HasFarkas():
			return []model.Constraint{weighted(res.Farkas).LE(0)}, nil
		case !res.HasDuals():
			return nil, cmp.Or(ctx.Err(), res.Err())
		case res.Objective > p.Value(estimate)+1e-4:
			return []model.Constraint{model.GE(estimate, weighted(res.Dual))}, nil
		}
		return nil, nil
	}
	res, err := callbacks.Solve(ctx, solver, master, callbacks.Lazy{IntegerContext: separate})
	return res, open, err
}

func main() {
	res, open, err := choose(context.Background(), highs.New())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v, after %d cuts\nopen: %v\n", res, res.Cuts, res.Values(open))
}

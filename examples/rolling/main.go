// Command rolling plans production over a rolling horizon. Each week it adds a week
// to one live model, solves, and fixes the decision that has come due.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

const lookAhead, setupCost, holdingCost, capacity = 3, 50, 1, 80

var demand = []float64{20, 35, 10, 45, 30, 15, 40, 25}

// plan returns what is made in each week.
func plan(ctx context.Context, lookAhead int) ([]float64, error) {
	m := model.New("rolling")
	session := backends.Open(highs.New(), m)
	defer session.Close()

	var made []model.Var
	var stock model.Expr
	var decided []float64
	for now := range demand {
		for week := len(made); week < min(now+lookAhead, len(demand)); week++ {
			amount, setup, left := m.Continuous("make", 0, capacity, week), m.Binary("setup", week), m.Continuous("stock", 0, model.Inf, week)
			m.Add("balance", stock.Plus(amount).Minus(left).EQ(demand[week]), week)
			m.Add("needs setup", amount.AtMost(setup.Times(capacity)), week)
			m.SetCost(setup, setupCost)
			m.SetCost(left, holdingCost)
			made, stock = append(made, amount), model.AsExpr(left)
		}
		res, err := session.Solve(ctx)
		if err != nil {
			return nil, err
		}
		if err := res.Err(); err != nil {
			return nil, err
		}
		decided = append(decided, res.Value(made[now]))
		m.Fix(made[now], decided[now])
	}
	return decided, nil
}

func main() {
	made, err := plan(context.Background(), lookAhead)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("week  demand  make")
	for week := range demand {
		fmt.Printf("%4d  %6.0f  %4.0f\n", week+1, demand[week], made[week])
	}
}

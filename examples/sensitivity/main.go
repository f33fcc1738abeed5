// Command sensitivity plans a workshop's week, and shows how far its prices and
// resources can move before the plan changes.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

func workshop() *model.Model {
	m := model.New("workshop")
	chairs, tables, shelves := m.Continuous("chairs", 0, model.Inf), m.Continuous("tables", 0, model.Inf), m.Continuous("shelves", 0, model.Inf)
	made := []model.Var{chairs, tables, shelves}
	m.Add("wood", model.Dot([]int{2, 6, 4}, made).LE(240))
	m.Add("hours", model.Dot([]int{3, 4, 5}, made).LE(200))
	m.Add("varnish", model.Dot([]int{1, 1, 1}, made).LE(70))
	m.Maximize(model.Dot([]int{30, 70, 45}, made))
	return m
}

func report(ctx context.Context, m *model.Model) (*backends.Sensitivity, error) {
	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return nil, err
	}
	return res.Sensitivity(ctx)
}

func main() {
	s, err := report(context.Background(), workshop())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(s)
}

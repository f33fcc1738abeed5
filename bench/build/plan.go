package main

import (
	"fmt"

	"github.com/milp/milp/model"
)

// plan makes n products at n plants in n weeks: a million variables when n is 100.
type plan struct {
	products, plants []string
	weeks            []int
}

type slot struct {
	Product, Plant string
	Week           int
}

func newPlan(n int) *plan {
	d := &plan{}
	for i := range n {
		d.products = append(d.products, fmt.Sprint("product", i))
		d.plants = append(d.plants, fmt.Sprint("plant", i))
		d.weeks = append(d.weeks, i)
	}
	return d
}

func (d *plan) keyed() *model.Model {
	type nameWeek = model.Pair[string, int]
	m := model.New("plan")
	output := model.OverProduct[slot](m, "output", model.Continuous, 0, model.Inf, d.products, d.plants, d.weeks)
	shifts, orders := model.Pairs(d.plants, d.weeks), model.Pairs(d.products, d.weeks)
	load := model.GroupBy(output, shifts, func(s slot) nameWeek { return nameWeek{First: s.Plant, Second: s.Week} })
	made := model.GroupBy(output, orders, func(s slot) nameWeek { return nameWeek{First: s.Product, Second: s.Week} })
	model.AddOver(m, "capacity", shifts, func(k nameWeek) model.Constraint { return load.Sum(k).LE(120) })
	model.AddOver(m, "demand", orders, func(k nameWeek) model.Constraint { return made.Sum(k).GE(100) })
	m.Minimize(output.DotFunc(func(s slot) float64 { return float64(1 + s.Week) }))
	return m
}

func (d *plan) dense() *model.Model {
	m, n := model.New("plan"), len(d.weeks)
	output := m.Vars3("output", model.Continuous, 0, model.Inf, n, n, n)
	for plant := range n {
		for week := range n {
			m.Add("capacity", model.SumOver(n, func(product int) model.Var { return output[product][plant][week] }).LE(120), plant, week)
		}
	}
	var cost model.Expr
	for product := range n {
		for week := range n {
			made := model.Sum(model.Column(output[product], week)...)
			m.Add("demand", made.GE(100), product, week)
			cost = cost.Plus(made.Times(float64(1 + week)))
		}
	}
	m.Minimize(cost)
	return m
}

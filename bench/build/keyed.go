package main

import (
	"fmt"

	"github.com/milp/milp/model"
)

// keyedCase is data from which one model can be built with keys, or with numbers.
type keyedCase interface {
	keyed() *model.Model
	dense() *model.Model
}

var keyedCases = map[string]func(size int) keyedCase{
	"network": func(n int) keyedCase { return newNetwork(n) },
	"plan":    func(n int) keyedCase { return newPlan(n) },
}

// The sparse model ships over a million of the lanes between n plants and n stores:
// each plant reaches a fixed number of stores.
const lanesEach = 100

type lane struct{ Plant, Store string }

// network is the data, which is made before the clock starts.
type network struct {
	plants, stores []string
	lanes          []lane
	// store and cost run parallel to lanes.
	store []int
	cost  []float64
}

func newNetwork(n int) *network {
	d := &network{}
	for i := range n {
		d.plants, d.stores = append(d.plants, fmt.Sprint("plant", i)), append(d.stores, fmt.Sprint("store", i))
	}
	for i := range n {
		for k := range min(lanesEach, n) {
			j := (i + k*max(n/lanesEach-3, 1)) % n
			d.lanes, d.store, d.cost = append(d.lanes, lane{d.plants[i], d.stores[j]}), append(d.store, j), append(d.cost, float64(1+(i+k)%17))
		}
	}
	return d
}

func (d *network) keyed() *model.Model {
	m := model.New("network")
	ship := model.Over(m, "ship", d.lanes, model.Continuous, 0, model.Inf)
	leaving, arriving := model.SumBy(ship, func(l lane) string { return l.Plant }), model.SumBy(ship, func(l lane) string { return l.Store })
	model.AddOver(m, "supply", d.plants, func(p string) model.Constraint { return leaving[p].LE(120) })
	model.AddOver(m, "demand", d.stores, func(s string) model.Constraint { return arriving[s].GE(100) })
	m.Minimize(model.Dot(d.cost, ship.Vars()))
	return m
}

// dense is the same model for a user who has numbered the plants and stores.
func (d *network) dense() *model.Model {
	m, n := model.New("network"), len(d.plants)
	ship, arriving := m.Vars("ship", model.Continuous, 0, model.Inf, len(d.lanes)), make([][]model.Var, n)
	for i := range n {
		m.Add("supply", model.Sum(ship[i*len(ship)/n:(i+1)*len(ship)/n]...).LE(120), i)
	}
	for k, j := range d.store {
		arriving[j] = append(arriving[j], ship[k])
	}
	for j := range n {
		m.Add("demand", model.Sum(arriving[j]...).GE(100), j)
	}
	m.Minimize(model.Dot(d.cost, ship))
	return m
}

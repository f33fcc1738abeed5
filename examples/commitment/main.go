// Command commitment decides which power units run in each hour, keeping to their
// minimum up and down times, and then finds the price of power in each hour.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"path/filepath"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

type unit struct {
	Least, Most, Cost, StartCost float64
	MinUp, MinDown               int
}

// slot counts its hour from 1. Before that, every unit has long been off.
type slot struct {
	Unit string
	Hour int
}

type data struct {
	names []string
	hours []int
	units map[string]unit
	load  map[int]float64
}

func read(ctx context.Context, folder string) (d data, err error) {
	var errs [2]error
	d.names, d.units, errs[0] = csvdata.ReadFile[string, unit](ctx, filepath.Join(folder, "units.csv"), "unit", "least", "most", "cost", "start cost", "min up", "min down")
	d.hours, d.load, errs[1] = csvdata.ReadFile[int, float64](ctx, filepath.Join(folder, "load.csv"), "hour", "load")
	return d, errors.Join(errs[:]...)
}

func build(d data) (m *model.Model, power *model.Family[slot], balance *model.Rows[int]) {
	m = model.New("commitment")
	power = model.OverProduct[slot](m, "power", model.Continuous, 0, model.Inf, d.names, d.hours)
	on := model.Over(m, "on", power.Keys(), model.Integer, 0, 1)
	start := model.Over(m, "start", power.Keys(), model.Integer, 0, 1)
	stop := model.Over(m, "stop", power.Keys(), model.Integer, 0, 1)
	for s, running := range on.All() {
		u := d.units[s.Unit]
		within := func(hours int) func(slot) bool {
			return func(t slot) bool { return t.Unit == s.Unit && s.Hour-hours < t.Hour && t.Hour <= s.Hour }
		}
		m.Add(s.Unit+" least", power.At(s).AtLeast(running.Times(u.Least)), s.Hour)
		m.Add(s.Unit+" most", power.At(s).AtMost(running.Times(u.Most)), s.Hour)
		m.Add(s.Unit+" state", start.SumIf(within(s.Hour)).Minus(stop.SumIf(within(s.Hour))).Equals(running), s.Hour)
		m.Add(s.Unit+" stays up", start.SumIf(within(u.MinUp)).AtMost(running), s.Hour)
		m.Add(s.Unit+" stays down", stop.SumIf(within(u.MinDown)).Plus(running).LE(1), s.Hour)
	}
	byHour := model.GroupBy(power, d.hours, func(s slot) int { return s.Hour })
	balance = model.AddOver(m, "balance", d.hours, func(hour int) model.Constraint { return byHour.Sum(hour).EQ(d.load[hour]) })
	fuel := power.DotFunc(func(s slot) float64 { return d.units[s.Unit].Cost })
	m.Minimize(fuel.Plus(start.DotFunc(func(s slot) float64 { return d.units[s.Unit].StartCost })))
	return m, power, balance
}

// dispatch returns each unit's power, and what one more megawatt would cost in each
// hour with the same units running.
func dispatch(ctx context.Context, d data) (powers model.Table[slot], prices model.Table[int], err error) {
	m, power, balance := build(d)
	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return powers, prices, err
	}
	if err := res.Err(); err != nil {
		return powers, prices, err
	}
	priced, err := backends.Prices(ctx, highs.New(), m, res.Point)
	if err != nil {
		return powers, prices, err
	}
	return power.Values(res), balance.Duals(priced), priced.Err()
}

func main() {
	folder := flag.String("data", "examples/commitment", "the folder of the CSV files")
	flag.Parse()
	d, err := read(context.Background(), *folder)
	if err != nil {
		log.Fatal(err)
	}
	powers, prices, err := dispatch(context.Background(), d)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v\nThe price in each hour:\n%v", powers.Nonzero(), prices)
}

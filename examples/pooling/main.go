// Command pooling blends crudes into products, some by way of a shared tank. The
// tank's sulphur content times its outflow is a product of two variables, so the model
// is not convex and needs SCIP. The data is Haverly's first problem (1978).
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"path/filepath"
	"slices"

	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

type (
	pipe    struct{ From, To string }
	crude   struct{ Cost, Sulphur float64 }
	product struct{ Price, Sulphur, Demand float64 }
)

var tanks = []string{"tank"}

type data struct {
	crudeNames, productNames []string
	pipes                    []pipe
	crudes                   map[string]crude
	products                 map[string]product
}

func read(ctx context.Context, folder string) (d data, err error) {
	var errs [3]error
	d.crudeNames, d.crudes, errs[0] = csvdata.ReadFile[string, crude](ctx, filepath.Join(folder, "crudes.csv"), "crude", "cost", "sulphur")
	d.productNames, d.products, errs[1] = csvdata.ReadFile[string, product](ctx, filepath.Join(folder, "products.csv"), "product", "price", "sulphur", "demand")
	d.pipes, _, errs[2] = csvdata.ReadFile[pipe, struct{}](ctx, filepath.Join(folder, "pipes.csv"))
	return d, errors.Join(errs[:]...)
}

func build(d data) (*model.Model, *model.Family[pipe]) {
	m := model.New("pooling")
	flow := model.Over(m, "flow", d.pipes, model.Continuous, 0, model.Inf)
	content := model.Over(m, "percent", tanks, model.Continuous, 0, 100)
	out := model.GroupBy(flow, slices.Concat(d.crudeNames, tanks), func(p pipe) string { return p.From })
	in := model.GroupBy(flow, slices.Concat(tanks, d.productNames), func(p pipe) string { return p.To })
	sulphurInto := map[string]model.Quad{}
	for p, amount := range flow.All() {
		percent := model.Linear(model.Const(d.crudes[p.From].Sulphur))
		if mixed, isTank := content.Lookup(p.From); isTank {
			percent = mixed
		}
		sulphurInto[p.To] = sulphurInto[p.To].Plus(model.Mul(percent, amount))
	}
	for tank, percent := range content.All() {
		m.Add(tank+" balance", in.Sum(tank).Equals(out.Sum(tank)))
		m.AddQuad(tank+" mix", sulphurInto[tank].Minus(model.Mul(percent, out.Sum(tank))).EQ(0))
	}
	for _, name := range d.productNames {
		p := d.products[name]
		m.Add(name+" demand", in.Sum(name).LE(p.Demand))
		m.AddQuad(name+" quality", sulphurInto[name].PlusLinear(in.Sum(name).Times(-p.Sulphur)).LE(0))
	}
	m.Maximize(flow.DotFunc(func(p pipe) float64 { return d.products[p.To].Price - d.crudes[p.From].Cost }))
	return m, flow
}

func blend(ctx context.Context, d data) (flows model.Table[pipe], profit float64, err error) {
	m, flow := build(d)
	res, err := scip.New().Solve(ctx, m)
	if err != nil {
		return flows, 0, err
	}
	return flow.Values(res), res.Objective, res.Err()
}

func main() {
	folder := flag.String("data", "examples/pooling", "the folder of the CSV files")
	flag.Parse()
	d, err := read(context.Background(), *folder)
	if err != nil {
		log.Fatal(err)
	}
	flows, profit, err := blend(context.Background(), d)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("The profit is %.2f.\n\n%v", profit, flows.Nonzero())
}

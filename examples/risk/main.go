// Command risk finds the mix of funds that earns the most, within a limit on its variance.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/csvdata"
)

type pair = model.Pair[string, string]

type data struct {
	funds      []string
	returns    map[string]float64
	covariance *mat.Dense
}

func read(ctx context.Context, folder string) (d data, err error) {
	d.funds, d.returns, err = csvdata.ReadFile[string, float64](ctx, filepath.Join(folder, "returns.csv"), "fund", "return")
	if err != nil {
		return d, err
	}
	_, byPair, err := csvdata.ReadFile[pair, float64](ctx, filepath.Join(folder, "covariance.csv"), "first", "second", "covariance")
	if err != nil {
		return d, err
	}
	var entries []float64
	for _, p := range model.Pairs(d.funds, d.funds) {
		entry, ok := byPair[p]
		if !ok {
			return d, fmt.Errorf("there is no covariance of %s and %s", p.First, p.Second)
		}
		entries = append(entries, entry)
	}
	if len(entries) == 0 {
		return d, errors.New("there are no funds")
	}
	d.covariance = mat.NewDense(len(d.funds), len(d.funds), entries)
	return d, nil
}

func build(d data, limit float64) (*model.Model, *model.Family[string]) {
	m := model.New("risk")
	share := model.Over(m, "share", d.funds, model.Continuous, 0, 1)
	m.Add("budget", share.Sum().EQ(1))
	m.AddQuad("variance", model.QuadForm(d.covariance, share.Vars()).LE(limit))
	m.Maximize(share.Dot(d.returns))
	return m, share
}

func invest(ctx context.Context, d data, limit float64) (shares model.Table[string], earnings float64, err error) {
	m, share := build(d, limit)
	res, err := highs.New().Solve(ctx, m)
	if err != nil {
		return shares, 0, err
	}
	return share.Values(res), res.Objective, res.Err()
}

func main() {
	folder := flag.String("data", "examples/risk", "the folder of the CSV files")
	limit := flag.Float64("variance", 0.008, "the greatest variance allowed")
	flag.Parse()
	d, err := read(context.Background(), *folder)
	if err != nil {
		log.Fatal(err)
	}
	shares, earnings, err := invest(context.Background(), d, *limit)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("This mix is expected to earn %.2f%%.\n\n%v", 100*earnings, shares)
}

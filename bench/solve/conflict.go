package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/lpsolve"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
)

// production is a plan of 5 goods over 389 weeks, with 2,335 rows. A rush in one
// week cannot be met, for want of hours in the weeks from the given one on.
func production(from int) *model.Model {
	const goods, weeks, rush = 5, 389, 380
	rng, m := rand.New(rand.NewPCG(1, 1)), model.New("production")
	made, kept := m.Vars2("make", model.Continuous, 0, model.Inf, weeks, goods), m.Vars2("stock", model.Continuous, 0, model.Inf, weeks, goods)
	for w := range weeks {
		m.Add("hours", model.Sum(made[w]...).LE(110), w)
		for g := range goods {
			in, demand := made[w][g].Minus(kept[w][g]), float64(10+rng.IntN(11))
			if w > 0 {
				in = in.Plus(kept[w-1][g])
			}
			if w == rush && g == 0 {
				demand += 50 * float64(rush-from+2)
			}
			m.Add("balance", in.EQ(demand), w, g)
		}
	}
	m.Add("stocktaking", model.Sum(kept[from]...).LE(0))
	return m
}

// conflict writes its models to a folder too, if it is given one.
func conflict(ctx context.Context, folder []string) {
	header("Rows", "Members", "Irreducible", "highs, s", "scip, s", "lpsolve, s")
	for _, from := range []int{375, 0} {
		m := production(from)
		var c *backends.Conflict
		var seconds []any
		for _, solver := range []backends.Solver{highs.New(), scip.New(), lpsolve.New()} {
			seconds = append(seconds, best(3, func() { c = must(backends.FindConflict(ctx, solver, m)) }))
		}
		row(append([]any{m.NumRows(), len(c.Members), c.Irreducible}, seconds...)...)
		if len(folder) > 0 {
			must(0, modelfile.Write(ctx, filepath.Join(folder[0], fmt.Sprint("production-", from, ".mps")), m, modelfile.WriteOptions{}))
		}
	}
}

// Command portfolio finds the least risky mix of funds that earns a target, first
// freely and then with only a few funds held.
package main

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/model"
)

const target = 0.06

var (
	funds      = []string{"bonds", "credit", "property", "stocks", "gold"}
	returns    = []float64{0.03, 0.045, 0.07, 0.09, 0.04}
	covariance = mat.NewSymDense(5, []float64{
		0.004, 0.002, 0.001, 0.000, 0.001,
		0.002, 0.007, 0.004, 0.005, 0.000,
		0.001, 0.004, 0.022, 0.012, 0.001,
		0.000, 0.005, 0.012, 0.032, -0.003,
		0.001, 0.000, 0.001, -0.003, 0.025,
	})
)

// invest returns the shares of the funds, of which at most held are not 0.
func invest(ctx context.Context, solver backends.Solver, held int) (model.Table[string], *backends.Result, error) {
	m := model.New("portfolio")
	share := model.Over(m, "share", funds, model.Continuous, 0, 1)
	m.Add("budget", share.Sum().EQ(1))
	m.Add("earnings", model.Dot(returns, share.Vars()).GE(target))
	m.MinimizeQuad(model.QuadForm(covariance, share.Vars()))
	if held < len(funds) {
		hold := model.Over(m, "hold", funds, model.Integer, 0, 1)
		model.AddOver(m, "only if held", funds, func(f string) model.Constraint { return share.At(f).AtMost(hold.At(f)) })
		m.Add("few", hold.Sum().LE(float64(held)))
	}
	res, err := backends.Solve(ctx, solver, m)
	if err != nil {
		return model.Table[string]{}, nil, err
	}
	return share.Values(res), res, res.Err()
}

func main() {
	for _, held := range []int{len(funds), 2} {
		shares, res, err := invest(context.Background(), highs.New(), held)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("with up to %d funds, the variance is %v\n%v\n", held, res, shares.Nonzero())
	}
}

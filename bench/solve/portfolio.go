package main

import (
	"context"
	"encoding/json"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/model"
)

// market has the returns and the dense covariance of assets that follow ten factors.
type market struct {
	Returns, Covariance []float64
	Target              float64
}

func newMarket(assets int, seed uint64) market {
	const factors = 10
	rng, k := rand.New(rand.NewPCG(seed, uint64(assets))), market{Target: 0.08}
	loadings := mat.NewDense(assets, factors, nil)
	loadings.Apply(func(_, f int, _ float64) float64 { return 0.04*rng.NormFloat64() + 0.1*float64(max(1-f, 0)) }, loadings)
	covariance := mat.NewDense(assets, assets, nil)
	covariance.Mul(loadings, loadings.T())
	for i := range assets {
		covariance.Set(i, i, covariance.At(i, i)+0.01+0.04*rng.Float64())
		k.Returns = append(k.Returns, 0.02+0.1*rng.Float64())
	}
	k.Covariance = covariance.RawMatrix().Data
	return k
}

func (k market) model(held int) *model.Model {
	n, m := len(k.Returns), model.New("portfolio")
	share := m.Vars("share", model.Continuous, 0, 1, n)
	m.Add("budget", model.Sum(share...).EQ(1))
	m.Add("earnings", model.Dot(k.Returns, share).GE(k.Target))
	m.MinimizeQuad(model.QuadForm(mat.NewSymDense(n, k.Covariance), share))
	if held < n {
		hold := m.Binaries("hold", n)
		for i := range share {
			m.Add("held", model.LE(share[i], hold[i]), i)
		}
		m.Add("few", model.Sum(hold...).LE(float64(held)))
	}
	return m
}

// share writes a case's data for the peer, and prints our own figures.
func share(folder []string, data any, seconds, objective float64) {
	if len(folder) > 0 {
		must(0, os.WriteFile(filepath.Join(folder[0], "data.json"), must(json.Marshal(data)), 0o600))
	}
	must(0, json.NewEncoder(os.Stdout).Encode(map[string]float64{"seconds": seconds, "objective": objective}))
}

func portfolio(ctx context.Context, folder []string) {
	k := newMarket(500, 1)
	var r *backends.Result
	seconds := best(3, func() { r = must(highs.New().Solve(ctx, k.model(len(k.Returns)))) })
	if r.Proof != backends.ProofCertificate {
		log.Print(r)
	}
	share(folder, k, seconds, r.Objective)
}

func cardinality(ctx context.Context, _ []string) {
	header("50 assets, 10 held", "Variance", "highs, s", "scip, s")
	for seed := range uint64(3) {
		cells := []any{fmt.Sprint("Seed ", seed+1), ""}
		for _, solver := range []backends.Solver{highs.New(), scip.New()} {
			r := must(backends.Solve(ctx, solver, newMarket(50, seed+1).model(10), backends.TimeLimit(5*time.Minute)))
			cells = append(cells, r.Elapsed.Seconds())
			if r.Status != backends.Optimal {
				log.Print(r)
			}
			if value := fmt.Sprintf("%.5g", r.Objective); cells[1] == "" || cells[1] == value {
				cells[1] = value
			} else {
				log.Fatalf("%s and %v differ", cells[1], r)
			}
		}
		row(cells...)
	}
}

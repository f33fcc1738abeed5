package main

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/backends/scip"
	"github.com/milp/milp/certificate"
	"github.com/milp/milp/formulations/mesh"
	"github.com/milp/milp/formulations/tsptw"
	"github.com/milp/milp/internal/dataset"
	"github.com/milp/milp/internal/medium"
	"github.com/milp/milp/model"
	"github.com/milp/milp/model/modelfile"
)

type namedModel struct {
	name  string
	model *model.Model
}

// integerModels returns the MILPs of the set mps, and compact formulations of small files.
func integerModels(ctx context.Context) (models []namedModel) {
	for _, file := range must(dataset.Expected("mps")) {
		m, _, err := modelfile.Read(ctx, dataset.Path("mps/"+file["file"]))
		must(0, err)
		if slices.Contains(m.Arrays().Kind, model.Integer) {
			models = append(models, namedModel{strings.TrimSuffix(file["file"], ".mps"), m})
		}
	}
	for _, file := range []string{"5_8_1", "5_8_2"} {
		in := must(mesh.ReadFile(ctx, dataset.Path("mesh/projet_"+file+".dat")))
		for _, name := range []string{"flow", "levels"} {
			program := must(must(mesh.Problem().Formulation(name)).Build(ctx, in))
			models = append(models, namedModel{fmt.Sprintf("Mesh %s, `%s`", file, name), program.Model})
		}
	}
	in := must(tsptw.ReadFile(ctx, dataset.Path("tsptw/AFG/rbg017.tw")))
	for _, name := range []string{"flow", "bigm", "precedence", "position"} {
		program := must(must(tsptw.Problem().Formulation(name)).Build(ctx, in))
		models = append(models, namedModel{fmt.Sprintf("TSPTW rbg017, `%s`", name), program.Model})
	}
	return models
}

// certify sets the time of a solve with Certify beside that of the solver alone.
func certify(ctx context.Context, _ []string) {
	header("Model", "HiGHS alone, s", "With `--certify`, s", "Of that, proving", "Of that, checking")
	limit := backends.TimeLimit(30 * time.Second)
	for _, c := range integerModels(ctx) {
		var claim, proved *backends.Result
		alone := best(1, func() { claim = must(highs.New().Solve(ctx, c.model, backends.NoConfirm(), limit)) })
		proof := best(1, func() { proved = must(backends.Prove(ctx, highs.New(), c.model, claim, backends.Certify(), limit)) })
		if proved.Proof != backends.ProofCertificate {
			row(c.name, alone, fmt.Sprint("not certified: ", proved), "", "")
			continue
		}
		checking := best(3, func() { must(certificate.Check(ctx, c.model, proved.Certificate())) })
		row(c.name, alone, alone+proof, proof-checking, checking)
	}
}

// allowance measures what the prover adds by default, on ordinary numbers.
func allowance(ctx context.Context, _ []string) {
	models := integerModels(ctx)
	for seed := range uint64(1400) {
		if c := medium.Generate(seed); !c.Hard {
			models = append(models, namedModel{fmt.Sprint("seed ", seed), c.Model})
		}
	}
	header("Backend", "Models", "Certified", "Given up", "Most added beyond 25 %, s", "On")
	for _, solver := range []backends.Solver{highs.New(), scip.New()} {
		finished, certified, most, worst := 0, 0, 0.0, ""
		for _, c := range models {
			var claim, proved *backends.Result
			alone := best(1, func() {
				claim = must(backends.Solve(ctx, solver, c.model, backends.NoConfirm(), backends.TimeLimit(2*time.Second)))
			})
			if claim.Proof == "" {
				continue
			}
			finished++
			added := best(1, func() { proved = must(backends.Prove(ctx, solver, c.model, claim)) })
			if proved.Proof == backends.ProofCertificate {
				certified++
			} else if added-alone/4 > most {
				most, worst = added-alone/4, c.name
			}
		}
		row(solver.Name(), finished, certified, finished-certified, most, worst)
	}
}

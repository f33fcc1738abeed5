package compare

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/backends/highs"
	"github.com/milp/milp/formulations"
)

// ErrDisagreement reports runs whose claims cannot both be true.
var ErrDisagreement = errors.New("runs disagree")

// Instance is an instance of a problem, with the name that tables give it.
type Instance[I any] struct {
	Name string
	Data I
}

// Problem does a plan's runs on each instance, one after another in this process.
//
// A run that fails is recorded with its Error, and the others go on; [Report.Err]
// tells of those, and of disagreements. If ctx ends or the log cannot be written,
// the report holds the runs that were finished, and comes with the error.
func Problem[I, S any](ctx context.Context, p *formulations.Problem[I, S], plan Plan, instances ...Instance[I]) (*Report, error) {
	setups, err := Setups(p, plan)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(checkNames(instances), checkSolvers(setups)); err != nil {
		return nil, err
	}
	log := cmp.Or(plan.Log, &Log{})
	var records []*Record
	for _, in := range instances {
		for _, o := range setups {
			resolved, _ := p.Resolve(o) // Setups has done so
			run := NewRun(o, resolved)
			run.Input = in.Name
			record := log.Find(p.Name, run)
			if record == nil {
				record = solve(ctx, p, in, run, o, resolved)
				if err = ctx.Err(); err == nil {
					err = log.Append(record)
				}
				if err != nil {
					return NewReport(records), err
				}
			}
			if records = append(records, record); plan.OnRun != nil {
				plan.OnRun(record)
			}
		}
	}
	return NewReport(records), nil
}

func checkNames[I any](instances []Instance[I]) error {
	if len(instances) == 0 {
		return fmt.Errorf("%w: there is no instance to compare on", formulations.ErrUsage)
	}
	seen := map[string]bool{"": true}
	for _, in := range instances {
		if seen[in.Name] {
			return fmt.Errorf("%w: each instance needs a name of its own, and %q is none", formulations.ErrUsage, in.Name)
		}
		seen[in.Name] = true
	}
	return nil
}

func checkSolvers(setups []formulations.Options) error {
	for _, o := range setups {
		if o.Solver != nil {
			if _, err := o.Solver.Version(); err != nil {
				return err
			}
		}
	}
	return nil
}

func solve[I, S any](ctx context.Context, p *formulations.Problem[I, S], in Instance[I], run *Run, asked, resolved formulations.Options) *Record {
	began := time.Now()
	r, err := p.Solve(ctx, in.Data, asked)
	var solution json.RawMessage
	if err == nil && r.Solution != nil {
		solution, err = json.Marshal(r.Solution)
	}
	if err != nil {
		return run.Failed(p.Name, in.Name, time.Since(began).Seconds(), err)
	}
	solver := resolved.Solver
	if solver == nil && r.Backend == highs.New().Name() {
		solver = highs.New() // the method brought it
	}
	record := &Record{
		Schema: Schema, Problem: p.Name, Instance: in.Name, Summary: r.Summary, Solution: solution,
		Run: run, Model: Measure(ctx, p, in.Data, resolved), Environment: NewEnvironment(solver),
	}
	if f, err := p.Formulation(r.Formulation); err == nil && f.Objective != nil {
		record.ObjectiveName = f.Name
	}
	if p.Describe != nil && r.Solution != nil {
		_, record.Details = p.Describe(in.Data, *r.Solution)
	}
	return record
}

// Measure returns the size and LP bound of the formulation that resolved options
// name, or nil if they name none or it cannot be built. It takes at most their
// time limit, and at most 20 s.
func Measure[I, S any](ctx context.Context, p *formulations.Problem[I, S], in I, o formulations.Options) *Size {
	f, err := p.Formulation(o.Formulation)
	if err != nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, min(cmp.Or(o.TimeLimit, time.Hour), 20*time.Second))
	defer cancel()
	built, err := p.Build(ctx, in, f.Name)
	if err != nil {
		return nil
	}
	size := &Size{Columns: built.Model.NumVars(), Rows: built.Model.NumRows(), Nonzeros: built.Model.NumNonzeros()}
	if f.Heuristic {
		return size
	}
	if r, err := built.Relax(ctx, o.Solver); err == nil && r.Status == backends.Optimal && !math.IsInf(r.Bound, 0) {
		size.LPBound = &r.Bound
	}
	return size
}

package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/cli/internal/guard"
	"github.com/milp/milp/cli/internal/progress"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/internal/resulttext"
)

// overrunAllowance covers reading the instance, the LP bound and printing the result.
const overrunAllowance = 35 * time.Second

// runApart does one run of a comparison in a child process, so that a solver that
// crashes or hangs costs that run only.
func (a *app) runApart(ctx context.Context, p *problem, run *compare.Run, view guard.Display, verbose bool) *compare.Record {
	began := time.Now()
	record, err := a.recordApart(ctx, p, run, view, verbose)
	if err != nil {
		return run.Failed(p.name, defaultName(run.Input, run.Params), time.Since(began).Seconds(), err)
	}
	record.Run = run
	return record
}

func (a *app) recordApart(ctx context.Context, p *problem, run *compare.Run, view guard.Display, verbose bool) (*compare.Record, error) {
	display := progress.New(a.stderr, true)
	job := guard.Job{
		Args: solveArguments(p, run, verbose), TimeLimit: time.Duration(run.TimeLimit * float64(time.Second)),
		Stderr: io.Discard, Stray: display, Display: view,
	}
	if job.TimeLimit > 0 {
		job.Cap = job.TimeLimit + job.TimeLimit/10 + overrunAllowance
	}
	if verbose {
		job.Stderr = display
	}
	o, err := guard.Run(ctx, job)
	if err != nil {
		return nil, err
	}
	if o.Exit != nil {
		record := &compare.Record{}
		if json.Unmarshal(o.Stdout, record) == nil && record.Status != "" {
			return record, nil
		}
		message, _, _ := strings.Cut(o.Exit.Message, "\nSee \"")
		return nil, errors.New(cmp.Or(message, "it gave no result"))
	}
	if verbose {
		fmt.Fprint(a.stderr, o.Death.Dump)
	}
	r := request{problem: p, run: run}
	if run.Input != "" {
		r.args = []string{run.Input}
	}
	record, found, err := a.rescue(ctx, r, o)
	if err != nil {
		return nil, err
	}
	return record, found.addTo(record)
}

func solveArguments(p *problem, run *compare.Run, verbose bool) []string {
	args := []string{"solve"}
	if !p.isFile() {
		args = append(args, p.name)
	}
	flags := map[string]string{
		"json": "true", "quiet": "true", "measure": "true", "verbose": fmt.Sprint(verbose),
		"method": run.Method, "formulation": run.Formulation, "backend": run.Backend, "seed": fmt.Sprint(run.Seed),
		"gap": fmt.Sprint(run.Gap), "threads": fmt.Sprint(run.Threads), "no-start": fmt.Sprint(run.NoStart),
		"confirm": fmt.Sprint(run.Confirm), "no-confirm": fmt.Sprint(run.NoConfirm),
	}
	if run.Certify {
		flags["certify"] = "true"
	}
	if run.TimeLimit > 0 {
		flags["time-limit"] = fmt.Sprint(run.TimeLimit)
	}
	maps.Copy(flags, run.Params)
	args = slices.Concat(args, resulttext.Pairs("--", flags), resulttext.Pairs("--option=", run.Options))
	if run.Input != "" {
		args = append(args, "--", run.Input)
	}
	return args
}

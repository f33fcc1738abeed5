package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/milp/milp/backends"
	"github.com/milp/milp/cli/internal/fileproblem"
	"github.com/milp/milp/compare"
	"github.com/milp/milp/formulations"
)

// overrunAllowance covers starting, reading the instance and printing the result.
const overrunAllowance = 10 * time.Second

// runApart does one run in a child process, so that a solver that crashes or
// hangs costs that run only.
func (a *app) runApart(ctx context.Context, p *problem, run *compare.Run, verbose bool) *compare.Record {
	began := time.Now()
	log := io.Discard
	if verbose {
		log = a.stderr
	}
	executable, err := os.Executable()
	var record *compare.Record
	if err == nil {
		limit := time.Duration(run.TimeLimit * float64(time.Second))
		if limit > 0 {
			limit += limit/10 + measureLimit(limit) + overrunAllowance
		}
		record, err = runChild(ctx, limit, log, executable, solveArguments(p, run, verbose)...)
	}
	if err == nil {
		record.Run = run
		return record
	}
	name := filepath.Base(run.Input)
	if run.Input == "" {
		name = strings.Join(pairs("", run.Params), " ")
	}
	return &compare.Record{Schema: compare.Schema, Problem: p.name, Instance: name, Run: run, Error: err.Error(), Summary: formulations.Summary{
		Method: run.Method, Formulation: run.Formulation, Backend: run.Backend,
		Status: backends.Unknown, Stop: backends.StopInterrupt, Seconds: time.Since(began).Seconds(),
	}}
}

func pairs(prefix string, values map[string]string) (list []string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		list = append(list, prefix+name+"="+values[name])
	}
	return list
}

func solveArguments(p *problem, run *compare.Run, verbose bool) []string {
	args := []string{"solve"}
	if p.name != fileproblem.Name {
		args = append(args, p.name)
	}
	flags := map[string]string{
		"json": "true", "quiet": "true", "measure": "true", "verbose": fmt.Sprint(verbose),
		"method": run.Method, "formulation": run.Formulation, "backend": run.Backend, "seed": fmt.Sprint(run.Seed),
		"gap": fmt.Sprint(run.Gap), "threads": fmt.Sprint(run.Threads), "no-start": fmt.Sprint(run.NoStart),
	}
	if run.TimeLimit > 0 {
		flags["time-limit"] = fmt.Sprint(run.TimeLimit)
	}
	maps.Copy(flags, run.Params)
	if args = append(args, pairs("--", flags)...); run.Input != "" {
		args = append(args, "--", run.Input)
	}
	return args
}

// runChild reads the record that a command prints. It stops the command after
// limit, unless that is 0.
func runChild(ctx context.Context, limit time.Duration, log io.Writer, executable string, args ...string) (*compare.Record, error) {
	limited, cancel := backends.Options{TimeLimit: limit}.Context(ctx)
	defer cancel()
	var stdout, stderr bytes.Buffer
	child := exec.CommandContext(limited, executable, args...)
	child.Stdout, child.Stderr = &stdout, io.MultiWriter(&stderr, log)
	child.Cancel = func() error { return child.Process.Signal(os.Interrupt) }
	child.WaitDelay = 2 * time.Second
	release := dieWithParent(child)
	defer release()
	err := child.Run()

	var record compare.Record
	switch {
	case limited.Err() != nil && ctx.Err() == nil:
		return nil, fmt.Errorf("it overran its time limit, and was stopped after %v", limit.Round(time.Second))
	case json.Unmarshal(stdout.Bytes(), &record) == nil && record.Status != "":
		return &record, nil
	}
	first, _, _ := strings.Cut(strings.TrimSpace(stderr.String()), "\n")
	for line := range strings.Lines(stderr.String()) {
		if message, ok := strings.CutPrefix(line, "milp: "); ok {
			return nil, fmt.Errorf("%s", strings.TrimSpace(message))
		}
	}
	return nil, fmt.Errorf("it crashed (%w): %.200s", cmp.Or(err, io.ErrUnexpectedEOF), cmp.Or(first, "no message"))
}

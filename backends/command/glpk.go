package command

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/milp/milp/backends/driver"
	"github.com/milp/milp/backends/internal/setting"
)

// GLPK returns the backend "glpk", which runs the program glpsol from the PATH. It keeps its
// best point at a time limit, and loses it when it is interrupted. [backends.Native] takes
// the switches that tune its search, without their dashes, as in Native("cuts", true).
func GLPK() Solver {
	banner := regexp.MustCompile(`LP/MIP Solver,? v?(\S+)`)
	return Solver{"glpk", glpk{installation{"glpsol", "--version", banner, "glpk-utils", "glpk"}}}
}

type glpk struct{ installation }

var glpkSwitches = strings.Fields(`bestb bestp bfs clique cover cuts dfs drtom dual exact first fpump
	gomory last mir mostf nointopt nopresol noscale pcost primal xcheck`)

func (glpk) arguments(j *job) ([]string, error) {
	j.hasLimit = true
	args := []string{"--freemps", mpsFile, "--write", solutionFile, "--tmlim", j.wholeSeconds(), "--mipgap", fmt.Sprint(j.o.Gap)}
	for _, name := range slices.Sorted(maps.Keys(j.o.Native)) {
		if !slices.Contains(glpkSwitches, name) {
			return nil, unknownOption("GLPK", name, glpkSwitches)
		}
		on, ok := setting.Bool(j.o.Native[name])
		if !ok {
			return nil, fmt.Errorf("%w: GLPK's %s is on or off, and not %v", driver.ErrOption, name, j.o.Native[name])
		}
		if on {
			args = append(args, "--"+name)
		}
	}
	if j.o.SecondPath {
		args = append(args, "--nopresol", "--nointopt", "--pcost")
	}
	return args, nil
}

func (glpk) ignored(o driver.Options) []string {
	names := ignoredByKnown(o)
	if o.Seed != 0 {
		names = append(names, "seed")
	}
	return names
}

var (
	glpkNodes      = regexp.MustCompile(`(?m)^\+ *\d+: .*; (\d+)\)$`)
	glpkIterations = regexp.MustCompile(`(?m)^[+* ] *(\d+): `)
	// glpkStatus is the heading of both --write and --output.
	glpkStatus = regexp.MustCompile(`(?m)^(?:c )?Status: +(.*)`)
	// glpkDual is a row's line in the file of --write, for an LP.
	glpkDual = regexp.MustCompile(`(?m)^i \d+ [a-z] \S+ (\S+)`)
)

func (glpk) read(ctx context.Context, j *job) (driver.Outcome, error) {
	text, err := j.readFile(solutionFile)
	if errors.Is(err, errNoFile) && j.Interrupted {
		return driver.Outcome{Status: driver.Unknown, Bound: boundIn(j.Output, glpkBound)}, nil
	}
	if err != nil {
		return stopped(), err
	}
	if !bytes.HasSuffix(bytes.TrimSpace(text), []byte("e o f")) {
		return stopped(), errCutShort
	}
	out, hasPoint := glpkClaim(string(text), j.Output)
	if out.Stop == driver.StopSolverLimit {
		return stopped(), errors.New("gave up")
	}
	if hasPoint {
		if out.Point, err = readPoint(ctx, j, text); err != nil {
			return stopped(), err
		}
	}
	if out.Status == driver.Optimal {
		out = j.optimal(out.Point, out.Bound)
		out.Duals = j.duals(glpkDuals(text))
	}
	out.Nodes, out.Iterations = countIn(j.Output, glpkNodes), countIn(j.Output, glpkIterations)
	return out, nil
}

// glpkClaim needs the log, since the file's status is undefined wherever presolving or the
// relaxation has ended the solve.
func glpkClaim(file, log string) (out driver.Outcome, hasPoint bool) {
	out = stopped()
	status := strings.TrimSpace(lastMatch(glpkStatus, file))
	hasPoint = slices.Contains([]string{"OPTIMAL", "FEASIBLE", "INTEGER OPTIMAL", "INTEGER NON-OPTIMAL"}, status)
	switch {
	case status == "OPTIMAL", status == "INTEGER OPTIMAL":
		out.Status = driver.Optimal
	case hasPoint && strings.Contains(log, "MIP GAP TOLERANCE REACHED"):
		out.Status, out.Bound = driver.Optimal, boundIn(log, glpkBound)
	case strings.Contains(log, "TIME LIMIT EXCEEDED"):
		out.Stop, out.Bound = driver.StopTimeLimit, boundIn(log, glpkBound)
	case status == "INTEGER EMPTY", containsAny(log, "HAS NO PRIMAL FEASIBLE", "HAS NO FEASIBLE"):
		out.Status = driver.Infeasible
	case containsAny(log, "HAS UNBOUNDED", "HAS NO DUAL FEASIBLE"):
		out.Status = driver.Unbounded
	default:
		out.Stop = driver.StopSolverLimit
	}
	return out, hasPoint
}

// glpkDuals returns nil if one is not a number.
func glpkDuals(file []byte) (duals []float64) {
	for _, match := range glpkDual.FindAllSubmatch(file, -1) {
		dual, ok := setting.Float(string(match[1]))
		if !ok {
			return nil
		}
		duals = append(duals, dual)
	}
	return duals
}
